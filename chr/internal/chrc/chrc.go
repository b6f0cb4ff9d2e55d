// Package chrc compiles Constraint Handling Rules to Prolog clauses that call
// the '$chr_...' store primitives. It is pure: trees in, trees out.
package chrc

import "github.com/gochr/gochr/chr/internal/term"

// Item is one CHR rule or CHR directive as it was read.
type Item struct {
	Term term.Term
	Pos  term.Position
	// Locate turns the Offset of a compound in Term into a position. If it is
	// nil, every message points at Pos.
	Locate func(offset int32) term.Position
}

// Unit is the CHR program of one file.
type Unit struct {
	Module term.Atom
	Items  []Item
	// Defined reports whether the user's program has its own definition of a
	// predicate in Module, written there or imported. It may be nil.
	Defined func(term.Indicator) bool
	Options Options
}

// Options select variants of the generated code. The zero value is the default.
type Options struct {
	// Instrument adds the calls that tracing and profiling need.
	Instrument bool
}

// Program is the Prolog form of a Unit.
type Program struct {
	// Directives are goals, to be run before the clauses are added.
	Directives  []term.Term
	Clauses     []Clause
	Constraints []term.Indicator
	Diagnostics []Diagnostic
}

// Clause is a generated clause. The clauses of one predicate are adjacent.
type Clause struct {
	Term   term.Term
	Origin term.Origin
	// Hidden marks the clauses of auxiliary predicates.
	Hidden bool
}

// Diagnostic is an error or a warning. A rule with an error is left out and
// the rest of the program is still compiled.
type Diagnostic struct {
	Pos     term.Position
	Warning bool
	Message string
}

// Operator is an operator definition, as op/3 takes it.
type Operator struct {
	Priority int
	Kind     string
	Name     term.Atom
}

// Operators are those that library(chr) exports.
var Operators = []Operator{
	{1200, "xfx", atomAt},
	{1190, "xfx", atomPragma},
	{1180, "xfx", atomSimplify},
	{1180, "xfx", atomPropagate},
	{1150, "fx", term.Intern("chr_constraint")},
	{1150, "fx", term.Intern("chr_type")},
	{1150, "fx", term.Intern("chr_declaration")},
	{1150, "fx", term.Intern("chr_preprocessor")},
	{1150, "fx", term.Intern("constraints")},
	{1150, "fx", term.Intern("handler")},
	{1150, "fx", term.Intern("rules")},
	{1150, "fx", term.Intern("?")},
	{1130, "xfx", term.Intern("--->")},
	{1100, "xfx", atomBackslash},
	{500, "yfx", atomHash},
}

var (
	atomAt        = term.Intern("@")
	atomPragma    = term.Intern("pragma")
	atomSimplify  = term.Intern("<=>")
	atomPropagate = term.Intern("==>")
	atomBackslash = term.Intern(`\`)
	atomHash      = term.Intern("#")
)

// IsItem reports whether a clause as read, directives with their ":-", belongs
// to the CHR program of its file.
func IsItem(t term.Term) bool {
	c, ok := t.(*term.Compound)
	if !ok {
		return false
	}
	switch indicatorOf(c).String() {
	case "@/2", "pragma/2", "<=>/2", "==>/2", "handler/1", "rules/1", "constraints/1", "chr_type/1":
		return true
	case ":-/1", "?-/1":
		switch indicatorOf(c.Args[0]).String() {
		case "chr_constraint/1", "constraints/1", "chr_type/1", "chr_option/2", "chr_declaration/1", "chr_preprocessor/1", "handler/1", "rules/1":
			return true
		}
	}
	return false
}

func indicatorOf(t term.Term) term.Indicator {
	name, args, _ := term.Callable(t)
	return term.Indicator{Name: name, Arity: len(args)}
}

// Compile translates a unit.
func Compile(u Unit) Program { return Program{} }
