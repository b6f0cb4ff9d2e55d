package specialise

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// state is one way through the library's rules. Its methods return the goals that are left
// for run time, which is fail if it is plain already that they would fail.
type state struct {
	*Method
	// chain is the clause's first argument, and list is what the library sees of it.
	chain, list Term
	// bound has the variables that got a value here, and so are in no generated goal.
	bound term.Substitution
	// waiting has those that get theirs at run time, and parameters the ground ones among them.
	waiting, parameters term.VarSet
}

func (s *state) branch() *state {
	twin := *s
	twin.bound, twin.waiting = maps.Clone(s.bound), maps.Clone(s.waiting)
	return &twin
}

// solve tries the library's rules on a constraint, in order.
func (s *state) solve(constraint Term) Term {
	var guards, bodies []Term
	for _, rule := range s.Library.Rules {
		if !rule.HasHead(term.IndicatorOf(constraint)) {
			continue
		}
		if len(rule.Heads) > 1 || rule.Propagates() {
			panic(Error{rule.Bare.Term})
		}
		tried, names := s.branch(), term.Substitution{}
		if !tried.match(names.Rename(rule.Heads[0].Term), constraint) {
			continue
		}
		guard := tried.run(names.RenameAll(rulemodel.Terms(rule.Guard)), false)
		if guard == term.Fail {
			continue
		}
		guards, bodies = append(guards, guard), append(bodies, tried.run(names.RenameAll(rulemodel.Terms(rule.Body)), true))
		if guard == term.True {
			break
		}
	}
	var code Term = term.Fail
	for i, guard := range slices.Backward(guards) {
		if guard == term.True {
			code = bodies[i]
		} else {
			code = term.If(guard, bodies[i], code)
		}
	}
	return code
}

// match matches the head of a library rule, whose variables are new and distinct.
func (s *state) match(pattern, t Term) bool {
	switch v, isVar := pattern.(*term.Var); {
	case isVar && s.bound[v] == nil:
		s.bound[v] = t
		return true
	case isVar, term.IsVar(t), term.IndicatorOf(t).Name == chained:
		panic(Error{pattern})
	case !term.SameFunctor(pattern, t):
		return false
	}
	for i, arg := range term.Args(pattern) {
		if !s.match(arg, term.Args(t)[i]) {
			return false
		}
	}
	return true
}

// run evaluates goals in turn. With last set, nothing after them needs what they bind.
func (s *state) run(goals []Term, last bool) Term {
	var code []Term
	for i, goal := range goals {
		left := s.step(s.bound.Resolve(goal), last && i == len(goals)-1)
		if left == term.Fail && len(code) == 0 {
			return term.Fail
		}
		if code = append(code, term.Goals(left)...); left == term.Fail {
			break
		}
	}
	return term.And(code...)
}

func (s *state) step(goal Term, last bool) Term {
	args := term.Args(goal)
	if condition, then, otherwise, ok := term.MatchIf(goal); ok && needsRules(goal) {
		if !last {
			panic(Error{goal})
		}
		return s.choose(condition, then, otherwise)
	}
	switch term.Key(goal) {
	case "":
		panic(Error{goal})
	case ",/2":
		return s.run(term.Conjuncts(goal), last)
	case "call/1":
		return s.step(args[0], last)
	case ":/2":
		if args[0] == Term(anyModule) {
			return s.step(args[1], last)
		}
	case "=/2":
		return s.unify(args[0], args[1])
	case `\+/1`:
		return negation(s.branch().step(args[0], true))
	case "copy_term/2":
		return s.unify(s.copyOf(args[0]), args[1])
	case "simp_unf/2":
		head, body := term.HeadAndBody(term.Substitution{}.Rename(s.Scheme))
		return s.run([]Term{term.Equals.Of(head, goal), body}, last)
	case "unf/3", "mip/2":
		return s.recur(goal)
	}
	return s.residual(goal)
}

// needsRules reports whether a goal works on rules, and so cannot be left as it is.
func needsRules(goal Term) bool {
	return slices.ContainsFunc(term.LeafGoals(goal), func(leaf Term) bool {
		key := term.Key(leaf)
		return key == "unf/3" || key == "mip/2" || key == "copy_term/2" || key == "call/1" || key == ":/2" && term.Args(leaf)[0] == Term(anyModule)
	})
}

func (s *state) choose(condition, then, otherwise Term) Term {
	taken := s.branch()
	test := taken.step(condition, false)
	if test == term.Fail {
		return s.step(otherwise, true)
	}
	consequence := taken.run([]Term{then}, true)
	// An evaluation that gives a new variable its value cannot fail.
	if !slices.ContainsFunc(term.Goals(test), func(goal Term) bool {
		sides, _ := term.MatchKey(goal, "is/2")
		return sides == nil || !term.IsVar(sides[0]) || s.waiting.Covers(sides[0])
	}) {
		return term.And(test, consequence)
	}
	return term.If(test, consequence, s.step(otherwise, true))
}

// negation returns \+ Goal, but for the double negation of tests, which is the tests.
func negation(goal Term) Term {
	switch inner, negated := term.Match(goal, term.Not, 1); {
	case goal == term.True:
		return term.Fail
	case goal == term.Fail:
		return term.True
	case negated && !slices.ContainsFunc(term.Goals(inner[0]), func(g Term) bool { return !traits.OfGoal(g).Has(traits.Test) }):
		return inner[0]
	}
	return term.Not.Of(goal)
}

// residual leaves a term for run time. From then on its variables cannot be bound here.
func (s *state) residual(t Term) Term {
	t = s.bound.Resolve(t)
	term.Walk(t, func(part Term) bool {
		if term.IndicatorOf(part).Name == chained {
			panic(Error{t})
		}
		return true
	})
	s.waiting.Add(t)
	return term.Replaced(t, anyModule, term.User)
}

func (s *state) isOpen(t Term) bool { return term.IsVar(t) && !s.waiting.Covers(t) }

func (s *state) unify(a, b Term) Term {
	if a, b = s.shallow(a), s.shallow(b); s.isOpen(b) && !s.isOpen(a) {
		a, b = b, a
	}
	switch {
	case a == b:
		return term.True
	case s.isOpen(a):
		s.bound[a.(*term.Var)] = b
		return term.True
	case term.IndicatorOf(a).Name == chained || term.IndicatorOf(b).Name == chained:
		return term.Equals.Of(s.chainOf(a), s.chainOf(b))
	case term.IsVar(a) || term.IsVar(b):
		return s.residual(term.Equals.Of(a, b))
	case !term.SameFunctor(a, b):
		return term.Fail
	}
	var code []Term
	for i, arg := range term.Args(a) {
		left := s.unify(arg, term.Args(b)[i])
		if left == term.Fail {
			return term.Fail
		}
		code = append(code, left)
	}
	return term.And(code...)
}

// shallow follows the bindings of a variable, but not those within its value.
func (s *state) shallow(t Term) Term {
	for v, isVar := t.(*term.Var); isVar && s.bound[v] != nil; v, isVar = t.(*term.Var) {
		t = s.bound[v]
	}
	return t
}

// copyOf does copy_term/2 now. That is possible if all that waits in the term is ground.
func (s *state) copyOf(t Term) Term {
	names := term.Substitution{}
	for _, v := range term.Vars(t) {
		if s.parameters[v] {
			names[v] = v
		} else if s.waiting[v] {
			panic(Error{t})
		}
	}
	return names.Rename(t)
}

// recur turns a call of unf/3 or mip/2 into one of a specialised version.
func (s *state) recur(call Term) Term {
	args := term.Args(call)
	qualified, ok := term.Match(args[0], term.Colon, 2)
	if !ok || term.IsVar(qualified[1]) {
		panic(Error{call})
	}
	// A base case has the call true, which the library solves without looking at the rules.
	if qualified[1] == term.True {
		return s.solve(call)
	}
	var outputs []Term
	for _, output := range args[2:] {
		outputs = append(outputs, s.chainOf(output))
	}
	return s.call(term.IndicatorOf(call), s.residual(qualified[1]), s.chainOf(args[1]), outputs...)
}

// chainOf returns the chain that a list of rules is at run time.
func (s *state) chainOf(list Term) Term {
	list = s.bound.Resolve(list)
	if chain, ok := term.Match(list, chained, 1); ok {
		return chain[0]
	}
	if term.Equal(list, s.bound.Resolve(s.list)) {
		return s.chain
	}
	if cell, ok := term.Match(list, term.Cons, 2); ok {
		for i, template := range s.Templates {
			if values := (term.Substitution{}); values.Match(template.Rule, cell[0]) {
				parameters := term.Args(s.residual(term.New("parameters", values.RenameAll(template.Parameters)...)))
				return s.Link(i, parameters, s.chainOf(cell[1]))
			}
		}
	}
	panic(Error{list})
}
