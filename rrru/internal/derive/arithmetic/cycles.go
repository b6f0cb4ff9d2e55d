package arithmetic

import (
	"maps"
	"math/big"
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
)

// cycle is a set of states that are all computed from each other, other than by
// being added to: each step multiplies them by a matrix. Unless a modulus reduces
// them, the entries of its powers are the large numbers of a jump.
type cycle []poly.Symbol

func (l *loop) cycles() []cycle {
	var found []cycle
	states := slices.Sorted(maps.Keys(l.updates))
	for _, s := range states {
		feedsBack := func(t poly.Symbol) bool { return l.dependsOn(t, s) }
		isKnown := slices.ContainsFunc(found, func(c cycle) bool { return slices.Contains(c, s) })
		if !isKnown && slices.ContainsFunc(l.updates[s].Sub(poly.Var(s)).Symbols(), feedsBack) && slices.ContainsFunc(l.updates[s].Symbols(), feedsBack) {
			found = append(found, slices.DeleteFunc(slices.Clone(states), func(t poly.Symbol) bool { return !feedsBack(t) || !l.dependsOn(s, t) }))
		}
	}
	return found
}

// growing returns the cycles that no modulus reduces.
func (l *loop) growing() []cycle {
	return slices.DeleteFunc(l.cycles(), func(c cycle) bool { return l.isModular(c[0]) })
}

// relate finds the parameters that are combinations of others in every rule. All
// the powers of a matrix of width w are combinations of the first w, so w entries
// determine the rest. Doubling Fibonacci's rule then takes 3 products, and not 8.
func (d *doubling) relate() {
	for _, c := range d.cycles() {
		if powers := d.powers(c); len(c) > 1 && powers != nil {
			d.relateEntries(c, powers)
		}
	}
}

type matrix [][]*big.Int

// powers returns the first powers of a cycle's matrix, from the identity on, or
// nil if it depends on the call.
func (d *doubling) powers(c cycle) []matrix {
	tabulate := func(entry func(i, j int) *big.Int) matrix {
		m := make(matrix, len(c))
		for i := range c {
			for j := range c {
				m[i] = append(m[i], entry(i, j))
			}
		}
		return m
	}
	numeric := true
	step := tabulate(func(i, j int) *big.Int {
		entry, constant := d.updates[c[i]].Collect(func(s poly.Symbol) bool { return slices.Contains(c, s) })[poly.Monomial(c[j])].Constant()
		numeric = numeric && constant
		return entry
	})
	powers := []matrix{tabulate(func(i, j int) *big.Int { return identityEntry(c[i], poly.Monomial(c[j])).Offset() })}
	for numeric && len(powers) < len(c) {
		powers = append(powers, tabulate(func(i, j int) *big.Int {
			total := new(big.Int)
			for k, entry := range step[i] {
				if entry.Sign() != 0 {
					total.Add(total, new(big.Int).Mul(entry, powers[len(powers)-1][k][j]))
				}
			}
			return total
		}))
	}
	if !numeric {
		return nil
	}
	return powers
}

// identityEntry returns the coefficient of a monomial in a state that stays as it is.
func identityEntry(s poly.Symbol, m poly.Monomial) poly.Poly {
	if m == poly.Monomial(s) {
		return poly.Int(1)
	}
	return nil
}

func (d *doubling) relateEntries(c cycle, powers []matrix) {
	var numbers []int
	values := map[int][]*big.Int{}
	for n, p := range d.parameters {
		if p.row >= len(d.states) || p.monomial.Degree() != 1 {
			continue
		}
		i, j := slices.Index(c, d.states[p.row]), slices.Index(c, []poly.Symbol(p.monomial)[0])
		for k := 0; i >= 0 && j >= 0 && k < len(powers); k++ {
			values[n] = append(values[n], new(big.Int).Mul(powers[k][i][j], d.signOf(n)))
		}
		if values[n] != nil {
			numbers = append(numbers, n)
		}
	}
	// The others are most often whole multiples of the smallest entries.
	size := func(n int) *big.Int {
		total := new(big.Int)
		for _, v := range values[n] {
			total.Add(total, new(big.Int).Abs(v))
		}
		return total
	}
	slices.SortStableFunc(numbers, func(m, n int) int { return size(m).Cmp(size(n)) })
	vectors, symbols := make([][]*big.Int, len(numbers)), map[poly.Symbol]poly.Poly{}
	for i, n := range numbers {
		vectors[i], symbols[poly.Symbol(i)] = values[n], poly.Var(d.symbolOf(n))
	}
	var budget poly.Budget // Running out of it only leaves the scheme as it is.
	parameters, combinations := slices.Clone(d.parameters), map[poly.Symbol]poly.Poly{}
	ok := true
	for i, combination := range poly.Combinations(vectors) {
		if p := &parameters[numbers[i]]; combination != nil && ok {
			p.combination, ok = budget.Substitute(combination, symbols)
			combinations[d.symbolOf(numbers[i])] = p.combination
		}
	}
	for _, n := range numbers {
		if p := &parameters[n]; p.combination == nil && ok {
			p.next, ok = budget.Substitute(p.next, combinations)
		}
	}
	if ok {
		d.parameters = parameters
	}
}

// signOf returns the factor, 1 or -1, with which a parameter stands in its row.
func (d *doubling) signOf(parameter int) *big.Int {
	p := d.parameters[parameter]
	return d.rows[p.row][p.monomial][poly.Monomial(d.symbolOf(parameter))]
}
