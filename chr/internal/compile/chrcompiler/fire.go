package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// fire returns the goal that applies the rule to a match, and goes on with the
// active constraint if that is kept.
func (o *occurrenceEmitter) fire(susp term.Term) term.Term {
	goals := []term.Term{o.fireHook(susp)}
	for _, p := range o.plan.partners {
		if p.head.Removed {
			goals = append(goals, p.head.constraint.ifHooked(leaves, p.susp), primRemove.Of(o.storeOf(p.head.constraint), p.susp))
		}
	}
	if o.head.Removed {
		if o.history.needed {
			// The active head is a trigger, and the user's rule removes nothing.
			goals = append(goals, o.record(susp))
		}
		if susp != Unstored {
			if hook := o.k.ifHooked(leaves, susp); hook != term.True {
				goals = append(goals, ifThenElse([]term.Term{o.builtin(atomIdentical, susp, Unstored)}, term.True, hook))
			}
			goals = append(goals, primRemove.Of(o.storeOf(o.k), susp))
		}
		return sequence(append(goals, o.wholeBody())...)
	}
	stored := !o.k.neverStored && (o.history.needed || !o.rule.isQuiet() || o.isLast && o.plan.loops == 0)
	if stored {
		before := susp
		susp = &term.Var{Name: "Stored"}
		goals = append(goals, o.insert(before, susp))
	}
	if o.plan.handle != nil {
		goals = append(goals, o.builtin(term.Equals, o.plan.handle, susp))
	}
	if o.history.needed {
		goals = append(goals, o.record(susp))
	}
	return sequence(append(goals, o.bodyAndBeyond(susp, stored))...)
}

// bodyAndBeyond returns the body and what a kept active constraint does next.
func (o *occurrenceEmitter) bodyAndBeyond(susp term.Term, stored bool) term.Term {
	body := o.plan.body
	if o.isLast && o.plan.loops == 0 && o.uses(LastCalls) {
		return o.wholeBody()
	}
	mayDie := stored && o.mayRemove(o.k)
	beyond := o.afterFiring(susp)
	if mayDie {
		beyond = ifThenElse([]term.Term{primAlive.Of(susp)}, beyond, term.True)
	}
	if !mayDie || !o.uses(LastCalls) || !o.endsInCall() || o.isFollowed() {
		return sequence(o.wholeBody(), beyond)
	}
	// A frame that waits only to find nothing to do would keep a loop through
	// this rule from running in constant space.
	first, last := body[:len(body)-1], body[len(body)-1]
	var finished []term.Term
	if slices.ContainsFunc(first, o.mayRunRules) {
		finished = append(finished, term.Not.Of(primAlive.Of(susp)))
	}
	if o.isLast {
		finished = append(finished, o.exhausted())
	}
	if len(finished) == 0 {
		return sequence(o.wholeBody(), beyond)
	}
	condition := finished[0]
	if len(finished) == 2 {
		condition = term.Semicolon.Of(finished...)
	}
	return sequence(o.run(first...), ifThenElse([]term.Term{condition}, o.run(last), sequence(o.run(last), beyond)))
}

// run returns goals of the body, in which a call of a constraint goes straight
// to where its first clause would only pass it on.
func (o *occurrenceEmitter) run(goals ...term.Term) term.Term {
	direct := slices.Clone(goals)
	for i, goal := range goals {
		if k := o.declared[term.IndicatorOf(goal)]; k != nil && o.hasActivation(k) && !k.isDerived && !k.hasClauses && !o.testsTypes(k) && o.uses(Chaining) && o.uses(LateStorage) {
			if direct[i] = k.wakeName().Of(append(slices.Clip(term.Args(goal)), Unstored)...); k.neverStored {
				direct[i] = k.wakeName().Of(term.Args(goal)...)
			}
		}
	}
	return sequence(direct...)
}

func (o *occurrenceEmitter) mayRemove(k *constraint) bool { return k.removable && o.rule.observes(k) }

// mayRunRules reports whether a body goal calls a constraint or a predicate of
// the user's.
func (o *occurrenceEmitter) mayRunRules(goal term.Term) bool {
	return slices.ContainsFunc(term.LeafGoals(goal), func(leaf term.Term) bool { return o.redefined(term.IndicatorOf(leaf)) })
}

func (o *occurrenceEmitter) endsInCall() bool {
	body := o.plan.body
	return len(body) > 0 && o.mayRunRules(body[len(body)-1])
}

// resumeLevel returns the loop that goes on after a firing, or -1 if there is
// none: that of the first removed partner, or else the innermost.
func (o *occurrenceEmitter) resumeLevel() int {
	if level := slices.IndexFunc(o.plan.partners, func(p *partner) bool { return p.head.Removed }); level >= 0 {
		return level
	}
	return o.plan.loops - 1
}

// exhausted returns a test that no loop has a candidate left.
func (o *occurrenceEmitter) exhausted() term.Term {
	var goals []term.Term
	for _, p := range o.plan.partners[:o.resumeLevel()+1] {
		k := p.head.constraint
		blanks := make([]term.Term, k.Arity)
		for i := range blanks {
			blanks[i] = &term.Var{}
		}
		goals = append(goals, term.Not.Of(member(p.rest, &term.Var{}, &term.Var{}, k.Name.Of(blanks...))))
		if more := p.more(); more != nil {
			goals = append(goals, o.builtin(atomIdentical, more, term.Nil))
		}
	}
	return term.Conjunction(goals...)
}

// afterFiring resumes the search at the outermost partner that is gone.
func (o *occurrenceEmitter) afterFiring(susp term.Term) term.Term {
	level := o.resumeLevel()
	goal := o.resume(level, susp)
	if level < 0 {
		return goal
	}
	for outer, p := range slices.Backward(o.plan.partners[:level]) {
		if o.mayRemove(p.head.constraint) {
			goal = ifThenElse([]term.Term{primAlive.Of(p.susp)}, goal, o.resume(outer, susp))
		}
	}
	return sequence(o.tryHook(), goal)
}
