package arithmetic

import (
	"testing"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

func TestTheSchemeOfASumIsThePapers(t *testing.T) {
	module := derivetest.Module(t, "s(1, 1) :- !. s(N, S) :- N > 1, M is N-1, s(M, T), S is N+T.")
	r := newRecursion(rules.NewProgram(module, rules.Options{}).NewRecursion(derivetest.Directive("s", 2)))
	l := &loop{recursion: r, Path: r.RecursivePaths()[0]}
	if why := l.locate(); why != nil {
		t.Fatal(why)
	}
	phases, why := l.phases()
	if len(phases) != 1 {
		t.Fatalf("%d phases: %v", len(phases), why)
	}
	d, why := l.double(phases[0].bounds)
	if why != nil {
		t.Fatal(why)
	}
	_, scheme := term.HeadAndBody(d.scheme())
	if got, want := derivetest.Text(module, d.general(nil).Rule), "s(A,B,C)<=>A>D|E is A-D,s(E,F,C),B is D*A-G+F"; got != want {
		t.Errorf("the template is %s, want %s", got, want)
	}
	if got, want := derivetest.Text(module, scheme), "A is 2*B,C is B*B+2*D"; got != want {
		t.Errorf("the scheme is %s, want %s", got, want)
	}
}

// A region may leave out calls, but must never hold one for which its comparison has the other outcome.
func TestComparisonsDivideTheIntegers(t *testing.T) {
	holds := func(rs regions, x int) bool {
		for _, r := range rs {
			inside := true
			for _, p := range r.positive {
				value, _ := new(poly.Budget).Substitute(p, map[poly.Symbol]poly.Poly{0: poly.Int(x)})
				inside = inside && value.Offset().Sign() > 0
			}
			if inside {
				return true
			}
		}
		return false
	}
	for operator, truth := range map[string]func(x int) bool{
		"<": func(x int) bool { return x < 2 }, "=<": func(x int) bool { return x <= 2 }, "=:=": func(x int) bool { return x == 2 },
		">": func(x int) bool { return x > 2 }, ">=": func(x int) bool { return x >= 2 }, `=\=`: func(x int) bool { return x != 2 },
	} {
		o := compare(operator, poly.Var(0).Sub(poly.Int(2))).and(compare(">", poly.Var(0)))
		for x := -1; x < 5; x++ {
			if want := truth(x) && x > 0; holds(o.yes, x) != want || holds(o.no, x) == want {
				t.Errorf("X %s 2, X > 0 is not known to be %v for %d", operator, want, x)
			}
		}
	}
}

func TestAWindowIsFullFromTheFirstSumOfDistancesOn(t *testing.T) {
	for want, distances := range map[int][]int{0: {1, 2}, 2: {2, 3}, 8: {3, 5}, 12: {2, 13}} {
		if got := gapless(distances); got != want {
			t.Errorf("every number from %d on is a sum of %v, but it says %d", want, distances, got)
		}
	}
}
