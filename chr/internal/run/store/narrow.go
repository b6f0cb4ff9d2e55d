package store

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// ShortCursor is how many candidates are quicker to try than to narrow down.
const ShortCursor = 8

// Step is one look-up on a route to the candidates for a partner.
type Step struct {
	Type *Type
	// Index counts from 1. With 0, all the constraints of the type are found.
	Index int
	// Key has a value for each field of the index. Where From is not 0, the value is
	// instead that argument, from 1, of each constraint that the step before has found.
	Key  []heap.Word
	From []int
}

// Narrow returns a cursor over those candidates of a cursor that the last step of a
// route finds, in the same order. Take this rule, with pc(L) active:
//
//	prog(L, A) \ mem(A, X), pc(L) <=> ...
//
// It must try mem first, and knows no argument of that. But only a mem whose A is in
// some prog(L, A) can match, so the route looks up prog by L, and then mem by A.
//
// The route races against the cursor itself, which is returned as it is if it turns out
// to be the shorter, or if the route takes more than limit steps.
func (s *Store) Narrow(h *heap.Heap, cursor heap.Word, route []Step, limit int) heap.Word {
	found, previous, rival := append(s.found[:0], 0), s.scratch, cursor
	defer func() { s.found, s.scratch = found, previous }()
	for _, step := range route {
		found, previous = previous[:0], found
		for _, source := range previous {
			for susp, rest := Next(h, s.follow(h, step, source)); ; susp, rest = Next(h, rest) {
				if limit--; rival == heap.Nil || limit < 0 {
					return cursor
				}
				if rival = h.Cells[rival.Addr()+nodeNext]; susp == 0 {
					break
				}
				found = append(found, susp)
			}
		}
		slices.SortFunc(found, func(a, b heap.Word) int { return cmp.Compare(state(h, b), state(h, a)) })
		found = slices.Compact(found)
	}
	return h.NewList(found, heap.Nil)
}

// follow does the look-up of a step for one constraint that the step before has found.
func (s *Store) follow(h *heap.Heap, step Step, source heap.Word) heap.Word {
	if step.Index == 0 {
		return s.All(h, step.Type)
	}
	for i, position := range step.From {
		if position > 0 {
			step.Key[i] = h.Deref(h.Cells[source.Addr()+SuspArgs+position-1])
		}
	}
	return s.Lookup(h, step.Type, step.Index-1, step.Key)
}
