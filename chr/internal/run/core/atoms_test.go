package core

import (
	"fmt"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

var atomsMade int

// In each goal, one place outside the heap is all that keeps the atom of new/1 while
// churn/0 has dead atoms looked for.
func TestRecordsKeepTheirAtoms(t *testing.T) {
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
	} {
		m, name := New(), ""
		newAtom := func(m *Machine) heap.Word {
			atomsMade++
			return m.NewAtom(fmt.Sprint("transient ", atomsMade))
		}
		m.Define("new", 1, func(m *Machine, a []heap.Word) bool {
			w := newAtom(m)
			name = w.LentAtom().String()
			return m.Unify(a[0], w)
		})
		m.Define("other", 0, func(m *Machine, _ []heap.Word) bool {
			m.SetStress(true)
			return newAtom(m) != 0
		})
		m.Define("intact", 1, func(m *Machine, a []heap.Word) bool { return a[0].LentAtom().String() == name })
		consult(t, m, program)
		if got := answers(t, m, "yes", goal); got != "yes" {
			t.Errorf("%s: got %q", place, got)
		}
	}
}
