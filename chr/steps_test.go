package chr_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testsize"
)

const loops = `
:- use_module(library(chr)).
:- chr_constraint spin/1.
:- dynamic reached/1.
spin(N) <=> M is N + 1, spin(M).
loop :- loop.
count(N) :- N > 0, !, M is N - 1, count(M).
count(_).
note(N) :- nb_setval(reached, N), M is N + 1, note(M).
`

var jitModes = []chr.JIT{chr.JITOff, chr.JITAuto, chr.JITAlways}

func TestMaxSteps_EndsEveryLoop(t *testing.T) {
	for _, mode := range jitModes {
		sys := newSystem(t, chr.Config{MaxSteps: testsize.Pick[int64](10_000, 50_000), JIT: mode}, loops)
		for _, query := range []string{
			"loop.", "spin(0).", "repeat, fail.", "between(1, inf, _), fail.", "length(_, _), fail.",
			"repeat, catch(loop, _, true), fail.", "catch(loop, _, true).", "G = (true, G), catch(G, _, loop).",
			"setup_call_cleanup(true, loop, loop).", "findall(_, loop, _).",
		} {
			err := sys.QuerySolution(t.Context(), query).Err()
			if !errors.Is(err, chr.ErrResource) || !strings.Contains(err.Error(), "steps") {
				t.Errorf("mode %d, %s: got %v", mode, query, err)
			}
		}
	}
}

func TestMaxSteps_IsForEachCall(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxSteps: 50_000, Report: func(chr.Diagnostic) {}}, loops)
	for range 3 {
		must(t, sys.Post(t.Context(), "count(40000)."))
	}
	if got := answers(t, sys, "member(X, [a, b, c]), count(40000)."); got != "X = a ; X = b ; X = c" {
		t.Errorf("got %s", got)
	}
	if err := sys.ConsultString(t.Context(), "slow", ":- count(40000).\n:- count(40000).\n"); !errors.Is(err, chr.ErrResource) {
		t.Errorf("two directives in one call: got %v", err)
	}
}

func TestMaxSteps_StopsAtTheSamePlaceInEveryMode(t *testing.T) {
	for limit := int64(9000); limit < 9040; limit += 13 {
		for _, mode := range jitModes {
			sys := newSystem(t, chr.Config{MaxSteps: limit, JIT: mode}, loops)
			if err := sys.Post(t.Context(), "note(0)."); !errors.Is(err, chr.ErrResource) {
				t.Fatal(err)
			}
			// The query takes two steps to reach note/1.
			var s struct{ N int64 }
			if must(t, sys.QuerySolution(t.Context(), "nb_getval(reached, N).").Scan(&s)); s.N != limit-2 {
				t.Errorf("mode %d, limit %d: reached %d", mode, limit, s.N)
			}
		}
	}
}

func TestMaxSteps_LetsCleanupHandlersRun(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxSteps: 1000}, loops)
	if err := sys.Post(t.Context(), "setup_call_cleanup(true, loop, (count(100), assertz(reached(end))))."); !errors.Is(err, chr.ErrResource) {
		t.Fatal(err)
	}
	if got := answers(t, sys, "reached(X)."); got != "X = end" {
		t.Errorf("got %s", got)
	}
}

func TestNew_RefusesBadLimitsAndModes(t *testing.T) {
	for _, config := range []chr.Config{{MaxSteps: -1}, {JIT: 3}} {
		if _, err := chr.New(config); err == nil {
			t.Errorf("%+v is accepted", config)
		}
	}
}
