// Package core is the machine: it holds a program, and runs the instructions that
// package clausecompiler compiles it to.
//
// # Frames
//
// The machine has no argument registers. A call writes the arguments into a new
// frame, whose further slots hold the clause's variables and temporaries; the
// word below slot 0 names the caller's frame and the instruction to return to.
// A last call reuses the frame, moving only the arguments that change place,
// unless a choice point still needs it. Since a frame is otherwise written once
// per slot, a choice point need not save any arguments.
//
// # Safe points
//
// Garbage collection, wake-ups and cancellation happen only at calls, returns
// and bytecode.Wake. Each instruction knows which slots are live before it, so the
// collector sees no stale word, and built-ins never see a term move.
//
// The instruction set is package bytecode, and the collector's roots are in roots.go.
package core

import (
	"context"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Machine is a Prolog program and the state of running it. It is not safe for
// concurrent use, but its clones are independent of it.
type Machine struct {
	bytecode.State
	Arith arith.Evaluator

	// Autoload, if set, loads the library that defines a predicate.
	Autoload func(*Machine, term.Indicator) *Proc
	// Unknown, if set, is the last resort for an undefined predicate.
	Unknown func(*Machine, *Module, term.Indicator) *Proc
	// Divert, if set, may supply what to run in place of a predicate's clauses.
	Divert func(*Machine, *Proc) Nondet

	// pc is the running instruction. It is kept current only while the machine
	// calls out to code that may raise an error or run a query.
	pc *bytecode.Instr
	// called is the built-in that pc runs, if pc is a Goal.
	called     *bytecode.Instr
	extras     []extra
	stackArea  heap.Area[heap.Word]
	choiceArea heap.Area[bytecode.ChoicePoint]
	bags       []bag
	tables     *tables

	program
	settling settling
	runner   jit.Runner
	jitMode  JITMode
	// native is set if hot code is to run as machine code.
	native bool

	// What the running built-in may ask for or has left behind.
	caller  term.Atom
	done    bool
	discard func()
	// thrown is set by throw/1 as it fails, which is quicker than a panic.
	thrown   heap.Record
	operands bytecode.Frame
	woken    []heap.Word
	scratch  []heap.Word
	started  clauseSearch

	// contexts has that of each running query, outermost first, and watchers what watches it.
	contexts   []context.Context
	watchers   []*watcher
	cleanups   cleanups
	inferences uint64
	// stepLimit is the most that inferences may reach.
	stepLimit uint64
	alarm     inferenceAlarm
	// relinkAt is the count of inferences at which RelinkAfter is due. nextCheck is at most
	// that, stepLimit and the alarm, so that a call has only one number to compare with.
	relinkAt, nextCheck uint64
	// spareSteps is what is left of cleanupSteps.
	spareSteps uint64
	backtrace  backtrace
	liveSlots  heap.Bitmap
	extensions []Extension
}

// Stats counts the work that a machine has done.
type Stats struct {
	// Inferences counts calls, apart from those of inlined built-ins.
	Inferences  uint64
	Collections int
	// HeapBytes includes garbage; UsedBytes is all that counts against the limit.
	HeapBytes, UsedBytes int64
}

// New returns a machine that knows control, arithmetic, the database and the
// constraint store, and nothing else.
func New() *Machine {
	m := &Machine{alarm: noAlarm, stepLimit: noStepLimit, relinkAt: noStepLimit}
	m.Init()
	m.Locks, m.runner = m.locks, jit.NewRunner(&m.State)
	m.program.init()
	m.initStacks()
	m.defineControl()
	m.defineTests()
	m.defineDatabase()
	m.defineStore()
	m.defineTables()
	m.defineSettling()
	m.loadControl()
	return m
}

// Stats returns the machine's counters.
func (m *Machine) Stats() Stats {
	return Stats{m.inferences, m.Collections(), int64(m.Top) * wordBytes, m.Used()}
}

// Ctx returns the context of the running query.
func (m *Machine) Ctx() context.Context {
	if len(m.contexts) == 0 {
		return context.Background()
	}
	return m.contexts[len(m.contexts)-1]
}

// SetOccursCheck says whether unification fails rather than make a cyclic term.
// Clauses that are running go on as they were compiled.
func (m *Machine) SetOccursCheck(on bool) {
	if on != m.OccursCheck {
		m.OccursCheck = on
		m.decompileAll(nil)
		m.SetJIT(m.jitMode)
	}
}
