package fd

import (
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file has the steps of labeling/2. The choice between them is made in lib/clp/clpfd.pl.
// A strategy is a term strategy(Selection, Order, Branching).

var (
	atomLeftmost, atomFFC, atomMin, atomMax = atom("leftmost"), atom("ffc"), atom("min"), atom("max")
	atomUp, atomBisect                      = atom("up"), atom("bisect")
)

// areFinite is '$fd_finite'(@Vars): it is a list of integers, and of variables with finite domains.
func (s *solver) areFinite(a []word) bool {
	_, tail := s.SkipList(a[0])
	return tail == heap.Nil && !slices.ContainsFunc(s.itemsIn(a[0]), func(x word) bool {
		st := s.findState(x)
		return st == 0 && !s.IsInteger(x) || st != 0 && (s.boundsOf(st).lo == inf || s.boundsOf(st).hi == sup)
	})
}

// choose is '$fd_choose'(+Vars, +Strategy, -Open, -Var, -Pivot). Open is Vars from its first
// unbound one on. If there is one, Var is to be split at Pivot.
func (s *solver) choose(a []word) bool {
	open, strategy := a[0], a[1]
	for open.IsList() && !s.Head(open).IsVar() {
		open = s.Tail(open)
	}
	if !open.IsList() {
		return s.Unify(a[2], heap.Nil)
	}
	x, st := s.look(s.Head(open))
	if selection := s.Arg(strategy, 0); selection != atomLeftmost {
		x, st = s.look(s.best(open, selection))
	}
	r := s.boundsOf(st)
	pivot := r.hi
	if s.Arg(strategy, 2) == atomBisect {
		pivot = s.least(s.truncate(s.add(r.lo, r.hi), two), s.sub(r.hi, one))
	} else if s.Arg(strategy, 1) == atomUp {
		pivot = r.lo
	}
	return s.Unify(a[2], open) && s.Unify(a[3], x) && s.Unify(a[4], pivot)
}

// best returns the leftmost variable of those that a selection ranks first.
func (s *solver) best(list, selection word) (best word) {
	least, degree := sup, math.MinInt
	for ; list.IsList(); list = s.Tail(list) {
		x := s.Head(list)
		if !x.IsVar() {
			continue
		}
		_, st := s.look(x)
		var rank word
		switch selection {
		case atomMin:
			rank = s.Cells[st+stateMin]
		case atomMax:
			rank = s.neg(s.Cells[st+stateMax])
		default:
			rank = s.size(st)
		}
		isBetter := best == 0 || s.less(rank, least)
		if selection == atomFFC && (isBetter || s.same(rank, least)) {
			if n := s.degree(st); isBetter || n > degree {
				degree, isBetter = n, true
			}
		}
		if isBetter {
			best, least = x, rank
		}
		if least == two && selection != atomFFC && selection != atomMin && selection != atomMax {
			break
		}
	}
	return best
}

// branch is '$fd_branch'(+Side, +Var, +Pivot, +Strategy, +Aim), with 0 for the side that is tried
// first and 1 for the other. Aim is none, or below(Cost, Bound).
func (s *solver) branch(a []word) bool {
	first, x, pivot, strategy, aim := a[0] == zero, a[1], a[2], a[3], a[4]
	if aim.IsStruct() && !s.narrow(s.Arg(aim, 0), span{inf, s.sub(s.Arg(aim, 1), one)}) {
		return false
	}
	switch {
	case s.Arg(strategy, 2) != atomBisect:
		return first && s.fix(x, pivot) || !first && s.remove(x, pivot)
	case first == (s.Arg(strategy, 1) == atomUp):
		return s.narrow(x, span{inf, pivot})
	}
	return s.narrow(x, span{s.add(pivot, one), sup})
}
