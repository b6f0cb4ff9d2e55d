package store

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// search is one turn of a search of a long list, which a sorted index may answer. A turn gives a
// few candidates, since the first match is often enough, and the next turn gives more.
type search struct {
	shape
	t     *Type
	marks heap.Marks
	// site is 0 unless the search is by ranges.
	site Site
	// variable is 0 unless the list is that of a crowd on it.
	variable heap.Word
	// code is that of the shape.
	code []heap.Word
	// A match has this hash, numbers in these ranges, and a serial number below before.
	hash   uint64
	ranges [mostNumbers]Range
	before int64

	// found has the matches, newest first. The turn ends when there are enough.
	found  []heap.Word
	enough int
	// dead and opens count the removed and the open constraints that the index has yielded.
	dead, opens int
	todo        contenders
	entries     []entry
}

// newSearch returns the store's only search, which keeps its slices to spare allocations.
func (s *Store) newSearch(marks heap.Marks, t *Type) *search {
	q := &s.search
	*q = search{
		shape: shape{q.hashed[:0], q.numbers[:0]}, t: t, marks: marks, code: q.code[:0], found: q.found[:0], todo: q.todo, entries: q.entries,
		ranges: [...]Range{AnyNumber(Field{}), AnyNumber(Field{})}, before: math.MaxInt64,
	}
	return q
}

func (q *search) matches(h *heap.Heap, susp heap.Word) bool {
	k := q.keyOf(h, q.t.Args(h, susp))
	for i, n := range k.numbers[:len(q.numbers)] {
		if k.hash != open && (n < q.ranges[i].low || n > q.ranges[i].high) {
			return false
		}
	}
	return k.hash == open || k.hash == q.hash
}

func (q *search) consider(h *heap.Heap, susp heap.Word) {
	if serialOf(h, susp) < q.before && q.matches(h, susp) {
		q.found = append(q.found, susp)
	}
}

func (q *search) searchIndex(h *heap.Heap, index heap.Word) {
	for ; index != heap.Nil && len(q.found) < q.enough; index = olderRun(h, index) {
		q.searchRun(h, viewRun(h, index))
	}
}

// census returns about how many constraints of an index have the search's hash, how many match, and
// how many are open.
func (q *search) census(h *heap.Heap, index heap.Word) (hashed, matching, opens int) {
	isMatch := func(susp heap.Word) bool { return q.matches(h, susp) }
	for ; index != heap.Nil; index = olderRun(h, index) {
		r := viewRun(h, index)
		from, to := r.span(q.hash, math.MinInt64, math.MaxInt64)
		hashed += to - from
		from, to = r.span(q.hash, q.ranges[0].low, q.ranges[0].high)
		matching += r.estimate(h, from, to, isMatch)
		from, to = r.span(open, 0, 0)
		opens += r.estimate(h, from, to, isMatch)
	}
	return hashed, matching, opens
}

func countOpen(h *heap.Heap, index heap.Word) (count int) {
	for ; index != heap.Nil; index = olderRun(h, index) {
		r := viewRun(h, index)
		from, to := r.span(open, 0, 0)
		count += to - from
	}
	return count
}

const (
	// scanEffort is how many constraints can be scanned in the time that an index takes to yield one.
	scanEffort = 32
	// glance is how many constraints are tested before an index is asked.
	glance = 4
)

// turn returns a cursor over the next candidates, and leaves the rest in state. At first its Rest
// is a cursor over all the candidates, and later the last that was given out. node is the offset in
// a suspension of its place in that first list, or 0 if the list may be out of order.
func (s *Store) turn(h *heap.Heap, q *search, state *Search, node int) heap.Word {
	q.hash, q.code, q.enough = closed(q.hash), q.appendCode(h, q.code), state.Budget
	list, _ := q.locate(h, h.Top)
	wide, isFirst := state.Rest, state.Before == heap.Nil
	scan := func(node int) heap.Word {
		if !isFirst && q.keyOf(h, q.t.Args(h, wide)).hash != q.hash {
			node = suspAll // It is open, and may be in another list.
		}
		return state.scan(h, node)
	}
	if isFirst {
		for n, rest := 0, wide; n < s.least(glance) && node != 0 && len(q.found) == 0; n, rest = n+1, h.Tail(rest) {
			q.consider(h, h.Head(rest))
		}
		if len(q.found) > 0 {
			if q.enough == 1 {
				s.noteWaste(h, q.site, q.t)
			}
			return q.pause(h, state)
		}
	} else {
		q.before = serialOf(h, wide)
	}
	index := s.update(h, q, false)
	switch {
	case index == heap.Nil:
		return scan(max(node, suspAll))
	case !isFirst:
		// The first match was not enough. If many match, a scan is the quicker way to the rest.
		hashed, matching, opens := q.census(h, index)
		if node > suspAll && (matching+opens)*scanEffort > hashed && !s.isEager {
			s.noteWaste(h, q.site, q.t)
			return scan(node)
		} else if (matching+opens)*s.least(scanEffort) > sizeOf(h, index) && (node != 0 || opens < matching) {
			s.noteWaste(h, q.site, q.t)
			return scan(suspAll)
		}
	case wide != list:
		// The hash index has left out the constraints that are open here.
		if opens := countOpen(h, index); countNewer(h, wide, 0, scanEffort*opens) < scanEffort*opens {
			return scan(0)
		}
	}
	if s.answer(h, q, index, list); !isFirst {
		s.noteUse(q.site)
	}
	if len(q.found) < q.enough {
		state.Rest = heap.Nil
		return h.NewList(q.found, heap.Nil)
	}
	if near := 2 * scanEffort; isFirst && q.enough == 1 && countNewer(h, wide, serialOf(h, q.found[0]), near) < near {
		s.noteWaste(h, q.site, q.t)
	}
	state.Budget *= 4
	return q.pause(h, state)
}

// answer finds the matches among the constraints that an index lacks, and then in the index.
func (s *Store) answer(h *heap.Heap, q *search, index, list heap.Word) {
	known := upTo(h, index)
	for susp, rest := Next(h, list); susp != 0 && serialOf(h, susp) > known && len(q.found) < q.enough; susp, rest = Next(h, rest) {
		q.consider(h, susp)
	}
	q.searchIndex(h, index)
	s.Sorted.Searches, s.Sorted.Work = s.Sorted.Searches+1, s.Sorted.Work+len(q.found)+q.dead+q.opens
	found := q.found
	s.tidyUp(h, q, func(index heap.Word) {
		q.found = nil
		q.searchIndex(h, index)
	})
	q.found = found
}

// scan ends a search with a plain list: the first one, or else what follows a node of the last candidate.
func (state *Search) scan(h *heap.Heap, node int) (cursor heap.Word) {
	if cursor, state.Rest = state.Rest, heap.Nil; state.Before != heap.Nil {
		return h.Cells[cursor.Addr()+node+nodeNext]
	}
	return cursor
}

func (q *search) pause(h *heap.Heap, state *Search) heap.Word {
	state.Rest, state.Before = q.found[len(q.found)-1], heap.Int(0)
	return h.NewList(q.found, heap.Nil)
}

// nodeFor returns the node that turn is to get for the list of a hash index, or if that is -1, of the whole type.
func (t *Type) nodeFor(h *heap.Heap, index int) int {
	switch root := h.Global(t.root).Addr(); {
	case index < 0 || h.Cells[root+rootTables] == heap.Nil:
		return suspAll
	case h.Cells[root+rootSeen]&seenBit(seenOpenKey) != 0:
		return 0
	}
	return t.node(index)
}

// HasGrown is false as long as a type is sure to have too few constraints for a sorted index.
func (s *Store) HasGrown(h *heap.Heap, t *Type) bool {
	return int64(s.serial) >= int64(h.Cells[s.rootOf(h, t)+rootShortUntil])
}

// IsShort reports whether scanning the candidates at a cursor is quicker than any index.
func (s *Store) IsShort(h *heap.Heap, t *Type, cursor heap.Word) bool {
	root, many := s.rootOf(h, t), s.least(manyConstraints)
	all := h.Cells[root+rootAll]
	if cursor != all {
		return !hasAtLeast(h, cursor, many)
	}
	if h.Cells[root+rootSorted] != heap.Nil {
		many = s.least(scanEffort)
	}
	if hasAtLeast(h, all, many) {
		return false
	}
	h.Assign(root+rootShortUntil, s.serial+heap.Word(many)<<serialShift|heap.TagInt)
	return true
}

// Between is a turn of a search that began with Lookup, or with All if index is -1. It returns a
// cursor over the next of those candidates that may have numbers in the ranges.
func (s *Store) Between(h *heap.Heap, marks heap.Marks, site Site, t *Type, index int, key []heap.Word, ranges []Range, state *Search) heap.Word {
	q, isUsable := s.newSearch(marks, t), true
	q.site = site
	for i, w := range key {
		f, ok := t.Indexes[index][i], false
		q.hash, ok = f.mix(h, q.hash, w)
		q.hashed, isUsable = append(q.hashed, f), isUsable && ok
	}
	for i, r := range ranges[:min(len(ranges), mostNumbers)] {
		q.ranges[i], q.numbers, isUsable = r, append(q.numbers, r.Field), isUsable && s.mayLookAt(r.Field)
	}
	if !isUsable {
		return state.scan(h, suspAll)
	}
	return s.turn(h, q, state, t.nodeFor(h, index))
}

// Find is a turn of a search for the constraints that may unify with pattern, which is a variable or
// has the type's functor. The first turn takes a state without a Budget.
func (s *Store) Find(h *heap.Heap, marks heap.Marks, t *Type, pattern heap.Word, state *Search) heap.Word {
	wide, index := t.candidates(h, pattern)
	if state.Budget == 0 {
		*state = Search{Rest: heap.Nil, Before: heap.Nil, Tried: heap.Nil}
		if !pattern.IsCompound() || !IsLong(h, wide) || !s.HasGrown(h, t) {
			return wide
		}
	}
	q := s.newSearch(marks, t)
	for i, arg := range h.Args(pattern) {
		q.takeBound(h, Field{Position: i}, arg, s.patternDepth())
	}
	if state.Budget == 0 {
		if len(q.hashed) == 0 || index >= 0 && len(q.hashed) <= len(t.Indexes[index]) || s.IsShort(h, t, wide) {
			return wide
		}
		state.Budget, state.Rest = glance, wide
	}
	// The hash index serves only a part of the pattern, so its list says nothing of how many match.
	return s.turn(h, q, state, suspAll)
}
