package rrru

import (
	"fmt"
	"testing"
)

// Each loop is run on every combination of some small arguments, so that a condition of
// a jump that is off by one, or missing, meets a call that shows it.
func TestLoopsAgreeAtEveryBoundary(t *testing.T) {
	for name, clauses := range map[string]string{
		"a step that may rise or fall": `
			p(N, _, K, K) :- ( N =< 0 ; K >= 300 ), !.
			p(N, D, K, R) :- M is N+D, L is K+1, p(M, D, L, R).`,
		"a copy of a counter": `
			p(N, D, K, R) :- q(5, N, D, K, R).
			q(C, _, _, K, K) :- ( C =< 0 ; K >= 300 ), !.
			q(_, N, D, K, R) :- M is N+D, L is K+1, q(N, M, D, L, R).`,
		"a step that grows": `
			p(N, _, K, K) :- ( N =< 0 ; K >= 300 ), !.
			p(N, D, K, R) :- M is N+D, E is D+1, L is K+1, p(M, E, L, R).`,
		"a step that shrinks": `
			p(N, _, K, K) :- ( N =< 0 ; K >= 300 ), !.
			p(N, D, K, R) :- M is N+D, E is D-1, L is K+1, p(M, E, L, R).`,
		"two bounds that differ by one": `
			p(N, D, K, R) :- N > 0, N > 1, !, M is N-1, L is K+D, p(M, D, L, R).
			p(N, _, K, N-K).`,
		"rem of a difference": `
			p(N, _, K, K) :- N =< 0, !.
			p(N, D, K, R) :- M is N-1, L is (K-N) rem 5, p(M, D, L, R).`,
		"a bend before several calls": `
			p(N, _, K, K) :- N*N >= 60, !.
			p(N, D, K, R) :- A is N+1, B is N+2, p(A, D, K, X), p(B, D, K, Y), R is X+Y+N.`,
		"a bend in a loop through the store": `
			:- chr_constraint walk/2, count/1.
			walk(N, D), count(K) <=> N > 0 | M is N+D, E is D-1, L is K+1, count(L), walk(M, E).
			p(N, D, K, R) :- count(K), walk(N, D), find_chr_constraint(count(R)).`,
	} {
		t.Run(name, func(t *testing.T) {
			var goals []string
			for _, n := range []int{0, 1, 2, 3, 4, 5, 6, 7, 9, 20} {
				goals = append(goals, fmt.Sprintf("findall(R, (between(-4, 3, D), between(0, 1, K), p(%d, D, K, R)), Rs)", n))
			}
			compareModes(t, observers(t, 1_000_000), ":- rrru([p/4, q/5, walk/2]).\n"+clauses, goals)
		})
	}
}

func TestEqualKeysKeepTheirOrderInAMerge(t *testing.T) {
	for _, test := range []string{"K =< L", "K < L"} {
		text := fmt.Sprintf(`:- rrru(ordered/2).
			ordered([], []).
			ordered([X|Xs], S) :- ordered(Xs, T), insert(X, T, S).
			insert(X, [], [X]).
			insert(K-V, [L-W|T], S) :- ( %s -> S = [K-V, L-W|T] ; S = [L-W|U], insert(K-V, T, U) ).`, test)
		compareModes(t, observers(t, 1_000_000), text, []string{"findall(K-I, (between(1, 300, I), K is I*7 mod 3), L), ordered(L, S)"})
	}
}
