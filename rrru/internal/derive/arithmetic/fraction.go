package arithmetic

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// A binomial coefficient is a product whose steps also divide: C is B*N//K. That
// equals the product of the fractions only if no step leaves a remainder.
//
// So such a step is the map "divide by D, exactly, then multiply by P", with P/D in
// lowest terms. Two of these maps join into a third, which is exact on a value
// just if they both are in turn.

// fraction is a division that no quotient stands for.
type fraction struct {
	symbol            poly.Symbol
	dividend, divisor poly.Poly
}

var inexact = rules.Blaming("unfolding cannot follow the division in ~w from step to step", func(expression Term) bool {
	return divisions[term.Key(expression)] && !term.IsGround(expression)
})

var divisions = rules.KeySet("///2 //2 div/2")

func (l *layout) fractionOf(dividend, divisor poly.Poly) poly.Poly {
	of := result
	if dividend.Only(l.isInput) {
		of = changing
	}
	l.fractions = append(l.fractions, fraction{l.newSymbol(of), dividend, divisor})
	return poly.Var(l.fractions[len(l.fractions)-1].symbol)
}

// carryFraction has the state that a fraction updates take the dividend, and notes
// the divisor. Nothing else may depend on either.
func (l *loop) carryFraction() *rules.Message {
	if len(l.fractions) == 0 {
		return nil
	}
	f := l.fractions[0]
	users := slices.DeleteFunc(slices.Sorted(maps.Keys(l.updates)), func(s poly.Symbol) bool {
		return !slices.Contains(l.updates[s].Symbols(), f.symbol)
	})
	if len(l.fractions) > 1 || len(users) != 1 || l.window != nil {
		return inexact
	}
	s := users[0]
	factors := f.dividend.Collect(func(t poly.Symbol) bool { return t == s })
	isFree := func(t poly.Symbol) bool { return t != s && t != f.symbol }
	// Where the way on depends on that state, the plain rules are left to find it.
	where := slices.DeleteFunc(slices.Clone(l.where), func(r region) bool { return !r.only(isFree) })
	if !l.updates[s].Equal(poly.Var(f.symbol)) || l.isModular(s) || len(factors) != 1 || factors[poly.Monomial(s)] == nil ||
		len(f.divisor) == 0 || len(where) == 0 {
		return inexact
	}
	l.updates[s], l.divisor, l.where = value{Poly: f.dividend}, f.divisor, where
	return nil
}

// oneFraction returns the goals that compute the map of a step, and fail for one
// that divides by zero.
func (p *product) oneFraction(coefficients []Term) Term {
	numerator, denominator, common := term.Fresh(), term.Fresh(), term.Fresh()
	return term.And(
		rules.Is(numerator, sum(p.maps.parameters[0].first, p.vars)), rules.Is(denominator, sum(p.divisor, p.vars)),
		term.New(`=\=`, denominator, term.Int(0)), rules.Is(common, term.New("gcd", numerator, denominator)),
		rules.Is(coefficients[0], term.New("//", numerator, common)), rules.Is(coefficients[1], term.New("//", denominator, common)))
}

func joinFractions(first, second, both []Term) Term {
	common := term.Fresh()
	return term.And(rules.Is(common, term.New("gcd", first[0], second[1])),
		rules.Is(both[0], term.New("*", term.New("//", first[0], common), second[0])),
		rules.Is(both[1], term.New("*", term.New("//", second[1], common), first[1])))
}

// divideAndMultiply returns the goals that apply a map, and fail unless it is exact.
func divideAndMultiply(from Term, coefficients []Term, to Term) Term {
	return term.And(term.New("=:=", term.New("mod", from, coefficients[1]), term.Int(0)),
		rules.Is(to, term.New("*", term.New("//", from, coefficients[1]), coefficients[0])))
}
