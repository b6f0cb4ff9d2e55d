package snapshot

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// objectWriter finds the objects that a body must bring, and writes terms that refer to objects.
// Objects come in the order of their addresses. A reader that makes them in that order has its
// variables in the same standard order, and its ledger sorted too.
type objectWriter struct {
	out    *saver
	ledger *heap.Ledger
	// keepsNumbers says that the objects of the ledger are to be written too.
	keepsNumbers bool
	// floor is the address below which every object should be in the ledger. lost says that one is not.
	floor int
	lost  bool

	// fresh has the objects to write. After marking they are in order, and the last has the number
	// lastObject, unless they keep theirs.
	fresh      []heap.Word
	lastObject int64
	// seen has two bits for each cell from floor on, since a variable may begin a list cell.
	seen heap.Bitmap
	todo []heap.Word
	// lastReference is the number that was written last.
	lastReference int64
}

// isObject reports whether w is a variable, a compound or a long string. A large number is none,
// since unfolding keeps some between calls that are no part of the state.
func isObject(h *heap.Heap, w heap.Word) bool {
	return w.IsPointer() && (!w.IsBox() || h.IsString(w) && !isShort(h, w))
}

// argumentsOf returns those of a compound, or the chain of attributes of a variable that has room for one.
func argumentsOf(h *heap.Heap, object heap.Word) []heap.Word {
	if object.IsAttVar() {
		return []heap.Word{h.Attrs(object)}
	}
	return h.Args(object)
}

func (o *objectWriter) beginMarking() { o.seen.Reset(2 * (o.out.m.Top - o.floor)) }

// mark finds the objects in terms. It refuses what cannot be saved now, while it is known whose that is.
func (o *objectWriter) mark(terms ...heap.Word) {
	h := &o.out.m.Heap
	for o.todo = append(o.todo, terms...); len(o.todo) > 0; h.Poll() {
		w := h.Deref(o.todo[len(o.todo)-1])
		o.todo = o.todo[:len(o.todo)-1]
		bit := 2 * (w.Addr() - o.floor)
		if w.IsVar() {
			bit++
		}
		switch {
		case w.IsAtom():
			o.out.atomNumber(w.LentAtom())
		case !isObject(h, w):
		case w.Addr() < o.floor:
			o.lost = o.lost || o.ledger.NumberOf(w) == 0
		case o.seen.Add(bit):
			if w.IsStruct() {
				o.out.terms.nameNumber(w)
			}
			o.fresh, o.todo = append(o.fresh, w), append(o.todo, argumentsOf(h, w)...)
			o.lost = o.lost || o.keepsNumbers && o.ledger.NumberOf(w) == 0
		}
	}
}

// endMarking reports whether every object has a number now.
func (o *objectWriter) endMarking() bool {
	if slices.Sort(o.fresh); !o.keepsNumbers {
		o.lastObject += int64(len(o.fresh))
	}
	return !o.lost
}

// numberAt returns the number of fresh[i].
func (o *objectWriter) numberAt(i int) int64 {
	if o.keepsNumbers {
		return o.ledger.NumberOf(o.fresh[i])
	}
	return o.lastObject - int64(len(o.fresh)-1-i)
}

// objects writes the shapes of all, and then their arguments, which may refer to any of them.
func (o *objectWriter) objects() {
	out, h, last := o.out, &o.out.m.Heap, int64(0)
	out.number(len(o.fresh))
	for i, w := range o.fresh {
		h.Poll()
		number := o.numberAt(i)
		out.number(int(number - last))
		switch last = number; {
		case w.IsVar():
			out.number(tagVariable)
			out.flag(w.IsAttVar())
		case w.IsCompound():
			out.terms.functor(w)
		default:
			out.terms.constant(w)
		}
	}
	for _, w := range o.fresh {
		h.Poll()
		for _, arg := range argumentsOf(h, w) {
			o.term(arg)
		}
	}
}

func (o *objectWriter) term(w heap.Word) {
	h := &o.out.m.Heap
	if w = h.Deref(w); isObject(h, w) {
		o.out.number(tagReference)
		o.reference(w)
	} else {
		o.out.terms.constant(w)
	}
}

func (o *objectWriter) reference(object heap.Word) {
	var number int64
	if o.keepsNumbers || object.Addr() < o.floor {
		number = o.ledger.NumberOf(object)
	} else {
		i, _ := slices.BinarySearch(o.fresh, object)
		number = o.numberAt(i)
	}
	o.out.signed(number - o.lastReference)
	o.lastReference = number
}
