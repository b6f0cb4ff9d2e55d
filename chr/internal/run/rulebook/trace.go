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
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// traceDepth is how much of a constraint the tracer shows.
const traceDepth = 12

// switchTracing is '$chr_trace'(+Boolean).
func switchTracing(m *core.Machine, a []heap.Word) bool {
	s, on := stateOf(m), m.NeedAtom(a[0]) == term.True
	if s.tracing == on {
		return true
	}
	s.tracing = on
	for id, p := range s.programs {
		if !p.unit.Options.Instrument && !p.isForgotten() {
			added := replace(m, m.Module(p.unit.Module), s.variant(p.unit))
			s.programs[id].swapped = slices.Concat(p.swapped, added)
		}
	}
	return true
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

// onActive is '$chr_on_active'(+Constraint, +Susp). It reports a call as an
// insertion, as the semantics has it, however late the compiled code stores.
func onActive(m *core.Machine, a []heap.Word) bool {
	switch {
	case !stateOf(m).tracing:
	case a[1] == store.Unstored:
		trace(m, "insert", show(m, a[0]))
	default:
		trace(m, "wake", show(m, a[0]))
	}
	return true
}

// onWithdraw is '$chr_on_withdraw'(+Constraint).
func onWithdraw(m *core.Machine, a []heap.Word) bool {
	if stateOf(m).tracing {
		trace(m, "remove", show(m, a[0])+" for lack of support")
	}
	return true
}

func traceFiring(m *core.Machine, rule term.Origin, kept, removed []heap.Word) {
	heads := show(m, kept...)
	if len(kept) > 0 && len(removed) > 0 {
		heads += ` \ `
	}
	heads += show(m, removed...)
	trace(m, "fire", fmt.Sprintf("%s (line %d): %s", rule.Label, rule.Line, heads))
	for _, constraint := range removed {
		trace(m, "remove", show(m, constraint)+" by "+rule.Label)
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

// trace ignores a failure to write, which must not change what the program does.
func trace(m *core.Machine, event, text string) {
	_, _ = fmt.Fprintf(textio.Errors(m), "CHR: %-6s %s\n", event, text)
}
