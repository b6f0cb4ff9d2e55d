package core

import (
	"maps"
	"slices"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/isa"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

// Extension is the state that another package keeps for each machine.
type Extension interface {
	// Clone returns the state for twin, a new clone of the machine.
	Clone(twin *Machine) Extension
}

// Key identifies an Extension.
type Key int

var keys atomic.Int32

// NewKey returns a Key that no other package has.
func NewKey() Key { return Key(keys.Add(1) - 1) }

// Extension returns what was set for the key, or nil.
func (m *Machine) Extension(key Key) Extension {
	if int(key) >= len(m.extensions) {
		return nil
	}
	return m.extensions[key]
}

// SetExtension attaches state to the machine.
func (m *Machine) SetExtension(key Key, e Extension) {
	for int(key) >= len(m.extensions) {
		m.extensions = append(m.extensions, nil)
	}
	m.extensions[key] = e
}

// Clone returns an independent machine with the same program, database and
// store. The two share compiled code and clauses. No query may be open, and
// nothing else may use m meanwhile, not even another Clone.
func (m *Machine) Clone() *Machine {
	m.compileShared()
	twin := &Machine{Autoload: m.Autoload, Unknown: m.Unknown, Divert: m.Divert}
	twin.Store = m.Store.Clone()
	twin.CopyFrom(&m.Heap)
	twin.Locks = twin.locks
	twin.program = m.program.clone()
	twin.Charge(-m.stackBytes())
	twin.initStacks()
	twin.extensions = make([]Extension, len(m.extensions))
	for key, e := range m.extensions {
		if e != nil {
			twin.extensions[key] = e.Clone(twin)
		}
	}
	return twin
}

// compileShared compiles and indexes the user's static predicates once, so that
// each clone need not.
func (m *Machine) compileShared() {
	if m.sharedAt == m.generation {
		return
	}
	// Compiling may add procs, which have no clauses.
	for _, p := range m.procs[:len(m.procs):len(m.procs)] {
		if p.NumClauses() == 0 || p.Dynamic || p.Module.Library || p.code != nil {
			continue
		}
		if p.code = m.compile(p); p.code.Op == isa.Clauses {
			for _, c := range m.own(p).all.items() {
				if c.body != 0 && c.code == nil {
					c.code = m.compileClause(p, c)
				}
			}
			if p.Arity > 0 {
				m.index(p, argPath{0, -1})
			}
		}
	}
	m.sharedAt = m.generation
}

func (p *program) clone() program {
	// Neither machine owns the clause sets any more, so each copies a set before
	// it changes it.
	p.owner = new(owner)
	twin := program{
		byName: make(map[term.Atom]*Module, len(p.modules)), entries: make([]*isa.Instr, len(p.entries)),
		sites: slices.Clip(p.sites), maxFrame: p.maxFrame, owner: new(owner), clock: p.clock,
		generation: p.generation, sharedAt: p.sharedAt, dynamicCompiled: p.dynamicCompiled, boot: p.boot,
	}
	for _, old := range p.modules {
		mod := *old
		mod.procs, mod.Exports = maps.Clone(old.procs), slices.Clip(old.Exports)
		var parent *syntax.Ops
		switch {
		case mod.Name == term.System:
		case mod.Name == term.User || mod.Library:
			parent = twin.modules[systemModule].Ops
		default:
			parent = twin.modules[userModule].Ops
		}
		mod.Ops = old.Ops.Clone(parent)
		twin.modules, twin.byName[mod.Name] = append(twin.modules, &mod), &mod
	}
	procs := make([]Proc, len(p.procs))
	twin.procs = make([]*Proc, len(procs))
	for id, old := range p.procs {
		procs[id], twin.procs[id] = *old, &procs[id]
		procs[id].Module = twin.modules[old.Module.id]
	}
	return twin
}
