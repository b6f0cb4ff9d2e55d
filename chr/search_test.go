package chr_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
)

// scansFirst is how many searches scan before one builds a sorted index.
const scansFirst = 8

// Each program does some thousands of searches of a store of that size. Scanning would look at millions of candidates.
func TestSearchesLookAtFewCandidates(t *testing.T) {
	const size, declarations = 4000, `
:- use_module(library(chr)).
:- chr_constraint a/1, a/2, b/1, b/2, hit/0.
hit <=> flag(hits, N, N+1).
each(N, Goal) :- numlist(1, N, L), maplist(Goal, L).
`
	for name, c := range map[string]struct {
		rules, goal string
		hits        int
	}{
		"window":             {"a(T), b(U) ==> U >= T, U < T+2 | hit.", "each(N, b), each(N, a)", 2*size - 1},
		"distance in floats": {"a(T), b(U) ==> D is abs(U-T), D < 0.6 | hit.", "each(N, [I]>>(X is I+0.5, b(X))), each(N, a)", 2*size - 1},
		"under a key":        {"a(K, T), b(K, at(U)) ==> 2*U =< T, T-1 < 2*U | hit.", "each(N, [I]>>b(k, at(I))), each(N, a(k))", size / 2},
		"ties":               {"a(T), b(U) ==> U < T | hit.", "each(N, [_]>>b(5)), each(N, [_]>>a(5))", 0},
		"the older half":     {"a(T), b(U) <=> U =< T | hit.", "each(N, b), H is N//2, each(H, a)", size / 2},
		"intervals":          {"a(X), b(L, H) ==> L =< X, X < H | hit.", "each(N, [I]>>(J is I+1, b(I, J))), each(N, a)", size},
		"a sum of two":       {"a(T), b(S, L) ==> S+L =:= T | hit.", "each(N, [I]>>b(I, I)), each(N, a)", size / 2},
		"an age":             {"a(T) \\ b(S, L) <=> Age is T-S, Age > L | hit.", "each(N, [I]>>(S is I+0.5, b(S, 10))), each(N, a)", size - 11},
		"ties of a product":  {"a(T), b(P, Q) ==> P*Q < T | hit.", "each(N, [_]>>b(2, 2.5)), each(N, [_]>>a(5))", 0},
		"a chain":            {"a(T), b(U), a(_, V) ==> T < U, U =< T+1, U < V, V-U =< 1 | hit.", "each(N, [I]>>(a(I), b(I), a(x, I)))", size - 2},
		"find in a loop":     {"", "each(N, [I]>>b(f(I, _), I)), forall(between(1, N, I), (b(x, y), find_chr_constraint(b(f(I, _), _)), hit))", size},
		"find by a string":   {"", "each(N, [I]>>(number_string(I, S), b(I, S))), each(N, [I]>>(number_string(I, S), find_chr_constraint(b(_, S)), hit))", size},
		"after removals":     {"a(T) \\ b(U) <=> U < T | hit.\na(_) <=> true.", "each(N, b), a(0), H is N//2, a(H), forall(between(1, N, _), a(H))", size/2 - 1},
		"one variable":       {"a(O, K), b(O, K) ==> hit.", "each(N, b(O)), each(N, a(O))", size},
		"inside one key":     {"a(K), b(K) ==> hit.", "each(N, {O}/[I]>>b(k(O, I))), each(N, {O}/[I]>>a(k(O, I)))", size},
	} {
		t.Run(name, func(t *testing.T) {
			sys := newSystem(t, chr.Config{}, declarations+c.rules)
			must(t, sys.Post(t.Context(), fmt.Sprintf("N = %d, %s, flag(hits, %d, 0)", size, c.goal, c.hits)))
			if work, searches := private.Open(sys).SortedWork(); searches < size/2-scansFirst || work > 60*size {
				t.Errorf("%d searches were answered by a sorted index, which has taken in or yielded %d constraints", searches, work)
			}
		})
	}
}

func TestADenseRangeInAMiddlingStoreIsScanned(t *testing.T) {
	const rounds = 2000
	for rule, isDense := range map[string]bool{
		"a(X), b(Y) ==> abs(X-Y) < 40 | true.": true,
		"a(X) \\ b(Y) <=> X < Y+300 | true.":   true,
		"a(X), b(Y) ==> X > Y+398 | true.":     false,
		"a(X), b(Y) ==> abs(X-Y) < 2 | true.":  false,
	} {
		sys := newSystem(t, chr.Config{}, ":- use_module(library(chr)).\n:- chr_constraint a/1, b/1.\n"+rule+"\nb(_) <=> true.")
		must(t, sys.Post(t.Context(), "numlist(1, 400, L), maplist(a, L), forall(between(1, ?, I), (Y is I mod 2 * 50, b(Y)))", rounds))
		if _, searches := private.Open(sys).SortedWork(); isDense && searches > rounds/20 || !isDense && searches < rounds-scansFirst {
			t.Errorf("%s: a sorted index has answered %d searches", rule, searches)
		}
	}
}

// Each key has a link to every item, so the first item will do, and no route can be shorter.
func TestARouteThatLosesIsLeftOut(t *testing.T) {
	const rounds = 2000
	sys := newSystem(t, chr.Config{MaxSteps: 20 * rounds}, `
:- use_module(library(chr)).
:- chr_constraint ask/1, item/2, link/2.
item(I, _), link(K, I) \ ask(K) <=> true.
fill(I) :- item(I, x), link(a, I).
`)
	must(t, sys.Post(t.Context(), "numlist(1, 200, L), maplist(fill, L), forall(between(1, ?, _), ask(a))", rounds))
}

// Floats cannot tell these integers apart, or lose a small term beside them.
func TestAFormulaOfLargeNumbersIsLeftToTheGuard(t *testing.T) {
	for _, c := range []struct{ guard, item, limit string }{
		{"X-Y =:= T", "b(9007199254740993, 9007199254740992)", "1"},
		{"T+X-Y =< 0", "b(1125899906842624, 1125899906842624)", "0.1"},
	} {
		sys := newSystem(t, chr.Config{}, ":- use_module(library(chr)).\n:- chr_constraint a/1, b/2.\nb(X, Y) \\ a(T) <=> "+c.guard+" | true.")
		must(t, sys.Post(t.Context(), c.item+", numlist(1000, 3000, L), maplist([I]>>b(I, 0), L)"))
		wantAnswers(t, sys, "false", "between(1, 30, _), a("+c.limit+"), find_chr_constraint(a(_))")
	}
}

func TestASortedIndexOutlivesItsQuery(t *testing.T) {
	sys := newSystem(t, chr.Config{}, orderBookRules)
	must(t, sys.Post(t.Context(), "fill(5000)"))
	for id := 101; id <= 200; id++ {
		must(t, sys.QuerySolution(t.Context(), "order(new, 0), find_chr_constraint(order(_, item(?)))", id).Err())
		if removed, err := sys.Remove(t.Context(), "order(_, item(?))", id); removed != 1 {
			t.Fatalf("removed %d: %v", removed, err)
		}
	}
	if work, searches := private.Open(sys).SortedWork(); searches != 200-scansFirst || work > 6000 {
		t.Errorf("%d searches have dealt with %d constraints", searches, work)
	}
}

func TestFindSeesWhatSetargHasChanged(t *testing.T) {
	for _, jit := range []chr.JIT{chr.JITOff, chr.JITAlways} {
		for _, assign := range []string{"setarg", "nb_setarg"} {
			sys := newSystem(t, chr.Config{JIT: jit}, orderBookRules+"change(T) :- "+assign+"(1, T, 0).")
			must(t, sys.Post(t.Context(), `fill(1000), find_chr_constraint(order(7, T)), find_chr_constraint(order(_, item(9))),
				change(T), find_chr_constraint(order(Id, item(0))), Id == 7`))
		}
	}
}

func TestASortedIndexLetsRemovedConstraintsGo(t *testing.T) {
	sys := newSystem(t, chr.Config{}, orderBookRules)
	must(t, sys.Post(t.Context(), "fill(20000), find_chr_constraint(order(_, item(999)))"))
	_, err := sys.Remove(t.Context(), "order(_, _)")
	must(t, err)
	must(t, sys.Post(t.Context(), "garbage_collect"))
	var out struct{ Bytes int }
	if must(t, sys.QuerySolution(t.Context(), "garbage_collect, statistics(globalused, Bytes)").Scan(&out)); out.Bytes > 1_500_000 {
		t.Errorf("an empty store takes %d bytes", out.Bytes)
	}
}

// I < J lets half of the points through, so the index must go by the distances, in arguments 2 and 3.
func TestAnIndexGoesByTheNarrowestRanges(t *testing.T) {
	sys := newSystem(t, chr.Config{FS: fstest.MapFS{"grid.pl": {Data: []byte(`
:- use_module(library(chr)).
:- chr_constraint point/3, near/0.
point(I, X, Y), point(J, U, V) ==> I < J, abs(X-U) =< 1, abs(Y-V) =< 1 | near.
`)}}}, "")
	var code strings.Builder
	must(t, sys.Compile(t.Context(), "grid.pl", &code))
	if got := strings.Join(regexp.MustCompile(`\d-\[`).FindAllString(code.String(), -1), " "); got != "2-[ 3-[ 2-[ 3-[" {
		t.Errorf("the ranges are %s in\n%s", got, &code)
	}
}
