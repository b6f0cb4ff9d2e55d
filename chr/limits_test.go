package chr_test

import (
	"context"
	"fmt"
	"testing"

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
		// That it returns is the test; a handler that ends a Post has no say in its result.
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
