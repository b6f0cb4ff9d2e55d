package naive

import (
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// A predicate's slice of clauses is never changed in place. That is all that the
// logical update view takes.

func newClause(t term.Term) *clause {
	if head, body, ok := split(t, ":-"); ok {
		return &clause{head, body}
	}
	return &clause{t, term.True}
}

func load(text string) map[term.Indicator][]*clause {
	m := &machine{clauses: map[term.Indicator][]*clause{}}
	for _, t := range read(text) {
		m.add(t)
	}
	return m.clauses
}

// add loads a clause, a grammar rule or a directive.
func (m *machine) add(t term.Term) {
	if directive, ok := term.Match(t, term.Neck, 1); ok {
		if specs, ok := term.Match(directive[0], term.Intern("dynamic"), 1); ok {
			for _, spec := range term.Conjuncts(specs[0]) {
				name, arity, _ := split(spec, "/")
				m.clauses[term.Indicator{Name: name.(term.Atom), Arity: int(arity.(term.Int))}] = nil
			}
		}
		return
	}
	c := newClause(t)
	if head, body, ok := split(t, "-->"); ok {
		c = m.grammarRule(head, body)
	}
	pi := term.IndicatorOf(c.head)
	m.clauses[pi] = append(slices.Clip(m.clauses[pi]), c)
}

func (m *machine) grammarRule(head, body term.Term) *clause {
	from, to := &term.Var{}, &term.Var{}
	if head, pushback, ok := split(head, ","); ok {
		rest := &term.Var{}
		return &clause{m.grammarBody(head, from, to), term.Comma.Of(m.grammarBody(body, from, rest), m.grammarBody(pushback, to, rest))}
	}
	return &clause{m.grammarBody(head, from, to), m.grammarBody(body, from, to)}
}

func (m *machine) grammarBody(t, from, to term.Term) term.Term {
	name, args, _ := term.Callable(t)
	middle, same := &term.Var{}, term.Equals.Of(from, to)
	switch name {
	case term.Comma, term.Arrow:
		return name.Of(m.grammarBody(args[0], from, middle), m.grammarBody(args[1], middle, to))
	case term.Semicolon:
		return name.Of(m.grammarBody(args[0], from, to), m.grammarBody(args[1], from, to))
	case term.Not:
		return term.Comma.Of(name.Of(m.grammarBody(args[0], from, middle)), same)
	case term.Curly:
		return term.Comma.Of(args[0], same)
	case term.Cut:
		return term.Comma.Of(t, same)
	case term.Cons, term.Nil:
		items, _ := term.Items(t)
		return term.Equals.Of(from, term.PartialList(items, to))
	}
	return m.extend(t, []term.Term{from, to})
}

func defineDatabase() {
	defineAction("assertz", 1, func(m *machine, args []term.Term) { m.add(m.rebuild(args[0], renaming{}.of)) })
	defineAction("asserta", 1, func(m *machine, args []term.Term) {
		c := newClause(m.rebuild(args[0], renaming{}.of))
		m.clauses[term.IndicatorOf(c.head)] = slices.Concat([]*clause{c}, m.clauses[term.IndicatorOf(c.head)])
	})
	define("clause", 2, func(m *machine, args []term.Term, next then) *stop {
		return m.search(&clause{args[0], args[1]}, func(*clause) *stop { return next() })
	})
	define("retract", 1, func(m *machine, args []term.Term, next then) *stop {
		return m.search(newClause(args[0]), func(c *clause) *stop {
			pi := term.IndicatorOf(c.head)
			m.clauses[pi] = slices.DeleteFunc(slices.Clone(m.clauses[pi]), func(other *clause) bool { return other == c })
			return next()
		})
	})
}

func (m *machine) search(pattern *clause, found func(*clause) *stop) *stop {
	return each(m, m.clauses[term.IndicatorOf(m.deref(pattern.head))], func(c *clause) *stop {
		instance := m.rebuild(term.Neck.Of(c.head, c.body), renaming{}.of)
		return m.equate(term.Neck.Of(pattern.head, pattern.body), instance, func() *stop { return found(c) })
	})
}

// stepsPerQuery keeps runs quick, and the Go stack short.
const stepsPerQuery = 6000

// Prolog runs try(1) to try(queries) in turn, and returns the numbers of those
// that it could finish, with all that they print. The others leave no trace.
func Prolog(program string, queries int) (finished []int, output string) {
	m := newMachine()
	for _, t := range read(program) {
		m.add(t)
	}
	var lines []string
	m.print = func(line string) { lines = append(lines, line+"\n") }
	for n := 1; n <= queries; n++ {
		clauses, printed := maps.Clone(m.clauses), len(lines)
		m.steps = stepsPerQuery
		if attempt(func() { m.once(term.New("try", term.Int(n))) }) == "" {
			finished = append(finished, n)
		} else {
			m.clauses, lines = clauses, lines[:printed]
		}
		m.undo(0)
	}
	return finished, strings.Join(lines, "")
}
