package core

import (
	"iter"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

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

// AppendClause is the inverse of Records. It returns false if the clause is not
// one of p, and raises an error if it is no clause at all.
func (m *Machine) AppendClause(p *Proc, clause heap.Word, origin term.Origin) bool {
	head, body := m.Deref(clause), atomTrue
	if m.HasFunctor(head, neckFunctor) {
		head, body = m.Arg(head, 0), m.Arg(head, 1)
	}
	if !head.IsCallable() || m.FunctorOf(head) != heap.Functor(p.Name, p.Arity) {
		return false
	}
	m.insertClause(p, head, body, false, &origin)
	return true
}
