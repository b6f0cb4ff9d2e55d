package chr_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
)

func registerAll(t testing.TB, sys *chr.System, functions map[string]any) {
	t.Helper()
	for name, fn := range functions {
		must(t, sys.Register(name, fn))
	}
}

func TestRegisteredFunctions(t *testing.T) {
	wantNoNewGoroutines(t)
	for _, hostEngine := range []bool{false, true} {
		sys := newSystem(t, chr.Config{HostEngine: hostEngine}, `
			:- use_module(library(chr)).
			:- chr_constraint n/1, half/1, big_digit/1.
			n(N) <=> even(N) | divide(N, 2, H, _), half(H).
			n(N) <=> digit(N, D), D > 5 | big_digit(D).`)
		private.Open(sys).Stress()
		registerAll(t, sys, map[string]any{
			"nothing":   func() {},
			"even":      func(n int) bool { return n%2 == 0 },
			"divide":    func(a, b int) (int, int) { return a / b, a % b },
			"square":    func(n *big.Int) *big.Int { return n.Mul(n, n) },
			"lookup":    func(key string) (chr.Atom, bool, error) { return "found", key == "k", nil },
			"is_empty":  func(s string) (empty, ok bool) { return s == "", true },
			"flip":      func(p point) point { return point{X: p.Y, Y: p.X} },
			"indexed":   func(items []engine.Term) iter.Seq2[int, engine.Term] { return slices.All(items) },
			"none":      func() iter.Seq[int] { return nil },
			"geo:north": func() int { return 90 },
			"digit": func(n int) iter.Seq[int] {
				return func(yield func(int) bool) {
					for ; n > 0 && yield(n%10); n /= 10 {
					}
				}
			},
		})
		twin, err := sys.Clone()
		must(t, err)
		for query, want := range map[string]string{
			"nothing":                     "true",
			"n(8)":                        "half(4)",
			"n(971)":                      "big_digit(7)",
			"n(111)":                      "n(111)",
			"divide(7, 2, Q, R)":          "Q = 3, R = 1",
			"divide(7, 2, 3, 0)":          "false",
			"_N is 2^40, square(_N, X)":   "X = 1208925819614629174706176",
			"lookup(k, V) ; lookup(j, V)": "V = found",
			"is_empty(a, E)":              "E = false",
			"flip(pt(1, 2), P)":           "P = pt(2, 1)",
			"digit(123, D)":               "D = 3 ; D = 2 ; D = 1",
			"digit(121, 1)":               "true ; true",
			"indexed([A, f(B, A)], I, T)": "A = T, I = 0 ; I = 1, T = f(B, A)",
			"none(_)":                     "false",
			"geo:north(X)":                "X = 90",
		} {
			wantAnswers(t, sys, want, query)
			wantAnswers(t, twin, want, query)
		}
	}
}

func TestRegisterAffectsOnlyItsSystem(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "ask(X) :- version(X).")
	must(t, sys.Register("version", func() int { return 1 }))
	wantAnswers(t, sys, "X = 1", "ask(X)")
	twin, err := sys.Clone()
	must(t, err)
	must(t, sys.Register("version", func() int { return 2 }))
	wantAnswers(t, sys, "X = 2", "ask(X)")
	wantAnswers(t, twin, "X = 1", "ask(X)")
	wantMessage(t, newSystem(t, chr.Config{}, "").Post(t.Context(), "version(_)"), "version/1")

	must(t, sys.Register("append", func(int, int) int { return 0 }))
	wantAnswers(t, sys, "X = 0, L = [1, 2]", "append(1, 2, X), append([[1], [2]], L)")
}

func TestFunctionKeepsConstrainedVariables(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules)
	must(t, sys.Register("wrap", func(t engine.Term) engine.Term {
		fresh := engine.NewVariable()
		return engine.NewAtom("w").Apply(t, fresh, fresh)
	}))
	wantAnswers(t, sys, "A = 1, X = 1, P = Q", "leq(A, 1), wrap(A, w(X, P, Q)), X = 1")
}

func TestFunctionErrors(t *testing.T) {
	wantNoNewGoroutines(t)
	sys := newSystem(t, chr.Config{}, "")
	registerAll(t, sys, map[string]any{
		"small":    func(int8) {},
		"any_term": func(engine.Term) {},
		"missing":  func() error { return fmt.Errorf("reading prices: %w", fs.ErrNotExist) },
		"ball":     func(t engine.Term) error { return &chr.Error{Term: t} },
		"iso":      func() error { return engine.TypeError(engine.NewAtom("colour"), engine.Integer(1), nil) },
		"panics":   func() { panic("boom") },
		"index":    func(i int) int { return []int{}[i] },
		"no_value": func() *big.Int { return nil },
		"reenter":  func(ctx context.Context) error { return sys.Post(ctx, "true") },
		"then_fails": func() iter.Seq2[int, error] {
			return func(yield func(int, error) bool) { _ = yield(1, nil) && yield(0, fs.ErrClosed) }
		},
		"then_panics": func() iter.Seq[int] {
			return func(yield func(int) bool) { yield(1); panic("late") }
		},
	})
	for goal, want := range map[string]string{
		"small(a)":                 "type_error(integer, a)",
		"small(_)":                 "instantiation_error",
		"small(1000)":              "representation_error(int8)",
		"_X = f(_X), any_term(_X)": "type_error(acyclic_term, f(...))",
		"missing":                  `system_error("reading prices: file does not exist")`,
		"ball(error(mine, here))":  "mine",
		"iso":                      "type_error(colour, 1)",
		"panics":                   `system_error("panic in panics/0: boom")`,
		"then_fails(2)":            `system_error("file already closed")`,
		"then_panics(2)":           `system_error("panic in then_panics/1: late")`,
	} {
		wantAnswers(t, sys, "E = "+want, "catch(("+goal+"), error(E, _), true)")
	}
	wantAnswers(t, sys, "X = 1", "once(then_panics(X))")
	wantIs(t, sys.Post(t.Context(), "missing"), fs.ErrNotExist)
	wantIs(t, sys.Post(t.Context(), "reenter"), chr.ErrBusy)
	wantMessage(t, sys.Post(t.Context(), "no_value(_)"), "result 1 of no_value/1", "nil has no term")
	wantMessage(t, sys.Post(t.Context(), "small(a)"), "small/1")
	if _, ok := errors.AsType[runtime.Error](sys.Post(t.Context(), "index(3, _)")); !ok {
		t.Error("the value of the panic was lost")
	}
}

func TestIteratorsAreStopped(t *testing.T) {
	wantNoNewGoroutines(t)
	sys := newSystem(t, chr.Config{}, "")
	running := 0
	must(t, sys.Register("natural", func() iter.Seq[int] {
		return func(yield func(int) bool) {
			running++
			defer func() { running-- }()
			for n := 0; yield(n); n++ {
			}
		}
	}))
	for _, query := range []string{"natural(3)", "natural(3), !", `\+ natural(3)`, "natural(3), throw(a)", "natural(3), halt"} {
		_ = sys.QuerySolution(t.Context(), query)
		_ = sys.Post(t.Context(), query)
		if running != 0 {
			t.Fatalf("%s left %d iterators running", query, running)
		}
	}
}

func TestRegisterRefuses(t *testing.T) {
	sys := newSystem(t, chr.Config{}, leqRules+"fact(1).")
	for _, c := range []struct {
		name string
		fn   any
		want string
	}{
		{"f", nil, "needs a function"},
		{"f", 1, "needs a function"},
		{"f", (func())(nil), "needs a function"},
		{"f", fmt.Sprint, "variadic"},
		{"f", func(chan int) {}, "parameter of type chan int"},
		{"f", func(int, context.Context) {}, "parameter of type context.Context"},
		{"f", func() (int, iter.Seq[int]) { return 0, nil }, "result of type iter.Seq[int]"},
		{"fact", func(int) {}, "fact/1"},
		{"leq", func(int, int) {}, "leq/2"},
		{",", strings.Contains, ",/2"},
	} {
		wantMessage(t, sys.Register(c.name, c.fn), "cannot register", c.want)
	}
	wantAnswers(t, sys, "X = 1", "fact(X), leq(X, X)")
}
