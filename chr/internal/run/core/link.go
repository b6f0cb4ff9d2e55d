package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// definition returns the predicate that a module defines or imports, or nil.
func (p *program) definition(mod *Module, pi term.Indicator) *Proc {
	id, ok := mod.procs.find(heap.Functor(pi.Name, pi.Arity))
	for ok {
		proc := p.procs[id]
		if proc.IsDefined() {
			return proc
		}
		id, ok = proc.imported, proc.imported != 0
	}
	return nil
}

// Visible returns the predicate that a name stands for in a module without
// loading anything, or nil.
func (p *program) Visible(mod *Module, pi term.Indicator) *Proc {
	if proc := p.definition(mod, pi); proc != nil {
		return proc
	}
	if proc := p.definition(p.System(), pi); proc != nil || mod.Library {
		return proc
	}
	return p.definition(p.User(), pi)
}

// Resolve returns the predicate that a call would run, or nil. It may load a
// library, and so run queries.
func (m *Machine) Resolve(mod *Module, pi term.Indicator) *Proc {
	proc := m.Visible(mod, pi)
	if proc == nil && m.Autoload != nil {
		proc = m.Autoload(m, pi)
	}
	if proc == nil && m.Unknown != nil {
		proc = m.Unknown(m, mod, pi)
	}
	return proc
}

// entry returns where to go to run a predicate whose arguments are in the
// current frame.
func (m *Machine) entry(id bytecode.ProcID, caller *bytecode.Instr) *bytecode.Instr {
	if entry := m.entries[id]; entry != nil {
		return entry
	}
	return m.link(id, caller)
}

func (m *Machine) link(id bytecode.ProcID, caller *bytecode.Instr) *bytecode.Instr {
	name := m.procs[id]
	m.pc = bytecode.Arguments(name.Arity)
	proc := m.Resolve(name.Module, name.Indicator)
	if proc != name && m.tabledOf(name) != nil && m.tabledOf(proc) == nil {
		proc = nil // A name that is tabled here must not run another module's predicate untabled.
	}
	if proc == nil {
		switch m.AskHook(atomUndefinedPredicate, m.Import(name.qualifiedTerm(), nil)) {
		case "retry":
			proc = m.Resolve(name.Module, name.Indicator)
		case "fail":
			return failInstr
		}
	}
	if proc == nil {
		e := term.ExistenceError("procedure", name.qualifiedTerm())
		if caller.Origin != nil {
			e.Origin = *caller.Origin
		}
		panic(e)
	}
	settled := true
	if m.Linking != nil {
		proc, settled = m.Linking(m, proc, m.Stack[m.Frame:][:name.Arity])
	}
	entry := m.entryOf(proc, name.Module)
	if needsQualifying(proc, name.Module) {
		entry = m.qualifier(name, proc.Meta, entry)
	}
	if settled {
		m.entries[id], m.linked = entry, true
	}
	return entry
}

// needProc raises the error of link, but without keeping the name, if a call is sure to find nothing.
func (m *Machine) needProc(mod *Module, functor heap.Word) {
	name := Proc{Module: mod, Indicator: functor.LentIndicator()}
	m.pc = bytecode.Arguments(name.Arity)
	if m.Proc(m.User(), exceptionHook).NumClauses() == 0 && m.Resolve(mod, name.Indicator) == nil {
		e := term.ExistenceError("procedure", name.qualifiedTerm())
		e.Atoms.Hold(name.Name)
		panic(e)
	}
}

// qualifier returns the code that qualifies the arguments of a call by a name, and
// goes on at the entry of the predicate.
func (m *Machine) qualifier(name *Proc, spec term.Term, entry *bytecode.Instr) *bytecode.Instr {
	slots := metaSlots(spec)
	if q := name.qualifier; q != nil && q.Next == entry && slices.Equal(q.Args, slots) {
		return q
	}
	q := &bytecode.Instr{Op: bytecode.Qualify, Module: name.Module.Name, Args: slots, Next: entry}
	if entry.Unit != nil {
		m.addSites(bytecode.NewUnit(q, name.Indicator))
		name.qualifier = q
	}
	return q
}

// needsQualifying reports whether a call from a module must add that module to
// some arguments. A library's own recursion has them qualified already.
func needsQualifying(proc *Proc, caller *Module) bool {
	return proc.Meta != nil && !proc.IsBuiltin() && !(proc.Module == caller && caller.Library)
}

// qualifiedTerm returns the indicator of p, with its module unless that goes without saying.
func (p *Proc) qualifiedTerm() term.Term {
	if p.Module.Name == term.User || p.Module.Library {
		return p.Term()
	}
	return term.Colon.Of(p.Module.Name, p.Term())
}

var (
	exceptionHook          = term.NewIndicator("exception", 3)
	atomUndefinedPredicate = term.Intern("undefined_predicate")
)

// AskHook returns the action that user:exception/3 answers with, or "". It runs a
// query, and what that has done stays done.
func (m *Machine) AskHook(kind term.Atom, context heap.Word) string {
	if m.Proc(m.User(), exceptionHook).NumClauses() == 0 {
		return ""
	}
	q := m.Open(m.User(), m.NewStruct(exceptionHook.Name, heap.Atom(kind), context, m.NewVar()))
	ok, err := q.Next(m.Ctx())
	if err != nil {
		Rethrow(err)
	}
	if !ok {
		return ""
	}
	action := m.Arg(q.Goal(), 2)
	if q.Commit(); !action.IsAtom() {
		return ""
	}
	return action.LentAtom().String()
}

func (m *Machine) entryOf(proc *Proc, caller *Module) *bytecode.Instr {
	if p := m.tabledOf(proc); p != nil {
		return tabledInstr(p)
	}
	native := proc.native
	if native == nil && m.Divert != nil {
		if f := m.Divert(m, proc); f != nil {
			if native = nondetInstr(proc.Indicator, f); proc.Hidden {
				native.Name.Name = term.Nil // Errors must not show it.
			}
		}
	}
	if native != nil {
		entry := *native
		entry.Module = caller.Name
		return &entry
	}
	if proc.code == nil {
		proc.code = m.compile(proc)
	}
	return proc.code
}

var (
	atomCaret   = term.Intern("^")
	atomGrammar = term.Intern("//")
)

// metaSlots returns the arguments that a meta_predicate declaration marks as
// depending on the module.
func metaSlots(spec term.Term) []bytecode.Arg {
	var slots []bytecode.Arg
	for n, mode := range term.Args(spec) {
		if _, isGoal := mode.(term.Int); n < bytecode.MaxSlots && (isGoal || mode == term.Colon || mode == atomCaret || mode == atomGrammar) {
			slots = append(slots, bytecode.Arg{Slot: bytecode.Slot(n)})
		}
	}
	return slots
}

var colonFunctor = heap.Functor(term.Colon, 2)

func (m *Machine) qualify(i *bytecode.Instr, f *bytecode.Frame) {
	for _, o := range i.Args {
		if w := m.Deref(f[o.Slot]); !m.HasFunctor(w, colonFunctor) {
			f[o.Slot] = m.NewStruct(term.Colon, heap.Atom(i.Module), w)
		} else if m.HasFunctor(m.Arg(w, 1), colonFunctor) && m.Arg(w, 0).IsAtom() {
			// Only the innermost module counts.
			module, plain := m.strip(i.Module, w)
			f[o.Slot] = m.NewStruct(term.Colon, heap.Atom(module), plain)
		}
	}
}

// strip removes Module: prefixes from w, and returns the innermost module.
func (m *Machine) strip(module term.Atom, w heap.Word) (term.Atom, heap.Word) {
	// The count ends a cyclic chain of prefixes.
	w = m.Deref(w)
	for n := m.Top; m.HasFunctor(w, colonFunctor) && m.Arg(w, 0).IsAtom(); n-- {
		if n == 0 {
			panic(term.RepresentationError("acyclic_term"))
		}
		module, w = m.Arg(w, 0).Atom(), m.Arg(w, 1)
	}
	return module, w
}

func (m *Machine) needModule(w heap.Word) term.Atom {
	if w = m.Deref(w); !w.IsAtom() {
		m.pc = failInstr
		panic(m.TypeError("module", w))
	}
	return w.Atom()
}

// Context returns the module from which the running built-in was called.
func (m *Machine) Context() *Module { return m.Module(m.caller) }

// Strip removes Module: prefixes from w, and returns the innermost module, or
// Context if there is none.
func (m *Machine) Strip(w heap.Word) (*Module, heap.Word) {
	module, w := m.strip(m.caller, w)
	return m.Module(module), w
}
