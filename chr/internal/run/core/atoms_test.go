package core

import (
	"fmt"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

var atomsMade int

// In each goal, one place outside the heap is all that keeps a new atom while churn/0
// has dead atoms looked for.
func TestWhatKeepsAnAtomOutsideTheHeap(t *testing.T) {
	const program = `
		churn :- other, collected, other, collected.
		collected :- garbage_collect, n(_), !.
		n(1).
		fill(N) :- forall(between(1, N, I), assertz(p(I))).`
	for place, goal := range map[string]string{
		"a fact":           `\+ \+ ( new(A), assertz(p(A)) ), churn, p(B), intact(B)`,
		"a rule":           `\+ \+ ( new(A), assertz(( p(Y) :- Y = A )) ), churn, p(B), intact(B)`,
		"a later clause":   `fill(50), \+ \+ ( new(A), assertz(p(A)) ), churn, p(B), atom(B), intact(B)`,
		"a dropped clause": `fill(50), \+ \+ ( new(A), assertz(p(A)) ), p(B), ( B == 1 -> retractall(p(_)), churn ; true ), atom(B), intact(B)`,
		"a bag":            `findall(A, ( new(A) ; churn, fail ), [B]), intact(B)`,
		"an outer bag":     `findall(A, ( new(A) ; findall(_, churn, _), fail ), [B]), intact(B)`,
		"a large bag":      `findall(A, ( new(A) ; between(1, 9000, A) ; churn, fail ), [B|_]), intact(B)`,
		"a built-in":       `around(churn, B), intact(B)`,
	} {
		// In a clone, a search passes through shared clauses and then through its own.
		for _, inClone := range []bool{false, true} {
			m := withAtomMakers()
			if consult(t, m, program); inClone {
				consult(t, m, ":- fill(50).")
				m = m.Clone()
			}
			if got := answers(t, m, "yes", goal); got != "yes" {
				t.Errorf("%s, clone %v: got %q", place, inClone, got)
			}
		}
	}
}

// withAtomMakers returns a machine in which new/1 and around/2 make the atom that intact/1
// looks for, and other/0 makes one that is of no interest.
func withAtomMakers() *Machine {
	m, name := New(), ""
	newName := func() string {
		atomsMade++
		return fmt.Sprint("transient ", atomsMade)
	}
	m.Define("new", 1, func(m *Machine, a []heap.Word) bool {
		name = newName()
		return m.Unify(a[0], m.NewAtom(name))
	})
	// Only a Go variable has this atom while the goal runs.
	m.DefineReentrant("around", 2, func(m *Machine, a []heap.Word) bool {
		name = newName()
		w := m.NewAtom(name)
		_, ok, _ := m.Solve(m.Ctx(), m.User(), a[0].Atom())
		return ok && m.Unify(m.Argument(1), w)
	})
	m.Define("other", 0, func(m *Machine, _ []heap.Word) bool {
		// Under stress, one new atom is reason enough to look for dead ones.
		m.SetStress(true)
		return m.NewAtom(newName()) != 0
	})
	m.Define("intact", 1, func(_ *Machine, a []heap.Word) bool { return a[0].IsAtom() && a[0].LentAtom().String() == name })
	return m
}
