package chrcompiler

import (
	"hash/fnv"
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// This file checks the rules that are not ordinary, and sorts the derived constraints into layers.
// One is in a higher layer than those that it depends on, unless they depend on it too.

func (c *compiler) isDerivedGoal(goal term.Term) bool {
	k := c.declared[term.IndicatorOf(goal)]
	return k != nil && k.isDerived
}

// derivingSteps has get_dict_ex/3 because Dict.key becomes that.
var derivingSteps = traits.Indicators("=/2 is/2 get_dict_ex/3")

// checkExtensions finds the conclusions of a rule, and reports whether it can be used.
func (c *compiler) checkExtensions(r *rule) (ok bool) {
	ok = true
	refuse := func(at term.Term, format string, args ...any) {
		c.errorf(r.At(at), format, args...)
		ok = false
	}
	for _, h := range r.heads {
		if h.Removed && h.constraint.isDerived {
			refuse(h.Term, "%s removes %s, which is derived: it goes only when its premises do", r.Label, showIndicator(h.constraint.Indicator))
		}
	}
	if !slices.ContainsFunc(term.LeafGoals(r.body...), c.isDerivedGoal) {
		return ok
	}
	if !r.Propagates() {
		goal := term.LeafGoals(r.body...)[slices.IndexFunc(term.LeafGoals(r.body...), c.isDerivedGoal)]
		c.warnf(r.At(goal), "%s calls %s, which is derived: only a rule with ==> can derive it, and this raises a permission error",
			r.Label, showIndicator(term.IndicatorOf(goal)))
		return ok
	}
	for i, goal := range r.body {
		if pi := term.IndicatorOf(goal); c.isDerivedGoal(goal) {
			r.conclusions = append(r.conclusions, goal)
		} else if !derivingSteps[pi] || c.redefined(pi) {
			c.errorf(r.Span(r.Body[i]).Start, "%s derives a constraint, so its body cannot have %s: only derived constraints, =/2 and is/2", r.Label, show(goal))
			ok = false
		}
	}
	for _, goal := range term.LeafGoals(r.guard...) {
		if pi := term.IndicatorOf(goal); c.declared[pi] != nil || slices.Contains(storeReaders, pi.Name.String()) {
			refuse(goal, "%s derives a constraint, so its guard must be pure, which %s is not: use a head, or \\+ before one", r.Label, showIndicator(pi))
		}
	}
	if r.Priority != nil {
		c.warnf(r.Span(*r.Priority).Start, "the priority of %s is ignored: derived constraints are brought up to date before any rule with a priority fires", r.Label)
	}
	return ok
}

// dependency says that a rule derives one constraint from another, or from its absence.
type dependency struct {
	on, of   *constraint
	isAbsent bool
	rule     *rule
	at       term.Term
}

func (c *compiler) dependencies() (all []dependency) {
	for _, r := range c.rules {
		for _, conclusion := range r.conclusions {
			add := func(t term.Term, isAbsent bool) {
				if c.isDerivedGoal(t) {
					all = append(all, dependency{c.declared[term.IndicatorOf(t)], c.declared[term.IndicatorOf(conclusion)], isAbsent, r, t})
				}
			}
			for _, h := range r.heads {
				add(h.Term, false)
			}
			for _, absence := range r.Absences {
				for _, blocker := range absence.Heads {
					add(blocker.Term, true)
				}
			}
		}
	}
	return all
}

// assignLayers leaves out the rules by which a constraint would depend on its own absence.
func (c *compiler) assignLayers() {
	all := c.dependencies()
	for _, d := range polled(c, all) {
		if cycle := cycleThrough(d, all); cycle != "" && slices.Contains(c.rules, d.rule) {
			c.errorf(d.rule.At(d.at), "%s makes %s depend on its own absence: %s", d.rule.Label, showIndicator(d.of.Indicator), cycle)
			c.rules = slices.DeleteFunc(c.rules, func(r *rule) bool { return r == d.rule })
		}
	}
	all = c.dependencies()
	needs := map[*constraint]map[*constraint]dependency{}
	for _, d := range polled(c, all) {
		if needs[d.on] == nil {
			needs[d.on] = neededBy(d.on, all)
		}
	}
	for hasChanged := true; hasChanged; c.Poll() {
		hasChanged = false
		for _, d := range all {
			least := d.on.layer
			if _, isCycle := needs[d.on][d.of]; !isCycle {
				least++
			}
			hasChanged, d.of.layer = hasChanged || d.of.layer < least, max(d.of.layer, least)
		}
	}
}

// neededBy returns k and all that it depends on, each with the last step of a shortest way there.
func neededBy(k *constraint, all []dependency) map[*constraint]dependency {
	reachedBy := map[*constraint]dependency{k: {}}
	for todo := []*constraint{k}; len(todo) > 0; todo = todo[1:] {
		for _, d := range all {
			if d.of != todo[0] {
				continue
			}
			if _, reached := reachedBy[d.on]; !reached {
				reachedBy[d.on], todo = d, append(todo, d.on)
			}
		}
	}
	return reachedBy
}

// cycleThrough describes a shortest cycle through an absence, or returns "".
func cycleThrough(absence dependency, all []dependency) string {
	if !absence.isAbsent {
		return ""
	}
	reachedBy := neededBy(absence.on, all)
	reachedBy[absence.on] = absence
	if _, reached := reachedBy[absence.of]; !reached {
		return ""
	}
	var steps []string
	for k := absence.of; len(steps) == 0 || k != absence.of; k = reachedBy[k].of {
		need := " needs "
		if reachedBy[k].isAbsent {
			need = ` needs \+ `
		}
		steps = append(steps, showIndicator(reachedBy[k].of.Indicator)+need+showIndicator(k.Indicator))
	}
	slices.Reverse(steps)
	return strings.Join(steps, ", ")
}

// DerivedName is the Name of a Propagation that stands for no rule. It says that the constraint in
// its Heads is derived, and its Text is a hash of all the deriving rules.
const DerivedName = "derived"

func (c *compiler) derivedMarks() (marks []Propagation) {
	hash := fnv.New64a()
	for _, r := range c.rules {
		if len(r.conclusions) > 0 {
			hash.Write([]byte(canonical(r.Bare.Term)))
			tests := slices.Clone(r.guard)
			for _, absence := range r.Absences {
				tests = append(tests, rulemodel.Terms(absence.Tests)...)
			}
			c.out.DerivesByCalls = c.out.DerivesByCalls || !c.isLogical(tests)
		}
	}
	for _, k := range c.constraints {
		if k.isDerived {
			id := int64(len(c.out.Rules) + len(marks) + 1)
			marks = append(marks, Propagation{ID: id, Module: c.Module, Name: DerivedName, Text: hash.Sum64(), Heads: []term.Indicator{k.Indicator}})
		}
	}
	return marks
}
