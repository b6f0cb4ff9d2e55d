package arithmetic

import (
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// These say what the updates of a loop do to its values.

// findModuli finds the values that depend on a remainder. Jumps know them only
// modulo its modulus, so each must be such a remainder itself, or become one
// after a few steps by being a copy of one.
func (l *loop) findModuli() *rules.Message {
	l.moduli = map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		l.moduli[s] = v.modulus
	}
	for range l.updates {
		for s := range l.updates {
			if from, copied := l.copyOf(s); copied {
				l.moduli[s] = l.moduli[from]
			}
		}
	}
	for s, v := range l.updates {
		_, copied := l.copyOf(s)
		agrees := func(t poly.Symbol) bool { return !l.isModular(t) || l.moduli[t].Equal(l.moduli[s]) }
		if !v.Only(agrees) || l.isModular(s) && !v.reduced && !copied {
			return unreduced
		}
	}
	return nil
}

var unreduced = rules.Blaming("the remainder in ~w goes into a value that is not reduced by the same modulus", func(expression Term) bool {
	key := term.Key(expression)
	return (key == "mod/2" || key == "rem/2" || key == `/\/2`) && !term.IsGround(expression)
})

func (l *loop) isModular(s poly.Symbol) bool { return l.moduli[s] != nil }

// isExact reports whether s is an input that jumps know not just by a remainder.
func (l *loop) isExact(s poly.Symbol) bool { return l.isInput(s) && !l.isModular(s) }

// copyOf returns the other symbol whose value s takes, if that is all it does.
func (l *loop) copyOf(s poly.Symbol) (poly.Symbol, bool) {
	from, ok := l.updates[s].Symbol()
	return from, ok && from != s && l.updates[s].modulus == nil
}

// least returns the lowest value to which a modular symbol is reduced.
func (l *loop) least(s poly.Symbol) poly.Poly {
	for range l.updates {
		if from, copied := l.copyOf(s); copied {
			s = from
		}
	}
	return l.updates[s].least
}

// change returns how much p grows in a step, if it is the same in every step.
func (l *loop) change(p poly.Poly) (poly.Poly, bool) {
	if !p.Only(l.isExact) {
		return nil, false
	}
	next, ok := l.stepped(p)
	change := next.Sub(p)
	return change, ok && change.Only(l.isConstant)
}

// isConstant reports whether an input keeps its value, even if by a copy of it.
func (l *loop) isConstant(s poly.Symbol) bool {
	return l.isUnchanged(s) || l.isExact(s) && l.updates[s].Equal(poly.Var(s))
}

// stepped returns a polynomial in the inputs as it is one step later.
func (l *loop) stepped(p poly.Poly) (poly.Poly, bool) {
	step := map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		step[s] = v.Poly
	}
	return l.budget.Substitute(p, step)
}
