package load_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/lib"
)

func TestEveryLibraryLoadsCleanly(t *testing.T) {
	err := fs.WalkDir(lib.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		// Package fd tests its own library.
		if err != nil || entry.IsDir() || path == "boot.pl" || path == "clp/clpfd.pl" {
			return err
		}
		s := newSystem(t)
		s.run(fmt.Sprintf("use_module(library('%s'))", path))
		s.expect("", "")
		for _, module := range s.Modules() {
			for _, pi := range module.Exports {
				if s.Resolve(module, pi) == nil {
					t.Errorf("%s: %s:%s is exported but not defined", path, module.Name, pi)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestMake(t *testing.T) {
	s := newSystem(t)
	s.write("main.pl", ":- use_module(m). :- include(part). :- dynamic d/1. d(file). :- writeln(main).")
	s.write("m.pl", ":- module(m, [p/1]). p(1). gone.")
	s.write("part.pl", "q(1).")
	s.consult("main")
	s.run("assertz(d(asserted)), make")
	s.expect("main\n% No file has changed\n", "")

	s.write("m.pl", ":- module(m, [p/1, new/0]). p(2). new.")
	s.run(`make, findall(X, p(X), L), new, \+ current_predicate(m:gone/0), writeln(L)`)
	s.expect("% Reloaded m.pl\n[2]\n", "")

	s.write("part.pl", "q(2).")
	s.run("make, findall(X, (q(X) ; d(X)), L), writeln(L)")
	s.expect("main\n% Reloaded main.pl\n[2,file,asserted]\n", "")
}

func TestReloadingCHR(t *testing.T) {
	s := newSystem(t)
	for _, word := range []string{"old", "new"} {
		s.write("rules.chr", ":- chr_constraint a/1.\na(X), a(X) <=> writeln("+word+").")
		s.consult("rules.chr")
		s.run("a(1), a(1)")
		s.expect(word+"\n", "")
	}
}

func TestClonesLoadIndependently(t *testing.T) {
	s := newSystem(t)
	s.write("a.pl", ":- op(700, xfx, is_a). p(1).")
	s.consult("a")
	twin := &system{Machine: s.Clone(), t: t}
	twin.configure(load.Config{FS: s.files})
	s.write("a.pl", ":- op(0, xfx, is_a). p(2).")
	twin.run("make, p(X), writeln(is_a(X, x))")
	twin.expect("% Reloaded a.pl\nis_a(2,x)\n", "")
	s.run("p(X), writeln(X is_a x)")
	s.expect("1 is_a x\n", "")
}

func TestDiskAndSandbox(t *testing.T) {
	dir := t.TempDir()
	s := newSystem(t)
	s.must(os.WriteFile(filepath.Join(dir, "a.pl"), []byte("\ufeff:- [b].\r\n"), 0o600))
	s.must(os.WriteFile(filepath.Join(dir, "b.pl"), []byte(":- writeln(b)."), 0o600))

	s.consult(filepath.Join(dir, "a"))
	if len(s.diagnostics) != 1 || !errors.Is(s.diagnostics[0].Cause, fs.ErrNotExist) {
		t.Errorf("the sandbox gave %v", s.diagnostics)
	}
	s.expect("", "...a...\n")

	s.configure(load.Config{FS: s.files})
	s.consult(filepath.Join(dir, "a"))
	s.expect("b\n", "")
}

func TestDiagnosticHasSourceLine(t *testing.T) {
	s := newSystem(t)
	s.write("main.pl", ":- include(part).")
	s.write("part.pl", "ok.\r\nbad :- a b.\r\n")
	s.consult("main")
	if len(s.diagnostics) != 1 || s.diagnostics[0].Source != "bad :- a b." || s.diagnostics[0].Pos.String() != "part.pl:2:10" {
		t.Errorf("got %+v", s.diagnostics)
	}
}

func TestHaltAndCancellationEndTheLoad(t *testing.T) {
	s := newSystem(t)
	s.write("main.pl", "p(1). :- [inner]. :- writeln(after).")
	s.write("inner.pl", ":- halt(3).")
	if halt, ok := errors.AsType[*core.Halt](load.File(t.Context(), s.Machine, "main")); !ok || halt.Code != 3 {
		t.Errorf("got %v, want halt(3)", halt)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := load.Text(ctx, s.Machine, "text", "q."); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	s.write("inner.pl", "")
	s.consult("main")
	s.run("findall(X, p(X), L), writeln(L)")
	s.expect("after\n[1]\n", "")
}

func TestListingLoadsAsTheSameProgram(t *testing.T) {
	s := newSystem(t)
	s.write("main.pl", `:- use_module(library(chr)).
		:- op(700, xfx, divides).
		:- chr_constraint gcd/1.
		zero @ gcd(0) <=> true.
		step @ gcd(N) \ gcd(M) <=> N =< M | R is M mod N, gcd(R).
		word --> [gcd].
		:- initialization((gcd(9), gcd(6), find_chr_constraint(gcd(G)), phrase(word, W), writeln(G divides W))).`)
	var listing strings.Builder
	s.must(load.Listing(t.Context(), s.Machine, "main", &listing))
	s.expect("", "")
	if text := listing.String(); strings.Contains(text, "<=>") || !strings.Contains(text, "% gcd/1, main.pl:3") {
		t.Errorf("unexpected listing:\n%s", text)
	}
	fresh := newSystem(t)
	fresh.must(load.Text(t.Context(), fresh.Machine, "listing", listing.String()))
	fresh.expect("3 divides [gcd]\n", "")
}

func TestLongBodiesExpand(t *testing.T) {
	const n = 20_000
	s := newSystem(t)
	s.write("main.pl", "goal_expansion(skip, true).\ng --> "+strings.Repeat("[a], ", n)+"{skip}.")
	s.consult("main")
	s.run("phrase(g, L), length(L, N), writeln(N)")
	s.expect(fmt.Sprintln(n), "")
}

func BenchmarkFacts(b *testing.B) {
	var text strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&text, "edge(%d, node%d, [a,b]).\n", i, i%1000)
	}
	for b.Loop() {
		s := newSystem(b)
		s.must(load.Text(b.Context(), s.Machine, "facts", text.String()))
	}
}

// countdown is a context that ends after it has been consulted a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestInterruptedAutoloadIsRepeated(t *testing.T) {
	const goal = "list_to_assoc([a-1], A), put_assoc(b, A, 2, B), assoc_to_values(B, L), writeln(L)"
	for steps := 2; steps < 40; steps += 5 {
		s := newSystem(t)
		if err := load.Text(&countdown{t.Context(), steps}, s.Machine, "first", ":- "+goal+"."); !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d steps: got %v, want cancellation", steps, err)
		}
		s.run(goal)
		s.expect("[1,2]\n", "")
	}
}

func TestCheckReadsEveryFormOfSourceMarker(t *testing.T) {
	s := newSystem(t)
	s.write("m.pl", "p :- '$source'(a, 'rules.pl', 3:4), q.\nr :- '$source'(a, b, c), z.")
	s.must(load.Check(t.Context(), s.Machine, "m"))
	s.expect("", "rules.pl:3:4: warning: q/0 is called but not defined\nm.pl:2:1: warning: z/0 is called but not defined\n")
}

func TestRulesMayBeGeneratedBeforeTheFirstClause(t *testing.T) {
	s := newSystem(t)
	s.write("hook.pl", `:- use_module(library(chr)).
		term_expansion(begin_of_file, []) :- expand_term((:- chr_constraint a/0), _), expand_term((a <=> writeln(fired)), _).`)
	s.write("empty.pl", "")
	s.run("consult(hook), consult(empty), a")
	s.expect("fired\n", "")
}

func TestCheckedFileIsLoadedAgainToRun(t *testing.T) {
	s := newSystem(t)
	s.write("m.pl", ":- module(m, []). :- initialization(writeln(ran)).")
	s.must(load.Check(t.Context(), s.Machine, "m"))
	s.expect("", "")
	s.run("use_module(m), use_module(m)")
	s.expect("ran\n", "")
}
