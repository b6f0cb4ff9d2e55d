package store

import (
	"cmp"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file goes through constraints in the order of a number, for rules with a priority.

// Least returns the next count constraints that may unify with pattern, in the order of the number in
// a field, and then of their age. They follow the suspension last, unless that is Nil. In that case all
// that have no number there, or may yet come to match, are returned as well, as others.
//
// Two numbers that no float tells apart may be out of order. No constraint after these has a number
// that comes before bound.
func (s *Store) Least(h *heap.Heap, marks heap.Marks, t *Type, pattern heap.Word, f Field, isDescending bool, last heap.Word, count int) (next, others []heap.Word, bound float64) {
	q := s.newSearch(marks, t)
	for i, arg := range h.Args(pattern) {
		q.takeBound(h, Field{Position: i}, arg, s.patternDepth())
	}
	f.isNegated = isDescending
	q.numbers = append(q.numbers, f)
	q.hash, q.code, q.enough = closed(q.hash), q.appendCode(h, q.code), count
	after := entry{key: key{q.hash, [mostNumbers]int64{math.MinInt64}}}
	if last != heap.Nil {
		after = entry{q.keyOf(h, t.Args(h, last)), last}
	}
	found := q.entries[:0]
	consider := func(susp heap.Word) {
		if e := (entry{q.keyOf(h, t.Args(h, susp)), susp}); e.hash == q.hash && after.compare(e) < 0 {
			found = append(found, e)
		} else if e.hash == open && last == heap.Nil {
			others = append(others, susp)
		}
	}
	list, index := t.all(h), heap.Nil
	if s.mayLookAt(f) && !s.IsShort(h, t, list) {
		index = s.update(h, q, false)
	}
	if index == heap.Nil {
		list, _ = t.candidates(h, pattern)
	}
	for susp, rest := Next(h, list); susp != 0 && serialOf(h, susp) > upTo(h, index); susp, rest = Next(h, rest) {
		h.Poll()
		consider(susp)
	}
	for w := index; w != heap.Nil; w = olderRun(h, w) {
		r, enough := viewRun(h, w), len(found)+count
		from, to := r.span(q.hash, after.numbers[0], math.MaxInt64)
		q.walkRun(h, r, from, to, func(susp heap.Word) bool { consider(susp); return len(found) < enough })
		from, to = r.span(open, 0, 0)
		q.walkRun(h, r, from, to, func(susp heap.Word) bool { consider(susp); q.opens++; return true })
	}
	if index != heap.Nil {
		s.Sorted.Searches, s.Sorted.Work = s.Sorted.Searches+1, s.Sorted.Work+len(found)+q.dead+q.opens
		q.ranges[0].low = after.numbers[0]
		s.tidyUp(h, q, func(index heap.Word) {
			for ; index != heap.Nil; index = olderRun(h, index) {
				r, left := viewRun(h, index), count
				from, to := r.span(q.hash, q.ranges[0].low, math.MaxInt64)
				q.walkRun(h, r, from, to, func(heap.Word) bool { left--; return left > 0 })
			}
		})
	}
	sortEntries(h, found)
	q.entries = found
	for _, e := range found[:min(count, len(found))] {
		// An odd ordinal may stand for a number a little below its float.
		next, bound = append(next, e.susp), floatOf(e.numbers[0]&^1)
	}
	if isDescending {
		bound = -bound
	}
	return next, others, bound
}

func floatOf(ordinal int64) float64 {
	if ordinal < 0 {
		return -math.Float64frombits(uint64(-ordinal))
	}
	return math.Float64frombits(uint64(ordinal))
}

func (e entry) compare(other entry) int {
	return cmp.Or(cmp.Compare(e.hash, other.hash), cmp.Compare(e.numbers[0], other.numbers[0]), cmp.Compare(e.susp, other.susp))
}

// walkRun visits the live constraints of a span in their order, until visit returns false.
func (q *search) walkRun(h *heap.Heap, r run, from, to int, visit func(susp heap.Word) bool) {
	// The nodes that cover the span are to be popped from left to right.
	var rightBuffer, leftBuffer [64]int
	todo, left := rightBuffer[:0], leftBuffer[:0]
	for ; from < to; from, to = (from+1)/2, to/2 {
		if from&1 == 1 {
			left = append(left, from)
		}
		if to&1 == 1 {
			todo = append(todo, to-1)
		}
	}
	slices.Reverse(left)
	for todo = append(todo, left...); len(todo) > 0; {
		node := todo[len(todo)-1]
		switch todo = todo[:len(todo)-1]; {
		case r.tree[node] == vacant:
		case node < r.size:
			todo = append(todo, 2*node+1, 2*node)
		case !Alive(h, r.tree[node]):
			r.vacate(h, node)
			q.dead++
		case !visit(r.tree[node]):
			return
		}
	}
}
