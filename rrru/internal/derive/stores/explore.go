package stores

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Limits on the activations in one step of a loop, and on all that are explored.
const (
	maxTurns       = 3
	maxActivations = 200
)

// explorer finds the ways in which an active constraint and a store lead to
// another such constraint and a store of the same census.
type explorer struct {
	*rules.Recursion
	census census
	// loop is the made-up recursion, whose head has the arguments of the active
	// constraint and then those of the stored ones.
	loop  *rules.Recursion
	head  Term
	paths []rules.Path
	// absent lists the constraints that were looked for, and are not in the census.
	absent      census
	activations int
}

// course is a run so far.
type course struct {
	// first is the first rule that has fired, and turns counts them.
	first *rules.Rule
	turns int
	// goals are the tests and the built-ins that have succeeded.
	goals []Term
	// store has the newest constraint first.
	store []Term
}

func (c course) with(goals ...Term) course {
	c.goals = slices.Concat(c.goals, goals)
	return c
}

func explore(r *rules.Recursion, c census) *explorer {
	e, active, start := &explorer{Recursion: r, census: c}, term.General(r.Goal), course{}
	for _, d := range c {
		start.store = append(start.store, term.General(d.Goal))
	}
	e.head = e.state(active, start.store)
	e.loop = r.For(r.Invent(e.head, term.Fail))
	e.activate(active, start)
	return e
}

// state returns the call of the made-up recursion, or nil for another census.
func (e *explorer) state(active Term, store []Term) Term {
	args, left := slices.Clone(term.Args(active)), slices.Clone(store)
	name := term.IndicatorOf(active).String() + " with"
	for _, d := range e.census {
		i := slices.IndexFunc(left, d.IsCall)
		if i < 0 {
			return nil
		}
		name += " " + term.IndicatorOf(d.Goal).String()
		args, left = append(args, term.Args(left[i])...), slices.Delete(left, i, i+1)
	}
	if len(left) > 0 || !e.IsCall(active) {
		return nil
	}
	if len(e.census) == 0 {
		name += " no partner"
	}
	return term.New(name, args...)
}

// activate follows each rule that may fire. Which of several ways to fire one rule
// comes first is left open: each must be the only one.
func (e *explorer) activate(active Term, c course) {
	if e.activations++; e.activations > maxActivations || c.turns == maxTurns || e.IsExhausted() {
		return
	}
	for _, rule := range e.Callee(active).Rules {
		if e.IsExhausted() {
			return
		}
		all := e.firings(rule, active, c.store)
		e.Spend(len(all) * (len(all) + len(c.goals)))
		for i, f := range all {
			if rule.Obscurity() != nil || rules.HasCut(f.body) || e.IsHopeless(rule) || e.IsExhausted() {
				break
			}
			fired := c.with(term.If(f.test, term.True, term.Fail)).with(excluded(slices.Concat(all[:i], all[i+1:]))...)
			fired.first, fired.turns, fired.store = cmp.Or(c.first, rule), c.turns+1, f.store
			for _, branch := range e.Branches(term.Goals(e.SpelledOut(f.body))) {
				e.run(branch, fired)
			}
		}
		c = c.with(excluded(all)...)
	}
}

func excluded(firings []firing) []Term {
	goals := make([]Term, len(firings))
	for i, f := range firings {
		goals[i] = rules.Not(f.test)
	}
	return goals
}

// run follows the goals of a body. All its constraints but the last must just be
// stored, and the last must end the body.
func (e *explorer) run(goals []Term, c course) {
	for i, goal := range goals {
		switch d := e.Callee(goal); {
		case !d.IsConstraint() || d.IsProcedure():
			c = c.with(goal)
		case i < len(goals)-1:
			for _, rule := range d.Rules {
				c = c.with(excluded(e.firings(rule, goal, c.store))...)
			}
			c.store = append([]Term{goal}, c.store...)
		case e.state(goal, c.store) == nil:
			e.activate(goal, c)
		case len(e.paths) < rules.MaxBranches:
			e.paths = append(e.paths, e.loop.PathsOf(c.first, e.head, c.with(e.state(goal, c.store)).goals)...)
		}
	}
}

// firing is a way for a rule to fire.
type firing struct {
	test, body Term
	// store is what the body starts with.
	store []Term
}

// firings returns one for each head that the active constraint may take, and each
// choice of partners.
func (e *explorer) firings(rule *rules.Rule, active Term, store []Term) []firing {
	for _, d := range partners(e.For(e.Callee(active)), rule) {
		if !slices.Contains(e.census, d) && !slices.Contains(e.absent, d) {
			e.absent = append(e.absent, d)
		}
	}
	present := append([]Term{active}, store...)
	var all []firing
	var choose func(chosen []int)
	choose = func(chosen []int) {
		if len(chosen) == len(rule.Heads) {
			if at := slices.Index(chosen, 0); at >= 0 && !slices.Contains(rule.Passive, at) {
				f := newFiring(rule, present, chosen)
				e.Spend(len(chosen) + e.SpendOn(f.test, f.body)/2)
				all = append(all, f)
			}
			return
		}
		for i, constraint := range present {
			if !slices.Contains(chosen, i) && term.Key(constraint) == term.Key(rule.Heads[len(chosen)]) {
				choose(append(slices.Clip(chosen), i))
			}
		}
	}
	choose(nil)
	return all
}

// newFiring has each head take the constraint that is chosen for it.
func newFiring(rule *rules.Rule, present []Term, chosen []int) firing {
	names := term.Substitution{}
	var tests, store []Term
	for i, head := range rule.Heads {
		tests = append(tests, rules.MatchGoals(present[chosen[i]], head, names)...)
	}
	for i, constraint := range present {
		if !slices.Contains(chosen[rule.Kept:], i) {
			store = append(store, constraint)
		}
	}
	return firing{term.And(append(tests, names.Rename(rule.Guard))...), names.Rename(rule.Body), store}
}
