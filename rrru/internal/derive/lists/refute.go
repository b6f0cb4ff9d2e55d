package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// These tests say that a rule may apply to a call whose accumulators are out of date. They
// run none of the program's predicates, bind nothing and raise no error. Where they fail, the
// rule fails too, whatever the accumulators are, and wakes no goal on the way.

func (f *fold) isAccumulator(position int) bool {
	return slices.ContainsFunc(f.carriers, func(c *carrier) bool { return c.accumulates && c.position == position })
}

// mayApply returns the test for a clause. That fails if the head clashes with the call, or if the head binds
// nothing that is watched and a test at the start of the body then fails.
func (f *fold) mayApply(rule *rules.Rule, args []Term) Term {
	patterns, tests := term.Args(rule.Written()), f.leadingTests(rule, rule.Body)
	var fits, quiet []Term
	names := term.Substitution{}
	for i, pattern := range patterns {
		if !f.isAccumulator(i) {
			fits = append(fits, mayUnify(args[i], pattern))
		}
	}
	for i, pattern := range patterns {
		shared := slices.ContainsFunc(term.VarTerms(pattern), func(v Term) bool { return term.Count(v, patterns...) > 1 })
		switch {
		case f.isAccumulator(i) && !term.IsVar(pattern) && pattern != term.Nil:
			tests = nil
		case f.isAccumulator(i):
		case shared && term.CountAll(tests, pattern) == 0:
			quiet = append(quiet, rules.Unbound(args[i]))
		case shared:
			tests = nil
		case term.IsVar(pattern) || term.CountAll(tests, pattern) > 0:
			quiet = append(quiet, rules.MatchGoals(args[i], pattern, names)...)
		default:
			quiet = append(quiet, term.If(term.And(rules.MatchGoals(args[i], pattern, term.Substitution{})...), term.True, rules.Unbound(args[i])))
		}
	}
	return term.And(term.And(fits...), f.unlessRefuted(quiet, tests, names))
}

// selectsByAccumulator reports whether the head or the guard of a CHR rule looks at one.
func (f *fold) selectsByAccumulator(rule *rules.Rule) bool {
	for i, pattern := range term.Args(rule.Head()) {
		if f.isAccumulator(i) && (!term.IsVar(pattern) || term.Count(pattern, rule.Head(), rule.Guard) > 1) {
			return true
		}
	}
	return false
}

// mayFire returns the test for a CHR rule that selects by an accumulator.
func (f *fold) mayFire(rule *rules.Rule, args []Term) Term {
	var matches []Term
	names := term.Substitution{}
	for i, pattern := range term.Args(rule.Head()) {
		if !f.isAccumulator(i) {
			matches = append(matches, rules.MatchGoals(args[i], pattern, names)...)
		}
	}
	return term.And(term.And(matches...), f.unlessRefuted(nil, f.leadingTests(rule, rule.Guard), names))
}

// leadingTests returns the goals at the start that can be judged without running the rule:
// tests of parts of the head other than the accumulators, and then one unification.
func (f *fold) leadingTests(rule *rules.Rule, goals Term) (tests []Term) {
	head := rule.Head()
	if rule.IsClause {
		head = rule.Written()
	}
	known := term.VarSet{}
	known.Add(head)
	for i, pattern := range term.Args(head) {
		for _, v := range term.Vars(pattern) {
			known[v] = known[v] && !f.isAccumulator(i)
		}
	}
	for _, goal := range term.Goals(goals) {
		if sides := term.Args(goal); f.Builtin(goal) == "=/2" && term.IsVar(sides[0]) && known.Covers(sides[0]) && !term.IsVar(sides[1]) {
			return append(tests, goal)
		}
		if !f.IsTest(goal) || !known.Covers(goal) || f.IsComparison(goal) && !rules.Every(term.Args(goal), traits.Total) {
			break
		}
		tests = append(tests, goal)
	}
	return tests
}

// unlessRefuted returns the test that fails if given holds and one of the tests is sure to fail.
func (f *fold) unlessRefuted(given, tests []Term, names term.Substitution) Term {
	var refuted Term = term.Fail
	for _, test := range slices.Backward(tests) {
		if sides := term.Args(test); f.Builtin(test) == "=/2" {
			refuted = rules.Not(mayUnify(names.Apply(sides[0]), sides[1]))
			continue
		}
		// The test must give the same after the head has bound whatever it binds.
		settled := "atomic"
		if f.IsComparison(test) {
			settled = "integer"
		} else if key := term.Key(test); f.Traits(test).Has(traits.Shallow) || (key == "==/2" || key == `\==/2`) && slices.ContainsFunc(term.Args(test), term.IsAtomic) {
			settled = "nonvar"
		}
		var goals []Term
		for _, v := range term.VarTerms(test) {
			goals = append(goals, term.New(settled, names.Apply(v)))
		}
		refuted = term.And(term.And(goals...), term.If(names.Apply(test), refuted, term.True))
	}
	if refuted == term.Fail {
		return term.True
	}
	return rules.Not(term.And(term.And(given...), refuted))
}

// mayUnify returns the test that a value has the functors of a pattern, as far as it is bound.
func mayUnify(value, pattern Term) Term {
	if term.IsVar(pattern) {
		return term.True
	}
	outline := term.General(pattern)
	goals := []Term{term.New("==", value, pattern)}
	if term.IsCompound(pattern) {
		goals = []Term{term.New("$chr_match", value, outline)}
	}
	for i, part := range term.Args(pattern) {
		goals = append(goals, mayUnify(term.Args(outline)[i], part))
	}
	return term.If(term.New("var", value), term.True, term.And(goals...))
}
