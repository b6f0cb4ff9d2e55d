package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// An argument that the rules only ever evaluate may as well be its value. That
// lets a bound be given as 10^30, and a counter be passed on as N-1.

// findEvaluated finds those arguments. There are none if a call could be left
// in the store, which would show the difference.
func (r *recursion) findEvaluated() {
	r.Evaluated = nil
	for i := range term.Args(r.Goal) {
		r.Evaluated = append(r.Evaluated, i)
	}
	for range term.Args(r.Goal) {
		r.Evaluated = slices.DeleteFunc(slices.Clone(r.Evaluated), func(i int) bool {
			return !rules.Every(r.Rules, func(rule *rules.Rule) bool { return r.onlyEvaluates(rule, i) })
		})
	}
	if r.IsConstraint() && !r.isTotal() {
		r.Evaluated = nil
	}
}

func (r *recursion) onlyEvaluates(rule *rules.Rule, position int) bool {
	arg := term.Args(rule.Head())[position]
	if !term.IsVar(arg) || term.Count(arg, rule.Head()) > 1 {
		return false
	}
	return rules.Every(rules.Leaves(term.And(rule.Guard, rule.Body)), func(goal Term) bool {
		args := term.Args(goal)
		switch key := r.Builtin(goal); {
		case r.IsCall(goal):
			return term.Count(arg, goal) == term.Count(arg, r.evaluatedOf(goal)...)
		case key == "is/2":
			return term.Count(arg, args[0]) == 0
		default:
			return r.IsComparison(goal) || term.Count(arg, goal) == 0
		}
	})
}

func (r *recursion) evaluatedOf(goal Term) []Term {
	var picked []Term
	for _, i := range r.Evaluated {
		picked = append(picked, term.Args(goal)[i])
	}
	return picked
}

// isTotal reports whether some rule applies whenever the evaluated arguments
// are integers.
func (r *recursion) isTotal() bool {
	l, left := newLayout(r.Goal, nil), everywhere
	isComparison := func(goal Term) bool { return r.IsComparison(goal) || term.Equal(goal, term.True) }
	for _, rule := range r.Rules {
		isOwn := func(arg Term) bool { return term.IsVar(arg) && term.Count(arg, rule.Head()) == 1 }
		if !rules.Every(term.Args(rule.Head()), isOwn) || !rules.Every(rules.Leaves(rule.Guard), isComparison) ||
			term.CountAll(r.evaluatedOf(rule.Head()), rule.Guard) < len(term.Occurrences(rule.Guard)) {
			continue
		}
		m := r.newMachine(l)
		applies := m.match(rule.Head()).and(m.run(rule.Guard))
		if rest := left.and(applies.no); m.why == nil && len(rest) < maxRegions {
			left = rest
		}
	}
	return len(left) == 0
}

// evaluateOnEntry adds the rule that replaces expressions by their values. It
// looks only at arguments that a plain step would not evaluate anyway.
func (r *recursion) evaluateOnEntry() {
	head := term.General(r.Goal)
	args := slices.Clone(term.Args(head))
	var test Term
	for _, i := range r.Evaluated {
		if !rules.Every(r.Rules, func(rule *rules.Rule) bool { return r.passesValue(rule, i) }) {
			compound := term.New("compound", args[i])
			if test != nil {
				compound = term.New(";", test, compound)
			}
			test = compound
		}
		args[i] = term.Fresh()
	}
	if test == nil {
		return
	}
	call := term.WithArgs(head, args)
	values := r.Runtime("integer_values", term.List(r.evaluatedOf(head)...), term.List(r.evaluatedOf(call)...))
	entry := rules.Clause(head, test, r.Look(rules.Integral, r.evaluatedOf(head)...), values, term.Cut, call)
	r.Front = slices.Insert(r.Front, 0, entry)
}

// passesValue reports whether no call in a rule has an expression or one of the
// rule's own arguments at a position.
func (r *recursion) passesValue(rule *rules.Rule, position int) bool {
	return rules.Every(rules.Leaves(rule.Body), func(goal Term) bool {
		if !r.IsCall(goal) {
			return true
		}
		arg := term.Args(goal)[position]
		return isIntegerOrVar(arg) && term.Count(arg, rule.Head()) == 0
	})
}
