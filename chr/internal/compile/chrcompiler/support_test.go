package chrcompiler_test

import (
	"errors"
	"io"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

const useCHR = ":- use_module(library(chr)).\n"

var chrOps = func() *syntax.Ops {
	ops := syntax.NewOps(syntax.DefaultOps())
	for _, op := range chrcompiler.Operators {
		if err := ops.Add(op.Priority, op.Kind, op.Name); err != nil {
			panic(err)
		}
	}
	return ops
}()

// read returns the clauses of a text up to the first syntax error.
func read(text string) (clauses []syntax.Clause, err error) {
	for reader := syntax.NewReader("t.pl", text); ; {
		clause, err := reader.Read(syntax.Options{Ops: chrOps})
		if errors.Is(err, io.EOF) {
			return clauses, nil
		} else if err != nil {
			return clauses, err
		}
		clauses = append(clauses, clause)
	}
}

func mustRead(t testing.TB, text string) []syntax.Clause {
	t.Helper()
	clauses, err := read(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return clauses
}

// unitOf makes a unit of the CHR items. The other clauses define predicates.
func unitOf(clauses []syntax.Clause) chrcompiler.Unit {
	defined := map[term.Indicator]bool{}
	unit := chrcompiler.Unit{Module: term.User, Defined: func(pi term.Indicator) bool { return defined[pi] }}
	for _, clause := range clauses {
		if chrcompiler.IsItem(clause.Term) {
			unit.Items = append(unit.Items, rulemodel.Item{Term: clause.Term, Pos: clause.Pos})
			continue
		}
		head := clause.Term
		if parts, ok := split(head, ":-"); ok {
			head = parts[0]
		}
		name, args, _ := term.Callable(head)
		defined[term.Indicator{Name: name, Arity: len(args)}] = true
	}
	return unit
}

func split(t term.Term, operator string) ([]term.Term, bool) {
	return term.Match(t, term.Intern(operator), 2)
}
