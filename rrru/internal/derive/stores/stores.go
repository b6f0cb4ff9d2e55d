// Package stores unfolds loops that run through the constraint store, such as
//
//	count(N), total(S) <=> N > 0 | T is S+N, M is N-1, total(T), count(M).
//
// While the store holds exactly the partners that such a rule needs, the active
// constraint and those partners are the arguments of a tail recursion. explore.go
// finds its paths by following the refined operational semantics on a store of
// unknowns. Package arithmetic unfolds them, and setting.go goes between the store
// and the arguments.
package stores

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive/arithmetic"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Term is a Prolog term.
type Term = term.Term

// census lists the kinds of the constraints in a store, each as often as it is there.
type census []*rules.Definition

// Limits on the stores that are tried, and on the constraints in each.
const (
	maxCensuses = 8
	maxStored   = unfolding.Crowd - 1
)

// Unfold adds the jumps of the loops that a constraint drives to its plan.
func Unfold(r *rules.Recursion) {
	var tried, todo []census
	for _, rule := range r.Rules {
		if r.IsPromising(rule) {
			todo = append(todo, partners(r, rule))
		}
	}
	for ; len(todo) > 0 && len(tried) < maxCensuses && !r.IsExhausted(); todo = todo[1:] {
		c := todo[0]
		slices.SortStableFunc(c, func(a, b *rules.Definition) int { return cmp.Compare(term.Key(a.Goal), term.Key(b.Goal)) })
		isUnfit := func(d *rules.Definition) bool { return d.Store == term.Nil || r.IsCrowded(d) }
		if len(c) > maxStored || slices.ContainsFunc(c, isUnfit) || slices.ContainsFunc(tried, c.equals) {
			continue
		}
		e := explore(r, c)
		if len(e.paths) > 0 {
			tried = append(tried, c)
			arithmetic.UnfoldIn(e.loop, e.paths, newSetting(r, c, e.absent))
		}
		// Another rule may have a partner that is there all along, such as a limit.
		if len(e.paths) > 0 || len(c) == 0 {
			for _, d := range e.absent {
				todo = append(todo, append(slices.Clone(c), d))
			}
		}
	}
}

func (c census) equals(other census) bool { return slices.Equal(c, other) }

// partners returns the heads of a rule, but for one of the recursion's own.
func partners(r *rules.Recursion, rule *rules.Rule) census {
	var c census
	for _, head := range rule.Heads {
		c = append(c, r.Callee(head))
	}
	own := slices.Index(c, r.Definition)
	return slices.Delete(c, own, own+1)
}

// Partners returns the other constraints that share a rule with the recursion.
func Partners(r *rules.Recursion) []term.Indicator {
	var all []term.Indicator
	for _, rule := range r.Rules {
		for _, head := range rule.Heads {
			if pi := term.IndicatorOf(head); !r.IsCall(head) && !slices.Contains(all, pi) {
				all = append(all, pi)
			}
		}
	}
	return all
}
