package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A clause reference is '$clause'(Proc, ID).
var referenceFunctor = heap.Functor(term.Intern("$clause"), 2)

func (m *Machine) defineDatabase() {
	for name, first := range map[string]bool{"assert": false, "assertz": false, "asserta": true} {
		m.Define(name, 1, func(m *Machine, a []heap.Word) bool {
			m.assert(a[0], first)
			return true
		})
		m.Define(name, 2, func(m *Machine, a []heap.Word) bool {
			if !a[1].IsVar() {
				panic(m.Blame(a[1], term.UninstantiationError))
			}
			return m.Unify(a[1], m.reference(m.assert(a[0], first)))
		})
	}
	m.DefineNondet("clause", 2, inspect)
	m.DefineNondet("clause", 3, inspect)
	m.DefineNondet("retract", 1, retract)
	m.Define("retractall", 1, retractAll)
	m.Define("erase", 1, func(m *Machine, a []heap.Word) bool {
		p, c := m.referent(a[0])
		if !c.Exists() {
			return false
		}
		if !p.Dynamic {
			panic(staticError(p))
		}
		m.eraseClause(p, c)
		m.tidy(p)
		return true
	})
	m.Define("abolish", 1, func(m *Machine, a []heap.Word) bool {
		p := m.Proc(m.needIndicator(a[0]))
		CheckChangeable(p)
		if m.checkDefinable(p); p.Module.Library && p.IsDefined() && !p.Dynamic {
			panic(staticError(p))
		}
		m.Abolish(p)
		return true
	})
	m.Define("$clause_origin", 5, clauseOrigin)
}

func (m *Machine) assert(w heap.Word, front bool) (*Proc, clausedb.Clause) {
	module, head, body := m.splitClause(m.caller, w)
	p := m.dynamicProc(module, head)
	if p.Module.Name != module && body != atomTrue {
		body = m.NewStruct(term.Colon, heap.Atom(module), body)
	}
	// Dead clauses cannot be compacted while a search runs, such as that of the retract/1 which
	// erased them. By now it may have ended.
	if p.clauses.WantsCompacting() {
		m.tidy(p)
	}
	return p, m.insertClause(p, head, body, front, nil)
}

func (m *Machine) reference(p *Proc, c clausedb.Clause) heap.Word {
	return m.NewStruct(referenceFunctor.Name(), heap.Int(int64(p.id)), heap.Int(int64(c.ID())))
}

// referent returns the clause of a reference, or none if it has been erased.
func (m *Machine) referent(ref heap.Word) (*Proc, clausedb.Clause) {
	if !m.HasFunctor(ref, referenceFunctor) || uint64(m.NeedInt(m.Arg(ref, 0))) >= uint64(len(m.procs)) {
		panic(m.TypeError("db_reference", ref))
	}
	p := m.procs[m.Arg(ref, 0).Int()]
	return p, p.own().Find(uint64(m.NeedInt(m.Arg(ref, 1))))
}

// clauseOrigin is '$clause_origin'(+Ref, -Module, -Indicator, -File, -Line). File is
// [] for a clause that was asserted, and unbound for one that has been erased.
func clauseOrigin(m *Machine, a []heap.Word) bool {
	p, c := m.referent(a[0])
	if !m.Unify(a[1], heap.Atom(p.Module.Name)) || !m.Unify(a[2], m.Import(p.Term(), nil)) {
		return false
	}
	if !c.Exists() {
		return true
	}
	file, origin := term.Nil, c.Origin()
	if origin.File != "" {
		file = term.Intern(origin.File)
	}
	return m.Unify(a[3], heap.Atom(file)) && m.Unify(a[4], heap.Int(int64(origin.Line)))
}

// headArgs returns the dereferenced arguments of a head, in a reused buffer.
func (m *Machine) headArgs(head heap.Word) []heap.Word {
	raw := m.Args(head)
	if len(raw) > cap(m.woken) {
		m.woken = make([]heap.Word, len(raw))
	}
	args := m.woken[:len(raw)]
	for n, arg := range raw {
		args[n] = m.Deref(arg)
	}
	return args
}

// clauseSearch is a search of clause/2 or retract/1 on its way to a choice point.
type clauseSearch struct {
	clausedb.Cursor
	proc *Proc
	// first is the clause for the first try, which the cursor has passed.
	first clausedb.Clause
}

// startSearch returns the first clause of p that may match args, if any, and
// whether there may be more. If so, the built-in must return a Redo that calls
// nextClause.
func (m *Machine) startSearch(p *Proc, args []heap.Word) (c clausedb.Clause, more bool) {
	var cursor clausedb.Cursor
	if p.own().Search(&cursor, &m.Heap, args); cursor.More() {
		c = cursor.Next(&m.Heap, args)
	}
	if cursor.More() {
		m.started = clauseSearch{cursor, p, c}
	}
	return c, cursor.More()
}

// nextClause goes on with the search of the newest choice point.
func (m *Machine) nextClause(args []heap.Word) (p *Proc, c clausedb.Clause, more bool) {
	x := &m.extras[len(m.extras)-1]
	if x.proc == nil {
		x.clauses, x.proc, c = m.started.Cursor, m.started.proc, m.started.first
		m.started = clauseSearch{}
	} else {
		c = x.clauses.Next(&m.Heap, args)
	}
	return x.proc, c, x.clauses.More()
}

// inspect is clause/2 and clause/3.
func inspect(m *Machine, a []heap.Word) Redo {
	module, head := m.strip(m.caller, a[0])
	if len(a) == 3 && !a[2].IsVar() {
		p, c := m.referent(a[2])
		if !c.Exists() {
			return nil
		}
		found := m.NewBlank(p.Name, p.Arity)
		body := c.Unify(&m.Heap, m.headArgs(found))
		if m.HasFunctor(head, colonFunctor) || head.IsVar() && m.Visible(m.Module(module), p.Indicator) != p {
			found = m.NewStruct(term.Colon, heap.Atom(p.Module.Name), found)
		}
		return m.Done(m.Unify(head, found) && m.Unify(a[1], body))
	}
	if isNameless(m.FunctorOf(m.NeedCallable(head))) {
		return nil
	}
	p := m.databaseProc(module, head)
	if !p.IsDefined() {
		if p = m.Visible(p.Module, p.Indicator); p == nil {
			return nil
		}
	}
	if p.native != nil || p.Module == m.System() && !p.Dynamic {
		panic(term.PermissionError("access", "private_procedure", p.Term()))
	}
	args := m.headArgs(head)
	c, more := m.startSearch(p, args)
	if !more {
		return m.Done(c.Exists() && m.inspectClause(p, c, args, a))
	}
	return func(m *Machine, a []heap.Word) (ok, more bool) {
		_, head := m.strip(m.caller, a[0])
		args := m.headArgs(head)
		p, c, more := m.nextClause(args)
		return m.inspectClause(p, c, args, a), more
	}
}

func (m *Machine) inspectClause(p *Proc, c clausedb.Clause, args, a []heap.Word) bool {
	body := c.Unify(&m.Heap, args)
	return body != 0 && m.Unify(a[1], body) &&
		(len(a) == 2 || p.clauses.Current(c).Exists() && m.Unify(a[2], m.reference(p, c)))
}

func retract(m *Machine, a []heap.Word) Redo {
	module, head, body := m.splitClause(m.caller, a[0])
	if isNameless(m.FunctorOf(head)) {
		return nil
	}
	p := m.databaseProc(module, head)
	if !p.Dynamic {
		if CheckChangeable(p); p.NumClauses() > 0 && !p.Module.Library {
			panic(staticError(p))
		}
		return nil
	}
	args := m.headArgs(head)
	c, more := m.startSearch(p, args)
	if !more {
		return m.Done(c.Exists() && m.retractClause(p, c, args, body))
	}
	return func(m *Machine, a []heap.Word) (ok, more bool) {
		_, head, body := m.splitClause(m.caller, a[0])
		args := m.headArgs(head)
		p, c, more := m.nextClause(args)
		return m.retractClause(p, c, args, body), more
	}
}

// retractClause succeeds also for a clause that has been erased since the search
// began, as the logical update view demands.
func (m *Machine) retractClause(p *Proc, c clausedb.Clause, args []heap.Word, wanted heap.Word) bool {
	if body := c.Unify(&m.Heap, args); body == 0 || body != wanted && !m.Unify(wanted, body) {
		return false
	}
	if c = p.clauses.Current(c); c.Exists() {
		m.eraseClause(p, c)
		m.tidy(p)
	}
	return true
}

func retractAll(m *Machine, a []heap.Word) bool {
	module, head := m.strip(m.caller, a[0])
	p := m.dynamicProc(module, m.NeedCallable(head))
	args := m.headArgs(head)
	// Clearing a short predicate would only make the next assert start it anew.
	if p.NumClauses() > maxCompiledClauses && !slices.ContainsFunc(args, func(w heap.Word) bool { return !w.IsVar() }) && len(m.Vars(head)) == len(args) {
		m.eraseAll(p)
		return true
	}
	var cursor clausedb.Cursor
	for p.own().Search(&cursor, &m.Heap, args); cursor.More(); m.Poll() {
		c := cursor.Next(&m.Heap, args)
		if m.Trial(func() bool { return c.Unify(&m.Heap, args) != 0 }) {
			m.eraseClause(p, c)
		}
	}
	m.tidy(p)
	return true
}
