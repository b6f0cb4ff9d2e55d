package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Module is a name space for predicates and operators.
type Module struct {
	Name term.Atom
	// Library modules do not see the predicates of user, so that a program
	// cannot break them by redefining a name.
	Library      bool
	File         string
	Ops          *syntax.Ops
	DoubleQuotes syntax.Quotes
	Exports      []term.Indicator

	id    int
	procs nameTable
}

// The first two modules of every machine.
const (
	systemModule = iota
	userModule
)

// Proc is a name within a module: a predicate defined there, one imported, or
// just one that is called from there. Each clone copies them all, so the fields are packed.
type Proc struct {
	Module *Module
	term.Indicator
	Dynamic, Multifile, Discontiguous bool
	// Hidden marks generated predicates that listings leave out.
	Hidden bool
	// Generated marks what the CHR compiler wrote, whose use of the store is trusted.
	Generated bool
	declared  bool
	// fixed is set for the control constructs, which no module may redefine.
	fixed bool
	// setbacks is the power of two by which earlier tries have put off compiling the clauses, and
	// searches counts the calls since they last changed: see noteSearch.
	setbacks uint8
	searches uint32
	// Version counts the changes to a static predicate or an import.
	Version uint32

	id       bytecode.ProcID
	imported bytecode.ProcID // 0 if none: proc 0 is a control construct
	// Meta is the meta_predicate declaration, or nil.
	Meta term.Term
	// native is the code of a built-in, with the calling module left blank.
	native  *bytecode.Instr
	clauses *clausedb.Set
	// code is the compiled clauses, or nil until they are next called.
	code *bytecode.Instr
	// qualifier is the last that Machine.qualifier made for this name.
	qualifier *bytecode.Instr
}

// program is the part of a machine that consulting changes.
type program struct {
	// Linking, if set, is shown a call that is being linked, and says which
	// predicate is to run. Until it answers that this is settled, it is shown the
	// next call too. It may add clauses, but not run queries. Clones start without.
	Linking func(m *Machine, p *Proc, args []heap.Word) (run *Proc, settled bool)

	// Observer, if set, hears of changes to the state that the trail does not show. Clones start without.
	Observer Observer

	modules []*Module
	byName  map[term.Atom]*Module
	procs   []*Proc
	// entries caches, for each proc, where a call to it goes.
	entries []*bytecode.Instr
	linked  bool
	cache   [procCacheSize]procCacheEntry
	// unlinks counts how often entries was cleared. The installed machine code is valid
	// only while that count is still installedAt.
	unlinks, installedAt uint64
	siteTable
	maxFrame int
	boot     bootProcs

	generation, sharedAt uint64
	dynamicCompiled      int
}

const procCacheSize = 128

type procCacheEntry struct {
	functor heap.Word
	module  term.Atom
	id      bytecode.ProcID
}

func (p *program) init() {
	p.byName = map[term.Atom]*Module{}
	p.sites, p.maxFrame = []*bytecode.Instr{
		bytecode.StopSite: stopInstr, bytecode.FailSite: failInstr, bytecode.AnswerSite: answerInstr, bytecode.JoinedSite: joinedInstr,
	}, bytecode.MaxSlots
	p.addModule(term.System, syntax.DefaultOps()).Library = true
	p.addModule(term.User, syntax.NewOps(p.System().Ops))
}

func (p *program) addModule(name term.Atom, ops *syntax.Ops) *Module {
	mod := &Module{Name: name.Pin(), Ops: ops, id: len(p.modules)}
	p.modules, p.byName[name] = append(p.modules, mod), mod
	return mod
}

// Module returns the module of that name, creating it if need be.
func (p *program) Module(name term.Atom) *Module {
	if name == term.User {
		return p.User()
	}
	if mod := p.byName[name]; mod != nil {
		return mod
	}
	return p.addModule(name, syntax.NewOps(p.User().Ops))
}

// FindModule returns the module of that name, or nil.
func (p *program) FindModule(name term.Atom) *Module { return p.byName[name] }

// Modules returns every module in order of creation.
func (p *program) Modules() []*Module { return slices.Clip(p.modules) }

// System returns the module of the built-ins.
func (p *program) System() *Module { return p.modules[systemModule] }

// User returns the default module.
func (p *program) User() *Module { return p.modules[userModule] }

// ReadOptions returns how text is read in a module.
func (p *program) ReadOptions(mod *Module) syntax.Options {
	return syntax.Options{Ops: mod.Ops, DoubleQuotes: mod.DoubleQuotes}
}

// Generation changes whenever a static predicate or an import does.
func (p *program) Generation() uint64 { return p.generation }

// Proc returns the module's own entry for a name, creating it if need be.
func (p *program) Proc(mod *Module, pi term.Indicator) *Proc {
	functor := heap.Functor(pi.Name, pi.Arity)
	if id, ok := mod.procs.find(functor); ok {
		return p.procs[id]
	}
	pi.Name.Pin()
	proc := &Proc{Module: mod, Indicator: pi, id: bytecode.ProcID(len(p.procs))}
	p.procs, p.entries = append(p.procs, proc), append(p.entries, nil)
	mod.procs.add(functor, proc.id)
	return proc
}

// isNameless reports whether no module has an entry for a functor, by a quick test that
// may miss some. An entry would keep the name for good, so a look-up must not make one.
func isNameless(functor heap.Word) bool { return functor.LentName().Transient() }

// lookup is Proc for meta-calls, behind a cache.
func (p *program) lookup(module term.Atom, functor heap.Word) bytecode.ProcID {
	entry := &p.cache[(uint32(functor>>32)*7+uint32(functor)>>4+uint32(module))%procCacheSize]
	if entry.functor != functor || entry.module != module {
		*entry = procCacheEntry{functor, module, p.Proc(p.Module(module), functor.Indicator()).id}
	}
	return entry.id
}

// Procs returns the predicates that a module defines, oldest name first.
func (p *program) Procs(mod *Module) []*Proc {
	var procs []*Proc
	for _, proc := range p.procs {
		if proc.Module == mod && proc.IsDefined() {
			procs = append(procs, proc)
		}
	}
	return procs
}

// IsDefined reports whether calling p is no error: it has clauses or code, or
// was declared.
func (p *Proc) IsDefined() bool { return p.declared || p.native != nil || p.NumClauses() > 0 }

// IsBuiltin reports whether p is written in Go.
func (p *Proc) IsBuiltin() bool { return p.native != nil }

// IsControl reports whether p is one of the few names that cannot be redefined.
func (p *Proc) IsControl() bool { return p.fixed }

// NumClauses returns how many clauses p has.
func (p *Proc) NumClauses() int { return p.clauses.Len() }

// Declare makes p defined, even without clauses.
func (p *program) Declare(proc *Proc) {
	if !proc.declared {
		p.changing(proc)
		proc.declared = true
	}
}

// SetDynamic lets the running program change the clauses of p.
func (p *program) SetDynamic(proc *Proc) {
	if !proc.Dynamic {
		p.changing(proc)
		proc.Dynamic, proc.declared = true, true
		p.observe(proc, 0)
	}
}

// Undeclare takes back Declare and SetDynamic. The clauses stay.
func (p *program) Undeclare(proc *Proc) {
	p.changing(proc)
	proc.Dynamic, proc.declared = false, false
}

// SetMeta declares which arguments of p are qualified with the caller's module.
func (p *program) SetMeta(proc *Proc, spec term.Term) {
	proc.Meta = spec
	p.unlink()
}

// ImportProc makes from:pi callable in into under the name as. A definition in
// into itself still comes first.
func (p *program) ImportProc(into, from *Module, pi, as term.Indicator) {
	source, proc := p.Proc(from, pi), p.Proc(into, as)
	for link := source; ; link = p.procs[link.imported] {
		if link == proc {
			return
		}
		if link.imported == 0 {
			break
		}
	}
	if proc.imported != source.id {
		p.changing(proc)
		proc.imported = source.id
	}
}

// changing forgets whatever depends on the definition of proc.
func (p *program) changing(proc *Proc) {
	p.observe(proc, 0)
	proc.code = nil
	proc.Version++
	p.unlink()
	if proc.IsDefined() {
		return
	}
	// Code compiled so far may have inlined the built-in that proc now hides.
	if hidden := p.definition(p.System(), proc.Indicator); hidden != nil {
		p.decompileAll(proc.Module)
	}
}

// decompileAll drops the code compiled for a module, or with nil for all.
func (p *program) decompileAll(mod *Module) {
	for _, proc := range p.procs {
		if (mod == nil || proc.Module == mod) && proc.NumClauses() > 0 {
			p.decompile(proc)
		}
	}
	p.unlink()
}

func (p *program) decompile(proc *Proc) {
	proc.code = nil
	if proc.clauses.HasCode() {
		proc.own().DropCode()
	}
}

func (p *program) unlink() {
	p.generation++
	p.relink()
}

// relink makes each call find its predicate again.
func (p *program) relink() {
	if p.linked {
		clear(p.entries)
		p.linked = false
		p.unlinks++
	}
}
