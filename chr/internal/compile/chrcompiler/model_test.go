package chrcompiler_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

func TestEachPartOfARuleKnowsItsPlace(t *testing.T) {
	const text = `:- chr_constraint é/0, b/1, c/2.
  r @ é, b([X|_]) # Id \
	c(- 1, "s") <=> (X > -1 ; fail), true |
    b({X}), \+ é, X = -
  pragma passive(Id).
`
	unit := chrcompiler.Unit{Module: term.User}
	for reader := syntax.NewReader("t.pl", text); len(unit.Items) < 2; {
		clause, err := reader.Read(syntax.Options{Ops: chrOps})
		if err != nil {
			t.Fatal(err)
		}
		source := reader.Source(clause.Pos)
		unit.Items = append(unit.Items, rulemodel.Item{Term: clause.Term, Pos: clause.Pos, Text: source, Layout: syntax.LayoutOf(source, chrOps)})
	}
	r, lines := chrcompiler.Compile(unit).Source.Rules[0], strings.Split(text, "\n")
	var got []string
	add := func(kind string, part rulemodel.Part) {
		span := r.Span(part)
		line := []rune(lines[span.Start.Line-1])
		got = append(got, fmt.Sprintf("%s %d %s", kind, span.End.Line, string(line[span.Start.Column-1:span.End.Column-1])))
	}
	for _, h := range r.Heads {
		add(fmt.Sprint("removed=", h.Removed, ",passive=", h.Passive), h.Part)
	}
	for _, goal := range r.Guard {
		add("guard", goal)
	}
	for _, goal := range r.Body {
		add("body", goal)
	}
	const want = `removed=false,passive=false 2 é
removed=false,passive=true 2 b([X|_])
removed=true,passive=false 3 c(- 1, "s")
guard 3 (X > -1 ; fail)
body 4 b({X})
body 4 \+ é
body 4 X = -`
	if all := strings.Join(got, "\n"); all != want || r.Label != "rule r" {
		t.Errorf("%s has\n%s\nwant\n%s", r.Label, all, want)
	}
}
