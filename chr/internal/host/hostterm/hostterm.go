// Package hostterm builds, takes apart, converts and unifies the terms of the
// host, ichiban/prolog. Unlike the host's own code, none of it recurses in Go.
package hostterm

import (
	"slices"

	"github.com/ichiban/prolog/engine"
)

// Atoms of the host.
var (
	Nil   = engine.NewAtom("[]")
	Cons  = engine.NewAtom(".")
	Neck  = engine.NewAtom(":-")
	True  = engine.NewAtom("true")
	Comma = engine.NewAtom(",")
	Colon = engine.NewAtom(":")
	Or    = engine.NewAtom(";")
	If    = engine.NewAtom("->")
)

// Match returns t as a compound if it has this name and arity.
func Match(t engine.Term, name engine.Atom, arity int) (engine.Compound, bool) {
	c, ok := t.(engine.Compound)
	return c, ok && c.Functor() == name && c.Arity() == arity
}

// Arguments returns the arguments of a compound, and nothing for other terms.
func Arguments(t engine.Term) []engine.Term {
	c, ok := t.(engine.Compound)
	if !ok {
		return nil
	}
	args := make([]engine.Term, c.Arity())
	for i := range args {
		args[i] = c.Arg(i)
	}
	return args
}

// Chain joins operands with a right-associative operator.
func Chain(op engine.Atom, operands []engine.Term) engine.Term {
	t := operands[len(operands)-1]
	for _, left := range slices.Backward(operands[:len(operands)-1]) {
		t = op.Apply(left, t)
	}
	return t
}

// Is reports whether t, which has been resolved, has this type.
func Is[T engine.Term](t engine.Term) bool {
	_, ok := t.(T)
	return ok
}
