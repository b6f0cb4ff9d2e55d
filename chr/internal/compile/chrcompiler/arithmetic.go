package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Arithmetic in a guard may throw, so it runs where the user wrote it: after
// all heads have matched and the tests before it have passed. What runs earlier
// is a copy that applies to integers only, and so cannot throw.

var (
	opposites = map[string]string{"<": ">=", ">=": "<", ">": "=<", "=<": ">", "=:=": `=\=`, `=\=`: "=:="}
)

func isNonzero(t term.Term) bool { return term.IsInteger(t) && t != term.Int(0) }

// relation is a comparison of total expressions over the heads' variables,
// which the guard implies if they are integers.
type relation struct {
	name        term.Atom
	left, right term.Term
}

// relationsOf returns what the tests say about numbers, with the variables
// that is/2 defines written out. It takes only the expressions that are wanted.
func relationsOf(tests []test, isWanted func(expression term.Term) bool) []relation {
	definitions := term.Substitution{}
	isDefined := func(t term.Term) bool {
		v, ok := t.(*term.Var)
		return ok && definitions[v] != nil
	}
	var relations []relation
	for _, t := range tests {
		name, args, _ := term.Callable(t.goal)
		if len(t.equates) > 0 {
			name, args = atomIdentical, t.equates
		}
		if len(args) != 2 {
			continue
		}
		left, right := definitions.Apply(args[0]), definitions.Apply(args[1])
		switch {
		case !isSmall(left) || !isSmall(right) || !isWanted(left) || !isWanted(right):
		case name == atomIs:
			definitions[args[0].(*term.Var)] = right
		case name == atomIdentical && slices.ContainsFunc(args, isDefined):
			relations = append(relations, relation{atomEqual, left, right})
		case traits.OfGoal(t.goal).Has(traits.Comparison):
			relations = append(relations, relation{name, left, right})
		}
	}
	return relations
}

// integerTests returns goals that succeed if the terms' variables are integers.
func (c *compiler) integerTests(terms ...term.Term) []term.Term {
	var goals []term.Term
	for _, v := range term.Vars(terms...) {
		goals = append(goals, c.builtin(atomInteger, v))
	}
	return goals
}

// filter returns a goal that fails only if the relation is sure not to hold.
func (c *compiler) filter(r relation) term.Term {
	violated := c.builtin(term.Intern(opposites[r.name.String()]), r.left, r.right)
	return term.Not.Of(term.Conjunction(append(c.integerTests(r.left, r.right), violated)...))
}

// solve returns an expression over known variables for the only integer value
// of v that can satisfy the relation, or nil.
func (r relation) solve(v *term.Var, known term.VarSet) term.Term {
	if r.name != atomEqual || term.CountVars(r.left, r.right)[v] != 1 {
		return nil
	}
	has := func(t term.Term) bool { return term.CountVars(t)[v] > 0 }
	side, value := r.left, r.right
	if !has(side) {
		side, value = value, side
	}
	for side != term.Term(v) {
		name, args, _ := term.Callable(side)
		i := slices.IndexFunc(args, has)
		if value = invert(name, args, i, value); value == nil {
			return nil
		}
		side = args[i]
	}
	if !known.Covers(value) {
		return nil
	}
	return value
}

// invert returns what argument i must be for name(args...) to have the value.
func invert(name term.Atom, args []term.Term, i int, value term.Term) term.Term {
	if len(args) == 1 {
		if name == term.Minus {
			return term.Minus.Of(value)
		}
		return nil
	}
	other := args[1-i]
	switch {
	case name == term.Plus:
		return term.Minus.Of(value, other)
	case name == term.Minus && i == 0:
		return term.Plus.Of(value, other)
	case name == term.Minus:
		return term.Minus.Of(other, value)
	case name == atomTimes && isNonzero(other):
		return atomIntDiv.Of(value, other)
	}
	return nil
}
