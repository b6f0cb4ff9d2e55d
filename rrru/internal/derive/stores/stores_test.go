package stores

import (
	"slices"
	"testing"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

func TestALoopThroughTheStoreIsATailRecursion(t *testing.T) {
	module := derivetest.Module(t, `:- chr_constraint count/1, total/1, stop/0.
		stop \ count(_) <=> true.
		count(N), total(S) <=> N > 0 | T is S+N, M is N-1, total(T), count(M).`)
	r := rules.NewProgram(module, rules.Options{}).NewRecursion(derivetest.Directive("count", 1))
	e := explore(r, partners(r, r.Rules[1]))
	if len(e.paths) != 1 || !slices.Contains(e.absent, r.Callee(term.New("stop"))) {
		t.Fatalf("%d paths, with %d kinds absent", len(e.paths), len(e.absent))
	}
	const want = "'count/1 with total/1'(A,B):-A>0,C is B+A,D is A-1,'count/1 with total/1'(D,C)"
	if got := derivetest.Text(module, rules.Clause(e.paths[0].Head, e.paths[0].Goals...)); got != want {
		t.Errorf("the path is %s, want %s", got, want)
	}
}
