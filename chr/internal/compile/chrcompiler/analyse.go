package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// occurrence is a head that an active constraint tries.
type occurrence struct {
	rule *rule
	head *head
	// number is its place among all occurrences of the constraint, from 1.
	number int
	// whyDead, if not empty, says why it can never fire.
	whyDead string
	// stillWakes says that it is dead because of a rule with a passive head. That rule may have a
	// match left, which a wake-up for this occurrence would find.
	stillWakes bool
	plan       *plan
}

// watch says which bindings in an argument wake a stored constraint.
type watch int

const (
	watchNothing watch = iota
	// watchTop wakes only when the argument itself is a variable that is bound.
	watchTop
	watchAll
)

func (c *compiler) analyse() {
	c.noteHoldings()
	for _, r := range polled(c, c.rules) {
		c.trustModes(r)
		c.splitGuard(r)
		c.classifyBody(r)
		listOccurrences(r)
	}
	c.findInspectingGuards()
	c.findOpenConstraints()
	for _, k := range c.constraints {
		if k.neverStored = k.isTrigger(); k.isTrigger() {
			continue
		}
		c.findDeadOccurrences(k)
		fleeting := k.consumer != nil && !k.isDerived && !slices.ContainsFunc(k.occurrences, func(o *occurrence) bool {
			return o.whyDead == "" && (o.rule.inspects || o.rule.History != nil || !o.head.Removed && o.rule.observes(k))
		})
		k.neverStored, k.leftOver = fleeting && !k.held.Any, fleeting && k.held.Any
	}
	c.findMissingPartners()
	c.warnOfDeadRules()
	for _, k := range c.constraints {
		c.keepWhatOptionsAllow(k)
		if !k.isDerived && !k.isTrigger() {
			c.findWatches(k)
		}
		k.occurrences = slices.DeleteFunc(k.occurrences, func(o *occurrence) bool { return o.rule.isSketch || o.stillWakes && c.uses(DeadOccurrences) })
	}
}

// noteHoldings also withdraws the modes that the store contradicts.
func (c *compiler) noteHoldings() {
	if c.Held == nil {
		return
	}
	for _, k := range c.constraints {
		k.held = c.Held(k.Indicator)
		for _, i := range k.held.Open {
			k.args[i].ground = false
		}
	}
}

func listOccurrences(r *rule) {
	for _, place := range r.SearchOrder() {
		h := r.heads[place]
		k := h.constraint
		k.removable = k.removable || h.Removed
		k.isPartner = k.isPartner || len(r.heads) > 1
		if !h.Passive {
			k.occurrences = append(k.occurrences, &occurrence{rule: r, head: h, number: len(k.occurrences) + 1})
		}
	}
}

func (c *compiler) classifyBody(r *rule) {
	seen := term.VarSet{}
	seen.Add(slices.Concat(r.HeadTerms(), r.guard)...)
	for _, goal := range term.LeafGoals(r.body...) {
		if k := c.declared[term.IndicatorOf(goal)]; k != nil && !k.hasClauses {
			r.calls = append(r.calls, k)
		} else if !c.isQuiet(goal, seen) {
			r.isOpen = true
		}
		seen.Add(goal)
	}
}

// findOpenConstraints spreads openness from rules to the constraints that
// start them, and on to the rules that call those.
func (c *compiler) findOpenConstraints() {
	callers := map[*constraint][]*rule{}
	var todo []*rule
	for _, r := range c.rules {
		for _, k := range r.calls {
			callers[k] = append(callers[k], r)
		}
		if r.isOpen || len(r.opaque) > 0 {
			todo = append(todo, r)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, h := range todo[0].heads {
			if k := h.constraint; !k.isOpen && !h.Passive {
				k.isOpen = true
				for _, caller := range callers[k] {
					caller.isOpen = true
					todo = append(todo, caller)
				}
			}
		}
	}
}

// isQuiet reports whether the body leaves the store and its variables alone.
func (r *rule) isQuiet() bool { return !r.isOpen && len(r.calls) == 0 }

// observes reports whether the body could tell if a k is in the store.
func (r *rule) observes(k *constraint) bool { return r.isOpen || len(r.calls) > 0 && k.isPartner }

// findMissingPartners marks the occurrences that need a partner which is never
// in the store.
func (c *compiler) findMissingPartners() {
	for _, k := range c.constraints {
		for _, o := range k.occurrences {
			for _, h := range o.rule.heads {
				if h != o.head && h.constraint.neverStored && o.whyDead == "" {
					o.whyDead = consumedBy(h.constraint)
				}
			}
		}
	}
}

func consumedBy(k *constraint) string {
	return fmt.Sprintf("%s (line %d) removes every %s", k.consumer.Label, k.consumer.Pos.Line, showIndicator(k.Indicator))
}

func (c *compiler) warnOfDeadRules() {
	fires, reason := map[*rule]bool{}, map[*rule]string{}
	for _, k := range c.constraints {
		for _, o := range k.occurrences {
			fires[o.rule] = fires[o.rule] || o.whyDead == ""
			if reason[o.rule] == "" {
				reason[o.rule] = o.whyDead
			}
		}
	}
	for _, r := range c.rules {
		switch {
		case fires[r], r.isMade && !r.warns:
		case reason[r] == "":
			c.warnf(r.Pos, "%s can never fire: all its heads are passive", r.Label)
		default:
			c.warnf(r.Pos, "%s can never fire: %s", r.Label, reason[r])
		}
	}
}

// keepWhatOptionsAllow applies the findings, after they have served the
// warnings, which must not depend on the options.
func (c *compiler) keepWhatOptionsAllow(k *constraint) {
	if c.uses(DeadOccurrences) {
		k.occurrences = slices.DeleteFunc(k.occurrences, func(o *occurrence) bool { return o.whyDead != "" && !o.stillWakes })
	}
	k.neverStored = k.isTrigger() || k.neverStored && c.uses(LateStorage) && c.uses(DeadOccurrences)
}

// findWatches works out, for each argument, which bindings could let one of the
// constraint's occurrences fire that could not before.
func (c *compiler) findWatches(k *constraint) {
	for _, o := range polled(c, k.occurrences) {
		inHeads, inGuard := term.CountVars(o.rule.HeadTerms()...), c.guardWatches(o.rule.guard)
		o.head.isWatched = true
		c.findParts(k, o, inHeads)
		watchOf := func(pattern term.Term) watch {
			v, ok := pattern.(*term.Var)
			if !ok || inHeads[v] > 1 {
				return watchAll
			}
			return inGuard[v]
		}
		for i, pattern := range term.Args(o.head.Term) {
			w := watchOf(pattern)
			if !term.IsVar(pattern) && !slices.ContainsFunc(term.Args(pattern), func(t term.Term) bool { return watchOf(t) != watchNothing }) {
				w = watchTop
			}
			k.args[i].watch = max(k.args[i].watch, w)
		}
	}
	for i := range k.args {
		if !c.uses(UnwatchedArguments) || k.leftOver && slices.Contains(k.held.Open, i) {
			k.args[i].watch, k.args[i].isWhole = watchAll, true
		}
	}
}

// guardWatches says how far the guard looks into each of its variables.
func (c *compiler) guardWatches(guard []term.Term) map[*term.Var]watch {
	watches := map[*term.Var]watch{}
	for _, goal := range term.LeafGoals(guard...) {
		pi, args := term.IndicatorOf(goal), term.Args(goal)
		w := watchAll
		withConstant := (pi.Name == atomIdentical || pi.Name == atomNotIdentical) && slices.ContainsFunc(args, term.IsAtomic)
		if c.traitsOf(goal).Has(traits.Shallow) || withConstant && c.isTest(goal) {
			w = watchTop
		}
		for _, v := range term.Vars(goal) {
			watches[v] = max(watches[v], w)
		}
	}
	return watches
}

// wakes reports whether a binding can ever make the constraint active again.
func (k *constraint) wakes() bool {
	return !k.neverStored && len(k.occurrences) > 0 &&
		slices.ContainsFunc(k.args, func(a argument) bool { return a.watch != watchNothing && !a.ground })
}
