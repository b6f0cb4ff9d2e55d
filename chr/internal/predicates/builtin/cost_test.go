package builtin_test

import (
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

func parse(t testing.TB, text string) term.Term {
	t.Helper()
	clause, err := syntax.Parse(text, syntax.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return clause.Term
}

func prove(t testing.TB, m *core.Machine, goal term.Term) {
	t.Helper()
	if _, ok, err := m.Solve(t.Context(), m.User(), term.Not.Of(term.Not.Of(goal))); !ok {
		t.Fatalf("%s: failed: %v", syntax.Format(goal, syntax.WriteOptions{}), err)
	}
}

// repeated defines a loop around a goal on a shuffled list L, its sorted form S
// and its pairs P, and returns a function that gives the query to run it.
func repeated(t testing.TB, m *core.Machine, goal string) func(times int) term.Term {
	t.Helper()
	clause := parse(t, `repeated(Times) :-
		findall(X, (between(1, 1000, I), X is I*I*31 mod 1009), L), msort(L, S), pairs_keys_values(P, L, S),
		forall(between(1, Times, _), (`+goal+`))`)
	if _, err := m.AddClause(m.User(), clause, term.Origin{}); err != nil {
		t.Fatal(err)
	}
	return func(times int) term.Term { return term.New("repeated", term.Int(times)) }
}

var hotGoals = []string{
	"append(L, S, _)", "merge(S, S, _)", "length(L, _)", "length(_, 1000)", "reverse(L, _)", "msort(L, _)",
	"sort(L, _)", "sort(P, _)", "keysort(P, _)", "numlist(1, 1000, _)", "sum_list(L, _)", "nth1(1000, L, _)",
	`\+ memberchk(0-_, P)`, "arg(1, L, _)", "functor(_, f, 10)", "L =.. _", "nb_setval(k, 1), nb_getval(k, _)",
	"put_attr(V, a, 1), get_attr(V, a, _)",
}

func TestHotBuiltinsAllocateNothing(t *testing.T) {
	for _, goal := range hotGoals {
		m, _ := newMachine(t)
		query := repeated(t, m, goal)
		const times = 200
		cost := func(times int) float64 { return testing.AllocsPerRun(1, func() { prove(t, m, query(times)) }) }
		if extra := cost(times) - cost(1); extra > times/10 {
			t.Errorf("%s: %v allocations in %d calls", goal, extra, times)
		}
	}
}

func TestKnownListsAreAppendedNatively(t *testing.T) {
	m, _ := newMachine(t)
	before := m.Stats().Inferences
	prove(t, m, parse(t, "numlist(1, 10000, L), append(L, [x], M), append(L, _, M), append(_, [x], M)"))
	if steps := m.Stats().Inferences - before; steps > 100 {
		t.Errorf("took %d inferences", steps)
	}
}

func TestAggregationTakesConstantSpace(t *testing.T) {
	m, _ := newMachine(t)
	m.SetLimit(4 << 20)
	prove(t, m, parse(t, `G = between(1, 300000, X), aggregate_all(count, G, 300000),
		aggregate_all(sum(X*0.5), G, _), aggregate_all(max(X, w(X)), G, max(300000, w(300000)))`))
}

func TestClonesHaveTheirOwnState(t *testing.T) {
	m, _ := newMachine(t)
	prove(t, m, parse(t, "nb_setval(k, f(1)), flag(k, _, 1), set_prolog_flag(k, 1)"))
	twin := m.Clone()
	prove(t, twin, parse(t, `nb_getval(k, f(1)), flag(k, 1, 2), current_prolog_flag(k, 1),
		nb_setval(k, 2), nb_setval(new, 2), set_prolog_flag(k, 2)`))
	prove(t, m, parse(t, `nb_getval(k, f(1)), \+ nb_current(new, _), get_flag(k, 1), current_prolog_flag(k, 1)`))
}

func BenchmarkHotBuiltins(b *testing.B) {
	for _, goal := range hotGoals {
		b.Run(goal, func(b *testing.B) {
			m, _ := newMachine(b)
			query := repeated(b, m, goal)
			b.ResetTimer()
			prove(b, m, query(b.N))
		})
	}
}
