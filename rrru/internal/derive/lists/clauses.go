package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// The walk of a predicate has each of its clauses, with the same head and the same cuts, so
// it has the same solutions in the same order.
//
// A clause that is no step of the walk, such as the base case, must not see an accumulator
// while operands are held back from it. So a clause of the walk's own stands before it, which
// forces the accumulators and goes on plain, unless the clause is sure to fail anyway.
func (f *fold) defineWalkingClauses(entries []*rules.Rule) {
	start := 0
	for start < len(f.own) {
		// Up to the next cut, each clause is reached if the first is. The forcing can so come
		// first, where it leaves no choice point.
		end := start + 1 + slices.IndexFunc(f.own[start:], func(rule *rules.Rule) bool { return rules.HasCut(rule.Body) })
		if end == start {
			end = len(f.own)
		}
		f.defineForcing(f.own[start:end], entries[start:])
		for _, rule := range f.own[start:end] {
			s, body := newStates(), rule.Body
			head := (&rules.Rule{Heads: []Term{f.walkGoal(rule.Head(), s)}, Guard: rule.Guard}).Written()
			if f.steps[rule] != nil {
				body = f.holdBack(rule, s)
			}
			f.DefineFrom(rule, rules.Clause(head, body))
		}
		start = end
	}
}

// defineForcing adds the clause that stands before some others. It goes on with the rest.
func (f *fold) defineForcing(clauses, rest []*rules.Rule) {
	call, s := term.General(f.Goal), newStates()
	head, accumulators := f.walkGoal(call, s), f.accumulatorsOf(call)
	var applies, held []Term
	for _, rule := range clauses {
		if f.steps[rule] == nil {
			applies = append(applies, f.mayApply(rule, term.Args(call)))
		}
	}
	for _, v := range s.order {
		if accumulators[v] != nil {
			held = append(held, holding(s.of(v)))
		}
	}
	if len(applies) == 0 || len(held) == 0 {
		return
	}
	name := f.Helper("rest")
	for _, rule := range rest {
		f.DefineFrom(rule, rules.Clause(term.New(name, term.Args(rule.Written())...), rule.Body))
	}
	f.Define(rules.Clause(head, anyOf(held), anyOf(applies), term.Cut, forced(term.New(name, term.Args(call)...), accumulators, s)))
}

// anyOf returns the test that one of some tests succeeds.
func anyOf(tests []Term) Term {
	if len(tests) == 1 {
		return tests[0]
	}
	return term.If(tests[0], term.True, anyOf(tests[1:]))
}

func (f *fold) accumulatorsOf(head Term) map[*term.Var]*carrier {
	holders := map[*term.Var]*carrier{}
	for _, c := range f.carriers {
		if v, ok := term.Args(head)[c.position].(*term.Var); ok && c.accumulates {
			holders[v] = c
		}
	}
	return holders
}

// sparesAccumulators checks that no clause would force the accumulators at every step.
func (f *fold) sparesAccumulators() bool {
	args, committed := term.Args(f.Goal), false
	for i, rule := range f.own {
		beforeStep := slices.ContainsFunc(f.own[i+1:], func(later *rules.Rule) bool { return f.steps[later] != nil })
		if f.steps[rule] == nil && rule.IsClause && len(f.accumulatorsOf(f.Goal)) > 0 && (beforeStep || !committed) && f.mayApply(rule, args) == term.True {
			f.Warn(rule, rules.Because("the clause for ~w needs the accumulator, and no argument or plain test rules it out while the recursion goes on", rule.Written()))
			return false
		}
		committed = committed || f.steps[rule] != nil && rules.HasCut(rule.Body)
	}
	return true
}
