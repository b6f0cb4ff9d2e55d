package fd

import "slices"

// This file has the constraints on tasks in time.

// apart keeps two tasks of known duration from overlapping.
func (s *solver) apart(p propagator) bool {
	o := s.operands(p)
	if s.Deref(o[0]) == s.Deref(o[2]) {
		return s.kill(p) && (o[1] == zero || o[3] == zero)
	}
	avoid := func(start, duration, otherStart, otherDuration word) bool {
		other := s.bounds(otherStart)
		blocked := span{s.add(s.sub(other.hi, duration), one), s.sub(s.add(other.lo, otherDuration), one)}
		return s.isEmpty(blocked) || s.cut(start, blocked)
	}
	if !s.Deref(o[0]).IsVar() || !s.Deref(o[2]).IsVar() {
		s.kill(p)
	}
	return avoid(o[0], o[1], o[2], o[3]) && avoid(o[2], o[3], o[0], o[1])
}

// task has the bounds of one of cumulative/2. It is sure to run from start.hi until end.lo.
type task struct {
	start, end    span
	duration, use word
}

// level says how much is sure to be in use from a time on, until that of the next level.
type level struct{ time, use word }

// cumulative keeps each task from the times at which those that are sure to run leave it too little.
func (s *solver) cumulative(p propagator) bool {
	limit, o := s.operands(p)[0], s.operands(p)[1:]
	s.tasks, s.levels = s.tasks[:0], s.levels[:0]
	for rest := o; len(rest) > 0; rest = rest[4:] {
		t := task{s.bounds(rest[0]), s.bounds(rest[2]), s.bounds(rest[1]).lo, s.bounds(rest[3]).lo}
		if s.tasks = append(s.tasks, t); s.less(t.start.hi, t.end.lo) && s.isPositive(t.use) {
			s.levels = append(s.levels, level{t.start.hi, t.use}, level{t.end.lo, s.neg(t.use)})
		}
	}
	slices.SortFunc(s.levels, func(a, b level) int { return s.compare(a.time, b.time) })
	levels, use := s.levels[:0], zero
	for _, change := range s.levels {
		if use = s.add(use, change.use); len(levels) > 0 && s.same(levels[len(levels)-1].time, change.time) {
			levels = levels[:len(levels)-1]
		}
		levels = append(levels, level{change.time, use})
	}
	for i, t := range s.tasks {
		s.Poll()
		isSure := func(at int) bool { return !s.less(levels[at].time, t.start.hi) && s.less(levels[at].time, t.end.lo) }
		room := func(at int) word {
			if isSure(at) && s.isPositive(t.use) {
				return s.add(s.sub(limit, levels[at].use), t.use)
			}
			return s.sub(limit, levels[at].use)
		}
		first, last, most := t.start.lo, t.end.hi, limit
		for at := range len(levels) - 1 {
			from, until := levels[at].time, levels[at+1].time
			if s.less(first, until) && s.less(from, s.most(t.end.lo, s.add(first, t.duration))) && s.less(room(at), t.use) {
				first = until
			}
			if isSure(at) {
				most = s.least(most, room(at))
			}
		}
		for at := len(levels) - 2; at >= 0; at-- {
			from, until := levels[at].time, levels[at+1].time
			if s.less(from, last) && s.less(s.least(t.start.hi, s.sub(last, t.duration)), until) && s.less(room(at), t.use) {
				last = from
			}
		}
		if !s.narrow(o[4*i], span{first, sup}) || !s.narrow(o[4*i+2], span{inf, last}) || !s.narrow(o[4*i+3], span{inf, most}) {
			return false
		}
	}
	return true
}
