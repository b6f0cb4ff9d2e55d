package bridge_test

import (
	"errors"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
)

const solver = `
:- chr_constraint leq/2, item/1, even/1, plus1/2, total/1, add/1, note/1, show/0, choose/1, risky/0.
leq(X, X) <=> true.
leq(X, Y), leq(Y, X) <=> X = Y.
leq(X, Y) \ leq(X, Y) <=> true.
leq(X, Y), leq(Y, Z) ==> leq(X, Z).
even(X) <=> nonvar(X) | X mod 2 =:= 0.
plus1(X, Y) <=> nonvar(X) | Y is X + 1.
add(N), total(T) <=> U is T + N, total(U).
note(X) \ show <=> item(X).
choose(X) <=> shop(X).
risky <=> item(lost), throw(oops).

items(Items) :- findall(X, find_chr_constraint(item(X)), Xs), msort(Xs, Items).
size(small). size(large).
ten(A, B, C, D, E, F, G, H, I, [A, B, C, D, E, F, G, H, I]).
mine(core).
`

const solverHost = `
mine(host).
two(2).
number_below_five(1). number_below_five(2). number_below_five(3). number_below_five(4).
pass(X, Y) :- Y = X.
shop(X) :- item(basket), member(X, [tea, jam]), item(X).
stock([]).
stock([X|Xs]) :- item(X), stock(Xs).
relay :- risky.
`

func TestHostCallsCore(t *testing.T) {
	for _, onHost := range []bool{false, true} {
		f := bridgetest.Attach(t, chr.Config{HostEngine: onHost}, solverHost, solver).Stressed()
		bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{
			{"size(X)", "[small,large]"},
			{"ten(1, 2, 3, 4, 5, 6, 7, 8, 9, X)", "[[1,2,3,4,5,6,7,8,9]]"},
			{"mine(X)", "[host]"},
			{"user:mine(X)", "[core]"},
			{"user:(N is 2 ** 100), user:atom_string(abc, S), X = f(N, S)", `[f(1267650600228229401496703205376,"abc")]`},
			{"total(0), add(2), add(3), find_chr_constraint(total(X))", "[5]"},
			{"stock([b, a]), items(X)", "[[a,b]]"},

			// The store follows the host's backtracking.
			{"items(X)", "[[]]"},
			{"item(a), member(I, [b, c]), item(I), items(X)", "[[a,b],[a,c]]"},
			{"size(S), item(S), member(N, [1, 2]), item(N), items(X)", "[[1,small],[2,small],[1,large],[2,large]]"},
			{"(item(a), fail ; item(b)), items(X)", "[[b]]"},
			{`item(a), \+ \+ item(b), items(X)`, "[[a]]"},
			{"once((size(S), item(S))), items(X)", "[[small]]"},
			{"findall(L, (size(S), item(S), items(L)), Ls), items(After), X = Ls-After", "[[[small],[large]]-[]]"},
			{"item(a), catch(risky, B, true), items(L), X = B-L", "[oops-[a]]"},

			// The host's bindings wake constraints.
			{"plus1(A, X), A = 1", "[2]"},
			{"plus1(B, X), plus1(A, B), A is 1 + 1", "[4]"},
			{"even(X), X = 3", "[]"},
			{"even(X), member(Y, [1, 2, 3, 4]), pass(Y, X)", "[2,4]"},
			{"even(X), member(X, [1, 2, 3, 4])", "[2,4]"},
			{"even(X), between(1, 5, X)", "[2,4]"},
			{"plus1(N, X), length([a, b], N)", "[3]"},
			{"even(X), number_below_five(X)", "[2,4]"},
			{"even(X), number_below_five(X), user:true", "[2,4]"},
			{"plus1(A, X), two(A), user:true", "[3]"},
			{"even(X), number_below_five(X), item(X)", "[2,4]"},
			{"leq(A, B), leq(B, C), leq(C, A), A == C, X = equal", "[equal]"},
			{"leq(A, B), leq(B, C), A = C, B == C, X = equal", "[equal]"},
			{"even(A), A = B, member(B, [1, 2]), X = A", "[2]"},
			{"note(f(A)), two(A), show, items(X)", "[[f(2)]]"},

			// Host, core, host and core again, each backtracking into the next.
			{"size(S), choose(_), items(L), X = S-L", "[small-[basket,tea],small-[basket,jam],large-[basket,tea],large-[basket,jam]]"},
		})
		bridgetest.Expect(t, f.Answers, []bridgetest.Example{
			{"items(X)", "[[]]"},
			{"choose(_), items(X)", "[[basket,tea],[basket,jam]]"},
			{"once(choose(_)), items(X)", "[[basket,tea]]"},
			{"(choose(_), fail ; items(X))", "[[]]"},
			{"catch(relay, B, true), items(L), X = B-L", "[oops-[]]"},
		})
		bridgetest.ExpectNoSearches(t, func() {})
	}
}

func TestEveryArityIsCallable(t *testing.T) {
	for arity := 2; arity <= 10; arity++ {
		variables, values := strings.Join(strings.Split("ABCDEFGHI"[:arity-1], ""), ","), "1,2,3,4,5,6,7,8,9"[:2*arity-3]
		f := bridgetest.Attach(t, chr.Config{}, "", "p("+variables+", ["+variables+"]).")
		bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"p(" + values + ", X)", "[[" + values + "]]"}})
	}
}

func TestHostSeesTheLastingStoreAndLeavesIt(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, solverHost, solver)
	bridgetest.Check(t, f.Post(t.Context(), "total(10)."))
	bridgetest.Check(t, f.Interpreter.QuerySolution("add(5), find_chr_constraint(total(15)).").Err())
	bridgetest.Check(t, f.Post(t.Context(), "once(choose(_)), add(1)."))
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"find_chr_constraint(total(T)), items(L), X = T-L", "[11-[basket,tea]]"}})
}

func TestErrorKeepsItsRuleThroughTheHost(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "relay :- bad(a).", ":- chr_constraint bad/1.\nsum @ bad(X) <=> _ is X + 1.")
	_, err := f.Run("relay")
	if e, ok := errors.AsType[*chr.Error](err); !ok || e.Rule != "rule sum" {
		t.Errorf("got %v", err)
	}
}

func TestLaterDefinitionsAreCallable(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", "early(X) :- late(X).")
	bridgetest.Check(t, f.Interpreter.Exec("late(X) :- latest(X)."))
	bridgetest.Check(t, f.ConsultString(t.Context(), "m.pl", ":- module(m, [latest/1]).\nlatest(1)."))
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"early(X)", "[1]"}})
}

func TestBuiltInNamesStayFreeOnTheHost(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", ":- use_module(library(lists)).")
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"assertz(last(a, b)), assertz(format(c)), last(_, X), format(c)", "[b]"}})
}

func TestRedefinedStandardPredicatesStay(t *testing.T) {
	host := prolog.New(nil, nil)
	bridgetest.Check(t, host.Exec("member(alice, admins)."))
	host.Register2(engine.NewAtom("is"), engine.Unify)
	_, err := chr.Attach(host, chr.Config{})
	bridgetest.Check(t, err)
	bridgetest.Check(t, host.QuerySolution("member(alice, admins), a + b is a + b.").Err())
}

func TestBareInterpreterStaysBare(t *testing.T) {
	host := new(prolog.Interpreter)
	system, err := chr.Attach(host, chr.Config{Sandbox: true})
	bridgetest.Check(t, err)
	bridgetest.Check(t, system.ConsultString(t.Context(), "test.pl", "fact(1)."))
	bridgetest.Check(t, host.QuerySolution("fact(1).").Err())
	for _, goal := range []string{"halt(1).", "is(X, 1).", "open(a, read, S, [])."} {
		if err := host.QuerySolution(goal).Err(); err == nil || !strings.Contains(err.Error(), "existence_error(procedure") {
			t.Errorf("%s gave %v", goal, err)
		}
	}
}

func TestHostWithoutStreams(t *testing.T) {
	for _, host := range []*prolog.Interpreter{prolog.New(nil, nil), new(prolog.Interpreter)} {
		if bridge.IsHost(host) {
			t.Error("a new interpreter counts as a host")
		}
		system, err := chr.Attach(host, chr.Config{})
		bridgetest.Check(t, err)
		bridgetest.Check(t, system.Post(t.Context(), "write(a), nl, read(end_of_file)."))
		if !bridge.IsHost(host) {
			t.Error("an attached interpreter does not count as a host")
		}
	}
}

func TestInputIsSharedWithTheHost(t *testing.T) {
	host := prolog.New(strings.NewReader("aéc"), nil)
	system, err := chr.Attach(host, chr.Config{})
	bridgetest.Check(t, err)
	bridgetest.Check(t, system.Post(t.Context(), "get_char(a), peek_char(é)."))
	bridgetest.Check(t, host.QuerySolution("get_char(é).").Err())
	bridgetest.Check(t, system.Post(t.Context(), "get_char(c)."))
}

func TestOvertakenQueryIsAnError(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, solverHost, solver)
	first, err := f.Interpreter.Query("item(a), size(S).")
	bridgetest.Check(t, err)
	if !first.Next() {
		t.Fatal(first.Err())
	}
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"items(X)", "[[]]"}})
	if first.Next() || first.Err() == nil || !strings.Contains(first.Err().Error(), "later query") {
		t.Errorf("got %v", first.Err())
	}
}

func TestGoPredicateCallsBack(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, solverHost, solver)
	bridgetest.Define(f, "within", func(goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Call(&f.Interpreter.VM, goal, k, env)
	})
	bridgetest.Define(f, "afresh", func(engine.Term, engine.Cont, *engine.Env) *engine.Promise {
		return engine.Error(f.Interpreter.QuerySolution("item(b).").Err())
	})
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"item(a), within(item(b)), items(X)", "[[a,b]]"}})
	if _, err := f.Run("afresh(_)"); !errors.Is(err, chr.ErrBusy) {
		t.Errorf("got %v", err)
	}
}

func TestAbandonedHostQueryLeavesNoGoroutine(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, solverHost, solver)
	bridgetest.Check(t, f.Interpreter.QuerySolution("choose(tea).").Err())
	collecting := debug.SetGCPercent(-1)
	bridgetest.ExpectNoSearches(t, func() {})
	debug.SetGCPercent(collecting)
	// Here the core does not see the query end.
	bridgetest.Check(t, f.Interpreter.QuerySolution("choose(tea), two(_).").Err())
	bridgetest.ExpectNoSearches(t, runtime.GC)
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"items(X)", "[[]]"}})
}
