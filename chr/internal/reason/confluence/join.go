package confluence

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
)

const (
	// maxFirings bounds each side of a race, and maxStates each side of a search.
	maxFirings, maxStates = 40, 60
	// maxLeads is how many cases of a pair may fail before the rest are left alone.
	maxLeads = 6
)

// strategy is a way to join a pair.
type strategy struct {
	// rules are those that may fire.
	rules []*rulemodel.Rule
	// meet returns why the two sides have not met, or "" if they have.
	meet func(*trial) string
	// asSets ignores the propagation history: see sets.go.
	asSets bool
}

// join tries a pair in all its cases. The failure has no reason if it joins.
func (c *checker) join(p pair, by strategy) (f failure, exists bool) {
	f.pair = p
	finished := c.Within(pairSteps, func() {
		c.Cases(func(w *symbolic.World) bool {
			t := c.begin(w, p)
			if t == nil {
				return true
			}
			if exists, t.strategy = true, by; !by.asSets {
				t.Remembered, t.start.Old = c.remembered, len(t.start.Store)
			}
			// A store that cannot occur may well lead to a run that does not end.
			if c.cannotOccur(w, t.start) {
				c.excluded = true
				return true
			}
			var reason string
			if t.sides = [2]*symbolic.State{w.Fire(t.start, t.matches[0]), w.Fire(t.start, t.matches[1])}; t.sides[0] != nil && t.sides[1] != nil {
				if reason = by.meet(t); reason == "" {
					return true
				}
			}
			if w.Obstacle != nil && reason != overturned {
				reason = c.cannotRun(w.Obstacle)
			}
			f.reason, f.leads = cmp.Or(f.reason, reason), append(f.leads, t.lead())
			return len(f.leads) < maxLeads
		})
	})
	if !finished {
		c.Spend(0) // which ends the whole check, if that is the limit that was reached
		f.reason = cmp.Or(f.reason, "they have too many cases")
	}
	return f, exists
}

// successors yields the states that one firing certainly leads to.
func (t *trial) successors(s *symbolic.State, yield func(*symbolic.State) (more bool)) {
	if s.Failed {
		return
	}
	for _, r := range t.rules {
		for m, holds := range t.Matches(s, r) {
			if holds == symbolic.Yes {
				if next := t.Fire(s, m); next != nil && !yield(next) {
					return
				}
			}
		}
	}
}

func (t *trial) among(s *symbolic.State, others []*symbolic.State) bool {
	defer func(was bool) { t.Splits = was }(t.Splits)
	t.Splits = false
	return slices.ContainsFunc(others, func(other *symbolic.State) bool { return t.Same(s, other, t.Likeness) })
}

// race fires the first rule that applies on each side in turn, until one reaches a
// state in which the other has been. It splits the case only when both are stuck.
func (c *checker) race(t *trial) string {
	defer func() { t.Splits = true }()
	been := [2][]*symbolic.State{{t.sides[0]}, {t.sides[1]}}
	met := t.among(t.sides[0], been[1])
	for t.Splits = false; !met && max(len(been[0]), len(been[1])) <= maxFirings; {
		moved, depth := false, t.Depth()
		for side := range t.sides {
			t.successors(t.sides[side], func(next *symbolic.State) bool {
				t.sides[side], been[side], moved = next, append(been[side], next), true
				met, t.Splits = met || t.among(next, been[1-side]), false
				return false
			})
		}
		switch {
		case moved || t.Depth() > depth:
			t.Splits = false
		case !t.Splits:
			t.Splits = true
		case t.Same(t.sides[0], t.sides[1], t.Likeness):
			return ""
		default:
			return "the check could not show that both orders end alike, and found no query for which they differ"
		}
	}
	if met {
		return ""
	}
	return "the two orders had not met when the check gave up following them"
}

// search tries all orders on both sides, breadth first, and then falls back on a race.
func (c *checker) search(t *trial) string {
	been := [2][]*symbolic.State{{t.sides[0]}, {t.sides[1]}}
	met := false
	t.Splits = false
	for i := 0; !met && i < max(len(been[0]), len(been[1])); i++ {
		for side := range been {
			if i < len(been[side]) && len(been[side]) < maxStates && !met {
				t.successors(been[side][i], func(next *symbolic.State) bool {
					if met = t.among(next, been[1-side]); !met && !t.among(next, been[side]) {
						been[side] = append(been[side], next)
					}
					return !met && len(been[side]) < maxStates
				})
			}
		}
	}
	if met {
		return ""
	}
	return c.race(t)
}
