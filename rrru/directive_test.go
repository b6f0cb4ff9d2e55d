package rrru

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

// styles are recursions in the directive's classes. With N bound to the depth,
// the goal checks its own answer.
var styles = []struct{ name, directive, rules, goal string }{
	{"no guard", "p/2", `p(0,S) <=> S = 0. p(N,S) <=> M is N-1, p(M,T), S is T+N.`, "p(N,S), S =:= N*(N+1)//2"},
	{"base case last", "p/2", `p(S,N) <=> 0 < N | M is -1+N, p(T,M), U is T+N, S = U. p(S,_) <=> S = 0.`, "p(S,N), S =:= N*(N+1)//2"},
	{"disequality", "p/2", `p(N,S) <=> N =\= 0 | succ(M,N), p(M,T), plus(T,2,S). p(N,S) <=> N == 0 | S = 0.`, "p(N,S), S =:= 2*N"},
	{"successor", "p/3", `p(N,D,Q) <=> D > 0, N >= D | M is N-D, p(M,D,P), succ(P,Q). p(_,_,Q) <=> Q = 0.`, "p(N,3,Q), Q =:= N//3"},
	{"negation", "p/2", `p(N,S) <=> \+ N = 0, integer(N), M is N-1 | p(M,T), S is T+1. p(0,S) <=> S = 0.`, "p(N,N)"},
	{"if-then-else", "p/2", `p(N,S) <=> ( N =< 0 -> S = 0 ; M is N-1, p(M,T), ( N > 9 -> S is T+2 ; S is T+1 ) ).`, "p(N,S), S =:= 2*N-9"},
	{"helpers", "p/2", `p(N,S) <=> more(N) | less(N,M), p(M,T), modulus(K), S is (T+1) mod K. p(_,S) <=> S = 0.
		more(N) :- N > 0. less(N,M) :- M is N-1. modulus(7).`, "p(N,S), S =:= N mod 7"},
	{"cubes", "p/2", `p(0,S) <=> S = 0. p(N,S) <=> N > 0 | C is N**3, M is N-1, p(M,T), S is C+T.`, "p(N,S), S =:= (N*(N+1)//2)^2"},
	{"exact division", "p/2", `p(0,S) <=> S = 0. p(N,S) <=> N > 0 | M is N-1, p(M,T), S is T+N*(N+1)*(N+2)//6.`, "p(N,S), S =:= N*(N+1)*(N+2)*(N+3)//24"},
	{"two counters", "p/3", `p(I,J,S) <=> I >= J | S = 0. p(I,J,S) <=> K is I+1, L is J-1, p(K,L,T), S is T+J-I.`, "M is -N, p(M,N,S), S =:= N*(N+1)"},
	{"step and factor in arguments", "p/5", `p(I,_,_,A,S) <=> I =< 0 | S = A. p(I,D,K,A,S) <=> B is A+K*I, J is I-D, p(J,D,K,B,S).`, "I is 3*N, p(I,3,2,0,S), S =:= 3*N*(N+1)"},
	{"computed bound", "p/3", `p(I,Max,S) <=> I > Max//2 | S = I. p(I,Max,S) <=> J is I+1, p(J,Max,S).`, "M is 2*N, p(0,M,S), S =:= N+1"},
	{"two results", "p/3", `p(0,A,B) <=> A = 0, B = 1. p(N,A,B) <=> N > 0 | M is N-1, p(M,C,A), B is (A+C) mod 10.`, "M is 60*N+7, p(M,3,1)"},
	{"pair", "p/3", `p(0,P,R) <=> R = P. p(N,A-B,R) <=> N > 0 | C is (A+B) rem 10, M is N-1, p(M,B-C,R).`, "M is 60*N+7, p(M,0-1,3-1)"},
	{"mask", "p/3", `p(0,X,Y) <=> Y = X. p(N,X,Y) <=> N > 0 | Z is ((X << 2) + X + 1) /\ 0xFF, M is N-1, p(M,Z,Y).`, "M is 256*N+1, p(M,3,16)"},
	{"modular power", "p/4", `p(_,0,_,P) <=> P = 1. p(B,E,M,P) <=> E > 0 | F is E-1, p(B,F,M,Q), P is B*Q mod M.`, "E is 100*N, p(7,E,101,1)"},
	{"two moduli", "p/4", `p(0,X,Y,R) <=> R = X-Y. p(N,X,Y,R) <=> N > 0 | U is 2*X mod 7, V is 2*Y mod 11, M is N-1, p(M,U,V,R).`, "M is 30*N+3, p(M,1,1,1-8)"},
	{"offset remainder", "p/3", `p(0,X,Y) <=> Y = X. p(N,X,Y) <=> N > 0 | Z is (X+4) mod 12 + 1, M is N-1, p(M,Z,Y).`, "p(N,12,Y), Y =:= (5*N-1) mod 12 + 1"},
	{"tag", "p/3", `p(_,0,S) <=> S = 0. p(up,N,S) <=> M is N-1, p(up,M,T), S is T+1. p(Way,N,S) <=> M is N-1, p(Way,M,T), S is T-1.`, "p(up,N,N), p(down,N,S), S =:= -N"},
	{"parity kept", "p/2", `p(0,S) <=> S = 0. p(N,S) <=> N mod 2 =:= 0 | M is N-2, p(M,T), S is T+1.`, "M is 2*N, p(M,N)"},
	{"earlier rule midway", "p/2", `p(500,S) <=> S = 7. p(0,S) <=> S = 0. p(N,S) <=> M is N-1, p(M,T), S is T+1.`, "p(N,S), S =:= N-493"},
	{"no result", "p/1", `p(0) <=> true. p(N) <=> N > 0 | M is N-1, p(M).`, "p(N)"},
	{"turns", "p/3", `p(A,0,G) <=> G = A. p(A,B,G) <=> A >= B | C is A-B, p(C,B,G). p(A,B,G) <=> p(B,A,G).`, "A is 6*N+3, p(6,A,3)"},
	{"turns by min and max", "p/3", `p(A,A,G) <=> G = A. p(A,B,G) <=> C is abs(A-B), D is min(A,B), p(C,D,G).`, "A is 6*N+3, p(6,A,3)"},
	{"turns with a swap", "p/3", `p(0,B,G) <=> G = B. p(A,B,G) <=> A =< B | C is B-A, p(C,A,G). p(A,B,G) <=> p(B,A,G).`, "A is 6*N+3, p(6,A,3)"},
	{"turns that settle", "p/3", `p(0,0,S) <=> S = 0. p(X,Y,S) <=> X >= Y | Z is X-1, p(Z,Y,T), S is T+1. p(X,Y,S) <=> Z is Y-1, p(X,Z,S).`, "M is 2*N, p(M,N,M)"},
	{"turns by parity", "p/2", `p(0,S) <=> S = 0. p(N,S) <=> N mod 2 =:= 0 | M is N-1, p(M,T), S is T+N. p(N,S) <=> M is N-1, p(M,T), S is T-N.`, "p(N,S), S =:= -(N+1)//2"},
	{"turns by two remainders", "p/3", `p(0,A,S) <=> S = A. p(N,A,S) <=> M is N-1, ( ( N mod 2 =:= 0 ; N mod 3 =:= 0 ) -> B is A+1 ; B = A ), p(M,B,S).`, "p(N,0,S), S =:= N//2+N//3-N//6"},
	{"turns by a tag", "p/3", `p(0,_,S) <=> S = 0. p(N,on,S) <=> M is N-1, p(M,off,T), S is T+1. p(N,W,S) <=> W == off | M is N-1, p(M,on,S).`, "p(N,off,S), S =:= N//2"},
	{"turns by a flag", "p/3", `p(0,_,S) <=> S = 0. p(N,1,S) <=> M is N-1, p(M,0,T), S is T+1. p(N,0,S) <=> M is N-1, p(M,1,S).`, "p(N,0,S), S =:= N//2"},
	{"square as bound", "p/3", `p(N,I,R) <=> (I+1)*(I+1) > N | R = I. p(N,I,R) <=> J is I+1, p(N,J,R).`, "M is N*N+N, p(M,0,N)"},
	{"growing step", "p/3", `p(N,D,R) <=> N < D | R = 0. p(N,D,R) <=> M is N-D, E is D+2, p(M,E,T), R is T+1.`, "M is N*N, p(M,1,N)"},
	{"short last step", "p/2", `p(N,S) <=> abs(N) < 1 | S = 0. p(N,S) <=> M is max(0,N-3), p(M,T), S is T+1.`, "p(N,S), S =:= (N+2)//3"},
	{"compare", "p/3", `p(I,N,S) <=> must_be(nonneg,I), compare(O,I,N), ( O = (<) -> J is I+1, p(J,N,T), S is T+2 ; S = 0 ).`, "p(0,N,S), S =:= 2*N"},
	{"counter unevaluated", "p/2", `p(N,S) <=> N =< 0 | S = 0. p(N,S) <=> N > 0 | p(N-1,T), S is T+N.`, "p(N,S), S =:= N*(N+1)//2"},
	{"bound unevaluated", "p/3", `p(I,Max,S) <=> I >= Max | S = I. p(I,Max,S) <=> J is I+1, p(J,Max,S).`, "p(0,2*N,S), S =:= 2*N"},
	{"pair taken apart", "p/3", `p(0,P,R) <=> R = P. p(N,P,R) <=> P = v(A,B), C is A+B, Q = v(C,B), M is N-1, p(M,Q,R).`, "p(N,v(0,1),v(N,1))"},
	{"pair as result", "p/2", `p(0,R) <=> R = 0-1. p(N,R) <=> M is N-1, p(M,A-B), C is (A+B) mod 10, R = B-C.`, "M is 60*N+7, p(M,R), R == 3-1"},
	{"result taken apart", "p/2", `p(0,R) <=> R = v(0,1). p(N,R) <=> M is N-1, p(M,T), T = v(A,B), C is A+B, R = v(C,B).`, "p(N,R), R == v(N,1)"},
	{"result handed back", "p/3", `p(0,Q,R) <=> Q = 0, R = done. p(N,Q,R) <=> M is N-1, p(M,P,T), Q is P+1, R = T.`, "p(N,N,done)"},
	{"seeds from facts", "p/2", `p(N,_) <=> N < 0 | throw(negative). p(N,T) <=> memberchk(N,[0,1]) | seed(N,T).
		p(N,T) <=> A is N-1, B is N-2, p(A,X), p(B,Y), T is 2*X-Y. seed(0,5). seed(1,6).`, "p(N,T), T =:= N+5"},
	{"zero multiplied", "p/4", `p(0,_,A,R) <=> R = A. p(N,B,A,R) <=> C is A*B, M is N-1, p(M,B,C,R).`, "M is N*9, p(M,3,0,0)"},
	{"fixed point as result", "p/3", `p(0,R,C) <=> R = -1, C = 0. p(N,R,C) <=> M is N-1, p(M,T,D), R is 2*T+1, C is D+T.`, "M is N*9, p(M,-1,C), C =:= -M"},
	{"three calls", "p/2", `p(N,T) <=> N < 3 | T = 1. p(N,T) <=> A is N-1, p(A,X), B is N-2, p(B,Y), C is N-3, p(C,Z), T is (X+Y+Z) mod 3.`, "M is 13*N+4, p(M,2)"},
	{"calls far apart", "p/2", `p(N,T) <=> N =< 0 | T is N mod 7. p(N,T) <=> A is N-2, B is N-13, p(A,X), p(B,Y), T is (2*X-Y-9) mod 7.`, "p(N,T), T =:= N mod 7, p(150,3)"},
	{"calls counted", "p/2", `p(N,T) <=> N =< 1 | T = N. p(N,T) <=> A is N-1, B is N-2, p(B,Y), p(A,X), T is 2*X-Y+2.`, "p(N,T), T =:= N*N"},
	{"pegs", "p/5", `p(0,_,_,_,M) <=> M = 0. p(N,A,B,C,M) <=> N > 0 | K is N-1, p(K,A,C,B,X), p(K,C,B,A,Y), M is (X+Y+1) mod 11.`, "K is 10*N+3, p(K,a,b,_,7)"},
	{"own scheme", "p/2, [scheme(twice/2)]", `p(0,S) <=> S = 0. p(N,S) <=> N >= 1 | M is N-1, p(M,T), S is T+1.
		twice((_ <=> _ >= V | _), (p(N,S) <=> N >= W | M is N-W, p(M,T), S is T+W)) :- W is 2*V.`, "p(N,N)"},
}

// listStyles are like styles, with L bound to the numbers from 1 to N.
var listStyles = []struct{ name, directive, rules, goal string }{
	{"guard pattern", "p/2", `p(R,L) <=> L = [X|Xs] | p(T,Xs), append(T,[X],R). p(R,L) <=> L == [] | R = [].`, "p(R,L), reverse(L,R)"},
	{"accumulator", "p/3", `p([],A,R) <=> R = A. p([X|Xs],A,R) <=> append(A,[X],B), p(Xs,B,R).`, "p(L,[0],[0|L])"},
	{"merge on the right", "p/2", `p([X],R) <=> R = [X]. p([X|Xs],R) <=> p(Xs,T), Y is X-1, merge(T,[Y],R).`, "reverse(L,K), p(K,R), length(R,N), msort(R,R)"},
	{"two at a time", "p/2", `p([X,Y|Xs],R) <=> p(Xs,T), append(T,[Y,X],R). p(L,R) <=> R = L.`, "p(L,R), reverse(L,R)"},
	{"filter", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> X mod 2 =:= 0 | p(Xs,T), append(T,[X],R). p([_|Xs],R) <=> p(Xs,R).`, "p(L,R), last(R,2), length(R,K), K =:= N//2"},
	{"two results", "p/3", `p([],A,B) <=> A = [], B = []. p([X|Xs],A,B) <=> p(Xs,C,D), append(C,[X],A), merge([X],D,B).`, "p(L,A,B), reverse(L,A), B == L"},
	{"declared", "p/2, [associative(times/3)]", `p([],M) <=> M = m(1,0). p([X|Xs],M) <=> p(Xs,T), times(m(1,X),T,M).
		times(m(A,B),m(C,D),m(E,F)) :- E is A*C, F is A*D+B.`, "p(L,m(1,S)), sum_list(L,S)"},
	{"both ends", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> p(Xs,T), append([X],T,U), append(U,[X],R).`, "p(L,R), reverse(L,K), append(L,K,R)"},
	{"mirror", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> p(Xs,T), append([X|T],[X],R).`, "p(L,R), reverse(L,K), append(L,K,R)"},
	{"either end", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> X mod 2 =:= 0 | p(Xs,T), R = [X|T]. p([X|Xs],R) <=> p(Xs,T), append(T,[X],R).`, "p(L,R), R = [2,4|_], last(R,1), length(R,N)"},
	{"own append", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> p(Xs,T), app(T,[X],R). app([],L,L). app([H|T],L,[H|R]) :- app(T,L,R).`, "p(L,R), reverse(L,R)"},
	{"wrapped", "p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> p(Xs,T), insert(X,T,R). insert(X,T,R) :- merge([X],T,R).`, "reverse(L,K), p(K,L)"},
}

func styled(directive, rules string) string {
	constraint, _, _ := strings.Cut(directive, ",")
	return fmt.Sprintf(":- chr_constraint %s.\n:- rrru(%s).\n%s\n", constraint, directive, rules)
}

func TestApplicationsAreLogarithmicInTheDepth(t *testing.T) {
	count := func(t *testing.T, text, setup, goal string, bits []int) {
		for _, b := range bits {
			query := fmt.Sprintf("N is 2^%d-1, %s, %s", b, setup, goal)
			if n := unfold(t, programOf(text), query).Applications(); n == 0 || n > 2*b+16 {
				t.Errorf("%d applications at depth 2^%d-1", n, b)
			}
			// The second call finds the rules kept by the first.
			load(t, unfoldDeep, text).run(fmt.Sprintf(`forall(between(1, 2, _), (%s))`, query))
		}
	}
	for _, s := range styles {
		t.Run(s.name, func(t *testing.T) { count(t, styled(s.directive, s.rules), "true", s.goal, []int{10, 100}) })
	}
	for _, s := range listStyles {
		t.Run(s.name, func(t *testing.T) { count(t, styled(s.directive, s.rules), "numlist(1,N,L)", s.goal, []int{7, 11}) })
	}
}

func TestLongListsOfAnyLength(t *testing.T) {
	s := load(t, unfoldDeep, `:- chr_constraint rev/2, isort/2, total/3.
		:- rrru([rev/2, isort/2]). :- rrru(total/3, [associative(plus/3)]).
		rev([],R) <=> R = []. rev([X|Xs],R) <=> rev(Xs,T), append(T,[X],R).
		isort([],R) <=> R = []. isort([X|Xs],R) <=> isort(Xs,T), merge([X],T,R).
		total([],A,R) <=> R = A. total([X|Xs],A,R) <=> plus(A,X,B), total(Xs,B,R).`)
	// The first operations are not put off, so the lengths around 2^14 straddle the point from which rules repeat.
	for _, length := range []int{16400, 16432, 16433, 16434, 20480, 24700, 32799, 33333} {
		s.run(fmt.Sprintf(`findall(X, (between(1, %d, I), X is I*7919 mod 10007), L),
			rev(L, R), reverse(L, R), isort(L, S), msort(L, S), total(L, 0, T), sum_list(L, T)`, length))
	}
}

func TestWarningsSayWhy(t *testing.T) {
	const base = "p(0,S) <=> S = 0.\n"
	for _, c := range []struct {
		rules string
		line  int
		why   string
	}{
		{base + "p(N,S) <=> N > 0 | writeln(N), M is N-1, p(M,S).", 4, "writeln(N) has a side effect"},
		{base + "p(N,S) <=> N > 0 | M is N-1, p(M,T), S is T+random(9).", 4, "`S is T+random(9)` has a side effect"},
		{base + "p(N,S) <=> N > 0 | M is N-1, p(M,T), S is T*T.", 4, "not linear"},
		{base + "p(N,S) <=> N > 0 | M is N-1, p(M,T), S is N*T mod 7.", 4, "numbers stay too small"},
		{base + "p(s(N),S) <=> p(N,T), S is T+1.", 4, "one step for each level of s(N)"},
		{base + "p(N,S) <=> N > 0 | M is N-1, p(M,T), S is T+0.5.", 4, "`S is T+0.5` is not a polynomial in integers"},
		{base + "p(N,S) <=> N > 0 | M is N//2, p(M,T), S is T+1.", 4, "`M is N//2` divides N"},
		{base + "p(N,S) <=> N < 99 | M is 2*N, p(M,S).", 4, "`M is 2*N` does not move N by a fixed amount"},
		{base + "p(N,S) <=> N > 0 | p(N-1,S).", 4, "p(N-1,S) passes on a new term"},
		{base + "p(_,_) ==> true.\np(N,S) <=> M is N-1, p(M,T), S is T+1.", 4, "propagation rule watches"},
		{base + "p(N,S) <=> M is N-1, p(M,T), S is T+1.\np(N,_) \\ p(N,_) <=> true.", 5, "several heads"},
		{base + "p(N,S) <=> M is N-1, p(M,T), S is T+(N+1)^120*(N+2)^8.", 4, "too large"},
		{"p(N,S) <=> M is N+1, p(M,S).", 3, "a base case that stops it"},
		{"p(N,S) <=> stop(N) | S = 0.\np(N,S) <=> N > 0 | M is N-1, p(M,S).", 4, "another rule might apply at any step: stop(N)"},
		{"p([],S) <=> S = 0.\np([_|L],S) <=> p(L,T), S is T+1.", 4, "one step for each element of [_|L]"},
		{"p([],S) <=> S = [].\np([X|L],S) <=> p(L,T), append(T,[X|T],S).", 4, "append(T,[X|T],S) cannot be regrouped"},
		{"p([],S) <=> S = [].\np([X|L],S) <=> p(L,T), merge([X],T,S).\nmerge(A,B,[A|B]). merge(_,_,[]).", 4, "declared to be associative"},
		{"p(N,S) <=> N < 2 | S = 1, nl.\np(N,S) <=> A is N-1, B is N-2, p(A,X), p(B,Y), S is X+Y.", 4, "several recursive calls, and nl"},
		{base, 2, "none of its rules calls it"},
		{"", 2, "no rules or clauses for it"},
	} {
		warnings := load(t, unfoldDeep, styled("p/2", c.rules)).warnings()
		if len(warnings) != 1 || !warnings[0].Warning || warnings[0].Pos.Line != c.line || !strings.Contains(warnings[0].Message, c.why) {
			t.Errorf("%s\nwant %q on line %d, got %v", c.rules, c.why, c.line, warnings)
		}
	}
}

func TestASingleStepBetweenJumpsGetsNoWarning(t *testing.T) {
	const gcd = `p(A,0,G) <=> G = A. p(A,B,G) <=> A < B | p(B,A,G). p(A,B,G) <=> C is A-B, p(C,B,G).`
	if warnings := load(t, unfoldDeep, styled("p/3", gcd)).warnings(); len(warnings) > 0 {
		t.Error(warnings)
	}
}

func TestMalformedDirectivesAreErrors(t *testing.T) {
	for _, directive := range []string{"p", "_", "p/two", "p/2, fast", "p/2, [fast]", "p/2, [associative(q/2)]", "p/2, [scheme(q)]",
		"p/2, [input(p(1,_))]", "p/2, [scheme(q/2), input(q(1))]"} {
		s := start(t, unfoldDeep, chr.Config{})
		if err := s.ConsultString(t.Context(), "test.pl", header+"\n:- rrru("+directive+")."); err == nil || !strings.HasPrefix(err.Error(), "test.pl:2:") {
			t.Errorf("rrru(%s): %v", directive, err)
		}
	}
}

func TestDirectiveWarnsWithoutRulesOrInstall(t *testing.T) {
	if warnings := load(t, unfoldDeep, ":- rrru(p/2).").warnings(); len(warnings) != 1 {
		t.Errorf("without CHR: %v", warnings)
	}
	var said string
	sys, err := chr.New(chr.Config{Report: func(d chr.Diagnostic) { said = d.Message }})
	if err == nil {
		err = sys.ConsultString(t.Context(), "test.pl", header+styled(styles[0].directive, styles[0].rules))
	}
	if err != nil || !strings.Contains(said, "rrru.Install") || sys.QuerySolution(t.Context(), "p(10, 55)").Err() != nil {
		t.Errorf("without Install: %v, %q", err, said)
	}
}

func TestDirectiveInAModuleAndAClone(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{})
	text := ":- module(m, []).\n" + readExample(t, "recursions")
	if err := s.ConsultString(t.Context(), "m.pl", text); err != nil || len(s.messages) > 0 {
		t.Fatal(err, s.messages)
	}
	const goal = `N is 2^70, m:sum(N, _), m:generator(N, 1, 1), m:gcd(N, 6, 2), m:fib(90, 2880067194370816120),
		m:halvings(N, 70), numlist(1, 300, L), m:distinct([7|L], L)`
	s.run(goal)
	twin, err := s.Clone()
	if err != nil {
		t.Fatal(err)
	}
	if err := twin.QuerySolution(t.Context(), goal).Err(); err != nil {
		t.Error(err)
	}
}

func TestDirectiveOnTheHostEngine(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{HostEngine: true})
	s.consult(readExample(t, "recursions"))
	s.run("N is 2^70, sum(N, S), S =:= N*(N+1)//2, gcd(N, 6, 2), fib(30, 832040), numlist(1, 60, L), distinct([7|L], L)")
	s.consult(`:- rrru(down/1).
		down(0) :- missing.
		down(N) :- N > 0, M is N-1, down(M).`)
	if got := s.run("catch(down(1000), E, print(E))"); !strings.Contains(got, "missing/0") || strings.Contains(got, "rrru") {
		t.Errorf("the error is %s", got)
	}
}

func firings(t *testing.T, s *session, goal string) map[string]int64 {
	t.Helper()
	counts := map[string]int64{}
	for _, sign := range []int64{-1, 1} {
		profile, err := s.Profile()
		if err != nil {
			t.Fatal(err)
		}
		for _, rule := range profile {
			counts[rule.Rule] += sign * rule.Firings
		}
		if sign < 0 {
			s.run(goal)
		}
	}
	return counts
}

const namedSum = `:- chr_constraint sum/2. :- rrru(sum/2).
base @ sum(0,S) <=> S = 0.
step @ sum(N,S) <=> N > 0 | M is N-1, sum(M,T), S is T+N.
`

func TestShallowCallsRunPlainAndDeepOnesDoNot(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{Profile: true})
	s.consult(namedSum)
	if got := firings(t, s, "sum(20, 210)"); got["step"] != 20 || got["base"] != 1 {
		t.Errorf("shallow: %v", got)
	}
	// The shallow call has not paid for the looks at it, so this one starts with some plain steps.
	if got := firings(t, s, "sum(100000, _)"); got["step"] > 509 || got["base"] != 1 {
		t.Errorf("deep: %v", got)
	}
	if got := firings(t, s, "sum(100000, _)"); got["step"] != 0 || got["base"] != 1 {
		t.Errorf("deep again: %v", got)
	}
}

func TestRulesAreKeptInBoundedMemory(t *testing.T) {
	s := load(t, unfoldDeep, namedSum+`
		inferences(Bits, Count) :- N is 2^Bits-1, statistics(inferences, Before), sum(N, S), statistics(inferences, After),
			S =:= N*(N+1)//2, Count is After-Before.
		held(Bytes) :- garbage_collect, statistics(globalused, Bytes).`)
	// A call makes one inference for each rule that it applies, and one for each that it unfolds.
	s.run("inferences(1000, First), First > 2000, inferences(1000, Again), Again < 1100, inferences(100, Short), Short < 200")
	s.run("held(Before), inferences(5000, _), held(After), After - Before < 2200000")
	s.run("inferences(5001, Count), Count > 6000, Count < 8500, \\+ nb_current(_, _)")
}

func TestReloadingForgetsKeptRules(t *testing.T) {
	s := load(t, unfoldDeep, namedSum)
	s.run("N is 2^70, sum(N, S), S =:= N*(N+1)//2")
	s.consult(strings.Replace(namedSum, "T+N", "T+2*N", 1))
	s.run("N is 2^70, sum(N, S), S =:= N*(N+1)")
}

func TestTailCallsStayLastCalls(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{MaxMemory: 1 << 20})
	s.consult(styled("p/2", `p(0,0) <=> true. p(N,0) <=> M is N-1, p(M,100). p(N,K) <=> K > 0 | J is K-1, p(N,J).`))
	s.run("p(10000, 0)")
}

func TestErrorsNameTheUsersRule(t *testing.T) {
	s := load(t, unfoldDeep, strings.Replace(namedSum, "S = 0", "S = zero", 1))
	plain, deep := s.QuerySolution(t.Context(), "sum(3, _)").Err(), s.QuerySolution(t.Context(), "sum(300, _)").Err()
	if plain == nil || deep == nil || !strings.Contains(deep.Error(), "test.pl:3") || !strings.Contains(deep.Error(), "rule step") {
		t.Errorf("plain: %v\ndeep: %v", plain, deep)
	}
}

func BenchmarkSum(b *testing.B) {
	for name, m := range map[string]mode{"plain": unfoldNone, "directive": unfoldDeep} {
		for _, depth := range []string{"10", "127", "128", "1000"} {
			b.Run(name+"/"+depth, func(b *testing.B) {
				sys, err := programOf(namedSum).system(b.Context(), m, "")
				if err == nil {
					err = programOf(namedSum).load(b.Context(), sys)
				}
				if err == nil {
					b.ResetTimer()
					err = sys.QuerySolution(b.Context(), "forall(between(1, ?, _), sum("+depth+", _))", b.N).Err()
				}
				if err != nil {
					b.Fatal(err)
				}
			})
		}
	}
}
