package core

import (
	_ "embed"
	"io"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/clausecompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

//go:embed control.pl
var controlText string

// maxCallArity is the largest N of call/N.
const maxCallArity = 16

// bootProcs is the code that the machine enters of its own accord.
type bootProcs struct {
	call, wake bytecode.ProcID
	// enter is a safe point before '$call'/3, and recover runs the recovery goal
	// of a catch/3.
	enter, recover *bytecode.Instr
}

// controlConstructs maps each to the predicate of control.pl that interprets it,
// given also the module and the cut barrier.
var controlConstructs = []struct {
	name        string
	arity       int
	interpreter string
}{
	{",", 2, "$and"}, {";", 2, "$or"}, {"|", 2, "$or"}, {"->", 2, "$if"}, {"*->", 2, "$soft_if"},
	{`\+`, 1, "$not"}, {"!", 0, "$cut"}, {":", 2, "$qualified"},
}

func (m *Machine) defineOp(op bytecode.Op, name string, arity int) *Proc {
	p := m.defineNative(m.System(), nativeInstr(op, bytecode.Detail{Name: term.NewIndicator(name, arity)}))
	p.fixed = true
	return p
}

func (m *Machine) defineControl() {
	for _, c := range controlConstructs {
		m.defineOp(bytecode.Control, c.name, c.arity).native.Proc = m.Proc(m.System(), term.NewIndicator(c.interpreter, c.arity+2)).id
	}
	for n := 1; n <= maxCallArity; n++ {
		m.defineOp(bytecode.CallN, "call", n)
	}
	m.boot.call = m.defineOp(bytecode.Meta, "$call", 3).id
	m.boot.wake = m.Proc(m.System(), term.NewIndicator("$wake", 2)).id
	m.defineOp(bytecode.Resume, "$resume", 1)
	// Only ever inlined.
	m.defineOp(bytecode.Fail, "$cut_to", 1)
	m.assembleControl()

	m.Define("throw", 1, func(m *Machine, a []heap.Word) bool {
		if a[0].IsVar() {
			panic(term.InstantiationError())
		}
		m.thrown = m.Record(a[0])
		return false
	})
	m.Define("$choices", 1, func(m *Machine, a []heap.Word) bool { return m.Unify(a[0], heap.Int(int64(len(m.Choices)))) })
	m.Define("$inference_alarm", 2, swapAlarm)
	m.defineHalt()
	m.Define("garbage_collect", 0, func(m *Machine, _ []heap.Word) bool { m.RequestCollection(); return true })
	m.DefineNondet("repeat", 0, func(*Machine, []heap.Word) Redo {
		return func(*Machine, []heap.Word) (bool, bool) { return true, true }
	})
	// between/3 is in control.pl, and leaves to this all but counting.
	m.DefineTest("$between", 3, between)
	m.Proc(m.System(), term.NewIndicator("$between", 3)).native.Name.Name = term.Intern("between")
	m.defineBags()
}

// assembleControl installs the code that no clause could express.
func (m *Machine) assembleControl() {
	m.boot.enter, m.boot.recover = clausecompiler.Enter(view{m}), clausecompiler.Recover(view{m})
	catch := m.Proc(m.System(), term.NewIndicator("catch", 3))
	catch.declared, catch.code = true, clausecompiler.Catch(view{m})
	cleanup := m.Proc(m.System(), term.NewIndicator("$call_cleanup", 2))
	cleanup.declared, cleanup.code = true, clausecompiler.Cleanup(view{m})
}

// loadControl consults control.pl.
func (m *Machine) loadControl() {
	reader := syntax.NewReader("control.pl", controlText)
	for {
		clause, err := reader.Read(m.ReadOptions(m.System()))
		if err == io.EOF {
			break
		}
		if err != nil {
			panic(err)
		}
		if spec, ok := term.Match(clause.Term, term.Intern("meta"), 1); ok {
			name, args, _ := term.Callable(spec[0])
			m.SetMeta(m.Proc(m.System(), term.Indicator{Name: name, Arity: len(args)}), spec[0])
		} else if _, err := m.AddClause(m.System(), clause.Term, term.Origin{}); err != nil {
			panic(err)
		}
	}
	for _, pi := range []term.Indicator{
		term.NewIndicator("true", 0), term.NewIndicator("fail", 0), term.NewIndicator("false", 0), term.NewIndicator("=", 2),
		term.NewIndicator("catch", 3), term.NewIndicator("throw", 1),
	} {
		m.Proc(m.System(), pi).fixed = true
	}
}

// runGoal is the instruction Goal. It returns where to go on, or nil to backtrack.
func (m *Machine) runGoal(i *bytecode.Instr, f *bytecode.Frame) *bytecode.Instr {
	goal := m.Deref(f[i.X])
	if goal == atomTrue {
		return i.Next
	}
	entry := m.plainBuiltin(goal, m.Deref(i.Right(f)))
	switch {
	case entry == nil:
		return i.Alt
	case m.runPlain(entry, goal, i):
		return i.Next
	}
	return nil
}

// plainBuiltin returns the entry of the built-in that goal calls, if it is known
// to need no frame.
func (m *Machine) plainBuiltin(goal, module heap.Word) *bytecode.Instr {
	if !goal.IsStruct() || !module.IsAtom() || isNameless(m.Cells[goal.Addr()]) {
		return nil
	}
	id := m.lookup(module.Atom(), m.Cells[goal.Addr()])
	entry := m.entries[id]
	if entry == nil || entry.Op != bytecode.Native || entry.Reentrant {
		return nil
	}
	m.noteGoal(module.Atom(), m.Cells[goal.Addr()], id)
	return entry
}

// runPlain runs what plainBuiltin found, for the instruction caller.
func (m *Machine) runPlain(entry *bytecode.Instr, goal heap.Word, caller *bytecode.Instr) bool {
	args := m.operands[:entry.Size]
	for n, arg := range m.Cells[goal.Addr()+1:][:len(args)] {
		args[n] = m.Deref(arg)
	}
	m.pc, m.called, m.caller = caller, entry, entry.Module
	m.countCall()
	return entry.Func.(Det)(m, args)
}

// metaCall enters goal, with extra arguments, in the current frame. A cut in it
// keeps that many choice points, or if cut is Nil those that there are now.
func (m *Machine) metaCall(goal heap.Word, module term.Atom, cut heap.Word, extra []heap.Word) *bytecode.Instr {
	if goal = m.Deref(goal); m.HasFunctor(goal, colonFunctor) {
		module, goal = m.strip(module, goal)
	}
	if !goal.IsCallable() {
		m.pc = failInstr
		m.NeedCallable(goal)
	}
	args := m.Args(goal)
	arity := len(args) + len(extra)
	if arity+2 > m.maxFrame {
		m.needSlots(arity + 2)
	}
	f := m.Stack[m.Frame:]
	if len(extra) > 0 {
		copy(f[len(args):], extra)
	}
	copy(f, args)
	m.countCall()
	functor := heap.Functor(m.FunctorOf(goal).LentName(), arity)
	if isNameless(functor) {
		m.needProc(m.Module(module), functor)
	}
	id := m.lookup(module, functor)
	entry := m.entry(id, proceedInstr)
	if m.noteGoal(module, functor, id); entry.Op != bytecode.Control {
		return entry
	}
	if cut == heap.Nil {
		cut = heap.Int(int64(len(m.Choices)))
		m.beginBody(functor, module)
	}
	f = m.Stack[m.Frame:]
	f[arity], f[arity+1] = heap.Atom(module), cut
	return m.entry(entry.Proc, proceedInstr)
}

var (
	atomInf      = heap.Atom(term.Intern("inf"))
	atomInfinite = heap.Atom(term.Intern("infinite"))
)

func between(m *Machine, a []heap.Word) bool {
	endless := a[1] == atomInf || a[1] == atomInfinite
	for n, w := range a {
		if !m.IsInteger(w) && !(n == 1 && endless) && !(n == 2 && w.IsVar()) {
			panic(m.TypeError("integer", w))
		}
	}
	// Every number precedes an atom in the standard order, inf included.
	return m.Compare(a[0], a[2]) <= 0 && m.Compare(a[2], a[1]) <= 0
}
