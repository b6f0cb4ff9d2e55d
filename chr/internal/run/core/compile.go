package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/clausecompiler"
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file hands predicates to the clause compiler.

const (
	// maxCompiledClauses is how many clauses a static predicate may have and be
	// compiled as a whole at its first call. Others are searched in the database.
	maxCompiledClauses = 32
	// maxBusyClauses and maxBusyBytes bound those that are compiled later, after
	// searchesPerClause calls for each clause.
	maxBusyClauses    = 1024
	maxBusyBytes      = 512 << 10
	searchesPerClause = 256
)

// compile returns the entry of a predicate made of clauses.
func (m *Machine) compile(p *Proc) *bytecode.Instr {
	m.needSlots(p.Arity + 3)
	if n := p.NumClauses(); !p.Dynamic && (n <= maxCompiledClauses || n <= maxBusyClauses && hasKeysInBodies(p)) {
		if entry := m.compileWhole(p); entry != nil {
			return entry
		}
	}
	search := *bytecode.Arguments(p.Arity)
	search.Op, search.Proc = bytecode.Clauses, p.id
	return &search
}

func (m *Machine) compileWhole(p *Proc) *bytecode.Instr {
	var clauses []clausecompiler.Clause
	for c := range p.liveClauses() {
		m.Poll()
		clauses = append(clauses, sourceOf(p, c))
	}
	return m.distrust(p, clausecompiler.Predicate(view{m}, p.Indicator, clauses))
}

// Listing returns the instructions that a call of p would run, one to a line.
func (m *Machine) Listing(p *Proc) string {
	entry := m.entryOf(p, p.Module)
	if entry.Unit == nil {
		return entry.String() + "\n"
	}
	return entry.Unit.Listing(func(id bytecode.ProcID) string { return m.procs[id].Name.String() })
}

// hasKeysInBodies reports whether unifications after the heads tell clauses apart,
// as in a grammar. The indexes of the database see only the heads.
func hasKeysInBodies(p *Proc) bool {
	for c := range p.liveClauses() {
		if c.IsRule() {
			if source := sourceOf(p, c); clausecompiler.Pattern(source.Head, source.Body) != source.Head {
				return true
			}
		}
	}
	return false
}

// noteSearch counts a call that searches the clauses of p. Once there have been
// enough since they last changed to repay it, it compiles them as a whole. A call
// that is running goes on with the clauses that it began with, as it must.
func (m *Machine) noteSearch(p *Proc) {
	n := p.NumClauses()
	if p.searches++; uint64(p.searches>>p.setbacks) < searchesPerClause*uint64(n+4) {
		return
	}
	// If the clauses are too many, or change again, the next try waits four times as long.
	p.searches, p.setbacks = 0, p.setbacks+2
	if n == 0 || n > maxBusyClauses || p.clauses.Bytes() > maxBusyBytes || m.dynamicCompiled+n > maxDynamicCompiled {
		return
	}
	// A switch looks no deeper than the arguments of an argument.
	if n > maxCompiledClauses && p.clauses.HasDeepKeys() {
		return
	}
	if entry := m.compileWhole(p); entry != nil {
		p.code, m.dynamicCompiled = entry, m.dynamicCompiled+n
		m.relink()
	}
}

// noteChange must be called before the clauses of a dynamic predicate change. It drops the
// code that noteSearch has compiled.
func (m *Machine) noteChange(p *Proc) {
	if p.searches = 0; p.code != nil && p.code.Op != bytecode.Clauses {
		p.code = nil
		m.relink()
	}
}

// compileClause returns the code of one clause, which expects its cut barrier in
// the slot after the arguments, or nil if the clause is too large.
func (m *Machine) compileClause(p *Proc, c clausedb.Clause) *bytecode.Instr {
	return m.distrust(p, clausecompiler.Single(view{m}, sourceOf(p, c)))
}

func sourceOf(p *Proc, c clausedb.Clause) clausecompiler.Clause {
	source := clausecompiler.Clause{Module: p.Module.Name, Head: c.Record().Tree(), Body: term.True}
	if c.IsRule() {
		parts := term.Args(source.Head)
		source.Head, source.Body = parts[0], parts[1]
	}
	if origin := c.Origin(); !p.Module.Library && origin != (term.Origin{}) {
		if source.Origin = &origin; origin.Label == "" {
			origin.Label = p.Indicator.String()
		}
	}
	return source
}

// view is a machine as the clause compiler sees it.
type view struct{ m *Machine }

func (v view) Callee(module term.Atom, pi term.Indicator) *clausecompiler.Callee {
	p := v.m.Visible(v.m.Module(module), pi)
	if p == nil {
		return nil
	}
	return &clausecompiler.Callee{
		System: p.Module == v.m.System(), Library: p.Module.Library, Dynamic: p.Dynamic, Meta: p.Meta != nil, Native: p.native,
	}
}

func (v view) ProcID(module term.Atom, pi term.Indicator) bytecode.ProcID {
	return v.m.Proc(v.m.Module(module), pi).id
}

func (v view) IsLibrary(module term.Atom) bool      { return v.m.Module(module).Library }
func (v view) StoreType(name term.Atom) *store.Type { return v.m.Store.Type(name) }
func (v view) ChecksOccurs() bool                   { return v.m.OccursCheck }

func (v view) AddSites(u *bytecode.Unit) { v.m.addSites(u) }
