package core

import (
	"iter"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	neckFunctor  = heap.Functor(term.Neck, 2)
	slashFunctor = heap.Functor(term.Slash, 2)
	atomTrue     = heap.Atom(term.True)
)

// AddClause appends a clause to its predicate, as consulting does.
func (m *Machine) AddClause(mod *Module, t term.Term, origin term.Origin) (p *Proc, err error) {
	defer m.catchException(&err)
	top := m.Top
	defer func() { m.Top = top }()
	module, head, body := m.splitClause(mod.Name, m.Import(t, nil))
	p = m.procs[m.lookup(module, m.FunctorOf(head))]
	if !p.IsDefined() || p.native != nil || p.fixed {
		m.checkDefinable(p)
	}
	m.insertClause(p, head, body, false, &origin)
	return p, nil
}

// own returns the clause set of p, which no clone shares.
func (p *Proc) own() *clausedb.Set {
	if p.clauses == nil || p.clauses.Frozen() {
		p.clauses = p.clauses.Fork()
	}
	return p.clauses
}

func (m *Machine) insertClause(p *Proc, head, body heap.Word, front bool, origin *term.Origin) (c clausedb.Clause) {
	record := m.clauseRecord(p.Module.Name, head, body)
	cost := clausedb.Cost(record)
	m.Afford(cost)
	if !p.Dynamic {
		m.changing(p)
	}
	m.observe(p, 0)
	m.noteChange(p)
	c = p.own().Add(record, body != atomTrue, front, origin, m.Poll)
	m.Charge(cost)
	return c
}

// eraseClause removes a clause that p has now.
func (m *Machine) eraseClause(p *Proc, c clausedb.Clause) {
	m.observe(p, c.ID())
	m.noteChange(p)
	m.Charge(-p.clauses.Erase(c))
}

// maxAskedExtras is how many choice points tidy looks through for a search.
const maxAskedExtras = 32

// tidy frees the erased clauses of p, if that is due. The caller must hold none of
// its clauses, nor a search that is not in a choice point.
func (m *Machine) tidy(p *Proc) {
	if p.clauses.WantsCompacting() && !m.maySearch(p.clauses) {
		p.clauses.Compact(m.Poll)
	}
	p.clauses.Tidy(m.Poll)
}

func (m *Machine) maySearch(set *clausedb.Set) bool {
	for n := range m.extras {
		if n == maxAskedExtras || set.IsUsedBy(&m.extras[n].clauses) {
			return true
		}
	}
	return false
}

func (m *Machine) eraseAll(p *Proc) {
	m.observe(p, AllClauses)
	set := p.own()
	m.Charge(-set.Bytes())
	m.noteChange(p)
	set.Clear()
}

// RemoveClauses erases the clauses of p, except those whose origin keep accepts.
func (m *Machine) RemoveClauses(p *Proc, keep func(term.Origin) bool) {
	if p.NumClauses() == 0 {
		return
	}
	if m.changing(p); keep == nil {
		m.eraseAll(p)
		return
	}
	for c := range p.own().All() {
		if !keep(c.Origin()) {
			m.eraseClause(p, c)
		}
	}
	p.clauses.Tidy(func() {})
}

// Abolish removes the clauses of p, and its being dynamic.
func (m *Machine) Abolish(p *Proc) {
	m.RemoveClauses(p, nil)
	// A hook must stay dynamic for whoever calls it.
	if !p.Hidden && !p.Module.Library {
		m.Undeclare(p)
	}
}

// liveClauses yields the clauses of p in order.
func (p *Proc) liveClauses() iter.Seq[clausedb.Clause] {
	if p.NumClauses() == 0 {
		return func(func(clausedb.Clause) bool) {}
	}
	return p.own().All()
}

// Clauses returns the clauses of p, each a head or Head :- Body.
func (m *Machine) Clauses(p *Proc) []term.Term {
	var trees []term.Term
	for c := range p.liveClauses() {
		trees = append(trees, c.Record().Tree())
	}
	return trees
}

// Origins returns where each of the Clauses of p came from.
func (m *Machine) Origins(p *Proc) []term.Origin {
	var origins []term.Origin
	for c := range p.liveClauses() {
		origins = append(origins, c.Origin())
	}
	return origins
}

// splitClause returns the module that a clause belongs to, its head and its body.
func (m *Machine) splitClause(module term.Atom, w heap.Word) (_ term.Atom, head, body heap.Word) {
	if w = m.Deref(w); w.IsStruct() && m.Cells[w.Addr()] != neckFunctor && m.Cells[w.Addr()] != colonFunctor {
		return module, w, atomTrue
	}
	module, head = m.strip(module, w)
	if !m.HasFunctor(head, neckFunctor) {
		m.checkUnqualified(head)
		return module, m.NeedCallable(head), atomTrue
	}
	body = m.Arg(head, 1)
	home, head := m.strip(module, m.Arg(head, 0))
	m.checkUnqualified(head)
	if home != module && body != atomTrue && !body.IsVar() {
		body = m.NewStruct(term.Colon, heap.Atom(module), body)
	}
	return home, m.NeedCallable(head), body
}

// checkUnqualified raises an error if a stripped head still has a prefix.
func (m *Machine) checkUnqualified(head heap.Word) {
	if m.HasFunctor(head, colonFunctor) {
		panic(m.TypeError("module", m.Arg(head, 0)))
	}
}

// clauseRecord checks a clause and returns its record, which the next call may overwrite.
func (m *Machine) clauseRecord(module term.Atom, head, body heap.Word) heap.Record {
	whole := head
	if body != atomTrue {
		if _, toShow := m.checkBody(body); toShow {
			body = m.convertBody(body, module)
		}
		whole = m.NewStruct(term.Neck, head, body)
	}
	record, small := m.AppendTree(m.scratch[:0], whole)
	if m.scratch = record; !small {
		if !m.Acyclic(whole) {
			panic(term.RepresentationError("acyclic_term"))
		}
		record = m.AppendRecord(nil, whole, false)
	}
	return record
}

func staticError(p *Proc) *term.Exception {
	return term.PermissionError("modify", "static_procedure", p.Term())
}

func (m *Machine) checkDefinable(p *Proc) {
	builtin := m.definition(m.System(), p.Indicator)
	if p.native != nil || builtin != nil && builtin.fixed && (p == builtin || !p.declared) || p.Indicator == neckFunctor.Indicator() {
		panic(staticError(p))
	}
}

// databaseProc returns the predicate that assert/1 and its kin mean by a head: a
// dynamic one in sight, or else the module's own.
func (m *Machine) databaseProc(module term.Atom, head heap.Word) *Proc {
	p := m.procs[m.lookup(module, m.FunctorOf(head))]
	if p.Dynamic || p.IsDefined() {
		return p
	}
	if seen := m.Visible(p.Module, p.Indicator); seen != nil && (p.imported != 0 || seen.Module == m.System() || seen.Dynamic) {
		return seen
	}
	return p
}

// dynamicProc is databaseProc for a change, and makes a new name dynamic.
func (m *Machine) dynamicProc(module term.Atom, head heap.Word) *Proc {
	p := m.databaseProc(module, head)
	if p.Dynamic {
		return p
	}
	// A program may take over the name of a built-in or a library predicate.
	if own := m.Proc(m.Module(module), p.Indicator); p.Module.Library && p != own {
		p = own
	}
	if CheckChangeable(p); p.NumClauses() > 0 {
		panic(staticError(p))
	}
	m.checkDefinable(p)
	m.SetDynamic(p)
	return p
}

// needIndicator parses Name/Arity, which may be qualified.
func (m *Machine) needIndicator(w heap.Word) (*Module, term.Indicator) {
	module, w := m.strip(m.caller, w)
	if !m.HasFunctor(w, slashFunctor) {
		panic(m.TypeError("predicate_indicator", w))
	}
	module, name := m.strip(module, m.Arg(w, 0))
	pi := term.Indicator{Name: m.NeedAtom(name), Arity: int(m.NeedInt(m.Arg(w, 1)))}
	if pi.Arity < 0 || pi.Arity > heap.MaxArity {
		panic(m.DomainError("not_less_than_zero", m.Arg(w, 1)))
	}
	return m.Module(module), pi
}
