package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// role is what a recursive rule does with an argument.
type role int

const (
	changing  role = iota // it passes on a new value
	unchanged             // it passes the argument on as it is
	result                // it computes the argument after the call
	cursor                // it passes on the rest of a list
)

// layout names the unknowns of one recursive rule. The first symbols are its
// slots: the arguments, or their parts where head and call agree on a
// structure such as A-B.
type layout struct {
	// shape is the constraint with a variable for each slot.
	shape Term
	slots int
	// vars and roles have an entry for each symbol.
	vars  []Term
	roles []role
	// derived has the symbols that stand for expressions like Max//2.
	derived   map[string]poly.Symbol
	quotients []quotient
	fractions []fraction
	// unified has the slots that a rule unifies with something, and so may bind.
	unified map[poly.Symbol]bool
}

func newLayout(head Term, calls []Term) *layout {
	l := &layout{derived: map[string]poly.Symbol{}, unified: map[poly.Symbol]bool{}}
	l.shape = l.generalise(head, calls)
	l.slots = len(l.vars)
	return l
}

func (l *layout) generalise(t Term, others []Term) Term {
	differs := func(other Term) bool { return term.Key(other) != term.Key(t) }
	if term.Key(t) == "" || slices.ContainsFunc(others, differs) {
		return l.vars[l.newSymbol(changing)]
	}
	return term.MapArgs(t, func(i int, arg Term) Term {
		column := make([]Term, len(others))
		for j, other := range others {
			column[j] = term.Args(other)[i]
		}
		return l.generalise(arg, column)
	})
}

func (l *layout) newSymbol(r role) poly.Symbol {
	l.vars, l.roles = append(l.vars, term.Fresh()), append(l.roles, r)
	return poly.Symbol(len(l.vars) - 1)
}

// slotsOf returns the terms that a call has in the slots.
func (l *layout) slotsOf(call Term) []Term { return partsAt(l.shape, call) }

func partsAt(shape, t Term) []Term {
	if term.IsVar(shape) {
		return []Term{t}
	}
	var parts []Term
	args := term.Args(t)
	for i, inner := range term.Args(shape) {
		parts = append(parts, partsAt(inner, args[i])...)
	}
	return parts
}

// call returns the constraint with these terms in its slots.
func (l *layout) call(slots []Term) Term {
	filling := term.Substitution{}
	for i := range l.slots {
		filling[l.vars[i].(*term.Var)] = slots[i]
	}
	return filling.Apply(l.shape)
}

// slot returns the slot whose variable is t.
func (l *layout) slot(t Term) (poly.Symbol, bool) {
	i := slices.IndexFunc(l.vars[:l.slots], func(v Term) bool { return term.Equal(v, t) })
	return poly.Symbol(i), i >= 0
}

func (l *layout) isSlot(s poly.Symbol) bool { return int(s) < l.slots }

func (l *layout) isUnchanged(s poly.Symbol) bool { return l.roles[s] == unchanged }

func (l *layout) isInput(s poly.Symbol) bool { return l.roles[s] != result }

// withRole returns the slots that have a role.
func (l *layout) withRole(r role) []poly.Symbol {
	var symbols []poly.Symbol
	for s := range poly.Symbol(l.slots) {
		if l.roles[s] == r {
			symbols = append(symbols, s)
		}
	}
	return symbols
}

// pick returns the terms for some symbols.
func pick(terms []Term, symbols []poly.Symbol) []Term {
	picked := make([]Term, len(symbols))
	for i, s := range symbols {
		picked[i] = terms[s]
	}
	return picked
}

// renewed returns terms with new variables for some symbols.
func renewed(terms []Term, symbols []poly.Symbol) []Term {
	terms = slices.Clone(terms)
	for _, s := range symbols {
		terms[s] = term.Fresh()
	}
	return terms
}
