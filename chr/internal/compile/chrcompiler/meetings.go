package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Unifying two unbound variables gives a rule a new match only if it compares two places. This
// file finds those, so that the store need not wake the constraints that cannot tell.

// meetings returns a list of Position-Store. Each says that unifying a variable in that argument of
// k with another may matter, if a constraint of that store has one of the two. With k's own
// store it always may.
func (c *compiler) meetings(k *constraint) term.Term {
	type meeting struct {
		position int
		with     *constraint
	}
	var list []term.Term
	listed := map[meeting]bool{}
	meet := func(position int, with *constraint) {
		if m := (meeting{position, with}); !listed[m] {
			listed[m], list = true, append(list, term.Minus.Of(term.Int(position+1), c.storeOf(with)))
		}
	}
	for _, o := range polled(c, k.occurrences) {
		r := o.rule
		compared, inHead, places := c.comparedInGuard(r), term.CountVars(o.head.Term), map[*term.Var][]*constraint{}
		for _, h := range r.heads {
			for i, pattern := range term.Args(h.Term) {
				// A partner that is not on its variables cannot be noticed there.
				with := h.constraint
				if with.args[i].ground || !h.isWatched || !with.wakes() {
					with = k
				}
				for _, v := range term.Vars(pattern) {
					if h != o.head {
						places[v] = append(places[v], with)
					}
				}
			}
		}
		for i, arg := range k.args {
			// Such a rule may have a match left that any wake-up would find.
			if (r.HasPassive() || r.NoHistory) && !arg.ground {
				meet(i, k)
			}
			for _, v := range term.Vars(term.Args(o.head.Term)[i]) {
				if compared[v] || inHead[v] > 1 {
					meet(i, k)
				}
				for _, with := range places[v] {
					meet(i, with)
				}
			}
		}
	}
	return term.List(list...)
}

var (
	// groundingTests succeed only if their argument is ground.
	groundingTests = traits.Indicators("ground/1 atom/1 atomic/1 number/1 integer/1 float/1 rational/1 string/1")
	isListTest     = term.NewIndicator("is_list", 1)
)

// comparedInGuard returns the variables of the heads in whose values the guard may tell
// one unbound variable from another.
func (c *compiler) comparedInGuard(r *rule) term.VarSet {
	open, compared := term.VarSet{}, term.VarSet{}
	open.Add(r.HeadTerms()...)
	counts := term.CountVars(slices.Concat(r.HeadTerms(), r.guard)...)
	for _, goal := range r.guard {
		if set := c.traitsOf(goal); set.Has(traits.Evaluates) || set != 0 && groundingTests[term.IndicatorOf(goal)] {
			for _, v := range term.Vars(goal) {
				delete(open, v)
			}
		}
		for _, leaf := range term.LeafGoals(goal) {
			if !c.comparesNoVariables(leaf, counts) {
				compared.Add(open.Among(leaf)...)
			}
		}
	}
	return compared
}

// comparesNoVariables reports whether a goal does the same when two unbound variables are made one.
// The counts are of the variables in the heads and the guard.
func (c *compiler) comparesNoVariables(goal term.Term, counts map[*term.Var]int) bool {
	set, pi, args := c.traitsOf(goal), term.IndicatorOf(goal), term.Args(goal)
	switch {
	case set == 0:
		return false
	case pi.Name == atomIdentical || pi.Name == atomNotIdentical:
		return slices.ContainsFunc(args, func(t term.Term) bool { return len(term.Vars(t)) == 0 })
	case pi.Name == term.Equals || pi.Name == atomNotUnifiable:
		isShape := func(t term.Term) bool {
			return !slices.ContainsFunc(term.Vars(t), func(v *term.Var) bool { return counts[v] > 1 })
		}
		// A guard that may bind could give one variable two values.
		return !c.guardsMayBind && slices.ContainsFunc(args, isShape)
	}
	return set.Has(traits.Shallow) || set.Has(traits.Evaluates) || groundingTests[pi] || pi == isListTest
}
