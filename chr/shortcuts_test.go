package chr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

// Each case is one that a shortcut in the compilers must leave alone, and that the
// program generators seldom write.
func TestShortcutsKeepRareAnswers(t *testing.T) {
	const rules = ":- use_module(library(chr)). :- chr_constraint a(?), b(?), c(+, +), d(+), hit(?).\n"
	var arms strings.Builder
	for i := range 40 {
		fmt.Fprintf(&arms, "X == %d -> R = %d ; ", i%20, i)
	}
	for name, c := range map[string]struct{ text, goal, want string }{
		"a key deep in an argument is bound later": {
			rules + "a(X), b(f(_, X)) # passive ==> hit(X). post(I) :- numlist(1, 200, L), b(f(L, I)).",
			`\+ \+ (numlist(10, 50, _L), maplist(post, _L), a(10), post(_Y), a(_Y), post(_Z), _Z = 1, a(1),
				aggregate_all(count, find_chr_constraint(hit(_)), 3))`, "true",
		},
		"a guard compares what the heads have just unified": {
			rules + "d(X), c(X, Z) # passive <=> Z == X | true.", "c(V, V), d(1)", "V = 1",
		},
		"a ground argument is not ground": {
			rules + "d(X), c(X, _) # passive <=> true.", "c(V, 0), d(1)", "V = 1",
		},
		"a partner is negative under mod": {
			rules + `a(D) \ b(N) <=> N mod D =:= 1 | true.`, "b(-2), b(-1), a(3)", "a(3), b(-1)",
		},
		"a long cascade tests a key twice": {
			"arm(X, R) :- ( " + arms.String() + "R = none ).",
			"forall(between(0, 19, _X), (arm(_X, _R), _R == _X))", "true",
		},
		"both sides of a disjunction hold before a side effect": {
			`tick :- flag(ticks, N, N+1).
			twice(X) :- ( ( X > 0 ; X > 1 ), tick, fail -> true ; true ).
			twice(X) :- \+ ( ( X > 0 -> ( true ; true ) ; true ), tick, fail ).
			twice(X) :- ( X > 0 ; X > 1 ), tick, X > 5, !.
			twice(_) :- forall(( true ; true ), tick).`,
			"forall(twice(2), true), flag(ticks, N, N)", "N = 8",
		},
		"an expression turns out to be a float": {
			"next(E, R) :- X is E, R is X+1.", "next(1+1, A), next(0.5+1, B), next(1.5, C)", "A = 3, B = 2.5, C = 2.5",
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, jit := range []chr.JIT{chr.JITOff, chr.JITAlways} {
				wantAnswers(t, newSystem(t, chr.Config{JIT: jit}, c.text), c.want, c.goal)
			}
		})
	}
}
