package core

// This file decides when a unit is compiled to machine code, enters that code, and
// does for it what it cannot do itself.

import (
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// JITMode says when code is compiled to machine code.
type JITMode uint8

// The modes. Where there is no compiler for the system, all are JITOff.
const (
	JITOff JITMode = iota
	// JITHot waits until a unit has run long enough to repay compiling it.
	JITHot
	// JITAlways compiles a unit when it is first entered.
	JITAlways
	// JITChecked is JITAlways with jit.Options.Checked, for tests.
	JITChecked
)

// SetJIT sets the mode of the machine and of its later clones.
func (m *Machine) SetJIT(mode JITMode) {
	// Machine code binds without the occurs check.
	m.jitMode, m.native = mode, mode != JITOff && jit.Supported() && !m.OccursCheck
}

// UsesMachineCode reports whether hot code is compiled.
func (m *Machine) UsesMachineCode() bool { return m.native }

// hotEntries returns how often a unit is interpreted first. Compiling costs about
// as much as that: two system calls, and then something for each instruction.
func hotEntries(u *bytecode.Unit) int32 { return 400 + 4*int32(len(u.Instrs)) }

// runMachineCode runs from i for as long as there is machine code, and returns
// where the interpreter is to go on.
func (m *Machine) runMachineCode(i *bytecode.Instr) *bytecode.Instr {
	// An interruption is left to the interpreter, which knows the rule that it stops.
	for m.native && !m.Interrupt.Load() {
		if i == proceedInstr && !m.alarmed() {
			m.Frame, i = m.parent(m.Frame)
		}
		address := m.runner.Address(i.Site)
		if address == 0 || m.installedAt != m.unlinks {
			if address = m.addressOf(i); address == 0 {
				break
			}
		}
		// The interpreter takes the last steps, so that the limit is exact.
		limit := min(m.stepLimit, m.alarm.at)
		work := min(limit-m.inferences, 2*jit.Quantum) / 2
		if work < jit.MinWork || m.inferences > limit {
			break
		}
		m.runner.Cover(len(m.procs), len(m.sites))
		m.pc = i
		exit, inferences := m.runner.Run(address, int(work))
		m.inferences += inferences
		switch exit.Reason() {
		case jit.Backtracking:
			return failInstr
		case jit.Resuming:
			i = m.sites[exit.Number()]
		case jit.MetaCalling:
			i = m.callFromMachineCode(bytecode.ProcID(exit.Number()), proceedInstr)
		default:
			i = m.sites[exit.Unit()].Unit.Instrs[exit.Number()]
			switch exit.Reason() {
			case jit.Interpret:
				return i
			case jit.Calling:
				i = m.callFromMachineCode(i.Proc, i)
			case jit.Complete:
				m.Store.Complete(&m.Heap, i.Type, m.slots()[i.Z])
				i = i.Next
			case jit.CallOut:
				if i = m.callOut(i, m.slots()); i == nil {
					return failInstr
				}
			}
		}
		m.relinkIfDue()
	}
	return i
}

// addressOf returns where to enter the machine code for an instruction, or 0.
func (m *Machine) addressOf(i *bytecode.Instr) uintptr {
	if i.Unit != nil {
		if code := m.machineCode(i.Unit); code != nil {
			return code.Entry(i)
		}
	}
	return 0
}

// machineCode returns the code of a unit, ready to run on this machine, or nil.
func (m *Machine) machineCode(u *bytecode.Unit) *bytecode.Code {
	code := u.Code.Load()
	if code == nil {
		if heat := u.Heat.Add(1); heat < 0 || heat < hotEntries(u) && m.jitMode == JITHot {
			return nil
		}
		return m.install(u, nil)
	}
	if m.installedAt != m.unlinks || m.runner.Address(u.Site()) == 0 {
		return m.install(u, code)
	}
	return code
}

// install compiles a unit if need be, and lets other machine code go into it.
func (m *Machine) install(u *bytecode.Unit, code *bytecode.Code) *bytecode.Code {
	if m.installedAt != m.unlinks {
		m.runner.Forget()
		m.installedAt = m.unlinks
	}
	isSelf := func(id bytecode.ProcID) bool { return m.wouldEnter(id) == u.Instrs[0] }
	if code == nil || slices.ContainsFunc(code.Recursive, func(id bytecode.ProcID) bool { return !isSelf(id) }) {
		options := jit.Options{Name: u.Name.String(), IsSelf: isSelf, Checked: m.jitMode == JITChecked}
		if code != nil {
			// A clone has compiled a recursive call as a jump, but here the call leads elsewhere.
			// Code without such jumps suits every clone, so this happens only once.
			options.IsSelf = func(bytecode.ProcID) bool { return false }
		}
		compiled, err := jit.Compile(u, options)
		if err != nil {
			u.Heat.Store(math.MinInt32)
			m.native = code == nil && jit.Available() == nil
			return nil
		}
		if !u.Code.CompareAndSwap(code, compiled) {
			return m.install(u, u.Code.Load())
		}
		code = compiled
	}
	m.runner.Cover(len(m.procs), len(m.sites))
	m.runner.Install(u, code)
	return code
}

// wouldEnter returns where a call goes, or nil if only linking it can tell.
func (m *Machine) wouldEnter(id bytecode.ProcID) *bytecode.Instr {
	if m.entries[id] != nil || m.Linking != nil || m.Divert != nil {
		return m.entries[id]
	}
	name := m.procs[id]
	proc := m.Visible(name.Module, name.Indicator)
	if proc == nil || proc.native != nil || m.tabledOf(proc) != nil || needsQualifying(proc, name.Module) {
		return nil
	}
	// The code will rely on this answer, so a change of definition must make relink drop it.
	m.linked = true
	return proc.code
}

// callFromMachineCode returns the entry of a predicate whose frame is current. If
// that has machine code, later calls go straight there.
func (m *Machine) callFromMachineCode(id bytecode.ProcID, caller *bytecode.Instr) *bytecode.Instr {
	entry := m.entry(id, caller)
	if u := entry.Unit; u != nil && m.entries[id] == entry && u.Code.Load() != nil {
		if code := m.machineCode(u); code != nil {
			m.runner.Link(id, code.Start)
		}
	}
	return entry
}

// noteGoal lets machine code make a meta-call on its own, once that is linked.
func (m *Machine) noteGoal(module term.Atom, functor heap.Word, id bytecode.ProcID) {
	if m.native && m.entries[id] != nil && m.installedAt == m.unlinks {
		m.runner.NoteGoal(module, functor, id, m.entries[id])
	}
}

// distrust turns machine code off if a clause of the user's has the store's
// primitives in it. Given a wrong term, those may damage the heap, and only the
// interpreter survives that.
func (m *Machine) distrust(p *Proc, entry *bytecode.Instr) *bytecode.Instr {
	usesStore := func(i *bytecode.Instr) bool { return i.Op >= bytecode.All && i.Op <= bytecode.Record }
	if entry != nil && !p.Generated && !p.Module.Library && slices.ContainsFunc(entry.Unit.Instrs, usesStore) {
		m.SetJIT(JITOff)
	}
	return entry
}

// callOut runs one instruction. It returns where to go on, or nil to backtrack.
func (m *Machine) callOut(i *bytecode.Instr, f *bytecode.Frame) *bytecode.Instr {
	switch i.Op {
	case bytecode.Builtin:
		if m.pc, m.caller = i, i.Module; !i.Func.(Det)(m, m.values(i, f)) {
			return i.Alt
		}
	case bytecode.Goal:
		return m.runGoal(i, f)
	case bytecode.Copy:
		m.copyArgs(i.Args, f, (*heap.Heap).CopyEachLarge)
	case bytecode.Template:
		f[i.Z] = m.template(i, f)
	default:
		f[i.Z] = m.apply(i, f)
	}
	return i.Next
}
