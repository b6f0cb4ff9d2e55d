package lists

import (
	"testing"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

func TestOperationsAreKnownByWhatTheyDo(t *testing.T) {
	inOrder := [3]int{0, 1, 2}
	for clauses, want := range map[string]*form{
		"op([], L, L). op([X|Xs], L, [X|R]) :- op(Xs, L, R).": {operation: operation{kind: appending}, places: inOrder},
		"op(X, [], [X]). op(X, [Y|Ys], [Y|R]) :- op(X, Ys, R).": {
			operation: operation{kind: appending}, places: [3]int{1, 0, 2}, element: [2]bool{false, true}},
		"op(X, [], [X]). op(X, [Y|T], R) :- ( X >= Y -> R = [X,Y|T] ; R = [Y|U], op(X, T, U) ).": {
			operation: operation{kind: ordering, order: order{descending: true, tie: takeLeft}}, places: inOrder, element: [2]bool{true, false}},
		// It reverses, it drops an element, and it has two solutions.
		"op([], L, L). op([X|Xs], L, R) :- op(Xs, [X|L], R).":               nil,
		"op([], L, L). op([_|Xs], L, R) :- op(Xs, L, R).":                   nil,
		"op([], L, L). op([], L, L). op([X|Xs], L, [X|R]) :- op(Xs, L, R).": nil,
	} {
		program := rules.NewProgram(derivetest.Module(t, clauses), rules.Options{})
		got := recognise(program, program.Callee(term.NewIndicator("op", 3).General()))
		if (got == nil) != (want == nil) || got != nil && *got != *want {
			t.Errorf("%s is %+v, want %+v", clauses, got, want)
		}
	}
}
