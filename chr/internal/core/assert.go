package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// A clause reference is '$clause'(Proc, Born).
var referenceFunctor = heap.Functor(term.Intern("$clause"), 2)

func (m *Machine) defineDatabase() {
	for name, first := range map[string]bool{"assert": false, "assertz": false, "asserta": true} {
		m.Define(name, 1, func(m *Machine, a []heap.Word) bool {
			m.assert(a[0], first)
			return true
		})
		m.Define(name, 2, func(m *Machine, a []heap.Word) bool {
			return m.Unify(a[1], m.reference(m.assert(a[0], first)))
		})
	}
	m.DefineNondet("clause", 2, inspect)
	m.DefineNondet("clause", 3, inspect)
	m.DefineNondet("retract", 1, retract)
	m.Define("retractall", 1, retractAll)
	m.Define("erase", 1, func(m *Machine, a []heap.Word) bool {
		p, c := m.referent(a[0])
		if c == nil {
			panic(term.ExistenceError("db_reference", m.Export(a[0], nil)))
		}
		if !p.Dynamic {
			panic(staticError(p))
		}
		m.eraseClause(p.clauses, c)
		return true
	})
	m.Define("abolish", 1, func(m *Machine, a []heap.Word) bool {
		p := m.Proc(m.needIndicator(a[0]))
		if m.checkDefinable(p); p.Module.Library && p.IsDefined() && !p.Dynamic {
			panic(staticError(p))
		}
		m.RemoveClauses(p, nil)
		return true
	})
}

func (m *Machine) assert(w heap.Word, first bool) (*Proc, *clause) {
	module, head, body := m.splitClause(m.caller, w)
	p := m.dynamicProc(module, head)
	if p.Module.Name != module && body != atomTrue {
		body = m.NewStruct(term.Colon, heap.Atom(module), body)
	}
	c := m.newClause(head, body)
	m.insertClause(p, c, first)
	return p, c
}

func (m *Machine) reference(p *Proc, c *clause) heap.Word {
	p.clauses.refer(c)
	return m.NewStruct(referenceFunctor.Name(), heap.Int(int64(p.id)), heap.Int(int64(c.born)))
}

// referent returns the clause of a reference, or nil if it has been erased.
func (m *Machine) referent(ref heap.Word) (*Proc, *clause) {
	if !m.HasFunctor(ref, referenceFunctor) || uint64(m.NeedInt(m.Arg(ref, 0))) >= uint64(len(m.procs)) {
		panic(m.TypeError("db_reference", ref))
	}
	p := m.procs[m.Arg(ref, 0).Int()]
	return p, m.own(p).references[uint64(m.NeedInt(m.Arg(ref, 1)))]
}

// headArgs returns the dereferenced arguments of a head, in a reused buffer.
func (m *Machine) headArgs(head heap.Word) []heap.Word {
	args := m.woken[:0]
	for _, arg := range m.Args(head) {
		args = append(args, m.Deref(arg))
	}
	m.woken = args
	return args
}

// eachClause tries the clauses of p that may match the head that headOf finds
// among a built-in's arguments.
func (m *Machine) eachClause(p *Proc, a []heap.Word, headOf func(*Machine, []heap.Word) heap.Word,
	try func(m *Machine, p *Proc, c *clause, body heap.Word, a []heap.Word) bool) Redo {
	m.own(p)
	args, clock := m.headArgs(headOf(m, a)), m.clock
	clauses := m.firstMatch(m.candidates(p, args), args, clock)
	if clauses == nil {
		return nil
	}
	if m.firstMatch(clauses[1:], args, clock) == nil {
		body := m.unifyClause(clauses[0], args)
		return m.Done(body != 0 && try(m, p, clauses[0], body, a))
	}
	rest := clauses
	return func(m *Machine, a []heap.Word) (ok, more bool) {
		c, args := rest[0], m.headArgs(headOf(m, a))
		rest = m.firstMatch(rest[1:], args, clock)
		body := m.unifyClause(c, args)
		return body != 0 && try(m, p, c, body, a), rest != nil
	}
}

// inspect is clause/2 and clause/3.
func inspect(m *Machine, a []heap.Word) Redo {
	module, head := m.strip(m.caller, a[0])
	if len(a) == 3 && !a[2].IsVar() {
		p, c := m.referent(a[2])
		if c == nil {
			return nil
		}
		found := m.NewBlank(p.Name, p.Arity)
		body := m.unifyClause(c, m.headArgs(found))
		if m.HasFunctor(head, colonFunctor) {
			found = m.NewStruct(term.Colon, heap.Atom(p.Module.Name), found)
		}
		return m.Done(m.Unify(head, found) && m.Unify(a[1], body))
	}
	p := m.databaseProc(module, m.NeedCallable(head))
	if !p.IsDefined() {
		if p = m.Visible(p.Module, p.Indicator); p == nil {
			return nil
		}
	}
	if p.native != nil || p.Module == m.System() && !p.Dynamic {
		panic(term.PermissionError("access", "private_procedure", p.Term()))
	}
	return m.eachClause(p, a, func(m *Machine, a []heap.Word) heap.Word {
		_, head := m.strip(m.caller, a[0])
		return head
	}, func(m *Machine, p *Proc, c *clause, body heap.Word, a []heap.Word) bool {
		return m.Unify(a[1], body) && (len(a) == 2 || c.died == 0 && m.Unify(a[2], m.reference(p, c)))
	})
}

func retract(m *Machine, a []heap.Word) Redo {
	module, head, _ := m.splitClause(m.caller, a[0])
	p := m.databaseProc(module, head)
	if !p.Dynamic {
		if p.NumClauses() > 0 || p.native != nil {
			panic(term.PermissionError("access", "private_procedure", p.Term()))
		}
		return nil
	}
	return m.eachClause(p, a, func(m *Machine, a []heap.Word) heap.Word {
		_, head, _ := m.splitClause(m.caller, a[0])
		return head
	}, func(m *Machine, p *Proc, c *clause, body heap.Word, a []heap.Word) bool {
		_, _, wanted := m.splitClause(m.caller, a[0])
		if c.died != 0 || !m.Unify(wanted, body) {
			return false
		}
		m.eraseClause(p.clauses, c)
		return true
	})
}

func retractAll(m *Machine, a []heap.Word) bool {
	module, head := m.strip(m.caller, a[0])
	p := m.dynamicProc(module, m.NeedCallable(head))
	set, args, clock := m.own(p), m.headArgs(head), m.clock
	clauses := m.candidates(p, args)
	// With only distinct variables every clause goes, and with it every index.
	everything := !slices.ContainsFunc(args, func(w heap.Word) bool { return !w.IsVar() }) && len(m.Vars(head)) == len(args)
	if everything {
		set.indexes = nil
	}
	for clauses = m.firstMatch(clauses, args, clock); clauses != nil; clauses = m.firstMatch(clauses[1:], args, clock) {
		m.Poll()
		if everything || m.Trial(func() bool { return m.unifyClause(clauses[0], args) != 0 }) {
			m.eraseClause(set, clauses[0])
		}
	}
	return true
}
