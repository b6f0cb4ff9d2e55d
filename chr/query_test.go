package chr_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
)

func TestNextScanAndMore(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	sols, err := sys.Query(t.Context(), "between(1, ?, X).", 3)
	must(t, err)
	var out struct{ X int }
	wantMessage(t, sols.Scan(&out), "no current solution")
	var got []string
	for sols.Next() {
		must(t, sols.Scan(&out))
		got = append(got, fmt.Sprint(out.X, sols.More()))
	}
	must(t, sols.Err())
	if want := []string{"1 true", "2 true", "3 false"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
	if sols.Next() || sols.More() {
		t.Error("a query went on after its end")
	}
	wantMessage(t, sols.Scan(&out), "no current solution")
	wantAnswers(t, sys, "true", "true") // it has closed itself
	must(t, sols.Close())
	must(t, sols.Close())
}

func TestRange(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	sols, err := sys.Query(t.Context(), "between(1, inf, X)")
	must(t, err)
	var kept []*chr.Solution
	for solution, err := range sols.All() {
		must(t, err)
		if kept = append(kept, solution); len(kept) == 3 {
			break
		}
	}
	sols, err = sys.Query(t.Context(), "true ; throw(oops)")
	must(t, err)
	var errs []error
	for _, err := range sols.All() {
		errs = append(errs, err)
	}
	if len(errs) != 2 || errs[0] != nil || ballOf(t, errs[1]) != "oops" {
		t.Errorf("got %v", errs)
	}
	for i, solution := range kept {
		var out struct{ X int }
		if must(t, solution.Scan(&out)); out.X != i+1 {
			t.Errorf("solution %d has X = %d", i+1, out.X)
		}
	}
}

func TestFailure(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	solution := sys.QuerySolution(t.Context(), "1 = 2")
	wantIs(t, solution.Err(), chr.ErrNoSolutions)
	wantIs(t, solution.Scan(map[string]any{}), prolog.ErrNoSolutions)
	wantAnswers(t, sys, "false", "fail")
}

func TestPlaceholders(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules) // library(chr) makes ? an operator
	wantAnswers(t, sys, `X = [1, ?, "?", 63, 2-3]`, `X = [?, '?', "?", 0'?, ? - ?] % ?`, 1, 2, 3)
}

func TestPlaceholderCount(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	wantMessage(t, sys.Post(t.Context(), "_ = ?"), "got 0", "take 1")
	wantMessage(t, sys.Post(t.Context(), "_ = ?", 1, 2), "got 2", "take 1")

	sols, err := sys.QueryText(t.Context(), "X = f(?)")
	must(t, err)
	defer sols.Close()
	sols.Next()
	if answer, err := sols.Answer(0); err != nil || answer.String() != "X = f(?)" {
		t.Errorf("got %v, %v", answer, err)
	}
}

func TestQueriesFollowChangesOfSyntax(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- op(700, xfy, to).")
	const grouped = `(_ to X) = (1 to 2 to 3)`
	wantMessage(t, sys.Post(t.Context(), "1 to"), "syntax error")
	wantAnswers(t, sys, "X = (2 to 3)", grouped)
	must(t, sys.Post(t.Context(), "op(700, yfx, to)"))
	wantAnswers(t, sys, "X = 3", grouped)

	wantAnswers(t, sys, `X = "a"`, `X = "a"`)
	must(t, sys.Post(t.Context(), "set_prolog_flag(double_quotes, codes)"))
	wantAnswers(t, sys, "X = [97]", `X = "a"`)
}

func TestAnswers(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules)
	for query, want := range map[string]string{
		"true":                             "true",
		"X = -, Y = [-]":                   "X = (-), Y = [-]",
		"X = Y, Y = Z, W = f(X)":           "X = Y, Y = Z, W = f(Z)",
		"X = f(_A, _, Y), _B = 1":          "X = f(_A, _, Y)",
		"length(_A, 1), X = f(_A, _A)":     "X = f([_B], [_B])",
		`X = (a:-b), Y = "s", Z = 'A b'`:   `X = (a:-b), Y = "s", Z = 'A b'`,
		"f(X, _) = X, Y = [a|Y], Z = g(Y)": "X = f(X, _), Y = [a|Y], Z = g(Y)",
		"X = f(X), leq(X, Y) ; X = 1":      "X = f(X), leq(X, Y) ; X = 1",
		"leq(A, B)":                        "leq(A, B)",
		"leq(A, B), leq(B, C), leq(C, A)":  "A = B, B = C",
		"leq(A, _), dif(A, 1)":             "leq(A, _), dif(A, 1)",
		"freeze(X, Y = 1), Z = f(X)":       "Z = f(X), freeze(X, user:(Y=1))",
		"member(X, [1,2]), leq(X, Y)":      "X = 1, leq(1, Y) ; X = 2, leq(2, Y)",
	} {
		wantAnswers(t, sys, want, query)
	}
}

func TestAnswersShowCollectedGoals(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `
		:- residual_goals(pending), residual_goals(pending).
		pending --> { nb_current(watched, V) }, [watch(V)].`)
	wantAnswers(t, sys, "watch(X), dif(X, a)", "b_setval(watched, X), dif(X, a)")
	wantAnswers(t, sys, "watch(1)", "b_setval(watched, 1)")
	wantAnswers(t, sys, "X = f(X)", "X = f(X)")
}

func TestAnswerIsAbbreviated(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	sols, err := sys.Query(t.Context(), "numlist(1, 1000, L), C = f(C)")
	must(t, err)
	defer sols.Close()
	sols.Next()
	answer, err := sols.Answer(5)
	must(t, err)
	if text := answer.String(); len(text) > 60 || !strings.HasPrefix(text, "L = [1, 2, 3") || !strings.Contains(text, "...") {
		t.Errorf("got %s", text)
	}
}

func TestConstraintsShareVariables(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules)
	private.Open(sys).Stress()
	sols, err := sys.Query(t.Context(), "leq(A, f(B)), dif(A, B)")
	must(t, err)
	defer sols.Close()
	sols.Next()
	var out struct{ A, B engine.Variable }
	must(t, sols.Scan(&out))
	_, err = sols.Answer(0) // this runs the machine, which moves terms
	must(t, err)
	constraints, err := sols.Constraints()
	must(t, err)
	want := engine.NewAtom("leq").Apply(out.A, engine.NewAtom("f").Apply(out.B))
	if len(constraints) != 1 || constraints[0].Compare(want, nil) != 0 {
		t.Errorf("got %#v, want %#v", constraints, want)
	}
}

func TestPrivateConstraintsAreQualified(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `
		:- module(m, [shown/0]).
		:- use_module(library(chr)).
		:- chr_constraint shown/0, hidden/1.
		shown ==> hidden(1).`)
	wantAnswers(t, sys, "shown, m:hidden(1)", "shown")
}

func TestPostLastsAndQueryDoesNot(t *testing.T) {
	for _, hostEngine := range []bool{false, true} {
		sys := newSystem(t, chr.Config{HostEngine: hostEngine}, graphRules)
		private.Open(sys).Stress()
		must(t, sys.Post(t.Context(), "edge(?, ?).", 1, 2))
		must(t, sys.Post(t.Context(), "member(N, [3, 4]), edge(2, N)"))
		const posted = "[edge(1,2) edge(2,3) path(1,2) path(1,3) path(2,3)]"
		wantStore(t, sys, posted)

		must(t, sys.QuerySolution(t.Context(), "edge(3, 4), find_chr_constraint(path(1, 4))").Err())
		wantIs(t, sys.Post(t.Context(), "edge(3, 4), fail"), chr.ErrNoSolutions)
		asError(t, sys.Post(t.Context(), "edge(3, 4), throw(oops)"))
		wantStore(t, sys, posted)
	}
}

func TestPostedVariablesCanBeBoundLater(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules)
	private.Open(sys).Stress()
	must(t, sys.Post(t.Context(), "leq(1, _)"))
	const bind = "find_chr_constraint(leq(1, X)), X = 1"
	wantAnswers(t, sys, "X = 1", bind)
	wantAnswers(t, sys, "leq(1, _)", "true")
	must(t, sys.Post(t.Context(), bind))
	wantStore(t, sys, "[]")
}

func TestCallsRunInConstantMemory(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 1 << 20}, counterRules)
	must(t, sys.Post(t.Context(), "total(0)"))
	// Even in the quick run, a word kept for each post would pass the limit.
	posts := testsize.Pick(150_000, 1_000_000)
	if raceEnabled {
		posts = 50_000
	}
	before := liveBytes()
	for i := range posts {
		if err := sys.Post(t.Context(), "add(?)", 1); err != nil {
			t.Fatalf("post %d: %v", i, err)
		}
		if i%100 == 0 {
			must(t, sys.QuerySolution(t.Context(), fmt.Sprintf("add(%d)", i)).Err())
			wantIs(t, sys.Post(t.Context(), "add(?), fail", 1), chr.ErrNoSolutions)
		}
	}
	if grown := liveBytes() - before; grown > 3<<20 {
		t.Errorf("memory grew by %d bytes", grown)
	}
	wantStore(t, sys, fmt.Sprintf("[total(%d)]", posts))
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestCleanupRunsWhenAQueryEnds(t *testing.T) {
	var out strings.Builder
	sys := newSystem(t, chr.Config{Stdout: &out}, "")
	const query = "setup_call_cleanup(true, member(_, [1, 2]), write(?))"
	must(t, sys.QuerySolution(t.Context(), query, "a").Err())
	must(t, sys.Post(t.Context(), query, "b"))
	ctx, cancel := context.WithCancel(t.Context())
	sols, err := sys.Query(ctx, query, "c")
	must(t, err)
	sols.Next()
	cancel()
	must(t, sols.Close())
	if out.String() != "abc" {
		t.Errorf("wrote %q", out.String())
	}
}

func TestCutQuery(t *testing.T) {
	for text, want := range map[string]string{
		"a.":                   "a.||true",
		"a. b.":                "a. |b.|true",
		"X = 'a. b', Y = 1.5":  "X = 'a. b', Y = 1.5||false",
		"a, % done.\n":         "a, % done.\n||false",
		"X =.. L, Y = 0'. .\n": "X =.. L, Y = 0'. .\n||true",
		"":                     "||false",
	} {
		query, rest, found := chr.CutQuery(text)
		if got := fmt.Sprintf("%s|%s|%t", query, rest, found); got != want {
			t.Errorf("CutQuery(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestErrorNamesItsRule(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `:- use_module(library(chr)).
		:- chr_constraint share/2.
		divide @ share(Sum, N) <=> Each is Sum // N, writeln(Each).`)
	err := sys.Post(t.Context(), "share(1, 0)")
	e := asError(t, err)
	if e.Pos.File != "rules" || e.Pos.Line != 3 || e.Rule != "rule divide" {
		t.Errorf("got %+v", *e)
	}
	if ball := ballOf(t, err); !strings.HasPrefix(ball, "error(evaluation_error(zero_divisor),") {
		t.Errorf("the ball is %s", ball)
	}
	wantMessage(t, err, "rules:3", "in rule divide: ")
	if errors.Is(err, chr.ErrResource) {
		t.Error("it is not a resource error")
	}
}

func TestUnknownProcedureSuggests(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules+"helper(1).")
	must(t, sys.ConsultString(t.Context(), "m", ":- module(m, []).\nprivate(1).\nslip :- privat(_)."))
	for query, want := range map[string]string{
		"helper(1, 2)":   "helper/2; did you mean helper/1?",
		"helpr(1)":       "helpr/1; did you mean helper/1?",
		"lqe(1, 2)":      "lqe/2; did you mean leq/2?",
		"membr(1, [])":   "membr/2; did you mean member/2?",
		"atom_length(a)": "atom_length/1; did you mean atom_length/2?",
		"private(_)":     "private/1; did you mean m:private/1?",
		"m:slip":         "m:privat/1; did you mean private/1?",
		"quite_another":  "quite_another/0",
	} {
		if got := asError(t, sys.Post(t.Context(), query)).Message; got != "unknown procedure "+want {
			t.Errorf("%s: %s", query, got)
		}
	}
}

func TestSyntaxErrorInQuery(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for _, query := range []string{"", "a. b.", "foo(", "X = 'a"} {
		_, err := sys.Query(t.Context(), query)
		if ball := ballOf(t, err); !strings.HasPrefix(ball, "error(syntax_error(") {
			t.Errorf("%q: the ball is %s", query, ball)
		}
	}
	_, err := sys.QueryText(t.Context(), "true,\n  foo bar")
	if pos := asError(t, err).Pos; pos.String() != "query:2:7" {
		t.Errorf("the position is %v", pos)
	}
}

func TestQueryMayStartWithAPrompt(t *testing.T) {
	wantAnswers(t, newSystem(t, chr.Config{}, ""), "X = 1", "?- X = ?.", 1)
}
