package arithmetic

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// quotient is a polynomial in the counters that a constant divides exactly, as
// in N*(N+1)//2. It is carried along as one more accumulator, which grows by a
// quotient of lower degree, so that all coefficients stay integers.
type quotient struct {
	symbol   poly.Symbol
	dividend poly.Poly
	divisor  *big.Int
}

// exactQuotient names a division that is exact, for all that is known.
const exactQuotient = "$exact"

// divide applies a division, for the case that it leaves no remainder.
func (e *evaluation) divide(key string, operands []value) (value, bool) {
	if !divisions[key] && key != exactQuotient+"/2" {
		return value{}, false
	}
	dividend := operands[0]
	divisor, constant := operands[1].Constant()
	isQuotient := constant && divisor.Sign() != 0 && dividend.Only(e.isInput)
	if operands[1].modulus != nil || dividend.modulus != nil || !isQuotient && !e.mayDivide {
		return value{}, false
	}
	if key == "//2" { // A flag can make even an exact quotient a float.
		e.need(check(rules.Is(term.Int(1), term.New("/", term.Int(1), term.Int(1)))))
	}
	if !isQuotient {
		return value{Poly: e.fractionOf(dividend.Poly, operands[1].Poly), signed: true}, true
	}
	return value{Poly: e.quotientOf(dividend.Poly, divisor), signed: dividend.signed || operands[1].signed}, true
}

func (l *layout) quotientOf(dividend poly.Poly, divisor *big.Int) poly.Poly {
	if new(big.Int).Rem(dividend.Content(), divisor).Sign() == 0 {
		return dividend.Quo(divisor)
	}
	i := slices.IndexFunc(l.quotients, func(q quotient) bool { return q.dividend.Equal(dividend) && q.divisor.Cmp(divisor) == 0 })
	if i < 0 {
		i, l.quotients = len(l.quotients), append(l.quotients, quotient{l.newSymbol(changing), dividend, divisor})
	}
	return poly.Var(l.quotients[i].symbol)
}

// maxQuotients bounds the accumulators added for divisions.
const maxQuotients = 24

// carryQuotients gives each quotient its update, and has calls enter only where
// all of them are exact.
func (l *loop) carryQuotients() *rules.Message {
	isCounter := func(s poly.Symbol) bool {
		_, steady := l.change(poly.Var(s))
		return steady && (l.isSlot(s) || l.isUnchanged(s))
	}
	for i := 0; i < len(l.quotients); i++ {
		q := l.quotients[i]
		_, constant := q.dividend.Constant()
		next, ok := l.stepped(q.dividend)
		if constant || !ok || i == maxQuotients || !q.dividend.Only(isCounter) {
			return inexact
		}
		l.updates[q.symbol] = value{Poly: poly.Var(q.symbol).Add(l.quotientOf(next.Sub(q.dividend), q.divisor))}
		l.extra = append(l.extra, q.symbol)
		dividend, divisor := sum(q.dividend, l.vars), term.Integer(q.divisor)
		l.where = l.where.and(check(
			term.New("=:=", term.New("mod", dividend, divisor), term.Int(0)),
			rules.Is(l.vars[q.symbol], term.New("//", dividend, divisor))))
	}
	return nil
}
