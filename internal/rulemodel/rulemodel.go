// Package rulemodel is the one model of a CHR rule. The compiler makes it from the source,
// and everything else that reasons about rules reads it.
//
//	name @ kept(X) \ removed(Y) <=> X < Y | body(Y) pragma no_history.
//
// A Rule is never modified once it is parsed, so clones of a system share it.
package rulemodel

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Program is the CHR program of one file.
type Program struct {
	Module term.Atom
	// Pos is where its first rule or declaration stands.
	Pos         term.Position
	Constraints []term.Indicator
	// Rules leaves out those that have an error.
	Rules []*Rule
	// GuardsBind is set by the option check_guard_bindings off.
	GuardsBind bool
	// Settles says that it has priorities, absences or derived constraints.
	Settles bool
	// Arguments has the declared modes and types of each constraint, and Admits reports whether
	// a call keeps to them. Constructors are the constants that the types list.
	Arguments    map[term.Indicator][]Argument
	Admits       func(constraint term.Term) bool
	Constructors []term.Term
	// HasClauses is true of the constraints that are Prolog predicates too.
	HasClauses map[term.Indicator]bool
	// Never has the patterns of chr_option(never, Pattern).
	Never []Item
}

// Argument is what a declaration says of an argument.
type Argument struct {
	// Ground is set by the mode +.
	Ground bool
	// Type has its aliases resolved. It is the atom any if none was declared.
	Type term.Term
}

// Rule is a rule, taken apart.
type Rule struct {
	Item
	// Name is what stands before the @, or nil.
	Name term.Term
	// Label is what messages call the rule: "rule " and its name, or its number in the file.
	Label string
	// Bare is the rule without its name and its pragmas.
	Bare Part
	// Heads are in the order of the text, so the kept ones come first.
	Heads []Head
	// Guard and Body are the members of conjunctions, without any true.
	Guard, Body []Part
	// NoHistory is set by pragma no_history, and History by pragma history/2.
	NoHistory bool
	History   *History
	// Absences are the heads with \+, which Heads leaves out.
	Absences []Absence
	// Priority is the argument of pragma priority/1, or nil.
	Priority *Part
}

// Absence is \+ before some constraints, its Heads, and then any Tests.
type Absence struct {
	Part
	Heads, Tests []Part
}

// Head is one head of a rule.
type Head struct {
	Part
	Removed bool
	// Passive heads serve only as partners: their constraint does not start the rule.
	Passive bool
}

// History is a record of firings that all the rules which give its name share.
type History struct {
	Name term.Term
	// Heads are the places, in Rule.Heads, of the heads that it remembers.
	Heads []int
}

// Origin returns the place and the label by which errors name the rule.
func (r *Rule) Origin() term.Origin { return term.Origin{Position: r.Pos, Label: r.Label} }

// Kept counts the heads that the rule does not remove.
func (r *Rule) Kept() int {
	if i := slices.IndexFunc(r.Heads, func(h Head) bool { return h.Removed }); i >= 0 {
		return i
	}
	return len(r.Heads)
}

// Propagates reports whether the rule removes nothing.
func (r *Rule) Propagates() bool { return r.Kept() == len(r.Heads) }

// HasPassive reports whether any head is passive.
func (r *Rule) HasPassive() bool {
	return slices.ContainsFunc(r.Heads, func(h Head) bool { return h.Passive })
}

// HeadTerms returns the constraints of the heads.
func (r *Rule) HeadTerms() []term.Term {
	terms := make([]term.Term, len(r.Heads))
	for i, h := range r.Heads {
		terms[i] = h.Term
	}
	return terms
}

// HasHead reports whether a constraint is among the heads.
func (r *Rule) HasHead(constraint term.Indicator) bool {
	return slices.ContainsFunc(r.Heads, func(h Head) bool { return term.IndicatorOf(h.Term) == constraint })
}

// SearchOrder returns the places of the heads in the order in which they are tried, both
// by an active constraint and as its partners: the removed ones, then the kept ones,
// each from left to right.
func (r *Rule) SearchOrder() []int {
	order, kept := make([]int, len(r.Heads)), r.Kept()
	for i := range order {
		order[i] = (kept + i) % len(order)
	}
	return order
}
