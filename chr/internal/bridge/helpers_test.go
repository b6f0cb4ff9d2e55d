package bridge_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testhook"
)

// fixture is a system attached to a host, with their common output.
type fixture struct {
	*chr.System
	t    *testing.T
	host *prolog.Interpreter
	out  *strings.Builder
}

// attach loads clauses into a new host, attaches a system, and consults program.
func attach(t *testing.T, config chr.Config, clauses, program string) *fixture {
	t.Helper()
	f := &fixture{t: t, out: &strings.Builder{}}
	f.host = prolog.New(strings.NewReader(""), f.out)
	check(t, f.host.Exec(clauses))
	var err error
	f.System, err = chr.Attach(f.host, config)
	check(t, err)
	check(t, f.ConsultString(t.Context(), "test.pl", ":- use_module(library(chr)).\n"+program))
	return f
}

// stressed makes the core collect garbage, and so move terms, whenever it can.
func (f *fixture) stressed() *fixture {
	testhook.Stress(f.System)
	return f
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run solves goal once in the core and returns what it wrote.
func (f *fixture) run(goal string) (string, error) {
	f.out.Reset()
	err := f.QuerySolution(f.t.Context(), goal+".").Err()
	return f.out.String(), err
}

// answers returns the values of X in all solutions of goal, or the error term.
func (f *fixture) answers(goal string) string {
	f.t.Helper()
	out, err := f.run(fmt.Sprintf("catch(findall(X, (%s), Xs), Ball, (Ball = error(Xs, _) -> true ; Xs = Ball)), print(Xs)", goal))
	if err != nil {
		f.t.Fatalf("%s: %v", goal, err)
	}
	return out
}

// hostAnswers is answers for a query of the host's own.
func (f *fixture) hostAnswers(goal string) string {
	f.t.Helper()
	solutions, err := f.host.QueryContext(f.t.Context(), goal+".")
	check(f.t, err)
	var values []string
	for solutions.Next() {
		var answer struct{ X prolog.TermString }
		check(f.t, solutions.Scan(&answer))
		values = append(values, string(answer.X))
	}
	if err := solutions.Err(); err != nil {
		return err.Error()
	}
	return "[" + strings.Join(values, ",") + "]"
}

type example struct{ goal, want string }

func expect(t *testing.T, answers func(string) string, examples []example) {
	t.Helper()
	for _, e := range examples {
		if got := answers(e.goal); got != e.want {
			t.Errorf("%s\n got %s\nwant %s", e.goal, got, e.want)
		}
	}
}

// searches counts the goroutines that are running or holding a call to the host.
func searches() int {
	stacks := make([]byte, 1<<22)
	return strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "bridge.(*search).start.func1(")
}

// expectNoSearches gives goroutines that have been told to end the time to do so.
func expectNoSearches(t *testing.T, nudge func()) {
	t.Helper()
	for tries := 0; searches() > 0; tries++ {
		if tries == 500 {
			t.Fatalf("%d goroutines are left", searches())
		}
		nudge()
		time.Sleep(10 * time.Millisecond)
	}
}
