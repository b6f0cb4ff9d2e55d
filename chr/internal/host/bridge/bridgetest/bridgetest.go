// Package bridgetest is what the tests of the bridge and of the host engine share.
package bridgetest

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
)

// Fixture is a system attached to a host, with their common output.
type Fixture struct {
	*chr.System
	t           *testing.T
	Interpreter *prolog.Interpreter
	Out         *strings.Builder
}

// Attach loads clauses into a new host, attaches a system, and consults program.
func Attach(t *testing.T, config chr.Config, clauses, program string) *Fixture {
	t.Helper()
	f := &Fixture{t: t, Out: &strings.Builder{}}
	f.Interpreter = prolog.New(strings.NewReader(""), f.Out)
	Check(t, f.Interpreter.Exec(clauses))
	var err error
	f.System, err = chr.Attach(f.Interpreter, config)
	Check(t, err)
	Check(t, f.ConsultString(t.Context(), "test.pl", ":- use_module(library(chr)).\n"+program))
	return f
}

// Stressed makes the core collect garbage, and so move terms, whenever it can.
func (f *Fixture) Stressed() *Fixture {
	private.Open(f.System).Stress()
	return f
}

// Check ends the test if there is an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Run solves goal once in the core and returns what it wrote.
func (f *Fixture) Run(goal string) (string, error) {
	f.Out.Reset()
	err := f.QuerySolution(f.t.Context(), goal+".").Err()
	return f.Out.String(), err
}

// Answers returns the values of X in all solutions of goal, or the error term.
func (f *Fixture) Answers(goal string) string {
	f.t.Helper()
	out, err := f.Run(fmt.Sprintf("catch(findall(X, (%s), Xs), Ball, (Ball = error(Xs, _) -> true ; Xs = Ball)), print(Xs)", goal))
	if err != nil {
		f.t.Fatalf("%s: %v", goal, err)
	}
	return out
}

// HostAnswers is answers for a query of the host's own.
func (f *Fixture) HostAnswers(goal string) string {
	f.t.Helper()
	solutions, err := f.Interpreter.QueryContext(f.t.Context(), goal+".")
	Check(f.t, err)
	var values []string
	for solutions.Next() {
		var answer struct{ X prolog.TermString }
		Check(f.t, solutions.Scan(&answer))
		values = append(values, string(answer.X))
	}
	if err := solutions.Err(); err != nil {
		return err.Error()
	}
	return "[" + strings.Join(values, ",") + "]"
}

// Example is a goal and its answers.
type Example [2]string

// Expect checks the answers to each example.
func Expect(t *testing.T, answers func(string) string, examples []Example) {
	t.Helper()
	for _, e := range examples {
		if got := answers(e[0]); got != e[1] {
			t.Errorf("%s\n got %s\nwant %s", e[0], got, e[1])
		}
	}
}

// Searches counts the goroutines that are running or holding a call to the host.
func Searches() int {
	stacks := make([]byte, 1<<22)
	return strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "bridge.(*hostCall).force(")
}

// ExpectNoSearches gives goroutines that have been told to end the time to do so.
func ExpectNoSearches(t *testing.T, nudge func()) {
	t.Helper()
	for tries := 0; Searches() > 0; tries++ {
		if tries == 500 {
			t.Fatalf("%d goroutines are left", Searches())
		}
		nudge()
		time.Sleep(10 * time.Millisecond)
	}
}

// Define gives the host a Go predicate of one argument.
func Define(f *Fixture, name string, p func(x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise) {
	f.Interpreter.Register1(engine.NewAtom(name), func(_ *engine.VM, x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return p(x, k, env)
	})
}
