package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

func TestPathsGoThroughCutsChoicesAndHelpers(t *testing.T) {
	for clauses, want := range map[string]string{
		"p(0) :- !. p(N) :- M is N-1, p(M).":                                "p(A):-B is A-1,p(B) | 1 rival, late cut false",
		"p(N) :- N > 0, !, less(N, M), p(M). p(_). less(N, M) :- M is N-1.": "p(A):-A>0,'$source'('less/2','test.pl',2:43),B is A-1,p(B) | 0 rival, late cut false",
		"p(N) :- N > 0, M is N-1, p(M), !. p(0).":                           "p(A):-A>0,B is A-1,p(B) | 1 rival, late cut true",
		"p(N) :- ( N > 9 -> M is N-2 ; M is N-1 ), p(M).": "p(A):-A>9,B is A-2,p(B) | 0 rival, late cut false\n" +
			`p(A):- \+A>9,B is A-1,p(B) | 0 rival, late cut false`,
	} {
		module := derivetest.Module(t, clauses)
		var got []string
		for _, p := range rules.NewProgram(module, rules.Options{}).NewRecursion(derivetest.Directive("p", 1)).RecursivePaths() {
			got = append(got, fmt.Sprintf("%s | %d rival, late cut %v", derivetest.Text(module, rules.Clause(p.Head, p.Goals...)), len(p.Rivals), p.CutsLate))
		}
		if text := strings.Join(got, "\n"); text != want {
			t.Errorf("%s has the paths\n%s\nwant\n%s", clauses, text, want)
		}
	}
}

func TestPurityAndEnumerationAreFoundThroughHelpers(t *testing.T) {
	program := rules.NewProgram(derivetest.Module(t, `
		double(X, Y) :- Y is 2*X.
		logged(X, Y) :- double(X, Y), writeln(Y).
		lucky(X, Y) :- Y is X+random(6).
		weight(a, 1). weight(b, 2).
		either(X, X). either(X, Y) :- double(X, Y).
		first(L, X) :- member(X, L), !.
		any(L, X) :- member(X, L).`), rules.Options{})
	for name, want := range map[string][2]bool{
		"double": {true, false}, "logged": {false, false}, "lucky": {false, false}, "weight": {true, false},
		"either": {true, true}, "first": {true, false}, "any": {true, true},
	} {
		goal := term.NewIndicator(name, 2).General()
		if got := [2]bool{program.IsPure(goal), program.Enumerates(goal)}; got != want {
			t.Errorf("%s: pure and enumerating are %v, want %v", name, got, want)
		}
	}
}
