package symbolic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// test runs a goal of a guard.
func (w *World) test(s *State, goal term.Term) Answer {
	w.Spend(4)
	name, args := w.Builtin(goal), term.Args(goal)
	if wanted, ok := typeTests[name]; ok {
		return w.hasClass(s, args[0], wanted)
	}
	if condition, then, otherwise, ok := term.MatchIf(goal); ok {
		return w.branch(s, condition, then, otherwise, w.test)
	}
	switch name {
	case "true/0":
		return Yes
	case "fail/0", "false/0":
		return No
	case ",/2":
		if first := w.test(s, args[0]); first != Yes {
			return first
		}
		return w.test(s, args[1])
	case ";/2":
		if term.Key(args[0]) == "*->/2" {
			break
		}
		return w.branch(s, args[0], term.True, args[1], w.test)
	case `\+/1`:
		return w.test(s, w.apart(s, args[0])).not()
	case `\=/2`:
		return w.test(s, w.apart(s, term.Equals.Of(args...))).not()
	case "=/2":
		if !w.GuardsBind {
			return w.equal(s, args[0], args[1], true)
		}
	case "is/2":
		result, ok := w.compute(s, args[1])
		if ok != Yes {
			return ok
		}
		return w.test(s, term.Equals.Of(args[0], result))
	case "==/2":
		return w.equal(s, args[0], args[1], false)
	case `\==/2`:
		return w.equal(s, args[0], args[1], false).not()
	case "@</2":
		return w.precedes(s, args[0], args[1])
	case "@>/2":
		return w.precedes(s, args[1], args[0])
	case "@=</2":
		return w.precedes(s, args[1], args[0]).not()
	case "@>=/2":
		return w.precedes(s, args[0], args[1]).not()
	case "ground/1":
		return w.isGround(s, args[0])
	case "is_list/1":
		if _, end := term.Items(w.Resolve(s, args[0])); w.Domain == Concrete || !term.IsVar(end) {
			return answer(end == term.Nil)
		}
	case "member/2", "memberchk/2":
		return w.isMember(s, args[0], args[1])
	}
	if w.Traits(goal).Has(traits.Comparison) {
		return w.compare(s, name, args[0], args[1])
	}
	return Maybe
}

// isMember is member/2 in a guard, if that only tests.
func (w *World) isMember(s *State, element, list term.Term) Answer {
	items, end := term.Items(w.Resolve(s, list))
	if end != term.Nil || w.hasOpen(s, element) || w.hasOpen(s, list) {
		return Maybe
	}
	for _, item := range items {
		if is := w.test(s, term.Equals.Of(element, item)); is != No {
			return is
		}
	}
	return No
}

func (w *World) isGround(s *State, t term.Term) Answer {
	ground := Yes
	for _, v := range term.Vars(w.Resolve(s, t)) {
		if bound := w.hasClass(s, v, ^unbound); bound == No {
			return No
		} else if w.classOf(s, v)&(unbound|compound) != 0 {
			ground = Maybe
		}
	}
	return ground
}

// apart renames the guard's own variables in a goal, whose bindings are not to last.
func (w *World) apart(s *State, goal term.Term) term.Term {
	goal = w.Resolve(s, goal)
	renamed := term.Substitution{}
	for _, v := range w.open.Among(goal) {
		w.open.Add(renamed.Rename(v))
	}
	return renamed.Apply(goal)
}

// branch runs one of two goals, by a condition that leaves no bindings to undo.
func (w *World) branch(s *State, condition, then, otherwise term.Term, run func(*State, term.Term) Answer) Answer {
	if w.hasOpen(s, condition) {
		return Maybe
	}
	switch holds := w.test(s, condition); holds {
	case Yes:
		return run(s, then)
	case No:
		return run(s, otherwise)
	default:
		return holds
	}
}

// IsTest reports whether a goal only tests, in a body as in a guard.
func (p *Program) IsTest(goal term.Term) bool {
	return !slices.ContainsFunc(term.LeafGoals(goal), func(leaf term.Term) bool { return !p.Traits(leaf).Has(traits.Test | traits.Pure) })
}

// Run runs a goal of a body, and changes the state. It stores constraints, and tries no rule on them.
func (w *World) Run(s *State, goal term.Term) Answer {
	w.Spend(4)
	args := term.Args(goal)
	if condition, then, otherwise, ok := term.MatchIf(goal); ok && w.IsTest(condition) {
		return w.branch(s, condition, then, otherwise, w.Run)
	}
	switch name := w.Builtin(goal); {
	case w.IsConstraint(goal):
		s.Add(goal)
		return Yes
	case name == ",/2":
		if first := w.Run(s, args[0]); first != Yes {
			return first
		}
		return w.Run(s, args[1])
	case name == "=/2":
		return w.unify(s, args[0], args[1])
	case name == "is/2":
		result, ok := w.compute(s, args[1])
		if ok != Yes {
			return ok
		}
		return w.unify(s, args[0], result)
	case w.Writes(goal):
		return Yes
	case w.IsTest(goal):
		return w.test(s, goal)
	}
	return Maybe
}
