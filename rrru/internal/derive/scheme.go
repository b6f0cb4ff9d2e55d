package derive

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Scheme is a recursive rule as a template, just as it is written.
type Scheme struct {
	Rule *rules.Rule
	// Original is the template, and Base the one that hands back to the plain rules.
	Original, Base Term
	// Rivals has a template for each other rule that might apply where a jump
	// lands. They hand back too.
	Rivals []Term
}

// Schemes returns the templates that the user's own scheme is given.
func Schemes(r *rules.Recursion) []Scheme {
	var all []Scheme
	for _, rule := range r.Rules {
		if !r.IsRecursive(rule) {
			continue
		}
		guard, body, _ := parts(r, rule)
		goals := term.Goals(body)
		at := slices.IndexFunc(goals, r.IsCall)
		end := at + r.CountCalls(rule.Body)
		if at < 0 || end > len(goals) || !rules.Every(goals[at:end], r.IsCall) || rules.HasCut(body) {
			r.Warn(rule, rules.Because("a scheme needs the recursive calls to stand next to each other, outside any if-then-else or disjunction, and no cut after the guard"))
			continue
		}
		template := rules.Template(rule.Head(), guard, term.And(goals[:at]...), term.And(goals[at:end]...), term.And(goals[end:]...))
		anything := term.General(r.Goal)
		s := Scheme{Rule: rule, Original: term.Substitution{}.Rename(template), Base: rules.BaseCase(anything, anything)}
		others := r.Earlier(rule)
		if _, _, commits := parts(r, rule); !commits {
			others = append(others, r.Later(rule)...)
		}
		for _, other := range others {
			test := other.Guard
			if other.IsClause {
				test = rules.Not(rules.Not(r.Test(other)))
			}
			s.Rivals = append(s.Rivals, term.Substitution{}.Rename(rules.BaseCaseIf(other.Head(), test, other.Head())))
		}
		all = append(all, s)
	}
	return all
}

// parts returns the guard of a rule. That of a clause is what stands before its
// cut or, without one, the tests that it starts with.
func parts(r *rules.Recursion, rule *rules.Rule) (guard, body Term, commits bool) {
	if !rule.IsClause {
		return rule.Guard, rule.Body, true
	}
	if guard, body, commits = rule.AtCut(); commits {
		return guard, body, true
	}
	goals := term.Goals(body)
	tests := slices.IndexFunc(goals, func(goal Term) bool { return !r.IsTest(goal) })
	return term.And(guard, term.And(goals[:tests]...)), term.And(goals[tests:]...), false
}

// useScheme leaves the unfolding of each recursive rule to the user's predicate. Its
// templates are not known here, so the library's rules run as they are.
func useScheme(r *rules.Recursion) {
	for _, s := range Schemes(r) {
		guards := []Term{guardOf(s.Original)}
		for _, rival := range s.Rivals {
			guards = append(guards, guardOf(rival))
		}
		if why := r.SideEffect(guards...); why != nil {
			r.Warn(s.Rule, why)
			continue
		}
		// Each scheme has a module of its own, in which unf/3 finds its simp_unf/2.
		module, call := term.New(r.Helper(r.Name().String())), term.General(r.Goal)
		r.Define(schemeClause(r, module))
		var guard []Term
		if !r.IsConstraint() || r.GuardsBind {
			// Guards are tried ahead of time here, and must wake nothing by that.
			guard = append(guard, r.Look(rules.Quiet, term.Args(call)...))
		}
		for _, rival := range s.Rivals {
			guard = append(guard, rules.Not(applies(r, rival, call)))
		}
		unfolded, guarded, steps := term.Fresh(), term.Fresh(), term.Fresh()
		original := rules.Simplification(term.Args(s.Original)[0], rules.In(r.Name(), guardOf(s.Original)), term.Args(term.Args(s.Original)[1])[1])
		library, goal := term.New("rrru"), rules.In(r.Name(), call)
		interpret := rules.In(library, term.New("mip", goal, guarded))
		if r.Watched {
			interpret = rules.Watcher("interpreter", library, goal, guarded)
		}
		r.InFront(call, term.And(append(guard, rules.Not(rules.Not(applies(r, s.Original, call))))...), term.And(
			r.Timed(rules.In(library, term.New("unf", rules.In(module, call), term.List(original, s.Base), unfolded))),
			r.Runtime("longest_rule", unfolded, steps), r.Jumped(steps),
			r.Runtime("preceded", unfolded, term.List(s.Rivals...), guarded), interpret))
	}
}

func guardOf(template Term) Term { return term.Args(term.Args(template)[1])[0] }

// applies returns the test that a template applies to a call.
func applies(r *rules.Recursion, template, call Term) Term {
	head, guard := term.Args(template)[0], guardOf(template)
	if r.IsConstraint() {
		guard = r.Guarded(guard)
	}
	return term.And(rules.Applied(head, guard, call)...)
}

// schemeClause passes rules to the user's scheme. For unf/3, which runs in
// module, their guards name the user's module; the scheme does not see that.
func schemeClause(r *rules.Recursion, module Term) Term {
	var bare, qualified [2]Term
	for i := range bare {
		head, guard, body := term.Fresh(), term.Fresh(), term.Fresh()
		bare[i], qualified[i] = rules.Simplification(head, guard, body), rules.Simplification(head, rules.In(r.Name(), guard), body)
	}
	return rules.Clause(rules.In(module, term.New("simp_unf", qualified[:]...)), rules.In(r.Name(), r.Request.Scheme[0].Name.Of(bare[:]...)))
}
