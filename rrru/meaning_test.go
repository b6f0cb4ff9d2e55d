package rrru

import (
	_ "embed"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
	"github.com/gochr/gochr/internal/unfolding"
)

var (
	samples   = flag.Int("samples", testsize.Pick(12, 100), "recursions of each class for TestUnfoldingChangesNothingButSpeed")
	firstSeed = flag.Int("first", 0, "the seed of the first of those")
)

// class is a kind of recursion that the generator writes.
type class struct {
	generate func(*generator) sample
	// steps is how many a goal may take before it is taken to be endless.
	steps int64
}

var classes = map[string]class{
	"arithmetic": {(*generator).arithmetic, 5000}, "turns": {(*generator).turns, 5000}, "rounds": {(*generator).rounds, 5000},
	"recurrences": {(*generator).recurrence, 20_000}, "mutual": {(*generator).mutual, 6000}, "nested": {(*generator).nested, 70_000},
	"products": {(*generator).product, 4000}, "polynomials": {(*generator).listProduct, 4000},
	"lists": {(*generator).fold, 60_000}, "helpers": {(*generator).ownHelper, 60_000}, "stores": {(*generator).storeLoop, 12_000},
	"trees": {(*generator).tree, 30_000}, "schemes": {(*generator).ownScheme, 20_000},
}

// configs take turns, each for a hundred seeds.
var configs = []chr.Config{{Profile: true}, {JIT: chr.JITOff}, {}, {JIT: chr.JITAlways}}

func TestUnfoldingChangesNothingButSpeed(t *testing.T) {
	for name, class := range classes {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var sessions []*session
			profiled, jumping := 0, 0
			for seed := *firstSeed; seed < *firstSeed+*samples; seed++ {
				config := configs[seed/100%len(configs)]
				if sessions == nil || seed%100 == 0 {
					sessions = observersWith(t, config, class.steps)
					sessions[0].patience = 100 * time.Millisecond
				}
				g := newGenerator(seed)
				s, directed := g.varied(class.generate(g)), !g.chance(4)
				text, before := fmt.Sprintf("%% seed %d\n%s", seed, s.text(directed)), sessions[1].jumps()
				if compareModes(t, sessions, text, s.goals); config.Profile && directed {
					if profiled++; sessions[1].jumps() > before {
						jumping++
					}
				}
				if s.redefined != "" {
					compareAfterRedefining(t, sessions, text, s)
				}
			}
			// The eager session jumps wherever it can. This is about the one that users have.
			if t.Logf("%d of %d programs with a directive have had a call that was worth a jump", jumping, profiled); jumping < (profiled+5)/10 {
				t.Error("that is too few")
			}
		})
	}
}

// No plain run gets this far. So the rules that are kept from call to call are compared
// with those of a watched plan, which unfolds them afresh.
func TestKeptRulesAgreeWithFreshOnes(t *testing.T) {
	t.Parallel()
	fresh := start(t, unfoldWatched, chr.Config{MaxMemory: 8 << 20, MaxSteps: 20_000})
	if err := fresh.ConsultString(t.Context(), "watch.pl", watchTool); err != nil {
		t.Fatal(err)
	}
	sessions := []*session{fresh.observing(), start(t, unfoldDeep, chr.Config{MaxMemory: 64 << 20, MaxSteps: 1_000_000, Profile: true}).observing()}
	for seed := *firstSeed; seed < *firstSeed+*samples; seed++ {
		g := newGenerator(seed)
		g.distant = true
		s := g.arithmetic()
		if !s.needsCHR && g.chance(2) {
			s = g.asClauses(s)
		}
		compareModes(t, sessions, fmt.Sprintf("%% seed %d\n%s", seed, s.text(true)), s.goals)
	}
	if sessions[1].jumps() == 0 {
		t.Error("nothing has jumped")
	}
}

// jumps counts those of all recursions so far. Without a profile it is 0.
func (s *session) jumps() (count int64) {
	_ = private.Open(s.System).ReportProfile(func(reports []unfolding.Report) {
		for _, report := range reports {
			count += report.Jumps
		}
	})
	return count
}

func compareAfterRedefining(t *testing.T, sessions []*session, text string, s sample) {
	t.Helper()
	consultLater := func(clauses string) {
		for _, session := range sessions {
			if err := session.ConsultString(t.Context(), "later.pl", clauses); err != nil {
				t.Fatal(err)
			}
		}
	}
	consultLater(s.redefined)
	compareGoals(t, sessions, text+"% later.pl\n"+s.redefined, s.goals)
	consultLater("")
}

// compareModes runs goals plain and unfolded.
func compareModes(t *testing.T, sessions []*session, text string, goals []string) {
	t.Helper()
	for _, s := range sessions {
		s.messages = nil
		s.consult(text)
	}
	compareGoals(t, sessions, text, goals)
}

// compareGoals asks for three solutions. Where the plain program seems to run on for ever,
// it compares those that were found until then. Such runs take most of the time, so after
// a few of them it asks for one solution, and after a few more it gives up.
func compareGoals(t *testing.T, sessions []*session, text string, goals []string) {
	t.Helper()
	const few = 3
	endless := 0
	for _, goal := range goals {
		solutions := 3
		if endless >= 3*few {
			return
		} else if endless >= few {
			solutions = 1
		}
		want := sessions[0].observe(goal, solutions)
		if strings.HasSuffix(want, "endless\n") {
			endless++
			if solutions = strings.Count(want, "solved\n"); solutions == 0 {
				continue
			}
			want = want[:strings.LastIndex(want, "solved\n")] + "solved\nend\n"
		}
		for _, s := range sessions[1:] {
			if got := s.observe(goal, solutions); got != want {
				t.Errorf("%s\n?- %s\nplain:    %s\nunfolded: %s", text, abridged(goal), fromDifference(want, got), fromDifference(got, want))
				return
			}
		}
	}
}

func abridged(goal string) string {
	const end = 300
	if len(goal) <= 2*end {
		return goal
	}
	return goal[:end] + " ... " + goal[len(goal)-end:]
}

// fromDifference returns the part of a text around its first difference from another.
func fromDifference(text, other string) string {
	same := 0
	for same < min(len(text), len(other)) && text[same] == other[same] {
		same++
	}
	return text[max(same-100, 0):min(same+200, len(text))]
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
		{"p/2", `p(0,N) :- N =< 2, member(_, [1,2]). p(R,N) :- inner(N,I), M is N-1, p(T,M), R is 2*T+I.
			inner(0,1). inner(N,R) :- M is N-1, inner(M,T), R is T+1.`, []string{"p(_,6)", "p(_,100)"}},
		{"p/2", `p(R,[]) :- R = [9,0], !. p(R,[X|Xs]) :- p(T,Xs), append(T,[X],R).`, []string{"freeze(L, (write(w), L \\= [_|_])), p([a],L)"}},
		{"p/2", `p(R,[_]) <=> R = 1. p(R,L) <=> L = [X|Xs] | p(T,Xs), R is T*X. p(_,_) <=> write(g), fail | true.`, []string{"p(_,[])"}},
		{"p/2", `p(_,R) <=> R = never | true. p(nil,R) <=> R = []. p(t(L,X,M),R) <=> p(L,A), p(M,B), append(A,[X|B],R).`, []string{"p(t(nil,2,nil),_)"}},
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
		compareModes(t, observers(t, 10_000_000), styled(c.directive, c.rules), c.goals)
	}
}

// observers returns a session in each mode, the plain one first. They need no directive.
func observers(t *testing.T, plainSteps int64) []*session {
	return observersWith(t, chr.Config{}, plainSteps)
}

func observersWith(t *testing.T, config chr.Config, plainSteps int64) []*session {
	var sessions []*session
	for _, m := range []mode{unfoldNone, unfoldDeep, unfoldEager} {
		if config.MaxMemory, config.MaxSteps = 256<<20, 20_000_000; m == unfoldNone {
			config.MaxMemory, config.MaxSteps = 8<<20, plainSteps
		}
		s := start(t, m, config)
		if err := install(s.System, m, true); err != nil {
			t.Fatal(err)
		}
		sessions = append(sessions, s.observing())
	}
	return sessions
}

//go:embed testdata/observer.pl
var observer string

func (s *session) observing() *session {
	if err := s.ConsultString(s.t.Context(), "observer.pl", observer); err != nil {
		s.t.Fatal(err)
	}
	return s
}

func TestAnInnerLoopOfNoStepsEvaluatesNothing(t *testing.T) {
	sessions := observers(t, 10_000)
	for _, text := range []string{
		`p(N, K, R) :- N > 0, M is N-1, p(M, K, T), inner(K, T, R).
		inner(0, _, 1+2) :- !.
		inner(N, K, R) :- M is N-1, inner(M, K, T), R is T+N.`,
		`p(N, K, R) :- N > 0, M is N-1, p(M, K, _), Start = 1+2, inner(K, Start, R).
		inner(0, A, A) :- !.
		inner(N, A, R) :- M is N-1, B is A+N, inner(M, B, R).`,
	} {
		compareModes(t, sessions, ":- rrru(p/3).\np(0, _, 0).\n"+text, []string{"p(5, 0, R)", "p(5, 2, R)", "p(200, 0, R)"})
	}
}

func TestACutAfterARecursiveCallIsKept(t *testing.T) {
	sessions := observers(t, 20_000)
	const top = "p(N, R) :- N =< 0, member(R, [1, 2]).\np(N, R) :- N > 0, M is N-1, q(M, T), R is T+N.\n"
	for _, text := range []string{
		top + "q(N, R) :- M is N-1, p(M, T), R is T+1, !.",
		top + "q(N, R) :- N > 0, M is N-1, p(M, T), R is T+1, !. q(_, 0).",
		`p(0, 1).
		p(N, R) :- N > 0, M is N-1, q(M, T), R is T+N.
		q(N, R) :- M is N-2, p(M, T), R is T+1, !.
		q(_, 0).`,
		`p(N, R) :- N =< 0, member(R, [1, 2]).
		p(N, R) :- N > 0, ( M is N-1, p(M, T) -> R is T+N ).`,
		`p(0, 1).
		p(N, R) :- N > 0, ( M is N-2, p(M, T) -> R is T+N ; R = 0 ).`,
		`p(N, R) :- N < 2, member(R, [1, 2]).
		p(N, R) :- N > 1, A is N-1, B is N-2, p(A, X), !, p(B, Y), R is X+Y.`,
	} {
		compareModes(t, sessions, ":- rrru(p/2).\n"+text, []string{"p(2, R)", "p(9, R)", "p(10, R)", "p(300, R)", "p(301, R)"})
	}
}
