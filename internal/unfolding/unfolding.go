// Package unfolding is what packages chr and rrru know of each other beyond the
// public API. Package chr shows a program's definitions, and package rrru
// answers with clauses to run in front of a recursion.
package unfolding

import (
	"math/big"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Kind is a sort of definition.
type Kind int

// The kinds of definition.
const (
	// Foreign is a built-in, a library predicate, or a name without a definition.
	Foreign Kind = iota
	// Opaque is a predicate of the program's that may change while it runs, is
	// too long to look into, or belongs to another module.
	Opaque
	// Predicate has static Prolog clauses.
	Predicate
	// Constraint has CHR rules.
	Constraint
)

// Definition is what a name stands for.
type Definition struct {
	Kind Kind
	// Opacity says why a definition is Opaque, in words that follow "it is".
	Opacity string
	// Sources are the clauses of a predicate.
	Sources []Source
	// Rules is the CHR program that declares a constraint.
	Rules *rulemodel.Program
	// Store names the store of a constraint, and is Nil if it is never stored.
	Store term.Atom
	// Stored is how many of the constraint are there now, up to Crowd.
	Stored int
}

// Crowd is where the counting of stored constraints stops. With so many of one kind, a loop
// through the store is not unfolded.
const Crowd = 6

// Source is a clause, and where it was read.
type Source struct {
	Term   term.Term
	Origin term.Origin
}

// Module is one module of a running program.
type Module interface {
	Name() term.Atom
	// Lookup returns a definition. A Plan lasts until one that was looked up
	// for it changes.
	Lookup(term.Indicator) Definition
	// Rules returns the clauses with a body that files have given a predicate, even an Opaque one.
	Rules(term.Indicator) []Source
	// Text writes a term with the module's operators.
	Text(term.Term) string
	// Library returns the rules of lib/rrru.pl.
	Library() *rulemodel.Program
}

// Request asks for a predicate or constraint to be unfolded.
type Request struct {
	term.Indicator
	// Associative and Scheme are the options of the directive.
	Associative, Scheme []term.Indicator
	// Inputs are the calls on which the directive wants its scheme tested.
	Inputs []term.Term
	// Pos is the place of the directive, and zero if there is none.
	Pos term.Position
	// Account is the number by which the plan's code names the recursion to the built-ins
	// that keep count of its jumps, and of what looking for them has cost.
	Account int
	// Profiled asks for counts even where they slow the plan down.
	Profiled bool
	// Early is set if one call looks deep, and there have not been many yet.
	Early bool
	// Allowance, if positive, is the effort after which to give up for now.
	Allowance int
}

// Plan is how to run a recursion.
type Plan struct {
	// Front has clauses for the recursion itself. They are tried before its own.
	Front []term.Term
	// Complete is set if they take the place of its own.
	Complete bool
	// Support has the clauses of the predicates that those call.
	Support []Source
	// Plain, unless Nil, is a name under which to call the recursion's own
	// definition without passing Front.
	Plain term.Atom
	// Partners are other constraints, whose calls drive the recursion.
	Partners []term.Indicator
	// Postponed, for an Early request, says to ask again after many calls.
	Postponed bool
	// Effort is what the planning took, in units of about a microsecond. If that is
	// over the Allowance, the plan is empty.
	Effort int
	// Warning says why the recursion runs plain, or a part of it if there is a Front.
	Warning Warning
}

// Warning has the zero Pos if no one rule is the cause, and no Why if there is nothing to say.
type Warning struct {
	Pos term.Position
	Why string
}

// Planner is package rrru.
type Planner func(Module, Request) Plan

// Scope says which recursions get a plan.
type Scope int

// Each scope includes the one before.
const (
	Requested Scope = iota // those that a directive names
	Watched                // any other, once a Watcher finds it worth while
	Called                 // any other, at its first call
)

// Watcher decides when to plan a recursion that no directive names. Until then it is
// shown each call.
type Watcher interface {
	// Watch may call plan, with the Early and the Allowance of a Request.
	Watch(call Call, plan func(early bool, allowance int) Plan) Verdict
	// Clone returns a copy for the machine with this clock.
	Clone(Clock) Watcher
}

// Clock measures the running time of a machine in inferences.
type Clock interface {
	Inferences() uint64
	// StackWords is the size of the frames and choice points that the running calls keep.
	StackWords() int
	// RelinkAfter has the calls that the watcher looked away from shown to it again,
	// after so many more.
	RelinkAfter(inferences uint64)
}

// Call is a call of a recursion that has no plan.
type Call struct {
	Module term.Atom
	term.Indicator
	// Integer is the magnitude of the largest integer among the arguments, and List the
	// length of the longest list, up to LongList.
	Integer int64
	List    int
	// Postponed is set if the last Plan for it was Postponed.
	Postponed bool
}

// LongList is as far as the length of a list is counted.
const LongList = 256

// Verdict is a Watcher's answer.
type Verdict int

// The verdicts.
const (
	KeepWatching Verdict = iota // run plain, and show the next call too
	LookAway                    // run plain at full speed
	Planned                     // run by the plan
)

// Report is what has become of a predicate or constraint in a run.
type Report struct {
	Module Module
	Request
	// InScope is set if it may get a plan, and Unfolded if it has one that can jump.
	InScope, Unfolded bool
	// Called is set if the program has called it.
	Called bool
	// Jumps counts the times that steps were skipped, and Skipped those steps.
	Jumps   int64
	Skipped *big.Int
}
