// Package naive interprets Prolog and CHR in the plainest way that it can, to say
// what a generated program must print. Of the product it uses only the reader
// and the writer.
//
// It knows only what package generate writes. Where SWI-Prolog does not fix the
// outcome, as for the order of two variables, or where a run is too long, it
// gives up rather than guess.
package naive

import (
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// machine is the state of a run.
type machine struct {
	bindings map[*term.Var]term.Term
	trail    []change

	clauses map[term.Indicator][]*clause
	globals map[term.Term]term.Term

	attributes map[*term.Var]*attribute
	ages       int
	// woken has the attributed variables that the last unification bound.
	woken []*term.Var
	// locked forbids binding attributed variables, as in a guard.
	locked bool
	// different has the pairs given to dif/2.
	different [][2]term.Term

	// rules is nil in a run of plain Prolog.
	rules *ruleRun
	// print takes each line of output.
	print func(line string)
	// steps is what is left of the run's budget.
	steps int
}

// change is the binding of a variable, or else has a function that undoes it.
type change struct {
	bound *term.Var
	undo  func()
}

type clause struct{ head, body term.Term }

type attribute struct {
	module, value term.Term
	// age decides which of two attributed variables is bound: the younger.
	age int
}

func newMachine() *machine {
	return &machine{
		bindings:   map[*term.Var]term.Term{},
		clauses:    maps.Clone(library),
		globals:    map[term.Term]term.Term{},
		attributes: map[*term.Var]*attribute{},
	}
}

// surrender is the panic that ends a run without a result.
type surrender string

// attempt runs f, and returns why it gave up, if it did.
func attempt(f func()) (why surrender) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case surrender:
			why = r
		default:
			panic(r)
		}
	}()
	f()
	return ""
}

func (m *machine) step() {
	if m.steps--; m.steps < 0 {
		panic(surrender("too long"))
	}
}

func (m *machine) undo(mark int) {
	for _, c := range slices.Backward(m.trail[mark:]) {
		if c.bound != nil {
			delete(m.bindings, c.bound)
		} else {
			c.undo()
		}
	}
	m.trail, m.woken = m.trail[:mark], nil
}

// set changes a place until backtracking.
func set[T any](m *machine, place *T, value T) {
	old := *place
	*place, m.trail = value, append(m.trail, change{undo: func() { *place = old }})
}

// put changes a map until backtracking.
func put[K, V comparable](m *machine, in map[K]V, key K, value V) {
	old, had := in[key]
	in[key], m.trail = value, append(m.trail, change{undo: func() {
		if in[key] = old; !had {
			delete(in, key)
		}
	}})
}

var operators = func() *syntax.Ops {
	ops := syntax.NewOps(syntax.DefaultOps())
	for _, op := range chrcompiler.Operators {
		if err := ops.Add(op.Priority, op.Kind, op.Name); err != nil {
			panic(err)
		}
	}
	return ops
}()

// read returns the clauses of a text, which must have no syntax error.
func read(text string) (clauses []term.Term) {
	for reader := syntax.NewReader("generated.pl", text); ; {
		clause, err := reader.Read(syntax.Options{Ops: operators})
		if errors.Is(err, io.EOF) {
			return clauses
		} else if err != nil {
			panic(err.Error() + " in\n" + text)
		}
		clauses = append(clauses, clause.Term)
	}
}

func format(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Quoted: true, NumberVars: true})
}

// split returns the operands of t if it applies the binary operator.
func split(t term.Term, operator string) (left, right term.Term, ok bool) {
	if c, ok := t.(*term.Compound); ok && len(c.Args) == 2 && c.Name.String() == operator {
		return c.Args[0], c.Args[1], true
	}
	return nil, nil, false
}
