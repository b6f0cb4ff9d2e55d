package arithmetic

import (
	"math/bits"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// shallowJump is the depth below which the plain steps of a tight loop take less time than a
// jump. A rule with many parameters has stepsPerWork more for each operation that it takes.
const shallowJump, stepsPerWork = 192, 8

// innerSteps is the least that a step with an inner loop is taken to cost, in steps of a tight loop.
const innerSteps = 4

// jump is the code for one phase of a loop.
type jump struct {
	*loop
	phase
	// steps is the variable for the number of steps that the phase lasts.
	steps Term
}

// jump puts the clause for a phase in front of the recursion.
func (l *loop) jump(p phase) *rules.Message {
	j := jump{loop: l, phase: p, steps: term.Fresh()}
	j.bounds = slices.Clone(p.bounds)
	for i, b := range j.bounds {
		j.bounds[i] = b.early(l.margin())
	}
	if l.isProduct() {
		return j.product()
	}
	d, why := l.double(j.bounds)
	if why != nil {
		return why
	}
	if guard, possible := j.guard(d.leastDepth()); possible {
		j.enter(guard, term.And(j.countSteps(j.steps), j.doubled(d)))
	}
	return nil
}

// margin returns how many steps at the end of a phase are left to the plain rules. Where a
// cut follows the recursive call that is one: only the last step can have a choice to cut.
func (l *loop) margin() int {
	switch {
	case l.setting != nil:
		return l.setting.Margin()
	case l.CutsLate && l.window == nil:
		return 1
	}
	return 0
}

// checksResults reports whether a result that the caller has bound must meet the
// rule as written, because a mismatch does more than fail. The recursive call then
// has a fresh one.
func (j jump) checksResults() bool {
	return j.CutsLate && j.window != nil || slices.ContainsFunc(j.Goals, func(goal Term) bool { return typedArithmetic[j.Builtin(goal)] || j.hasClosedForm(goal) })
}

var typedArithmetic = rules.KeySet("succ/2 plus/3")

func (l *loop) hasInnerLoop() bool {
	return slices.ContainsFunc(rules.Leaves(term.And(l.Goals...)), l.hasClosedForm)
}

// enter has calls that pass the guard run body.
func (j jump) enter(guard []Term, body Term) {
	if j.window != nil {
		j.HasCostlySteps = true
	} else if j.hasInnerLoop() {
		j.HasCostlySteps, body = true, term.And(j.Repaid(), body)
	}
	if j.setting != nil {
		j.setting.Enter(j.shape, guard, body)
		return
	}
	if j.retries {
		// The formula of an inner loop gives its first solution. The plain rules find any others.
		body = j.Apart("first", body, term.List(j.vars...))
		body = j.Runtime("quick_first", rules.In(j.Name(), body), rules.In(j.Name(), j.plain()))
	}
	var shaping []Term
	head := term.MapArgs(j.shape, func(i int, arg Term) Term {
		if !slices.Contains(j.Shaped, i) {
			return arg
		}
		v := term.Fresh()
		shaping = append(shaping, rules.Unify(v, arg))
		return v
	})
	j.own.InFront(j.toOwn(head), term.And(append(guard, j.unnoticed(head)...)...), term.And(term.And(shaping...), body))
}

// unnoticed returns the tests that the caller cannot tell when, or how often, the variables
// of a call are bound. A skipped step may have tried a clause that binds one and then fails,
// and that would wake a frozen goal each time.
func (j jump) unnoticed(head Term) (tests []Term) {
	var unbound, quiet []Term
	for _, v := range term.VarTerms(j.toOwn(head)) {
		switch s, isSlot := j.slot(v); {
		case !isSlot || !j.isInput(s) && j.checksResults():
			for _, other := range unbound {
				tests = append(tests, term.New(`\==`, v, other))
			}
			tests, unbound = append(tests, rules.Unbound(v)), append(unbound, v)
		case j.roles[s] == changing || slices.Contains(j.integers, s):
		case j.roles[s] == result || j.unified[s] || j.retries:
			quiet = append(quiet, v)
		}
	}
	if len(quiet) > 0 {
		tests = append(tests, j.Look(rules.Quiet, quiet...))
	}
	if j.window != nil {
		tests = append(tests, j.inertness())
	}
	return tests
}

// plain returns the goal that solves the call without a jump after all.
func (j jump) plain() Term { return j.own.PlainCopy(j.toOwn(j.shape)) }

// neededDepth returns the depth from which a jump is right. Take an argument that is only
// given the value of another, as A is in p(A, B) :- C is (A+B) mod 7, p(B, C). A jump reduces
// it by the modulus, but the plain rules need one step more to bring it a reduced value.
func (l *loop) neededDepth() int {
	needed := 1
	for s := range l.updates {
		if _, copied := l.copyOf(s); copied && (l.isModular(s) || l.window == nil && !l.isInput(s)) {
			needed++
		}
	}
	if l.window != nil {
		return max(needed, l.window.leastDepth)
	}
	return needed
}

// leastDepth returns the depth from which calls jump.
func (d *doubling) leastDepth() int {
	shallow := shallowJump + stepsPerWork*d.work()
	if d.window != nil {
		shallow = d.window.depthFor(func(depth int) int { return shallowJump + bits.Len(uint(depth))*d.work() })
	} else if d.hasInnerLoop() {
		shallow /= innerSteps
	}
	return max(d.neededDepth(), d.Shallow(shallow))
}

// guard returns the test that a call is in the phase and stays there long
// enough. Depth comes first, as that is what most calls lack.
func (j jump) guard(depth int) (guard []Term, possible bool) {
	var deep []poly.Poly
	r := j.region
	for _, b := range j.bounds {
		deep = append(deep, b.after(depth-1))
		if r, possible = r.above(deep[len(deep)-1]); !possible {
			return nil, false
		}
	}
	var goals, afterChecks []Term
	var tested []poly.Symbol
	testIntegers := func(symbols []poly.Symbol) {
		for _, s := range symbols {
			if !slices.Contains(tested, s) {
				tested, goals = append(tested, s), append(goals, term.New("integer", j.vars[s]))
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
	return slices.Concat(goals, r.checks, afterChecks), true
}

// countSteps returns the goal that finds how many steps the phase lasts.
func (j jump) countSteps(total Term) Term {
	var least Term
	var goals []Term
	for _, b := range j.bounds {
		steps := sum(b.slack, j.vars)
		switch {
		case len(b.bend) > 0:
			count := term.Fresh()
			goals, steps = append(goals, j.Runtime("steps_left", steps, sum(b.fall, j.vars), sum(b.bend, j.vars), count)), count
		case !b.fall.Equal(poly.Int(1)):
			steps = term.New("//", sum(b.slack.Add(b.fall).Sub(poly.Int(1)), j.vars), sum(b.fall, j.vars))
		}
		if least != nil {
			steps = term.New("min", least, steps)
		}
		least = steps
	}
	return term.And(append(goals, rules.Is(total, least))...)
}

// runner returns the goals that solve a goal of the template by unfolded rules
// and a base case.
type runner func(goal, base Term) Term

// doubled returns the goals that take the steps of the phase by a doubling.
func (j jump) doubled(d *doubling) Term {
	run := func(goal, base Term) Term {
		values, moduli, goals := d.original()
		u := j.unfolder(d.scheme(), base, d.general(nil))
		if d.isGeneric() {
			return term.And(append(goals, u.SolveByKept(goal, d.packed(values, moduli), j.steps))...)
		}
		return term.And(append(goals, u.Solve(goal, d.packed(values, moduli)))...)
	}
	long := j.longJump(d)
	switch {
	case j.window != nil:
		return j.recurrence(func(seeds, jumped []Term) Term {
			return long.orElse(func() Term { return j.climb(long.runner(seeds), seeds, jumped) }, j.climb(run, seeds, jumped))
		})
	case len(j.assigned) == 0:
		next := renewed(j.vars, j.withRole(changing))
		return term.And(j.Jumped(j.steps), long.orElse(func() Term { return j.descend(long.runner(nil), next) }, j.descend(run, next)), j.resume(next))
	}
	return term.And(j.Jumped(j.steps), long.orElse(func() Term {
		next := renewed(j.vars, slices.Concat(j.withRole(changing), j.assigned))
		return term.And(j.descend(long.runner(nil), next), j.afterPlainCall(next, func(seeds, jumped []Term) Term {
			return j.climb(long.runner(seeds), seeds, jumped)
		}))
	}, j.workAfterCall(run)))
}

// afterPlainCall has the plain rules solve the call that was reached. Given their
// results, climb returns the goals that put those of the first call into jumped.
func (j jump) afterPlainCall(next []Term, climb func(seeds, jumped []Term) Term) Term {
	seeds, jumped := slices.Clone(j.vars), renewed(j.vars, j.assigned)
	for _, s := range j.assigned {
		seeds[s] = next[s]
	}
	return term.And(j.resume(next), term.If(term.And(j.regular(seeds), climb(seeds, jumped)), j.bindResults(j.vars, jumped), j.replay(j.results(seeds))))
}

// goal returns the template's constraint: the user's, with the extra symbols
// and then exit as further arguments. Exit carries data to or from the base case.
func (l *loop) goal(terms []Term, exit Term) Term {
	return term.WithMoreArgs(l.call(terms), append(pick(terms, l.extra), exit)...)
}

// unfolder is NewUnfolder for templates of l.goal. A loop through the store is shown by its
// constraints, unless its goal has more arguments than those.
func (l *loop) unfolder(scheme, base Term, templates ...specialise.Template) *rules.Unfolder {
	u := l.NewUnfolder(scheme, base, templates...)
	if l.setting != nil && len(l.extra) == 0 {
		u.Spelled = l.setting.Spelled
	}
	return u
}

// descend has the base case give back the arguments reached, in next.
func (j jump) descend(run runner, next []Term) Term {
	reached := func(terms []Term) Term { return term.New("reached", pick(terms, j.withRole(changing))...) }
	last, exit := term.FreshVars(len(j.vars)), term.Fresh()
	zeros := slices.Repeat([]Term{term.Int(0)}, len(j.vars))
	base := rules.BaseCase(j.goal(last, exit), term.And(rules.Unify(exit, reached(last)), j.bindResults(last, zeros)))
	return run(j.goal(renewed(j.vars, j.assigned), reached(next)), base)
}

// climb gives the base case its results, from seeds.
func (j jump) climb(run runner, seeds, jumped []Term) Term {
	last, exit := term.FreshVars(len(j.vars)), term.Fresh()
	return run(j.goal(jumped, j.results(seeds)), rules.BaseCase(j.goal(last, exit), rules.Unify(exit, j.results(last))))
}

// resume returns the call by which the plain rules go on after the jump.
func (j jump) resume(next []Term) Term {
	if j.setting != nil {
		return j.setting.Leave(j.shape, j.call(next))
	}
	return j.call(next)
}

// workAfterCall has the base case call the plain rules. If their results are
// not integers, the jumps carry zeros back instead, and the skipped steps are
// then replayed one by one on the real results.
func (j jump) workAfterCall(run runner) Term {
	helper, irregular := j.Helper("resume"), term.Fresh()
	actual, zeros := renewed(j.vars, j.assigned), slices.Repeat([]Term{term.Int(0)}, len(j.vars))
	j.Define(rules.Clause(term.New(helper, j.shape, irregular), j.resume(actual),
		term.If(j.regular(actual), j.bindResults(j.vars, actual),
			term.And(j.bindResults(j.vars, zeros), rules.Unify(irregular, j.results(actual))))))

	last, exit := term.FreshVars(len(j.vars)), term.Fresh()
	base := rules.BaseCase(j.goal(last, exit), term.New(helper, j.call(last), exit))
	jumped := renewed(j.vars, j.assigned)
	return term.And(run(j.goal(jumped, irregular), base),
		term.If(term.New("var", irregular), j.bindResults(j.vars, jumped), j.replay(irregular)))
}

func (j jump) bindResults(to, from []Term) Term {
	var goals []Term
	for _, s := range j.assigned {
		goals = append(goals, rules.Unify(to[s], from[s]))
	}
	return term.And(goals...)
}

// regular returns the test that the results of a plain call suit the algebra.
func (j jump) regular(terms []Term) Term {
	var goals []Term
	for _, t := range pick(terms, slices.DeleteFunc(j.resultStates(), j.isPassenger)) {
		goals = append(goals, term.New("integer", t))
		if j.naturalResults {
			goals = append(goals, term.New(">=", t, term.Int(0)))
		}
	}
	return term.And(goals...)
}

func (j jump) results(terms []Term) Term {
	return term.New("results", pick(terms, j.resultStates())...)
}

// replay returns the goal that takes the steps of the phase as they are written,
// given the results of the call after the last.
func (j jump) replay(results Term) Term {
	name, steps, fewer, last := j.Helper("replay"), term.Fresh(), term.Fresh(), term.Fresh()
	step := j.script(func(call Term) Term { return term.New(name, fewer, call, last) })
	j.Define(rules.Clause(term.New(name, term.Int(0), j.shape, last), term.Cut, rules.Unify(last, j.results(j.vars))))
	j.DefineFrom(j.Rule, rules.Clause(term.New(name, steps, j.Head, last), rules.Is(fewer, term.New("-", steps, term.Int(1))), step))
	return term.New(name, j.steps, j.shape, results)
}

// script returns the goals of a step that is known to be taken. Mere tests
// before the call are left out: the base case may have bound what they see.
func (j jump) script(recur func(call Term) Term) Term {
	var goals []Term
	// A Source names the rule that an error is blamed on. Of several before an assignment, the first
	// is that of the rule which has the assignment. signed says that it has been kept.
	called, signed := false, false
	known := term.Occurrences(j.Head)
	isNew := func(v *term.Var) bool { return !slices.Contains(known, v) }
	for _, goal := range j.Goals {
		binds := term.Key(goal) != `\+/1` && slices.ContainsFunc(term.Occurrences(goal), isNew)
		if binds {
			known = append(known, term.Occurrences(goal)...)
		}
		switch {
		case rules.IsSource(goal):
			if !signed {
				signed, goals = true, append(goals, goal)
			}
		case j.IsCall(goal):
			called, goals = true, append(goals, recur(goal))
		case called || binds:
			goals = append(goals, goal)
		}
		if signed && j.IsAssignment(goal) {
			signed, goals = false, append(goals, j.Rule.Source())
		}
	}
	return term.And(j.Rule.Source(), term.And(goals...))
}
