package rrru

import (
	"strings"
	"testing"
)

func findings(t *testing.T, text string) []Finding {
	t.Helper()
	found, err := Check(t.Context(), programOf(text))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestCheckPassesTheExamples(t *testing.T) {
	for _, name := range []string{"sum_unfolded", "reversal_unfolded", "sorting_unfolded", "recursions"} {
		if found := findings(t, readExample(t, name)); len(found) > 0 {
			t.Errorf("%s: %v", name, found)
		}
	}
}

func TestCheckFindsSmallCounterexamples(t *testing.T) {
	for _, c := range []struct{ example, right, wrong, want string }{
		{"sum_unfolded", "2*Shortfall + Count*Count", "2*Shortfall + Count*Count + 1",
			"for sum(3,A)\n    rule r0, applied twice, gives sum(3,6)\n    rule r1, applied once, gives sum(3,5)"},
		{"sum_unfolded", "Count*Count", "Count", "for sum(5,A)\n    rule r1, applied twice, gives sum(5,15)"},
		{"sum_unfolded", "2*Count", "3*Count", "rule r1, applied once, does not apply"},
		{"sum_unfolded", "Twice is", "Count < 4, Twice is", "it does not unfold"},
		{"reversal_unfolded", "append(Backwards, FirstBackwards,", "append(FirstBackwards, Backwards,", "reversal/2 is wrong"},
		{"sorting_unfolded", "Last = merge(", "Last = append(", "sorting/2 is wrong"},
		{"recursions", "Count is Rest+More", "Count is Rest+Bits", "for halvings(4,A)"},
		{"recursions", "halvings(N, Count) <=> N < 2 |", "halvings(N, Count) <=> N < 3 |", "halvings/2 is wrong"},
		{"recursions", "append(As, Bs, Both), sort(Both, Set)", "append(As, Bs, Both), reverse(Both, Set)", "unite/3 is not associative: for A = ["},
		{"recursions", "append(As, Bs, Both), sort(Both, Set)", "subtract(As, Bs, Set)", "unite/3 is not associative"},
	} {
		found := findings(t, strings.Replace(readExample(t, c.example), c.right, c.wrong, 1))
		if len(found) != 1 || !found[0].Fault || !strings.Contains(found[0].Message, c.want) || found[0].Pos.Line < 5 {
			t.Errorf("with %q, want %q, got %v", c.wrong, c.want, found)
		}
	}
}

func TestCheckMakesUpOperandsOfTheRightShape(t *testing.T) {
	const rules = "p([],S) <=> S = none. p([X|Xs],S) <=> p(Xs,T), op(X,T,S).\n"
	for operation, want := range map[string]string{
		"op(A,B,C) :- C is max(A,B).":                         "",
		"op(A,B,C) :- C is A-B.":                              "not associative",
		"op(A,B,C) :- ord_union(A,B,C).":                      "",
		"op(m(A,B),m(C,D),m(E,F)) :- E is A*C, F is A*D+B.":   "",
		"op(m(A,B),m(C,D),m(E,F)) :- E is A*C, F is A*D+2*B.": "not associative",
		"op(A,B,C) :- string(A), string_concat(A,B,C).":       "untested",
	} {
		got := ""
		for _, f := range findings(t, styled("p/2, [associative(op/3)]", rules+operation)) {
			got += f.String()
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: want %q, got %q", operation, want, got)
		}
	}
}

func TestCheckPointsOutRecursionsAndRunsNoGoal(t *testing.T) {
	found := findings(t, `:- chr_constraint count/1, shout/1. :- initialization(halt(3)).
count(N) <=> N > 0 | M is N-1, count(M).
shout(N) <=> N > 0 | writeln(N), M is N-1, shout(M).`)
	if len(found) != 1 || found[0].String() != "test.pl:2:1: note: this recursion can be unfolded: add :- rrru(count/1)." {
		t.Error(found)
	}
}
