package rulebook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// traceDepth is how much of a constraint the tracer shows.
const traceDepth = 12

// switchTracing is '$chr_trace'(+Boolean).
func switchTracing(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	s.change(m, func() { s.Trace = m.NeedAtom(a[0]) == term.True })
	return true
}

const allKinds = 1<<(Undo+1) - 1

// ports has the kinds of event for each name that chr_leash/1 knows, SWI-Prolog's among them.
var ports = map[string]uint8{
	"insert": 1 << Insert, "wake": 1 << Wake, "fire": 1 << Fire, "remove": 1 << Remove, "fail": 1 << Fail, "undo": 1 << Undo,
	"call": 1 << Insert, "apply": 1 << Fire, "redo": 1 << Undo,
	"all": allKinds, "full": allKinds, "default": 1<<Insert | 1<<Wake | 1<<Fire | 1<<Fail,
}

// setLeash is '$chr_leash'(+Ports). Any other name, such as none, adds no kind.
func setLeash(m *core.Machine, a []heap.Word) bool {
	s, names, leash := stateOf(m), a[:1], uint8(0)
	if a[0].IsList() {
		names = m.Items(a[0])
	}
	for _, name := range names {
		if name.IsAtom() {
			leash |= ports[name.LentAtom().String()]
		}
	}
	s.change(m, func() { s.leash = leash })
	return true
}

// change swaps in the variant of each program that suits the observers after a change to them.
func (s *state) change(m *core.Machine, change func()) {
	before := *s
	change()
	for id, p := range s.programs {
		if !p.isForgotten() && before.withHooks(p.unit.Options) != s.withHooks(p.unit.Options) {
			added := replace(m, m.Module(p.unit.Module), s.recompile(m, p))
			s.programs[id].swapped = slices.Concat(p.swapped, added)
		}
	}
}

// replace swaps in another variant of a loaded program. It leaves alone the
// constraints that have been given another definition since. It returns the
// auxiliary predicates that are new.
func replace(m *core.Machine, module *core.Module, variant chrcompiler.Program) (added []term.Indicator) {
	current := map[term.Origin]bool{}
	for _, clause := range variant.Clauses {
		if !clause.Hidden {
			m.RemoveClauses(procOf(m, module, clause), func(origin term.Origin) bool {
				current[origin] = origin == clause.Origin
				return origin != clause.Origin
			})
		}
	}
	for _, clause := range variant.Clauses {
		if !current[clause.Origin] {
			continue
		}
		p := procOf(m, module, clause)
		if p.Hidden, p.Generated = clause.Hidden, true; p.Hidden {
			if p.NumClauses() == 0 {
				added = append(added, p.Indicator)
			}
			m.RemoveClauses(p, nil)
		}
		if _, err := m.AddClause(module, clause.Term, clause.Origin); err != nil {
			panic(err)
		}
	}
	return added
}

func procOf(m *core.Machine, module *core.Module, clause chrcompiler.Clause) *core.Proc {
	parts, _ := term.Match(clause.Term, term.Neck, 2)
	name, args, _ := term.Callable(parts[0])
	return m.Proc(module, term.Indicator{Name: name, Arity: len(args)})
}

// trace writes the line for an event, if it has one.
func trace(m *core.Machine, e *Event) {
	switch {
	case e.Kind == Insert:
		writeLine(m, "insert", show(m, e.Terms...))
	case e.Kind == Wake:
		writeLine(m, "wake", show(m, e.Terms...))
	case e.Kind == Fire:
		heads := show(m, e.Terms[:e.Kept]...)
		if e.Kept > 0 && e.Kept < len(e.Terms) {
			heads += ` \ `
		}
		writeLine(m, "fire", fmt.Sprintf("%s (line %d): %s", e.Rule.Label, e.Rule.Start.Line, heads+show(m, e.Terms[e.Kept:]...)))
	case e.IsWithdrawal:
		writeLine(m, "remove", show(m, e.Terms...)+" for lack of support")
	case e.Kind == Remove && e.Rule.Label != "":
		writeLine(m, "remove", show(m, e.Terms...)+" by "+e.Rule.Label)
	}
}

func show(m *core.Machine, constraints ...heap.Word) string {
	options := syntax.WriteOptions{Ops: m.Context().Ops, Quoted: true, MaxDepth: traceDepth, Priority: 999}
	names := stateOf(m).nameVariables(m, constraints)
	texts := make([]string, len(constraints))
	for i, constraint := range constraints {
		texts[i] = syntax.Format(m.Lend(constraint, names), options)
	}
	return strings.Join(texts, ", ")
}

// writeLine ignores a failure to write, which must not change what the program does.
func writeLine(m *core.Machine, event, text string) {
	_, _ = fmt.Fprintf(textio.Errors(m), "CHR: %-6s %s\n", event, text)
}
