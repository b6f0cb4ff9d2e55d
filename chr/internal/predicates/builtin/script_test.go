package builtin_test

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// A script is a text file of queries. Each is a line that starts with "?- ",
// followed by the line that answer/1 of the driver prints for it. The answers in
// testdata/swi are SWI-Prolog's; those in testdata/own are where gochr has more
// or differs on purpose.

var update = flag.Bool("update", false, "record the answers in testdata/swi with swipl")

const (
	driver      = "testdata/driver.pl"
	prompt      = "?- "
	memoryLimit = 256 << 20
)

func newMachine(t testing.TB) (*core.Machine, *bytes.Buffer) {
	t.Helper()
	m, out := core.New(), new(bytes.Buffer)
	m.SetLimit(memoryLimit)
	builtin.Install(m)
	textio.Install(m)
	rulebook.Install(m)
	if err := load.Install(m); err != nil {
		t.Fatal(err)
	}
	textio.Configure(m, strings.NewReader(""), out, out, nil)
	load.Configure(m, load.Config{Report: func(d load.Diagnostic) { t.Errorf("%v: %s", d.Pos, d.Message) }})
	if err := load.File(t.Context(), m, driver); err != nil {
		t.Fatal(err)
	}
	return m, out
}

func answer(t testing.TB, m *core.Machine, out *bytes.Buffer, query string) string {
	t.Helper()
	out.Reset()
	if _, ok, err := m.Solve(t.Context(), m.User(), term.New("answer", term.String(query))); !ok {
		t.Errorf("%s: the driver failed: %v", query, err)
	}
	if err := textio.Flush(m); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSuffix(out.String(), "\n")
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n")
}

func runScript(t *testing.T, path string, stress bool) {
	m, out := newMachine(t)
	m.SetStress(stress)
	lines := readLines(t, path)
	for i, line := range lines {
		if query, ok := strings.CutPrefix(line, prompt); ok {
			// Leaving fewer choice points than SWI-Prolog is no fault.
			if got, want := answer(t, m, out, query), lines[i+1]; got != want && got != strings.TrimSuffix(want, " ; false.")+"." {
				t.Errorf("%s:%d: %s\n got: %s\nwant: %s", path, i+1, query, got, want)
			}
		}
	}
}

func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*/*.txt")
	if len(paths) == 0 {
		t.Fatal("no scripts")
	}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			if *update && filepath.Base(filepath.Dir(path)) == "swi" {
				record(t, path)
			}
			runScript(t, path, false)
			if !t.Failed() && filepath.Base(path) != "large.txt" {
				runScript(t, path, true)
			}
		})
	}
}

// record rewrites a script with the answers of SWI-Prolog.
func record(t *testing.T, path string) {
	var kept, queries []string
	for _, line := range readLines(t, path) {
		query, isQuery := strings.CutPrefix(line, prompt)
		if isQuery {
			queries = append(queries, query)
		}
		if isQuery || line == "" || line[0] == '%' {
			kept = append(kept, line)
		}
	}
	swipl := exec.CommandContext(t.Context(), "swipl", "-q", "-g", "record", "-t", "halt", driver)
	swipl.Stdin, swipl.Env = strings.NewReader(strings.Join(queries, "\n")), append(os.Environ(), "LC_ALL=C.UTF-8")
	output, err := swipl.Output()
	answers := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
	if err != nil || len(answers) != len(queries) {
		t.Fatalf("swipl gave %d answers to %d queries: %v", len(answers), len(queries), err)
	}
	for i, line := range kept {
		if strings.HasPrefix(line, prompt) {
			kept[i], answers = line+"\n"+answers[0], answers[1:]
		}
	}
	if err := os.WriteFile(path, []byte(strings.Join(kept, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
}
