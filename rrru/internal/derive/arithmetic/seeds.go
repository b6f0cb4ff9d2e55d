package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// A recurrence is solved from the far end, so it needs the results of the last window first:
// its seeds. The plain rules give them, earlier than they otherwise would. That cannot show,
// because the rules are pure, the arguments are inert, and the attempt is cut off in time.

// The steps that finding the seeds may take, and making sure that there are no others.
const seedingLimit, uniquenessLimit = 1_000_000, 10_000

// recurrence returns the body of a jump with several recursive calls. Given the
// terms that hold the seeds, climb returns the goals that put the results of the call
// into jumped.
//
// Unless the first solution for the seeds has integers and leaves no constraint, the call
// runs plain. If there may be more, backtracking takes a plain step and skips the solution
// that has been given.
func (j jump) recurrence(climb func(seeds, jumped []Term) Term) Term {
	seeds, jumped := renewed(j.vars, j.resultStates()), renewed(j.vars, j.resultStates())
	seeding, outcome, limit := j.seeding(), term.Fresh(), term.Int(seedingLimit)
	is := func(name string) Term { return term.New("==", outcome, term.New(name)) }
	first := term.And(j.Jumped(j.steps), climb(seeds, jumped), j.bindResults(j.vars, jumped))
	if !j.CutsLate {
		first = j.Apart("first", first, term.List(j.vars...), j.steps, j.results(seeds))
		other := renewed(j.vars, j.assigned)
		second := j.Runtime("after_first", rules.In(j.Name(), term.WithMoreArgs(seeding, term.Fresh())))
		more := term.And(rules.Not(term.New("$rrru_first", second, term.Int(uniquenessLimit), term.New("failed"))),
			j.Runtime("after_first", rules.In(j.Name(), j.own.PlainStep(j.toOwn(j.call(other))))), j.bindResults(j.vars, other))
		first = term.If(is("only"), first, term.Or(first, more))
	}
	return term.And(term.New("$rrru_first", term.WithMoreArgs(seeding, j.results(seeds)), limit, outcome),
		term.If(is("too_long"), term.And(j.Missed(limit), j.own.PlainStep(j.toOwn(j.shape))),
			term.If(term.And(term.If(is("only"), term.True, is("first")), j.regular(seeds)), first, j.plain())))
}

// resultStates returns the results, with those that a window remembers.
func (l *loop) resultStates() []poly.Symbol {
	return slices.Concat(l.assigned, slices.DeleteFunc(slices.Clone(l.extra), l.isInput))
}

// seeding returns a goal that lacks its last argument, the results of the window.
func (j jump) seeding() Term {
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
	seeding := term.New(j.Helper("seeds"), given...)
	j.Define(rules.Clause(term.WithMoreArgs(seeding, j.results(seeds)), body))
	return seeding
}

// inertness returns the tests that no call can bind an argument that a later one would see,
// or find another value in it. They look at far fewer nodes than the plain rules would make
// calls. They also fail while a search for seeds that took too long is not paid for.
func (j jump) inertness() Term {
	const fewestNodes, mostDoublings = 64, 40
	idle := j.idleSlots(len(j.calls))
	passengers := pick(j.vars, slices.DeleteFunc(j.withRole(unchanged), func(s poly.Symbol) bool { return idle[s] }))
	if len(passengers) == 0 {
		return j.IsPaidUp()
	}
	steps, nodes := term.Fresh(), term.Fresh()
	doublings := term.New("min", term.Int(mostDoublings), term.New("//", steps, term.Int(len(j.window.lags)+1)))
	return term.And(j.IsPaidUp(), j.countSteps(steps), rules.Is(nodes, term.New("<<", term.Int(fewestNodes), doublings)),
		rules.Within(nodes, rules.Inert, term.New("all", passengers...)))
}
