package arith

import (
	"cmp"
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Unordered is the result of comparing with NaN.
const Unordered = 2

// Compare evaluates a and b and returns -1, 0, 1 or Unordered.
func (e *Evaluator) Compare(h *heap.Heap, a, b heap.Word) int {
	a, b = h.Deref(a), h.Deref(b)
	if h.IsInteger(a) && h.IsInteger(b) {
		return compareInPlace(h, a, b)
	}
	if f, g := floatOperand(h, a), floatOperand(h, b); isFinite(f - g) {
		return cmp.Compare(f, g)
	}
	if x, ok := e.evalSmall(h, a); ok {
		if y, ok := e.evalSmall(h, b); ok {
			return cmp.Compare(x, y)
		}
	}
	if p, q := smallFraction(h, a); q != 0 {
		if r, s := smallFraction(h, b); s != 0 {
			return cmp.Compare(p*s, r*q)
		}
	}
	if order, ok := compareDirect(h, a, b); ok {
		return order
	}
	return e.compareGeneral(h, a, b)
}

// compareDirect is for expressions of which evalDirect makes integers.
func compareDirect(h *heap.Heap, a, b heap.Word) (order int, ok bool) {
	top := h.Top
	if a = walkDirect(h, a, directDepth); a != 0 && h.IsInteger(a) {
		if b = walkDirect(h, b, directDepth); b != 0 && h.IsInteger(b) {
			order, ok = compareInPlace(h, a, b), true
		}
	}
	h.Top = top
	return order, ok
}

func (e *Evaluator) compareGeneral(h *heap.Heap, a, b heap.Word) int {
	e.begin(h)
	defer e.finish()
	e.evaluate(a, false)
	e.evaluate(b, false)
	return e.compare(e.stack[0], e.stack[1])
}

// compareInPlace compares two integers where they lie in the heap.
func compareInPlace(h *heap.Heap, a, b heap.Word) int {
	if a.IsInt() && b.IsInt() {
		return cmp.Compare(a.Int(), b.Int())
	}
	// A small integer is nearer to zero than any big one: no limbs stand for it.
	var x, y []heap.Word
	var xNegative, yNegative bool
	if !a.IsInt() {
		x, xNegative = h.Limbs(a)
	}
	if !b.IsInt() {
		y, yNegative = h.Limbs(b)
	}
	order := compareLimbs(x, y)
	switch {
	case xNegative && yNegative:
		return -order
	case xNegative:
		return -1
	case yNegative:
		return 1
	}
	return order
}

func (e *Evaluator) compare(x, y *number) int {
	if bothInts(x, y) {
		return cmp.Compare(x.int, y.int)
	}
	if !eitherFloat(x, y) {
		if eitherFraction(x, y) {
			return e.compareRationals(x, y)
		}
		return x.wide().Cmp(y.wide())
	}
	f, g := x.nearest(), y.nearest()
	switch {
	case math.IsNaN(f) || math.IsNaN(g):
		return Unordered
	case f == g && term.IsStamp(f) && x.kind == fractionKind:
		return compareWithStamp(x, g)
	case f == g && term.IsStamp(f) && y.kind == fractionKind:
		return -compareWithStamp(y, f)
	case f != g || !math.IsInf(f, 0) || x.kind == y.kind:
		return cmp.Compare(f, g)
	case x.kind == floatKind: // infinity is beyond even an integer too large for a float
		return x.sign()
	}
	return -y.sign()
}

// compareWithStamp orders a fraction and the float that it rounds to. They are equal
// unless both can be times.
func compareWithStamp(x *number, stamp float64) int {
	if num, den := x.parts(); term.DividesNanoseconds(den) {
		return term.Rat(num, den).Cmp(term.Stamp(stamp))
	}
	return 0
}

func (e *Evaluator) min(x, y *number) { e.choose(x, y, -1) }
func (e *Evaluator) max(x, y *number) { e.choose(x, y, 1) }

// choose replaces x by y if y lies in that direction from it. NaN loses to any
// number, -0.0 is below the other zeros, and of equals a float wins.
func (e *Evaluator) choose(x, y *number, direction int) {
	var take bool
	switch order := e.compare(y, x); {
	case order == Unordered:
		take = math.IsNaN(x.nearest())
	case order != 0:
		take = order == direction
	case x.signBit() != y.signBit():
		take = y.signBit() == (direction < 0)
	default:
		take = y.kind == floatKind
	}
	if take {
		*x, *y = *y, *x
	}
}

// compareLimbs compares two magnitudes.
func compareLimbs(x, y []heap.Word) int {
	order := cmp.Compare(len(x), len(y))
	for i := len(x) - 1; order == 0 && i >= 0; i-- {
		order = cmp.Compare(x[i], y[i])
	}
	return order
}
