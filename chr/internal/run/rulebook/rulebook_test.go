package rulebook_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

const program = `:- use_module(library(chr)).
:- chr_constraint gcd/1, wait/1, watch/0, step/1.
zero @ gcd(0) <=> true.
gcd(N) \ gcd(M) <=> N =< M | R is M-N, gcd(R).
ready @ wait(X) <=> ground(X) | true.
watch, step(N) ==> ( N == 2 -> chr_trace ; chr_notrace ), gcd(0).
`

func load(t *testing.T, config chr.Config) (*chr.System, *strings.Builder) {
	t.Helper()
	var output strings.Builder
	config.Stdout, config.Stderr = &output, &output
	sys, err := chr.New(config)
	if err != nil {
		t.Fatal(err)
	}
	if err := sys.ConsultString(t.Context(), "t.pl", program); err != nil {
		t.Fatal(err)
	}
	return sys, &output
}

func solve(t *testing.T, sys *chr.System, query string) {
	t.Helper()
	if err := sys.QuerySolution(t.Context(), query).Err(); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
}

const zeroTrace = `CHR: insert gcd(0)
CHR: fire   rule zero (line 3): gcd(0)
CHR: remove gcd(0) by rule zero
`

func TestTrace(t *testing.T) {
	for _, test := range []struct {
		name        string
		config      chr.Config
		query, want string
	}{
		{"off by default", chr.Config{}, "gcd(2), gcd(2).", ""},
		{"on from the start", chr.Config{Trace: true}, "gcd(0), chr_notrace, gcd(0).", zeroTrace},
		{"while profiling", chr.Config{Profile: true}, "gcd(0), chr_trace, gcd(0), chr_notrace, gcd(0).", zeroTrace},
		{"the store is kept", chr.Config{}, "gcd(2), chr_leash(none), chr_trace, gcd(2).", `CHR: insert gcd(2)
CHR: fire   rule 2 (line 4): gcd(2) \ gcd(2)
CHR: remove gcd(2) by rule 2
` + zeroTrace},
		{"an older constraint wakes", chr.Config{}, "wait(X), chr_trace, X = 'A'.", `CHR: wake   wait('A')
CHR: fire   rule ready (line 5): wait('A')
CHR: remove wait('A') by rule ready
`},
		{"variables keep their names", chr.Config{Trace: true}, "wait(X), garbage_collect, wait(Y-X), X = Y.", `CHR: insert wait(_1)
CHR: insert wait(_2-_1)
CHR: wake   wait(_1)
CHR: wake   wait(_1-_1)
`},
		{"switched inside a loop", chr.Config{}, "step(1), step(2), step(3), watch.", zeroTrace},
	} {
		sys, output := load(t, test.config)
		if solve(t, sys, test.query); output.String() != test.want {
			t.Errorf("%s: got\n%swant\n%s", test.name, output, test.want)
		}
	}
}

func TestCloneTracesAlone(t *testing.T) {
	sys, output := load(t, chr.Config{})
	twin, err := sys.Clone()
	if err != nil {
		t.Fatal(err)
	}
	solve(t, twin, "chr_trace, gcd(0).")
	if solve(t, sys, "gcd(0)."); output.String() != zeroTrace {
		t.Errorf("got\n%s", output)
	}
}

func TestTraceDoesNotReviveReplacedRules(t *testing.T) {
	sys, output := load(t, chr.Config{})
	if err := sys.ConsultString(t.Context(), "t.pl", "gcd(N) :- write(N)."); err != nil {
		t.Fatal(err)
	}
	if solve(t, sys, "chr_trace, gcd(0), \\+ catch(wait(1), _, fail)."); output.String() != "0" {
		t.Errorf("got\n%s", output)
	}
}

func TestProfile(t *testing.T) {
	sys, _ := load(t, chr.Config{Profile: true})
	solve(t, sys, "gcd(2), gcd(4), wait(X), X = 1.")
	rules, err := sys.Profile()
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	for _, r := range rules {
		fmt.Fprintf(&got, "%s: %d of %d; ", r.Rule, r.Firings, r.Tries)
	}
	if want := "zero: 1 of 4; 2: 2 of 4; ready: 1 of 2; 4: 0 of 0; "; got.String() != want {
		t.Errorf("got %s", &got)
	}
}

func TestShowStore(t *testing.T) {
	sys, output := load(t, chr.Config{})
	solve(t, sys, `step('A'), step("b"), gcd(3), chr_show_store(user), chr_show_store(other).`)
	if want := "gcd(3)\nstep(\"b\")\nstep('A')\n"; output.String() != want {
		t.Errorf("got\n%s", output)
	}
}
