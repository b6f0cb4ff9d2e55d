package fd

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file describes what is left of the constraints as goals.

// isShown reports whether a live propagator in the list of an event counts as a constraint.
func (s *solver) isShown(p propagator, event int) bool {
	switch o := s.operands(p); s.kindOf(p) {
	case kindDiffer:
		return s.Deref(o[0]).IsVar() && s.Deref(o[1]).IsVar()
	case kindDistinct, kindCircuit:
		return event == onValue
	}
	return true
}

// goals is '$fd_goals'(+Var, -Goals, ?Tail). It kills the propagators that it describes, so that the
// other variables do not repeat them; copy_term/3 undoes that. Their Dead becomes 2 and not 1, which
// tells those variables that they occur in a goal, and need no X in inf..sup.
func (s *solver) goals(a []word) bool {
	v, st := s.look(a[0])
	var goals []word
	isConstrained := false
	for event := onValue; event <= onDomain; event++ {
		for list := s.Cells[st+event]; list.IsList(); list = s.Tail(list) {
			p := s.Head(list).Addr()
			if s.isAlive(p) && s.isShown(p, event) {
				goals = append(s.appendNeeded(goals, p, v), s.describe(p))
				s.Assign(s.Deref(s.Cells[p+propagatorDead]).Addr(), two)
			}
			isConstrained = isConstrained || s.Deref(s.Cells[p+propagatorDead]) == two
		}
	}
	if set := s.appendSpans(nil, st); !isConstrained || set[0] != (span{inf, sup}) {
		goals = slices.Insert(goals, 0, s.build(inFunctor, v, s.writeDomain(set)))
	}
	for i, goal := range goals {
		goals[i] = s.NewStruct(term.Colon, module, goal)
	}
	return s.Unify(a[1], s.NewList(goals, a[2]))
}

// appendNeeded appends the domains of the variables other than v, if a goal cannot be called without them.
func (s *solver) appendNeeded(goals []word, p propagator, v word) []word {
	if s.kindOf(p) == kindCumulative {
		for _, x := range s.operands(p) {
			if x, st := s.look(x); st != 0 && x != v {
				goals = append(goals, s.build(inFunctor, x, s.writeDomain(s.appendSpans(nil, st))))
			}
		}
	}
	return goals
}

func (s *solver) describe(p propagator) word {
	o := slices.Clone(s.operands(p))
	for i, w := range o {
		o[i] = s.Deref(w)
	}
	list := func(items ...word) word { return s.NewList(items, heap.Nil) }
	goal := func(name string, args ...word) word { return s.NewStruct(term.Intern(name), args...) }
	switch k := s.kindOf(p); k {
	case kindDiffer:
		return s.describeSum(kindUnequal, one, []addend{{coefficient: one, variable: o[0]}, {coefficient: minusOne, variable: o[1]}}, o[2])
	case kindAffine:
		if o[3] == one && s.isNegative(o[2]) {
			o[0], o[1], o[2] = o[1], o[0], s.neg(o[2])
		} else if o[3] == minusOne {
			return s.build(equalFunctor, s.build(plusFunctor, s.wrapped(o[1]), s.wrapped(o[0])), o[2])
		}
		return s.build(equalFunctor, s.plus(s.addendTerm(o[3], o[1]), o[2]), s.wrapped(o[0]))
	case kindEqual, kindUnequal, kindAtMost:
		sum, constant := s.collect(s.addends(p), o[1])
		return s.describeSum(k, o[0], sum, constant)
	case kindFunction:
		equation := s.describeFunction(function(o[4].Int()), o[1], o[2], o[3])
		if o[0] != one {
			return s.build(connectives[implies].functor, o[0], equation)
		}
		return equation
	case kindLogic:
		f := connectives[slices.IndexFunc(connectives[:], func(c connective) bool { return c.table == o[3].Int() })].functor
		return s.withTruth(s.build(f, o[1:1+f.Arity()]...), o[0])
	case kindIn:
		return s.withTruth(s.build(inFunctor, o[1], s.writeDomain(s.spansIn(o[2]))), o[0])
	case kindApart:
		return goal("serialized", list(o[0], o[2]), list(o[1], o[3]))
	case kindDifferent:
		return goal("all_different", list(o...))
	case kindDistinct:
		return goal("all_distinct", list(o...))
	case kindCircuit:
		return goal("circuit", list(o...))
	case kindElement:
		return goal("element", o[0], list(o[2:]...), o[1])
	case kindTable:
		var rows []word
		for _, row := range s.Args(o[0]) {
			rows = append(rows, list(s.Args(row)...))
		}
		return goal("tuples_in", list(list(o[1:]...)), list(rows...))
	case kindLex:
		var xs, ys []word
		for pair := range slices.Chunk(o, 2) {
			xs, ys = append(xs, pair[0]), append(ys, pair[1])
		}
		return goal("lex_chain", list(list(xs...), list(ys...)))
	case kindCardinality:
		var pairs []word
		for i, key := range s.Args(o[1]) {
			pairs = append(pairs, s.build(minusFunctor, key, s.Arg(o[2], i)))
		}
		return goal("global_cardinality", list(o[3:]...), list(pairs...))
	case kindCumulative:
		var tasks []word
		for t := range slices.Chunk(o[1:], 4) {
			tasks = append(tasks, goal("task", t[0], t[1], t[2], t[3], s.NewVar()))
		}
		return goal("cumulative", list(tasks...), list(goal("limit", o[0])))
	}
	return o[0]
}

func (s *solver) describeFunction(f function, z, x, y word) word {
	if f == times && x == y {
		f, y = raised, two
	}
	name := functions[f].functor
	value := s.build(name, []word{s.wrapped(x), s.wrapped(y)}[:name.Arity()]...)
	if f > raised { // Z #= max(X, Y), but X*Y #= Z.
		return s.build(equalFunctor, s.wrapped(z), value)
	}
	return s.build(equalFunctor, value, s.wrapped(z))
}

func (s *solver) withTruth(constraint, truth word) word {
	if truth == one {
		return constraint
	}
	return s.build(connectives[equivalent].functor, constraint, s.wrapped(truth))
}

// describeSum puts each addend on the side where its coefficient is positive.
func (s *solver) describeSum(k kind, truth word, sum []addend, constant word) word {
	k, truth = affirmed(k, truth)
	var sides [2]word
	var counts [2]int
	for _, a := range sum {
		side, t := int(truthOf(s.isNegative(a.coefficient)).Int()), s.addendTerm(s.abs(a.coefficient), a.variable)
		if counts[side]++; sides[side] != 0 {
			t = s.build(plusFunctor, sides[side], t)
		}
		sides[side] = t
	}
	relation, reverse := relations[k-kindEqual].functor, relations[k-kindEqual].functor
	if k == kindAtMost {
		if reverse = atLeastFunctor; truth == zero {
			relation, reverse, constant, truth = reverse, relation, s.add(constant, one), one
		}
	}
	// The sides change places to read as people write: X #>= 3, Y+Z #= X, X #\= Y+1 and X #>= Y.
	if counts[0] == 0 || k == kindEqual && counts[1] > counts[0] || k == kindUnequal && counts[1] > 0 && s.isNegative(constant) ||
		relation == atMostFunctor && counts == [2]int{1, 1} && constant == zero {
		relation, sides[0], sides[1], constant = reverse, sides[1], sides[0], s.neg(constant)
	}
	return s.withTruth(s.build(relation, s.plus(sides[0], zero), s.plus(sides[1], constant)), truth)
}

func (s *solver) addendTerm(coefficient, variable word) word {
	if variable = s.wrapped(variable); coefficient == one {
		return variable
	}
	return s.build(functions[times].functor, coefficient, variable)
}

// plus adds a constant to an expression, which is 0 if there is none.
func (s *solver) plus(expression, constant word) word {
	switch {
	case expression == 0:
		return constant
	case constant == zero:
		return expression
	}
	return s.build(plusFunctor, expression, constant)
}
