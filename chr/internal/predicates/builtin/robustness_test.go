package builtin_test

import (
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/testsize"
	"github.com/gochr/gochr/lib"
)

// installed returns the predicates that Install defines, always in the same order.
func installed() (names []term.Indicator) {
	m := core.New()
	before := m.Procs(m.System())
	builtin.Install(m)
	for _, proc := range m.Procs(m.System()) {
		if !slices.Contains(before, proc) {
			names = append(names, proc.Indicator)
		}
	}
	slices.SortFunc(names, func(a, b term.Indicator) int { return strings.Compare(a.String(), b.String()) })
	return names
}

// oddTerms are arguments of every kind. C is a cyclic list, D another cyclic
// term, and F a variable with a frozen goal.
var oddTerms = strings.Fields(`X X X Y Y Z F C D 0 1 2 -1 97 55296 1152921504606846975 -1152921504606846976
	100000000000000000000 -100000000000000000000 1.5 [] [] a abc '' 'é€' "" "s" @< true alpha digit(X) to_lower(Y)
	[X] [1,2] [a,b] [a|X] [a|b] [b-1,a-X] [97,X] [[]] f(X) f(a,Y) a/1 X/Y a//X user:X X:a att(a,1,X) seed(1)`)

// The machine turns a Go panic in a built-in into a system_error.
func TestNoArgumentsMakeABuiltinPanic(t *testing.T) {
	tries := testsize.Pick(40, 150)
	random := rand.New(rand.NewPCG(1, 2))
	m, _ := newMachine(t)
	// Some of the arguments become the names of new folders.
	t.Chdir(t.TempDir())
	m.SetLimit(8 << 20)
	for _, pi := range installed() {
		name := syntax.Format(pi.Name, syntax.WriteOptions{Quoted: true})
		if pi.Arity == 0 || name == "sleep" {
			continue
		}
		for range tries {
			args := make([]string, pi.Arity)
			for i := range args {
				args[i] = oddTerms[random.IntN(len(oddTerms))]
			}
			goal := name + "(" + strings.Join(args, ", ") + ")"
			query := parse(t, "C = [a|C], D = f(D), freeze(F, true), forall(limit(3, "+goal+"), true)")
			m.LimitSteps(2000) // Some searches have no end, such as reverse(X, [a|X]).
			if _, _, err := m.Solve(t.Context(), m.User(), query); isSystemError(err) {
				t.Fatalf("%s: %v", goal, errors.Unwrap(err))
			}
		}
	}
}

func isSystemError(err error) bool {
	var e *term.Exception
	return errors.As(err, &e) && strings.HasPrefix(syntax.Format(e.Ball, syntax.WriteOptions{}), "error(system_error")
}

func TestSleepCanBeCancelled(t *testing.T) {
	m, _ := newMachine(t)
	ctx, cancel := context.WithCancel(t.Context())
	m.Define("cancel", 0, func(*core.Machine, []heap.Word) bool { cancel(); return true })
	if _, _, err := m.Solve(ctx, m.User(), parse(t, "cancel, catch(sleep(1.0e99), _, true)")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// newMachine fails the test for any diagnostic, such as a singleton variable or
// an export that is not defined.
func TestEveryLibraryLoadsCleanly(t *testing.T) {
	top, _ := fs.Glob(lib.Files, "*.pl")
	nested, _ := fs.Glob(lib.Files, "*/*.pl")
	m, _ := newMachine(t)
	for _, path := range append(top, nested...) {
		// Package fd, which imports this one, tests its own library.
		if path != "boot.pl" && path != "clp/clpfd.pl" {
			prove(t, m, term.New("use_module", term.New("library", term.Intern(path)), term.Nil))
		}
	}
}

func TestEveryBuiltinIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../../docs/builtins.md")
	if err != nil {
		t.Fatal(err)
	}
	m, _ := newMachine(t)
	for _, pi := range installed() {
		_, supported, _ := m.Solve(t.Context(), m.User(), term.New("current_predicate", pi.Term()))
		if name := pi.Name.String(); supported && name[0] != '$' && !strings.Contains(string(manual), "`"+name+"/") {
			t.Errorf("%v is not in the manual", pi)
		}
	}
}
