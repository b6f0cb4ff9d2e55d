package textio_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

func newMachine(t testing.TB) *core.Machine {
	m := core.New()
	builtin.Install(m)
	textio.Install(m)
	rulebook.Install(m)
	if err := load.Install(m); err != nil {
		t.Fatal(err)
	}
	load.Configure(m, load.Config{Report: func(d load.Diagnostic) {
		if !d.Warning {
			t.Errorf("%s: %s", d.Pos, d.Message)
		}
	}})
	return m
}

var errFailed = errors.New("the goal failed")

// solve runs a goal once and flushes its output.
func solve(ctx context.Context, m *core.Machine, goal string) error {
	clause, err := syntax.Parse(goal, m.ReadOptions(m.User()))
	if err != nil {
		return err
	}
	_, ok, err := m.Solve(ctx, m.User(), clause.Term)
	if exception, thrown := errors.AsType[*term.Exception](err); thrown {
		return errors.Join(errors.New(message.Describe(exception.Ball, nil)), exception.Cause)
	}
	if err == nil && !ok {
		return errFailed
	}
	return errors.Join(err, textio.Flush(m))
}

func mustSolve(t *testing.T, m *core.Machine, goal string) {
	t.Helper()
	if err := solve(t.Context(), m, goal); err != nil {
		t.Fatalf("%s: %v", goal, err)
	}
}

func TestRecordedAnswers(t *testing.T) { checkRecorded(t, "cases.pl", "answers.txt") }

func TestRecordedFiles(t *testing.T) { checkRecorded(t, "files.pl", "files.txt") }

// checkRecorded runs a program of testdata in an empty directory.
func checkRecorded(t *testing.T, program, recording string) {
	answers, err := os.ReadFile("testdata/" + recording)
	if err != nil {
		t.Fatal(err)
	}
	for _, stress := range []bool{false, true} {
		var out strings.Builder
		m := newMachine(t)
		textio.Configure(m, nil, &out, &out, nil)
		if err := load.File(t.Context(), m, "testdata/"+program); err != nil {
			t.Fatal(err)
		}
		if err := filesys.Of(m).Chdir(t.TempDir()); err != nil {
			t.Fatal(err)
		}
		m.SetStress(stress)
		mustSolve(t, m, "main")
		got, want := strings.Split(out.String(), "\n"), strings.Split(string(answers), "\n")
		if len(got) != len(want) {
			t.Fatalf("got %d lines, want %d", len(got), len(want))
		}
		for i := range got {
			if got[i] != want[i] {
				t.Errorf("stress %v\n got %s\nwant %s", stress, got[i], want[i])
			}
		}
	}
}

// transcript records each use of the standard streams.
type transcript []string

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (log *transcript) writer(name string) io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		*log = append(*log, name+" "+string(p))
		return len(p), nil
	})
}

func TestOrderOfStandardStreams(t *testing.T) {
	var log transcript
	stdin := readerFunc(func(p []byte) (int, error) {
		log = append(log, "in")
		return copy(p, "x.\n"), nil
	})
	m := newMachine(t)
	textio.Configure(m, stdin, log.writer("out"), log.writer("err"), nil)
	mustSolve(t, m, `write(a), write(b), nl, write(c), print_message(warning, format("d", [])), write('? '), read(X), write(X)`)
	want := transcript{"out ab\n", "out c", "err Warning: ", "err d", "err \n", "out ? ", "in", "out x"}
	if !slices.Equal(log, want) {
		t.Errorf("got %q, want %q", log, want)
	}
}

func TestUnbufferedOutput(t *testing.T) {
	var log transcript
	m := newMachine(t)
	textio.Configure(m, nil, log.writer("out"), nil, nil)
	mustSolve(t, m, `set_stream(user_output, buffer(false)), write(a), write(b)`)
	if want := (transcript{"out a", "out b"}); !slices.Equal(log, want) {
		t.Errorf("got %q, want %q", log, want)
	}
}

func TestCyclicTermToADepth(t *testing.T) {
	mustSolve(t, newMachine(t), `\+ \+ (X = f(X), format(string("f(f(f(f(f(...)))))"), "~W", [X, [max_depth(5)]]))`)
}

func TestFailingStreams(t *testing.T) {
	broken := errors.New("broken pipe")
	fail := func([]byte) (int, error) { return 0, broken }
	m := newMachine(t)
	textio.Configure(m, readerFunc(fail), writerFunc(fail), nil, nil)
	for goal, want := range map[string]string{
		"writeln(a)":  "writeln/1: cannot write stream user_output (broken pipe)",
		"get_char(_)": "get_char/1: cannot read stream user_input (broken pipe)",
	} {
		if err := solve(t.Context(), m, goal); !errors.Is(err, broken) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", goal, err)
		}
	}
}

func TestCancelledReadLosesNoInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	typed := make(chan string)
	m := newMachine(t)
	textio.Configure(m, readerFunc(func(p []byte) (int, error) {
		cancel()
		return copy(p, <-typed), nil
	}), nil, nil, nil)
	if err := solve(ctx, m, "read(_)"); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	typed <- "late.\n"
	mustSolve(t, m, "read(late)")
}

// explosive binds T to a small term whose text is 2^60 characters long.
const explosive = "numlist(1, 60, L), foldl([_, X, X+X]>>true, L, a, T), "

func TestEndlessOutputIsCancelled(t *testing.T) {
	for _, goal := range []string{"write(T)", "write_canonical(T)", "portray_clause(T)", "tab(1000000000000)"} {
		ctx, cancel := context.WithCancel(t.Context())
		m := newMachine(t)
		textio.Configure(m, nil, writerFunc(func(p []byte) (int, error) { cancel(); return len(p), nil }), nil, nil)
		if err := solve(ctx, m, explosive+goal); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", goal, err)
		}
	}
}

func TestTextInMemoryKeepsToTheLimit(t *testing.T) {
	m := newMachine(t)
	m.SetLimit(2 << 20)
	textio.Configure(m, readerFunc(func(p []byte) (int, error) { return len(p), nil }), nil, nil, nil)
	for _, goal := range []string{
		"term_to_atom(T, _)", `format("~t~w~10|", [T])`, `format(atom(_), "~2000000000f", [1])`,
		`with_output_to(string(_), (repeat, write(abcdefghijklmnop), fail))`, "read_string(user_input, _, _)",
	} {
		if err := solve(t.Context(), m, explosive+goal); err == nil || !strings.Contains(err.Error(), "memory limit") {
			t.Errorf("%s: got %v", goal, err)
		}
		mustSolve(t, m, `forall(between(1, 20, _), with_output_to(string(_), tab(100000)))`)
	}
}

// SWI-Prolog 9.0.4 counts a tab one column short here, though not in line_position/2.
func TestColumnsAfterATab(t *testing.T) {
	mustSolve(t, newMachine(t), `format(string("a\tb   c"), "a\tb~12|c", [])`)
}

func TestSyntaxErrorsInStreamsHaveAPosition(t *testing.T) {
	m := newMachine(t)
	textio.Configure(m, strings.NewReader("a.\n\nb. f(c d).\n"), nil, nil, nil)
	err := solve(t.Context(), m, "read(a), read(b), read(_)")
	if err == nil || !strings.Contains(err.Error(), "operator expected before `d` (line 3, column 8 of user_input)") {
		t.Errorf("got %v", err)
	}
}

func TestTimeReportsEachOutcome(t *testing.T) {
	var stderr strings.Builder
	m := newMachine(t)
	textio.Configure(m, nil, nil, &stderr, nil)
	mustSolve(t, m, `findall(X, time(member(X, [1, 2])), [1, 2]), \+ time(fail), catch(time(throw(x)), x, true)`)
	if n := strings.Count(stderr.String(), " inferences, "); n != 4 {
		t.Errorf("got %d reports:\n%s", n, &stderr)
	}
}

func TestMessageHookIntercepts(t *testing.T) {
	var stderr strings.Builder
	m := newMachine(t)
	textio.Configure(m, nil, nil, &stderr, nil)
	mustSolve(t, m, `assertz(message_hook(quiet, error, _)), print_message(error, quiet),
		print_message(error, error(type_error(integer, a), _)), print_message(silent, other)`)
	if want := "ERROR: type error: expected integer, found a (an atom)\n"; stderr.String() != want {
		t.Errorf("got %q, want %q", &stderr, want)
	}
}

func TestClonesShareAWriterSafely(t *testing.T) {
	var out bytes.Buffer
	m := newMachine(t)
	textio.Configure(m, nil, &out, &out, nil)
	var group sync.WaitGroup
	for range 8 {
		twin := m.Clone()
		group.Go(func() {
			if err := solve(t.Context(), twin, "forall(between(1, 100, _), (write(whole), write(' line'), nl))"); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if out.String() != strings.Repeat("whole line\n", 800) {
		t.Errorf("lines were mixed:\n%.200s", &out)
	}
}

// FuzzFormat checks that a format either works or raises an ordinary error,
// and gives back the memory that it took.
func FuzzFormat(f *testing.F) {
	f.Add("~w~t~2f~20|~3e~*c~n", 2.5, int64(7))
	f.Add("~`*t~D~+~0g~t~16r~N~s", -1e-300, int64(-1234))
	m := newMachine(f)
	m.SetLimit(1 << 20)
	f.Fuzz(func(t *testing.T, template string, x float64, n int64) {
		args := term.List(term.Int(n), term.Float(x), term.Float(x), term.Int(n), term.Int(n), term.String(template))
		goal := term.New("format", term.New("string", &term.Var{}), term.String(template), args)
		before := m.Used()
		_, _, err := m.Solve(t.Context(), m.User(), goal)
		if exception, ok := errors.AsType[*term.Exception](err); ok {
			if text := message.Describe(exception.Ball, nil); strings.Contains(text, "system error") {
				t.Fatal(text)
			}
		}
		if kept := m.Used() - before; kept > 4096 {
			t.Fatalf("%d bytes were kept", kept)
		}
	})
}
