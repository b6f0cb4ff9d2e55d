// Package clausecompiler compiles Prolog clauses to the instructions of package bytecode.
//
// A clause is parsed into goals (goal.go), the goals become steps that name the
// slots of one frame (clause.go and the files for each kind of goal), and the
// steps become instructions (assemble.go). The clauses of a predicate are then
// put behind code that selects among them (select.go).
package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Program is what the compiler needs to know of the machine that will run its code.
type Program interface {
	// Callee returns what a name stands for in a module, or nil.
	Callee(module term.Atom, pi term.Indicator) *Callee
	// ProcID returns the number that a module calls a name by, defined or not.
	ProcID(module term.Atom, pi term.Indicator) bytecode.ProcID
	IsLibrary(module term.Atom) bool
	// StoreType returns the type of constraint with this name, or nil.
	StoreType(name term.Atom) *store.Type
	// ChecksOccurs reports whether unification must not make cyclic terms.
	ChecksOccurs() bool
	// AddSites numbers the instructions of a new unit that need it.
	AddSites(*bytecode.Unit)
}

// Callee describes a predicate that a clause calls.
type Callee struct {
	System, Library, Dynamic bool
	// Meta is set if it has a meta_predicate declaration.
	Meta bool
	// Native is the entry of a built-in that is written in Go.
	Native *bytecode.Instr
}

// Clause is a clause to compile.
type Clause struct {
	Module     term.Atom
	Head, Body term.Term
	// Origin is what errors in it are blamed on, or nil.
	Origin *term.Origin
}

// Predicate returns the entry of a predicate made of clauses, or nil if one of
// them is too large.
func Predicate(p Program, name term.Indicator, clauses []Clause) *bytecode.Instr {
	all, cuts := make([]compiled, len(clauses)), false
	for n, c := range clauses {
		code, hasCut := compileClause(p, c)
		if code == nil {
			return nil
		}
		pattern, _ := heap.RecordTree(Pattern(c.Head, c.Body))
		all[n], cuts = compiled{pattern, code}, cuts || hasCut
	}
	return finish(p, selectAmong(all, name.Arity, cuts), name)
}

// Single returns the code of one clause, which expects its cut barrier in the
// slot after the arguments, or nil if the clause is too large.
func Single(p Program, c Clause) *bytecode.Instr {
	code, _ := compileClause(p, c)
	if code == nil {
		return nil
	}
	name, args, _ := term.Callable(c.Head)
	return finish(p, code, term.Indicator{Name: name, Arity: len(args)})
}

// finish makes a unit of the code at entry, and returns that.
func finish(p Program, entry *bytecode.Instr, name term.Indicator) *bytecode.Instr {
	p.AddSites(bytecode.NewUnit(entry, name))
	return entry
}

func compileClause(p Program, clause Clause) (code *bytecode.Instr, cuts bool) {
	formals := term.Args(clause.Head)
	arity := len(formals)
	c := compiler{parser: parser{program: p, vars: map[*term.Var]*variable{}}, slots: arity + 1, size: arity + 1}
	c.note(formals...)
	scope := &cutScope{mark: use(arity)}
	goals := c.parser.body(clause.Body, place{module: clause.Module, cuts: scope})
	if c.tooComplex {
		return nil, false
	}
	c.origin = clause.Origin
	c.head(formals)
	if c.body(goals, flow{last: true}); c.size >= bytecode.MaxSlots || c.tooComplex {
		return nil, false
	}
	return assemble(c.size, append(c.code, c.aside...)...), scope.used
}
