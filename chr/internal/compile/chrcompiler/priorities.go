package chrcompiler

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/agenda"
	"github.com/gochr/gochr/internal/term"
)

// A rule with a priority fires from a task. That task has enough heads to know the priority, and
// looks for the others when its turn comes. Where a new constraint is not enough, its matches are
// listed first, or if there are many, walked in order: see package agenda.

var (
	primSpend     = term.Intern("$chr_spend")
	primBeginWalk = term.Intern("$chr_begin_walk")
	atomOrder     = term.Intern("order")
)

// prioritised is a rule with a priority, while it is being translated.
type prioritised struct {
	*compiler
	*rule
	priority term.Term
	// alone has the trigger that fires the rule for each head that is given alone.
	alone map[*head]term.Term
}

func (c *compiler) translatePriority(r *rule) {
	p := prioritised{c, r, r.Priority.Term, map[*head]term.Term{}}
	c.sketch(r, r.heads, slices.Concat(p.isBound(p.priority), r.guard, r.probes)...).warns = true
	for _, h := range r.heads {
		if s := givenHeads(h); !h.Passive {
			c.onHook(r, offers, h, s.args[0], p.start(s))
		}
	}
	c.onBlocker(r, leaves, p.start)
}

func (p prioritised) isBound(t term.Term) (tests []term.Term) {
	for _, v := range term.Vars(t) {
		tests = append(tests, p.builtin(atomGround, v))
	}
	return tests
}

// start returns the goal that sees to the matches of a seed.
func (p prioritised) start(s seed) term.Term {
	needed := p.headsForPriority(s.known())
	if len(needed) == 0 {
		schedule := p.task(agenda.Firing, p.priority, p.rule, p.firing(s))
		if tests := p.isBound(p.priority); len(tests) > 0 {
			return ifThenElse(tests, schedule, term.True)
		}
		return schedule
	}
	// The list has no effect but its tasks, so it leaves the rest of the guard to those.
	pure := p.guard
	if i := slices.IndexFunc(pure, func(goal term.Term) bool { return !p.isLogical([]term.Term{goal}) }); i >= 0 {
		pure = pure[:i]
	}
	budget, found := &term.Var{Name: "Budget"}, s.with(needed...)
	list := p.triggerOf(p.rule, "list", append(slices.Clip(s.args), budget)...)
	p.stopIfBlocked(p.rule, list, s)
	p.make(draft{
		from: p.rule, trigger: list, heads: p.heads, handles: found.handles, bounds: s.bounds,
		guard: slices.Concat(p.isBound(p.priority), pure, p.probes),
		body:  []term.Term{primSpend.Of(budget), p.task(agenda.Firing, p.priority, p.rule, p.firing(found))},
	})
	name := term.IndicatorOf(list).Name
	if key, order := p.walkOrder(s.known(), needed); order != nil {
		return primBeginWalk.Of(term.Int(p.number), key, term.Colon.Of(p.Module, name.Of(s.args...)), order)
	}
	return p.task(agenda.Listing, term.Int(0), p.rule, name.Of(append(slices.Clip(s.args), term.Nil)...))
}

// headsForPriority returns the heads that bring the priority's other variables: one, if that will do.
func (p prioritised) headsForPriority(known term.VarSet) (needed []*head) {
	missing := slices.DeleteFunc(term.Vars(p.priority), func(v *term.Var) bool { return known[v] })
	for len(missing) > 0 {
		var best *head
		var left []*term.Var
		for _, h := range p.heads {
			rest := slices.DeleteFunc(slices.Clone(missing), func(v *term.Var) bool { return term.Count(v, h.Term) > 0 })
			if best == nil || len(rest) < len(left) {
				best, left = h, rest
			}
		}
		needed, missing = append(needed, best), left
	}
	return needed
}

// firing returns the trigger that fires the rule for the matches of a seed.
func (p prioritised) firing(s seed) term.Term {
	isLast, only := len(s.handles) == len(p.heads), (*head)(nil)
	for h := range s.handles {
		if isLast = isLast || h.Removed; len(s.args) == 1 {
			only = h
		}
	}
	if trigger := p.alone[only]; only != nil && trigger != nil {
		return term.WithArgs(trigger, s.args)
	}
	trigger, value, body := p.triggerOf(p.rule, "fire", s.args...), p.priority, p.body
	if p.alone[only] = trigger; !term.IsInteger(value) {
		value = &term.Var{Name: "Priority"}
		body = slices.Concat([]term.Term{p.builtin(atomIs, value, p.priority)}, body)
	}
	if !isLast {
		// Whatever has become more urgent goes before the next match.
		body = append(slices.Clip(body), primSettle.Of(term.Int(agenda.Firing), value, term.Int(p.number)))
	}
	p.makeUnblocked(s, draft{
		from: p.rule, trigger: trigger, commits: isLast, heads: p.heads, handles: s.handles, bounds: s.bounds, fires: true,
		guard: slices.Concat(p.isBound(p.priority), p.guard, p.probes), body: body,
	})
	return trigger
}

// walkOrder returns what a walk needs, or nil if the matches must be listed. A propagation rule
// is going to fire for them all anyway.
func (p prioritised) walkOrder(known term.VarSet, needed []*head) (key, order term.Term) {
	h := needed[0]
	if p.Propagates() || !p.uses(OrderedIndexes) || len(needed) > 1 || !isSmall(p.priority) || !isSmall(h.Term) {
		return nil, nil
	}
	value := &term.Var{Name: "Value"}
	part, whole, sign := monotonePart(p.priority, known, value)
	field := fieldsOf(h.Term).fieldFor(part)
	if field == nil {
		return nil, nil
	}
	// A task has the head, and what the priority takes from the others.
	others := slices.DeleteFunc(known.Among(p.priority), func(v term.Term) bool { return term.Count(v.(*term.Var), h.Term) > 0 })
	fire := term.IndicatorOf(p.firing(seed{args: others}.with(h))).Name
	return fire.Of(known.Among(h.Term, p.priority)...),
		atomOrder.Of(p.storeOf(h.constraint), h.Term, field, term.Int(sign), value, whole, term.Int(p.number), term.Colon.Of(p.Module, fire.Of(others...)))
}

// monotonePart returns the smallest part of an expression that has all its unknown variables, and with
// which it clearly rises or falls, as the sign says. whole is the expression with value for that part.
func monotonePart(t term.Term, known term.VarSet, value *term.Var) (part, whole term.Term, sign int) {
	isUnknown := func(arg term.Term) bool { return !known.Covers(arg) }
	pi, args := term.IndicatorOf(t), slices.Clone(term.Args(t))
	i := slices.IndexFunc(args, isUnknown)
	switch {
	case !invertible[pi] || slices.ContainsFunc(args[i+1:], isUnknown):
	case pi.Name == term.Plus, pi.Name == term.Minus && i == 0 && pi.Arity == 2:
		sign = 1
	case pi.Name == term.Minus:
		sign = -1
	case pi.Name == atomTimes, pi.Name == term.Slash && i == 0:
		sign = signOfNumber(args[1-i])
	}
	if sign == 0 {
		return t, value, 1
	}
	part, inner, innerSign := monotonePart(args[i], known, value)
	args[i] = inner
	return part, pi.Name.Of(args...), sign * innerSign
}

// signOfNumber returns 0 for what is not a small integer or a float.
func signOfNumber(t term.Term) int {
	switch n := t.(type) {
	case term.Int:
		return cmp.Compare(n, 0)
	case term.Float:
		return cmp.Compare(n, 0)
	}
	return 0
}
