package confluence

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// A pattern, such as counter(K, _), counter(K, _), describes stores that cannot occur. That includes
// those which would match once their variables are bound, so binding never leads to such a store.
// Here a pattern is a rule that removes its constraints, with its tests as the guard.

// readNever turns the program's patterns into rules.
func (c *checker) readNever() error {
	for _, pattern := range c.Never {
		r := &rulemodel.Rule{Item: pattern}
		for _, goal := range term.Conjuncts(pattern.Term) {
			isTest := !slices.ContainsFunc(term.LeafGoals(goal), func(leaf term.Term) bool { return !c.Traits(leaf).Has(traits.Pure) })
			switch part := (rulemodel.Part{Term: goal}); {
			case c.IsConstraint(goal):
				r.Heads = append(r.Heads, rulemodel.Head{Part: part, Removed: true})
			case isTest:
				r.Guard = append(r.Guard, part)
			default:
				return &PatternError{pattern.Pos, fmt.Sprintf("%s, in a pattern of what cannot occur, is neither a constraint of these rules nor a built-in test", c.Show(goal))}
			}
		}
		if len(r.Heads) == 0 || !symbolic.IsSmall(r) {
			return &PatternError{pattern.Pos, fmt.Sprintf("%s cannot be a pattern of what cannot occur: write a few constraints, and then any tests", c.Show(pattern.Term))}
		}
		c.never = append(c.never, r)
	}
	return nil
}

// PatternError is a mistake in a pattern.
type PatternError struct {
	Pos     term.Position
	Message string
}

func (e *PatternError) Error() string { return e.Message }

// cannotOccur reports whether a store certainly matches a pattern.
func (c *checker) cannotOccur(w *symbolic.World, s *symbolic.State) bool {
	for _, pattern := range c.never {
		for _, holds := range w.Matches(s, pattern) {
			if holds == symbolic.Yes {
				return true
			}
		}
	}
	return false
}

// mayOccur reports whether a query keeps to the declarations, and certainly fits no pattern.
func (c *checker) mayOccur(query []term.Term) bool {
	may := !slices.ContainsFunc(query, func(constraint term.Term) bool { return !c.Admits(constraint) })
	for _, pattern := range c.never {
		for at := range c.placements(pattern, query, false) {
			c.Cases(func(w *symbolic.World) bool {
				_, holds := w.Assume(symbolic.NewState(query...), pattern, at)
				may = may && (holds == symbolic.No || holds == symbolic.Raises)
				return may
			})
		}
	}
	return may
}

// checkNeverIsKept notes the rules that may lead from a store that can occur to one that cannot.
func (c *checker) checkNeverIsKept() {
	for _, r := range c.Rules {
		posted := slices.DeleteFunc(term.LeafGoals(rulemodel.Terms(r.Body)...), func(goal term.Term) bool { return !c.IsConstraint(goal) })
		for _, pattern := range c.never {
			if slices.ContainsFunc(posted, func(goal term.Term) bool { return pattern.HasHead(term.IndicatorOf(goal)) }) && !c.keeps(r, pattern) {
				c.doubt(fmt.Sprintf("it may lead to a store with %s, which is said not to occur", c.Show(pattern.Term)), r)
			}
		}
	}
}

// keeps reports whether a store that matches a pattern after a rule has fired matched one before.
func (c *checker) keeps(r, pattern *rulemodel.Rule) bool {
	// Each case takes the placement with this number, since assuming one changes the world.
	kept, placements := true, 1
	finished := c.Within(pairSteps, func() {
		for n := 0; n < placements && kept; n++ {
			c.Cases(func(w *symbolic.World) bool {
				before, m, holds := w.Start(r)
				if holds == symbolic.No {
					return true
				}
				after := w.Fire(before, m)
				if after == nil || after.Failed {
					kept = after != nil
					return kept
				}
				var store []term.Term
				for _, constraint := range after.Store {
					store = append(store, constraint.Term)
				}
				all := slices.Collect(c.placements(pattern, store, true))
				if placements = max(placements, len(all)); n >= len(all) {
					return true
				}
				// The rest of the pattern matches constraints that the rule has not touched.
				for i, place := range all[n] {
					if place >= len(store) {
						other := term.General(pattern.Heads[i].Term)
						before.Add(other)
						after.Add(other)
					}
				}
				if _, holds := w.Assume(after, pattern, all[n]); holds != symbolic.No && holds != symbolic.Raises {
					// The earlier store, with the bindings that have been made since.
					earlier := w.Copy(after)
					earlier.Store = before.Store
					kept = c.cannotOccur(w, earlier)
				}
				return kept
			})
		}
	})
	return kept && finished
}
