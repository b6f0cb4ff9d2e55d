package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// These write a doubling as a template and a scheme.

// template returns the rule with these values for its parameters, and for the
// modulus of each state.
func (d *doubling) template(parameters, moduli []Term) Term {
	return d.templateWithout(nil, parameters, moduli)
}

// templateWithout is template for a caller that has no use for some results.
func (d *doubling) templateWithout(unused []poly.Symbol, parameters, moduli []Term) Term {
	outer := term.FreshVars(int(d.firstParameter))
	inner := renewed(outer, d.states)
	guard, before, after := d.goals(unused, outer, inner, parameters, moduli)
	exit := term.Fresh()
	return rules.Template(d.goal(outer, exit), term.And(guard...), term.And(before...), d.goal(inner, exit), term.And(after...))
}

// goals returns the parts of a rule whose head has the terms outer, and whose
// recursive call has inner.
func (d *doubling) goals(unused []poly.Symbol, outer, inner, parameters, moduli []Term) (guard, before, after []Term) {
	operands := slices.Concat(outer, parameters)
	for _, s := range d.states {
		if !d.isInput(s) {
			operands[s] = inner[s]
		}
	}
	for i, r := range d.rows {
		terms := d.addends(r, operands)
		switch {
		case i >= len(d.states):
			guard = append(guard, exceedsZero(terms))
		case slices.Contains(unused, d.states[i]):
		case d.isPassenger(d.states[i]):
			after = append(after, rules.Unify(outer[d.states[i]], inner[d.states[i]]))
		case d.isResultRow(i):
			after = append(after, rules.Is(outer[d.states[i]], d.valueOf(i, terms, moduli)))
		default:
			before = append(before, rules.Is(inner[d.states[i]], d.valueOf(i, terms, moduli)))
		}
	}
	return guard, before, after
}

// addends puts the results of the call last: they are the largest numbers.
func (d *doubling) addends(r row, terms []Term) []addend {
	var first, last []addend
	for _, m := range poly.Sorted(r) {
		for parameter, c := range r[m] {
			a := addendOf(c, parameter+m, terms)
			if _, results := m.Split(d.isInput); results == "" {
				first = append(first, a)
			} else {
				last = append(last, a)
			}
		}
	}
	return append(first, last...)
}

// valueOf returns the expression for a state, given its addends.
func (d *doubling) valueOf(row int, terms []addend, moduli []Term) Term {
	least := d.least(d.states[row])
	reduced := d.reduce(row, added(append(terms, addends(least.Neg(), nil)...)), moduli)
	return added(append([]addend{{size: reduced}}, addends(least, nil)...))
}

func (d *doubling) reduce(row int, expression Term, moduli []Term) Term {
	if d.isModularRow(row) {
		return term.New("mod", expression, moduli[row])
	}
	return expression
}

// original returns the parameters and moduli of the rule for one step, and the
// goals that compute them from the arguments of a call.
func (d *doubling) original() (values, moduli, goals []Term) {
	evaluated := func(p poly.Poly) Term {
		expression := sum(p, d.vars)
		if isIntegerOrVar(expression) {
			return expression
		}
		v := term.Fresh()
		goals = append(goals, rules.Is(v, expression))
		return v
	}
	values = make([]Term, len(d.parameters))
	for i, p := range d.parameters {
		values[i] = evaluated(p.first)
	}
	moduli = make([]Term, len(d.states))
	for i, s := range d.states {
		moduli[i] = evaluated(d.moduli[s])
	}
	return values, moduli, goals
}

// scheme returns the clause of simp_unf/2.
func (d *doubling) scheme() Term {
	parameters, moduli := d.freshParameters(), d.generalModuli()
	next, goals := d.doubledFrom(parameters, moduli)
	return rules.Clause(term.New("simp_unf", d.template(parameters, moduli), d.template(next, moduli)), goals...)
}

// doubledFrom returns the parameters of the doubled rule, and the goals that compute them.
func (d *doubling) doubledFrom(parameters, moduli []Term) (next, goals []Term) {
	terms := slices.Concat(term.FreshVars(int(d.firstParameter)), parameters)
	return d.computed(func(i int) poly.Poly { return d.parameters[i].next }, terms, moduli)
}

// general returns the template with variables for its parameters, for a caller that has no
// use for some results.
func (d *doubling) general(unused []poly.Symbol) specialise.Template {
	parameters, moduli := d.freshParameters(), d.generalModuli()
	return specialise.Template{Parameters: d.packed(parameters, moduli), Rule: d.templateWithout(unused, parameters, moduli)}
}

// generalModuli returns the modulus of each state, or a variable if it depends on the call.
func (d *doubling) generalModuli() []Term {
	moduli := term.FreshVars(len(d.states))
	for i, s := range d.states {
		if c, constant := d.moduli[s].Constant(); constant {
			moduli[i] = term.Integer(c)
		}
	}
	return moduli
}

// packed returns all that a rule is kept as: its parameters, and the moduli that depend on the call.
func (d *doubling) packed(parameters, moduli []Term) []Term {
	var all []Term
	for i, parameter := range parameters {
		if !d.isRepeated(i) {
			all = append(all, parameter)
		}
	}
	for i, general := range d.generalModuli() {
		if term.IsVar(general) {
			all = append(all, moduli[i])
		}
	}
	return all
}

// computed returns new parameters, and the goals that give each its formula. A
// product that several have in common is computed once.
func (d *doubling) computed(formula func(parameter int) poly.Poly, terms, moduli []Term) (values, goals []Term) {
	uses := map[poly.Monomial]int{}
	for i, p := range d.parameters {
		for m := range formula(i) {
			if p.combination == nil && !d.isRepeated(i) && m.Degree() > 1 {
				uses[m]++
			}
		}
	}
	terms, shared := slices.Clip(terms), map[poly.Monomial]poly.Poly{}
	for _, m := range poly.Sorted(uses) {
		if uses[m] > 1 && len(terms) < int(poly.MaxSymbol) {
			shared[m], terms = poly.Var(poly.Symbol(len(terms))), append(terms, term.Fresh())
			goals = append(goals, rules.Is(terms[len(terms)-1], times(nil, m, terms)))
		}
	}
	values = d.freshParameters()
	var combinations []Term
	for i, p := range d.parameters {
		if d.isRepeated(i) {
			continue
		}
		if p.combination != nil {
			expression := sum(p.combination, slices.Concat(terms[:d.firstParameter], values))
			combinations = append(combinations, rules.Is(values[i], d.reduce(p.row, expression, moduli)))
			continue
		}
		goals = append(goals, rules.Is(values[i], d.reduce(p.row, sum(formula(i).Replacing(shared), terms), moduli)))
	}
	return values, append(goals, combinations...)
}

// work returns about how many operations it takes to double a rule and apply it.
func (d *doubling) work() int {
	total := 0
	for i, p := range d.parameters {
		if d.isRepeated(i) {
			continue
		}
		if total += 2 + len(p.combination); p.combination == nil {
			total += len(p.next)
		}
	}
	return total
}
