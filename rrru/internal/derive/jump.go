package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// The depths from which jumping takes fewer machine instructions than the plain
// rules, for a sum, a modular power and Fibonacci numbers.
const (
	shallowKept     = 128 // with rules kept from earlier calls
	shallowUnfolded = 192 // with rules unfolded for each call
	shallowTree     = 10  // with several recursive calls in each step
)

// jump is the code for one phase of a loop.
type jump struct {
	*doubling
	phase
	module Term
	// steps is the variable for the number of steps that the phase lasts.
	steps Term
	// resume and replay name the helpers of workAfterCall.
	resume, replay string
}

// jump puts a rec_unfold rule before the loop's rule.
func (l *loop) jump(p phase) *Message {
	d, why := l.double(p.bounds)
	if why != nil {
		return why
	}
	j := jump{doubling: d, phase: p, steps: tree.Fresh()}
	guard, possible := j.guard()
	if !possible {
		return nil
	}
	j.module = l.newModule()
	clauses := []Term{d.scheme(j.module)}
	if l.window == nil && len(l.assigned) > 0 {
		j.resume, j.replay = j.helper("resume"), j.helper("replay")
		clauses = append(append(clauses, j.replayClauses()...), j.resumeClause())
	}
	body, more := j.unlessStill(j.run())
	l.insert(l.rule, append(slices.Concat(clauses, more), l.entry(l.shape, guard, tree.And(j.countSteps(), body)))...)
	return nil
}

// run returns the goals that take the steps of the phase.
func (j jump) run() Term {
	switch {
	case j.window != nil:
		return j.recurrence()
	case len(j.assigned) == 0:
		return j.tailCall()
	}
	return j.workAfterCall()
}

// leastDepth returns the depth from which calls jump.
func (j jump) leastDepth() int {
	// Copies need a step each before they hold what a jump computes for them.
	needed := 1
	for _, s := range j.states {
		if _, copied := j.copyOf(s); copied && (j.isModular(s) || j.window == nil && !j.isInput(s)) {
			needed++
		}
	}
	switch {
	case j.window != nil:
		return max(needed, j.window.leastDepth, j.shallow(shallowTree))
	case j.isGeneric():
		return max(needed, j.shallow(shallowKept))
	}
	return max(needed, j.shallow(shallowUnfolded))
}

// guard returns the test that a call is in the phase and stays there long
// enough. Depth comes first, as that is what most calls lack.
func (j jump) guard() (guard Term, possible bool) {
	var deep []poly.Poly
	r := j.region
	for _, b := range j.bounds {
		deep = append(deep, b.after(j.leastDepth()-1))
		if r, possible = r.above(deep[len(deep)-1]); !possible {
			return nil, false
		}
	}
	var goals, afterChecks []Term
	var tested []poly.Symbol
	testIntegers := func(symbols []poly.Symbol) {
		for _, s := range symbols {
			if !slices.Contains(tested, s) {
				tested, goals = append(tested, s), append(goals, tree.New("integer", j.vars[s]))
			}
		}
	}
	others := slices.DeleteFunc(slices.Clone(r.positive), func(p poly.Poly) bool { return slices.ContainsFunc(deep, p.Equal) })
	for _, p := range append(deep, others...) {
		test := exceedsZero(addends(p, j.vars))
		if p.Only(j.isSlot) {
			testIntegers(p.Symbols())
			goals = append(goals, test)
		} else {
			afterChecks = append(afterChecks, test)
		}
	}
	testIntegers(slices.Concat(r.integers, j.withRole(changing)))
	return tree.And(slices.Concat(goals, r.checks, afterChecks, j.groundness())...), true
}

// countSteps returns the goal that finds how many steps the phase lasts.
func (j jump) countSteps() Term {
	var least Term
	var goals []Term
	for _, b := range j.bounds {
		steps := sum(b.slack, j.vars)
		switch {
		case len(b.bend) > 0:
			count := tree.Fresh()
			goals, steps = append(goals, runtime("steps_left", steps, sum(b.fall, j.vars), sum(b.bend, j.vars), count)), count
		case !b.fall.Equal(poly.Int(1)):
			steps = tree.New("//", sum(b.slack.Add(b.fall).Sub(poly.Int(1)), j.vars), sum(b.fall, j.vars))
		}
		if least != nil {
			steps = tree.New("min", least, steps)
		}
		least = steps
	}
	return tree.And(append(goals, is(j.steps, least))...)
}

// unfoldAndRun returns the goals of the paper's rec_unfold rule.
func (j jump) unfoldAndRun(goal, base Term) Term {
	original, goals := j.original()
	rules, unfolded := tree.List(original, base), tree.Fresh()
	goal = in(j.module, goal)
	unfold := library("unf", goal, rules, unfolded)
	if j.isGeneric() {
		unfold = runtime("unf_kept", goal, j.steps, rules, unfolded)
	}
	return tree.And(append(goals, unfold, library("mip", goal, unfolded))...)
}

// tailCall has the base case give back the arguments reached, so that the
// plain rules go on from there by a last call.
func (j jump) tailCall() Term {
	inputs := j.withRole(changing)
	reached := func(terms []Term) Term { return tree.New("reached", pick(terms, inputs)...) }
	last, exit := tree.FreshN(len(j.vars)), tree.Fresh()
	base := baseCase(j.goal(last, exit), unify(exit, reached(last)))
	next := renewed(j.vars, inputs)
	return tree.And(j.unfoldAndRun(j.goal(j.vars, reached(next)), base), j.call(next))
}

// workAfterCall has the base case call the plain rules. If their results are
// not integers, the jumps carry zeros back instead, and the skipped steps are
// then replayed one by one on the real results.
func (j jump) workAfterCall() Term {
	last, exit := tree.FreshN(len(j.vars)), tree.Fresh()
	base := baseCase(j.goal(last, exit), j.resumeGoal(last, exit))
	jumped, irregular := renewed(j.vars, j.assigned), tree.Fresh()
	return tree.And(j.unfoldAndRun(j.goal(jumped, irregular), base), j.unlessIrregular(irregular, j.bindResults(j.vars, jumped)))
}

func (j jump) resumeGoal(terms []Term, irregular Term) Term {
	return in(j.Module, tree.New(j.resume, j.call(terms), irregular))
}

func (j jump) unlessIrregular(irregular, goal Term) Term {
	return tree.If(tree.New("var", irregular), goal, tree.New(j.replay, j.steps, j.shape, irregular))
}

func (j jump) bindResults(to, from []Term) Term {
	var goals []Term
	for _, s := range j.assigned {
		goals = append(goals, unify(to[s], from[s]))
	}
	return tree.And(goals...)
}

// regular returns the test that the results of a plain call suit the algebra.
func (j jump) regular(terms []Term) Term {
	var goals []Term
	for _, t := range pick(terms, slices.DeleteFunc(slices.Clone(j.assigned), j.isPassenger)) {
		goals = append(goals, tree.New("integer", t))
		if j.naturalResults {
			goals = append(goals, tree.New(">=", t, tree.Int(0)))
		}
	}
	return tree.And(goals...)
}

func (j jump) results(terms []Term) Term { return tree.New("results", pick(terms, j.assigned)...) }

func (j jump) resumeClause() Term {
	actual, irregular := renewed(j.vars, j.assigned), tree.Fresh()
	zeros := slices.Repeat([]Term{tree.Int(0)}, len(j.vars))
	return clause(tree.New(j.resume, j.shape, irregular),
		j.call(actual),
		tree.If(j.regular(actual), j.bindResults(j.vars, actual),
			tree.And(j.bindResults(j.vars, zeros), unify(irregular, j.results(actual)))))
}

func (j jump) replayClauses() []Term {
	steps, fewer, last := tree.Fresh(), tree.Fresh(), tree.Fresh()
	step := j.script(func(call Term) Term { return tree.New(j.replay, fewer, call, last) })
	return []Term{
		clause(tree.New(j.replay, tree.Int(0), j.shape, last), tree.New("!"), unify(last, j.results(j.vars))),
		clause(tree.New(j.replay, steps, j.head, last), is(fewer, tree.New("-", steps, tree.Int(1))), step),
	}
}

// script returns the goals of a step that is known to be taken. Mere tests
// before the call are left out: the base case may have bound what they see.
func (j jump) script(recur func(call Term) Term) Term {
	var goals []Term
	called := false
	known := tree.Occurrences(j.head)
	isNew := func(v tree.Var) bool { return !slices.Contains(known, v) }
	for _, goal := range j.goals {
		binds := tree.Key(goal) != `\+/1` && slices.ContainsFunc(tree.Occurrences(goal), isNew)
		if binds {
			known = append(known, tree.Occurrences(goal)...)
		}
		switch {
		case j.isCall(goal):
			called, goals = true, append(goals, recur(goal))
		case called || binds:
			goals = append(goals, goal)
		}
	}
	return tree.And(j.source(j.rule), tree.And(goals...))
}

// source makes errors in the goals after it name the user's rule.
func (r *recursion) source(rule *rule) Term {
	name := rule.name
	if name == nil {
		name = tree.Int(rule.number)
	}
	item := r.Items[rule.item]
	return tree.New("$source", tree.New("rule "+tree.Text(name)), item.File, tree.Int(item.Line))
}
