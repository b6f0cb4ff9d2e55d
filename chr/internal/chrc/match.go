package chrc

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
)

// matcher turns patterns into goals that match one way, binding nothing but
// the patterns' own variables.
type matcher struct {
	*compiler
	// known has the variables that have a value. Matching adds to it.
	known varSet
}

// pending is a value that has yet to be matched with a pattern.
type pending struct{ value, pattern term.Term }

// receive returns distinct fresh variables to receive the arguments that the
// patterns stand for, and what is then left to match.
func (m matcher) receive(patterns []term.Term) (vars []term.Term, rest []pending) {
	for _, pattern := range patterns {
		if v, ok := pattern.(*term.Var); ok && !m.known[v] {
			m.known[v] = true
			vars = append(vars, v)
			continue
		}
		v := &term.Var{Name: "V"}
		vars, rest = append(vars, v), append(rest, pending{v, pattern})
	}
	return vars, rest
}

// match returns the goals for the pairs, whose patterns are not fresh variables.
func (m matcher) match(todo []pending) []term.Term {
	var goals []term.Term
	for todo = slices.Clone(todo); len(todo) > 0; todo = todo[1:] {
		value, pattern := todo[0].value, todo[0].pattern
		if compound, ok := pattern.(*term.Compound); ok {
			// Taking the value apart is cheaper than building a term to compare it with.
			vars, rest := m.receive(compound.Args)
			goals = append(goals, primMatch.Of(value, compound.Name.Of(vars...)))
			todo = append(todo, rest...)
		} else {
			goals = append(goals, m.builtin(atomIdentical, value, pattern))
		}
	}
	return goals
}
