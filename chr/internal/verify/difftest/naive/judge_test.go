package naive

import (
	"strings"
	"testing"
)

// TestJudgeRejects shows that the search is not too lenient.
func TestJudgeRejects(t *testing.T) {
	rules := NewRules(`
		:- chr_constraint c/1.
		r1 @ c(V) ==> nonvar(V) | log(r1(V)).
		r2 @ c(V) \ c(W) <=> true | log(r2(V, W)).
		query(X, Y, Z) :- c(X), c(1), ( c(3), fail ; true ), X = 2, store(_).`)
	for output, want := range map[string]Verdict{
		"r1(1) r2(x,1) r1(3) r2(x,3) r1(2) store:c(2)":       Allowed,
		"r2(x,1) r1(3) r2(x,3) r1(2) store:c(2)":             Rejected, // rules out of order
		"r1(1) r2(1,x) r1(3) r2(1,3) store:c(1)":             Rejected, // the kept head first
		"r1(1) r2(x,1) r1(3) r2(x,3) store:c(2)":             Rejected, // no wake-up
		"r1(1) r2(x,1) r1(3) r2(x,3) r1(2) r1(2) store:c(2)": Rejected, // no history
		"r1(1) r2(x,1) r1(3) r2(x,3) r1(2) store:c(2);c(3)":  Rejected, // no undoing
	} {
		if got := rules.Judge(strings.ReplaceAll(output, " ", "\n")); got != want {
			t.Errorf("%s is %s", output, got)
		}
	}
}

func TestJudgeAllowsAnyPartner(t *testing.T) {
	rules := NewRules(`
		:- chr_constraint a/0, b/1.
		r @ a, b(_) <=> true | true.
		query(X, Y, Z) :- b(1), b(2), a, store(_).`)
	for output, want := range map[string]Verdict{"store:b(1)": Allowed, "store:b(2)": Allowed, "store:": Rejected} {
		if got := rules.Judge(output); got != want {
			t.Errorf("%s is %s", output, got)
		}
	}
}
