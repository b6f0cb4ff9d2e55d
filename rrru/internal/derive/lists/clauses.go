package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// The walk of a predicate has a clause for each of its own, with the same cuts, so
// it has the same solutions in the same order.

func (f *fold) walkingClause(rule *rules.Rule) Term {
	s := newStates()
	head := f.walkGoal(rule.Head(), s)
	written := func(guard Term) Term {
		return (&rules.Rule{Heads: []Term{head}, Guard: guard}).Written()
	}
	if f.steps[rule] != nil {
		return rules.Clause(written(rule.Guard), f.holdBack(rule, s))
	}
	accumulators := f.accumulatorsOf(rule.Head())
	if len(accumulators) == 0 {
		return rules.Clause(written(rule.Guard), rule.Body)
	}
	early, filter, late := f.beforeForcing(rule)
	if filter != term.True {
		// An error is raised again once the accumulators have been matched.
		filter = rules.Not(rules.Not(term.New("catch", filter, term.New("error", term.FreshVars(2)...), term.True)))
	}
	var forces []Term
	actual := term.Substitution{}
	for _, v := range s.order {
		if c := accumulators[v]; c != nil {
			actual[v] = term.Fresh()
			forces = append(forces, c.forceGoal(v, s.of(v), actual[v]))
		}
	}
	return rules.Clause(written(early), filter, term.And(forces...), actual.Apply(late))
}

func (f *fold) accumulatorsOf(head Term) map[*term.Var]*carrier {
	holders := map[*term.Var]*carrier{}
	for _, c := range f.carriers {
		if c.accumulates {
			holders[term.Args(head)[c.position].(*term.Var)] = c
		}
	}
	return holders
}

// beforeForcing divides a clause that is no step of the walk. The early
// unifications of its head need no accumulator, and nor do the goals of filter,
// without which the clause fails. Late is all but the early unifications.
func (f *fold) beforeForcing(rule *rules.Rule) (early, filter, late Term) {
	var stale, first, rest []Term
	for v := range f.accumulatorsOf(rule.Head()) {
		stale = append(stale, v)
	}
	for _, equation := range term.Goals(rule.Guard) {
		if term.CountAll(stale, equation) > 0 {
			rest = append(rest, equation)
		} else {
			first = append(first, equation)
		}
	}
	stale = append(stale, rest...)
	goals := term.Goals(rule.Body)
	end := slices.IndexFunc(append(slices.Clip(goals), term.Cut), func(goal Term) bool {
		return rules.HasCut(goal) || f.CountCalls(goal) > 0 || term.CountAll(stale, goal) > 0 || f.SideEffect(goal) != nil
	})
	return term.And(first...), term.And(goals[:end]...), term.And(append(rest, rule.Body)...)
}

// sparesAccumulators checks that no clause would force them at every step.
func (f *fold) sparesAccumulators() bool {
	for _, rule := range f.own[:len(f.own)-1] {
		if !rule.IsClause || f.steps[rule] != nil || len(f.accumulatorsOf(rule.Head())) == 0 {
			continue
		}
		if early, filter, _ := f.beforeForcing(rule); early == term.True && filter == term.True {
			f.Warn(rule, rules.Because("this clause looks at an accumulator at every step"))
			return false
		}
	}
	return true
}
