package store

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// A rule with a long list of candidates for a partner may have a quicker route to those that
// can match, which the CHR compiler's route.go describes. Nobody knows beforehand which way is
// shorter, so the two take turns. The route gets a budget of steps. If it gives up, the rule
// tries that many candidates of the list, and the route starts again with twice the budget.
// The search thus costs a small multiple of the shorter way.

const (
	// LongCursor is how many candidates make a route worth trying.
	LongCursor = 8
	// FirstBudget is how many constraints a route may look at in its first turn.
	FirstBudget = 32
)

// IsLong reports whether a cursor has LongCursor candidates.
func IsLong(h *heap.Heap, cursor heap.Word) bool { return hasAtLeast(h, cursor, LongCursor) }

// hasAtLeast reports whether a cursor has n candidates, of which some may have been removed.
func hasAtLeast(h *heap.Heap, cursor heap.Word, n int) bool {
	for cells := h.Cells; n > 0 && cursor.IsList(); n-- {
		cursor = cells[cursor.Addr()+nodeNext]
	}
	return n == 0
}

// Search is the state of a search between turns.
type Search struct {
	Budget int
	// Rest is the cursor from which the list's next turn starts, or Nil if the search is over.
	Rest heap.Word
	// Before is an integer: only constraints with a lower serial number are still candidates.
	// It is Nil before the first turn.
	Before heap.Word
	// Tried lists the cursors that the list's turns have given out. Before cannot stand for
	// those, since the list of an index is not always in order: see maxReorder.
	Tried heap.Word
}

func serialOf(h *heap.Heap, susp heap.Word) int64 { return int64(state(h, susp) >> serialShift) }

// begin leaves out of a search the constraints that its own firings will add.
func (s *Store) begin(search *Search) {
	if search.Before == heap.Nil {
		search.Before = heap.Int(s.Serial() + 1)
	}
}

// Advance is the list's turn. It returns a cursor over the next candidates.
func (s *Store) Advance(h *heap.Heap, site Site, search *Search) heap.Word {
	if search.Before == heap.Nil && search.Rest != heap.Nil {
		s.noteWaste(h, site, s.TypeOf(h, h.Head(search.Rest)))
	}
	s.begin(search)
	cells, before := h.Cells, heap.Word(search.Before.Int())<<serialShift
	taken, rest := s.scratch[:0], search.Rest
	for ; len(taken) < search.Budget && rest != heap.Nil; rest = cells[rest.Addr()+nodeNext] {
		susp := cells[rest.Addr()+nodeSusp]
		if state := cells[susp.Addr()+suspState]; state&stateAlive != 0 && state < before {
			taken = append(taken, susp)
		}
	}
	cursor := h.NewList(taken, heap.Nil)
	s.scratch, search.Budget, search.Rest, search.Tried = taken, 2*search.Budget, rest, h.NewCons(cursor, search.Tried)
	return cursor
}

// Narrow takes the list of candidates that the route has found, and returns a cursor over those
// not yet tried, newest first. If lasts is false, a firing may give a match to a candidate that
// the route has ruled out. Then the cursor has only the first, and the route is asked again.
func (s *Store) Narrow(h *heap.Heap, site Site, search *Search, found heap.Word, lasts bool) heap.Word {
	if search.Tried != heap.Nil {
		s.noteUse(site)
	}
	s.begin(search)
	newestFirst := func(a, b heap.Word) int { return cmp.Compare(state(h, b), state(h, a)) }
	var tried []heap.Word
	for list := search.Tried; list.IsList(); list = h.Tail(list) {
		tried = older(h, h.Head(list), search.Before, tried)
	}
	s.scratch = older(h, found, search.Before, s.scratch[:0])
	slices.SortFunc(tried, newestFirst)
	slices.SortFunc(s.scratch, newestFirst)
	candidates := slices.DeleteFunc(slices.Compact(s.scratch), func(susp heap.Word) bool {
		_, isTried := slices.BinarySearchFunc(tried, susp, newestFirst)
		return isTried
	})
	if lasts || len(candidates) == 0 {
		search.Rest = heap.Nil
		return h.NewList(candidates, heap.Nil)
	}
	search.Budget, search.Before = FirstBudget, heap.Int(serialOf(h, candidates[0]))
	tried = slices.DeleteFunc(tried, func(susp heap.Word) bool { return serialOf(h, susp) >= search.Before.Int() })
	search.Tried = h.NewCons(h.NewList(tried, heap.Nil), heap.Nil)
	return h.NewCons(candidates[0], heap.Nil)
}

// older appends to susps the members of a list that have a serial number below the integer before.
func older(h *heap.Heap, list, before heap.Word, susps []heap.Word) []heap.Word {
	for ; list.IsList(); list = h.Deref(h.Tail(list)) {
		if susp := h.Deref(h.Head(list)); serialOf(h, susp) < before.Int() {
			susps = append(susps, susp)
		}
	}
	return susps
}
