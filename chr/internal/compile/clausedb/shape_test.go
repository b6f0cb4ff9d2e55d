package clausedb

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// instance reads a pattern in which # is n, and ^ and ~ are its quotient and remainder by 40.
func instance(t *testing.T, h *heap.Heap, pattern string, n int) heap.Word {
	text := strings.NewReplacer("#", fmt.Sprint(n), "^", fmt.Sprint(n/40), "~", fmt.Sprint(n%40)).Replace(pattern)
	clause, err := syntax.Parse(text, syntax.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return h.Import(clause.Term, nil)
}

func TestClausesAreIndexedAsDeepAsTheyDiffer(t *testing.T) {
	const facts = 600
	long := strings.Repeat("a, ", 100)
	for _, c := range []struct{ heads, calls string }{
		{"f([a, #], v)", "f([a, #], _)"},
		{`f(k(name("n#")), v)`, `f(k(name("n#")), _)`},
		{"f(`word#`)", "f(`word#`)"},
		{"f(p(^, ~))", "f(p(^, ~))"},
		{"f(g(h(^)), ~)", "f(g(h(^)), ~)"},
		{"f(r(a, a, a, a, a, #))", "f(r(_, _, _, _, a, #))"},
		{"f(g(x, [#.5, y]))", "f(g(_, [#.5|_]))"},
		{"f(g(_, [#|_]))", "f(g(x, [#, y]))"},
		{"f([" + long + "#])", "f([" + long + "#])"},
		{"f([" + long + "#, z])", "f([" + long + "#|_])"},
		{"f(" + long + "#)", "f(" + strings.Repeat("_, ", 100) + "#)"},
		{"f(^, ~, _)", "f(^, ~, x)"},
		{"f([a, #, x]); f([a, #, _]); f([a, #, y])", "f([a, #, x])"},
		{"f(a(g(#), _)); f(b(_, g(#)))", "f(a(g(#), x)); f(b(x, g(#)))"},
		{"f(k([#, #]))", "f(k([#, _])); f(k([_, #])); f(k([#, #]))"},
	} {
		s, h := &Set{}, newHeap()
		heads, calls := strings.Split(c.heads, ";"), strings.Split(c.calls, ";")
		for n := range facts {
			s.Add(h.Record(instance(t, h, heads[n%len(heads)], n)), false, false, nil, noPoll)
		}
		s.Share()
		// Each look-up is made by a new clone, which profits from the earlier ones.
		for round := range 2 {
			candidates := 0
			for n := round; n < facts; n += 7 {
				args, fork := h.Args(instance(t, h, calls[n%len(calls)], n)), s.Fork()
				var cursor Cursor
				fork.Search(&cursor, h, args)
				for _, at := range []int32{cursor.keyed, cursor.unkeyed} {
					for ; at != 0; at = cursor.index.cell(at).next {
						candidates++
					}
				}
				for cursor.More() {
					clause := cursor.Next(h, args)
					h.Trial(func() bool { return clause.Unify(h, args) != 0 })
				}
			}
			if round == 1 && candidates > facts/7 {
				t.Errorf("%.60s: %d candidates to spare", c.calls, candidates)
			}
		}
	}
}

// deepTerm returns a list or a pair that differs from others only well inside.
func deepTerm(r *rand.Rand, h *heap.Heap, varOdds, depth int) heap.Word {
	inner := func() heap.Word { return deepTerm(r, h, varOdds, depth-1) }
	switch {
	case r.IntN(varOdds) == 0:
		return h.NewVar()
	case depth == 0 || r.IntN(20) == 0:
		return randomArg(r, h, 4, varOdds, 0)
	case r.IntN(10) == 0:
		return h.NewStruct(term.Plus, inner(), inner())
	}
	return h.NewCons(inner(), inner())
}

func TestShapesHideNoClause(t *testing.T) {
	replaced := false
	for seed := range uint64(6) {
		r, h, m := rand.New(rand.NewPCG(seed, 3)), newHeap(), &modelled{set: &Set{}}
		head := func(varOdds int) heap.Word { return h.NewStruct(term.Minus, deepTerm(r, h, varOdds, 3)) }
		var running *search
		for n := range 600 {
			w := head(10 << seed)
			m.clauses = append(m.clauses, modelClause{id: m.set.Add(h.Record(w), false, false, nil, noPoll).ID(), head: w})
			if n%3 == 0 {
				m.set.own.patience.Store(0)
				earlier := running
				running = m.search(h, head(4))
				for earlier != nil && earlier.step(t, h).Exists() {
				}
			}
		}
		replaced = replaced || m.set.own.built()[maxShapes-1].hasShape()
	}
	if !replaced {
		t.Error("no segment has had all the shapes that it may")
	}
}
