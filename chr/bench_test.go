package chr_test

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr"
)

// BenchmarkPrologNew is the yardstick for BenchmarkNew.
func BenchmarkPrologNew(b *testing.B) {
	for b.Loop() {
		prolog.New(nil, nil)
	}
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		if _, err := chr.New(chr.Config{}); err != nil {
			b.Fatal(err)
		}
	}
}

func hundredRules() string {
	var text strings.Builder
	text.WriteString(":- use_module(library(chr)).\n:- chr_constraint c100/2.\n")
	for i := range 100 {
		fmt.Fprintf(&text, ":- chr_constraint c%d/2.\n", i)
		fmt.Fprintf(&text, "c%[1]d(K, A), c%[1]d(K, B) <=> A > 0 | S is A + B, c%d(K, S).\n", i, i+1)
	}
	return text.String()
}

func BenchmarkClone(b *testing.B) {
	sys := newSystem(b, chr.Config{}, hundredRules())
	for b.Loop() {
		if _, err := sys.Clone(); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkCloneAndQuery is a server that gives each request a clone.
func BenchmarkCloneAndQuery(b *testing.B) {
	sys := newSystem(b, chr.Config{}, hundredRules())
	for b.Loop() {
		twin, err := sys.Clone()
		if err == nil {
			err = twin.Post(b.Context(), "c0(k, ?), c0(k, ?)", 1, 2)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

const gcdRules = `
:- use_module(library(chr)).
:- chr_constraint gcd/1, result/1.
gcd(0) <=> true.
gcd(N) \ gcd(M) <=> N =< M | R is M mod N, gcd(R).
gcd(N), result(R) <=> R = N.
`

func smallQuery(ctx context.Context, sys *chr.System) error {
	var out struct{ R int }
	if err := sys.QuerySolution(ctx, "gcd(?), gcd(?), result(R).", 9, 6).Scan(&out); err != nil || out.R != 3 {
		return fmt.Errorf("got %d, %v", out.R, err)
	}
	return nil
}

func BenchmarkSmallQuery(b *testing.B) {
	sys := newSystem(b, chr.Config{}, gcdRules)
	for b.Loop() {
		if err := smallQuery(b.Context(), sys); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPost(b *testing.B) {
	sys := newSystem(b, chr.Config{}, counterRules)
	must(b, sys.Post(b.Context(), "total(0)"))
	for b.Loop() {
		if err := sys.Post(b.Context(), "add(?)", 1); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRegisteredFunction(b *testing.B) {
	sys := newSystem(b, chr.Config{}, "")
	must(b, sys.Register("double", func(n int) int { return 2 * n }))
	b.ResetTimer()
	must(b, sys.Post(b.Context(), "forall(between(1, ?, N), double(N, _))", b.N))
}

// The cost of a query must depend neither on the size of the store nor, after
// the first time, on reading its text.
func TestSmallQueryAllocatesLittle(t *testing.T) {
	sys := newSystem(t, chr.Config{}, gcdRules+":- chr_constraint other/1.\nfill(0) :- !.\nfill(N) :- other(N), M is N - 1, fill(M).")
	must(t, sys.Post(t.Context(), "fill(10000)"))
	if n := testing.AllocsPerRun(100, func() { must(t, smallQuery(t.Context(), sys)) }); n > 40 {
		t.Errorf("a small query makes %v allocations", n)
	}
}

// BenchmarkMillionFacts loads facts in the way that docs/embedding.md recommends.
func BenchmarkMillionFacts(b *testing.B) {
	type Price struct {
		SKU   chr.Atom
		Cents int
	}
	prices := make([]Price, 1_000_000)
	for i := range prices {
		prices[i] = Price{chr.Atom("sku" + strconv.Itoa(i)), i}
	}
	for _, way := range []struct{ name, program, goal string }{
		{"clauses", ":- dynamic price/2.", "maplist(assertz, ?)."},
		{"constraints", ":- chr_constraint price/2.", "maplist(call, ?)."},
	} {
		for _, size := range []int{1, 1000} {
			b.Run(way.name+"/"+strconv.Itoa(size), func(b *testing.B) {
				for b.Loop() {
					sys := newSystem(b, chr.Config{}, way.program)
					for batch := range slices.Chunk(prices, size) {
						must(b, sys.Post(b.Context(), way.goal, batch))
					}
				}
			})
		}
	}
}
