package derive

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// A jump over n steps that multiply a value by B computes B^n. That is no more
// than the value itself takes, unless it stands still, as 0 does. So a long
// jump first looks for that, and then uses rules that leave the value alone.

// longJump is the depth from which the powers cost more than looking.
const longJump = 4096

// multiplied returns the states that may grow exponentially, if they depend on
// nothing else that changes.
func (d *doubling) multiplied() []poly.Symbol {
	states := slices.DeleteFunc(slices.Clone(d.states), func(s poly.Symbol) bool {
		feedsBack := func(t poly.Symbol) bool { return d.dependsOn(t, s) }
		return d.isModular(s) || !slices.ContainsFunc(d.updates[s].Sub(poly.Var(s)).Symbols(), feedsBack)
	})
	isOwn := func(t poly.Symbol) bool { return d.isUnchanged(t) || slices.Contains(states, t) }
	if d.window != nil || !every(states, func(s poly.Symbol) bool { return d.updates[s].Only(isOwn) }) {
		return nil
	}
	return states
}

// standStill returns the test that a step leaves these states as they are.
func (d *doubling) standStill(states []poly.Symbol, terms []Term) Term {
	var goals []Term
	for _, s := range states {
		goals = append(goals, tree.New("=:=", terms[s], sum(d.updates[s].Poly, terms)))
	}
	return tree.And(goals...)
}

// unlessStill returns the body of a jump, with the case that its multiplied
// states stand still before it, and the clauses for that case.
func (j jump) unlessStill(body Term) (Term, []Term) {
	states := j.multiplied()
	if len(states) == 0 {
		return body, nil
	}
	l := *j.loop
	l.updates = maps.Clone(l.updates)
	for _, s := range states {
		l.updates[s] = value{Poly: poly.Var(s)}
	}
	still, why := j, (*Message)(nil)
	if still.doubling, why = l.double(j.bounds); why != nil {
		return body, nil
	}
	still.module = j.newModule()
	inputs := slices.DeleteFunc(slices.Clone(states), func(s poly.Symbol) bool { return !j.isInput(s) })
	results := slices.DeleteFunc(states, j.isInput)
	stillBody := still.run()
	if len(results) > 0 {
		stillBody = still.checkingResults(results, j)
	}
	long := tree.And(tree.New(">", j.steps, tree.Int(longJump)), j.standStill(inputs, j.vars))
	return tree.If(long, stillBody, body), []Term{still.scheme(still.module)}
}

// checkingResults is workAfterCall for results that are hoped to stand still.
// Only the base case can tell. If they do not, the moving jump starts from them.
func (j jump) checkingResults(states []poly.Symbol, moving jump) Term {
	last, based, irregular := tree.FreshN(len(j.vars)), renewed(j.vars, j.assigned), tree.Fresh()
	exit := tree.New("exit", j.results(based), irregular)
	passed, flag := tree.Fresh(), tree.Fresh()
	base := baseCase(j.goal(last, tree.New("exit", passed, flag)), tree.And(j.resumeGoal(last, flag), unify(passed, j.results(last))))
	given := baseCase(j.goal(last, passed), unify(passed, j.results(last)))
	jumped, moved := renewed(j.vars, j.assigned), renewed(j.vars, j.assigned)
	return tree.And(j.unfoldAndRun(j.goal(jumped, exit), base), j.unlessIrregular(irregular,
		tree.If(moving.standStill(states, based), j.bindResults(j.vars, jumped),
			tree.And(moving.unfoldAndRun(j.goal(moved, j.results(based)), given), j.bindResults(j.vars, moved)))))
}
