package core

// This file says which predicates are tabled, and keeps the accounts of their tables.
// table.go stores calls and answers, and tablecall.go computes them.

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Tabling says how a predicate is tabled. It never changes, so clones share it.
type Tabling struct {
	// Spec is what the declaration said: Name/Arity, or a head with modes.
	Spec term.Term
	// Modes has the arguments for which a table keeps only one value, in order.
	Modes []Mode
	// Refusal, if not nil, is the error of the declaration. Each call raises it again.
	Refusal term.Term
}

// Mode says how the old value of an argument and a new one give the value to keep.
type Mode struct {
	// Arg counts from 0.
	Arg  int
	Keep Keep
	// Module and Name are those of the predicate that KeepJoin and KeepPreferred call.
	Module, Name term.Atom
}

// Keep is the kind of a Mode.
type Keep uint8

// The kinds of Mode.
const (
	KeepFirst Keep = iota
	KeepLast
	KeepMin
	KeepMax
	KeepSum
	KeepJoin      // what Name(Old, New, Kept) gives
	KeepPreferred // the old value if Name(Old, New) succeeds, and otherwise the new
)

// tabled is a tabled predicate of one machine, with a hash table of its tables.
type tabled struct {
	*Tabling
	proc    *Proc
	buckets []*table
	count   int
}

// Deterministic makes a tabled predicate a bytecode.Func.
func (*tabled) Deterministic() bool { return false }

// tables is all that a machine knows of tabling. It has none until a predicate is tabled.
type tables struct {
	predicates map[bytecode.ProcID]*tabled
	// bytes is what has been charged for the tables and their consumers.
	bytes int64

	// incomplete has the tables that may get more answers, oldest first, and running
	// has those of them whose call has not returned yet.
	incomplete []incomplete
	running    []generator
	// abandon is Machine.abandonTables, made a func only once.
	abandon func()
	shapes  map[*bytecode.Instr]*frameShape

	// batch has answers that are yet to be stored in the table at batchDepth. touched keeps
	// the compiler from leaving out the reads of storeBatch.
	batch      []heap.Word
	batchDepth int32
	touched    uint64

	// Scratch space.
	variant          heap.Variant
	terms, old, vars []heap.Word
	frames           []*frameShape
}

func (m *Machine) newTables() *tables {
	return &tables{predicates: map[bytecode.ProcID]*tabled{}, abandon: m.abandonTables}
}

// cloneTabling gives a clone the same tabled predicates, and no tables.
func (m *Machine) cloneTabling(twin *Machine) {
	if m.tables == nil {
		return
	}
	twin.tables = twin.newTables()
	twin.Charge(-m.tables.bytes)
	for id, p := range m.tables.predicates {
		twin.tables.predicates[id] = &tabled{Tabling: p.Tabling, proc: twin.procs[id]}
	}
}

func (m *Machine) chargeTables(bytes int) {
	m.Charge(int64(bytes))
	m.tables.bytes += int64(bytes)
}

func (m *Machine) tabledOf(p *Proc) *tabled {
	if m.tables == nil || p == nil || p.native != nil {
		return nil
	}
	return m.tables.predicates[p.id]
}

// Tabling returns how p is tabled, or nil.
func (m *Machine) Tabling(p *Proc) *Tabling {
	if t := m.tabledOf(p); t != nil {
		return t.Tabling
	}
	return nil
}

// SetTabling drops the tables of p and says how it is tabled from now on: with nil, not at all.
func (m *Machine) SetTabling(p *Proc, how *Tabling) {
	if old := m.tabledOf(p); old != nil {
		m.abolish(old, nil)
		delete(m.tables.predicates, p.id)
	} else if how == nil {
		return
	}
	if m.changing(p); how == nil {
		return
	}
	if m.tables == nil {
		m.tables = m.newTables()
	}
	m.tables.predicates[p.id] = &tabled{Tabling: how, proc: p}
}

// AbolishTables drops every table. One that is incomplete goes when it is complete, and
// a call that is taking answers from one gets the rest of them.
func (m *Machine) AbolishTables() { m.abolishEach(nil) }

func (m *Machine) abolishEach(chosen func(*table) bool) {
	if m.tables != nil {
		for _, p := range m.tables.predicates {
			m.abolish(p, chosen)
		}
	}
}

// abolish drops the tables of p that chosen accepts, or with nil all.
func (m *Machine) abolish(p *tabled, chosen func(*table) bool) {
	for _, t := range slices.Collect(p.all) {
		switch {
		case chosen != nil && !chosen(t):
		case t.depth == completeTable:
			m.dropTable(t)
		default:
			m.tables.incomplete[t.depth].abolished = true
		}
	}
}

// tableRecords visits the words that keep atoms alive for tabling.
func (m *Machine) tableRecords(visit func([]heap.Word)) {
	for _, p := range m.tables.predicates {
		for t := range p.all {
			if t.depth == completeTable {
				visit(t.words)
			}
		}
	}
	for n := range m.tables.incomplete {
		work := &m.tables.incomplete[n]
		visit(work.words)
		for c := work.owned; c != nil; c = c.sibling {
			visit(c.values)
		}
	}
	visit(m.tables.batch)
	seen := map[*table]bool{}
	for n := range m.extras {
		if t := m.extras[n].table; t != nil && t.depth == droppedTable && !seen[t] {
			seen[t] = true
			visit(t.words)
		}
	}
}

// restTables lets go of the room that an evaluation has needed.
func (m *Machine) restTables() {
	const idleRoom = 1 << 10
	if s := m.tables; s != nil && max(cap(s.incomplete), cap(s.variant.Words), cap(s.batch), cap(s.terms), cap(s.vars), cap(s.frames), len(s.shapes)) > idleRoom {
		*s = tables{predicates: s.predicates, bytes: s.bytes, abandon: s.abandon}
	}
}

// defineTables defines what library(tabling) is built on.
func (m *Machine) defineTables() {
	m.Define("abolish_all_tables", 0, func(m *Machine, _ []heap.Word) bool { m.AbolishTables(); return true })
	m.Define("$abolish_complete_tables", 0, func(m *Machine, _ []heap.Word) bool {
		m.abolishEach(func(t *table) bool { return t.depth == completeTable })
		return true
	})
	m.Define("$abolish_tables", 1, abolishTables)
	m.Define("$table_status", 2, tableStatus)
	m.Define("$table_calls", 1, tableCalls)
}

// tabledCallee returns the tabled predicate that a goal calls, or nil, and the goal without its module.
func (m *Machine) tabledCallee(goal heap.Word) (*tabled, heap.Word) {
	module, goal := m.Strip(goal)
	return m.tabledOf(m.Visible(module, m.FunctorOf(m.NeedCallable(goal)).LentIndicator())), goal
}

// abolishTables is '$abolish_tables'(:Goal), for the tables whose calls unify with Goal.
func abolishTables(m *Machine, a []heap.Word) bool {
	if p, goal := m.tabledCallee(a[0]); p != nil {
		goal = m.CopyPlain(goal)
		m.abolish(p, func(t *table) bool { return m.Trial(func() bool { return m.Unify(goal, m.callOf(t)) }) })
	}
	return true
}

var (
	atomNone       = heap.Atom(term.Intern("none"))
	atomComplete   = heap.Atom(term.Intern("complete"))
	atomIncomplete = heap.Atom(term.Intern("incomplete"))
)

// tableStatus is '$table_status'(:Goal, -Status). It fails if the predicate is not tabled.
func tableStatus(m *Machine, a []heap.Word) bool {
	p, goal := m.tabledCallee(a[0])
	if p == nil {
		return false
	}
	status := atomNone
	if t, _ := m.findTable(p, m.Args(goal)); t != nil && t.depth == completeTable {
		status = atomComplete
	} else if t != nil {
		status = atomIncomplete
	}
	return m.Unify(a[1], status)
}

// tableCalls is '$table_calls'(-Calls), with a Module:Goal for each table.
func tableCalls(m *Machine, a []heap.Word) bool {
	var calls []heap.Word
	if m.tables != nil {
		for _, id := range slices.Sorted(maps.Keys(m.tables.predicates)) {
			p := m.tables.predicates[id]
			for t := range p.all {
				calls = append(calls, m.NewStruct(term.Colon, heap.Atom(p.proc.Module.Name), m.callOf(t)))
			}
		}
	}
	return m.Unify(a[0], m.NewList(calls, heap.Nil))
}

// callOf returns the goal that t is the table of.
func (m *Machine) callOf(t *table) heap.Word {
	p := t.predicate
	args := make([]heap.Word, p.proc.Arity-len(p.Modes), p.proc.Arity)
	m.Decode(args, heap.Variant{Words: t.words[:t.first]}, len(args))
	for _, mode := range p.Modes {
		args = slices.Insert(args, mode.Arg, m.NewVar())
	}
	return m.NewStruct(p.proc.Name, args...)
}
