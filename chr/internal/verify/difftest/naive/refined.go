package naive

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// ruleRun is one run of CHR rules under the refined operational semantics.
//
// The variables of the query are the only ones that constraints hold. They have
// an attribute, so guards cannot bind them, and other bindings are noticed.
type ruleRun struct {
	*machine
	*Rules
	*search
	variables []term.Term
	// store has every constraint that has been called, dead or alive, oldest first.
	store   []*constraint
	history map[firing]bool
}

type constraint struct {
	term.Term
	term.Indicator
	alive bool
}

const maxHeads = 4

// match is a rule with a constraint for each head.
type match struct {
	rule     *rule
	partners [maxHeads]*constraint
}

// instance is a match whose guard holds, and the values of the rule's variables.
type instance struct {
	match
	values renaming
}

type firing struct {
	history  string
	partners [maxHeads]*constraint
}

func (m match) firing() firing {
	f := firing{history: m.rule.history}
	for i, head := range m.rule.remembered {
		f.partners[i] = m.partners[head]
	}
	return f
}

// solve runs a goal if it is a constraint, or belongs to the programs' harness.
func (r *ruleRun) solve(pi term.Indicator, goal term.Term, next then) (s *stop, ok bool) {
	_, args, _ := term.Callable(goal)
	switch name := pi.Name.String(); {
	case r.declared[pi]:
		c := &constraint{Term: goal, Indicator: pi, alive: true}
		set(r.machine, &r.store, append(r.store, c))
		return r.activate(c, r.occurrences[pi], next), true
	case name == ":":
		return r.call(args[1], next), true
	case name == "log" || name == "note":
		r.print(format(r.named(args[0])))
	case name == "store":
		r.print(r.storeText(args[0]))
	default:
		return nil, false
	}
	return next(), true
}

// activate takes a constraint through the occurrences.
func (r *ruleRun) activate(c *constraint, order []occurrence, next then) *stop {
	if len(order) == 0 || !c.alive {
		return next()
	}
	// Matches that arise while the occurrence is being tried are the duty of
	// the constraint that brings them about, but may also be found here.
	due := r.instances(c, order[0])
	var try func(found []instance, fired []match) *stop
	try = func(found []instance, fired []match) *stop {
		found = slices.DeleteFunc(slices.Clone(found), func(i instance) bool { return slices.Contains(fired, i.match) })
		owed, extra := partition(found, due)
		i, ok := r.chooseInstance(owed, extra)
		if !ok {
			return r.activate(c, order[1:], next)
		}
		return r.fire(i, func() *stop { return try(r.instances(c, order[0]), append(slices.Clip(fired), i.match)) })
	}
	return try(due, nil)
}

// partition divides instances into those that are among some, and the rest.
func partition(instances, some []instance) (among, rest []instance) {
	for _, i := range instances {
		if slices.ContainsFunc(some, func(j instance) bool { return i.match == j.match }) {
			among = append(among, i)
		} else {
			rest = append(rest, i)
		}
	}
	return among, rest
}

// chooseInstance picks the next to fire. It may pick none, if none is owed.
func (r *ruleRun) chooseInstance(owed, extra []instance) (instance, bool) {
	choices := slices.DeleteFunc(slices.Concat(owed, extra), r.printsAmiss)
	if len(owed) > 0 {
		return choices[r.choose(len(choices))], true
	}
	if n := r.choose(1 + len(choices)); n > 0 {
		return choices[n-1], true
	}
	return instance{}, false
}

// printsAmiss reports whether a body starts by printing other than the next line
// of the output. It only spares the search a run.
func (r *ruleRun) printsAmiss(i instance) bool {
	first := term.Conjuncts(i.rule.body)[0]
	name, args, _ := term.Callable(first)
	if name.String() != "log" && name.String() != "note" {
		return false
	}
	return !r.expects(format(r.named(r.rebuild(args[0], i.values.of))))
}

func (r *ruleRun) fire(i instance, next then) *stop {
	if i.rule.history != "" {
		put(r.machine, r.history, i.firing(), true)
	}
	for n, h := range i.rule.heads {
		if h.removed {
			set(r.machine, &i.partners[n].alive, false)
		}
	}
	// The same instance may fire again after backtracking, with new local variables.
	values := renaming{}
	for v, value := range i.values {
		values[v] = value
	}
	return r.call(r.rebuild(i.rule.body, values.of), next)
}

// instances returns those with c at the occurrence, newest partners first.
func (r *ruleRun) instances(c *constraint, o occurrence) (found []instance) {
	if !c.alive {
		return nil
	}
	m := match{rule: o.rule}
	var complete func(head int)
	take := func(head int, partner *constraint, following int) {
		mark := len(r.trail)
		if m.partners[head] = partner; r.unify(o.rule.heads[head].pattern, partner.Term) {
			complete(following)
		}
		m.partners[head] = nil
		r.undo(mark)
	}
	complete = func(head int) {
		switch head {
		case o.head:
			complete(head + 1)
		case len(o.rule.heads):
			if values, ok := r.applies(m); ok {
				found = append(found, instance{m, values})
			}
		default:
			wanted := term.IndicatorOf(o.rule.heads[head].pattern)
			for _, partner := range slices.Backward(r.store) {
				if partner.alive && partner.Indicator == wanted && !slices.Contains(m.partners[:], partner) {
					take(head, partner, head+1)
				}
			}
		}
	}
	r.locked = true
	take(o.head, c, 0)
	r.locked = false
	return found
}

// applies tests the history and the guard of a match whose heads are bound.
func (r *ruleRun) applies(m match) (renaming, bool) {
	if r.history[m.firing()] {
		return nil, false
	}
	holds, s := r.once(m.rule.guard)
	if s != nil {
		panic(surrender("an error in a guard, which an optimisation may spare"))
	} else if !holds {
		return nil, false
	}
	values := renaming{}
	for _, v := range m.rule.vars {
		if r.bindings[v] != nil {
			values[v] = r.resolve(v)
		}
	}
	return values, true
}

// wake activates the constraints on variables that were just bound, in any order, and
// each at most once for each of those variables. It may leave some asleep, provided that no match is left which the bindings
// have brought about.
func (r *ruleRun) wake(bound []*term.Var, next then) *stop {
	values, touched := renaming{}, slices.Clone(bound)
	for _, v := range bound {
		if other, ok := r.deref(v).(*term.Var); ok {
			touched = append(touched, other)
		}
	}
	for _, v := range bound {
		values[v] = r.bindings[v]
		delete(r.bindings, v)
	}
	var sleepers []*constraint
	wakings := map[*constraint]int{}
	for _, c := range r.store {
		isAbsent := func(v *term.Var) bool { return !c.alive || !r.occurs(v, c.Term) }
		if count := len(slices.DeleteFunc(slices.Clone(touched), isAbsent)); count > 0 {
			sleepers, wakings[c] = append(sleepers, c), min(count, len(bound))
		}
	}
	before := r.unmissable(sleepers)
	for v, value := range values {
		r.bindings[v] = value
	}
	_, due := partition(r.unmissable(sleepers), before)

	// The constraints are c0, c1 and so on, declared in that order.
	slices.SortStableFunc(sleepers, func(a, b *constraint) int { return strings.Compare(a.Name.String(), b.Name.String()) })
	var turns []*constraint
	for _, c := range sleepers {
		turns = append(turns, slices.Repeat([]*constraint{c}, wakings[c])...)
	}
	var rouse func(asleep []*constraint) *stop
	rouse = func(asleep []*constraint) *stop {
		busy := slices.DeleteFunc(slices.Compact(slices.Clone(asleep)), func(c *constraint) bool {
			return !slices.ContainsFunc(r.occurrences[c.Indicator], func(o occurrence) bool { return len(r.instances(c, o)) > 0 })
		})
		choices := len(busy)
		if owed, _ := partition(r.unmissable(sleepers), due); len(owed) == 0 {
			choices++
		}
		n := r.choose(choices)
		if n == len(busy) {
			return next()
		}
		at := slices.Index(asleep, busy[n])
		others := slices.Concat(asleep[:at], asleep[at+1:])
		return r.activate(busy[n], r.occurrences[busy[n].Indicator], func() *stop { return rouse(others) })
	}
	return rouse(turns)
}

// unmissable returns the instances that the constraints have in rules without a
// passive head, up to the first that would remove them.
func (r *ruleRun) unmissable(constraints []*constraint) (found []instance) {
	for _, c := range constraints {
		for _, o := range r.occurrences[c.Indicator] {
			if o.rule.hasPassive() {
				continue
			}
			instances := r.instances(c, o)
			if found = append(found, instances...); len(instances) > 0 && o.rule.heads[o.head].removed {
				break
			}
		}
	}
	return found
}

// named replaces each variable by the name of the first in the query that it equals.
func (r *ruleRun) named(t term.Term) term.Term {
	return r.rebuild(t, func(v *term.Var) term.Term {
		i := slices.IndexFunc(r.variables, func(q term.Term) bool { return r.deref(q) == term.Term(v) })
		return term.New(string("xyz"[i]))
	})
}

// storeText lists the constraints that are instances of a pattern.
func (r *ruleRun) storeText(pattern term.Term) string {
	var texts []string
	for _, c := range r.store {
		mark := len(r.trail)
		if c.alive && r.unify(pattern, c.Term) {
			texts = append(texts, format(r.named(c.Term)))
		}
		r.undo(mark)
	}
	slices.Sort(texts)
	return "store:" + strings.Join(texts, ";")
}
