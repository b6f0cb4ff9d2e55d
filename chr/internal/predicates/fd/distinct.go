package fd

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file has the constraints on how often values occur.

// postDifferent posts all_different/1, all_distinct/1 or, once the domains are set, circuit/1.
func (s *solver) postDifferent(k kind, xs []word) bool {
	for i, x := range xs {
		xs[i], _ = s.look(x)
	}
	p := s.newPropagator(k, 0, xs...)
	if s.watch(p, onValue, xs...); k != kindDifferent {
		s.watch(p, onDomain, xs...)
		s.schedule(p)
	}
	// The variables go first, and equal terms side by side.
	slices.SortFunc(xs, s.Compare)
	known := len(xs)
	for i, x := range slices.Backward(xs) {
		if i > 0 && s.Compare(x, xs[i-1]) == 0 {
			return false
		} else if !x.IsVar() {
			known = i
		}
	}
	for _, x := range xs[:known] {
		s.Poll()
		for _, value := range xs[known:] {
			if !s.remove(x, value) {
				return false
			}
		}
	}
	return true
}

// exclude takes the value that one operand has got from the others.
func (s *solver) exclude(p propagator, value word) bool {
	count := 0
	for _, x := range s.operands(p) {
		var st state
		if x = heap.Deref(s.Cells, x); !x.IsInt() {
			x, st = s.look(x)
		}
		if st == 0 && s.same(x, value) {
			count++
		} else if st != 0 && !s.removeFrom(st, value) {
			return false
		}
	}
	return count < 2
}

// distinct removes each value that is in no solution. Only variables with fewer values than there
// are variables can use some up, so the others stay out of the matching.
func (s *solver) distinct(p propagator) bool {
	g, open := &s.matching, s.items[:0]
	for _, x := range s.operands(p) {
		if x, st := s.look(x); st != 0 {
			open = append(open, x)
		}
	}
	s.items = open
	g.begin()
	roomy := open[:0]
	for _, x := range open {
		if _, st := s.look(x); s.less(s.size(st), heap.Int(int64(len(open)))) {
			s.addVariable(x)
		} else {
			roomy = append(roomy, x)
		}
	}
	if len(g.variables) < 2 {
		return true
	}
	s.keysFromDomains()
	for i := range g.keys {
		g.most[i] = 1
	}
	if s.settled = p; !s.match() {
		return false
	}
	for i, key := range g.keys {
		if g.isUsedUp(i) {
			for _, x := range roomy {
				if !s.remove(x, key) {
					return false
				}
			}
		}
	}
	return true
}

func (s *solver) postCircuit(xs []word) bool {
	for i, x := range xs {
		if !s.narrow(x, span{one, heap.Int(int64(len(xs)))}) || len(xs) > 1 && !s.remove(x, heap.Int(int64(i+1))) {
			return false
		}
	}
	return s.postDifferent(kindCircuit, xs)
}

// circuit keeps each path from closing too early, and needs every node to reach every other.
func (s *solver) circuit(p propagator) bool {
	xs, g := s.operands(p), &s.matching.residual
	nodes := span{one, heap.Int(int64(len(xs)))}
	g.begin()
	for _, x := range xs {
		if s.Poll(); !s.narrow(x, nodes) {
			return false
		}
		s.Reserve(int64(len(g.targets)) * edgeBytes)
		s.values = s.appendValues(s.values[:0], x)
		for _, next := range s.values {
			g.targets = append(g.targets, int32(next.Int()-1))
		}
		g.endNode()
	}
	if g.findComponents() > 1 {
		return false
	}
	entered := resized(s.places, len(xs))
	s.places = entered
	for node := range xs {
		if next := g.edges(node); len(next) == 1 {
			entered[next[0]] = 1
		}
	}
	for start := range xs {
		end, length := start, 1
		for ; entered[start] == 0 && len(g.edges(end)) == 1 && length < len(xs); length++ {
			end = int(g.edges(end)[0])
		}
		if length > 1 && length < len(xs) && !s.remove(xs[end], heap.Int(int64(start+1))) {
			return false
		}
	}
	return s.distinct(p)
}

// cardinality bounds each count by the variables that have its key and those that can have it.
func (s *solver) cardinality(p propagator) bool {
	o, g := s.operands(p), &s.matching
	counts := s.Args(o[2])
	g.begin()
	for _, x := range o[3:] {
		if s.less(heap.Int(int64(len(counts))), s.sizeOf(x)) {
			return true // It has been unified with another, and that has yet to be narrowed.
		}
		s.addVariable(x)
	}
	if g.keys = append(g.keys, s.Args(o[1])...); !s.numberValues() {
		return false
	}
	for v := range g.variables {
		keys := g.domains.edges(v)
		for _, key := range keys {
			if g.most[key]++; len(keys) == 1 {
				g.least[key]++
			}
		}
	}
	for i, count := range counts {
		sure, possible := heap.Int(int64(g.least[i])), heap.Int(int64(g.most[i]))
		if !s.narrow(count, span{sure, possible}) {
			return false
		}
		r := s.bounds(count)
		g.least[i], g.most[i] = int32(r.lo.Int()), int32(r.hi.Int())
		if o[0] == one || sure == possible || r.hi != sure && r.lo != possible {
			continue
		}
		for v, x := range g.variables {
			if keys := g.domains.edges(v); len(keys) > 1 && slices.Contains(keys, int32(i)) {
				if r.hi == sure && !s.remove(x, g.keys[i]) || r.lo == possible && !s.fix(x, g.keys[i]) {
					return false
				}
			}
		}
	}
	return o[0] != one || s.match()
}

func (s *solver) sizeOf(w word) word {
	if _, st := s.look(w); st != 0 {
		return s.size(st)
	}
	return one
}
