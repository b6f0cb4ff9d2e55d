package jit_test

// These tests run short clauses on two machines, one of which only interprets. They cover
// the code that is written in line, and the routines whose twins are in package core.

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	casesPerGoal = 300
	maxSolutions = 16
	// modules is more than the cache of goals has places.
	modules = 300
)

func makeArgument(k *jit.Maker, kind string, previous heap.Word) heap.Word {
	switch kind {
	case "term":
		return k.Term(2)
	case "small":
		return k.Term(k.IntN(2))
	case "like":
		return k.Like(previous)
	case "number":
		return k.Indirect(jit.OneOf(k, k.Int, k.Number, k.Number, func() heap.Word { return k.Expression(1) })())
	case "count":
		return k.ShiftCount()
	case "expression":
		return k.Expression(2)
	case "index":
		if k.OneIn(8) {
			return jit.OneOf(k, k.Var(), k.Apply("a"), k.Float())
		}
		return k.Indirect(heap.Int(k.Int64N(6) - 1))
	case "name":
		return jit.OneOf(k, heap.Atom(term.Cons), k.Apply("f"), k.Term(1))
	case "module":
		return k.Indirect(k.Apply(fmt.Sprint("m", k.IntN(modules))))
	case "body":
		return makeBody(k, k.IntN(3))
	}
	return k.NewVar()
}

// makeBody returns a goal for call/1, which now and then is not callable.
func makeBody(k *jit.Maker, depth int) heap.Word {
	if depth > 0 {
		left, right := makeBody(k, depth-1), makeBody(k, k.IntN(depth))
		if k.OneIn(6) {
			return jit.OneOf(k, k.Apply(`\+`, left), k.Apply(":", jit.OneOf(k, k.Apply("user"), k.Apply("m1"), k.Var(), heap.Int(1)), left))
		}
		return k.Indirect(k.Apply(jit.OneOf(k, ",", ",", ";", "|", "->", "*->"), left, right))
	}
	switch k.IntN(12) {
	case 0:
		return jit.OneOf(k, k.Var(), k.Int(), k.Apply("$"))
	case 1, 2:
		return k.Apply(jit.OneOf(k, "true", "fail", "!"))
	case 3, 4:
		return k.Apply(jit.OneOf(k, "n", "where", "atom"), k.Var())
	case 5, 6:
		return k.Apply("=", k.Var(), k.Term(1))
	case 7:
		return k.Apply("is", jit.OneOf(k, k.Var, k.Int)(), k.Expression(1))
	}
	return k.Apply(jit.OneOf(k, "<", "=<", "=:=", `=\=`, ">=", ">"), k.Expression(k.IntN(2)), k.Expression(0))
}

// generatedClauses has a predicate for each function and comparison, with each operand a
// slot or a constant. It also has the modules, and a clause that builds more than one test
// for room allows.
func generatedClauses() string {
	var text strings.Builder
	define := func(pi term.Indicator, goal string) {
		symbol := strings.ReplaceAll(pi.Name.String(), `\`, `\\`)
		name, right, constants := fmt.Sprintf("'test %s/%d'", symbol, pi.Arity), "number", []string{"1", "8", "-3", "4294967296", "0.5"}
		if symbol == "<<" || symbol == ">>" {
			right, constants = "count", []string{"0", "3", "64"}
		}
		fmt.Fprintf(&text, "try(%s(number, %s, new)).\n", name, right)
		operands := []string{"X, Y", "7, Y"}
		for _, constant := range constants {
			operands = append(operands, "X, "+constant)
		}
		if pi.Arity == 1 {
			operands = []string{"X"}
		}
		for _, each := range operands {
			fmt.Fprintf(&text, "%s(X, Y, R) :- "+goal+".\n", name, symbol, each)
		}
	}
	for _, pi := range jit.Functions() {
		define(pi, "R is '%s'(%s)")
	}
	for _, name := range []string{"<", "=<", "=:=", `=\=`, ">=", ">"} {
		define(term.NewIndicator(name, 2), "( '%s'(%s) -> R = yes ; R = no )")
	}
	fmt.Fprintf(&text, "try(wide(small, cramped)).\nwide(X, R) :- list(f(%sX), g(%[1]sX), h(%[1]sX), i(%[1]sX), X, R).\n", strings.Repeat("X, ", 100))
	for n := range modules {
		fmt.Fprintf(&text, "m%d:where(%[1]d).\n", n)
	}
	return text.String()
}

// load returns a machine with the clauses, and the goals to try.
func load(t *testing.T) (*core.Machine, []term.Term) {
	text, err := os.ReadFile("testdata/instructions.pl")
	if err != nil {
		t.Fatal(err)
	}
	m, tries := core.New(), []term.Term(nil)
	builtin.Install(m)
	for reader := syntax.NewReader("instructions.pl", string(text)+generatedClauses()); ; {
		clause, err := reader.Read(m.ReadOptions(m.User()))
		if err == io.EOF {
			break
		}
		var p *core.Proc
		if err != nil {
			t.Fatal(err)
		} else if goal, ok := term.Match(clause.Term, term.Intern("try"), 1); ok {
			tries = append(tries, goal[0])
		} else if goal, ok := term.Match(clause.Term, term.Neck, 1); ok {
			_, _, err = m.Solve(t.Context(), m.User(), goal[0])
		} else if p, err = m.AddClause(m.User(), clause.Term, term.Origin{}); err == nil {
			// Otherwise the store's primitives would turn machine code off.
			p.Generated = true
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	m.SetMeta(m.Proc(m.User(), term.NewIndicator("goal_of", 2)), term.New("goal_of", term.Int(0), term.Minus))
	return m, tries
}

func open(m *core.Machine, try term.Term, seed int) *core.Query {
	name, kinds, _ := term.Callable(try)
	k, args := jit.NewMaker(&m.Heap, seed), []heap.Word{0}
	for n, kind := range kinds {
		args = append(args, makeArgument(k, kind.(term.Atom).String(), args[n]))
	}
	q := m.Open(m.User(), k.Apply("run", m.NewStruct(name, args[1:]...), m.NewVar()))
	// A last argument "cramped" is a new variable too, but the heap may be nearly full, so that
	// the code must stop for room. That is not for goals that copy: how Go copies depends on it.
	if kinds[len(kinds)-1] == term.Intern("cramped") && k.OneIn(3) {
		m.Cells = m.Cells[:min(len(m.Cells), m.Top+jit.RoomCells+k.IntN(12))]
	}
	return q
}

// difference is jit.Difference for whole machines. They may differ in their garbage.
func difference(code, twin *core.Machine) string {
	if jit.Difference(&code.Heap, &twin.Heap) != "" {
		code.CollectNow()
		twin.CollectNow()
	}
	if got, want := code.Stats().Inferences, twin.Stats().Inferences; got != want {
		return fmt.Sprintf("there were %d inferences, but Go has %d", got, want)
	}
	if len(code.Choices) != len(twin.Choices) {
		return fmt.Sprintf("there are %d choice points, but Go has %d", len(code.Choices), len(twin.Choices))
	}
	for n, c := range code.Choices {
		// Each machine numbers its own sites.
		want := twin.Choices[n]
		if (c.Site == bytecode.FailSite) == (want.Site == bytecode.FailSite) {
			want.Site = c.Site
		}
		if c != want {
			return fmt.Sprintf("choice point %d is %+v, but Go has %+v", n, c, want)
		}
	}
	return jit.Difference(&code.Heap, &twin.Heap)
}

func TestInstructions(t *testing.T) {
	if err := jit.Available(); err != nil {
		t.Skip(err)
	}
	base, tries := load(t)
	code, twin := base.Clone(), base.Clone()
	code.SetJIT(core.JITChecked)
	for _, try := range tries {
		solved := 0
		for seed := range casesPerGoal {
			q, twinQuery := open(code, try, seed), open(twin, try, seed)
			for solution := 1; solution <= maxSolutions && q.Live(); solution++ {
				ok, err := q.Next(t.Context())
				wantOK, wantErr := twinQuery.Next(t.Context())
				problem := difference(code, twin)
				if ok != wantOK || err != nil || wantErr != nil {
					problem = fmt.Sprintf("got %v and %v, but Go has %v and %v", ok, err, wantOK, wantErr)
				}
				if problem != "" {
					goal := twin.Export(twin.Arg(open(twin, try, seed).Goal(), 0), nil)
					t.Fatalf("seed %d, solution %d of %.500s: %s", seed, solution, syntax.Format(goal, syntax.WriteOptions{Ops: twin.User().Ops, Quoted: true}), problem)
				}
				if ok && twin.Arg(twinQuery.Goal(), 1).IsVar() {
					solved++
				}
			}
			q.Close()
			if twinQuery.Close(); seed%8 == 0 {
				// The arguments are older than their queries, and would pile up.
				code.CollectNow()
				twin.CollectNow()
			}
		}
		if solved < casesPerGoal/30 || !code.UsesMachineCode() {
			t.Errorf("%v has only %d solutions that are no errors, or has turned machine code off", try, solved)
		}
	}
}
