package confluence_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testsize"
)

func load(t *testing.T, program string) *chr.System {
	t.Helper()
	sys, err := chr.New(chr.Config{Sandbox: true, Report: func(chr.Diagnostic) {}})
	if err == nil {
		err = sys.ConsultString(t.Context(), "p.chr", program)
	}
	if err != nil {
		t.Fatalf("%s\n%v", program, err)
	}
	return sys
}

func check(t *testing.T, program string) *chr.Confluence {
	t.Helper()
	found, err := load(t, program).Confluence(t.Context(), chr.ConfluenceOptions{})
	if err != nil {
		t.Fatalf("%s\n%v", program, err)
	}
	return found
}

func TestRecordedVerdicts(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("../../../../testdata/confluence", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	for _, row := range strings.Split(strings.TrimSpace(read("verdicts.tsv")), "\n")[1:] {
		cells := strings.Split(row, "\t")
		found := check(t, read(cells[0]))
		if found.Verdict.String() != cells[1] && (cells[1] != "not refutable" || found.Verdict == chr.NotConfluent) {
			t.Errorf("%s is %s, but:\n%v", cells[0], cells[1], found)
		}
	}
}

func TestReports(t *testing.T) {
	const (
		declarations = ":- chr_constraint a/0, b/0, c/0, p/1, q/1, r/1, e/2, f/2.\n"
		counter      = "p(K), e(K, N) <=> M is N+1, e(K, M). :- chr_option(never, (e(K, _), e(K, _)))."
	)
	for _, c := range [][2]string{
		{"a ==> b. a ==> c.", "Confluent: no rules compete"},
		{`a ==> b. a <=> b. b \ b <=> true.`, "Confluent"},
		{`p(X) \ p(X) <=> true. p(X) ==> q(X).`, "?- p(a), p(a)."},
		{`f(X, Y) \ f(X, Y) <=> true. e(X, Y) ==> f(X, Y). f(X, Y), e(Y, Z) ==> f(X, Z).`, "Confluent"},
		{`e(X, X) <=> true. e(X, Y), e(Y, X) <=> X = Y. e(X, Y) \ e(X, Y) <=> true. e(X, Y), e(Y, Z) ==> e(X, Z).`, "Confluent"},
		{`p(X) \ p(X) <=> true. q(X) \ q(X) <=> true. p(X) ==> q(X). q(X), a <=> b.`, "Not confluent"},

		{"p(X) <=> X mod 2 =:= 0 | a. p(X) <=> (X+2) mod 2 =:= 1 | b.", "Confluent"},
		{"p(X) <=> X mod 4 =:= 3 | a. p(X) <=> X mod 5 =:= 2, X > 100 | b.", "?- p(107)."},
		{"p(X) <=> X // 2 =:= 0 | a. p(X) <=> X < 0 | b.", "?- p(-1)."},
		{"e(X, Y) <=> 3*X + 5*Y =:= 1001, X > 0 | a. e(X, Y) <=> Y > X | b.", "Not confluent"},
		{"p(X), p(Y) <=> Z is max(X, Y), p(Z).", "Confluent"},
		{"p(X), p(Y) <=> Z is X-Y, p(Z).", "Not confluent"},
		{"p(X), p(Y) <=> _ is Y+1, p(X).", "Not confluent"},
		{"e(I, N) <=> integer(I), N > 0.5 | M is I+1, M = N. e(_, _) <=> true.", "Not confluent"},
		{"p(X) <=> X*X > 5 | a. p(X) <=> X < 5 | b.", "Not confluent"},
		{"p(X) <=> q(X). p(X) <=> a. q(X) <=> X > 0 | a. q(X) <=> X =< 0 | a.", "Confluent"},
		{"p(X) <=> q(X). p(X) <=> a. q(X) <=> X > 0 | a. q(X) <=> X =< 0 | a. q(none) <=> b.", "?- p(none)."},
		{"p(N) <=> q(N). p(N) <=> r(N). r(N) <=> q(N). q(N) <=> N > 0 | M is N-1, q(M).", "Confluent"},
		{"p(X) <=> X > 9223372036854775806 | a. p(X) <=> X > 0 | b.", "?- p(9223372036854775807)."},
		{"p(X) <=> X < 1 | a. p(X) <=> X > 0 | b. c <=> p(0.5).", "?- p(0.5)."},
		{"p(X) <=> X < 0.5 | a. p(X) <=> X >= 0.5 | b.", "Confluent"},
		{"p(X) <=> X >= 37.5 | a. p(X) <=> X =< 37.5 | b.", "?- p(37.5)."},
		{"p(X) <=> Y is X/2, q(Y). p(X) <=> Y is X//2, q(Y).", "Not confluent"},
		{"p(X) <=> X =:= 1 | Y is X/2, q(Y). p(1) <=> q(0.5). :- set_prolog_flag(prefer_rationals, true).", "q(1r2)"},
		{"p(X) <=> Y is 2^X, Y > 0, Y < 1 | a. p(_) <=> b.", "?- p(-"},
		{"p(X) <=> X*X =:= 49 | a. p(X) <=> X < 0 | b.", "?- p(-7)."},
		{"p(X) <=> 9^9^9^X > 0, X > 0 | a. p(_) <=> b.", "Undecided"},
		{"p(X) <=> memberchk(X, [red, green]) | a. p(green) <=> b.", "?- p(green)."},
		{"p(X) <=> member(X, [red, green]) | a. p(blue) <=> b.", "Confluent"},
		{"p(X) <=> is_list(X) | a. p([_|_]) <=> b.", "?- p([a])."},
		{"e(X, Y) <=> X @< Y | a. e(f(_), g(_)) <=> b.", "Not confluent"},

		{`p(X) \ p(Y) <=> X @=< Y | true.`, "Confluent"},
		{`e(X, X) <=> a. e(X, Y) <=> X \== Y | b.`, "Confluent"},
		{`p(X) <=> atom(X) | a. p(X) <=> number(X) | b.`, "Confluent"},
		{"p(X) <=> var(X) | a. q(X) <=> X = 1.", "?- p(A), q(A)."},
		{"p(X) <=> q(Y), e(X, Y). p(X) <=> q(_), e(X, _).", "e(a, _A), q(_A)."},

		{"a <=> b pragma priority(1). a <=> c pragma priority(2).", "rule 1: it has a priority"},
		{`a, \+ b <=> c.`, "it has an absence"},
		{"a # passive, b <=> c.", "it has a passive head"},
		{"p(X) <=> assertz(seen(X)).", "cannot follow the goal assertz(seen(X))"},
		{"p(X) <=> good(X) | a. p(_) <=> b. good(_).", "cannot follow the goal good(X)"},
		{"a <=> (b ; c).", "cannot follow"},
		{"p(X) <=> Y is X+random(2), q(Y).", "cannot follow"},
		{"a <=> writeln(heads). a <=> writeln(tails).", "does not compare output"},
		{"a <=> writeln(heads), b. a <=> c.", "Not confluent"},
		{"p(X) <=> q(X). p(X) <=> r(X). q(X) <=> q(f(X, X)).", "Undecided"},

		{counter + " q(K), e(K, N) <=> M is N-1, e(K, M).", "Confluent"},
		{counter + " q(K) <=> e(K, 0).", "rule 2: it may lead to a store with e(K, _), e(K, _)"},
		{counter + " q(K) <=> e(K, 0). :- chr_option(never, (q(K), q(K))). :- chr_option(never, (q(K), e(K, _))).", "Confluent"},
		{counter + " q(K), e(K, _) <=> e(K, 0).", "Not confluent"},
		{"p(X) <=> X < 0 | a. p(X) <=> X < 5 | b. :- chr_option(never, (p(X), X < 0)).", "Confluent"},
		{":- chr_constraint n(+natural). n(X) <=> X < 1 | a. n(X) <=> X =\\= 0 | b.", "Confluent"},
		{":- chr_type side ---> left ; right. :- chr_constraint n(+side). n(_) <=> a. n(left) <=> a. n(X) <=> X \\== left | b.", "?- n(right)."},
	} {
		if got := check(t, declarations+c[0]).String(); !strings.Contains(got, c[1]) {
			t.Errorf("%s\n%s\nwant %q", c[0], got, c[1])
		}
	}
}

func TestBadPatterns(t *testing.T) {
	sys := load(t, ":- chr_constraint p/1.")
	for pattern, want := range map[string]string{"p(": "syntax error", "X": "does not start", "q(_)": "does not start", "p(X), pp(X)": "pp(X), in a pattern"} {
		if _, err := sys.Confluence(t.Context(), chr.ConfluenceOptions{Never: []string{pattern}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", pattern, err, want)
		}
	}
}

func TestLongChecksShowProgressAndEnd(t *testing.T) {
	// A rule with twelve heads of one kind overlaps with itself in billions of ways.
	sys := load(t, fmt.Sprintf(":- chr_constraint a/0. a%s <=> true.", strings.Repeat(", a", 11)))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := sys.Confluence(ctx, chr.ConfluenceOptions{Progress: func(done float64) {
		if done > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if testsize.Pick(false, true) {
		if found, err := sys.Confluence(t.Context(), chr.ConfluenceOptions{}); err != nil || !strings.Contains(found.String(), "reached its limit") {
			t.Errorf("got %v, %v", found, err)
		}
	}
}
