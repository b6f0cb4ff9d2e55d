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
//
// That pays only on large numbers, and nothing tells beforehand how large they get: one factor
// may be 0. So the plain rules run until a value is in fact large. Then a jump takes about as
// many steps as have made it so, and the next jump starts from a value twice the size.

const (
	// shallowProduct is the fewest steps that are joined.
	shallowProduct = 256
	// paysFrom is the size of a value, in bits, from which joining is quicker.
	paysFrom = 8192
	// bitsPerStep is what a step is taken to add to the size of a value.
	bitsPerStep = 8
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
	block string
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
		return nil, rules.Because("it multiplies by a value that changes, so no step can be skipped, and its numbers stay too small to gain by regrouping")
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
	depth := 2 * shallowProduct
	if j.window != nil {
		depth = j.window.depthFor(func(depth int) int { return shallowJump + depth*p.maps.work() })
	}
	guard, possible := j.guard(max(j.neededDepth(), j.Shallow(depth)))
	if !possible {
		return nil
	}
	p.define()
	if j.window != nil {
		j.enter(guard, term.And(j.countSteps(j.steps), j.recurrence(func(seeds, jumped []Term) Term {
			coefficients := p.freshMap()
			return term.And(p.joinAll(coefficients), p.outward(coefficients, seeds, jumped))
		})))
		return nil
	}
	next, total := renewed(j.vars, p.counters), term.Fresh()
	j.enter(append(guard, p.isLarge(p.vars, p.accumulators())), term.And(j.countSteps(total), rules.Is(j.steps, p.share(total)),
		p.oneCall(p.skip(j.steps, term.Fresh(), next, term.True), next)))
	return nil
}

// accumulators returns the values that grow on the way to the recursive call.
func (p *product) accumulators() []poly.Symbol {
	return slices.DeleteFunc(slices.Clone(p.maps.states), func(s poly.Symbol) bool { return !p.isInput(s) })
}

// size returns the expression for the bits in the largest of some states.
func size(terms []Term, states []poly.Symbol) Term {
	var largest Term = term.Int(1)
	for _, t := range pick(terms, states) {
		largest = term.New("max", largest, term.New("abs", t))
	}
	return term.New("msb", largest)
}

// isLarge returns the test that joining pays for some states, if there are any.
func (p *product) isLarge(terms []Term, states []poly.Symbol) Term {
	if p.Eager || len(states) == 0 {
		return term.True
	}
	return term.New(">", size(terms, states), term.Int(paysFrom))
}

// share returns the expression for how many of the steps that are left one jump takes. If
// only results grow it is the outer half, to be joined if the inner half gives a large value.
func (p *product) share(total Term) Term {
	switch {
	case p.Eager:
		return total
	case len(p.accumulators()) == 0:
		return term.New("//", total, term.Int(2))
	}
	return term.New("min", total, term.New("//", size(p.vars, p.accumulators()), term.Int(bitsPerStep)))
}

// oneCall returns the body of a jump with one recursive call. The goals reach give
// the counters their values after the last step, in next.
func (p *product) oneCall(reach Term, next []Term) Term {
	next, coefficients := renewed(next, p.maps.states), p.freshMap()
	descend, join := reach, term.And(p.joinAll(coefficients), p.Jumped(p.steps))
	var growing []poly.Symbol
	if len(p.accumulators()) > 0 {
		descend, join = term.And(reach, join, p.inward(coefficients, next)), term.True
	} else {
		growing = slices.DeleteFunc(slices.Clone(p.assigned), p.isPassenger)
	}
	goOn := p.resume(next)
	if len(p.assigned) > 0 {
		goOn = p.afterPlainCall(next, func(seeds, jumped []Term) Term {
			return term.And(p.isLarge(seeds, growing), join, p.outward(coefficients, seeds, jumped))
		})
	}
	if p.setting != nil {
		return term.And(descend, goOn)
	}
	return term.If(descend, goOn, p.plain())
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
