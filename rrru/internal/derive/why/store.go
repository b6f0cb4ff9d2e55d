package why

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// These diagnoses are for a constraint that has a rule which looks at more than the call.

// watcher is for a recursion by rules with one head, whose calls another rule looks at.
func (d *reading) watcher() (*rules.Rule, *rules.Message) {
	if slices.ContainsFunc(d.steps, func(s step) bool { return s.rule.Obstacle() != nil && s.rule.Obscurity() == nil }) {
		return nil, nil
	}
	// If the algebra has got at its loop all the same, it knows more.
	if _, why := d.refusal(); why != nil {
		return nil, nil
	}
	rule := d.Rules[slices.IndexFunc(d.Rules, func(rule *rules.Rule) bool { return rule.Obstacle() != nil })]
	return rule, rule.Obstacle()
}

// propagation is for a recursion that removes nothing.
func (d *reading) propagation() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		if s.rule.Propagates {
			return s.rule, rules.Because("a propagation rule adds ~w and removes nothing, and each constraint that it adds has to be made", s.calls[0])
		}
	}
	return nil, nil
}

// changesStore is for a rule that does not just replace the constraints that it removes.
func (d *reading) changesStore() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		if !rules.Every(s.calls, func(call Term) bool { return d.Callee(call).IsConstraint() }) || !slices.ContainsFunc(s.calls, d.IsCall) {
			continue
		}
		removed, added := slices.Clone(s.rule.Heads[s.rule.Kept:]), []Term{}
		for _, goal := range s.goals {
			callee := d.Callee(goal)
			if i := slices.IndexFunc(removed, callee.IsCall); i >= 0 {
				removed = slices.Delete(removed, i, i+1)
			} else if callee.IsConstraint() && !callee.IsProcedure() {
				added = append(added, goal)
			}
		}
		switch {
		case len(added) > 0:
			return s.rule, rules.Because("a firing adds ~w without removing one like it, so it cannot be skipped", added[0])
		case len(removed) > 0:
			return s.rule, rules.Because("a firing uses up a constraint ~w without adding one like it, so it cannot be skipped", removed[0])
		}
	}
	return nil, nil
}
