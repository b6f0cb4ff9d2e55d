package fd

import "github.com/gochr/gochr/chr/internal/run/heap"

// This file keeps the lists of the propagators that wait for an event on a variable.

// watch has p run at an event on each of some terms. It passes over those that are no variables.
func (s *solver) watch(p propagator, event int, terms ...word) {
	for _, w := range terms {
		if s.Deref(w).IsVar() {
			_, st := s.look(w)
			s.addWatcher(p, st+event)
		}
	}
}

// addWatcher puts p at the front of the list in a cell.
func (s *solver) addWatcher(p propagator, cell int) {
	s.Assign(cell, s.NewCons(heap.Pointer(heap.TagStruct, p), s.Cells[cell]))
	if s.untilSweep--; s.untilSweep < 0 {
		// The additions before the next sweep pay for this one. Their number varies, or a
		// program that posts the same constraints in turn might never reach some variables.
		s.untilSweep = s.sweep(cell)/2 + fewFinished + int(s.dice.Uint64()%16)
	}
}

// fewFinished is how many finished propagators a list may keep in any case.
const fewFinished = 8

// sweep drops the finished propagators from the list in a cell, if they are most of it. Without
// that, a variable that stays unbound would keep them for ever. It returns the length before.
func (s *solver) sweep(cell int) (length int) {
	finished, count := 0, 0
	for list := s.Cells[cell]; list.IsList(); list, length = s.Tail(list), length+1 {
		if p := s.Head(list).Addr(); s.isFinished(p) {
			finished, count = finished+1, count+s.standsFor(p)
		}
	}
	if finished <= max(length/2, fewFinished) {
		return length
	}
	var kept []word
	for list := s.Cells[cell]; list.IsList(); list = s.Tail(list) {
		if !s.isFinished(s.Head(list).Addr()) {
			kept = append(kept, s.Head(list))
		}
	}
	dropped := s.newPropagator(kindDropped, 0, heap.Int(int64(count)))
	s.kill(dropped)
	s.Assign(cell, s.NewList(append(kept, heap.Pointer(heap.TagStruct, dropped)), heap.Nil))
	return length
}

// isFinished reports whether p has nothing more to do for an unbound operand. The kinds that
// only remove values are not killed, since that would slow a search. They are finished when one
// variable is left: the others run them from their own lists.
func (s *solver) isFinished(p propagator) bool {
	if k := s.kindOf(p); k != kindDiffer && k != kindDifferent && k != kindDistinct {
		return !s.isAlive(p)
	}
	unbound := 0
	for o := s.operands(p); len(o) > 0 && unbound < 2; o = o[1:] {
		if s.Deref(o[0]).IsVar() {
			unbound++
		}
	}
	return unbound < 2
}

// standsFor returns how many constraints an entry in a list counts as.
func (s *solver) standsFor(p propagator) int {
	if s.kindOf(p) == kindDropped {
		return int(s.operands(p)[0].Int())
	}
	return 1
}

// degree counts the constraints that have been posted on a variable, also those that have ended.
func (s *solver) degree(st state) (count int) {
	for event := onValue; event <= onDomain; event++ {
		var last word
		for list := s.Cells[st+event]; list.IsList(); list = s.Cells[list.Addr()+1] {
			last, count = list, count+1
		}
		// Only the last entry can stand for several.
		if last != 0 {
			count += s.standsFor(s.Head(last).Addr()) - 1
		}
	}
	return count
}
