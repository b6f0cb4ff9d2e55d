// Package chrcompiler compiles Constraint Handling Rules to Prolog clauses that call
// the '$chr_...' store primitives. It is pure: trees in, trees out.
//
// The generated code follows the refined operational semantics. A called or
// woken constraint is "active": it tries each of its occurrences, the heads
// that it could match, in program order and removed heads first. The stages:
//
//	parse    options.go, declare.go, rule.go (with package rulemodel), propagation.go
//	check    types.go, suggest.go
//	settle   layers.go, settling.go, priorities.go, deriving.go
//	analyse  guard.go, inspect.go, analyse.go, subsume.go
//	plan     plan.go, identity.go, match.go, arithmetic.go, index.go
//	emit     emit.go, loop.go, fire.go, history.go, hooks.go, names.go
package chrcompiler

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Unit is the CHR program of one file.
type Unit struct {
	Module term.Atom
	Items  []rulemodel.Item
	// Defined reports whether the user's program has its own definition of a
	// predicate in Module, written there or imported. It may be nil.
	Defined func(term.Indicator) bool
	// Bodies returns the clause bodies of such a predicate. It may be nil.
	Bodies func(term.Indicator) []term.Term
	// Held says what the store already holds of a constraint. It may be nil.
	Held func(term.Indicator) Holding
	// Identify may change the IDs of the propagation rules, which are at first
	// their numbers. It may be nil.
	Identify func([]Propagation)
	// Poll is called between rules, and may panic to end the compilation. It may be nil.
	Poll    func()
	Options Options
}

// Holding describes the constraints of one kind that are stored already.
type Holding struct {
	Any bool
	// Open lists the arguments, from 0, in which they have variables.
	Open []int
}

// Program is the Prolog form of a Unit.
type Program struct {
	// Directives are goals, to be run before the clauses are added.
	Directives  []term.Term
	Clauses     []Clause
	Constraints []term.Indicator
	// Activations has, for each constraint that can be woken, the predicate that its own
	// passes on to, and that wake-ups and rule bodies call directly. That takes one more
	// argument: the stored constraint, or [Unstored] for a call.
	Activations map[term.Indicator]term.Indicator
	// Source is the program as it was parsed.
	Source *rulemodel.Program
	// Rules are in program order. Instrumented code numbers them from 1.
	Rules        []term.Origin
	Propagations []Propagation
	Diagnostics  []Diagnostic
	// Removers has the predicate that removes a stored constraint, for those whose removal has
	// consequences. Rederivation, if not nil, is the goal that derives everything anew.
	Removers     map[term.Indicator]term.Atom
	Rederivation term.Term
	// DerivesByCalls says that a deriving rule calls more than pure built-ins, so that its text does not tell what it derives.
	DerivesByCalls bool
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
	{1200, "xfx", rulemodel.At},
	{1190, "xfx", rulemodel.Pragma},
	{1180, "xfx", rulemodel.Simplify},
	{1180, "xfx", rulemodel.Propagate},
	{1150, "fx", term.Intern("chr_constraint")},
	{1150, "fx", term.Intern("chr_derived")},
	{1150, "fx", term.Intern("chr_type")},
	{1150, "fx", term.Intern("chr_declaration")},
	{1150, "fx", term.Intern("chr_preprocessor")},
	{1150, "fx", term.Intern("constraints")},
	{1150, "fx", term.Intern("handler")},
	{1150, "fx", term.Intern("rules")},
	{1150, "fx", atomQuestion},
	{1130, "xfx", atomAlternatives},
	{1100, "xfx", rulemodel.Backslash},
	{500, "yfx", rulemodel.Hash},
}

// IsItem reports whether a clause as read, directives with their ":-", belongs
// to the CHR program of its file.
func IsItem(t term.Term) bool { return rulemodel.Is(t) || declarationOf(t) != nil }

// compiler holds one unit on its way through the stages.
type compiler struct {
	Unit
	guardsMayBind bool
	// asksForSpeed is set by the options that make SWI-Prolog reorder heads.
	asksForSpeed bool
	constraints  []*constraint
	declared     map[term.Indicator]*constraint
	types        map[term.Indicator]*typeDefinition
	rules        []*rule
	// made has the rules that the translation has made so far.
	made []*rule
	// takenNames has, for each name in the clause being written, its last suffix.
	takenNames map[string]int
	out        Program
}

// Compile translates a unit. It does not modify the unit's terms.
func Compile(u Unit) Program {
	c := &compiler{
		Unit:     u,
		declared: map[term.Indicator]*constraint{},
		types:    map[term.Indicator]*typeDefinition{},
	}
	if c.Poll == nil {
		c.Poll = func() {}
	}
	c.out.Source = &rulemodel.Program{Module: u.Module}
	c.parseDeclarations()
	c.describeDeclarations()
	if len(u.Items) > 0 {
		c.out.Source.Pos = u.Items[0].Pos
	}
	c.parseRules()
	c.out.Source.Settles, c.out.Removers = c.settles(), map[term.Indicator]term.Atom{}
	c.assignLayers()
	c.identify()
	c.checkTypes()
	c.translate()
	c.analyse()
	c.planOccurrences()
	c.chooseIndexes()
	c.emit()
	c.out.Source.Constraints, c.out.Rederivation = c.out.Constraints, c.rederivation()
	slices.SortStableFunc(c.out.Diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	return c.out
}

// polled is slices.All for the loops that are as long as the program.
func polled[T any](c *compiler, all []T) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i, each := range all {
			if c.Poll(); !yield(i, each) {
				return
			}
		}
	}
}

func (c *compiler) errorf(pos term.Position, format string, args ...any) {
	c.out.Diagnostics = append(c.out.Diagnostics, Diagnostic{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

func (c *compiler) warnf(pos term.Position, format string, args ...any) {
	c.out.Diagnostics = append(c.out.Diagnostics, Diagnostic{Pos: pos, Warning: true, Message: fmt.Sprintf(format, args...)})
}

// redefined reports whether pi means something of the user's own, so that
// nothing may be assumed from a built-in of that name.
func (c *compiler) redefined(pi term.Indicator) bool {
	return c.declared[pi] != nil || c.Defined != nil && c.Defined(pi)
}

// builtin returns a call that reaches the built-in whatever the module defines.
func (c *compiler) builtin(name term.Atom, args ...term.Term) term.Term {
	if c.redefined(term.Indicator{Name: name, Arity: len(args)}) {
		return term.Colon.Of(term.System, name.Of(args...))
	}
	return name.Of(args...)
}
