package rrru

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/unfolding"
)

// cost returns the inferences and heap cells that a goal takes once setup has run.
// The goal is run once before, so that deriving its scheme is not counted.
func cost(t *testing.T, m mode, text, setup, goal string) int {
	t.Helper()
	written := load(t, m, text).run(setup + `, \+ \+ (` + goal + "), garbage_collect, " +
		"statistics(inferences, I0), statistics(globalused, B0), " + goal + ", statistics(inferences, I1), statistics(globalused, B1), " +
		"Cost is I1-I0 + max(B1-B0, 0)//8, write(Cost)")
	n, err := strconv.Atoi(written)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestUnfoldingCostsLittleWhereItCannotWin(t *testing.T) {
	for name, c := range map[string]struct{ text, setup, goal string }{
		"a cheap operation": {`:- rrru(top/3, [associative(larger/3)]).
			top(0, A, A) :- !.
			top(N, A, R) :- X is N*N mod 1009, larger(A, X, B), M is N-1, top(M, B, R).
			larger(A, B, C) :- C is max(A, B).`, "true", "top(5000, 0, _)"},
		"empty operands": {`:- rrru(pick/3).
			pick(0, A, A) :- !.
			pick(N, A, R) :- ( N mod 2000 =:= 0 -> F = [N] ; F = [] ), append(A, F, B), M is N-1, pick(M, B, R).`,
			"true", "pick(5000, [], _)"},
		"a large passenger": {`:- chr_constraint fib/3. :- rrru(fib/3).
			fib(N, T, F) <=> N < 2 | T = [F|_].
			fib(N, T, F) <=> A is N-1, B is N-2, fib(A, T, X), fib(B, T, Y), F is X+Y.`,
			"numlist(1, 50000, T)", "fib(13, T, _)"},
		"a crowded store": {`:- chr_constraint fib/2. :- rrru(fib/2).
			fib(0, F) <=> F = 0.
			fib(1, F) <=> F = 1.
			fib(N, F) <=> nonvar(N), N > 1 | A is N-1, B is N-2, fib(A, X), fib(B, Y), F is X+Y.`,
			"length(Ns, 5000), maplist(fib, Ns, _)", "fib(13, _)"},
		"a scheme with two calls": {`:- rrru(f/2, [scheme(twice/2)]).
			f(N, F) :- N =< 1, !, F = N.
			f(N, F) :- N > 1, !, A is N-1, B is A-1, f(A, X), f(B, Y), F is 1*X+1*Y.
			twice((f(N, F) <=> N > V | (A is N-V, B is A-1), (f(A, X), f(B, Y)), F is P*X+Q*Y),
				(f(N, F) <=> N > W | (A is N-W, B is A-1), (f(A, X), f(B, Y)), F is R*X+S*Y)) :-
				W is 2*V, R is P*P+Q*Q, S is 2*P*Q-Q*Q.`, "f(20, 6765)", "f(7, _)"},
		"a power of zero": {`:- rrru(run/4).
			run(0, B, S, B/S) :- !.
			run(N, B, S, R) :- M is N-1, C is 1000*B, T is -S, run(M, C, T, R).`, "true", "run(100000, 0, 1, _)"},
	} {
		plain, unfolded := cost(t, unfoldNone, c.text, c.setup, c.goal), cost(t, unfoldDeep, c.text, c.setup, c.goal)
		if unfolded > 2*plain {
			t.Errorf("%s: plain costs %d, and unfolded %d", name, plain, unfolded)
		}
	}
}

func TestADirectiveOnAnyWalkerOfATreeOpensItsLists(t *testing.T) {
	const text = `
		leaves(leaf(X), [X]).
		leaves(node(Children), Xs) :- forest(Children, Xs).
		forest([], []).
		forest([T|Ts], Xs) :- leaves(T, Ls), forest(Ts, Rs), append(Ls, Rs, Xs).
		grow(X, T, node([T, leaf(X)])).`
	const setup, goal = "numlist(1, 500, L), foldl(grow, L, node([]), T)", "leaves(T, L)"
	plain := cost(t, unfoldNone, text, setup, goal)
	for _, walker := range []string{"leaves/2", "forest/2"} {
		if unfolded := cost(t, unfoldDeep, ":- rrru("+walker+")."+text, setup, goal); unfolded > plain/4 {
			t.Errorf("%s: plain costs %d, and unfolded %d", walker, plain, unfolded)
		}
	}
}

func TestAShallowTreeIsWalkedPlain(t *testing.T) {
	const text = `:- rrru(flat/2).
		flat([], []) :- !.
		flat([H|T], R) :- !, flat(H, A), flat(T, B), app(A, B, R).
		flat(X, [X]).
		app([], L, L).
		app([H|T], L, [H|R]) :- app(T, L, R).`
	const setup, goal = "findall([I, [I]], between(1, 200, I), T)", "flat(T, _)"
	if plain, unfolded := cost(t, unfoldNone, text, setup, goal), cost(t, unfoldDeep, text, setup, goal); unfolded > plain+plain/20 {
		t.Errorf("plain costs %d, and unfolded %d", plain, unfolded)
	}
}

func TestAnAccumulatorThatDividesIsAProduct(t *testing.T) {
	const text = `:- rrru(choose/5).
		choose(_, K, K, B, B) :- !.
		choose(N, I, K, B, R) :- I < N, J is I+1, C is B*(N-I)//J, choose(N, J, K, C, R).`
	const goal = `choose(20000, 0, 9000, 1, R), \+ choose(20000, 0, 9000, 1, 1), choose(20000, 0, 9000, 1, R), write(R)`
	s := start(t, unfoldDeep, chr.Config{Profile: true})
	s.consult(text)
	if s.run(goal) != load(t, unfoldNone, text).run(goal) {
		t.Error("the results differ")
	}
	if profile, err := Profile(s.System); err != nil || profile[0].Jumps == 0 {
		t.Errorf("the profile is %v, error %v", profile, err)
	}
}

func TestAFilterHoldsNoEmptyOperands(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{MaxMemory: 8 << 20})
	s.consult(`:- rrru(pick/3).
		pick(0, A, A) :- !.
		pick(N, A, R) :- ( N mod 5000 =:= 0 -> F = [N] ; F = [] ), append(A, F, B), M is N-1, pick(M, B, R).`)
	s.run("pick(2000000, [], R), length(R, 400)")
}

func TestRemaindersAndInnerLoopsAreSkipped(t *testing.T) {
	for text, goal := range map[string]string{
		`:- rrru(total/2).
		total(0, 0) :- !.
		total(N, S) :- M is N-1, total(M, T), S is T + N mod 3.`: "total(3000000000000, 3000000000000)",
		`:- rrru(total/2).
		total(0, 0) :- !.
		total(N, S) :- M is N-1, total(M, T), S is T + (-1)^N * N.`: "total(2000000000000, 1000000000000)",
		`:- rrru(pile/2).
		sum(0, 0).
		sum(N, S) :- M is N-1, sum(M, T), S is T+N.
		pile(0, 0).
		pile(N, P) :- N > 0, sum(N, S), M is N-1, pile(M, Q), P is Q+S.`: "pile(1000000, P), P == 166667166667000000",
	} {
		s := start(t, unfoldDeep, chr.Config{MaxSteps: 100_000})
		s.consult(text)
		s.run(goal)
	}
}

func TestUnfoldedRulesRunAsMachineCode(t *testing.T) {
	config := chr.Config{JIT: chr.JITAlways}
	s := start(t, unfoldDeep, config)
	s.consult(namedSum)
	s.run("sum(5, 15), sum(1000, 500500)")
	if got := private.Open(s.System).UsesMachineCode(); got != config.UsesJIT() {
		t.Errorf("machine code in use: %v", got)
	}
}

// tangle returns recursions that compute, but that no analysis can speed up, and
// a goal that calls each often enough to be looked at.
func tangle(count int) (text, goal string) {
	goal = "true"
	for i := range count {
		text += strings.ReplaceAll(`
			hail#(1, S, S) :- !.
			hail#(N, A, S) :- N mod 2 =:= 0, !, M is N//2, B is A+1, hail#(M, B, S).
			hail#(N, A, S) :- M is 3*N+1, B is A+1, hail#(M, B, S).`, "#", strconv.Itoa(i))
		goal += fmt.Sprintf(", forall(between(1, 60, _), hail%d(7, 0, _))", i)
	}
	return text, goal
}

func TestPlanningIsPaidForByRunning(t *testing.T) {
	for _, jit := range []chr.JIT{chr.JITOff, chr.JITAuto} {
		s, effort := start(t, unfoldDeep, chr.Config{JIT: jit, MaxSteps: 200_000_000}), 0
		err := private.Open(s.System).AttachPlanner(func(module unfolding.Module, request unfolding.Request) unfolding.Plan {
			plan := unfoldDeep.plan(module, request)
			effort += plan.Effort
			return plan
		}, unfolding.Watched, newWatcher())
		if err != nil {
			t.Fatal(err)
		}
		text, goal := tangle(100)
		s.consult(text + `
			fib(N, N) :- N < 2, !.
			fib(N, F) :- A is N-1, B is N-2, fib(A, X), fib(B, Y), F is X+Y.
			count(N, N, S, S) :- !.
			count(I, N, A, S) :- J is I+1, B is A+I, count(J, N, B, S).
			down(I, A, S) :- ( I*I > 1000000000000000000000000 -> S = A ; J is I+1, B is A+2, down(J, B, S) ).`)
		if s.run(goal); effort > 10_000 {
			t.Errorf("a short run has spent %d on planning", effort)
		}
		// The account is empty. One call is deep at a glance, and the others only go on and on.
		s.run("count(0, 1000000000000, 0, _)")
		s.run("fib(90, F), F == 2880067194370816120")
		s.run("down(0, 0, S), S == 2000000000002")
	}
}

func TestLongRoundsNeedNoDirective(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{MaxSteps: 100_000})
	if err := UnfoldAll(s.System); err != nil {
		t.Fatal(err)
	}
	s.consult(`multiples(0, 0) :- !.
		multiples(N, S) :- M is N-1, multiples(M, T), ( ( N mod 3 =:= 0 ; N mod 5 =:= 0 ) -> S is T+N ; S = T ).`)
	s.run("multiples(999999999, S), S == 233333333166666668")
}
