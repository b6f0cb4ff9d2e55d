package heap

import (
	"iter"
	"math"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Record is an immutable term outside the heap. Its first word is the term, and
// its addresses count from there. It keeps no atom alive unless RecordRoots visits it.
type Record []Word

// Record returns a copy of w, with its attributes, that outlives backtracking.
func (h *Heap) Record(w Word) Record { return h.AppendRecord(nil, w, true) }

// quickRecordCells is the size up to which AppendTree records a term.
const quickRecordCells = 1 << 10

// AppendTree is a quick AppendRecord for a small term with no cycles and no
// attributed variables. For any other it reports false, and appends nothing.
func (h *Heap) AppendTree(buffer []Word, w Word) (_ []Word, ok bool) {
	cells, start := h.Cells, len(buffer)
	// The copy is breadth-first: r[at:] has the words that still point into the heap. A variable
	// that has been met is overwritten with its place in the record, tagged TagHeader, which
	// no term can be.
	r := append(buffer, w)
	at := start
	for ; at < len(r) && len(r)-start <= quickRecordCells; at++ {
		w := r[at]
		if !w.IsPointer() {
			if w.isBoxHeader() {
				at += w.boxCells()
			}
			continue
		}
		w = Deref(cells, w)
		from, n := w.Addr(), 0
		switch w.Tag() {
		case TagRef:
			h.overwrite(w, Pointer(TagHeader, at-start))
			r[at] = Pointer(TagRef, at-start)
			continue
		case TagHeader:
			r[at] = Pointer(TagRef, from)
			continue
		case TagAtom, TagInt:
			r[at] = w
			continue
		case TagStruct:
			n = 1 + cells[from].Arity()
		case TagList:
			n = 2
		case TagBox:
			n = 1 + cells[from].boxCells()
		}
		if n == 0 || n > quickRecordCells {
			break
		}
		r[at] = Pointer(w.Tag(), len(r)-start)
		if w.IsBox() {
			r = append(r, cells[from:from+n]...)
			continue
		}
		if w.IsStruct() {
			r, from, n = append(r, cells[from]), from+1, n-1
		}
		for i, arg := range cells[from : from+n] {
			if arg.Tag() == TagHeader {
				// The argument is itself a variable that has been met.
				arg = Pointer(TagRef, from+i)
			}
			r = append(r, arg)
		}
	}
	h.unmark()
	if at < len(r) {
		return r[:start], false
	}
	return r, true
}

// AppendRecord appends the record of w to a buffer.
func (h *Heap) AppendRecord(buffer []Word, w Word, attrs bool) []Word {
	if w = h.Deref(w); !w.IsPointer() {
		return append(buffer, w)
	}
	buffer, ok := h.AppendTree(buffer, w)
	if ok {
		return buffer
	}
	base := h.Top
	h.copyLarge(w, false, attrs)
	start := len(buffer)
	cells := h.Cells[base:h.Top]
	h.Top = base
	buffer = slices.Grow(buffer, len(cells))[:start+len(cells)]
	shift(copied(buffer[start:], cells, h.Poll), -base)
	return buffer
}

// Load returns a fresh instance of a record.
func (h *Heap) Load(r Record) Word {
	if !r[0].IsPointer() {
		return r[0]
	}
	base := h.Alloc(len(r))
	cells := h.Cells[base:h.Top]
	copy(cells, r)
	shift(cells, base)
	return cells[0]
}

// shift moves every address in cells by distance.
func shift(cells []Word, distance int) {
	delta := Word(distance) << TagBits
	for i := 0; i < len(cells); i++ {
		if w := cells[i]; w.IsPointer() {
			cells[i] = w + delta
		} else if w.isBoxHeader() {
			i += w.boxCells()
		}
	}
}

// Pointers yields the cells that hold addresses, and where they are.
func (r Record) Pointers() iter.Seq2[int, Word] {
	return func(yield func(int, Word) bool) {
		for i := 0; i < len(r); i++ {
			if w := r[i]; w.isBoxHeader() {
				i += w.boxCells()
			} else if w.IsPointer() && !yield(i, w) {
				return
			}
		}
	}
}

// Bytes returns the size of the record.
func (r Record) Bytes() int64 { return int64(len(r)) * cellBytes }

// Args returns the arguments of a compound inside the record. They need no
// dereferencing: a record has no bound variables.
func (r Record) Args(w Word) []Word {
	addr := w.Addr()
	switch w.Tag() {
	case TagStruct:
		return r[addr+1 : addr+1+r[addr].Arity()]
	case TagList:
		return r[addr : addr+2]
	}
	return nil
}

// Key returns a word that is the same for all terms that could unify with w,
// judging by its outermost node, or 0 for a variable. The cells are those of
// the heap or of the record that holds w.
func Key(cells []Word, w Word) Word {
	switch w.Tag() {
	case TagRef, TagAttVar:
		return 0
	case TagStruct:
		return cells[w>>TagBits]
	case TagList:
		return ConsFunctor
	case TagBox:
		var hash uint64
		for _, cell := range box(cells, w) {
			hash = Mix(hash, cell)
		}
		return Word(hash)<<TagBits | TagBox
	}
	return w
}

// RecordTree returns the record of a tree, and the address in it of each variable.
func RecordTree(t term.Term) (Record, map[*term.Var]int) {
	h, vars := Heap{limit: math.MaxInt64}, map[*term.Var]Word{}
	h.Import(t, vars)
	places := make(map[*term.Var]int, len(vars))
	for v, w := range vars {
		places[v] = w.Addr()
	}
	record := Record(slices.Clone(h.Cells[:h.Top]))
	eachTransient(record, func(a term.Atom) { a.Pin() })
	h.atoms.Clear()
	return record, places
}

// Tree returns a record that has no cycles as a tree.
func (r Record) Tree() term.Term {
	h := Heap{Cells: r, Top: len(r)}
	return h.Export(r[0], nil)
}
