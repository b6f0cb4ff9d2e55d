// Package tree takes engine.Term values apart and builds them. Functions that
// recur over a term say so: give them only terms that are Shallow.
package tree

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/gochr/gochr/chr"
	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"
)

// Term is a Prolog term.
type Term = engine.Term

// Var is a Prolog variable.
type Var = engine.Variable

// True is the goal that does nothing.
var True = New("true")

// New returns name applied to args, or the atom if there are none.
func New(name string, args ...Term) Term { return engine.NewAtom(name).Apply(args...) }

// Fresh returns a new variable.
func Fresh() Term { return engine.NewVariable() }

// FreshN returns n new variables.
func FreshN(n int) []Term {
	vars := make([]Term, n)
	for i := range vars {
		vars[i] = Fresh()
	}
	return vars
}

// List returns the proper list of items.
func List(items ...Term) Term { return engine.List(items...) }

// Cons returns the list cell [head|tail].
func Cons(head, tail Term) Term { return engine.Cons(head, tail) }

// Int returns n as a term.
func Int(n int) Term { return engine.Integer(n) }

// Big returns n as a term.
func Big(n *big.Int) Term {
	t, err := chr.TermOf(n)
	if err != nil {
		panic(err) // Every *big.Int has a term.
	}
	return t
}

// Integer returns the value of t if it is an integer.
func Integer(t Term) (*big.Int, bool) {
	switch t := t.(type) {
	case engine.Integer:
		return big.NewInt(int64(t)), true
	case Var, engine.Atom, engine.Float, engine.Compound:
		return nil, false
	}
	var n *big.Int
	return n, chr.ScanTerm(t, &n) == nil
}

// Text returns t as writeq/1 writes it.
func Text(t Term) string {
	var text prolog.TermString
	if err := chr.ScanTerm(t, &text); err != nil {
		panic(err) // Every term can be written.
	}
	return string(text)
}

// IsVar reports whether t is a variable.
func IsVar(t Term) bool {
	_, ok := t.(Var)
	return ok
}

// Split returns the name and arguments of an atom or compound, and otherwise
// an empty name.
func Split(t Term) (name string, args []Term) {
	switch t := t.(type) {
	case engine.Atom:
		return t.String(), nil
	case engine.Compound:
		args = make([]Term, t.Arity())
		for i := range args {
			args[i] = t.Arg(i)
		}
		return t.Functor().String(), args
	}
	return "", nil
}

// Args returns the arguments of t, if it has any.
func Args(t Term) []Term {
	_, args := Split(t)
	return args
}

// WithArgs returns the functor of t applied to other arguments.
func WithArgs(t Term, args []Term) Term {
	if c, ok := t.(engine.Compound); ok {
		return c.Functor().Apply(args...)
	}
	return t
}

// Key returns "name/arity" for an atom or compound, and otherwise "".
func Key(t Term) string {
	switch t := t.(type) {
	case engine.Atom:
		return t.String() + "/0"
	case engine.Compound:
		return t.Functor().String() + "/" + strconv.Itoa(t.Arity())
	}
	return ""
}

// Match returns the arguments of t if its Key is key.
func Match(t Term, key string) ([]Term, bool) {
	if Key(t) != key {
		return nil, false
	}
	return Args(t), true
}

// And joins goals with commas, leaving out true.
func And(goals ...Term) Term {
	goals = slices.DeleteFunc(slices.Clone(goals), func(goal Term) bool { return Key(goal) == "true/0" })
	if len(goals) == 0 {
		return True
	}
	t := goals[len(goals)-1]
	for _, goal := range slices.Backward(goals[:len(goals)-1]) {
		t = New(",", goal, t)
	}
	return t
}

// Goals returns the goals of a conjunction however it is nested, without true.
func Goals(t Term) []Term {
	var goals []Term
	for todo := []Term{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if pair, ok := Match(t, ",/2"); ok {
			todo = append(todo, pair[1], pair[0])
		} else if Key(t) != "true/0" {
			goals = append(goals, t)
		}
	}
	return goals
}

// If returns ( condition -> then ; otherwise ).
func If(condition, then, otherwise Term) Term { return New(";", New("->", condition, then), otherwise) }

// MatchIf takes an if-then-else apart. Without an else branch it fails there.
func MatchIf(t Term) (condition, then, otherwise Term, ok bool) {
	otherwise = New("fail")
	if branches, ok := Match(t, ";/2"); ok {
		t, otherwise = branches[0], branches[1]
	}
	if parts, ok := Match(t, "->/2"); ok {
		return parts[0], parts[1], otherwise, true
	}
	return nil, nil, nil, false
}

// Shallow reports whether t is small enough for the functions that recur.
func Shallow(t Term) bool {
	const maxDepth, maxNodes = 500, 20_000
	nodes := 0
	for depth, level := 0, []Term{t}; len(level) > 0; depth++ {
		var below []Term
		for _, t := range level {
			if below = append(below, Args(t)...); depth > maxDepth || nodes+len(below) > maxNodes {
				return false
			}
		}
		nodes, level = nodes+len(below), below
	}
	return true
}

// Occurrences returns the variables of the terms, each as often as it occurs.
// It recurs.
func Occurrences(terms ...Term) []Var {
	var vars []Var
	for _, t := range terms {
		if v, ok := t.(Var); ok {
			vars = append(vars, v)
		} else {
			vars = append(vars, Occurrences(Args(t)...)...)
		}
	}
	return vars
}

// Count returns how often the variable v occurs in the terms. It recurs.
func Count(v Term, terms ...Term) int {
	count := 0
	for _, w := range Occurrences(terms...) {
		if Same(v, w) {
			count++
		}
	}
	return count
}

// Map returns t with each variable v replaced by with(v). It recurs.
func Map(t Term, with func(Var) Term) Term {
	if v, ok := t.(Var); ok {
		return with(v)
	}
	args := Args(t)
	for i, arg := range args {
		args[i] = Map(arg, with)
	}
	return WithArgs(t, args)
}

// Substitution maps variables to terms.
type Substitution map[Var]Term

// Apply replaces the variables of t that s has. It recurs.
func (s Substitution) Apply(t Term) Term {
	return Map(t, func(v Var) Term {
		if value, ok := s[v]; ok {
			return value
		}
		return v
	})
}

// Rename is Apply, after giving s a new variable for each that it lacks.
func (s Substitution) Rename(t Term) Term {
	return Map(t, func(v Var) Term {
		if s[v] == nil {
			s[v] = Fresh()
		}
		return s[v]
	})
}

// Same reports whether a and b are identical, as ==/2 does. It recurs.
func Same(a, b Term) bool {
	if _, ok := a.(engine.Compound); ok {
		return Key(a) == Key(b) && slices.EqualFunc(Args(a), Args(b), Same)
	}
	if _, ok := b.(engine.Compound); ok {
		return false
	}
	return a.Compare(b, nil) == 0
}

// Variant reports whether a and b differ only in their variables' names. It recurs.
func Variant(a, b Term) bool {
	own, other := Occurrences(a), Occurrences(b)
	if len(own) != len(other) {
		return false
	}
	there, back := Substitution{}, Substitution{}
	for i := range own {
		there[own[i]], back[other[i]] = other[i], own[i]
	}
	return Same(there.Apply(a), b) && Same(back.Apply(b), a)
}
