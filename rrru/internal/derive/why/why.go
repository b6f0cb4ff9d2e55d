// Package why says in one sentence why a recursion runs plain.
//
// The classes give up on a rule that they have reworded, at the first thing that they cannot
// follow. That is often not what a person would call the reason. So this package reads the
// rules as they are written, tries a list of diagnoses in turn, and passes on a refusal only
// if it is about goals that the user can find in the source. Each diagnosis claims only what it
// has checked.
package why

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Term is a Prolog term.
type Term = term.Term

// Class is the part of the derivation whose refusals a recursion has.
type Class int

// The classes.
const (
	Arithmetic Class = iota
	Lists
	Store
	Scheme
)

// reading is the work on one recursion.
type reading struct {
	*rules.Recursion
	tried Class
	// steps has the ways through the rules that are to be explained.
	steps []step
}

// A diagnosis returns a nil message if it does not fit.
type diagnosis func() (*rules.Rule, *rules.Message)

// Plain returns the warning for a recursion that has been planned.
func Plain(r *rules.Recursion, tried Class) unfolding.Warning {
	d := &reading{Recursion: r, tried: tried}
	var diagnoses []diagnosis
	switch isPartial := len(r.Front) > 0 || len(r.Partners) > 0; {
	case r.Kind == unfolding.Opaque:
		return unfolding.Warning{Why: "it is " + r.Opacity + ", and unfolding leaves those alone"}
	case len(r.Rules) == 0:
		return unfolding.Warning{Why: "there are no rules or clauses for it"}
	case isPartial:
		if d.steps = d.stepsOf(d.refused()); len(d.steps) == 0 {
			return unfolding.Warning{}
		}
		diagnoses = []diagnosis{d.effect, d.unevenCounter, d.refusal, d.foreignGoal}
	case tried == Scheme:
		diagnoses = []diagnosis{d.refusal}
	case tried == Store:
		d.steps = d.stepsOf(r.Rules)
		diagnoses = []diagnosis{d.watcher, d.propagation, d.changesStore, d.effect, d.unevenCounter, d.refusal, d.foreignGoal, d.noCounter}
	default:
		d.steps = d.stepsOf(r.Rules)
		diagnoses = []diagnosis{d.noStep, d.overlap, d.effect, d.regrouping, d.descent, d.nested, d.unevenCounter, d.algebra, d.foreignGoal, d.someDescent, d.noCounter}
	}
	for _, diagnose := range append(diagnoses, d.noClass) {
		rule, why := diagnose()
		switch {
		case why == nil:
			continue
		case why.NoLoss && !r.Explained:
			return unfolding.Warning{}
		case rule == nil:
			return unfolding.Warning{Why: r.Say(why)}
		}
		return unfolding.Warning{Pos: rule.Origin.Position, Why: r.Say(why)}
	}
	return unfolding.Warning{}
}

// refused returns the rules that have a refusal, or that the algebra has not even been tried on.
func (d *reading) refused() []*rules.Rule {
	return slices.DeleteFunc(slices.Clone(d.Rules), func(rule *rules.Rule) bool {
		isOwn := func(r rules.Refusal) bool { return r.Rule == rule || r.Rule == nil }
		return !slices.ContainsFunc(d.Refusals, isOwn) && !(d.tried == Arithmetic && d.IsHopeless(rule))
	})
}

// noStep is for a recursion that only other predicates take part in, or that is none.
func (d *reading) noStep() (*rules.Rule, *rules.Message) {
	if len(d.steps) > 0 {
		return nil, nil
	}
	if rule, goal := metaCall(d.Program, d.Definition, d.Rules); rule != nil {
		return rule, rules.Because("it calls itself from inside ~w, where unfolding does not look", goal)
	}
	return nil, rules.Because("none of its rules calls it again")
}

// regrouping passes on what package lists has against a rule that appends or merges.
func (d *reading) regrouping() (*rules.Rule, *rules.Message) {
	// A step that finds its next call by append/3, as a bubble sort does, builds no result by it.
	isOrderly := func(s step) bool { return d.wholeOf(s, s.calls[0]) != nil || d.counts(s) }
	if d.tried != Lists || !rules.Every(d.steps, isOrderly) {
		return nil, nil
	}
	// One that quotes an operation is more to the point than one about a rule beside it.
	slices.SortStableFunc(d.Refusals, func(a, b rules.Refusal) int { return len(b.Why.Args) - len(a.Why.Args) })
	return d.refusal()
}

// algebra passes on what package arithmetic has against a rule.
func (d *reading) algebra() (*rules.Rule, *rules.Message) {
	// The algebra may have seen only a lesser rule, such as one that skips an index.
	if _, foreign := d.foreignGoal(); d.tried != Arithmetic || foreign != nil && !rules.Every(d.steps, func(s step) bool { return d.Computes(s.rule) }) {
		return nil, nil
	}
	return d.refusal()
}

// refusal passes on the first refusal that can be put in the user's own terms.
func (d *reading) refusal() (*rules.Rule, *rules.Message) {
	for _, r := range d.Refusals {
		// Only a directive sets the algebra on a rule that is not arithmetic, and what it says
		// then is beside the point. So is what it says of the rules of a helper.
		if r.Rule != nil && (d.tried == Arithmetic || d.tried == Store) && (!slices.Contains(d.Rules, r.Rule) || !d.Computes(r.Rule)) {
			continue
		}
		if why := d.asWritten(r); why != nil {
			return r.Rule, why
		}
	}
	return nil, nil
}

func (d *reading) asWritten(r rules.Refusal) *rules.Message {
	var own []Term
	if r.Rule != nil {
		own = goalsOf(r.Rule)
	}
	if r.Why.Blames != nil {
		blamed := slices.DeleteFunc(own, func(goal Term) bool { return !d.Traits(goal).Has(traits.Evaluates) || !has(goal, r.Why.Blames) })
		if len(blamed) == 0 {
			return nil
		}
		// The algebra does not say which of several it was.
		return rules.Because(strings.Replace(r.Why.Format, "~w", "~w"+strings.Repeat(" or ~w", min(len(blamed), 3)-1), 1), blamed...)
	}
	written := map[string]bool{}
	for _, rule := range d.Rules {
		for _, goal := range slices.Concat(goalsOf(rule), rule.Heads[rule.Kept:]) {
			written[d.Quote(goal)] = true
		}
		written[d.Quote(rule.Pattern())] = true
		term.Walk(rule.Body, func(goal Term) bool { written[d.Quote(goal)] = true; return rules.IsControl(goal) })
	}
	if rules.Every(r.Why.Args, func(t Term) bool { return term.IsInteger(t) || written[d.Quote(t)] }) {
		return r.Why
	}
	// It quotes a part of a helper, or one case of a max. That still has variables of the goal.
	var closest Term
	most := 0
	for _, goal := range own {
		if shared := term.CountAll(term.VarTerms(r.Why.Args...), term.VarTerms(goal)...); shared >= max(most, 1) && d.wasReworded(goal) {
			closest, most = goal, shared
		}
	}
	if closest == nil {
		return nil
	}
	return rules.Because("unfolding cannot follow ~w from step to step", closest)
}

var choices = rules.KeySet("min/2 max/2 abs/1")

// wasReworded reports whether the algebra sees something else in the place of a goal.
func (d *reading) wasReworded(goal Term) bool {
	if d.Builtin(goal) == "" {
		return !d.IsCall(goal)
	}
	return has(goal, func(t Term) bool { return choices[term.Key(t)] })
}

// noClass is what is left to say.
func (d *reading) noClass() (*rules.Rule, *rules.Message) {
	if len(d.steps) == 0 {
		return nil, rules.Because("none of its rules calls it again")
	}
	s := d.steps[0]
	return s.rule, rules.Because("its step to ~w fits none of the classes of recursion that unfolding knows", s.calls[0])
}

// has reports whether some part of a term passes a test.
func has(t Term, test func(Term) bool) (found bool) {
	term.Walk(t, func(part Term) bool {
		found = found || test(part)
		return !found
	})
	return found
}
