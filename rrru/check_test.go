package rrru

import (
	"fmt"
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

// counting has a base case, a step and a doubled guard to fill in.
const counting = `%s
p(N,S) <=> N =< 1 | S = 0.
p(N,S) <=> N > 1 | M is N-%d, p(M,T), S is T+1.
twice((p(N,S) <=> _ | M is N-K, p(M,T), S is T+C), (p(N,S) <=> N > G | M is N-L, p(M,T), S is T+D)) :-
    L is 2*K, D is 2*C, G is %s.
`

const fibonacci = `%s
p(N,F) <=> N =< 1 | F = N.
p(N,F) <=> N > 1 | A is N-1, B is A-1, p(A,X), p(B,Y), F is 1*X+1*Y.
twice((p(N,F) <=> _ | (A is N-V, B is A-1), (p(A,X), p(B,Y)), F is P*X+Q*Y),
      (p(N,F) <=> N > G | (A is N-W, B is A-1), (p(A,X), p(B,Y)), F is R*X+S*Y)) :-
    W is 2*V, G is %s, R is P*P+Q*Q, S is %s.
`

// hidden is a base case at 4321 that no constant gives away.
const hidden = "p(N,S) <=> atom_number('4321', K), N == K | S = 0."

func expectFinding(t *testing.T, text, want string) {
	t.Helper()
	got := fmt.Sprint(findings(t, text))
	if !strings.Contains(got, want) {
		t.Errorf("%s\nwant %q, got %s", text, want, got)
	}
}

func TestCheckTriesSchemesAtTheirBoundaries(t *testing.T) {
	const none = "[]"
	for _, c := range []struct{ rules, want string }{
		{fmt.Sprintf(counting, "", 1, "L"), none},
		{fmt.Sprintf(counting, "", 1, "L+1"), none},
		{fmt.Sprintf(counting, "", 1, "L-1"), "wrong: for p(2,A)"},
		{fmt.Sprintf(counting, "", 1, "L - L//1024"), "wrong: for p(1024,A)"},
		{fmt.Sprintf(counting, "p(100,S) <=> S = 0.", 1, "L"), "wrong: for p(101,A)"},
		{fmt.Sprintf(counting, "p(5000,S) <=> S = 0.", 7, "L"), "wrong: for p(5007,A)"},
		{fmt.Sprintf(counting, "p(N,S) <=> N =:= 10^12 | S = 0.", 1, "L"), "wrong: for p(1000000000001,A)"},
		{fmt.Sprintf(counting, "p(N,S) <=> N*N+1 =:= 490001 | S = 0.", 1, "L"), "wrong: for p(701,A)"},
		{fmt.Sprintf(counting, "stop(777). p(N,S) <=> stop(N) | S = 0.", 1, "L"), "wrong: for p(778,A)"},
		{fmt.Sprintf(counting, "p(N,S) <=> N =< 5000 | S = 0.", 1, "L+4999"), none},
		{fmt.Sprintf(counting, "p(N,S) <=> N =< 5000 | S = 0.", 1, "L+4998"), "wrong: for p(5001,A)"},
		{fmt.Sprintf(fibonacci, "", "W", "2*P*Q-Q*Q"), none},
		{fmt.Sprintf(fibonacci, "", "W-1", "2*P*Q-Q*Q"), "wrong: for p(2,A)"},
		{fmt.Sprintf(fibonacci, "", "W", "P*Q"), "the plain program gives p(7,13)"},
		{fmt.Sprintf(fibonacci, "p(500,F) <=> F = 0.", "W", "2*P*Q-Q*Q"), "wrong: for p(501,A)"},
		{fmt.Sprintf(fibonacci, "twice(Rule, Rule).", "W", "2*P*Q-Q*Q"), "it does not unfold"},
		{`p([],S) <=> S = 0. p([777|_],S) <=> S = 0. p(L,S) <=> L = [_|R] | p(R,T), S is T+1.
		  twice((p(L,S) <=> L = P | true, p(R,T), S is T+K), (p(L,S) <=> L = Q | true, p(E,T), S is T+D)) :-
		      copy_term(P-R, Q-M), copy_term(P-R, M-E), D is 2*K.`, ",777,"},
	} {
		expectFinding(t, styled("p/2, [scheme(twice/2)]", c.rules), c.want)
	}
	expectFinding(t, styled("p/3, [scheme(twice/2)]", `p(5000,_,S) <=> S = 0. p(I,N,S) <=> I >= N | S = 0.
		p(I,N,S) <=> I+1 =< N | J is I+1, p(J,N,T), S is T+1.
		twice((p(I,N,S) <=> _ | J is I+K, p(J,N,T), S is T+K), (p(I,N,S) <=> I+L =< N | J is I+L, p(J,N,T), S is T+L)) :- L is 2*K.`),
		"wrong: for p(4999,")
}

func TestCheckTriesTheInputsThatAProgramSupplies(t *testing.T) {
	wrong, right := fmt.Sprintf(counting, hidden, 1, "L"), fmt.Sprintf(counting, "", 1, "L")
	expectFinding(t, styled("p/2, [scheme(twice/2), input(p(4400,_))]", wrong), "the plain program gives p(4400,79)")
	expectFinding(t, styled("p/2, [scheme(twice/2)]", wrong+"rrru_input(p(N,_)) :- N is 4400."), "the unfolded one gives p(4400,4399)")
	expectFinding(t, styled("p/2, [scheme(twice/2), input(p(4400,_)), input(p(a,_))]", right), "note: the scheme p/2 is untested on p(a,A):")
	byHand := strings.Replace(readExample(t, "sum_unfolded"), "Count*Count,", "Count*Count + Count//2048,", 1)
	expectFinding(t, byHand+"rrru_input(sum(5000, _)).", "the plain program gives sum(5000,12502500)")
}
