package chrcompiler_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
)

// hang is how long a run may take before it counts as not terminating.
const hang = time.Minute

// run returns what main/0 of a program prints.
func run(t *testing.T, config chr.Config, text string) (string, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hang)
	defer cancel()
	var output strings.Builder
	config.Stdout, config.Stderr = &output, new(strings.Builder)
	sys, err := chr.New(config)
	if err != nil {
		t.Fatal(err)
	}
	if err := sys.ConsultString(ctx, "t.pl", text); err != nil {
		return "", err
	}
	err = sys.QuerySolution(ctx, "main.").Err()
	return output.String(), err
}

func without(optimization string) string { return "\n:- chr_option(disable, " + optimization + ").\n" }

// TestPrograms compares larger programs with what SWI-Prolog 9.0.4 prints.
func TestPrograms(t *testing.T) {
	files, err := filepath.Glob("testdata/*.pl")
	if err != nil || len(files) == 0 {
		t.Fatal(files, err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text, want := readFile(t, file), readFile(t, strings.TrimSuffix(file, ".pl")+".out")
			for _, option := range []string{"", without("all")} {
				if got, err := run(t, chr.Config{}, text+option); err != nil || got != want {
					t.Errorf("%sgot %v and\n%swant\n%s", option, err, got, want)
				}
			}
		})
	}
}

func readFile(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestLoopsRunInConstantSpace(t *testing.T) {
	for name, rules := range map[string]string{
		"removed":               "a(N), b(_) <=> N > 0 | b(N), M is N-1, a(M).",
		"kept, no partner left": "a(N) \\ a(M) <=> N < M, N > 0 | K is N-1, a(K).",
		"kept, last occurrence": "a(N) \\ a(M) <=> N < M | true. a(N) ==> N > 0 | K is N-1, a(K).",
		"kept, dead":            "b(N), a(N) <=> true. a(N) ==> N > 0 | b(N), K is N-1, a(K). a(0) <=> true.",
	} {
		text := useCHR + ":- chr_constraint a/1, b/1.\n" + rules + "\nmain :- b(-1), a(300001), a(300000)."
		if _, err := run(t, chr.Config{MaxMemory: 4 << 20}, text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// TestGuardsThrowOnlyWhereWritten has guards that would throw if they ran before
// their partners were found, or before the tests that protect them.
func TestGuardsThrowOnlyWhereWritten(t *testing.T) {
	for _, text := range []string{
		"a(X), b(_) <=> X > 0 | fail. main :- a(_), a(foo).",
		"a(X), b(Y) <=> Y == ok, 1 // X > 0 | fail. main :- b(no), a(0).",
		"a(X), b(Y) <=> number(Y), Y =:= X + 1 | fail. main :- b(foo), a(bar).",
		"a(X), b(Y) <=> fits(Y), X > 0 | fail. fits(ok). main :- b(no), a(_).",
	} {
		if _, err := run(t, chr.Config{}, useCHR+":- chr_constraint a/1, b/1.\n"+text); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

// TestKeysInsideArguments has enough constraints for hash tables, with keys that
// are ground, unbound, bound late, and under a functor that comes late.
func TestKeysInsideArguments(t *testing.T) {
	const text = useCHR + `:- chr_constraint find/1, at/1.
		find(Y), at(pos(X, Y)) # passive ==> write(X).
		main :- numlist(1, 20, Ns), maplist([N]>>at(pos(N, N)), Ns), at(nowhere), at(line(7)), at(other(no, 7)),
			at(pos(a, A)), at(pos(b, B)), at(C), find(A), B = 7, C = pos(c, 7), find(7).`
	if got, err := run(t, chr.Config{}, text); err != nil || got != "acb7" {
		t.Errorf("got %q, %v", got, err)
	}
}

// TestPassingLargeArguments would take a quadratic number of steps, and so run
// into the limit on a hang, if the list were walked at each call.
func TestPassingLargeArguments(t *testing.T) {
	for _, declaration := range []string{"skip/2", "skip(+, +)"} {
		text := useCHR + ":- chr_constraint " + declaration + `.
			skip(G, [X|_]) <=> copy_term(X, Y), call(G, Y) | write(X).
			skip(G, [_|Xs]) <=> skip(G, Xs).
			main :- numlist(1, 300000, L), skip(=:=(300000), L).`
		if got, err := run(t, chr.Config{}, text); err != nil || got != "300000" {
			t.Errorf("%s: got %q, %v", declaration, got, err)
		}
	}
}

// TestBodiesChangeWhatLoopsKnow has bodies invalidate what an optimisation or
// an outer loop has established.
func TestBodiesChangeWhatLoopsKnow(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"an early test becomes false",
			"a(X), b(I) ==> var(X) | X = I, write(I). main :- b(1), b(2), a(_).", "2"},
		{"an outer partner is removed",
			"a(_), b(I), c(J) ==> write(I-J), d(I). d(I), b(I) <=> true. main :- b(1), b(2), c(1), c(2), a(0).", "2-21-2"},
		{"a partner arrives between two like rules",
			"a(X), b(X) # passive <=> write(1). a(X) ==> b(X). a(X), b(X) # passive <=> write(3). main :- a(0).", "3"},
		{"a passive partner is younger",
			"a(X) ==> b(X). a(X), b(X) # passive ==> write(X). main :- a(0).", "0"},
		{"a guard on the database becomes true",
			":- dynamic(on/0). a(X) ==> b(X), assertz(on). a(X), b(X) ==> on | write(X). main :- a(0).", "0"},
		{"a guard looks deep into an argument",
			"a(X) ==> X == f(1) | write(X). main :- a(f(Y)), Y = 1.", "f(1)"},
		{"a key stops being an integer",
			"a(I), b(J) ==> J =:= I + 1 | write(J). main :- numlist(1, 20, L), maplist(b, L), a(4), b(8.0), a(7), a(1.0).", "58.082"},
	} {
		if got, err := run(t, chr.Config{}, useCHR+":- chr_constraint a/1, b/1, c/1, d/1.\n"+test.text); err != nil || got != test.want {
			t.Errorf("%s: got %q, %v", test.name, got, err)
		}
	}
}
