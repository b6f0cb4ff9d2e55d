package rrru

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gochr/gochr/chr"
)

var samples = flag.Int("samples", 20, "recursions of each class for TestDirectiveChangesNothingButSpeed")

func TestDirectiveChangesNothingButSpeed(t *testing.T) {
	classes := map[string]func(*generator) sample{
		"arithmetic": (*generator).arithmetic, "lists": (*generator).fold,
		"turns": (*generator).turns, "recurrences": (*generator).recurrence, "rounds": (*generator).rounds,
	}
	for name, generate := range classes {
		t.Run(name, func(t *testing.T) {
			sessions, unfolded := observers(t), 0
			for seed := range *samples {
				s := generate(&generator{Rand: rand.New(rand.NewPCG(uint64(seed), 5))})
				if compareModes(t, sessions, fmt.Sprintf("%% seed %d\n%s", seed, s.text()), s.goals) {
					unfolded++
				}
			}
			if unfolded < *samples/3 {
				t.Errorf("only %d of %d recursions were unfolded", unfolded, *samples)
			}
		})
	}
}

// compareModes runs goals plain and unfolded, and reports whether every
// recursive rule was unfolded.
func compareModes(t *testing.T, sessions []*session, text string, goals []string) bool {
	t.Helper()
	for _, s := range sessions {
		s.messages = nil
		s.consult(text)
	}
	for _, goal := range goals {
		want := sessions[0].run("observe((" + goal + "))")
		for _, s := range sessions[1:] {
			if got := s.run("observe((" + goal + "))"); got != want {
				t.Errorf("%s\n?- %s\nplain:    %.600s\nunfolded: %.600s", text, goal, want, got)
				return false
			}
		}
	}
	return len(sessions[1].warnings()) == 0
}

// These are corners that the generator does not reach.
func TestDirectiveKeepsTheMeaningOfOddRules(t *testing.T) {
	const list = "length(L, 70), L = [1|_], "
	for _, c := range []struct {
		directive, rules string
		goals            []string
	}{
		{"p/3", `p(0,_,S) <=> S = 0. p(N,W,S) <=> M is N-1, p2(W,K), p(M,W,T), S is T+K. p2(W,K) :- ( W \= up -> K = 1 ; K = 2 ).`,
			[]string{"p(300,_,_)", "p(300,up,_)", "p(300,down,_)"}},
		{"p/3", `p(0,_,S) <=> S = 0. p(N,W,S) <=> W \= up | M is N-1, p(M,W,T), S is T+1. p(N,W,S) <=> \+ W = down | M is N-1, p(M,W,T), S is T+2.`,
			[]string{"p(300,_,_)", "p(300,up,_)", "p(300,down,_)"}},
		{"p/3", `p(0,W,S) <=> W = set, S = 0.5. p(N,W,S) <=> var(W) | M is N-1, p(M,W,T), S is T+N.`, []string{"p(300,_,_)", "p(300,set,_)"}},
		{"p/3", `p(0,B,S) <=> S = B. p(N,B,S) <=> M is N-1, p(M,B,T), succ(T,S).`, []string{"p(300,0,_)", "p(300,-1,_)", "p(300,1.0,_)"}},
		{"p/3", `p(0,A,B) <=> A = 0, B = 1. p(N,A,B) <=> M is N-1, p(M,C,D), B is D+1, A is C+N.`,
			[]string{"freeze(A, write(a)), freeze(B, write(b)), p(300,A,B)", "p(300,A,A)"}},
		{"p/2", `p(N,F) <=> N > 1 | A is N-1, B is N-2, p(A,_), p(B,G), F is G+1. p(0,F) <=> F = 0.`, []string{"p(9,_)", "p(10,_)"}},
		{"p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> X \= 1 | p(Xs,T), append(T,[a],R). p([X|Xs],R) <=> \+ X = 2 | p(Xs,T), append(T,[b],R).
			p([_|Xs],R) <=> p(Xs,T), append(T,[c],R).`, []string{list + "p(L,_)"}},
		{"p/2", `:- chr_option(check_guard_bindings, off). p([],R) <=> R = []. p([X|Xs],R) <=> X = 1 | p(Xs,T), append(T,[a],R).`, []string{list + "p(L,_)"}},
		{"p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> X = 1 | p(Xs,T), append(T,[a],R). p([_|Xs],R) <=> p(Xs,T), append(T,[b],R).`, []string{list + "p(L,_)"}},
		{"p/2", `p([],R) <=> R = []. p([X|Xs],R) <=> p(Xs,T), append(T,[X],R).`, []string{"numlist(1,70,K), append(K,_,L), !, p(L,_)"}},
		{"p/3", `p(_,A,R) <=> length(A,60) | R = A. p([X|Xs],A,R) <=> append(A,[X],B), p(Xs,B,R).`, []string{list + "p(L,[],_)"}},
		{"p/3, [associative(join/3)]", `p([],A,R) <=> R = A. p([X|Xs],A,R) <=> X > 0 | Y is 6//(X-2), join(A,Y,B), p(Xs,B,R). join(A,B,C) :- B \== 6, C is A+B.`,
			[]string{"numlist(9,90,K), append(K,[3,2],L), p(L,0,_)", "numlist(9,90,K), append(K,[3,a],L), p(L,0,_)", "numlist(9,90,K), append(K,[2,3],L), p(L,0,_)"}},
		{"p/2, [associative(join/3)]", `p([],R) <=> R = 0. p([X|Xs],R) <=> p(Xs,T), Y is 6//(X-2), join(T,Y,R). join(A,B,C) :- B \== 6, C is A+B.`,
			[]string{"numlist(9,90,K), p([2,3|K],_)", "numlist(9,90,K), p([3,2|K],_)"}},
		{"p/2", `p(N,F) <=> N < 2 | member(F-N,[1-0,1-1,2-1]). p(N,F) <=> A is N-1, B is N-2, p(A,X), p(B,Y), F is X+Y.`, []string{"p(12,_)", "p(9,60)"}},
		{"p/2", `p(N,_) <=> N < 0 | throw(at(N)). p(N,F) <=> A is N-3, B is N-1, p(A,X), p(B,Y), F is X+Y.`, []string{"p(12,_)", "p(13,_)", "p(14,_)"}},
		{"p/2", `p(N,S) <=> N =:= 0 | S = 0. p(N,S) <=> N > 0 | p(N-2,T), S is T+1.`, []string{"p(300,_)", "p(301,_)"}},
		{"p/2", `p(N,S) <=> N =< 0 | S = N. p(N,S) <=> p(N-2,S).`, []string{"p(300,_)"}},
		{"p/2", `p(0,R) <=> R = v(0,0.5). p(N,R) <=> N > 0 | M is N-2, p(M,T), T = v(A,B), C is A+B, R = v(C,B).`,
			[]string{"p(300,_)", "p(301,_)", "p(300,v(X,X))", "p(300,w)"}},
		{"p/2", `p(0,R) <=> var(R) | R = v(0,1). p(N,R) <=> N > 0 | M is N-1, p(M,T), T = v(A,B), C is A+B, R = v(C,B).`, []string{"p(300,_)"}},
		{"p/2", `p(0,R) <=> var(R) | R = a. p(N,R) <=> N > 0 | M is N-1, p(M,T), R = T.`, []string{"p(300,_)", "p(300,a)", "p(300,b)"}},
		{"p/4", `p(0,_,A,R) <=> write(base), R = A. p(N,B,A,R) <=> M is N-1, p(M,B,A,T), R is B*T+2.`,
			[]string{"p(5000,3,-1,_)", "p(5000,3,1,_)", "p(5000,3,-1.0,_)", "p(5000,3,a,_)", "p(5000,3,-1,0)"}},
		{"p/4", `p(0,_,A,R) <=> R = A. p(N,B,A,R) <=> M is N-1, C is 2*A, p(M,B,C,T), R is B*T.`, []string{"p(5000,3,0,_)", "p(5000,3,1,_)"}},
		{"p/2", `p(N,F) <=> N =< 0 | F is 60//(N+1). p(N,F) <=> A is N-3, B is N-7, p(A,X), p(B,Y), F is X+Y.`,
			[]string{"between(1,30,N), catch(p(N,F),_,F=e), write(F), fail"}},
	} {
		compareModes(t, observers(t), styled(c.directive, c.rules), c.goals)
	}
}

// observers returns a session in each mode, the plain one first.
func observers(t *testing.T) []*session {
	var sessions []*session
	for _, m := range []mode{unfoldNone, unfoldDeep, unfoldEager} {
		s := start(t, m, chr.Config{MaxMemory: 64 << 20})
		if err := s.ConsultString(t.Context(), "observer.pl", observer); err != nil {
			t.Fatal(err)
		}
		sessions = append(sessions, s)
	}
	return sessions
}
