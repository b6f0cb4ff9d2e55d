package rules

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/internal/unfolding"
)

// KeySet returns the set of the names with arities in a text.
func KeySet(keys string) map[string]bool {
	set := map[string]bool{}
	for key := range strings.FieldsSeq(keys) {
		set[key] = true
	}
	return set
}

// Builtin returns the name/arity of a goal, unless the user has a predicate or
// constraint of that name.
func (p *Program) Builtin(goal Term) string {
	if !IsControl(goal) && p.Callee(goal).Kind != unfolding.Foreign {
		return ""
	}
	return term.Key(goal)
}

// Traits returns what is known of a goal that calls a built-in, and otherwise nothing.
func (p *Program) Traits(goal Term) traits.Set {
	if p.Builtin(goal) == "" {
		return 0
	}
	return traits.OfGoal(goal)
}

// IsTest reports whether goal is a built-in that never binds a variable.
func (p *Program) IsTest(goal Term) bool { return p.Traits(goal).Has(traits.Test) }

// IsComparison reports whether goal is a built-in arithmetic test.
func (p *Program) IsComparison(goal Term) bool { return p.Traits(goal).Has(traits.Comparison) }

// RaisesNothing reports whether goal is a built-in that never raises an error.
func (p *Program) RaisesNothing(goal Term) bool {
	return IsCut(goal) || p.Traits(goal).Has(traits.Errorless)
}

// IsPure reports whether a goal has no side effect, and calls no constraint.
func (p *Program) IsPure(goal Term) bool {
	d := p.Callee(goal)
	pure, known := p.pure[d]
	if !known {
		if pure = len(p.effects(goal, false)) == 0; d.Kind == unfolding.Predicate && !IsControl(goal) {
			p.pure[d] = pure
		}
	}
	return pure
}

// Effects returns the goals that a goal may lead to and that may have a side
// effect. To leave a constraint waiting for one of its own rules does not count.
func (p *Program) Effects(goal Term) []Term { return p.effects(goal, true) }

func (p *Program) effects(goal Term, mayWait bool) (found []Term) {
	seen := map[*Definition]bool{}
	// IsPure needs only the first.
	for todo := []Term{goal}; len(todo) > 0 && (mayWait || found == nil); todo = todo[1:] {
		d := p.Callee(todo[0])
		switch {
		case seen[d] || p.Traits(todo[0]).Has(traits.Pure):
		case d.Kind == unfolding.Predicate || mayWait && d.IsProcedure():
			seen[d] = true
			for _, rule := range d.Rules {
				todo = append(todo, slices.DeleteFunc(Leaves(term.And(rule.Guard, rule.Body)), IsCut)...)
			}
		default:
			found = append(found, todo[0])
		}
	}
	return found
}

// IsDeclared reports whether goal calls an operation that is declared associative.
func (r *Recursion) IsDeclared(goal Term) bool {
	return slices.Contains(r.Request.Associative, term.IndicatorOf(goal))
}

// SideEffect says which of goals, other than the recursive calls and the
// declared operations, may have one.
func (r *Recursion) SideEffect(goals ...Term) *Message {
	for _, goal := range Leaves(term.And(goals...)) {
		if !IsCut(goal) && !r.IsCall(goal) && !r.IsDeclared(goal) && !r.IsPure(goal) {
			return Because("~w is not known to be free of side effects", goal)
		}
	}
	return nil
}

// Enumerates reports whether goals seem written to give several solutions. That depends on
// their arguments too, so it is only a guess, by which to judge a cost.
func (p *Program) Enumerates(goals ...Term) bool {
	var seen []*Definition
	for todo := slices.Clone(goals); len(todo) > 0; todo = todo[1:] {
		goal, d := todo[0], p.Callee(todo[0])
		if _, then, otherwise, ok := term.MatchIf(goal); ok {
			todo = append(todo, then, otherwise)
			continue
		}
		switch key := term.Key(goal); {
		case key == ";/2" || p.Traits(goal).Has(traits.Enumerates):
			return true
		case key == ",/2":
			todo = append(todo, term.Args(goal)...)
		case d.IsProcedure() && !slices.Contains(seen, d):
			if seen = append(seen, d); p.Overlap(d.Rules) {
				return true
			}
			for _, rule := range d.Rules {
				_, body, _ := rule.AtCut()
				todo = append(todo, body)
			}
		}
	}
	return false
}

// Overlap reports whether nothing seems to choose between two of the clauses: no cut, no
// test at the start of a body, and no argument.
func (p *Program) Overlap(clauses []*Rule) bool {
	isOpen := func(rule *Rule) bool { return !slices.ContainsFunc(term.Conjuncts(rule.Body)[:1], p.chooses) }
	for i, rule := range clauses {
		if !rule.IsClause || HasCut(rule.Body) || !isOpen(rule) {
			continue
		}
		for _, later := range clauses[i+1:] {
			if isOpen(later) && !differ(rule.Written(), later.Written()) {
				return true
			}
		}
	}
	return false
}

func (p *Program) chooses(goal Term) bool {
	return goal != term.True && (p.RaisesNothing(goal) || p.IsTest(goal) || term.Key(goal) == `\+/1`)
}

// differ reports whether two terms have different functors in some place.
func differ(a, b Term) bool {
	if term.IsVar(a) || term.IsVar(b) {
		return false
	}
	if !term.SameFunctor(a, b) {
		return true
	}
	for i, arg := range term.Args(a) {
		if differ(arg, term.Args(b)[i]) {
			return true
		}
	}
	return false
}
