package chr_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

const shopRules = `
:- use_module(library(chr)).
:- chr_constraint stock/2, sell/3, sold/2, low/1, count/1.
stock(Item, N), sell(Item, K, Left) <=> N >= K | Left is N - K, stock(Item, Left), sold(Item, K).
sell(_, _, _) <=> fail.
stock(Item, N) ==> N < 2 | low(Item).
count(Item), stock(Item, N) <=> stock(Item, N).
`

func textOf(t testing.TB, terms []engine.Term) string {
	t.Helper()
	texts := make([]prolog.TermString, len(terms))
	for i, term := range terms {
		must(t, chr.ScanTerm(term, &texts[i]))
	}
	return fmt.Sprint(texts)
}

func wantChange(t *testing.T, sys *chr.System, added, removed, query string, args ...any) *chr.Change {
	t.Helper()
	change, err := sys.Apply(t.Context(), query, args...)
	must(t, err)
	if a, r := textOf(t, change.Added), textOf(t, change.Removed); a != added || r != removed {
		t.Errorf("%s added %s and removed %s, want %s and %s", query, a, r, added, removed)
	}
	return change
}

func onBothEngines(t *testing.T, test func(*testing.T, chr.Config)) {
	t.Run("native", func(t *testing.T) { test(t, chr.Config{}) })
	t.Run("host", func(t *testing.T) { test(t, chr.Config{HostEngine: true}) })
}

func TestApplyGivesTheNetChange(t *testing.T) {
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		sys := newSystem(t, config, shopRules)
		wantChange(t, sys, "[stock(tea,5) stock(jam,9)]", "[]", "stock(tea, 5), stock(jam, 9)")
		change := wantChange(t, sys, "[sold(tea,2) stock(tea,1) low(tea) sold(tea,2)]", "[stock(tea,5)]",
			"sell(?, ?, _), sell(tea, 2, Left).", chr.Atom("tea"), 2)
		wantChange(t, sys, "[]", "[]", "count(jam)")
		wantChange(t, sys, "[]", "[]", "sell(jam, 1, _), fail ; true")

		_, err := sys.Apply(t.Context(), "sell(jam, 1, _), sell(tea, 7, _)")
		wantIs(t, err, chr.ErrNoSolutions)
		wantStore(t, sys, "[low(tea) sold(tea,2) sold(tea,2) stock(jam,9) stock(tea,1)]")

		var out struct{ Left int }
		if must(t, change.Scan(&out)); out.Left != 1 {
			t.Errorf("Left = %d", out.Left)
		}
		wantMessage(t, (*chr.Change)(nil).Scan(&out), "Apply that succeeded")
	})
}

func TestApplySharesVariablesWithScan(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules)
	change, err := sys.Apply(t.Context(), "leq(A, b)")
	must(t, err)
	var out struct{ A engine.Term }
	must(t, change.Scan(&out))
	if got := change.Added[0].(engine.Compound).Arg(0); got != out.A {
		t.Errorf("the constraint has %v, but A is %v", got, out.A)
	}
	wantChange(t, sys, "[]", "[]", "find_chr_constraint(leq(A, b)), A = a")
}

func TestApplySeesRemovalsAcrossCollectionsAndReloads(t *testing.T) {
	sys := newSystem(t, chr.Config{}, shopRules)
	must(t, sys.Post(t.Context(), "stock(tea, 5), stock(jam, 5), stock(oil, 5)"))
	wantChange(t, sys, "[stock(tea,4) sold(tea,1)]", "[stock(tea,5)]", "sell(tea, 1, _), garbage_collect, numlist(1, 500000, _)")
	wantChange(t, sys, "[stock(jam,4) sold(jam,1)]", "[stock(jam,5)]",
		"open_string(?, _S), load_files(rules, [stream(_S)]), sell(jam, 1, _)", shopRules+"stock(_, N), low(N) <=> true.")
}

func TestApplyIgnoresTheRestOfTheStore(t *testing.T) {
	allocations := func(size int) float64 {
		sys := newSystem(t, chr.Config{}, shopRules+"fill(N) :- ( N =:= 0 -> true ; stock(N, 1000), M is N - 1, fill(M) ).")
		must(t, sys.Post(t.Context(), "fill(?)", size))
		return testing.AllocsPerRun(20, func() {
			_, err := sys.Apply(context.Background(), "sell(7, 1, _)")
			must(t, err)
		})
	}
	if small, large := allocations(100), allocations(50_000); large > small+2 {
		t.Errorf("%v allocations with a large store, %v with a small one", large, small)
	}
}

func TestRemove(t *testing.T) {
	sys := newSystem(t, chr.Config{}, shopRules)
	must(t, sys.ConsultString(t.Context(), "other", ":- module(other, []).\n:- chr_constraint low/1."))
	remove := func(want int, pattern string, args ...any) {
		t.Helper()
		if n, err := sys.Remove(t.Context(), pattern, args...); n != want || err != nil {
			t.Errorf("%s removed %d, %v; want %d", pattern, n, err, want)
		}
	}
	for i := range 20 {
		must(t, sys.Post(t.Context(), "stock(?, ?)", i%10, i+2))
	}
	remove(2, "stock(?, _).", 3)
	remove(0, "stock(?, _).", 3)
	remove(1, "stock(_, 2)")
	remove(17, "stock(_, _)")
	remove(0, "sell(_, _, _)")

	must(t, sys.Post(t.Context(), "sold(A, A), sold(A, B), freeze(B, throw(woken)), sold(f(x), 1), low(a), other:low(a)"))
	remove(0, "sold(tea, _)")
	remove(1, "sold(X, X)")
	remove(1, "sold(f(_), 1)")
	remove(1, "other:low(a)")
	remove(2, "_")
	wantStore(t, sys, "[]")

	for pattern, want := range map[string]string{"stock(_)": "stock/1", "low(a), low(b)": "(',')/2 does not exist", "7": "callable", "low(": "syntax error", "low(?)": "arguments"} {
		_, err := sys.Remove(t.Context(), pattern)
		wantMessage(t, err, want)
	}
}

func TestApplyRunsCleanupHandlersFirst(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- use_module(library(chr)).\n:- chr_constraint p/1.")
	wantChange(t, sys, "[p(1)]", "[]", "setup_call_cleanup(true, member(_, [a, b]), p(1)).")
	_, err := sys.Apply(t.Context(), "p(2), setup_call_cleanup(true, member(_, [a, b]), throw(oops)).")
	wantMessage(t, err, "oops")
	wantStore(t, sys, "[p(1)]")
}
