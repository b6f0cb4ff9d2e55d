package chr

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Answer is a solution as text for people. Variables appear under the query's
// names; others as _A, _B and so on, or as _ if they occur once.
type Answer struct {
	// Bindings are in the order of the query. An unbound variable has none,
	// unless it has become the same as a later one.
	Bindings []Binding
	// Constraints are those left in the store.
	Constraints []string
	// Goals are those that still wait, such as dif/2 and freeze/2.
	Goals []string
}

// Binding is a variable of a query, with its value as writeq/1 writes it.
type Binding struct{ Name, Value string }

// String returns the answer as a top level shows it, one part a line and
// without a full stop. An empty answer is "true".
func (a Answer) String() string {
	var lines []string
	for _, b := range a.Bindings {
		lines = append(lines, b.Name+" = "+b.Value)
	}
	if lines = slices.Concat(lines, a.Constraints, a.Goals); len(lines) == 0 {
		return "true"
	}
	return strings.Join(lines, ",\n")
}

// Answer writes out the current solution. If maxDepth is positive, deeper terms
// and longer lists are abbreviated.
func (q *Solutions) Answer(maxDepth int) (Answer, error) {
	var answer Answer
	err := q.inspect(func() error {
		parts, err := q.answerParts()
		if err == nil {
			answer, err = parts.write(q.ctx, &q.run.converter, maxDepth)
		}
		return err
	})
	return answer, err
}

// answerParts is an answer as trees whose variables are its own, to rename.
type answerParts struct {
	vars                       []*term.Var // the query's
	values, constraints, goals []term.Term
	// selves stand for cyclic values, and already have their names.
	selves map[*term.Var]bool
}

var (
	atomAttributes  = term.Intern("attributes")
	atomAnswerGoals = term.Intern("answer_goals")
	atomCopyTerm    = term.Intern("copy_term")
	// piCollector is defined by the first call of residual_goals/1.
	piCollector = term.NewIndicator("collector", 1)
)

// describer returns the predicate that gives the goals of an answer, if there can
// be any. lib/attributes.pl has both.
func describer(m *core.Machine, answer heap.Word) (*core.Module, term.Atom) {
	if library := m.FindModule(atomAttributes); library != nil && library.Library && m.Visible(library, piCollector) != nil {
		return library, atomAnswerGoals
	}
	if slices.ContainsFunc(m.Vars(answer), func(v heap.Word) bool { return v.IsAttVar() && m.Attrs(v) != heap.Nil }) {
		return m.System(), atomCopyTerm
	}
	return nil, term.Nil
}

func (q *Solutions) answerParts() (answerParts, error) {
	r, m := q.run, q.run.m
	values := make([]heap.Word, r.named)
	for i := range values {
		values[i] = r.value(i)
	}
	whole := m.NewList([]heap.Word{m.NewList(values, heap.Nil), m.NewList(r.constraints(), heap.Nil)}, heap.Nil)
	goals := heap.Nil
	if module, name := describer(m, whole); module != nil {
		q.copyConstraints() // the machine is about to run
		residue := m.Open(module, m.NewStruct(name, whole, m.NewVar(), m.NewVar()))
		defer residue.Close()
		found, err := residue.Next(q.ctx)
		if err != nil {
			return answerParts{}, err
		}
		goal := m.Deref(residue.Goal())
		if whole = m.Arg(goal, 0); found {
			whole, goals = m.Arg(goal, 1), m.Arg(goal, 2)
		}
	}
	lists := m.Items(whole)
	return r.exportAnswer(m.Items(lists[0]), m.Items(lists[1]), unqualified(m, m.Items(goals))), nil
}

var atomFD, piIn = term.Intern("clpfd"), term.NewIndicator("in", 2)

// unqualified drops the module from the goals of library(clpfd), if the program has imported it.
func unqualified(m *core.Machine, goals []heap.Word) []heap.Word {
	if p := m.Visible(m.User(), piIn); p != nil && p.Module.Name == atomFD && p.Module.Library {
		for i, goal := range goals {
			if m.HasFunctor(goal, heap.Functor(term.Colon, 2)) && m.Arg(goal, 0) == heap.Atom(atomFD) {
				goals[i] = m.Arg(goal, 1)
			}
		}
	}
	return goals
}

func (r *run) exportAnswer(values, constraints, goals []heap.Word) answerParts {
	m, vars := r.m, map[heap.Word]*term.Var{}
	// A cyclic value is written with its own name inside: X = f(X).
	selves := map[heap.Word]heap.Word{}
	temporary := m.Open(m.User(), heap.Nil)
	defer temporary.Close()
	parts := answerParts{vars: r.vars[:r.named], selves: map[*term.Var]bool{}}
	for i, w := range values {
		if reported(r.vars[i]) && w.IsCompound() && selves[w] == 0 && !m.Acyclic(w) {
			self := &term.Var{Name: r.vars[i].Name}
			selves[w] = m.NewVar()
			vars[selves[w]], parts.selves[self] = self, true
		}
	}
	if len(selves) > 0 {
		replaceSubterms(&m.Heap, slices.Concat(values, constraints, goals), selves)
	}
	parts.values, parts.constraints, parts.goals = r.export(values, vars), r.export(constraints, vars), r.export(goals, vars)
	return parts
}

// replaceSubterms changes the arguments within roots that are keys of with,
// until backtracking.
func replaceSubterms(h *heap.Heap, roots []heap.Word, with map[heap.Word]heap.Word) {
	seen := map[heap.Word]bool{}
	for todo := roots; len(todo) > 0; {
		w := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !w.IsCompound() || seen[w] {
			continue
		}
		seen[w] = true
		for i := range len(h.Args(w)) {
			if arg := h.Arg(w, i); with[arg] != 0 {
				h.SetArg(w, i, with[arg])
			} else {
				todo = append(todo, arg)
			}
		}
	}
}

// The highest priorities that need no parentheses after "X =" and before a comma.
const (
	valuePriority = 699
	goalPriority  = 999
)

func (p answerParts) write(ctx context.Context, c *converter, maxDepth int) (answer Answer, err error) {
	p.nameVariables()
	text := func(t term.Term, priority int) (s string) {
		if err == nil {
			s, err = c.Format(ctx, t, syntax.WriteOptions{SpaceArgs: true, MaxDepth: maxDepth, Priority: priority})
		}
		if name, ok := t.(term.Atom); ok && priority == valuePriority && c.Ops.IsOp(name) {
			return "(" + s + ")" // it is an operand of =
		}
		return s
	}
	for i, v := range p.vars {
		if !reported(v) {
			continue
		}
		if _, unbound := p.values[i].(*term.Var); !unbound {
			answer.Bindings = append(answer.Bindings, Binding{v.Name, text(p.values[i], valuePriority)})
		} else if alias := p.nextAlias(i); alias != nil {
			answer.Bindings = append(answer.Bindings, Binding{v.Name, alias.Name})
		}
	}
	for _, t := range p.constraints {
		answer.Constraints = append(answer.Constraints, text(t, goalPriority))
	}
	for _, t := range p.goals {
		answer.Goals = append(answer.Goals, text(t, goalPriority))
	}
	return answer, err
}

// nextAlias returns the next reported variable that is the same as the ith.
func (p answerParts) nextAlias(i int) *term.Var {
	for j := i + 1; j < len(p.vars); j++ {
		if p.values[j] == p.values[i] && reported(p.vars[j]) {
			return p.vars[j]
		}
	}
	return nil
}

// nameVariables gives each variable the name that the answer shows. Of several
// names in the query, it takes the last, which ends their chain of equations.
func (p answerParts) nameVariables() {
	taken, named := map[string]bool{}, maps.Clone(p.selves)
	shown := slices.Concat(p.constraints, p.goals)
	var values []term.Term
	for i, v := range p.vars {
		taken[v.Name] = true
		if reported(v) {
			values = append(values, p.values[i])
		}
		if value, ok := p.values[i].(*term.Var); ok && (reported(v) || !named[value]) {
			value.Name, named[value] = v.Name, true
		}
	}
	vars, shared := occurrences(append(values, shown...))
	serial := int64(0)
	for _, v := range vars {
		if named[v] {
			continue
		}
		for v.Name = "_"; shared[v] && (v.Name == "_" || taken[v.Name]); serial++ {
			v.Name = "_" + syntax.VariableName(serial)
		}
	}
}

// occurrences returns the variables of terms in order, and which occur more than once.
func occurrences(terms []term.Term) (vars []*term.Var, shared map[*term.Var]bool) {
	shared = map[*term.Var]bool{}
	// Two visits to a shared subterm settle it; more could take exponential time.
	visits := map[*term.Compound]uint8{}
	for _, t := range terms {
		term.Walk(t, func(t term.Term) bool {
			switch t := t.(type) {
			case *term.Var:
				_, seen := shared[t]
				if shared[t] = seen; !seen {
					vars = append(vars, t)
				}
			case *term.Compound:
				if visits[t] < 2 {
					visits[t]++
					return true
				}
			}
			return false
		})
	}
	return vars, shared
}
