package chr_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

func TestLoopingCleanupHandlersAreStopped(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `:- dynamic closed/0.
		loop :- loop.
		stubborn :- setup_call_cleanup(true, loop, stubborn).
		careful(G) :- setup_call_cleanup(true, G, assertz(closed)).`)
	var cancel func()
	must(t, sys.Register("cancel", func() { cancel() }))
	for goal, closed := range map[string]string{
		"setup_call_cleanup(true, (cancel, loop), loop)":                "false",
		"setup_call_cleanup(true, member(_, [1, 2]), (cancel, loop))":   "false",
		"setup_call_cleanup(true, true, (cancel, loop))":                "false",
		"setup_call_cleanup(true, (cancel, loop), stubborn)":            "false",
		"setup_call_cleanup(true, careful((cancel, loop)), loop)":       "true",
		"with_output_to(string(_), careful((cancel, loop)))":            "true",
		"careful(call_with_time_limit(1000, careful((cancel, loop))))":  "true ; true",
		"with_output_to(string(_), call_cleanup((cancel, loop), loop))": "false",
	} {
		ctx, stop := context.WithCancel(t.Context())
		cancel = stop
		// The test is that Post returns. A cleanup handler that runs as a Post ends does
		// not change its result.
		if err := sys.Post(ctx, goal); err != nil {
			wantIs(t, err, context.Canceled)
		}
		wantAnswers(t, sys, closed, "retract(closed)")
	}
}

func withFacts(t testing.TB, n int) *chr.System {
	sys := newSystem(t, chr.Config{}, ":- dynamic price/3.")
	must(t, sys.Post(t.Context(), "forall(between(1, ?, I), (atom_concat(sku, I, A), assertz(price(I, A, 1))))", n))
	return sys
}

// cloneAndChange looks up by two arguments, and adds and removes at both ends.
func cloneAndChange(t testing.TB, base *chr.System) {
	sys, err := base.Clone()
	must(t, err)
	must(t, sys.Post(t.Context(), `price(500, A, _), price(I, A, _), retract(price(I, _, _)),
		assertz(price(I, A, 2)), asserta(price(I, A, 3)), findall(P, price(I, _, P), [3, 2])`))
}

func TestCloneQueryAndAssertIgnoreTheNumberOfFacts(t *testing.T) {
	allocated := func(facts int) uint64 {
		base := withFacts(t, facts)
		cloneAndChange(t, base)
		before := memStats().TotalAlloc
		for n := range 20 {
			cloneAndChange(t, base)
			must(t, base.Post(t.Context(), "assertz(price(?, new, 1)), retract(price(?, _, _))", -n, 1+n))
		}
		return memStats().TotalAlloc - before
	}
	if few, many := allocated(1000), allocated(100000); many > few+few/10 {
		t.Errorf("they allocate %d bytes with 1,000 facts, and %d with 100,000", few, many)
	}
}

func BenchmarkCloneQueryAndAssert(b *testing.B) {
	for _, facts := range []int{1000, 1000000} {
		b.Run(fmt.Sprint("facts=", facts), func(b *testing.B) {
			base := withFacts(b, facts)
			cloneAndChange(b, base)
			b.ReportAllocs()
			for b.Loop() {
				cloneAndChange(b, base)
			}
		})
	}
}

// The texts are longer than the pieces in which they are gone through, and the
// garbage makes them move between one solution and the next.
func TestLongTextsAreCutAtWholeCharacters(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for _, unit := range []string{"abc,", "é€𝄞,", "\x80\x80a,"} {
		text := strings.Repeat(unit, 50_000) + "the end"
		wantAnswers(t, sys, "N = 200007, B = 200004, Codes = [44, 116], Fields = 50001, Last = \"the end\", Commas = 50000", `
			numlist(1, 1000, _), string_concat(?, "", _S), string_length(_S, N), sub_string(_S, B, _, _, "end"),
			findall(_C, (sub_string(_S, 199999, _L, _, _T), garbage_collect, between(1, 2, _L), string_code(_L, _T, _C)), Codes),
			split_string(_S, ",", "", _Fs), length(_Fs, Fields), last(_Fs, Last),
			string_upper(_S, _U), sub_string(_U, 200004, 3, 0, "END"),
			aggregate_all(count, sub_string(_S, _, 1, _, ","), Commas), aggregate_all(count, sub_string(_S, _, _, _, ","), Commas)`, text)
	}
}

type countingWriter struct {
	bytes int
	first func()
}

func (w *countingWriter) Write(p []byte) (int, error) {
	if w.bytes == 0 {
		w.first()
	}
	w.bytes += len(p)
	return len(p), nil
}

// As a tree, the list would take 40 MB, which is more than the limit.
func TestLargeTermsAreWrittenAndScannedWithoutATree(t *testing.T) {
	const n, limit = 500_000, 16 << 20
	var before, during int64
	out := &countingWriter{first: func() { during = liveBytes() }}
	sys := newSystem(t, chr.Config{MaxMemory: limit, Stdout: out}, "")
	before = liveBytes()
	must(t, sys.Post(t.Context(), "numlist(1, ?, L), print(L), write_canonical(L)", n))
	if during-before > limit || out.bytes != 2*3388896 {
		t.Errorf("writing %d bytes held %d", out.bytes, during-before)
	}

	solution := sys.QuerySolution(t.Context(), `numlist(1, ?, _L), atom_concat(a, b, _A), X = f(_L, _A, V, ["k"-[null]], "s")`, n)
	if held := liveBytes() - before; held > limit {
		t.Errorf("the solution holds %d bytes", held)
	}
	var got struct {
		V engine.Term
		X struct {
			List   []int32
			Atom   string
			Var    engine.Term
			Object any
			Text   prolog.TermString
		}
	}
	must(t, solution.Scan(&got))
	if x := got.X; len(x.List) != n || x.List[n-1] != n || x.Var != got.V || fmt.Sprintln(x.Atom, x.Object, x.Text) != "ab map[k:[<nil>]] \"s\"\n" {
		t.Errorf("got %d numbers, %v and %v", len(x.List), got.V, []any{x.Atom, x.Var, x.Object, x.Text})
	}
	wantIs(t, solution.Scan(new(struct{ X engine.Term })), chr.ErrResource)
	if err := solution.Scan(new(struct{ X int })); len(ballOf(t, err)) > 1000 {
		t.Errorf("the error holds the whole term: %v", err)
	}
	wantIs(t, sys.Post(t.Context(), "numlist(1, ?, L), succ(L, _)", n), chr.ErrResource)
	wantIs(t, sys.Post(t.Context(), "numlist(1, 200000, L), foldl([X, T, T+X]>>true, L, 0, Deep), write(Deep)"), chr.ErrResource)
}

func TestLargeTextsAreNotCopiedToGoHeap(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Post(t.Context(), "string_concat(?, \"é\", S), nb_setval(text, S)", strings.Repeat("abcdefg,", 1<<20)))
	for _, goal := range []string{
		"string_concat(S, S, _)", `split_string(S, ",", "", _)`, "string_length(S, _)", "sub_string(S, _, 3, 0, _)", "string_code(8000000, S, _)",
	} {
		before := memStats().TotalAlloc
		must(t, sys.QuerySolution(t.Context(), "nb_getval(text, _S), "+strings.ReplaceAll(goal, "S", "_S")).Err())
		if allocated := memStats().TotalAlloc - before; allocated > 4<<20 && regionsInUse() > 0 {
			t.Errorf("%s allocates %d bytes for a text of 8 MiB", goal, allocated)
		}
	}
}
