// Package tree adds to package term what a program that reasons about goals
// needs. Functions that recur over a term say so: give them only terms that are
// Shallow.
package tree

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/gochr/gochr/internal/term"
)

// Term is a Prolog term.
type Term = term.Term

// Fresh returns a new variable.
func Fresh() Term { return &term.Var{} }

// Integer returns the value of t if it is an integer.
func Integer(t Term) (*big.Int, bool) {
	switch t := t.(type) {
	case term.Int:
		return big.NewInt(int64(t)), true
	case *term.BigInt:
		return t.Value(), true
	}
	return nil, false
}

// Name returns the name of an atom or compound.
func Name(t Term) string { return term.IndicatorOf(t).Name.String() }

// WithArgs returns the functor of t applied to other arguments.
func WithArgs(t Term, args []Term) Term {
	if c, ok := t.(*term.Compound); ok {
		return &term.Compound{Name: c.Name, Args: args}
	}
	return t
}

// WithMoreArgs returns an atom or compound with further arguments.
func WithMoreArgs(t Term, more ...Term) Term {
	return term.IndicatorOf(t).Name.Of(slices.Concat(term.Args(t), more)...)
}

// MapArgs returns t with each argument replaced.
func MapArgs(t Term, with func(position int, arg Term) Term) Term {
	args := slices.Clone(term.Args(t))
	for i, arg := range args {
		args[i] = with(i, arg)
	}
	return WithArgs(t, args)
}

// General returns the functor of t applied to new variables.
func General(t Term) Term { return WithArgs(t, term.FreshVars(len(term.Args(t)))) }

// Key returns "name/arity" for an atom or compound, and otherwise "". Terms with
// different functors have different keys.
func Key(t Term) string {
	switch t := t.(type) {
	case term.Atom:
		if t != term.Nil && t.String() == "[]" {
			return "'[]'/0"
		}
		return t.String() + "/0"
	case *term.Compound:
		if len(t.Args) == 0 {
			return t.Name.String() + "()"
		}
		return t.Name.String() + "/" + strconv.Itoa(len(t.Args))
	}
	return ""
}

// Match returns the arguments of t if its Key is key.
func Match(t Term, key string) ([]Term, bool) {
	if Key(t) != key {
		return nil, false
	}
	return term.Args(t), true
}

func withoutTrue(goals []Term) []Term {
	return slices.DeleteFunc(goals, func(goal Term) bool { return goal == term.True })
}

// And joins goals with commas, leaving out true.
func And(goals ...Term) Term { return term.Conjunction(withoutTrue(slices.Clone(goals))...) }

// Goals returns the goals of a conjunction however it is nested, without true.
func Goals(t Term) []Term { return withoutTrue(term.Conjuncts(t)) }

// If returns ( condition -> then ; otherwise ).
func If(condition, then, otherwise Term) Term {
	return term.New(";", term.New("->", condition, then), otherwise)
}

// Or returns ( a ; b ), which is a disjunction even if a is an if-then.
func Or(a, b Term) Term {
	if key := Key(a); key == "->/2" || key == "*->/2" {
		a = term.New(";", a, term.Fail)
	}
	return term.New(";", a, b)
}

// MatchIf takes an if-then-else apart. Without an else branch it fails there.
func MatchIf(t Term) (condition, then, otherwise Term, ok bool) {
	otherwise = term.Fail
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
			if below = append(below, term.Args(t)...); depth > maxDepth || nodes+len(below) > maxNodes {
				return false
			}
		}
		nodes, level = nodes+len(below), below
	}
	return true
}

// Occurrences returns the variables of the terms, each as often as it occurs.
func Occurrences(terms ...Term) []*term.Var {
	var vars []*term.Var
	for _, t := range terms {
		term.Walk(t, func(t Term) bool {
			if v, ok := t.(*term.Var); ok {
				vars = append(vars, v)
			}
			return true
		})
	}
	return vars
}

// Vars returns the distinct variables of the terms, to be passed as arguments.
func Vars(terms ...Term) []Term {
	var vars []Term
	for _, v := range term.Vars(terms...) {
		vars = append(vars, v)
	}
	return vars
}

// Count returns how often the variable v occurs in the terms.
func Count(v Term, terms ...Term) int { return CountAll([]Term{v}, terms...) }

// CountAll returns how many occurrences of variables in the terms are of a
// variable that is in among.
func CountAll(among []Term, terms ...Term) int {
	wanted := Occurrences(among...)
	return len(slices.DeleteFunc(Occurrences(terms...), func(v *term.Var) bool { return !slices.Contains(wanted, v) }))
}

// Replaced returns t with another term wherever it has part. It recurs.
func Replaced(t, part, with Term) Term {
	if term.Equal(t, part) {
		return with
	}
	return MapArgs(t, func(_ int, arg Term) Term { return Replaced(arg, part, with) })
}

// Substitution maps variables to terms.
type Substitution map[*term.Var]Term

// Apply replaces the variables of t that s has.
func (s Substitution) Apply(t Term) Term {
	return term.Substitute(t, func(v *term.Var) Term {
		if value, ok := s[v]; ok {
			return value
		}
		return v
	})
}

// Resolve is Apply, also to what it puts in. It recurs.
func (s Substitution) Resolve(t Term) Term {
	return term.Substitute(t, func(v *term.Var) Term {
		if value, ok := s[v]; ok {
			return s.Resolve(value)
		}
		return v
	})
}

// Rename is Apply, after giving s a new variable for each that it lacks.
func (s Substitution) Rename(t Term) Term {
	return term.Substitute(t, func(v *term.Var) Term {
		if s[v] == nil {
			s[v] = &term.Var{Name: v.Name}
		}
		return s[v]
	})
}

// Every reports whether all the items pass a test.
func Every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
