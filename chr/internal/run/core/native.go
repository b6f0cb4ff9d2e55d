package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Det is a built-in with at most one solution. Its arguments are dereferenced.
// Like every built-in it raises an error by panicking with a *term.Exception,
// and must not capture the state of one machine, since clones share it.
type Det func(m *Machine, a []heap.Word) bool

// Nondet is a built-in that may have several solutions. It returns the function
// that finds them, or nil to fail, or the result of Done.
type Nondet func(m *Machine, a []heap.Word) Redo

// Redo tries for the next solution, and says whether another try is worthwhile.
// Its bindings are undone between tries. It must not capture words, which the
// collector moves. It may leave queries open, and will find them as it left them.
type Redo func(m *Machine, a []heap.Word) (ok, more bool)

// Deterministic makes a Det a bytecode.Func.
func (Det) Deterministic() bool { return true }

// Deterministic makes a Nondet a bytecode.Func.
func (Nondet) Deterministic() bool { return false }

func nativeInstr(op bytecode.Op, d bytecode.Detail) *bytecode.Instr {
	i := *bytecode.Arguments(d.Name.Arity)
	i.Op, i.Detail = op, &d
	return &i
}

func nondetInstr(pi term.Indicator, f Nondet) *bytecode.Instr {
	return nativeInstr(bytecode.Nondet, bytecode.Detail{Name: pi, Func: f})
}

func (m *Machine) defineNative(mod *Module, i *bytecode.Instr) *Proc {
	p := m.Proc(mod, i.Name)
	if p.native != nil {
		// The old definition may have been inlined anywhere.
		m.decompileAll(nil)
	}
	m.changing(p)
	m.needSlots(p.Arity + 1)
	p.native = i
	return p
}

// Define adds a deterministic built-in to the system module.
func (m *Machine) Define(name string, arity int, f Det) {
	m.defineNative(m.System(), nativeInstr(bytecode.Native, bytecode.Detail{Name: term.NewIndicator(name, arity), Func: f}))
}

// DefineTest is Define for a built-in that binds nothing and has no effect, so
// that a condition may use it without a choice point.
func (m *Machine) DefineTest(name string, arity int, f Det) {
	m.defineNative(m.System(), nativeInstr(bytecode.Native, bytecode.Detail{Name: term.NewIndicator(name, arity), Func: f, IsTest: true}))
}

// DefineReentrant is Define for a built-in that may run queries. After one, its
// arguments must be fetched again with Argument.
func (m *Machine) DefineReentrant(name string, arity int, f Det) {
	m.DefineIn(m.System(), term.NewIndicator(name, arity), f)
}

// DefineNondet adds a nondeterministic built-in to the system module.
func (m *Machine) DefineNondet(name string, arity int, f Nondet) {
	m.DefineNondetIn(m.System(), term.NewIndicator(name, arity), f)
}

// DefineIn is DefineReentrant for any module.
func (m *Machine) DefineIn(mod *Module, pi term.Indicator, f Det) {
	m.defineNative(mod, nativeInstr(bytecode.Native, bytecode.Detail{Name: pi, Func: f, Reentrant: true}))
}

// DefineNondetIn is DefineNondet for any module.
func (m *Machine) DefineNondetIn(mod *Module, pi term.Indicator, f Nondet) {
	m.defineNative(mod, nondetInstr(pi, f))
}

// NewForeign returns a predicate for Unknown to supply. It belongs to no module's
// table, so a program may still define the name.
func (m *Machine) NewForeign(pi term.Indicator, f Nondet) *Proc {
	return &Proc{Module: m.System(), Indicator: pi, native: nondetInstr(pi, f)}
}

// Argument returns argument i, from 0, of the running reentrant or
// nondeterministic built-in.
func (m *Machine) Argument(i int) heap.Word { return m.Deref(m.Stack[m.Frame+i]) }

// Done lets a Nondet that has no need of a choice point bind its arguments
// itself and return Done(ok).
func (m *Machine) Done(ok bool) Redo {
	m.done = ok
	return nil
}

// OnDiscard, called by a Nondet, has f called once when no more tries will come.
func (m *Machine) OnDiscard(f func()) { m.discard = f }

// arguments dereferences the arguments in the current frame, and returns them.
func (m *Machine) arguments(i *bytecode.Instr) []heap.Word {
	args := m.Stack[m.Frame:][:i.Size]
	for n, w := range args {
		args[n] = m.Deref(w)
	}
	return args
}

// callNondet returns where to go on, or nil to backtrack.
func (m *Machine) callNondet(i *bytecode.Instr) *bytecode.Instr {
	m.pc, m.caller = i, i.Module
	outer := m.discard
	m.discard, m.done = nil, false
	redo := i.Func.(Nondet)(m, m.arguments(i))
	discard, done := m.discard, m.done
	m.discard, m.done = outer, false
	if redo != nil {
		m.pushExtra(bytecode.ChoiceRedo, i, extra{redo: redo, discard: discard, first: len(m.Choices)})
		return m.retry(i)
	}
	if discard != nil {
		discard()
	}
	if done {
		return proceedInstr
	}
	return nil
}

// retry runs the Redo of the newest choice point. If that leaves queries open, a
// second choice point goes above theirs, so that backtracking leaves them be.
func (m *Machine) retry(i *bytecode.Instr) *bytecode.Instr {
	x := &m.extras[len(m.extras)-1]
	redo, first := x.redo, x.first
	if x.choice != first {
		m.mustCut(x.choice)
	}
	m.caller = i.Module
	ok, more := redo(m, m.Stack[m.Frame:][:i.Size])
	switch {
	case !more:
		m.mustCut(first)
	case len(m.Choices) > first+1:
		m.pushExtra(bytecode.ChoiceRedo, i, extra{redo: redo, first: first})
	}
	if ok {
		return proceedInstr
	}
	return nil
}
