package store

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A lookup whose key has a variable goes through that variable's group. A group that has been
// found to hold manyConstraints is a crowd. It has another functor, and is followed by an annex:
// an empty group of the same type with one more cell. That has the sorted indexes of the crowd,
// on the parts of keys that are bound.
const annexSorted = groupNext + 1

var (
	crowdFunctor = heap.Functor(term.Intern("$chr_crowd"), groupNext)
	annexFunctor = heap.Functor(term.Intern("$chr_annex"), annexSorted)
)

func isCrowd(h *heap.Heap, g int) bool { return g != 0 && h.Cells[g] == crowdFunctor }

// annexOf returns the address of a group's annex, or 0.
func annexOf(h *heap.Heap, g int) int {
	if next := h.Cells[g+groupNext]; next != heap.Nil && h.FunctorOf(next) == annexFunctor {
		return next.Addr()
	}
	return 0
}

// noteSize makes a group a crowd if it has enough members.
func noteSize(h *heap.Heap, g, members int) {
	if members < manyConstraints || isCrowd(h, g) {
		return
	}
	if h.Assign(g, crowdFunctor); annexOf(h, g) == 0 {
		annex := newRecord(h, annexFunctor)
		h.Fill(annex+groupType, h.Cells[g+groupType])
		h.Fill(annex+groupCredit, heap.Int(0))
		h.Fill(annex+groupNext, h.Cells[g+groupNext])
		h.Assign(g+groupNext, heap.Pointer(heap.TagStruct, annex))
	}
}

// putOffIndexes drops a group's indexes. In their place goes the number of lookups that will scan
// before the next is built, so that this costs little however often it happens.
func putOffIndexes(h *heap.Heap, g int) {
	if annex := annexOf(h, g); annex != 0 {
		h.Assign(annex+annexSorted, heap.Int(4*scanEffort))
	}
}

// noteJoining does that if they would miss a constraint that joins the group. One that is older than
// a choice point may also be missed by an index that is yet to be backdated to there.
func noteJoining(h *heap.Heap, g int, susp heap.Word) {
	annex := annexOf(h, g)
	if annex == 0 {
		return
	}
	isMissed := susp.Addr() < h.Bar
	for list := h.Cells[annex+annexSorted]; list.IsList(); list = h.Tail(list) {
		isMissed = isMissed || serialOf(h, susp) <= upTo(h, h.Head(list))
	}
	if isMissed {
		putOffIndexes(h, g)
	}
}

// locateOn is locate for a search among the constraints of a variable.
func (q *search) locateOn(h *heap.Heap, top int) (list heap.Word, holder int) {
	if q.variable.Addr() < top {
		if g := groupOn(h, q.variable, q.t); isCrowd(h, g) && !isJumbled(h, g) && !h.Cells[annexOf(h, g)+annexSorted].IsInt() {
			return h.Cells[g+groupList], annexOf(h, g) + annexSorted
		}
	}
	return heap.Nil, 0
}

// lookUpInCrowd is Lookup for a key with a variable v whose group is a crowd.
func (s *Store) lookUpInCrowd(h *heap.Heap, marks heap.Marks, t *Type, index int, key []heap.Word, v heap.Word) heap.Word {
	g, q := groupOn(h, v, t), s.newSearch(marks, t)
	list, holder := orderedList(h, g), annexOf(h, g)+annexSorted
	if countNewer(h, list, 0, scanEffort) < scanEffort {
		h.Assign(g, groupFunctor)
		h.Assign(holder, heap.Nil)
		return list
	}
	for i, w := range key {
		f := t.Indexes[index][i]
		if t.Watch[f.Position] == WatchGround {
			continue
		}
		if _, other := mixKey(h, 0, w); other != 0 && !isCrowd(h, groupOn(h, other, t)) {
			return watchers(h, groupOn(h, other, t))
		}
	}
	for i, w := range key {
		if f := t.Indexes[index][i]; s.mayLookAt(f) {
			q.takeBound(h, f, w, s.patternDepth())
		}
	}
	if len(q.hashed) == 0 {
		return list
	}
	// A lookup that is undone counts too.
	if wait := h.Cells[holder]; wait == heap.Int(0) {
		h.AssignForever(holder, heap.Nil)
	} else if wait.IsInt() {
		h.AssignForever(holder, heap.Int(wait.Int()-1))
		return list
	}
	q.variable, q.hash, q.code, q.enough = v, closed(q.hash), q.appendCode(h, q.code), heap.MaxInt
	sorted := s.update(h, q, false)
	if sorted == heap.Nil {
		return list
	}
	// All the matches are listed, though the first may be enough. Of many, a scan soon finds one.
	if hashed, _, opens := q.census(h, sorted); (hashed+opens)*(hashed+opens) > sizeOf(h, sorted) {
		return list
	}
	s.answer(h, q, sorted, list)
	return h.NewList(q.found, heap.Nil)
}
