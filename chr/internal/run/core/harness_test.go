package core

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// consult adds the clauses of text to user, and runs its directives.
func consult(t testing.TB, m *Machine, text string) {
	t.Helper()
	reader := syntax.NewReader("test.pl", text)
	for {
		clause, err := reader.Read(m.ReadOptions(m.User()))
		if err == io.EOF {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		if goal, ok := term.Match(clause.Term, term.Neck, 1); ok {
			if _, ok, err = m.Solve(context.Background(), m.User(), goal[0]); !ok {
				t.Fatalf("%s: directive: %v", clause.Pos, err)
			}
		} else if _, err := m.AddClause(m.User(), clause.Term, term.Origin{Position: clause.Pos}); err != nil {
			t.Fatalf("%s: %v", clause.Pos, err)
		}
	}
}

func parse(t testing.TB, m *Machine, text string) term.Term {
	t.Helper()
	clause, err := syntax.Parse(text, m.ReadOptions(m.User()))
	if err != nil {
		t.Fatal(err)
	}
	return clause.Term
}

// show writes a term with its variables as _.
func show(m *Machine, t term.Term) string {
	t = term.Substitute(t, func(*term.Var) term.Term { return term.Intern("_") })
	return syntax.Format(t, syntax.WriteOptions{Ops: m.User().Ops})
}

// answers runs Template-Goal, and lists the template of each solution and then
// the formal part of any error.
func answers(t testing.TB, m *Machine, template, goal string) string {
	t.Helper()
	parts := parse(t, m, "t(("+template+"),("+goal+"))")
	outer := m.Open(m.User(), m.Import(parts, nil))
	defer outer.Close()
	var found []string
	for q := m.Open(m.User(), m.Arg(outer.Goal(), 1)); ; {
		ok, err := q.Next(context.Background())
		if e := (*term.Exception)(nil); errors.As(err, &e) {
			ball := e.Ball
			if args, isError := term.Match(ball, term.Error, 2); isError {
				ball = args[0]
			}
			found = append(found, "throws "+show(m, ball))
		} else if err != nil {
			t.Fatal(err)
		}
		if !ok {
			return strings.Join(found, " ")
		}
		found = append(found, show(m, m.Export(m.Arg(outer.Goal(), 0), nil)))
	}
}
