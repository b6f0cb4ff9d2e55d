package core

import (
	"slices"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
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
	// If a sweep is due, every clone would otherwise make it.
	m.freeSites()
	twin := new(Machine)
	m.cloneInto(twin)
	return twin
}

// cloneInto makes a clone of a zero Machine.
func (m *Machine) cloneInto(twin *Machine) {
	twin.Autoload, twin.Unknown, twin.Divert = m.Autoload, m.Unknown, m.Divert
	twin.Arith.PreferRationals = m.Arith.PreferRationals
	twin.Store, twin.Countdowns, twin.settling = m.Store.Clone(), m.Countdowns, m.settling
	twin.CopyFrom(&m.Heap)
	twin.Locks, twin.stepLimit, twin.relinkAt = twin.locks, noStepLimit, noStepLimit
	twin.alarm = noAlarm
	twin.runner = jit.NewRunner(&twin.State)
	twin.SetJIT(m.jitMode)
	twin.program = m.program.clone()
	twin.Charge(-m.stackBytes())
	m.cloneTabling(twin)
	twin.initStacks()
	twin.extensions = make([]Extension, len(m.extensions))
	for key, e := range m.extensions {
		if e != nil {
			twin.extensions[key] = e.Clone(twin)
		}
	}
}

// compileShared compiles the user's static predicates once, so that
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
		if p.code = m.compile(p); p.code.Op == bytecode.Clauses {
			for c := range p.liveClauses() {
				if c.IsRule() {
					m.ruleCode(p, c)
				}
			}
		}
	}
	m.sharedAt = m.generation
}

// spareProcs is how many names a clone can add before it must copy its tables again.
const spareProcs = 32

func (p *program) clone() program {
	twin := program{
		byName: make(map[term.Atom]*Module, len(p.modules)), entries: make([]*bytecode.Instr, len(p.entries), len(p.entries)+spareProcs),
		siteTable: p.siteTable.share(), maxFrame: p.maxFrame,
		generation: p.generation, sharedAt: p.sharedAt, dynamicCompiled: p.dynamicCompiled, boot: p.boot,
	}
	for _, old := range p.modules {
		mod := *old
		mod.procs, mod.Exports = old.procs.share(), slices.Clip(old.Exports)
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
	twin.procs = make([]*Proc, len(procs), len(procs)+spareProcs)
	for id, old := range p.procs {
		if old.clauses != nil {
			// From now on each machine forks the set before it uses it.
			old.clauses.Share()
		}
		procs[id], twin.procs[id] = *old, &procs[id]
		procs[id].Module = twin.modules[old.Module.id]
	}
	return twin
}
