// Package term gives package rrru the terms of chr/internal/term. It is no part
// of the API.
package term

import "github.com/gochr/gochr/chr/internal/term"

// The types of chr/internal/term.
type (
	Term      = term.Term
	Atom      = term.Atom
	Int       = term.Int
	BigInt    = term.BigInt
	Var       = term.Var
	Compound  = term.Compound
	Indicator = term.Indicator
	Origin    = term.Origin
	Position  = term.Position
)

// Nil is the empty list.
const Nil = term.Nil

// The atoms and functions of chr/internal/term.
var (
	Cons, True, Fail, Cut, User = term.Cons, term.True, term.Fail, term.Cut, term.User
	Colon, Neck, Not            = term.Colon, term.Neck, term.Not

	New, Intern, Integer, List, PartialList = term.New, term.Intern, term.Integer, term.List, term.PartialList
	Args, Callable, Match, Equal, Items     = term.Args, term.Callable, term.Match, term.Equal, term.Items
	Walk, Vars, Substitute                  = term.Walk, term.Vars, term.Substitute
	Conjunction, Conjuncts                  = term.Conjunction, term.Conjuncts
	IndicatorOf, IsVar, HeadAndBody         = term.IndicatorOf, term.IsVar, term.HeadAndBody
)
