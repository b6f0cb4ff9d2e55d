package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// An argument that the rules only ever evaluate may as well be its value. That
// lets a bound be given as 10^30, and a counter be passed on as N-1.

// findEvaluated finds those arguments. There are none if a call could be left
// in the store, which would show the difference.
func (r *recursion) findEvaluated() {
	r.evaluated = nil
	for i := range tree.Args(r.Goal) {
		r.evaluated = append(r.evaluated, i)
	}
	for range tree.Args(r.Goal) {
		r.evaluated = slices.DeleteFunc(slices.Clone(r.evaluated), func(i int) bool {
			return !every(r.rules, func(rule *rule) bool { return r.onlyEvaluates(rule, i) })
		})
	}
	if !r.isTotal() {
		r.evaluated = nil
	}
}

func (r *recursion) onlyEvaluates(rule *rule, position int) bool {
	arg := tree.Args(rule.head())[position]
	if !tree.IsVar(arg) || tree.Count(arg, rule.head()) > 1 {
		return false
	}
	return every(leaves(tree.And(rule.guard, rule.body)), func(goal Term) bool {
		args := tree.Args(goal)
		switch key := r.builtin(goal); {
		case r.isCall(goal):
			return tree.Count(arg, goal) == tree.Count(arg, r.evaluatedOf(goal)...)
		case key == "is/2":
			return tree.Count(arg, args[0]) == 0
		default:
			return comparisons[key] || tree.Count(arg, goal) == 0
		}
	})
}

func (r *recursion) evaluatedOf(goal Term) []Term {
	var picked []Term
	for _, i := range r.evaluated {
		picked = append(picked, tree.Args(goal)[i])
	}
	return picked
}

// isTotal reports whether some rule applies whenever the evaluated arguments
// are integers.
func (r *recursion) isTotal() bool {
	l, left := newLayout(r.Goal, nil), everywhere
	isComparison := func(goal Term) bool { return comparisons[r.builtin(goal)] || tree.Same(goal, tree.True) }
	for _, rule := range r.rules {
		isOwn := func(arg Term) bool { return tree.IsVar(arg) && tree.Count(arg, rule.head()) == 1 }
		if !every(tree.Args(rule.head()), isOwn) || !every(leaves(rule.guard), isComparison) ||
			countAll(r.evaluatedOf(rule.head()), rule.guard) < len(tree.Occurrences(rule.guard)) {
			continue
		}
		m := r.newMachine(l)
		applies := m.match(rule.head()).and(m.run(rule.guard))
		if rest := left.and(applies.no); m.why == nil && len(rest) < maxRegions {
			left = rest
		}
	}
	return len(left) == 0
}

// evaluatingArguments returns a call after the goals that evaluate its expressions.
func (r *recursion) evaluatingArguments(call Term) Term {
	var goals []Term
	args := tree.Args(call)
	for _, i := range r.evaluated {
		if len(tree.Args(args[i])) > 0 {
			value := tree.Fresh()
			goals, args[i] = append(goals, piecewise(is(value, args[i]), maxSplits)), value
		}
	}
	return tree.And(append(goals, tree.WithArgs(call, args))...)
}

// evaluateOnEntry adds the rule that replaces expressions by their values. It
// looks only at arguments that a plain step would not evaluate anyway.
func (r *recursion) evaluateOnEntry() {
	head := general(r.Goal)
	args := tree.Args(head)
	var test Term
	for _, i := range r.evaluated {
		if !every(r.rules, func(rule *rule) bool { return r.passesValue(rule, i) }) {
			compound := tree.New("compound", args[i])
			if test != nil {
				compound = tree.New(";", test, compound)
			}
			test = compound
		}
		args[i] = tree.Fresh()
	}
	if test == nil {
		return
	}
	call := tree.WithArgs(head, args)
	values := runtime("integer_values", tree.List(r.evaluatedOf(head)...), tree.List(r.evaluatedOf(call)...))
	rule := tree.New("@", tree.New("evaluate", r.indicator()), simplification(head, tree.And(test, values), call))
	r.Edits = slices.Insert(r.Edits, 0, Edit{Item: r.rules[0].item, Terms: []Term{rule}})
}

// passesValue reports whether no call in a rule has an expression or one of the
// rule's own arguments at a position.
func (r *recursion) passesValue(rule *rule, position int) bool {
	return every(leaves(rule.body), func(goal Term) bool {
		if !r.isCall(goal) {
			return true
		}
		arg := tree.Args(goal)[position]
		return isIntegerOrVar(arg) && tree.Count(arg, rule.head()) == 0
	})
}
