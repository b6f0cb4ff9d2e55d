package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// The steps of a product are joined in blocks. The rule for 2^I steps joins a
// block of that size, and doubling it only doubles the size:
//
//	fact(N, Left, Map) <=> Left >= 8 | block(8, N, M, First), L is Left-8,
//	                                   fact(M, L, Rest), Map is First*Rest.

// define adds the predicate for a block.
func (p *product) define() {
	p.block = p.Helper("block")
	size := term.Fresh()
	half, middle, last := term.Fresh(), renewed(p.vars, p.counters), renewed(p.vars, p.counters)
	first, second, both := p.freshMap(), p.freshMap(), p.freshMap()
	p.Define(rules.Clause(p.blockGoal(size, p.vars, last, both), term.If(term.New("==", size, term.Int(1)),
		term.And(p.advance(last, term.True), p.oneStep(both)),
		term.And(rules.Is(half, term.New(">>", size, term.Int(1))),
			p.blockGoal(half, p.vars, middle, first), p.blockGoal(half, middle, last, second), p.join(first, second, both)))))
}

func (p *product) blockGoal(size Term, from, to, coefficients []Term) Term {
	return term.New(p.block, slices.Concat([]Term{size}, pick(from, p.given), pick(to, p.counters), coefficients)...)
}

// oneStep returns the goals that compute the map of a single step.
func (p *product) oneStep(coefficients []Term) Term {
	if p.divisor != nil {
		return p.oneFraction(coefficients)
	}
	var goals []Term
	for i, parameter := range p.maps.parameters {
		goals = append(goals, rules.Is(coefficients[i], sum(parameter.first, p.vars)))
	}
	return term.And(goals...)
}

// join returns the goals that make one map of an outer and an inner one.
func (p *product) join(outer, inner, both []Term) Term {
	if p.divisor != nil && p.isInput(p.maps.states[0]) {
		return joinFractions(outer, inner, both)
	} else if p.divisor != nil {
		return joinFractions(inner, outer, both)
	}
	var goals []Term
	terms, moduli := slices.Concat(p.vars, outer, inner), p.moduliOf()
	for i, parameter := range p.maps.parameters {
		goals = append(goals, rules.Is(both[i], p.maps.reduce(parameter.row, sum(p.joins[i], terms), moduli)))
	}
	return term.And(goals...)
}

// advance returns the goals that give the counters their next values, if a test
// of the present ones passes.
func (p *product) advance(next []Term, test Term) Term {
	var takes, goals []Term
	for _, s := range p.counters {
		if p.roles[s] == cursor {
			takes = p.list.take(p.vars, next[s])
			continue
		}
		update := sum(p.updates[s].Poly, p.vars)
		if least := p.updates[s].least; p.updates[s].modulus != nil {
			update = term.New("mod", sum(p.updates[s].Sub(least), p.vars), sum(p.moduli[s], p.vars))
			update = term.New("+", update, sum(least, p.vars))
		}
		goals = append(goals, rules.Is(next[s], update))
	}
	return term.And(term.And(takes...), test, term.And(goals...))
}

// skip returns the goal that advances only the counters, for as many steps of
// limit as pass a test. Left is how many of those it does not take.
func (p *product) skip(limit, left Term, next []Term, test Term) Term {
	name, steps, fewer, rest := p.Helper("skip"), term.Fresh(), term.Fresh(), term.Fresh()
	goal := func(steps, left Term, from, to []Term) Term {
		return term.New(name, slices.Concat([]Term{steps, left}, pick(from, p.given), pick(to, p.counters))...)
	}
	middle, last := renewed(p.vars, p.counters), renewed(p.vars, p.counters)
	stop := []Term{rules.Unify(rest, steps)}
	for _, s := range p.counters {
		stop = append(stop, rules.Unify(last[s], p.vars[s]))
	}
	p.Define(rules.Clause(goal(steps, rest, p.vars, last), term.If(term.And(term.New(">", steps, term.Int(0)), p.advance(middle, test)),
		term.And(rules.Is(fewer, term.New("-", steps, term.Int(1))), goal(fewer, rest, middle, last)), term.And(stop...))))
	return goal(limit, left, p.vars, next)
}

// goal returns the template's constraint. Like all of them it has a last argument
// that is not shown.
func (p *product) goal(terms []Term, left Term, coefficients []Term) Term {
	return term.New(term.Name(p.Goal), slices.Concat(pick(terms, p.given), []Term{left}, coefficients, term.FreshVars(1))...)
}

func (p *product) template(size Term) Term {
	left, fewer, next := term.Fresh(), term.Fresh(), renewed(p.vars, p.counters)
	first, rest, both := p.freshMap(), p.freshMap(), p.freshMap()
	before := term.And(p.blockGoal(size, p.vars, next, first), rules.Is(fewer, term.New("-", left, size)))
	names := term.Substitution{}
	for _, v := range term.Vars(size) {
		names[v] = v
	}
	return names.Rename(rules.Template(p.goal(p.vars, left, both), term.New(">=", left, size),
		before, p.goal(next, fewer, rest), p.join(first, rest, both)))
}

// joinAll returns the goals that compute the map of all the steps.
func (p *product) joinAll(coefficients []Term) Term {
	identity, none := []Term{term.Int(1), term.Int(1)}, p.freshMap()
	if p.divisor == nil {
		identity = make([]Term, len(none))
		for i := range identity {
			identity[i] = p.maps.atRest(i)
		}
	}
	base := rules.BaseCase(p.goal(term.FreshVars(len(p.vars)), term.Fresh(), none), rules.Unify(term.List(none...), term.List(identity...)))
	scheme, template := rules.SizedTemplate(p.template)
	return p.NewUnfolder(scheme, base, template).Solve(p.goal(p.vars, p.steps, coefficients), []Term{term.Int(1)})
}
