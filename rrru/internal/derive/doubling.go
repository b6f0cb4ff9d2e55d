package derive

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// doubling is the general form of a loop's rule for 2^I steps, and the way
// from one such rule to the next. It is found by composing the rule with
// itself and making a parameter of each coefficient that this changes, until
// the composition has the form of the rule.
type doubling struct {
	*loop
	// states are the symbols that have updates, in order. rows has the update
	// of each, and then each bound as it stands before the last step.
	states []poly.Symbol
	rows   []row
	// folded symbols are part of the coefficients, so the rules depend on the call.
	folded map[poly.Symbol]bool
	// parameters take the symbols from firstParameter on.
	parameters     []parameter
	firstParameter poly.Symbol
}

// row gives the coefficient of each monomial: a constant, or plus or minus a
// parameter.
type row map[poly.Monomial]poly.Poly

type parameter struct {
	// first is its value in the original rule, in terms of folded symbols.
	// next is its value in the doubled rule, in terms of parameters.
	first, next poly.Poly
	row         int
	monomial    poly.Monomial
}

// maxParameters bounds the size of a template.
const maxParameters = 1000

func (l *loop) double(bounds []bound) (*doubling, *Message) {
	d := &doubling{loop: l, states: slices.Sorted(maps.Keys(l.updates)), firstParameter: poly.Symbol(len(l.vars))}
	if why := d.fold(); why != nil {
		return nil, why
	}
	for _, s := range d.states {
		d.addRow(l.updates[s].Poly)
	}
	for _, b := range bounds {
		d.addRow(b.slack)
	}
	for count := -1; count < len(d.parameters); {
		count = len(d.parameters)
		if count > maxParameters || d.firstParameter > poly.MaxSymbol/2 || !d.generalise() {
			return nil, tooLarge
		}
	}
	d.chooseSigns()
	return d, nil
}

// fold finds the unchanged symbols by which a value is multiplied on its way
// back to itself. Their powers grow without end, so they must be numbers by
// the time the rules are unfolded.
func (d *doubling) fold() *Message {
	d.folded = map[poly.Symbol]bool{}
	for _, s := range d.derived {
		d.folded[s] = true
	}
	for _, s := range d.states {
		for m := range d.updates[s].Poly {
			steady, moving := m.Split(d.isUnchanged)
			if !slices.ContainsFunc([]poly.Symbol(moving), func(t poly.Symbol) bool { return d.dependsOn(t, s) }) {
				continue
			}
			if moving.Degree() > 1 {
				return because("it is not linear: a value is multiplied by another that changes too")
			}
			for _, factor := range steady {
				d.folded[factor] = true
			}
		}
	}
	return nil
}

func (d *doubling) dependsOn(s, target poly.Symbol) bool {
	reached := []poly.Symbol{s}
	for i := 0; i < len(reached); i++ {
		for _, t := range d.updates[reached[i]].Symbols() {
			if !slices.Contains(reached, t) {
				reached = append(reached, t)
			}
		}
	}
	return slices.Contains(reached, target)
}

// isVariable reports whether s is a variable of the template.
func (d *doubling) isVariable(s poly.Symbol) bool { return s < d.firstParameter && !d.folded[s] }

func (d *doubling) addRow(p poly.Poly) {
	r := row(p.Collect(d.isVariable))
	d.rows = append(d.rows, r)
	for _, m := range poly.Sorted(r) {
		if _, constant := r[m].Constant(); !constant {
			d.addParameter(len(d.rows)-1, m)
		}
	}
}

func (d *doubling) addParameter(i int, m poly.Monomial) {
	d.parameters = append(d.parameters, parameter{first: d.rows[i][m], row: i, monomial: m})
	d.rows[i][m] = poly.Var(d.symbolOf(len(d.parameters) - 1))
}

func (d *doubling) symbolOf(parameter int) poly.Symbol {
	return d.firstParameter + poly.Symbol(parameter)
}

// generalise composes the rows with themselves once.
func (d *doubling) generalise() bool {
	doubled, ok := d.compose()
	if !ok {
		return false
	}
	for i := range d.parameters {
		p := &d.parameters[i]
		p.next = doubled[p.row][p.monomial]
	}
	for i, r := range d.rows {
		both := maps.Clone(r)
		maps.Copy(both, doubled[i])
		for _, m := range poly.Sorted(both) {
			if _, constant := r[m].Constant(); constant && !r[m].Equal(doubled[i][m]) {
				if len(d.parameters) > maxParameters {
					return false
				}
				d.addParameter(i, m)
			}
		}
	}
	return true
}

// compose returns the rows of two steps. Inputs flow inward, through the outer
// step first. Results flow outward, through the inner step first.
func (d *doubling) compose() ([]row, bool) {
	inputs, results := map[poly.Symbol]poly.Poly{}, map[poly.Symbol]poly.Poly{}
	for i, s := range d.states {
		if d.isInput(s) {
			inputs[s] = d.rows[i].poly()
		}
	}
	doubled := make([]row, len(d.rows))
	for i, r := range d.rows {
		inner, ok := d.budget.Substitute(r.poly(), inputs)
		if !ok {
			return nil, false
		}
		doubled[i] = inner.Collect(d.isVariable)
		if d.isResultRow(i) {
			results[d.states[i]] = inner
		}
	}
	for i, r := range d.rows {
		if d.isResultRow(i) {
			outer, ok := d.budget.Substitute(r.poly(), results)
			if !ok {
				return nil, false
			}
			doubled[i] = outer.Collect(d.isVariable)
		}
	}
	return doubled, true
}

func (d *doubling) isResultRow(i int) bool { return i < len(d.states) && !d.isInput(d.states[i]) }

func (d *doubling) isModularRow(i int) bool { return i < len(d.states) && d.isModular(d.states[i]) }

func (r row) poly() poly.Poly {
	total := poly.Poly{}
	for m, coefficient := range r {
		for n, c := range coefficient {
			total[m.Times(n)] = c
		}
	}
	return total
}

// chooseSigns negates the parameters that start out negative, so that a rule
// reads A-64 and not A+ -64.
func (d *doubling) chooseSigns() {
	firsts, negated := map[poly.Symbol]poly.Poly{}, map[poly.Symbol]bool{}
	for i, p := range d.parameters {
		firsts[d.symbolOf(i)] = p.first
	}
	for i, p := range d.parameters {
		sample := p.first
		if len(sample) == 0 {
			sample, _ = d.budget.Substitute(p.next, firsts)
		}
		if len(sample) > 0 && sample[sample.Monomials()[0]].Sign() < 0 && !d.isModularRow(p.row) {
			negated[d.symbolOf(i)] = true
		}
	}
	for i := range d.parameters {
		p := &d.parameters[i]
		p.next = p.next.Negating(negated)
		if s := d.symbolOf(i); negated[s] {
			p.first, p.next, d.rows[p.row][p.monomial] = p.first.Neg(), p.next.Neg(), poly.Var(s).Neg()
		}
	}
}

// isGeneric reports whether the unfolded rules are the same for every call.
func (d *doubling) isGeneric() bool {
	varies := func(p poly.Poly) bool { return len(p.Symbols()) > 0 }
	return !slices.ContainsFunc(slices.Collect(maps.Values(d.moduli)), varies) &&
		!slices.ContainsFunc(d.parameters, func(p parameter) bool { return varies(p.first) })
}

// goal returns the template's constraint: the user's, with the extra symbols
// and then exit as further arguments.
func (d *doubling) goal(terms []Term, exit Term) Term {
	name, args := tree.Split(d.call(terms))
	return tree.New(name, slices.Concat(args, pick(terms, d.extra), []Term{exit})...)
}

// template returns the rule with these values for its parameters, and for the
// modulus of each state.
func (d *doubling) template(parameters, moduli []Term) Term {
	outer := tree.FreshN(int(d.firstParameter))
	inner := renewed(outer, d.states)
	operands := slices.Concat(outer, parameters)
	for _, s := range d.states {
		if !d.isInput(s) {
			operands[s] = inner[s]
		}
	}
	var guard, before, after []Term
	for i, r := range d.rows {
		terms := d.addends(r, operands)
		switch {
		case i >= len(d.states):
			guard = append(guard, exceedsZero(terms))
		case d.isPassenger(d.states[i]):
			after = append(after, unify(outer[d.states[i]], inner[d.states[i]]))
		case d.isResultRow(i):
			after = append(after, is(outer[d.states[i]], d.valueOf(i, terms, moduli)))
		default:
			before = append(before, is(inner[d.states[i]], d.valueOf(i, terms, moduli)))
		}
	}
	exit := tree.Fresh()
	return template(d.goal(outer, exit), tree.And(guard...), tree.And(before...), d.goal(inner, exit), tree.And(after...))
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
		return tree.New("mod", expression, moduli[row])
	}
	return expression
}

// original returns the rule for one step, and the goals that compute its
// parameters from the arguments of a call.
func (d *doubling) original() (rule Term, goals []Term) {
	evaluated := func(p poly.Poly) Term {
		expression := sum(p, d.vars)
		if isIntegerOrVar(expression) {
			return expression
		}
		v := tree.Fresh()
		goals = append(goals, is(v, expression))
		return v
	}
	values := make([]Term, len(d.parameters))
	for i, p := range d.parameters {
		values[i] = evaluated(p.first)
	}
	moduli := make([]Term, len(d.states))
	for i, s := range d.states {
		moduli[i] = evaluated(d.moduli[s])
	}
	return d.template(values, moduli), goals
}

// scheme returns the clause of simp_unf/2.
func (d *doubling) scheme(module Term) Term {
	terms := tree.FreshN(int(d.symbolOf(len(d.parameters))))
	next, moduli := tree.FreshN(len(d.parameters)), tree.FreshN(len(d.states))
	var goals []Term
	for i, p := range d.parameters {
		goals = append(goals, is(next[i], d.reduce(p.row, sum(p.next, terms), moduli)))
	}
	head := tree.New("simp_unf", d.template(terms[d.firstParameter:], moduli), d.template(next, moduli))
	return clause(in(module, head), goals...)
}
