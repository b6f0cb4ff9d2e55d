package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// A recurrence starts from the last window, for which it probes the plain rules.

// recurrence returns the body of a jump with several recursive calls. Given the
// terms that hold the window's results, climb returns the goals that put those of
// the call into jumped.
//
// Unless the first solution of the probes has integers and leaves no constraint,
// the call runs plain. If they may have more, backtracking takes a plain step and
// skips the solution that has been given.
func (j jump) recurrence(climb func(seeds, jumped []Term) Term) Term {
	seeds, jumped := renewed(j.vars, j.resultStates()), renewed(j.vars, j.resultStates())
	probes, only := rules.In(j.Name(), j.probes()), term.Fresh()
	probed := term.And(j.inertness(), j.failingForThrows(rules.Runtime("probe", probes, j.results(seeds), only)), j.regular(seeds))
	first := term.And(climb(seeds, jumped), j.bindResults(j.vars, jumped))
	if !j.CutsLate {
		first = j.Apart("first", first, term.List(j.vars...), j.steps, j.results(seeds))
		other := renewed(j.vars, j.assigned)
		more := term.And(rules.Not(j.failingForThrows(rules.Runtime("has_one_solution", probes))),
			rules.Runtime("after_first", rules.In(j.Name(), j.own.PlainStep(j.toOwn(j.call(other))))), j.bindResults(j.vars, other))
		first = term.If(term.New("==", only, term.True), first, term.Or(first, more))
	}
	return term.If(probed, first, j.plain())
}

// resultStates returns the results, with those that a window remembers.
func (l *loop) resultStates() []poly.Symbol {
	return slices.Concat(l.assigned, slices.DeleteFunc(slices.Clone(l.extra), l.isInput))
}

// probes returns a goal that lacks its last argument, the results of the window.
func (j jump) probes() Term {
	var goals []Term
	seeds := renewed(j.vars, j.resultStates())
	for k, lag := range j.window.lags {
		at := renewed(j.vars, j.withRole(changing))
		for _, s := range j.withRole(changing) {
			distance := term.New("*", sum(j.window.unit[s], j.vars), term.New("+", j.steps, term.Int(k)))
			goals = append(goals, rules.Is(at[s], term.New("+", j.vars[s], distance)))
		}
		for _, s := range j.assigned {
			at[s] = seeds[lag[s]]
		}
		goals = append(goals, j.call(at))
	}
	body := term.And(goals...)
	given := slices.DeleteFunc(append(slices.Clone(j.vars), j.steps), func(v Term) bool { return term.Count(v, body) == 0 })
	probes := term.New(j.Helper("probes"), given...)
	j.Define(rules.Clause(term.WithMoreArgs(probes, j.results(seeds)), body))
	return probes
}

// inertness returns the tests that no call can bind an argument that a later one
// would see, or find another value in it. They look at far fewer nodes than the
// plain rules would make calls.
func (j jump) inertness() Term {
	const fewestNodes, mostDoublings = 64, 40
	var goals []Term
	idle, nodes := j.idleSlots(len(j.calls)), term.Fresh()
	for _, s := range j.withRole(unchanged) {
		if !idle[s] {
			goals = append(goals, term.New("$rrru_inert", j.vars[s], nodes))
		}
	}
	if goals == nil {
		return term.True
	}
	doublings := term.New("min", term.Int(mostDoublings), term.New("//", j.steps, term.Int(len(j.window.lags)+1)))
	return term.And(rules.Is(nodes, term.New("<<", term.Int(fewestNodes), doublings)), term.And(goals...))
}

// failingForThrows makes goal fail instead of throwing what the rules throw.
func (r *recursion) failingForThrows(goal Term) Term {
	for _, throw := range r.Effects(r.Goal) {
		goal = term.New("catch", goal, term.Substitution{}.Rename(term.Args(throw)[0]), term.Fail)
	}
	return goal
}
