package hostengine_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
)

// onBothEngines checks that each engine gives the expected answers.
func onBothEngines(t *testing.T, program string, examples []bridgetest.Example) {
	t.Helper()
	for name, onHost := range map[string]bool{"native": false, "host": true} {
		t.Run(name, func(t *testing.T) {
			bridgetest.Expect(t, bridgetest.Attach(t, chr.Config{HostEngine: onHost}, "", program).Answers, examples)
			bridgetest.ExpectNoSearches(t, func() {})
		})
	}
}

func TestClausesRunOnTheHostsVM(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{HostEngine: true}, "", `
		:- use_module(library(rrru)).
		:- chr_constraint rule/0.
		rule <=> probe(_).
		plain :- probe(_).
		library :- mip(g, [(g <=> true | probe(_), true, true)]).`)
	var stacks string
	bridgetest.Define(f, "probe", func(_ engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		buffer := make([]byte, 1<<20)
		stacks, _, _ = strings.Cut(string(buffer[:runtime.Stack(buffer, false)]), "\n\n")
		return k(env)
	})
	for goal, want := range map[string]bool{"rule": true, "plain": true, "mip(g, [(g <=> true | probe(_), true, true)])": true, "probe(_)": false} {
		_, err := f.Run(goal)
		if got := strings.Contains(stacks, "engine.(*Promise).Force"); err != nil || got != want {
			t.Errorf("%s: called from the host's loop is %v, error %v", goal, got, err)
		}
	}
}

func TestControlIsLowered(t *testing.T) {
	onBothEngines(t, `
		n(1). n(2). n(3).
		in_or(X) :- ( n(X), X > 1, ! ; X = none ).
		in_or(late).
		in_then(X) :- n(X), ( X > 1 -> ! ; true ).
		in_condition(X) :- ( n(X), !, X > 1 -> true ; X = else ).
		in_condition(late).
		twice(X-Y) :- n(X), !, n(Y), !.
		after_branch(X-Y) :- n(X), ( X > 1, ! ; fail ), n(Y), Y > 1, !.
		in_negation(X) :- n(X), \+ ( n(Y), !, Y >= X ).
		soft(X) :- ( n(X) *-> true ; X = none ).
		soft_else(X) :- ( fail *-> true ; n(X) ).
		opaque(X) :- G = (n(X), !), ( G ; X = late ).
		built(X) :- G = (n(X), Y is X * 2, H), H = (Y > 2), G.
		exited(X) :- catch(n(X), _, X = caught), X > 1, throw(late).
		bad :- call((fail, 1)).`, []bridgetest.Example{
		{"in_or(X)", "[2]"},
		{"in_then(X)", "[1,2]"},
		{"in_condition(X)", "[else,late]"},
		{"n(N), twice(T), X = N-T", "[1-(1-1),2-(1-1),3-(1-1)]"},
		{"after_branch(X)", "[2-2]"},
		{"in_negation(X)", "[2,3]"},
		{"soft(X)", "[1,2,3]"},
		{"soft_else(X)", "[1,2,3]"},
		{"opaque(X)", "[1,late]"},
		{"built(X)", "[2,3]"},
		{"exited(X)", "late"},
	})
}

// randomBody returns a goal over X and Y that writes a trace of its search.
func randomBody(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"n(X)", "n(Y)", "n(_)", "!", "!", "X == 2", `Y \= 1`, "X = Y", "fail", "true", fmt.Sprintf("write(%d)", r.IntN(10))}[r.IntN(11)]
	}
	forms := []string{"(@, @)", "(@, @, @)", "(@ ; @)", "(@ -> @ ; @)", "(@ -> @)", "(@ *-> @ ; @)", `\+ @`, "once(@)", "call(@)"}
	body := forms[r.IntN(len(forms))]
	for strings.Contains(body, "@") {
		body = strings.Replace(body, "@", randomBody(r, r.IntN(depth)), 1)
	}
	return body
}

func TestGeneratedControlAgreesWithTheCore(t *testing.T) {
	const predicates = 400
	r := rand.New(rand.NewPCG(3, 4))
	clauses := make([]string, predicates)
	for i := range clauses {
		for range 2 {
			clauses[i] += fmt.Sprintf("p%d(X, Y) :- %s, %s.\n", i, randomBody(r, 4), randomBody(r, 2))
		}
	}
	program := "n(1). n(2).\n" + strings.Join(clauses, "")
	quiet := func(chr.Diagnostic) {}
	native := bridgetest.Attach(t, chr.Config{Report: quiet}, "", program)
	host := bridgetest.Attach(t, chr.Config{Report: quiet, HostEngine: true}, "", program+"outer(G) :- n(_), G.")
	for i, text := range clauses {
		goal := fmt.Sprintf("p%d(A, B), X = A-B, numbervars(X, 0, _)", i)
		if got, want := host.Answers("outer(("+goal+"))"), native.Answers("n(_), "+goal); got != want {
			t.Errorf("%s got %s\nwant %s", text, got, want)
		}
	}
}

func TestBuiltInsOfLoweredClauses(t *testing.T) {
	onBothEngines(t, "do(G) :- G.\nsame(X, X).\ncycle(X) :- X = f(X, X).\ncycles :- cycle(A), cycle(B), A == B, same(A, B).", []bridgetest.Example{
		{"do(X is 2**100 - 1)", "[1267650600228229401496703205375]"},
		{"do((A is 2**64, B is 4**32, same(A, B), integer(A), A > 1.0, X is A // B))", "[1]"},
		{"do(X is foo + 1)", "type_error(evaluable,foo/0)"},
		{"do(_ < 1)", "instantiation_error"},
		{"do(same(0.0, -0.0))", "[]"},
		{`do(same("a", a))`, "[]"},
		{"do(append([1, 2], [3], X))", "[[1,2,3]]"},
		{"do(append(X, _, [1, 2]))", "[[],[1],[1,2]]"},
		{"do(functor([a], X, 2))", "['[|]']"},
		{"do((functor(T, f, 2), arg(1, T, a), arg(X, T, b)))", "[2]"},
		{"do((copy_term(f(A, A), X), X = f(1, _), var(A)))", "[f(1,1)]"},
		{"do((freeze(A, X = woken), A = 1))", "[woken]"},
		{"do((freeze(A, fail), copy_term(A, B), B = 1))", "[]"},
		{"do((dif(X, 1), member(X, [1, 2])))", "[2]"},
		{"do((b_setval(v, f(A)), A = 1, b_getval(v, X)))", "[f(1)]"},
		{"do(call(lists:append([a]), [b], X))", "[[a,b]]"},
		{"cycles, X = yes", "[yes]"},
	})
}

func TestRulesOnTheHost(t *testing.T) {
	onBothEngines(t, `
		:- chr_constraint leq/2, prime/1, upto/1, above/2, one/2, unbox/2, edge/2, path/2, among/2.
		leq(X, X) <=> true.
		leq(X, Y), leq(Y, X) <=> X = Y.
		leq(X, Y) \ leq(X, Y) <=> true.
		leq(X, Y), leq(Y, Z) ==> leq(X, Z).
		upto(1) <=> true.
		upto(N) <=> prime(N), M is N - 1, upto(M).
		prime(I) \ prime(J) <=> J mod I =:= 0 | true.
		above(X, Min) <=> nonvar(X) | X > Min.
		one(X, R) <=> is_one(X) | R = fired.
		unbox(B, R) <=> open_box(B, Inside) | R = Inside.
		edge(X, Y) ==> path(X, Y).
		edge(X, Y), path(Y, Z) ==> path(X, Z).
		among(X, L) <=> member(Y, [[], L]), memberchk(X, Y) | write(fired).
		is_one(1).
		open_box(box(X), X).
		size(1) :- !.
		size(5) :- !.
		ring(A, B, C) :- leq(A, B), leq(B, C), leq(C, A).
		big(X) :- above(X, 3), size(X).
		later(R) :- one(X, R), var(X), var(R), is_one(X).
		all(C, X) :- findall(C, find_chr_constraint(C), Cs), msort(Cs, X).
		either(X) :- edge(a, b), ( edge(b, c) ; edge(b, d) ), all(path(a, _), X).`, []bridgetest.Example{
		{"ring(A, B, C), A == B, B == C, all(_, X)", "[[]]"},
		{"upto(12), all(_, X)", "[[prime(2),prime(3),prime(5),prime(7),prime(11)]]"},
		{"big(X)", "[5]"},
		{"later(X)", "[fired]"},
		{"among(A, [1, 2]), var(A), X = waits", "[waits]"},
		{"among(A, [1, 2]), A = 2, X = A", "fired[2]"},
		{"unbox(box(3), X)", "[3]"},
		{"unbox(B, _), var(B), X = waits", "[waits]"},
		{"either(X)", "[[path(a,b),path(a,c)],[path(a,b),path(a,d)]]"},
	})
}

func TestUnfoldingOnTheHost(t *testing.T) {
	onBothEngines(t, `
		:- use_module(library(rrru)).
		:- chr_constraint count/2.
		count(N, C) <=>
		    unf(c(N, C), [(c(A, B) <=> A >= 1 | D is A - 1, c(D, E), B is E + 3), (c(A, B) <=> A =:= 0 | B = 0, true, true)], Rules),
		    mip(c(N, C), Rules).
		simp_unf((c(_, _) <=> _ >= V | _, _, _ is _ + W), (c(A, B) <=> A >= V2 | D is A - V2, c(D, E), B is E + W2)) :-
		    V2 is 2 * V, W2 is 2 * W.`, []bridgetest.Example{
		{"N is 10**30, count(N, X)", "[3000000000000000000000000000000]"},
	})
}

func TestModulesOnTheHost(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{HostEngine: true}, "", "name(user).\ngo(X) :- twice(name(X)).\nappend(mine, mine, mine).\nown(X) :- append(X, _, _).")
	bridgetest.Check(t, f.ConsultString(t.Context(), "m.pl", ":- module(m, [twice/1]).\n:- meta_predicate twice(0).\nname(m).\ntwice(G) :- G, G."))
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"go(X)", "[user]"}, {"m:name(X)", "[m]"}, {"own(X)", "[mine]"}})

	bridgetest.Check(t, f.ConsultString(t.Context(), "m.pl", ":- module(m, [twice/1]).\n:- meta_predicate twice(0).\ntwice(_:name(changed))."))
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"go(X)", "[changed]"}})
	twin, err := f.Clone()
	bridgetest.Check(t, err)
	bridgetest.Check(t, twin.QuerySolution(t.Context(), "go(changed).").Err())
}

func TestDeterministicCallLeavesNoChoicePoint(t *testing.T) {
	onBothEngines(t, "sign(X, S) :- ( X < 0 -> S = neg ; S = pos ).\nfirst(a) :- !.\nfirst(b).", []bridgetest.Example{
		{"call_cleanup((sign(-1, _), sign(1, _), first(_)), X = det), nonvar(X)", "[det]"},
	})
}

func TestLimitsOfTheHostEngineAreErrors(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{HostEngine: true, MaxMemory: 8 << 20}, "", `
		:- chr_constraint breed/1, bad/1.
		breed(N) ==> M is N + 1, breed(M).
		oops @ bad(X) <=> _ is X + 1.
		deeper(N) :- M is N + 1, deeper(M), atom(N).
		loop :- loop.
		double(L) :- append(L, L, M), double(M).
		hoard(N) :- M is N + 1, hoard(M), atom(N).
		spin :- repeat, fail.
		assign :- setarg(1, f(a), b).
		cyclic :- X = f(X), write(X).`)
	runtime.GC()
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"deeper(0)", "resource_error(memory)"},
		{"loop", "resource_error(memory)"},
		{"double([a])", "resource_error(memory)"},
		{"N is 1 << 1000000, hoard(N)", "resource_error(memory)"},
		{"breed(0)", "resource_error(memory)"},
		{"assign", "permission_error(call,procedure_on_host_engine,setarg/3)"},
		{"cyclic", "representation_error(acyclic_term)"},
	})
	_, err := f.Run("bad(a)")
	if e, ok := errors.AsType[*chr.Error](err); !ok || e.Rule != "rule oops" {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := f.QuerySolution(ctx, "spin.").Err(); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	bridgetest.ExpectNoSearches(t, func() {})
}
