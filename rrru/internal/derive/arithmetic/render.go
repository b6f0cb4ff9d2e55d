package arithmetic

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// addend is a term of a sum, with its sign apart.
type addend struct {
	negative bool
	size     Term
	// one marks the constant 1, as opposed to a parameter that has that value.
	one bool
}

// times returns size × m, with terms[s] for each symbol s. A nil size is 1.
func times(size Term, m poly.Monomial, terms []Term) Term {
	for _, s := range m {
		if size == nil {
			size = terms[s]
		} else {
			size = term.New("*", size, terms[s])
		}
	}
	if size == nil {
		return term.Int(1)
	}
	return size
}

func addendOf(c *big.Int, m poly.Monomial, terms []Term) addend {
	var size Term
	if c.CmpAbs(big.NewInt(1)) != 0 {
		size = term.Integer(new(big.Int).Abs(c))
	}
	return addend{c.Sign() < 0, times(size, m, terms), size == nil && m == ""}
}

func addends(p poly.Poly, terms []Term) []addend {
	var all []addend
	for _, m := range p.Monomials() {
		all = append(all, addendOf(p[m], m, terms))
	}
	return all
}

// sum returns p as an expression.
func sum(p poly.Poly, terms []Term) Term {
	if c, ok := p.Constant(); ok {
		return term.Integer(c)
	}
	return added(addends(p, terms))
}

// added starts with a positive addend if it can, which saves a negation.
func added(all []addend) Term {
	var total Term = term.Int(0)
	if first := slices.IndexFunc(all, func(a addend) bool { return !a.negative }); first >= 0 {
		total, all = all[first].size, slices.Concat(all[:first], all[first+1:])
	}
	for _, a := range all {
		if a.negative {
			total = term.New("-", total, a.size)
		} else {
			total = term.New("+", total, a.size)
		}
	}
	return total
}

// exceedsZero returns the test that a sum is positive, without subtractions.
func exceedsZero(all []addend) Term {
	var left, right []addend
	operator := ">"
	for _, a := range all {
		switch {
		case a.negative:
			right = append(right, addend{size: a.size})
		case a.one:
			operator = ">="
		default:
			left = append(left, a)
		}
	}
	return term.New(operator, added(left), added(right))
}
