package heap

import (
	"cmp"
	"math"
	"math/big"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

// Equal reports whether a and b are identical, as ==/2 does.
func (h *Heap) Equal(a, b Word) bool {
	a, b = h.Deref(a), h.Deref(b)
	switch {
	case a == b:
		return true
	case a.Tag() != b.Tag():
		return false
	case a.IsBox():
		return h.equalBoxes(a, b)
	}
	return a.IsCompound() && h.zip(a, b, true, func(a, b Word) int {
		if a.IsBox() && b.IsBox() && h.equalBoxes(a, b) {
			return 0
		}
		return 1
	}) == 0
}

// Compare returns -1, 0 or 1 by the standard order of terms.
func (h *Heap) Compare(a, b Word) int {
	a, b = h.Deref(a), h.Deref(b)
	switch {
	case a.IsInt() && b.IsInt():
		return cmp.Compare(int64(a), int64(b))
	case a.IsCompound() && b.IsCompound():
		return h.zip(a, b, true, h.compareNodes)
	}
	return h.compareNodes(a, b)
}

// The classes of terms, in standard order.
const (
	classVar = iota
	classNumber
	classString
	classAtom
	classCompound
)

func (h *Heap) class(w Word) int {
	switch {
	case w.IsVar():
		return classVar
	case w.IsAtom():
		return classAtom
	case w.IsCompound():
		return classCompound
	case h.IsString(w):
		return classString
	}
	return classNumber
}

// compareNodes orders two terms without looking at their arguments.
func (h *Heap) compareNodes(a, b Word) int {
	class := h.class(a)
	if order := cmp.Compare(class, h.class(b)); order != 0 || a == b {
		return order
	}
	switch class {
	case classVar:
		return cmp.Compare(a, b)
	case classNumber:
		return h.compareNumbers(a, b)
	case classString:
		return strings.Compare(h.ViewText(a), h.ViewText(b))
	}
	f, g := h.FunctorOf(a), h.FunctorOf(b)
	if f.Arity() != g.Arity() {
		return cmp.Compare(f.Arity(), g.Arity())
	}
	// Only [] and '[]' are different atoms with the same text.
	return cmp.Or(strings.Compare(f.LentName().String(), g.LentName().String()), cmp.Compare(f, g))
}

// compareNumbers orders by value, and puts a float before an equal integer or fraction.
func (h *Heap) compareNumbers(a, b Word) int {
	switch {
	case a.IsInt() && b.IsInt():
		return cmp.Compare(int64(a), int64(b))
	case h.IsFloat(a) && h.IsFloat(b):
		x, y := h.Float(a), h.Float(b)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(int64(math.Float64bits(x)), int64(math.Float64bits(y))))
	case h.IsBig(a) && h.IsBig(b):
		var x, y big.Int
		return h.View(a, &x).Cmp(h.View(b, &y))
	case h.IsFloat(b):
		return -h.compareNumbers(b, a)
	case h.IsFloat(a):
		if h.floatComesFirst(h.Float(a), b) {
			return -1
		}
		return 1
	}
	num, den := h.Parts(a)
	otherNum, otherDen := h.Parts(b)
	return bigmath.For(h).CompareFractions(num, den, otherNum, otherDen)
}

// floatComesFirst orders a float and a rational number.
func (h *Heap) floatComesFirst(x float64, w Word) bool {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return !(x > 0)
	}
	if w.IsInt() && float64(w.Int()) != x {
		return x < float64(w.Int())
	}
	num, den := h.Parts(w)
	// As in SWI-Prolog, 0.1 counts as equal to 1r10. Among larger floats that
	// would contradict the exact order of the integers between them.
	if math.Abs(x) < 1<<53 {
		nearest, _ := term.Rat(num, den).Float64()
		if x == nearest && term.IsStamp(x) {
			return term.Stamp(x).Cmp(term.Rat(num, den)) <= 0
		}
		return x <= nearest
	}
	whole, _ := big.NewFloat(x).Int(nil)
	return bigmath.For(h).CompareFractions(whole, big.NewInt(1), num, den) <= 0
}

// Variant reports whether a and b are equal up to the names of their variables. The
// attributes of a variable count as a part of it.
func (h *Heap) Variant(a, b Word) bool {
	forward, backward := map[Word]Word{}, map[Word]Word{}
	todo := append(make([]Word, 0, 2), a, b)
	leaf := func(a, b Word) int {
		if h.Poll(); !a.IsVar() || !b.IsVar() {
			return h.compareNodes(a, b)
		}
		if forward[a] == 0 && backward[b] == 0 {
			if forward[a], backward[b] = b, a; a.IsAttVar() || b.IsAttVar() {
				todo = append(todo, h.Attrs(a), h.Attrs(b))
			}
		}
		return cmp.Compare(forward[a], b)
	}
	for ; len(todo) > 0; todo = todo[2:] {
		if h.zip(todo[0], todo[1], false, leaf) != 0 {
			return false
		}
	}
	return true
}
