package bridge_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
	"github.com/gochr/gochr/internal/testsize"
)

var errBroken = errors.New("broken")

// defineGoPredicates gives the host one predicate of each kind.
func defineGoPredicates(f *bridgetest.Fixture) {
	bridgetest.Define(f, "answer", func(x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Unify(nil, x, engine.Integer(42), k, env)
	})
	bridgetest.Define(f, "digit", func(x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Between(nil, engine.Integer(1), engine.Integer(3), x, k, env)
	})
	bridgetest.Define(f, "huge", func(x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		if n, ok := env.Resolve(x).(interface{ BigInt() *big.Int }); ok && n.BigInt().BitLen() == 101 {
			return k(env)
		}
		return engine.Bool(false)
	})
	bridgetest.Define(f, "broken", func(engine.Term, engine.Cont, *engine.Env) *engine.Promise { return engine.Error(errBroken) })
	bridgetest.Define(f, "panics", func(engine.Term, engine.Cont, *engine.Env) *engine.Promise { panic("oops") })
	bridgetest.Define(f, "returns_nil", func(engine.Term, engine.Cont, *engine.Env) *engine.Promise { return nil })
	bridgetest.Define(f, "exits", func(engine.Term, engine.Cont, *engine.Env) *engine.Promise {
		return engine.Delay(func(context.Context) *engine.Promise {
			runtime.Goexit()
			return nil
		})
	})
}

const hostClauses = `
colour(red). colour(green). colour(blue).
same(X, X).
wrap(X, box(X, Y, Y)).
ordered(L, S) :- sort(L, S).
raises(X) :- throw(ball(X)).
noisy(X) :- write(X).
stops :- catch(halt(3), _, true), write(after).
grows(N) :- M is N + 1, grows(M), true.
spins :- repeat, fail.
wide(A, B, C, D, E, F, G, H, I, [A, B, C, D, E, F, G, H, I]).
:- dynamic(empty/1).
`

func TestCoreCallsHost(t *testing.T) {
	for _, onHost := range []bool{false, true} {
		f := bridgetest.Attach(t, chr.Config{HostEngine: onHost}, hostClauses, `
			:- chr_constraint pick/1, paint/1, known/2, odd/1.
			pick(X) <=> digit(X).
			paint(C) <=> colour(C) | true.
			known(C, R) <=> colour(C) | R = yes.
			odd(X) <=> nonvar(X) | X mod 2 =:= 1.`).Stressed()
		defineGoPredicates(f)
		bridgetest.Expect(t, f.Answers, []bridgetest.Example{
			{"answer(X)", "[42]"},
			{"answer(41)", "[]"},
			{"pick(X)", "[1,2,3]"},
			{"colour(C), digit(D), D < 3, X = C-D", "[red-1,red-2,green-1,green-2,blue-1,blue-2]"},
			{"once(colour(X))", "[red]"},
			{"odd(X), digit(X)", "[1,3]"},
			{"known(blue, X)", "[yes]"},
			{"known(C, X), var(C), var(X), C = green", "[yes]"},
			{"same(A, B), A == B, X = shared", "[shared]"},
			{"wrap(1, X), X = box(_, 2, _)", "[box(1,2,2)]"},
			{`N is 2**100, huge(N), same(f(N, "text", 1.5, [], [a|b]), X)`, `[f(1267650600228229401496703205376,"text",1.5,[],[a|b])]`},
			{`ordered(["b", '[]', "a", [], "b", '[]'], X)`, `[[[],'[]',"a","b"]]`},
			{"wide(1, 2, 3, 4, 5, 6, 7, 8, 9, X)", "[[1,2,3,4,5,6,7,8,9]]"},
			{"empty(X)", "[]"},
			{"char_conversion(a, b), current_char_conversion(a, X)", "[b]"},
			{"nowhere(X)", "existence_error(procedure,nowhere/1)"},
			{"raises(1)", "ball(1)"},
			{"digit(a)", "type_error(integer,a)"},
			{"broken(X)", `system_error("broken")`},
			{"panics(X)", `system_error("panic: oops")`},
			{"returns_nil(X)", `system_error("a Go predicate returned a nil promise")`},
			{"exits(X)", `system_error("a Go predicate ended its goroutine")`},
			{"T = f(T), same(T, X)", "representation_error(acyclic_term)"},
		})
		bridgetest.ExpectNoSearches(t, func() {})
	}
}

func TestGoErrorKeepsItsIdentity(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", "")
	defineGoPredicates(f)
	if _, err := f.Run("broken(_)"); !errors.Is(err, errBroken) {
		t.Errorf("got %v", err)
	}
}

func TestOutputKeepsItsOrder(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, hostClauses+"both :- write(c), user:write(d), write(e).", "")
	if got, err := f.Run(`write(a), noisy("b"), both, write(f)`); got != "abcdef" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLazyHostWritesToTheSystemsOutput(t *testing.T) {
	var out strings.Builder
	system, err := chr.New(chr.Config{Stdout: &out})
	bridgetest.Check(t, err)
	bridgetest.Check(t, system.Host().Exec("show(X) :- writeq(X), write(X)."))
	bridgetest.Check(t, system.Post(t.Context(), `write(<), show(f("a", '[]')), write(>).`))
	if want := `<f("a",'[]')f(a,[])>`; out.String() != want {
		t.Errorf("got %s, want %s", &out, want)
	}
}

func TestGoPredicateSeesTheQuerysContext(t *testing.T) {
	type key struct{}
	f := bridgetest.Attach(t, chr.Config{}, "", "")
	bridgetest.Define(f, "asks", func(_ engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Delay(func(ctx context.Context) *engine.Promise {
			if _, ok := ctx.Deadline(); !ok || ctx.Value(key{}) != "value" {
				return engine.Bool(false)
			}
			return k(env)
		})
	})
	ctx, cancel := context.WithTimeout(context.WithValue(t.Context(), key{}, "value"), time.Hour)
	defer cancel()
	bridgetest.Check(t, f.QuerySolution(ctx, "asks(_).").Err())
}

func TestHaltOnTheHostEndsOnlyTheQuery(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, hostClauses, "")
	out, err := f.Run("catch(stops, _, true)")
	if halt, ok := errors.AsType[*chr.HaltError](err); !ok || halt.Code != 3 || out != "" {
		t.Errorf("got %q, %v", out, err)
	}
	for query, code := range map[string]int{"halt.": 0, "user:halt(2).": 2} {
		err := f.Interpreter.QuerySolution(query).Err()
		if halt, ok := errors.AsType[*chr.HaltError](err); !ok || halt.Code != code {
			t.Errorf("%s: got %v", query, err)
		}
	}
}

func TestCancellationStopsTheHost(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, hostClauses+"stubborn :- catch((cancel(_), spins), _, true), spins.", "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	bridgetest.Define(f, "cancel", func(_ engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		cancel()
		return k(env)
	})
	if err := f.QuerySolution(ctx, "colour(_), catch(stubborn, _, true).").Err(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	bridgetest.ExpectNoSearches(t, func() {})
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"colour(X)", "[red,green,blue]"}})
}

func TestRunawaysInTheHostAreErrors(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{MaxMemory: 8 << 20}, hostClauses, "piles :- colour(_), piles.")
	runtime.GC()
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"grows(0)", "resource_error(memory)"},
		{"piles", "resource_error(memory)"},
		{"colour(X)", "[red,green,blue]"},
	})
	bridgetest.ExpectNoSearches(t, func() {})
}

func TestEndlessMutualRecursionIsAnError(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "ping :- pong.", "pong :- ping.")
	if got := f.Answers("ping"); !strings.HasPrefix(got, "resource_error(") {
		t.Errorf("got %s", got)
	}
	bridgetest.ExpectNoSearches(t, func() {})
}

func TestTermTooDeepForTheHostIsAnError(t *testing.T) {
	testsize.SkipUnlessLong(t, "it converts a million elements")
	f := bridgetest.Attach(t, chr.Config{}, hostClauses, "")
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{fmt.Sprintf("numlist(0, %d, L), same(L, L)", 1<<20), "resource_error(host_term_depth)"}})
}

func TestImmediateGoPredicateLeavesNoChoicePoint(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", "")
	defineGoPredicates(f)
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"call_cleanup(answer(_), X = det), nonvar(X)", "[det]"}})
}

func TestSearchOutlivesALockedThread(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, hostClauses, "")
	solutions, err := f.Query(t.Context(), "colour(X).")
	bridgetest.Check(t, err)
	first := make(chan bool)
	go func() {
		runtime.LockOSThread()
		first <- solutions.Next()
	}()
	if !<-first || !solutions.Next() {
		t.Fatal(solutions.Err())
	}
	bridgetest.Check(t, solutions.Close())
	bridgetest.ExpectNoSearches(t, func() {})
}
