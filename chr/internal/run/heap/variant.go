package heap

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Variant is a row of terms outside the heap, in a form that is the same, word for word, for all
// rows that differ only in the names of their variables. Like a Record, it counts its addresses
// from its first word. It has no attributes, and shares no subterms.
//
// The row has two parts, the key and the rest. Each is laid out as a word for each term, followed
// by the cells of those terms. The key's words do not depend on the rest.
type Variant struct {
	Words []Word
	// Split is where the rest begins.
	Split int
}

// largeVariant is the number of words from which Encode looks out for cycles and for the memory limit.
const largeVariant = 1 << 14

// Encode sets v to the form of some dereferenced terms, of which the first n are the key. It appends
// their variables to vars, in an order that is the same for all variants.
func (h *Heap) Encode(v *Variant, terms []Word, n int, vars []Word) []Word {
	words := v.Words[:0]
	for _, w := range terms {
		if w.IsPointer() {
			return h.encodeParts(v, terms, n, vars)
		}
		words = append(words, w)
	}
	v.Words, v.Split = words, n
	return vars
}

func (h *Heap) encodeParts(v *Variant, terms []Word, n int, vars []Word) []Word {
	defer h.unmark()
	v.Words = h.appendFlat(v.Words[:0], terms[:n])
	if v.Split = len(v.Words); n < len(terms) {
		v.Words = h.appendFlat(v.Words, terms[n:])
	}
	return append(vars, h.marked...)
}

// appendFlat copies breadth-first and marks variables, as AppendTree does.
func (h *Heap) appendFlat(r, terms []Word) []Word {
	cells, at, due := h.Cells, len(r), largeVariant
	for r = append(r, terms...); at < len(r); at++ {
		w := r[at]
		if !w.IsPointer() {
			if w.isBoxHeader() {
				at += w.boxCells()
			}
			continue
		}
		w = Deref(cells, w)
		from, n := w.Addr(), 2
		switch w.Tag() {
		case TagRef, TagAttVar:
			h.overwrite(w, Pointer(TagHeader, at))
			r[at] = Pointer(TagRef, at)
			continue
		case TagHeader:
			r[at] = Pointer(TagRef, from)
			continue
		case TagAtom, TagInt:
			r[at] = w
			continue
		}
		if len(r) > due {
			if due == largeVariant && slices.ContainsFunc(terms, func(w Word) bool { return !h.Acyclic(w) }) {
				panic(term.RepresentationError("acyclic_term"))
			}
			due = 2 * len(r)
			h.Poll()
			h.Reserve(int64(due) * cellBytes)
		}
		r[at] = Pointer(w.Tag(), len(r))
		if w.IsList() && cells[from].Tag() != TagHeader && cells[from+1].Tag() != TagHeader {
			r = append(r, cells[from], cells[from+1])
			continue
		}
		if w.IsBox() {
			r = append(r, box(cells, w)...)
			continue
		}
		if w.IsStruct() {
			r, from, n = append(r, cells[from]), from+1, cells[from].Arity()
		}
		for i, arg := range cells[from : from+n] {
			if arg.Tag() == TagHeader {
				// The argument is itself a variable that has been met.
				arg = Pointer(TagRef, from+i)
			}
			r = append(r, arg)
		}
	}
	return r
}

// Decode sets terms to a fresh instance of the row in v, whose key has n terms.
func (h *Heap) Decode(terms []Word, v Variant, n int) {
	base := 0
	for i := range terms {
		at := i
		if i >= n {
			at += v.Split - n
		}
		w := v.Words[at]
		if w.IsPointer() {
			if base == 0 {
				base = h.Alloc(len(v.Words))
				cells := h.Cells[base:h.Top]
				copy(cells, v.Words)
				shift(cells, base)
			}
			w += Pointer(0, base)
		}
		terms[i] = w
	}
}
