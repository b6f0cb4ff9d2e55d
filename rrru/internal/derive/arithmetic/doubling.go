package arithmetic

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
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
	// same maps each parameter that always equals an earlier one to that.
	same map[int]int
}

// row gives the coefficient of each monomial: a constant, or plus or minus a
// parameter.
type row map[poly.Monomial]poly.Poly

type parameter struct {
	// first is its value in the original rule, in terms of folded symbols.
	// next is its value in the doubled rule, in terms of parameters.
	first, next poly.Poly
	// combination, unless nil, is its value in every rule, in terms of other
	// parameters. It takes the place of next.
	combination poly.Poly
	row         int
	monomial    poly.Monomial
}

// maxParameters bounds the size of a template.
const maxParameters = 1000

func (l *loop) double(bounds []bound) (*doubling, *rules.Message) {
	d := &doubling{loop: l, states: slices.Sorted(maps.Keys(l.updates)), firstParameter: poly.Symbol(len(l.vars))}
	if !l.isLinear(func(s poly.Symbol) bool { return !l.isUnchanged(s) }) {
		return nil, notLinear
	}
	d.fold()
	if !d.settle(bounds, slices.Concat(d.growing()...)) {
		return nil, tooLarge
	}
	d.chooseSigns()
	d.relate()
	d.findEqualParameters()
	return d, nil
}

// settle finds rows that keep their form when they are composed. They also allow
// for the rule that leaves some states alone.
func (d *doubling) settle(bounds []bound, mayRest []poly.Symbol) bool {
	for _, s := range d.states {
		d.addRow(d.updates[s].Poly)
	}
	d.allowIdentity(mayRest)
	for _, b := range bounds {
		d.addRow(b.slack)
	}
	for count := -1; count < len(d.parameters); {
		count = len(d.parameters)
		if count > maxParameters || d.firstParameter > poly.MaxSymbol/2 || !d.generalise() {
			return false
		}
	}
	return true
}

var notLinear = rules.Blaming("it is not linear: a value is multiplied by another that grows too, in ~w", func(expression Term) bool {
	key, operands := term.Key(expression), term.Args(expression)
	return (key == "^/2" || key == "**/2" || key == "*/2" && !term.IsGround(operands[1])) && !term.IsGround(operands[0])
})

// isLinear reports whether no value is multiplied by one of these symbols on its
// way back to itself.
func (l *loop) isLinear(among func(poly.Symbol) bool) bool {
	for s, v := range l.updates {
		for m := range v.Poly {
			if factors, _ := m.Split(among); among(s) && factors.Degree() > 1 && l.feedsBack(factors, s) {
				return false
			}
		}
	}
	return true
}

// feedsBack reports whether some factor of m is s, or is computed from it.
func (l *loop) feedsBack(m poly.Monomial, s poly.Symbol) bool {
	return slices.ContainsFunc([]poly.Symbol(m), func(t poly.Symbol) bool { return l.dependsOn(t, s) })
}

// fold finds the unchanged symbols by which a value is multiplied on its way
// back to itself. Their powers grow without end, so they must be numbers by
// the time the rules are unfolded.
func (d *doubling) fold() {
	d.folded = map[poly.Symbol]bool{}
	for _, s := range d.derived {
		d.folded[s] = true
	}
	for _, s := range d.states {
		for m := range d.updates[s].Poly {
			if steady, moving := m.Split(d.isUnchanged); d.feedsBack(moving, s) {
				for _, factor := range steady {
					d.folded[factor] = true
				}
			}
		}
	}
}

// dependsOn reports whether s is target, or is computed from it in some steps.
func (l *loop) dependsOn(s, target poly.Symbol) bool {
	reached := []poly.Symbol{s}
	for i := 0; i < len(reached); i++ {
		for _, t := range l.updates[reached[i]].Symbols() {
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
	doubled, ok := d.compose(d.rows, d.rows)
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
func (d *doubling) compose(outer, inner []row) ([]row, bool) {
	inputs, results := map[poly.Symbol]poly.Poly{}, map[poly.Symbol]poly.Poly{}
	for i, s := range d.states {
		if d.isInput(s) {
			inputs[s] = outer[i].poly()
		}
	}
	both := make([]row, len(inner))
	for i, r := range inner {
		p, ok := d.budget.Substitute(r.poly(), inputs)
		if !ok {
			return nil, false
		}
		both[i] = p.Collect(d.isVariable)
		if d.isResultRow(i) {
			results[d.states[i]] = p
		}
	}
	for i, r := range outer {
		if d.isResultRow(i) {
			p, ok := d.budget.Substitute(r.poly(), results)
			if !ok {
				return nil, false
			}
			both[i] = p.Collect(d.isVariable)
		}
	}
	return both, true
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

// allowIdentity makes a parameter of each coefficient of some states that
// differs from those of the rule that leaves them alone.
func (d *doubling) allowIdentity(states []poly.Symbol) {
	for _, s := range states {
		i := slices.Index(d.states, s)
		for _, m := range append(poly.Sorted(d.rows[i]), poly.Monomial(s)) {
			if _, constant := d.rows[i][m].Constant(); constant && !d.rows[i][m].Equal(identityEntry(s, m)) {
				d.addParameter(i, m)
			}
		}
	}
}

// findEqualParameters finds those that have the same value in every rule, as the step and
// the bound of a countdown do. It takes all that start equal to be so, and then parts those
// whose doublings differ until none do. A long jump gives parameters other values, so where
// there can be one they all stay.
func (d *doubling) findEqualParameters() {
	if len(d.cycles()) > 0 || slices.ContainsFunc(d.states, d.isModular) {
		return
	}
	// group puts each parameter with the first that agrees with it, if it had the same before.
	group := func(before map[int]int, values []poly.Poly) map[int]int {
		same := map[int]int{}
		leader := func(i int) int {
			if first, ok := before[i]; ok {
				return first
			}
			return i
		}
		for i := range values {
			for j := range i {
				if (before == nil || leader(i) == leader(j)) && values[i].Equal(values[j]) {
					same[i] = j
					break
				}
			}
		}
		return same
	}
	values := make([]poly.Poly, len(d.parameters))
	for i, p := range d.parameters {
		values[i] = p.first
	}
	var budget poly.Budget // Running out of it only leaves the parameters as they are.
	for same := group(nil, values); len(same) > 0; {
		merged := map[poly.Symbol]poly.Poly{}
		for i, j := range same {
			merged[d.symbolOf(i)] = poly.Var(d.symbolOf(j))
		}
		for i, p := range d.parameters {
			ok := false
			if values[i], ok = budget.Substitute(p.next, merged); !ok {
				return
			}
		}
		if finer := group(same, values); !maps.Equal(finer, same) {
			same = finer
			continue
		}
		for i := range d.parameters {
			d.parameters[i].next = values[i]
		}
		d.same = same
		return
	}
}

// freshParameters returns a variable for each parameter. Equal ones share theirs.
func (d *doubling) freshParameters() []Term {
	vars := term.FreshVars(len(d.parameters))
	for i, j := range d.same {
		vars[i] = vars[j]
	}
	return vars
}

func (d *doubling) isRepeated(parameter int) bool {
	_, repeated := d.same[parameter]
	return repeated
}
