package store

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file builds sorted indexes, keeps them up to date, and drops them. All that is trailed like
// any other change to the store, and is backdated so that a loop does not have to repeat it.

const (
	// manyConstraints is the length from which a list gets sorted indexes. A shorter one is
	// quicker to scan.
	manyConstraints = 256
	// scansFirst is how many searches scan a long list before one builds an index, which costs as
	// much as many scans. So a list that is searched only once or twice never pays for one.
	scansFirst = 8
	// mostPending is how many of the newest constraints an index may lack. A search tests those one by one.
	mostPending = 16
	// mostShapes bounds the sorted indexes of one list.
	mostShapes = 16
	// leafEffort is about what it costs to put a constraint into a run, or take it out, in trail entries.
	leafEffort = 32
)

// Eager is for tests: it gives even the shortest lists sorted indexes.
func (s *Store) Eager() { s.isEager = true }

// least returns one of the sizes above, or 2 in an eager store.
func (s *Store) least(size int) int {
	if s.isEager {
		return 2
	}
	return size
}

// locate returns the list that the search is in, and the address of the cell with that list's
// sorted indexes. That is 0 if there is no such cell, or was none when the heap ended at top.
func (q *search) locate(h *heap.Heap, top int) (list heap.Word, holder int) {
	if q.variable != 0 {
		return q.locateOn(h, top)
	}
	if root := h.Global(q.t.root).Addr(); root != 0 {
		return h.Cells[root+rootAll], root + rootSorted
	}
	return heap.Nil, 0
}

// indexAt returns the index of the search's shape or Nil, and how many others there are.
func (q *search) indexAt(h *heap.Heap, holder int) (index heap.Word, others int) {
	for list := h.Cells[holder]; list != heap.Nil; list, others = h.Tail(list), others+1 {
		if index = h.Head(list); slices.Equal(h.Bits(h.Cells[index.Addr()+runShape]), q.code) {
			return index, others
		}
	}
	return heap.Nil, others
}

func (q *search) install(h *heap.Heap, holder int, index heap.Word) {
	old, _ := q.indexAt(h, holder)
	others := slices.DeleteFunc(h.Items(h.Cells[holder]), func(w heap.Word) bool { return w == old })
	h.Assign(holder, h.NewList(append(others, index), heap.Nil))
}

// countNewer counts the constraints at a cursor that are newer than a serial number, up to a limit.
func countNewer(h *heap.Heap, cursor heap.Word, serial int64, limit int) (count int) {
	for ; cursor != heap.Nil && count < limit; cursor = h.Cells[cursor.Addr()+nodeNext] {
		if serial > 0 && serialOf(h, h.Cells[cursor.Addr()+nodeSusp]) <= serial {
			break
		}
		count++
	}
	return count
}

// isBehind reports whether an index, which may be Nil, lacks too many constraints of a list.
func (s *Store) isBehind(h *heap.Heap, index, list heap.Word) bool {
	limit := s.least(mostPending)
	if index == heap.Nil {
		limit = s.least(manyConstraints)
	}
	return countNewer(h, list, upTo(h, index), limit) == limit
}

// isStale reports whether many constraints that an index has as open have since got keys, and
// searches have paid for building it anew.
func (s *Store) isStale(h *heap.Heap, q *search, index heap.Word) bool {
	stale := 0
	for w := index; w != heap.Nil; w = olderRun(h, w) {
		r := viewRun(h, w)
		from, to := r.span(open, 0, 0)
		stale += r.estimate(h, from, to, func(susp heap.Word) bool { return q.keyOf(h, q.t.Args(h, susp)).hash != open })
	}
	return stale >= s.least(mostPending) && s.sortCredit >= sizeOf(h, index)
}

// extend returns an index with the constraints of the list that it lacks, or Nil if memory is short.
//
// Backtracking can undo a large merge, and the next few constraints would set it off again. So
// merges are paid from sortCredit, which backtracking leaves alone.
func (s *Store) extend(h *heap.Heap, q *search, index, list heap.Word) heap.Word {
	var entries []entry
	known, newest := upTo(h, index), upTo(h, index)
	for susp, rest := Next(h, list); susp != 0 && serialOf(h, susp) > known; susp, rest = Next(h, rest) {
		h.Poll()
		s.insides.note(h, &q.shape, q.t.Args(h, susp))
		entries, newest = append(entries, entry{q.keyOf(h, q.t.Args(h, susp)), susp}), max(newest, serialOf(h, susp))
	}
	sortEntries(h, entries)
	s.sortCredit, s.Sorted.Work = s.sortCredit+leafEffort*len(entries), s.Sorted.Work+len(entries)
	for index != heap.Nil {
		r := viewRun(h, index)
		if r.size > 2*len(entries) || r.size > s.sortCredit {
			break
		}
		s.sortCredit -= r.size
		entries, index = s.mergeRun(h, q, entries, r), olderRun(h, index)
	}
	return q.newRun(h, entries, index, newest)
}

// update returns the index for a search, built or brought up to date. It returns Nil if there
// is to be none. With checkOpen it also rebuilds an index that is stale.
func (s *Store) update(h *heap.Heap, q *search, checkOpen bool) heap.Word {
	list, holder := q.locate(h, h.Top)
	index, others := q.indexAt(h, holder)
	var effort int
	switch {
	case index == heap.Nil && others == mostShapes:
		return heap.Nil
	case checkOpen && s.isStale(h, q, index):
		effort = sizeOf(h, index)
	case s.isBehind(h, index, list):
		if index == heap.Nil && !s.isEager {
			if s.scans = (s.scans + 1) % (scansFirst + 1); s.scans != 0 {
				return heap.Nil
			}
		}
		effort = countNewer(h, list, upTo(h, index), heap.MaxInt)
	default:
		return index
	}
	if !hasRoomFor(h, effort) {
		return heap.Nil
	}
	// made is the latest that has been made here. It is good for all that has happened since, except
	// in a crowd, which old constraints may have joined.
	made := heap.Nil
	amend := func(top int) {
		list, holder := q.locate(h, top)
		if holder == 0 {
			return
		}
		held, _ := q.indexAt(h, holder)
		index = held
		if made != heap.Nil && q.variable == 0 && upTo(h, made) >= upTo(h, held) {
			index = made
		}
		base := index
		if checkOpen && s.isStale(h, q, index) {
			s.sortCredit, base = s.sortCredit-sizeOf(h, index), heap.Nil
		}
		if base != index || s.isBehind(h, index, list) {
			if made = s.extend(h, q, base, list); made != heap.Nil {
				index = made
			}
		}
		if index != held {
			q.install(h, holder, index)
		}
	}
	h.Backdate(q.marks, leafEffort*effort, amend)
	amend(h.Top)
	if s.isBehind(h, index, list) {
		return heap.Nil
	}
	return index
}

// tidyUp follows a search of an index. What that has learnt about removed constraints, and about
// open ones, is made to outlive backtracking.
func (s *Store) tidyUp(h *heap.Heap, q *search, repeat func(index heap.Word)) {
	if dead := q.dead; dead >= s.least(mostPending) {
		h.Backdate(q.marks, leafEffort*dead, func(top int) {
			if _, holder := q.locate(h, top); holder != 0 {
				index, _ := q.indexAt(h, holder)
				repeat(index)
			}
		})
	}
	if s.sortCredit += q.opens; q.opens >= s.least(mostPending) {
		s.update(h, q, true)
	}
}

// DropSpentIndexes drops the sorted indexes that hold mostly removed constraints, or all of them if
// memory is short. It takes time in proportion to them, so it goes before a full collection.
func (s *Store) DropSpentIndexes(h *heap.Heap) {
	for _, t := range s.order {
		root := h.Global(t.root).Addr()
		if root == 0 || h.Cells[root+rootSorted] == heap.Nil {
			continue
		}
		isSpent := !hasRoomFor(h, 0)
		for _, index := range h.Items(h.Cells[root+rootSorted]) {
			live := 0
			for w := index; w != heap.Nil; w = olderRun(h, w) {
				r := viewRun(h, w)
				live += r.estimate(h, r.size, 2*r.size, func(heap.Word) bool { return true })
			}
			isSpent = isSpent || live < sizeOf(h, index)/3
		}
		if isSpent && (root >= h.Bar || len(h.Trail) < cap(h.Trail)) {
			h.Assign(root+rootSorted, heap.Nil)
		}
	}
}
