package core

import (
	"github.com/gochr/gochr/chr/internal/clausec"
	"github.com/gochr/gochr/chr/internal/clausedb"
	"github.com/gochr/gochr/chr/internal/isa"
	"github.com/gochr/gochr/chr/internal/store"
	"github.com/gochr/gochr/chr/internal/term"
)

// This file hands predicates to the clause compiler.

// maxCompiledClauses is how many clauses a predicate may have and still be
// compiled as a whole. Beyond that a hash index beats a switch.
const maxCompiledClauses = 32

// compile returns the entry of a predicate made of clauses.
func (m *Machine) compile(p *Proc) *isa.Instr {
	m.needSlots(p.Arity + 3)
	if !p.Dynamic && p.NumClauses() <= maxCompiledClauses {
		var clauses []clausec.Clause
		for c := range p.liveClauses() {
			clauses = append(clauses, sourceOf(p, c))
		}
		if entry := clausec.Predicate(view{m}, p.Arity, clauses); entry != nil {
			return entry
		}
	}
	search := *isa.Arguments(p.Arity)
	search.Op, search.Proc = isa.Clauses, p.id
	return &search
}

// compileClause returns the code of one clause, which expects its cut barrier in
// the slot after the arguments, or nil if the clause is too large.
func (m *Machine) compileClause(p *Proc, c clausedb.Clause) *isa.Instr {
	return clausec.Single(view{m}, sourceOf(p, c))
}

func sourceOf(p *Proc, c clausedb.Clause) clausec.Clause {
	source := clausec.Clause{Module: p.Module.Name, Head: c.Record().Tree(), Body: term.True}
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

func (v view) Callee(module term.Atom, pi term.Indicator) *clausec.Callee {
	p := v.m.Visible(v.m.Module(module), pi)
	if p == nil {
		return nil
	}
	return &clausec.Callee{
		System: p.Module == v.m.System(), Library: p.Module.Library, Dynamic: p.Dynamic, Meta: p.Meta != nil, Native: p.native,
	}
}

func (v view) ProcID(module term.Atom, pi term.Indicator) isa.ProcID {
	return v.m.Proc(v.m.Module(module), pi).id
}

func (v view) IsLibrary(module term.Atom) bool      { return v.m.Module(module).Library }
func (v view) StoreType(name term.Atom) *store.Type { return v.m.Store.Type(name) }
func (v view) ChecksOccurs() bool                   { return v.m.OccursCheck }

func (v view) AddSites(u *isa.Unit) { v.m.addSites(u) }
