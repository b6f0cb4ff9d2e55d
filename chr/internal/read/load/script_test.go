package load_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
)

var booted = sync.OnceValues(func() (*core.Machine, error) {
	m := core.New()
	builtin.Install(m)
	textio.Install(m)
	rulebook.Install(m)
	return m, load.Install(m)
})

// system is a machine that can see only its own files.
type system struct {
	*core.Machine
	t           testing.TB
	files       fstest.MapFS
	output      strings.Builder
	diagnostics []load.Diagnostic
}

func newSystem(t testing.TB) *system {
	m, err := booted()
	if err != nil {
		t.Fatal(err)
	}
	s := &system{Machine: m.Clone(), t: t, files: fstest.MapFS{}}
	s.configure(load.Config{FS: s.files, Sandbox: true})
	return s
}

func (s *system) configure(config load.Config) {
	config.Report = func(d load.Diagnostic) { s.diagnostics = append(s.diagnostics, d) }
	load.Configure(s.Machine, config)
	textio.Configure(s.Machine, strings.NewReader(""), &s.output, &s.output, nil)
}

func (s *system) write(name, text string) { s.files[name] = &fstest.MapFile{Data: []byte(text)} }

func (s *system) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *system) consult(path string) { s.must(load.File(context.Background(), s.Machine, path)) }

// run runs a goal as a directive.
func (s *system) run(goal string) {
	s.must(load.Text(context.Background(), s.Machine, "goal", ":- "+goal+"."))
}

// expect checks, and forgets, what has been written and reported.
func (s *system) expect(output, messages string) {
	s.t.Helper()
	textio.Flush(s.Machine)
	var reported strings.Builder
	for _, d := range s.diagnostics {
		kind := "error"
		if d.Warning {
			kind = "warning"
		}
		fmt.Fprintf(&reported, "%s: %s: %s\n", d.Pos, kind, d.Message)
	}
	if got := s.output.String(); got != output {
		s.t.Errorf("output:\n%s\nwant:\n%s", got, output)
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(messages), `\.\.\.`, ".*") + "$"
	if !regexp.MustCompile(pattern).MatchString(reported.String()) {
		s.t.Errorf("messages:\n%s\nwant:\n%s", &reported, messages)
	}
	s.output.Reset()
	s.diagnostics = nil
}

var sectionHeader = regexp.MustCompile(`(?m)^-- (\S+) --\n`)

// TestScripts loads main.pl, or checks check.pl, of each archive in testdata.
// The sections output and messages hold what must come of it; in the
// messages, three dots stand for any text.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatal("no scripts", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			s := newSystem(t)
			archive, err := os.ReadFile(path)
			s.must(err)
			sections := map[string]string{}
			bodies := sectionHeader.Split(string(archive), -1)[1:]
			for i, header := range sectionHeader.FindAllStringSubmatch(string(archive), -1) {
				sections[header[1]] = bodies[i]
				s.write(header[1], bodies[i])
			}
			if _, ok := sections["check.pl"]; ok {
				s.must(load.Check(t.Context(), s.Machine, "check"))
			} else {
				s.consult("main")
			}
			s.expect(sections["output"], sections["messages"])
		})
	}
}
