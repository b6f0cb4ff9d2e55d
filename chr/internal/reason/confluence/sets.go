package confluence

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// A pair must join even if a propagation rule has fired on its constraints before, and
// what that added is gone. But many programs never lose what they propagate:
//
//	path(X, Y) \ path(X, Y) <=> true.
//	path(X, Y), edge(Y, Z) ==> path(X, Z).
//
// Call a rule tidy if it drops a duplicate of a propagated constraint, or drops one by itself, as
// leq(X, X) <=> true does. Take two states for the same if the tidy rules make them so. If firing
// a propagation rule again always leaves the state the same in that sense, the history does not
// matter, and a pair may use any propagation. That needs three things:
//
//  1. A propagation rule adds the same each time, and duplicates of that are dropped.
//  2. Any other rule removes a propagated constraint only if a tidy rule would drop it afterwards.
//  3. A rule that matches what a tidy rule drops, and has no other copy to match, changes nothing.

// joinsAsSets reports whether all that holds, and all pairs join.
func (c *checker) joinsAsSets() bool {
	propagated, ok := c.propagated()
	if !ok || c.Changing && len(c.fickle) > 0 {
		return false
	}
	var tidy, others []*rulemodel.Rule
	for _, r := range c.rules {
		if propagated[term.IndicatorOf(r.Heads[0].Term)] && (symbolic.DropsDuplicates(r) || len(r.Heads) == 1 && !r.Propagates() && len(r.Body) == 0) {
			tidy = append(tidy, r)
		} else {
			others = append(others, r)
		}
	}
	if slices.ContainsFunc(others, func(r *rulemodel.Rule) bool { return !c.losesNothing(r, propagated, tidy) }) {
		return false
	}
	for p := range c.pairs() {
		by := strategy{rules: slices.Concat(tidy, others), meet: c.race, asSets: true}
		if i := slices.IndexFunc(p.rules[:], func(r *rulemodel.Rule) bool { return slices.Contains(tidy, r) }); i >= 0 {
			if by.rules = tidy; p.size() > len(p.rules[1-i].Heads) {
				continue
			}
		}
		if f, _ := c.join(p, by); f.reason != "" {
			return false
		}
	}
	return true
}

// propagated returns the constraints that propagation rules add, and whether the first condition holds.
func (c *checker) propagated() (all map[term.Indicator]bool, ok bool) {
	all = map[term.Indicator]bool{}
	for _, r := range c.Rules {
		if !r.Propagates() {
			continue
		}
		known := term.VarSet{}
		known.Add(r.HeadTerms()...)
		for _, goal := range rulemodel.Terms(slices.Concat(r.Guard, r.Body)) {
			if args := term.Args(goal); c.Builtin(goal) == "is/2" && known.Covers(args[1]) {
				known.Add(args[0])
			}
			if !known.Covers(goal) {
				return nil, false
			}
			for _, leaf := range term.LeafGoals(goal) {
				if c.IsConstraint(leaf) {
					all[term.IndicatorOf(leaf)] = true
				}
			}
		}
	}
	for pi := range all {
		if !slices.ContainsFunc(c.Rules, func(r *rulemodel.Rule) bool { return r.HasHead(pi) && symbolic.DropsDuplicates(r) }) {
			return nil, false
		}
	}
	return all, len(c.remembered) > 0
}

// losesNothing checks the second condition for a rule.
func (c *checker) losesNothing(r *rulemodel.Rule, propagated map[term.Indicator]bool, tidy []*rulemodel.Rule) bool {
	matters := func(h rulemodel.Head) bool { return h.Removed && propagated[term.IndicatorOf(h.Term)] }
	if !slices.ContainsFunc(r.Heads, matters) {
		return true
	}
	all := places(0, len(r.Heads))
	f, _ := c.join(pair{[2]*rulemodel.Rule{r, r}, [2][]int{all, all}}, strategy{rules: tidy, asSets: true, meet: func(t *trial) string {
		for i, h := range r.Heads {
			if matters(h) {
				t.sides[1].Add(t.start.Store[i].Term)
			}
		}
		return c.race(t)
	}})
	return f.reason == ""
}
