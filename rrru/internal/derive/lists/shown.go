package lists

import (
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// spelledOut returns the goal by which a tool gets the rule of some size as the paper writes
// it, with a variable for each element:
//
//	p(A, B) <=> A = [C,D|E] | merge([C], [D], F), p(E, G), merge(F, G, B)
func (r regrouping) spelledOut(parameters []Term, rule Term) Term {
	name, size, half := r.Helper("spelled out"), term.Fresh(), term.Fresh()
	open, rest, before, combined, operand := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	middle, laterGoals, earlierGoals, later, earlier := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	join := r.apply(earlier, later, combined)
	joining := term.If(term.New("==", laterGoals, term.True), rules.Unify(before, join), rules.Unify(before, term.Conjunction(laterGoals, earlierGoals, join)))
	if r.singletons && r.kind == appending {
		// The operands are lists of known length, which can be joined right now.
		joining = term.And(join, rules.Unify(before, term.True))
	}
	r.Define(
		rules.Clause(term.New(name, term.Int(1), term.Cons.Of(operand, rest), rest, term.True, r.operandOf(operand)), term.Cut),
		rules.Clause(term.New(name, size, open, rest, before, combined), rules.Is(half, term.New(">>", size, term.Int(1))),
			term.New(name, half, open, middle, laterGoals, later), term.New(name, half, middle, rest, earlierGoals, earlier), joining))

	list, value, soFar := term.Fresh(), term.Fresh(), term.Fresh()
	goal := func(list, value Term) Term { return term.New(term.Name(r.Goal), list, value) }
	return term.And(term.New(name, parameters[0], open, rest, before, combined),
		rules.Unify(rule, rules.Template(goal(list, value), rules.Unify(list, open), before, goal(rest, soFar), r.apply(soFar, combined, value))))
}
