package snapshot

import (
	"iter"
	"math"
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	attFunctor       = heap.Functor(term.Intern("att"), 3)
	referenceFunctor = heap.Functor(term.Intern("$clause"), 2)
)

// termWriter writes the terms of one scope, within which variables and subterms may be
// shared. Each clause is a scope, and all other terms together are one. Every term of a
// scope must be marked before the first is written.
type termWriter struct {
	*saver
	h *heap.Heap

	vars, seen, shared heap.Bitmap
	// varsBelow[i] counts the variables under address 64*i.
	varsBelow []int
	// numbers has the shared terms written so far, by address.
	numbers map[int]int
	todo    []heap.Word
}

// begin starts a scope of terms in h.
func (t *termWriter) begin(h *heap.Heap) {
	t.h, t.numbers = h, nil
	t.vars.Reset(h.Top)
	t.seen.Reset(h.Top)
	t.shared.Reset(h.Top)
}

// mark notes the variables of w, and the subterms that are met more than once.
func (t *termWriter) mark(w heap.Word) {
	h := t.h
	for t.todo = append(t.todo, w); len(t.todo) > 0; {
		switch w := t.pop(); {
		case w.IsVar():
			if t.vars.Add(w.Addr()) {
				for _, value := range attributes(h, w) {
					t.todo = append(t.todo, value)
				}
			}
		case !w.IsPointer() || isShort(h, w):
		case t.seen.Add(w.Addr()):
			t.pushArgs(w)
		default:
			t.shared.Add(w.Addr())
		}
	}
}

// isShort reports whether w is a number or a string that is written wherever it occurs.
func isShort(h *heap.Heap, w heap.Word) bool { return w.IsBox() && h.BoxBytes(w) <= 32 }

func (t *termWriter) pop() heap.Word {
	t.m.Poll()
	last := len(t.todo) - 1
	w := t.todo[last]
	t.todo = t.todo[:last]
	return t.h.Deref(w)
}

func (t *termWriter) pushArgs(w heap.Word) {
	args := t.h.Args(w)
	for i := len(args) - 1; i >= 0; i-- {
		t.todo = append(t.todo, args[i])
	}
}

// attributes yields the module and value of each attribute of a variable.
func attributes(h *heap.Heap, v heap.Word) iter.Seq2[term.Atom, heap.Word] {
	return func(yield func(term.Atom, heap.Word) bool) {
		// The count ends a chain that setarg/3 has made cyclic.
		for att, n := h.Attrs(v), h.Top; n > 0 && h.HasFunctor(att, attFunctor) && h.Arg(att, 0).IsAtom(); att, n = h.Arg(att, 2), n-1 {
			if !yield(h.Arg(att, 0).Atom(), h.Arg(att, 1)) {
				return
			}
		}
	}
}

// numberVariables numbers the marked variables by age, which is their standard order,
// and returns how many there are. Call it after the last mark.
func (t *termWriter) numberVariables() (count int) {
	t.varsBelow = t.varsBelow[:0]
	for _, set := range t.vars {
		t.varsBelow = append(t.varsBelow, count)
		count += bits.OnesCount64(set)
	}
	return count
}

// variables yields the marked variables, oldest first.
func (t *termWriter) variables(yield func(heap.Word) bool) {
	for i, set := range t.vars {
		for ; set != 0; set &= set - 1 {
			if !yield(t.h.Cells[64*i+bits.TrailingZeros64(set)]) {
				return
			}
		}
	}
}

func (t *termWriter) write(w heap.Word) {
	for t.todo = append(t.todo, w); len(t.todo) > 0; {
		switch w := t.pop(); {
		case w.IsVar():
			i, below := w.Addr()/64, uint64(1)<<(w.Addr()%64)-1
			t.number(tagVariable)
			t.number(t.varsBelow[i] + bits.OnesCount64(t.vars[i]&below))
		case w.IsPointer() && t.shared.Has(w.Addr()) && t.refer(w):
		case w.IsCompound():
			t.functor(w)
			t.pushArgs(w)
		default:
			t.constant(w)
		}
	}
}

// refer writes a reference to a shared term, or the first time announces it.
func (t *termWriter) refer(w heap.Word) (written bool) {
	number, written := t.numbers[w.Addr()]
	if written {
		t.number(tagReference)
		t.number(number)
		return true
	}
	if t.numbers == nil {
		t.numbers = map[int]int{}
	}
	t.numbers[w.Addr()] = len(t.numbers)
	t.number(tagShared)
	return false
}

func (t *termWriter) functor(w heap.Word) {
	if w.IsList() {
		t.number(tagListCell)
		return
	}
	t.number(tagCompound)
	t.number(t.nameNumber(w))
	t.number(t.h.FunctorOf(w).Arity())
}

func (t *termWriter) nameNumber(compound heap.Word) int {
	functor := t.h.FunctorOf(compound)
	if functor == referenceFunctor && t.h.Arg(compound, 0).IsInt() && t.h.Arg(compound, 1).IsInt() {
		t.refuse("a clause reference")
	}
	return t.atomNumber(functor.LentName())
}

func (t *termWriter) constant(w heap.Word) {
	switch h := t.h; {
	case w == heap.Nil:
		t.number(tagEmptyList)
	case w.IsAtom():
		t.number(tagAtom)
		t.atom(w.LentAtom())
	case w.IsInt():
		t.number(tagInteger)
		t.signed(w.Int())
	case h.IsFloat(w):
		t.number(tagFloat)
		t.fixed(math.Float64bits(h.Float(w)))
	case h.IsString(w):
		t.number(tagString)
		t.text(h.ViewText(w))
	case h.IsBig(w):
		t.number(tagBigInteger)
		t.big(h.Big(w, new(big.Int)))
	case h.IsFraction(w):
		num, den := h.Parts(w)
		t.number(tagRational)
		t.big(num)
		t.big(den)
	default:
		t.refuse("a constant of an unknown kind")
	}
}

func (t *termWriter) big(n *big.Int) {
	t.flag(n.Sign() < 0)
	t.text(string(n.Bytes()))
}
