package mistakes

import (
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// always reports whether something is so in each case in which a rule may fire, and whether there is such a case.
func (f *finder) always(r *rulemodel.Rule, isSo func(*symbolic.World, *symbolic.State, symbolic.Match) bool) (proved, mayFire bool) {
	// Such a guard may change what its earlier tests have found.
	if f.GuardsBind && !f.onlyTests(r) {
		return false, true
	}
	proved = true
	finished := f.Within(ruleSteps, func() {
		f.Cases(func(w *symbolic.World) bool {
			if s, m, holds := w.Start(r); holds != symbolic.No {
				mayFire, proved = true, isSo(w, s, m)
			}
			return proved
		})
	})
	return proved && finished, mayFire
}

func (f *finder) onlyTests(r *rulemodel.Rule) bool {
	return f.IsTest(term.Conjunction(rulemodel.Terms(r.Guard)...))
}

// neverFires looks for a guard that never holds, or holds only if an earlier rule has removed a constraint.
func (f *finder) neverFires(r *rulemodel.Rule) bool {
	var kinds []term.Indicator
	for _, h := range r.Heads {
		kinds = append(kinds, term.IndicatorOf(h.Term))
	}
	rivals := slices.DeleteFunc(f.above(r, kinds...), func(e *rulemodel.Rule) bool { return f.Settles || e.Propagates() || e.HasPassive() })
	takers := map[*rulemodel.Rule]bool{}
	proved, mayFire := f.always(r, func(w *symbolic.World, s *symbolic.State, _ symbolic.Match) bool {
		// Whichever constraint is active, it must come to the earlier rule first.
		stopped := map[int]bool{}
		for _, rival := range rivals {
			for m, holds := range w.Matches(s, rival) {
				if holds != symbolic.Yes {
					continue
				}
				takers[rival] = true
				for _, place := range m.At {
					stopped[place] = true
				}
				if f.actsAtOnce(rival) || !slices.ContainsFunc(starters(r), func(place int) bool { return !stopped[place] }) {
					return true
				}
			}
		}
		return false
	})
	switch {
	case !proved:
		return false
	case !mayFire && len(r.Guard) == 0:
		return false // It contradicts a declared type, and the compiler has said so.
	case !mayFire:
		return f.warnf(r.Span(r.Guard[0]).Start, "%s can never fire: its guard never holds", r.Label)
	}
	var names []string
	for _, rival := range rivals {
		if takers[rival] {
			names = append(names, named(rival))
		}
	}
	return f.warnf(r.Pos, "%s can never fire: whenever it could, %s fires first and removes a constraint that it needs", r.Label, strings.Join(names, " or "))
}

// starters returns the places of the heads that are not passive.
func starters(r *rulemodel.Rule) (places []int) {
	for i, h := range r.Heads {
		if !h.Passive {
			places = append(places, i)
		}
	}
	return places
}

// actsAtOnce reports whether a constraint that a rule removes is gone before any other can find
// it: nothing runs before the rule, and no later binding can make the rule apply.
func (f *finder) actsAtOnce(r *rulemodel.Rule) bool {
	head := r.Heads[0].Term
	return len(r.Heads) == 1 && term.Variants(head, term.General(head)) &&
		!slices.ContainsFunc(r.Guard, func(p rulemodel.Part) bool { return !f.Traits(p.Term).Has(traits.Comparison) }) &&
		!slices.ContainsFunc(f.above(r, term.IndicatorOf(head)), func(e *rulemodel.Rule) bool { return e.Kept() > 0 && len(e.Body) > 0 || !f.onlyTests(e) })
}

// neverEnds looks for a rule whose body, before anything can stop it, makes it fire again.
func (f *finder) neverEnds(r *rulemodel.Rule) bool {
	if f.Settles || r.HasPassive() || r.History != nil {
		return false
	}
	seen := term.VarSet{}
	seen.Add(slices.Concat(r.HeadTerms(), rulemodel.Terms(r.Guard))...)
	for n, part := range r.Body {
		if !f.IsConstraint(part.Term) && !f.Writes(part.Term) && !f.Introduces(part.Term, seen) || f.HasClauses[term.IndicatorOf(part.Term)] {
			break
		}
		if seen.Add(part.Term); !r.HasHead(term.IndicatorOf(part.Term)) {
			continue
		}
		if proved, mayFire := f.always(r, func(w *symbolic.World, s *symbolic.State, m symbolic.Match) bool {
			return f.firesAgain(w, s, m, r.Body[:n+1])
		}); proved && mayFire {
			return f.warnf(r.Span(part).Start, "%s never ends once it fires: %s makes it fire again", r.Label, f.Show(part.Term))
		}
	}
	return false
}

// firesAgain reports whether the last of the goals certainly makes the rule fire again.
func (f *finder) firesAgain(w *symbolic.World, s *symbolic.State, m symbolic.Match, goals []rulemodel.Part) bool {
	r, next, values := m.Rule, w.Remove(s, m), maps.Clone(m.Values)
	old := len(next.Store)
	for _, part := range goals {
		if w.Run(next, values.Rename(part.Term)) != symbolic.Yes {
			return false
		}
	}
	last := len(next.Store) - 1
	for place := old; place <= last; place++ {
		posted := w.Resolve(next, next.Store[place].Term)
		for _, other := range f.rulesOf[term.IndicatorOf(posted)] {
			if w.Spend(1); other == r || place == last && f.place[other] > f.place[r] {
				continue
			}
			if len(other.Heads) > 1 || !f.onlyTests(other) {
				return false
			}
			// A rule that would have removed the constraint before has not applied to it.
			if len(r.Heads) == 1 && f.place[other] < f.place[r] && !other.Propagates() && !other.HasPassive() {
				if applies(w, s, other, 0) == symbolic.Yes {
					return true
				} else if term.Equal(posted, w.Resolve(s, s.Store[0].Term)) {
					continue
				}
			}
			if applies(w, next, other, place) != symbolic.No {
				return false
			}
		}
	}
	return applies(w, next, r, last) == symbolic.Yes
}

// applies tells whether a rule matches with the constraint at this place.
func applies(w *symbolic.World, s *symbolic.State, r *rulemodel.Rule, place int) symbolic.Answer {
	best := symbolic.No
	for m, holds := range w.Matches(s, r) {
		if slices.Contains(m.At, place) {
			if best = holds; holds == symbolic.Yes {
				break
			}
		}
	}
	return best
}
