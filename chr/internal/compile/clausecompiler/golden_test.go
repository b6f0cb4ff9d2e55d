package clausecompiler_test

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

var update = flag.Bool("update", false, "write the listings into the files of testdata")

var listingLines = regexp.MustCompile(`(?m)^%>.*\n`)

// Each paragraph of a file in testdata has the clauses of one predicate, and then their
// instructions, in lines that start with %>.
func TestListings(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.pl")
	var all strings.Builder
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		m, paragraphs := core.New(), strings.Split(strings.TrimSpace(string(text)), "\n\n")
		builtin.Install(m)
		for n, paragraph := range paragraphs {
			source := listingLines.ReplaceAllString(paragraph+"\n", "")
			paragraphs[n] = source
			if p := consult(t, m, source); p != nil {
				for line := range strings.Lines(m.Listing(p)) {
					paragraphs[n] += "%> " + line
				}
			}
			if all.WriteString(paragraphs[n]); !*update && paragraphs[n] != paragraph+"\n" {
				t.Errorf("%s: got\n%s\nwant\n%s", file, paragraphs[n], paragraph)
			}
		}
		if *update {
			if err := os.WriteFile(file, []byte(strings.Join(paragraphs, "\n")), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	all.WriteString(listingOfCatch(t))
	for op := range bytecode.Label {
		// Those from Stop to Resume are the machine's own, and come from no clause.
		if (op < bytecode.Stop || op > bytecode.Resume) && !regexp.MustCompile(` `+op.String()+`\b`).MatchString(all.String()) {
			t.Errorf("no listing has a %s", op)
		}
	}
}

func listingOfCatch(t *testing.T) string {
	const want = `    Try s3 := catch; else L1
    Call $call(s0, system, [])
    Exit s3
    Proceed
L1  Fail
`
	m := core.New()
	got := m.Listing(m.Proc(m.System(), term.NewIndicator("catch", 3)))
	if got != want {
		t.Errorf("catch/3: got\n%s\nwant\n%s", got, want)
	}
	return got
}

// consult runs the directives of a text, adds its clauses, and returns the predicate of the last.
func consult(t *testing.T, m *core.Machine, text string) (p *core.Proc) {
	for reader := syntax.NewReader("test.pl", text); ; {
		clause, err := reader.Read(m.ReadOptions(m.User()))
		if err == io.EOF {
			return p
		}
		ok := err == nil
		if goal, isDirective := term.Match(clause.Term, term.Neck, 1); isDirective {
			_, ok, err = m.Solve(t.Context(), m.User(), goal[0])
		} else if ok {
			p, err = m.AddClause(m.User(), clause.Term, term.Origin{})
		}
		if !ok || err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
}
