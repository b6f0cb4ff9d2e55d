package chr_test

import (
	"math/big"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

// elimination solves equations eq(Terms, Constant), where Terms is a list of Name-Coefficient.
const elimination = `
:- use_module(library(chr)).
:- chr_constraint eq(+, +number), value(+, +number).
eq([X-A], C) <=> V is C rdiv A, value(X, V).
value(X, V) \ eq(Terms, C) <=> select(X-A, Terms, Rest) | D is C - A*V, eq(Rest, D).
eq([X-A, Y-B], C) \ eq([X-P, Y-Q], R) <=> K is Q - P*B rdiv A, L is R - P*C rdiv A, eq([Y-K], L).
half(1r2).
`

func TestRationalsInRules(t *testing.T) {
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		sys := newSystem(t, config, elimination)
		var got struct{ X, Y *big.Rat }
		must(t, sys.QuerySolution(t.Context(), `eq([x-3, y- ?], 1), eq([x-1, y-7], 1r5),
			find_chr_constraint(value(x, X)), find_chr_constraint(value(y, Y))`, big.NewRat(1, 2)).Scan(&got))
		if got.X.String() != "69/205" || got.Y.String() != "-4/205" {
			t.Errorf("x = %v, y = %v", got.X, got.Y)
		}
		wantAnswers(t, sys, "X = 1r2", "X is 1r6 + 1r3, half(X), number(X), rational(X), \\+ integer(X), X < 1, X @< 1")
	})
}

func TestRationalsAsGoValues(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	huge := new(big.Rat).SetFrac(big.NewInt(-3), twoToThe(100))
	unreduced := big.NewRat(1, 3)
	unreduced.Num().SetInt64(6)
	wantAnswers(t, sys, "true", "? == 2, ? == 2, ? == 0, ? =:= -3 rdiv 2^100", big.NewRat(4, 2), unreduced, new(big.Rat), huge)

	var got struct {
		Exact, Whole big.Rat
		Near         float64
		Open         any
	}
	must(t, sys.QuerySolution(t.Context(), "Exact = ?, Whole = 7, Near = 1r4, Open = 2r3", huge).Scan(&got))
	open, _ := got.Open.(*big.Rat)
	if got.Exact.Cmp(huge) != 0 || got.Whole.String() != "7/1" || got.Near != 0.25 || open == nil || open.String() != "2/3" {
		t.Errorf("got %v, %v, %v and %v", &got.Exact, &got.Whole, got.Near, got.Open)
	}
	wantMessage(t, sys.QuerySolution(t.Context(), "X = 0.5").Scan(&struct{ X *big.Rat }{}), "0.5 is not a rational number")
	wantMessage(t, sys.QuerySolution(t.Context(), "X = 1r2").Scan(&struct{ X int }{}), "1r2 is not an integer")
}

func TestRationalsAsHostTerms(t *testing.T) {
	third, err := chr.TermOf(big.NewRat(1, 3))
	must(t, err)
	var scanned struct{ X engine.Term }
	must(t, newSystem(t, chr.Config{}, "").QuerySolution(t.Context(), "X is ? * 2 - 1r3", third).Scan(&scanned))
	if _, ok := (*engine.Env)(nil).Unify(third, scanned.X); !ok {
		t.Errorf("%v and %v do not unify in the host", third, scanned.X)
	}
	if r, ok := scanned.X.(interface{ Rat() *big.Rat }); !ok || r.Rat().String() != "1/3" {
		t.Errorf("got %#v", scanned.X)
	}
}

func TestCloneKeepsPreferRationals(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- set_prolog_flag(prefer_rationals, true).\nthird(N, X) :- X is N/3.")
	twin, err := sys.Clone()
	must(t, err)
	wantAnswers(t, twin, "X = 2r3", "third(2, X)")
}
