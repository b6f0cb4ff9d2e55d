package why

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// step is one way through a rule, as it is written, that leads back to the recursion.
type step struct {
	rule *rules.Rule
	head Term
	// goals has no control constructs: a condition or a negated goal stands there like any other.
	goals []Term
	// calls are the goals that lead back.
	calls []Term
	// sources has the first goal with each variable that is not in the head.
	sources map[*term.Var]Term
}

// goalsOf returns those that the user has written in a rule.
func goalsOf(rule *rules.Rule) []Term {
	if rule.IsClause {
		return rules.Leaves(rule.Body)
	}
	return rules.Leaves(term.And(rule.Guard, rule.Body))
}

func (d *reading) stepsOf(all []*rules.Rule) []step {
	var steps []step
	for _, rule := range all {
		if !leadsBack(d.Program, d.Definition, rule) {
			continue
		}
		head, guard := rule.Pattern(), Term(term.True)
		if !rule.IsClause {
			// The head that a step replaces is the last of the recursion's own.
			for _, candidate := range rule.Heads {
				if guard = rule.Guard; d.IsCall(candidate) {
					head = candidate
				}
			}
		}
		for _, branch := range d.Branches(term.Goals(rule.Body)) {
			s := step{rule: rule, head: head}
			for _, goal := range rules.Leaves(term.And(guard, term.And(branch...))) {
				if s.goals = append(s.goals, goal); d.InCycle(d.Definition, d.Callee(goal)) {
					s.calls = append(s.calls, goal)
				}
			}
			if len(s.calls) > 0 {
				s.findSources()
				steps = append(steps, s)
			}
		}
	}
	return steps
}

func leadsBack(p *rules.Program, d *rules.Definition, rule *rules.Rule) bool {
	return slices.ContainsFunc(rules.Leaves(rule.Body), func(goal Term) bool { return p.InCycle(d, p.Callee(goal)) })
}

// FirstRule returns the first rule by which a definition calls itself, or nil.
func FirstRule(p *rules.Program, d *rules.Definition) *rules.Rule {
	all := d.Rules
	if d.Kind == unfolding.Opaque {
		all = p.Hidden(d)
	}
	if i := slices.IndexFunc(all, func(rule *rules.Rule) bool { return leadsBack(p, d, rule) }); i >= 0 {
		return all[i]
	}
	rule, _ := metaCall(p, d, all)
	return rule
}

// metaCalls has the position of the goal in the common meta-predicates, and how many of their
// own arguments are not passed on to it: maplist/3 keeps 1, and so adds 2. With -1, the goal gets none.
var metaCalls = map[string]struct{ goal, kept int }{
	"findall": {1, -1}, "bagof": {1, -1}, "setof": {1, -1}, "aggregate_all": {1, -1}, "forall": {1, -1}, "catch": {0, -1}, "ignore": {0, -1},
	"call": {0, 1}, "maplist": {0, 1}, "foldl": {0, 1}, "include": {0, 2}, "exclude": {0, 2},
}

// metaCall finds a goal such as maplist(size, Trees, Sizes) that calls d.
func metaCall(p *rules.Program, d *rules.Definition, all []*rules.Rule) (*rules.Rule, Term) {
	for _, rule := range all {
		for _, goal := range goalsOf(rule) {
			meta, known := metaCalls[term.Name(goal)]
			if args := term.Args(goal); known && meta.goal < len(args) && p.Builtin(goal) != "" {
				for _, inner := range rules.Leaves(args[meta.goal]) {
					pi := term.IndicatorOf(inner)
					if meta.kept >= 0 {
						pi.Arity += len(args) - meta.kept
					}
					if pi == term.IndicatorOf(d.Goal) {
						return rule, goal
					}
				}
			}
		}
	}
	return nil, nil
}

// before returns the goals that run before one of the step's own.
func (s step) before(goal Term) []Term { return s.goals[:slices.Index(s.goals, goal)] }

// others returns the goals that do not lead back.
func (s step) others() []Term {
	return slices.DeleteFunc(slices.Clone(s.goals), func(goal Term) bool { return rules.IsCut(goal) || slices.Contains(s.calls, goal) })
}

// shape returns the structure that the step unifies a variable with, or else t itself.
func (s step) shape(t Term) Term {
	for _, goal := range s.goals {
		if v, structure, ok := rules.Equation(goal); ok && Term(v) == t && term.IsCompound(structure) {
			return structure
		}
	}
	return t
}

func (s *step) findSources() {
	s.sources = map[*term.Var]Term{}
	for _, goal := range slices.Backward(s.goals) {
		for _, v := range term.Occurrences(goal) {
			s.sources[v] = goal
		}
	}
	for _, v := range term.Occurrences(append(slices.Clip(s.rule.Heads), s.head)...) {
		delete(s.sources, v)
	}
}

// source returns the goal that gives a variable its value, or nil.
func (s step) source(t Term) Term {
	v, _ := t.(*term.Var)
	return s.sources[v]
}

// value returns the expression that is/2 computes a variable from, or else t itself.
func (s step) value(t Term) Term {
	if sides, ok := term.MatchKey(s.source(t), "is/2"); ok && sides[0] == t {
		return sides[1]
	}
	return t
}

// isResult reports whether an argument of a call is one that the call seems to give: it
// has a variable that nothing has looked at, and that is not in the other arguments of the head.
func (s step) isResult(call Term, position int) bool {
	given := slices.Concat(s.before(call), term.Args(s.head)[:position], term.Args(s.head)[position+1:])
	arg := term.Args(call)[position]
	return term.IsVar(arg) && term.Count(arg, given...) == 0 && term.Count(arg, term.Args(s.head)[position]) == 0
}

// isPart reports whether part is written inside whole.
func isPart(part, whole Term) bool {
	return !term.IsGround(part) && slices.ContainsFunc(term.Args(whole), func(arg Term) bool {
		return has(arg, func(t Term) bool { return term.Equal(t, part) })
	})
}

// isTail reports whether part is what is left of a list after some elements.
func isTail(part, list Term) bool {
	for cell, ok := term.Match(list, term.Cons, 2); ok; cell, ok = term.Match(cell[1], term.Cons, 2) {
		if term.Equal(cell[1], part) {
			return !term.IsGround(part)
		}
	}
	return false
}
