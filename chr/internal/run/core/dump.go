package core

import (
	"iter"
	"math"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file lets snapshots and the journal read, watch and replace the clauses of a predicate.

// Records yields the clauses of p as they are stored, each a head or Head :- Body.
func (p *Proc) Records() iter.Seq2[heap.Record, term.Origin] {
	return func(yield func(heap.Record, term.Origin) bool) {
		for c := range p.liveClauses() {
			if !yield(c.Record(), c.Origin()) {
				return
			}
		}
	}
}

// Observer hears of a change before it is made.
type Observer interface {
	// ChangingClauses is for a dynamic predicate. erased is the ID of the clause that is to go,
	// AllClauses, or 0 for any other change.
	ChangingClauses(p *Proc, erased uint64)
	// ChangingValue is for a global variable or a counter, by its key.
	ChangingValue(key heap.Word)
}

// AllClauses stands for the IDs of all the clauses of a predicate.
const AllClauses = math.MaxUint64

func (p *program) observe(proc *Proc, erased uint64) {
	if p.Observer != nil && proc.Dynamic {
		p.Observer.ChangingClauses(proc, erased)
	}
}

// ClauseSet returns the clauses of p, to be read.
func (p *Proc) ClauseSet() *clausedb.Set { return p.own() }

// Clock is the clock of the ClauseSet.
func (p *Proc) Clock() uint64 { return p.clauses.Clock() }

// Erase removes a clause that p has now.
func (m *Machine) Erase(p *Proc, c clausedb.Clause) {
	m.eraseClause(p, c)
	m.tidy(p)
}

// Freeze returns the clauses of p as they are now, for PutBack. The machine must be idle.
func (p *Proc) Freeze() *clausedb.Set {
	if p.clauses == nil {
		p.own()
	}
	p.clauses.Share()
	return p.clauses
}

// PutBack gives a dynamic predicate of an idle machine the clauses that Freeze has returned.
func (m *Machine) PutBack(p *Proc, frozen *clausedb.Set) {
	m.Charge(frozen.Bytes() - p.own().Bytes())
	m.changing(p)
	p.clauses = frozen
}

// InsertClause is the inverse of Records. It returns no clause if w is not one of p, and raises an
// error if it is no clause at all.
func (m *Machine) InsertClause(p *Proc, w heap.Word, front bool, origin term.Origin) clausedb.Clause {
	head, body := m.partsOf(p, w)
	if head == 0 {
		return clausedb.Clause{}
	}
	return m.insertClause(p, head, body, front, &origin)
}

// ClauseCost is InsertClause without the effect. It returns the bytes that the clause would take, or 0.
func (m *Machine) ClauseCost(p *Proc, w heap.Word) int64 {
	head, body := m.partsOf(p, w)
	if head == 0 {
		return 0
	}
	return clausedb.Cost(m.clauseRecord(p.Module.Name, head, body))
}

func (m *Machine) partsOf(p *Proc, clause heap.Word) (head, body heap.Word) {
	head, body = m.Deref(clause), atomTrue
	if m.HasFunctor(head, neckFunctor) {
		head, body = m.Arg(head, 0), m.Arg(head, 1)
	}
	if !head.IsCallable() || m.FunctorOf(head) != heap.Functor(p.Name, p.Arity) {
		return 0, 0
	}
	return head, body
}
