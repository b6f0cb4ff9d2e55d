// Package term holds Prolog terms as immutable Go trees. The reader, the
// writer and the compilers work on trees; running programs use the words of
// package heap.
package term

import (
	"fmt"
	"math/big"
)

// Term is an Atom, Int, *BigInt, *Rational, Float, String, *Var or *Compound, or
// for a few functions a Folded.
// A tree may share subterms but has no cycles.
type Term interface{ isTerm() }

// Int is an integer that fits in 64 bits.
type Int int64

// BigInt is an integer that does not fit in an Int.
type BigInt big.Int

// Float is a floating-point number.
type Float float64

// String is a string object, as written in double quotes.
type String string

// Var is a variable. Its identity is its address; Name is for display and may
// be empty.
type Var struct{ Name string }

// Compound is a name applied to arguments. List cells are Cons with two.
type Compound struct {
	Name Atom
	Args []Term
}

func (Atom) isTerm()      {}
func (Int) isTerm()       {}
func (*BigInt) isTerm()   {}
func (Float) isTerm()     {}
func (String) isTerm()    {}
func (*Var) isTerm()      {}
func (*Compound) isTerm() {}

// Integer returns n as an Int if it fits, and otherwise as a *BigInt that
// shares n.
func Integer(n *big.Int) Term {
	if n.IsInt64() {
		return Int(n.Int64())
	}
	return (*BigInt)(n)
}

// Value returns the integer, which must not be modified.
func (b *BigInt) Value() *big.Int { return (*big.Int)(b) }

// Of applies a to args. With no arguments it returns a itself.
func (a Atom) Of(args ...Term) Term {
	if len(args) == 0 {
		return a
	}
	return &Compound{Name: a, Args: args}
}

// New is Intern(name).Of(args...).
func New(name string, args ...Term) Term { return Intern(name).Of(args...) }

// Match returns the arguments of t if it is a compound of that name and arity.
func Match(t Term, name Atom, arity int) ([]Term, bool) {
	if c, ok := t.(*Compound); ok && c.Name == name && len(c.Args) == arity {
		return c.Args, true
	}
	return nil, false
}

// Callable splits an atom or compound into its name and arguments.
func Callable(t Term) (name Atom, args []Term, ok bool) {
	switch t := t.(type) {
	case Atom:
		return t, nil, true
	case *Compound:
		return t.Name, t.Args, true
	}
	return 0, nil, false
}

// Args returns the arguments of a compound, and nothing for any other term.
func Args(t Term) []Term {
	_, args, _ := Callable(t)
	return args
}

// IndicatorOf returns the name and arity of an atom or compound.
func IndicatorOf(t Term) Indicator {
	name, args, _ := Callable(t)
	return Indicator{name, len(args)}
}

// IsVar reports whether t is a variable.
func IsVar(t Term) bool {
	_, ok := t.(*Var)
	return ok
}

// HeadAndBody takes a clause apart. The body of a fact is true.
func HeadAndBody(clause Term) (head, body Term) {
	if parts, ok := Match(clause, Neck, 2); ok {
		return parts[0], parts[1]
	}
	return clause, True
}

// List returns the proper list of items.
func List(items ...Term) Term { return PartialList(items, Nil) }

// PartialList returns the list of items that ends in tail.
func PartialList(items []Term, tail Term) Term {
	for i := len(items) - 1; i >= 0; i-- {
		tail = &Compound{Name: Cons, Args: []Term{items[i], tail}}
	}
	return tail
}

// Items returns the elements of a list and what ends it: Nil if it is proper.
func Items(list Term) (items []Term, tail Term) {
	for {
		cell, ok := Match(list, Cons, 2)
		if !ok {
			return items, list
		}
		items, list = append(items, cell[0]), cell[1]
	}
}

// Conjunction joins goals with commas. With no goals it returns true.
func Conjunction(goals ...Term) Term {
	if len(goals) == 0 {
		return True
	}
	t := goals[len(goals)-1]
	for i := len(goals) - 2; i >= 0; i-- {
		t = Comma.Of(goals[i], t)
	}
	return t
}

// Conjuncts returns the goals of a conjunction, however it is nested.
func Conjuncts(t Term) []Term {
	var goals []Term
	for todo := []Term{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if pair, ok := Match(t, Comma, 2); ok {
			todo = append(todo, pair[1], pair[0])
		} else {
			goals = append(goals, t)
		}
	}
	return goals
}

// Indicator names a predicate or constraint within a module.
type Indicator struct {
	Name  Atom
	Arity int
}

// NewIndicator returns the indicator name/arity.
func NewIndicator(name string, arity int) Indicator { return Indicator{Intern(name), arity} }

// Term returns Name/Arity.
func (p Indicator) Term() Term { return Slash.Of(p.Name, Int(p.Arity)) }

func (p Indicator) String() string { return fmt.Sprintf("%s/%d", p.Name, p.Arity) }

// Position is a place in a source text. Lines and columns count from 1; the
// zero Position is unknown.
type Position struct {
	File         string
	Line, Column int
}

func (p Position) String() string {
	if p.Column == 0 {
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}
