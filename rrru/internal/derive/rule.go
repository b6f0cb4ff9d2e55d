package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// rule is a CHR rule taken apart.
type rule struct {
	// item counts all items from 0, and number only rules, from 1.
	item, number int
	name         Term // nil if it has none
	heads        []Term
	guard, body  Term
	propagates   bool
	annotated    bool // by a pragma or #
}

func parseRule(t Term) (*rule, bool) {
	r := &rule{guard: tree.True}
	if named, ok := tree.Match(t, "@/2"); ok {
		r.name, t = named[0], named[1]
	}
	if parts, ok := tree.Match(t, "pragma/2"); ok {
		r.annotated, t = true, parts[0]
	}
	r.propagates = tree.Key(t) == "==>/2"
	if !r.propagates && tree.Key(t) != "<=>/2" {
		return nil, false
	}
	sides := tree.Args(t)
	if parts, ok := tree.Match(sides[0], `\/2`); ok {
		sides[0] = tree.And(parts...)
	}
	for _, head := range tree.Goals(sides[0]) {
		if parts, ok := tree.Match(head, "#/2"); ok {
			r.annotated, head = true, parts[0]
		}
		r.heads = append(r.heads, head)
	}
	r.body = sides[1]
	if parts, ok := tree.Match(r.body, "|/2"); ok {
		r.guard, r.body = parts[0], parts[1]
	}
	return r, true
}

// obstacle says why no step of the rule's constraint may be skipped, if so.
func (r *rule) obstacle(source Term) *Message {
	switch {
	case r.propagates:
		return because("this propagation rule watches every call")
	case len(r.heads) > 1:
		return because("this rule with several heads watches every call")
	case r.annotated:
		return because("this rule has a pragma")
	case !tree.Shallow(source):
		return because("this rule is too large to analyse")
	}
	return nil
}

func (r *rule) head() Term { return r.heads[0] }

// withBody returns the rule as a term, with another body.
func (r *rule) withBody(body Term) Term {
	t := simplification(r.head(), r.guard, body)
	if r.name != nil {
		return tree.New("@", r.name, t)
	}
	return t
}

// isControl reports whether all the arguments of goal are goals.
func isControl(goal Term) bool {
	switch tree.Key(goal) {
	case ",/2", ";/2", "->/2", "*->/2", `\+/1`, "not/1", "once/1", "call/1":
		return true
	}
	return false
}

// leaves returns the goals under the control constructs of body.
func leaves(body Term) []Term {
	if !isControl(body) {
		return []Term{body}
	}
	var goals []Term
	for _, part := range tree.Args(body) {
		goals = append(goals, leaves(part)...)
	}
	return goals
}

// mapLeaves replaces each goal under the control constructs of body.
func mapLeaves(body Term, with func(Term) Term) Term {
	if !isControl(body) {
		return with(body)
	}
	parts := tree.Args(body)
	for i, part := range parts {
		parts[i] = mapLeaves(part, with)
	}
	return tree.WithArgs(body, parts)
}

func countCalls(key string, body Term) int {
	return len(slices.DeleteFunc(leaves(body), func(goal Term) bool { return tree.Key(goal) != key }))
}

// maxPaths bounds the code generated for one rule. Further paths run plain.
const maxPaths = 32

// paths returns the ways through the if-then-elses of goals, each a plain
// sequence in which the conditions appear as tests.
func paths(goals []Term) [][]Term {
	for i, goal := range goals {
		condition, then, otherwise, ok := tree.MatchIf(goal)
		if !ok {
			continue
		}
		before, after := goals[:i], goals[i+1:]
		all := paths(slices.Concat(before, committed(condition), tree.Goals(then), after))
		if len(all) < maxPaths {
			negated := []Term{tree.New(`\+`, condition)}
			all = append(all, paths(slices.Concat(before, negated, tree.Goals(otherwise), after))...)
		}
		return all[:min(len(all), maxPaths)]
	}
	return [][]Term{goals}
}

// committed returns the goals of a guard or condition, marking its
// disjunctions as ones that give a single solution.
func committed(test Term) []Term {
	goals := tree.Goals(test)
	for i, goal := range goals {
		if isControl(goal) && tree.Key(goal) != `\+/1` {
			goals[i] = tree.New("once", goal)
		}
	}
	return goals
}
