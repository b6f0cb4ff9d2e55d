package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

func (m *Machine) alarmed() bool { return m.Top > m.Alarm || m.Interrupt.Load() }

// attend serves the safe point i, and reports whether wake must follow. It does
// not move the stack.
func (m *Machine) attend(i *bytecode.Instr) bool {
	m.pc = i
	m.Poll()
	if m.WantsCollection() {
		m.collect()
	}
	m.Rearm()
	return len(m.Woken) > 0
}

// wake runs the constraints and hooks of the variables that have been bound, and
// then comes back to the safe point i.
func (m *Machine) wake(i *bytecode.Instr) *bytecode.Instr {
	// The whole store is brought up to date before any rule looks at it.
	goals := m.woken[:0]
	for _, v := range m.Woken {
		goals = m.hooks(v, m.Store.Rebind(&m.Heap, v, goals), len(goals))
	}
	if m.settling.isUsed {
		goals = m.asOuterCall(goals)
	}
	m.woken, m.Woken = goals, m.Woken[:0]
	m.Rearm()
	if len(goals) == 0 {
		return i
	}
	var f []heap.Word
	if i.Op == bytecode.Proceed {
		f = m.ownFrame()
	} else {
		f = m.pushFrame(i.Size, header(m.Frame, i.Site))
	}
	if len(goals) == 1 {
		return m.resume(goals[0])
	}
	f[0], f[1] = m.NewList(goals[1:], heap.Nil), goals[0]
	return m.entry(m.boot.wake, i)
}

var (
	attFunctor    = heap.Functor(term.Intern("att"), 3)
	atomUnifyHook = term.Intern("attr_unify_hook")
)

// hooks appends a call of attr_unify_hook/2 for each attribute of a bound variable. The goals from
// start on are its constraints. A hook that is written in Go goes before them, so that no rule sees
// a value which the built-in solver refuses.
func (m *Machine) hooks(v heap.Word, goals []heap.Word, start int) []heap.Word {
	hasConstraints := len(goals) > start
	for att := m.FormerAttrs(v); m.HasFunctor(att, attFunctor); att = m.Arg(att, 2) {
		module, at := m.Arg(att, 0), len(goals)
		if hasConstraints && module.IsAtom() && m.procs[m.lookup(module.LentAtom(), heap.Functor(atomUnifyHook, 2))].native != nil {
			at = start
		}
		hook := m.NewStruct(atomUnifyHook, m.Arg(att, 1), m.Deref(v))
		goals = slices.Insert(goals, at, m.NewStruct(term.Colon, module, hook))
	}
	return goals
}

// resume enters a woken suspension, unless it has been removed, or a hook.
func (m *Machine) resume(goal heap.Word) *bytecode.Instr {
	if m.HasFunctor(goal, colonFunctor) {
		return m.metaCall(goal, term.User, heap.Nil, nil)
	}
	if !store.Alive(&m.Heap, goal) {
		return proceedInstr
	}
	t := m.Store.TypeOf(&m.Heap, goal)
	m.needSlots(t.Arity + 1)
	f := m.Stack[m.Frame:]
	f[copy(f, t.Args(&m.Heap, goal))] = goal
	m.countCall()
	id := m.lookup(t.Module, heap.Functor(t.Wake, t.Arity+1))
	m.runner.NoteWaking(t, id)
	return m.entry(id, proceedInstr)
}
