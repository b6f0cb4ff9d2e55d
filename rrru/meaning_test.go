package rrru

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gochr/gochr/chr"
)

var samples = flag.Int("samples", 30, "recursions of each class for TestDirectiveChangesNothingButSpeed")

func TestDirectiveChangesNothingButSpeed(t *testing.T) {
	classes := map[string]func(*generator) sample{
		"arithmetic": (*generator).arithmetic, "lists": (*generator).fold,
		"turns": (*generator).turns, "recurrences": (*generator).recurrence,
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
	} {
		compareModes(t, observers(t), styled(c.directive, c.rules), c.goals)
	}
}

// observers returns a session in each mode, the plain one first.
func observers(t *testing.T) []*session {
	var sessions []*session
	for _, m := range []mode{unfoldNone, unfoldDeep, unfoldAll} {
		s := start(t, m, chr.Config{MaxMemory: 64 << 20})
		if err := s.ConsultString(t.Context(), "observer.pl", observer); err != nil {
			t.Fatal(err)
		}
		sessions = append(sessions, s)
	}
	return sessions
}
