package chr_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

func files(nameAndText ...string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for i := 0; i < len(nameAndText); i += 2 {
		fsys[nameAndText[i]] = &fstest.MapFile{Data: []byte(nameAndText[i+1])}
	}
	return fsys
}

func TestStreams(t *testing.T) {
	var stdout, stderr strings.Builder
	sys := newSystem(t, chr.Config{Stdin: strings.NewReader("hello(1)."), Stdout: &stdout, Stderr: &stderr}, "")
	must(t, sys.Post(t.Context(), "read(X), write(X), write(user_error, e), read(end_of_file)"))
	if stdout.String() != "hello(1)" || stderr.String() != "e" {
		t.Errorf("wrote %q and %q", stdout.String(), stderr.String())
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestWriteErrorUndoesPost(t *testing.T) {
	sys := newSystem(t, chr.Config{Stdout: brokenWriter{}}, graphRules)
	wantIs(t, sys.Post(t.Context(), "edge(1, 2), write(a)"), io.ErrClosedPipe)
	wantIs(t, sys.Post(t.Context(), "edge(1, 2), nl"), io.ErrClosedPipe)
	wantStore(t, sys, "[]")
}

func TestConsultReportsEveryMistake(t *testing.T) {
	const program = "a(1).\na(2) :- foo bar.\n:- atom_length(_, _).\nb(Alone).\nc(3).\n"
	var reported []string
	sys, err := chr.New(chr.Config{Report: func(d chr.Diagnostic) { reported = append(reported, fmt.Sprint(d.Pos.Line, d.Warning)) }})
	must(t, err)
	err = sys.ConsultString(t.Context(), "p.pl", program)
	wantMessage(t, err, "p.pl:2:13: ", "\np.pl:3:1: ")
	if ball := ballOf(t, err); !strings.HasPrefix(ball, "error(syntax_error(") {
		t.Errorf("the first ball is %s", ball)
	}
	if got := fmt.Sprint(reported); got != "[2 false 3 false 4 true]" {
		t.Errorf("reported %s", got)
	}
	wantAnswers(t, sys, "X = 1, Y = 3", "a(X), c(Y)")

	var stderr strings.Builder
	sys, err = chr.New(chr.Config{Stderr: &stderr})
	must(t, err)
	asError(t, sys.ConsultString(t.Context(), "p.pl", program))
	if text := stderr.String(); !strings.HasPrefix(text, "p.pl:4:3: warning: ") || strings.Contains(text, "p.pl:2") {
		t.Errorf("Stderr should have only the warning, but has %q", text)
	}
}

func TestDiagnosticString(t *testing.T) {
	pos := func(column int) chr.Position { return chr.Position{File: "f", Line: 2, Column: column} }
	long := strings.Repeat("a", 500) + "X" + strings.Repeat("b", 500)
	for _, c := range []struct {
		d    chr.Diagnostic
		want string
	}{
		{chr.Diagnostic{Message: "m"}, "m"},
		{chr.Diagnostic{Pos: pos(0), Warning: true, Message: "m", Source: "a."}, "f:2: warning: m\n    a."},
		{chr.Diagnostic{Pos: pos(4), Message: "m", Source: "\té \x1b"}, "f:2:4: m\n    \té \uFFFD\n    \t  ^"},
		{chr.Diagnostic{Pos: pos(9), Message: "m", Source: "ab"}, "f:2:9: m\n    ab\n      ^"},
		{chr.Diagnostic{Pos: pos(501), Message: "m", Source: long}, "f:2:501: m\n    ..." + long[440:560] + "...\n" + strings.Repeat(" ", 67) + "^"},
	} {
		if got := c.d.String(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestConsultFromFS(t *testing.T) {
	sys, err := chr.New(chr.Config{FS: files("app/main.pl", ":- use_module(part).", "app/part.pl", ":- module(part, [p/1]).\np(1).")})
	must(t, err)
	must(t, sys.Consult(t.Context(), "app/main.pl"))
	wantAnswers(t, sys, "X = 1", "p(X)")
	err = sys.Consult(t.Context(), "absent.pl")
	wantIs(t, err, fs.ErrNotExist)
	wantMessage(t, err, "absent.pl")
}

func TestCheckAndCompileRunNoGoals(t *testing.T) {
	var stdout, listing strings.Builder
	config := chr.Config{Stdout: &stdout, FS: files("p.pl", leqRules+":- write(ran).\n:- initialization(halt).")}
	sys := newSystem(t, config, "")
	must(t, sys.Check(t.Context(), "p.pl"))
	wantAnswers(t, sys, "A = B", "leq(A, B), leq(B, A)")
	must(t, sys.Compile(t.Context(), "p.pl", &listing))
	if stdout.Len() > 0 || !strings.Contains(listing.String(), "'$chr_insert'") {
		t.Errorf("wrote %q, and the listing is\n%s", stdout.String(), listing.String())
	}
	wantIs(t, sys.Compile(t.Context(), "p.pl", brokenWriter{}), io.ErrClosedPipe)
}

func TestTraceAndProfile(t *testing.T) {
	var stderr strings.Builder
	sys := newSystem(t, chr.Config{Trace: true, Profile: true, Stderr: &stderr}, `:- use_module(library(chr)).
		:- chr_constraint down/1.
		step @ down(N) <=> N > 0 | M is N - 1, down(M).`)
	must(t, sys.Post(t.Context(), "down(3)"))
	if n := strings.Count(stderr.String(), "fire"); n != 3 {
		t.Errorf("the trace has %d firings:\n%s", n, stderr.String())
	}
	profile, err := sys.Profile()
	must(t, err)
	if got := fmt.Sprint(profile); got != "[{step rules:3:3 4 3}]" {
		t.Errorf("the profile is %s", got)
	}
	_, err = newSystem(t, chr.Config{}, "").Profile()
	wantMessage(t, err, "Config.Profile")
}

func TestHalt(t *testing.T) {
	sys := newSystem(t, chr.Config{}, graphRules)
	for code, err := range []error{
		sys.Post(t.Context(), "edge(1, 2), halt"),
		sys.Post(t.Context(), "catch(halt(1), _, true)"),
		sys.ConsultString(t.Context(), "stop", ":- halt(2)."),
	} {
		if halt, ok := errors.AsType[*chr.HaltError](err); !ok || halt.Code != code {
			t.Errorf("got %v, want status %d", err, code)
		}
	}
	if sys.Host().QuerySolution("halt(3).").Err() == nil {
		t.Error("halt/1 succeeded on the host")
	}
	wantStore(t, sys, "[]")
}

func TestSandbox(t *testing.T) {
	dir := t.TempDir()
	outside, fresh := filepath.Join(dir, "outside.pl"), filepath.Join(dir, "fresh.pl")
	must(t, os.WriteFile(outside, []byte("outside(1).\n"), 0o600))
	goals := []string{"consult(?)", "ensure_loaded(?)", "open(?, read, _)", "open(?, append, _, [])", "exists_file(?)"}

	open := newSystem(t, chr.Config{}, "")
	for _, goal := range goals {
		must(t, open.Post(t.Context(), goal, chr.Atom(outside)))
	}

	config := chr.Config{Sandbox: true, FS: files("inside.pl", "inside(1).\n"), Report: func(chr.Diagnostic) {}}
	sys := newSystem(t, config, "")
	twin, err := sys.Clone()
	must(t, err)
	attached, err := chr.Attach(prolog.New(nil, io.Discard), config)
	must(t, err)
	for _, sys := range []*chr.System{sys, twin, attached} {
		must(t, sys.Consult(t.Context(), "inside.pl"))
		wantAnswers(t, sys, "T = inside(1)", "open('inside.pl', read, _S), read(_S, T), close(_S)")
		asError(t, sys.Consult(t.Context(), outside))
		for _, goal := range append(goals, "open(?, write, _)", "delete_file(?)") {
			for _, path := range []string{outside, fresh} {
				if sys.Post(t.Context(), goal, chr.Atom(path)) == nil {
					t.Errorf("%s reached %s", goal, path)
				}
				if sys.Host().QuerySolution("atom_chars(F, ?), "+strings.Replace(goal, "?", "F", 1)+".", path).Err() == nil {
					t.Errorf("%s reached %s through the host", goal, path)
				}
			}
		}
	}
	if _, err := os.Stat(fresh); err == nil {
		t.Error("a file was created")
	}
}

func TestCloneIsIndependent(t *testing.T) {
	sys := newSystem(t, chr.Config{}, counterRules+":- dynamic seen/1.")
	must(t, sys.Post(t.Context(), "total(1), assertz(seen(before))"))
	twin, err := sys.Clone()
	must(t, err)
	must(t, sys.Post(t.Context(), "add(10), assertz(seen(original))"))
	must(t, twin.Post(t.Context(), "add(20), retract(seen(before))"))
	must(t, twin.ConsultString(t.Context(), "more", ":- op(700, xfx, likes).\na likes b."))
	wantAnswers(t, sys, "L = [before, original], total(11)", "findall(_X, seen(_X), L)")
	wantAnswers(t, twin, "L = [], Y = b, total(21)", "findall(_X, seen(_X), L), a likes Y")
	wantMessage(t, sys.Post(t.Context(), "a likes b"), "syntax error")
	wantMessage(t, sys.Post(t.Context(), "likes(a, b)"), "likes/2")
}

func TestAttach(t *testing.T) {
	wantNoNewGoroutines(t)
	var out strings.Builder
	interpreter := prolog.New(nil, &out)
	must(t, interpreter.Exec("limit(10). earlier(X) :- member(X, [a])."))
	interpreter.Register1(engine.NewAtom("two"), func(vm *engine.VM, x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Unify(vm, x, engine.Integer(2), k, env)
	})
	sys, err := chr.Attach(interpreter, chr.Config{})
	must(t, err)
	if sys.Host() != interpreter {
		t.Error("Host is not the attached interpreter")
	}
	must(t, sys.ConsultString(t.Context(), "rules", `:- use_module(library(chr)).
		:- chr_constraint capped/2.
		capped(N, R) <=> nonvar(N), limit(L), N > L | two(T), R is L * T, write(capped).`))
	wantAnswers(t, sys, "R = 20", "capped(11, R)")

	var got struct {
		R int
		X string
	}
	must(t, interpreter.QuerySolution("capped(N, R), N = 12, earlier(X).").Scan(&got))
	if got.R != 20 || got.X != "a" || out.String() != "cappedcapped" {
		t.Errorf("got %+v and wrote %q", got, out.String())
	}
	must(t, interpreter.QuerySolution("capped(1, _).").Err())
	wantStore(t, sys, "[]")

	must(t, sys.Post(t.Context(), "capped(1, a), assertz(learnt(1))"))
	must(t, sys.Register("three", func() int { return 3 }))
	must(t, interpreter.QuerySolution("learnt(1), three(3), find_chr_constraint(capped(1, a)).").Err())
}

func TestAttachWithoutStreams(t *testing.T) {
	for _, interpreter := range []*prolog.Interpreter{prolog.New(nil, nil), {}} {
		sys, err := chr.Attach(interpreter, chr.Config{})
		must(t, err)
		wantAnswers(t, sys, "X = end_of_file", "writeln(unheard), read(X)")
	}
}

func TestOpenQueryMakesTheSystemBusy(t *testing.T) {
	sys := newSystem(t, chr.Config{}, graphRules)
	host := sys.Host()
	ctx, cancel := context.WithCancel(t.Context())
	sols, err := sys.Query(ctx, "member(X, [1, 2, 3]), edge(X, X)")
	must(t, err)
	sols.Next()

	_, queryErr := sys.Query(ctx, "true")
	_, cloneErr := sys.Clone()
	for _, err := range []error{
		queryErr, cloneErr, sys.Post(ctx, "true"), sys.QuerySolution(ctx, "true").Err(),
		sys.ConsultString(ctx, "more", ""), sys.Register("f", func() {}), host.QuerySolution("edge(1, 2).").Err(),
	} {
		wantIs(t, err, chr.ErrBusy)
	}
	var out struct{ X int }
	if !sols.Next() || sols.Scan(&out) != nil || out.X != 2 {
		t.Errorf("the query was disturbed: %v, %v", out, sols.Err())
	}

	cancel()
	wantStore(t, sys, "[]")
	if sols.Next() {
		t.Error("the query outlived its context")
	}
	wantIs(t, sols.Err(), context.Canceled)
}

func TestMisuseIsAnError(t *testing.T) {
	var none context.Context
	sys := newSystem(t, chr.Config{}, "")
	wantMessage(t, sys.Post(none, "true"), "nil context")
	wantMessage(t, sys.Compile(t.Context(), "p.pl", nil), "writer")
	for _, sys := range []*chr.System{nil, {}} {
		wantMessage(t, sys.Post(t.Context(), "true"), "must come from New")
		_, err := sys.Clone()
		wantMessage(t, err, "must come from New")
	}
	_, err := chr.Attach(nil, chr.Config{})
	wantMessage(t, err, "interpreter")
	_, err = chr.Attach(sys.Host(), chr.Config{})
	wantMessage(t, err, "already the host")
	for _, limit := range []int64{-1, 1000} {
		_, err = chr.New(chr.Config{MaxMemory: limit})
		wantMessage(t, err, "at least")
	}
	sols, _ := sys.Query(t.Context(), "(")
	if sols.Next() || sols.Close() != nil {
		t.Error("the result of a failed Query should be a closed query")
	}
}
