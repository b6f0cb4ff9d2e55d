package confluence

import (
	"iter"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// pair is a way for two rules to match one store. That holds a constraint for each head
// of the first rule, and then for those heads of the second that share none of them.
type pair struct {
	rules [2]*rulemodel.Rule
	// at has, for each rule, the places in the store that its heads match.
	at [2][]int
}

func places(from, count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = from + i
	}
	return all
}

// sideBySide returns the pair in which the rules share no constraint.
func sideBySide(a, b *rulemodel.Rule) pair {
	return pair{[2]*rulemodel.Rule{a, b}, [2][]int{places(0, len(a.Heads)), places(len(a.Heads), len(b.Heads))}}
}

// size counts the constraints in the pair's store.
func (p pair) size() int { return max(len(p.at[0]), slices.Max(p.at[1])+1) }

// pairs yields the pairs whose rules compete. Those of a rule with itself come last, and
// for two rules those with small stores tend to come first.
func (c *checker) pairs() iter.Seq[pair] {
	return func(yield func(pair) bool) {
		done := 0
		each := func(a, b *rulemodel.Rule) bool {
			done++
			c.progress(done)
			if a.Propagates() && b.Propagates() {
				return true
			}
			for at := range c.placements(b, a.HeadTerms(), true) {
				if p := (pair{[2]*rulemodel.Rule{a, b}, [2][]int{places(0, len(a.Heads)), at}}); p.competes() && !yield(p) {
					return false
				}
			}
			return true
		}
		for i, a := range c.Rules {
			for _, b := range c.Rules[i+1:] {
				if c.Spend(1); !each(a, b) {
					return
				}
			}
		}
		for _, r := range c.Rules {
			if !each(r, r) {
				return
			}
		}
	}
}

// placements yields each way to give the heads of a rule distinct places in a store, by constraints that
// may unify with them. With beyond set, a head may also take the next place after the store. For the
// heads p(X), q(X) and the store p(1), that gives [0 1] and [1 2].
func (c *checker) placements(r *rulemodel.Rule, store []term.Term, beyond bool) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(at []int, end int) bool
		extend = func(at []int, end int) bool {
			if c.Spend(len(store)); len(at) == len(r.Heads) {
				return yield(slices.Clone(at))
			}
			for place, constraint := range store {
				if !slices.Contains(at, place) && c.mayUnify(constraint, r.Heads[len(at)].Term) && !extend(append(at, place), end) {
					return false
				}
			}
			return !beyond || extend(append(at, end), end+1)
		}
		extend(nil, len(store))
	}
}

func (c *checker) mayUnify(a, b term.Term) bool {
	c.Spend(1)
	return term.IsVar(a) || term.IsVar(b) || term.SameFunctor(a, b) && slices.EqualFunc(term.Args(a), term.Args(b), c.mayUnify)
}

// competes reports whether one rule removes a constraint of the other. A rule
// with itself counts only in one of two mirror images, and not if both matches are the same.
func (p pair) competes() bool {
	a, b := p.rules[0], p.rules[1]
	// there leads from each head of b to the head of a that shares its constraint, or is -1. back is the reverse.
	removes, there, back := false, slices.Repeat([]int{-1}, len(b.Heads)), slices.Repeat([]int{-1}, len(a.Heads))
	for i, place := range p.at[1] {
		if place < len(a.Heads) {
			removes, there[i], back[place] = removes || a.Heads[place].Removed || b.Heads[i].Removed, place, i
		}
	}
	return removes && (a != b || !slices.Equal(p.at[0], p.at[1]) && slices.Compare(there, back) <= 0)
}

// trial is a pair in one case.
type trial struct {
	*symbolic.World
	symbolic.Likeness
	strategy
	// start is the store in which both rules match.
	start   *symbolic.State
	matches [2]symbolic.Match
	// sides has the latest state that each has led to.
	sides [2]*symbolic.State
}

// begin returns nil unless both rules can match in this case.
func (c *checker) begin(w *symbolic.World, p pair) *trial {
	t := &trial{World: w, start: symbolic.NewState()}
	for side, r := range p.rules {
		for i, head := range (term.Substitution{}).RenameAll(r.HeadTerms()) {
			if p.at[side][i] == len(t.start.Store) {
				t.start.Add(head)
				t.Globals = append(t.Globals, head)
			} else if !w.Identify(t.start, head, t.start.Store[p.at[side][i]].Term) {
				return nil
			}
		}
	}
	for side, r := range p.rules {
		m, holds := w.Assume(t.start, r, p.at[side])
		if holds == symbolic.No || holds == symbolic.Raises {
			return nil
		}
		if t.matches[side] = m; holds == symbolic.Maybe {
			// Such a guard gives its own variables values that are not known.
			for _, v := range term.Vars(rulemodel.Terms(r.Guard)...) {
				t.Globals = append(t.Globals, m.Values[v])
			}
		}
	}
	if !w.Declare(t.start) {
		return nil
	}
	return t
}
