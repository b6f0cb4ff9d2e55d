package chr_test

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr"
)

const leqRules = `
:- use_module(library(chr)).
:- chr_constraint leq/2.
reflexivity  @ leq(X,X) <=> true.
antisymmetry @ leq(X,Y), leq(Y,X) <=> X = Y.
idempotence  @ leq(X,Y) \ leq(X,Y) <=> true.
transitivity @ leq(X,Y), leq(Y,Z) ==> leq(X,Z).
`

const graphRules = `
:- use_module(library(chr)).
:- chr_constraint edge/2, path/2.
path(X,Y) \ path(X,Y) <=> true.
edge(X,Y) ==> path(X,Y).
edge(X,Y), path(Y,Z) ==> path(X,Z).
`

const counterRules = `
:- use_module(library(chr)).
:- chr_constraint total/1, add/1.
add(N), total(T) <=> U is T + N, total(U).
`

// newSystem loads a program that must have no errors or warnings.
func newSystem(t testing.TB, config chr.Config, program string) *chr.System {
	t.Helper()
	if config.Report == nil {
		config.Report = func(d chr.Diagnostic) { t.Errorf("unexpected diagnostic: %v", d) }
	}
	sys, err := chr.New(config)
	must(t, err)
	must(t, sys.ConsultString(t.Context(), "rules", program))
	return sys
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// answers returns every answer of a query on one line, separated by " ; ".
func answers(t testing.TB, sys *chr.System, query string, args ...any) string {
	t.Helper()
	sols, err := sys.Query(t.Context(), query, args...)
	must(t, err)
	defer sols.Close()
	var all []string
	for sols.Next() {
		answer, err := sols.Answer(0)
		must(t, err)
		all = append(all, strings.ReplaceAll(answer.String(), "\n", " "))
	}
	if err := sols.Err(); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	if all == nil {
		return "false"
	}
	return strings.Join(all, " ; ")
}

func wantAnswers(t testing.TB, sys *chr.System, want, query string, args ...any) {
	t.Helper()
	if got := answers(t, sys, query, args...); got != want {
		t.Errorf("%s\n got: %s\nwant: %s", query, got, want)
	}
}

// storeOf returns the lasting store, sorted.
func storeOf(t testing.TB, sys *chr.System) string {
	t.Helper()
	var out struct{ Store []prolog.TermString }
	must(t, sys.QuerySolution(t.Context(), "findall(_C, find_chr_constraint(_C), Store)").Scan(&out))
	slices.Sort(out.Store)
	return fmt.Sprint(out.Store)
}

func wantStore(t testing.TB, sys *chr.System, want string) {
	t.Helper()
	if got := storeOf(t, sys); got != want {
		t.Errorf("store is %s, want %s", got, want)
	}
}

func wantIs(t testing.TB, err, target error) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Errorf("got error %v, want %v", err, target)
	}
}

func wantMessage(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that says %q", err, part)
		}
	}
}

func asError(t testing.TB, err error) *chr.Error {
	t.Helper()
	e, ok := errors.AsType[*chr.Error](err)
	if !ok {
		t.Fatalf("got %T (%v), want a *chr.Error", err, err)
	}
	return e
}

// ballOf returns the term that an error carries, as text.
func ballOf(t testing.TB, err error) string {
	t.Helper()
	var text prolog.TermString
	must(t, chr.ScanTerm(asError(t, err).Term, &text))
	return string(text)
}

// wantNoNewGoroutines fails the test if it ends with more than it has now.
func wantNoNewGoroutines(t *testing.T) {
	before := runtime.NumGoroutine()
	t.Cleanup(func() {
		// One that has finished its work may not have exited yet.
		for tries := 0; runtime.NumGoroutine() > before; tries++ {
			if tries == 1000 {
				stacks := make([]byte, 1<<16)
				t.Fatalf("goroutines were left behind:\n%s", stacks[:runtime.Stack(stacks, true)])
			}
			time.Sleep(5 * time.Millisecond)
		}
	})
}
