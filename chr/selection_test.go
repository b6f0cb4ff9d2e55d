package chr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

const selectionProgram = `
move --> "u", move.
move --> "d", move.
move --> ".".

colour(X, Y) :- X = red, Y = 1.
colour(X, Y) :- X = green(_), Y = 2.
colour(X, Y) :- [_|_] = X, Y = 3.

token([open|T], T, left).
token([close|T], T, right).

same(X, Y, R) :- ( X = Y -> R = yes ; R = no ).
partly(X, R) :- ( X = f(1, 2) -> R = yes ; R = no ).
differs(X, Y) :- X \= Y.
nth(N, T, A) :- arg(N, T, A).

shape(f(X, X), R) => R = twins.
shape(f(_, _), R) => R = pair.
shape(_, R) => R = other.

leaves(G, Choices) :- call_cleanup(G, Done = true), ( Done == true -> Choices = none ; Choices = some ), !.
`

func TestClauseSelectionAndConditions(t *testing.T) {
	var wide strings.Builder
	for n := range 100 {
		fmt.Fprintf(&wide, "word(%d) --> [w%d].\n", n, n)
	}
	for _, mode := range jitModes {
		sys := newSystem(t, chr.Config{JIT: mode}, selectionProgram+wide.String())
		for _, c := range []struct{ query, want string }{
			{"leaves(phrase(move, `udud.`), C)", "C = none"},
			{"leaves(phrase(word(N), [w7]), C)", "N = 7, C = none"},
			{"leaves(colour(red, Y), C)", "Y = 1, C = none"},
			{"leaves(colour(green(a), Y), C)", "Y = 2, C = none"},
			{"leaves(colour(_, Y), C)", "Y = 1, C = some"},
			{"leaves(token([open], _, S), C)", "S = left, C = none"},
			{"colour(_, Y)", "Y = 1 ; Y = 2 ; Y = 3"},
			{"token([_], _, S)", "S = left ; S = right"},
			{"same(f(X, b), f(a, Y), R)", "X = a, Y = b, R = yes"},
			{"same(f(_X, b), f(a, c), R), var(_X)", "R = no"},
			{"partly(f(_X, 3), R), var(_X)", "R = no"},
			{"freeze(_X, fail), same(_X, 1, R), var(_X)", "R = no, freeze(_X, user:fail)"},
			{"differs(f(_X, _X), f(a, b)), var(_X)", "true"},
			{"differs(f(_, b), f(a, _))", "false"},
			{"dif(_X, a), differs(_X, a)", "dif(_X, a)"},
			{"nth(2, f(a, b), A)", "A = b"},
			{"nth(3, f(a, b), _)", "false"},
			{"nth(N, f(a, b), A)", "N = 1, A = a ; N = 2, A = b"},
			{"catch(nth(1, a, _), error(E, _), true)", "E = type_error(compound, a)"},
			{"shape(f(a, a), R)", "R = twins"},
			{"shape(f(_X, a), R), var(_X)", "R = pair"},
			{"shape(_X, R), var(_X)", "R = other"},
		} {
			wantAnswers(t, sys, c.want, c.query)
		}
	}
}
