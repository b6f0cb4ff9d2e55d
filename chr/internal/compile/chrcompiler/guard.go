package chrcompiler

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// test is a guard goal that has no effect and cannot bind a locked variable, so
// it needs no protection. If it binds only fresh ones, it may run out of order.
type test struct {
	goal term.Term
	// inputs must be known before it runs. Its other variables are outputs.
	inputs   term.Term
	mayThrow bool
	fleeting bool
	// binds says that it may bind a part of an argument declared ground, so it must
	// wait until all heads have matched. late says that it follows such a test.
	binds, late bool
	// equates has the two sides of a test that binds by unifying them.
	equates []term.Term
	// isTrial marks the copy of such a test that keeps no binding, and is worth
	// running only ahead of time.
	isTrial bool
}

func (t test) trial() test {
	goal := term.Not.Of(term.Not.Of(withFreshOutputs(t)))
	return test{goal: goal, inputs: t.inputs, isTrial: true}
}

// sides returns the two terms that a test demands to be the same, if any.
func (t test) sides() []term.Term {
	if sides, ok := term.Match(t.goal, atomIdentical, 2); ok {
		return sides
	}
	return t.equates
}

// guardSplitter finds the tests at the start of a guard.
type guardSplitter struct {
	matcher
	// counts has the occurrences of each variable in the whole rule.
	counts map[*term.Var]int
	// locked has the known variables whose values the guard must not bind, and free
	// those whose values it may. The others are numbers.
	locked, free term.VarSet
}

// splitGuard fills in the rule's tests and the opaque goals that follow them.
func (c *compiler) splitGuard(r *rule) {
	r.locked = r.lockedHeads()
	s := guardSplitter{c.newMatcher(), term.CountVars(slices.Concat(r.HeadTerms(), r.guard, r.body)...), r.locked, r.groundHeads()}
	s.known.Add(r.HeadTerms()...)
	s.known.Add(r.handles()...)
	bound := term.VarSet{}
	for r.opaque = r.guard; len(r.opaque) > 0; r.opaque = r.opaque[1:] {
		tests, ok := s.asTests(r.opaque[0])
		if !ok {
			return
		}
		for _, t := range tests {
			if t.late = len(bound.Among(t.inputs)) > 0; t.binds {
				bound.Add(s.free.Among(t.goal)...)
			}
			r.tests = append(r.tests, t)
		}
	}
}

func (s guardSplitter) asTests(goal term.Term) ([]test, bool) {
	if args, ok := s.builtinArgs(goal, term.Equals); ok {
		return s.unification(args[0], args[1])
	}
	if args, ok := s.builtinArgs(goal, atomIs); ok {
		return s.evaluation(args[0], args[1])
	}
	if args, ok := s.builtinArgs(goal, atomNotUnifiable); ok && !s.guardsMayBind {
		if s.known.Covers(goal) && len(s.free.Among(goal)) == 0 {
			return []test{{goal: s.builtin(atomNotIdentical, args...), inputs: goal, fleeting: true}}, true
		}
		goal = term.Not.Of(term.Equals.Of(args...))
	}
	if term.IndicatorOf(goal).IsConnective() {
		return s.control(goal)
	}
	set := s.traitsOf(goal)
	if !set.Has(traits.Test) || !s.known.Covers(goal) {
		return nil, false
	}
	return []test{{goal: goal, inputs: goal, mayThrow: !set.Has(traits.Errorless), fleeting: !set.Has(traits.Lasting)}}, true
}

// unification is a test when it names a known term, or when the guard may not
// bind the heads, which makes it a one-way match.
func (s guardSplitter) unification(value, pattern term.Term) ([]test, bool) {
	if !s.known.Covers(value) {
		value, pattern = pattern, value
	}
	v, variable := pattern.(*term.Var)
	switch {
	case !s.known.Covers(value):
		return nil, false
	case variable && !s.known[v]:
		s.inherit(value, v)
		return []test{{goal: s.builtin(term.Equals, v, value), inputs: value}}, true
	case s.guardsMayBind:
		return nil, false
	case len(s.free.Among(value, pattern)) > 0:
		return []test{s.binding(value, pattern)}, true
	case s.known.Covers(pattern):
		goal := s.builtin(atomIdentical, value, pattern)
		return []test{{goal: goal, inputs: goal}}, true
	case !term.IsVar(value):
		return nil, false
	}
	var tests []test
	before := maps.Clone(s.known)
	for _, goal := range s.match([]pending{{value, pattern}}) {
		inputs := goal
		if args, ok := term.Match(goal, primMatch, 2); ok {
			inputs = args[0]
		}
		s.known.Add(goal)
		tests = append(tests, test{goal: goal, inputs: inputs})
	}
	for _, v := range term.Vars(goalsOf(tests)...) {
		s.locked[v] = s.locked[v] || !before[v]
	}
	return tests, true
}

// inherit makes the new variables of t known, as parts of value.
func (s guardSplitter) inherit(value, t term.Term) {
	isLocked, isFree := len(s.locked.Among(value)) > 0, len(s.free.Among(value)) > 0
	for _, v := range term.Vars(t) {
		if !s.known[v] {
			s.known[v], s.locked[v], s.free[v] = true, isLocked, isFree
		}
	}
}

// binding is the test for a unification that may bind free variables.
func (s guardSplitter) binding(value, pattern term.Term) test {
	t := test{goal: term.Equals.Of(value, pattern), inputs: term.List(s.known.Among(value, pattern)...), binds: true}
	if s.known.Covers(pattern) {
		t.equates = []term.Term{value, pattern}
	}
	if locked := s.locked.Among(value, pattern); len(locked) > 0 {
		t.goal = primGuard.Of(term.List(locked...), t.goal)
	}
	s.inherit(value, pattern)
	return t
}

func (s guardSplitter) evaluation(result, expression term.Term) ([]test, bool) {
	if !s.known.Covers(expression) || !traits.Repeatable(expression) {
		return nil, false
	}
	if v, ok := result.(*term.Var); ok && !s.known[v] {
		s.known[v] = true
		return []test{{goal: atomIs.Of(v, expression), inputs: expression, mayThrow: true}}, true
	}
	if s.guardsMayBind || !s.known.Covers(result) {
		return nil, false
	}
	value := &term.Var{Name: "Value"}
	evaluate, same := test{goal: atomIs.Of(value, expression), inputs: expression, mayThrow: true}, s.builtin(atomIdentical, result, value)
	if len(s.free.Among(result)) == 0 {
		return []test{evaluate, {goal: same, inputs: same}}, true
	}
	s.known[value] = true
	bind := s.binding(result, value)
	bind.mayThrow = true // so that no trial is made, which could not run early
	return []test{evaluate, bind}, true
}

// control is a test when it combines tests, and every variable in it is known
// or occurs nowhere else.
func (s guardSplitter) control(goal term.Term) ([]test, bool) {
	if !isSmall(goal) {
		return nil, false
	}
	var inputs []term.Term
	inner := guardSplitter{s.newMatcher(), s.counts, maps.Clone(s.locked), maps.Clone(s.free)}
	for _, v := range term.Vars(goal) {
		if s.known[v] {
			inner.known[v] = true
			inputs = append(inputs, v)
		} else if s.counts[v] != 1 {
			return nil, false
		}
	}
	name, parts, _ := term.Callable(goal)
	whole := test{inputs: term.List(inputs...), fleeting: name != term.Comma && name != term.Semicolon}
	rewritten := make([]term.Term, len(parts))
	for i, part := range parts {
		branch := inner
		branch.known = maps.Clone(inner.known)
		tests, ok := branch.asTests(part)
		if !ok {
			return nil, false
		}
		for _, t := range tests {
			whole.mayThrow = whole.mayThrow || t.mayThrow
			whole.fleeting = whole.fleeting || t.fleeting
			whole.binds = whole.binds || t.binds && name != term.Not
		}
		rewritten[i] = term.Conjunction(goalsOf(tests)...)
	}
	whole.goal = name.Of(rewritten...)
	return []test{whole}, true
}

func goalsOf(tests []test) []term.Term {
	goals := make([]term.Term, len(tests))
	for i, t := range tests {
		goals[i] = t.goal
	}
	return goals
}
