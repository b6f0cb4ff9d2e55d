package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// Where coefficients change from step to step, as in a factorial, no rule of fixed
// size takes many steps. But a step is still a map of the values that grow, whose
// coefficients the counters give, and two such maps join into one. Joining them
// pairwise keeps the operands of each multiplication alike in size.

const (
	// shallowProduct is the depth below which a call is not even sampled.
	shallowProduct = 512
	// sampled is how many steps are joined to see how fast the values grow.
	sampled = 32
	// paysFrom is the size of the result, in bits, from which joining is quicker.
	paysFrom = 16384
)

// product is the code for such a jump.
type product struct {
	jump
	// maps has the values that grow as its states.
	maps *doubling
	// counters are the other inputs that change, and given all that steps need.
	counters, given []poly.Symbol
	// joins has the formula of each parameter in the join of two maps.
	joins []poly.Poly
	// block names the predicate that joins a power of two of steps.
	block  string
	module Term
}

// isProduct reports whether only a product can take the steps of a loop.
func (l *loop) isProduct() bool {
	return l.divisor != nil || !l.isLinear(func(s poly.Symbol) bool { return !l.isUnchanged(s) })
}

// multiplied returns the cycles that grow other than by changing their sign.
func (l *loop) multiplied() []poly.Symbol {
	return slices.Concat(slices.DeleteFunc(l.growing(), func(c cycle) bool {
		return len(c) == 1 && !slices.Contains(l.updates[c[0]].Add(poly.Var(c[0])).Symbols(), c[0])
	})...)
}

func (j jump) newProduct() (*product, *rules.Message) {
	multiplied := j.multiplied()
	grows := func(s poly.Symbol) bool {
		return !j.isInput(s) || slices.ContainsFunc(multiplied, func(t poly.Symbol) bool { return j.dependsOn(s, t) })
	}
	if !j.isLinear(grows) {
		return nil, notLinear
	}
	if len(multiplied) == 0 && j.window == nil {
		return nil, rules.Because("its coefficients change at each step, and the numbers stay too small for that to matter")
	}
	p := &product{jump: j, maps: &doubling{loop: j.loop, folded: map[poly.Symbol]bool{}, firstParameter: poly.Symbol(len(j.vars))}}
	for s := range poly.Symbol(len(j.vars)) {
		_, updated := j.updates[s]
		switch p.maps.folded[s] = !grows(s); {
		case updated && grows(s):
			p.maps.states = append(p.maps.states, s)
		case updated || j.roles[s] == cursor:
			p.counters, p.given = append(p.counters, s), append(p.given, s)
		case j.isUnchanged(s):
			p.given = append(p.given, s)
		}
	}
	if j.divisor != nil && (len(p.maps.states) > 1 || j.setting != nil || !j.divisor.Only(p.isGiven)) {
		return nil, inexact
	}
	ok := p.maps.settle(nil, p.maps.states)
	if ok {
		p.joins, ok = p.maps.joined()
	}
	if !ok {
		return nil, tooLarge
	}
	return p, nil
}

// isGiven reports whether s has a value at each step that is skipped.
func (p *product) isGiven(s poly.Symbol) bool { return p.maps.folded[s] }

// product puts the clause for a phase with changing coefficients in front.
func (j jump) product() *rules.Message {
	p, why := j.newProduct()
	if why != nil {
		return why
	}
	depth := shallowProduct
	if j.window != nil {
		depth = j.window.depthFor(func(depth int) int { return shallowUnfolded + depth*p.maps.work() })
	}
	guard, possible := j.guard(max(j.neededDepth(), j.Shallow(depth)))
	if !possible {
		return nil
	}
	p.define()
	if j.window != nil {
		j.enter(guard, term.And(j.countSteps(), j.recurrence(func(seeds, jumped []Term) Term {
			coefficients := p.freshMap()
			return term.And(p.joinAll(coefficients), p.outward(coefficients, seeds, jumped))
		})))
		return nil
	}
	next, left := renewed(j.vars, p.counters), term.Fresh()
	j.enter(guard, term.And(j.countSteps(), p.oneCall(p.skip(j.steps, left, next, term.True), next)))
	return nil
}

// oneCall returns the body of a jump with one recursive call. The goals reach give
// the counters their values after the last step, in next.
func (p *product) oneCall(reach Term, next []Term) Term {
	inputs := slices.DeleteFunc(slices.Clone(p.maps.states), func(s poly.Symbol) bool { return !p.isInput(s) })
	next, coefficients := renewed(next, p.maps.states), p.freshMap()
	descend, join := term.And(p.pays(), reach), p.joinAll(coefficients)
	if len(inputs) > 0 {
		descend, join = term.And(p.moves(p.vars, inputs), descend, join, p.inward(coefficients, next)), term.True
	}
	goOn := p.resume(next)
	if len(p.assigned) > 0 {
		goOn = p.afterPlainCall(next, func(seeds, jumped []Term) Term {
			return term.And(p.moves(seeds, p.assigned), join, p.outward(coefficients, seeds, jumped))
		})
	}
	if p.setting != nil {
		return term.And(descend, goOn)
	}
	return term.If(descend, goOn, p.plain())
}

// pays returns the test that the values grow large enough.
func (p *product) pays() Term {
	if p.Eager || p.setting != nil {
		return term.True
	}
	coefficients := p.freshMap()
	var largest Term = term.Int(1)
	for _, c := range coefficients {
		largest = term.New("max", largest, term.New("abs", c))
	}
	bits := term.New("*", p.steps, term.New("msb", largest))
	return term.And(p.blockGoal(term.Int(sampled), p.vars, term.FreshVars(len(p.vars)), coefficients),
		term.New(">", bits, term.Int(sampled*paysFrom)))
}

// moves returns the test that the states are not all zeros that stay zeros, if
// these are all the states.
func (p *product) moves(terms []Term, states []poly.Symbol) Term {
	var zeros []Term
	for _, s := range states {
		zeros = append(zeros, term.New("==", terms[s], term.Int(0)))
	}
	hasOffset := func(r row) bool { return r[""] != nil }
	if p.setting != nil || len(states) < len(p.maps.states) || slices.ContainsFunc(p.maps.rows, hasOffset) {
		return term.True
	}
	return rules.Not(term.And(zeros...))
}

// freshMap returns variables for the coefficients of a map. One that divides has
// its divisor last.
func (p *product) freshMap() []Term {
	if p.divisor != nil {
		return term.FreshVars(2)
	}
	return term.FreshVars(len(p.maps.parameters))
}

func (p *product) moduliOf() []Term {
	moduli := make([]Term, len(p.maps.states))
	for i, s := range p.maps.states {
		moduli[i] = sum(p.moduli[s], p.vars)
	}
	return moduli
}

// inward returns the goals that apply a map to the inputs, giving those of next.
func (p *product) inward(coefficients, next []Term) Term {
	if s := p.maps.states[0]; p.divisor != nil {
		return divideAndMultiply(p.vars[s], coefficients, next[s])
	}
	_, before, _ := p.maps.goals(nil, p.vars, next, coefficients, p.moduliOf())
	return term.And(before...)
}

// outward returns the goals that apply a map to the results in seeds.
func (p *product) outward(coefficients, seeds, jumped []Term) Term {
	if s := p.maps.states[0]; p.divisor != nil {
		return divideAndMultiply(seeds[s], coefficients, jumped[s])
	}
	lags := slices.DeleteFunc(slices.Clone(p.extra), p.isInput)
	_, _, after := p.maps.goals(lags, jumped, seeds, coefficients, p.moduliOf())
	return term.And(after...)
}
