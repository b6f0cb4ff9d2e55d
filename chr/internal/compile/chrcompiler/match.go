package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// matcher turns patterns into goals that match one way, binding nothing but
// the patterns' own variables. As in SWI-Prolog, what is declared ground is
// matched by unification instead, which is the same if the declaration is true.
type matcher struct {
	*compiler
	// known has the variables that have a value. Matching adds to it.
	known term.VarSet
	// ground has those whose value is part of an argument declared ground.
	ground term.VarSet
}

func (c *compiler) newMatcher() matcher { return matcher{c, term.VarSet{}, term.VarSet{}} }

// declare notes which of the variables that receive a constraint's arguments are ground.
func (m matcher) declare(k *constraint, fields []term.Term) {
	for i, arg := range k.args {
		if arg.ground {
			m.ground.Add(fields[i])
		}
	}
}

func (m matcher) isGround(t term.Term) bool {
	v, ok := t.(*term.Var)
	return ok && m.ground[v]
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
		compound, isCompound := pattern.(*term.Compound)
		switch {
		case isCompound:
			// Taking the value apart is cheaper than building a term to compare it with.
			vars, rest := m.receive(compound.Args)
			how := primMatch
			if m.isGround(value) {
				how = term.Equals
				m.ground.Add(vars...)
			}
			goals, todo = append(goals, how.Of(value, compound.Name.Of(vars...))), append(todo, rest...)
		case m.isGround(value) && m.ground.Covers(pattern):
			goals = append(goals, term.Equals.Of(value, pattern))
		default:
			goals = append(goals, m.builtin(atomIdentical, value, pattern))
			if m.isGround(value) {
				m.ground.Add(pattern)
			}
		}
	}
	return goals
}
