package chrc

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
)

// test is a guard goal that has no effect and binds only fresh variables, so it
// needs no protection against binding the heads and may run out of order.
type test struct {
	goal term.Term
	// inputs must be known before it runs. Its other variables are outputs.
	inputs   term.Term
	mayThrow bool
	fleeting bool
}

// guardSplitter finds the tests at the start of a guard.
type guardSplitter struct {
	matcher
	// counts has the occurrences of each variable in the whole rule.
	counts map[*term.Var]int
}

// splitGuard fills in the rule's tests and the opaque goals that follow them.
func (c *compiler) splitGuard(r *rule) {
	s := guardSplitter{matcher{c, varSet{}}, term.CountVars(slices.Concat(r.headTerms(), r.guard, r.body)...)}
	s.known.add(r.headTerms()...)
	for r.opaque = r.guard; len(r.opaque) > 0; r.opaque = r.opaque[1:] {
		tests, ok := s.asTests(r.opaque[0])
		if !ok {
			return
		}
		r.tests = append(r.tests, tests...)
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
		if s.known.covers(goal) {
			return []test{{goal: s.builtin(atomNotIdentical, args...), inputs: goal, fleeting: true}}, true
		}
		goal = term.Not.Of(term.Equals.Of(args...))
	}
	pi := indicatorOf(goal)
	if isConnective(pi) {
		return s.control(goal)
	}
	k := s.pureKind(pi)
	if k == notPure || !s.known.covers(goal) || k == comparison && !isRepeatable(goal) {
		return nil, false
	}
	return []test{{goal: goal, inputs: goal, mayThrow: k == comparison, fleeting: k == fleeting}}, true
}

// unification is a test when it names a known term, or when the guard may not
// bind the heads, which makes it a one-way match.
func (s guardSplitter) unification(value, pattern term.Term) ([]test, bool) {
	if !s.known.covers(value) {
		value, pattern = pattern, value
	}
	v, variable := pattern.(*term.Var)
	switch {
	case !s.known.covers(value):
		return nil, false
	case variable && !s.known[v]:
		s.known[v] = true
		return []test{{goal: s.builtin(term.Equals, v, value), inputs: value}}, true
	case s.guardsMayBind:
		return nil, false
	case s.known.covers(pattern):
		goal := s.builtin(atomIdentical, value, pattern)
		return []test{{goal: goal, inputs: goal}}, true
	case !isVar(value):
		return nil, false
	}
	var tests []test
	for _, goal := range s.match([]pending{{value, pattern}}) {
		inputs := goal
		if args, ok := term.Match(goal, primMatch, 2); ok {
			inputs = args[0]
		}
		s.known.add(goal)
		tests = append(tests, test{goal: goal, inputs: inputs})
	}
	return tests, true
}

func (s guardSplitter) evaluation(result, expression term.Term) ([]test, bool) {
	if !s.known.covers(expression) || !isRepeatable(expression) {
		return nil, false
	}
	if v, ok := result.(*term.Var); ok && !s.known[v] {
		s.known[v] = true
		return []test{{goal: atomIs.Of(v, expression), inputs: expression, mayThrow: true}}, true
	}
	if s.guardsMayBind || !s.known.covers(result) {
		return nil, false
	}
	value := &term.Var{Name: "Value"}
	same := s.builtin(atomIdentical, result, value)
	return []test{{goal: atomIs.Of(value, expression), inputs: expression, mayThrow: true}, {goal: same, inputs: same}}, true
}

// control is a test when it combines tests, and every variable in it is known
// or occurs nowhere else.
func (s guardSplitter) control(goal term.Term) ([]test, bool) {
	if !isSmall(goal) {
		return nil, false
	}
	var inputs []term.Term
	inner := guardSplitter{matcher{s.compiler, varSet{}}, s.counts}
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
