package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// The walk is a predicate that takes the steps of the plain rules, in their
// order and with their own guards and goals, but holds the operands of the
// carriers back. Beside each carrier it has a state, which is
//
//   - unbound at first;
//   - a number while operations are cheap: that many more are done at once, and
//     the next one is measured;
//   - held(Room, Batch, Operands) while they are put off, with the latest operand first.
//     There is room for so many more, of a batch of that size.
//
// Whatever needs the value forces it, which regroups the operands held.

// generate adds the walk, and has the plain rules that it knows enter it.
func (f *fold) generate() {
	f.walk = f.Helper("walk")
	for _, c := range f.carriers {
		f.regroup(c)
	}
	entries := slices.Clone(f.own)
	for i, rule := range f.own {
		if f.steps[rule] != nil {
			entries[i] = rule.WithBody(f.enter(rule))
		}
	}
	if f.IsConstraint() {
		f.Define(f.walkingRules())
	} else {
		f.defineWalkingClauses(entries)
	}
	f.Instead(entries)
}

// states has the state variable of each variable that holds a carrier.
type states struct {
	variables map[*term.Var]Term
	order     []*term.Var
}

func newStates() *states { return &states{variables: map[*term.Var]Term{}} }

func (s *states) of(holder Term) Term {
	v := holder.(*term.Var)
	if s.variables[v] == nil {
		s.variables[v], s.order = term.Fresh(), append(s.order, v)
	}
	return s.variables[v]
}

func (f *fold) walkGoal(call Term, s *states) Term {
	args := slices.Clone(term.Args(call))
	for _, c := range f.carriers {
		args = append(args, s.of(args[c.position]))
	}
	return term.New(f.walk, args...)
}

// enter returns the new body of a plain rule. Whatever the caller has passed for a result
// meets the goal that it would have met, and the walk only gets new variables for results.
func (f *fold) enter(rule *rules.Rule) Term {
	results := slices.DeleteFunc(slices.Clone(f.carriers), func(c *carrier) bool { return c.accumulates })
	if len(results) > 1 {
		return f.enterWithin(rule)
	}
	var callers []Term
	for _, c := range results {
		callers = append(callers, term.Args(rule.Head())[c.position])
	}
	return f.holdBack(rule, newStates(), callers...)
}

// enterWithin forces all the results as soon as the recursive call is back. To bind one of
// them may wake a goal, which must not run if an operation that was put off for another fails.
func (f *fold) enterWithin(rule *rules.Rule) Term {
	return rules.MapLeaves(rule.Body, func(goal Term) Term {
		if !f.IsCall(goal) {
			return goal
		}
		s, args := newStates(), slices.Clone(term.Args(goal))
		var forces []Term
		for _, c := range f.carriers {
			if result := args[c.position]; !c.accumulates {
				if term.Count(result, rule.Head()) > 0 {
					return goal
				}
				args[c.position] = term.Fresh()
				forces = append(forces, c.forceGoal(args[c.position], s.of(args[c.position]), result))
			}
		}
		return term.And(f.walkGoal(term.WithArgs(goal, args), s), term.And(forces...))
	})
}

// holdBack returns the body of a rule as the walk runs it. Callers are the results that
// come from outside the walk, and so must get their actual values.
func (f *fold) holdBack(rule *rules.Rule, s *states, callers ...Term) Term {
	links := map[*carrier][]link{}
	holders := map[*term.Var]*carrier{}
	for _, c := range f.carriers {
		holders[term.Args(rule.Head())[c.position].(*term.Var)] = c
		s.of(term.Args(rule.Head())[c.position])
		for _, step := range f.steps[rule] {
			chain, _ := f.chain(step, c)
			links[c] = append(links[c], chain...)
			for _, l := range chain {
				holders[l.from.(*term.Var)], holders[l.to.(*term.Var)] = c, c
			}
		}
	}
	return rules.MapLeaves(rule.Body, func(goal Term) Term {
		leaves := term.CountAll(callers, goal) > 0
		if f.IsCall(goal) && !leaves {
			return f.walkGoal(goal, s)
		}
		for _, c := range f.carriers {
			switch i := slices.IndexFunc(links[c], func(l link) bool { return term.Equal(l.goal, goal) }); {
			case i >= 0 && !leaves:
				return f.follow(rule, c, links[c][i], s)
			case i >= 0 && links[c][i].operation == c.operation:
				return c.finish(links[c][i], s, forced(goal, holders, s))
			}
		}
		return f.settling(forced(goal, holders, s), holders, s)
	})
}

// follow returns a link as the walk runs it.
func (f *fold) follow(rule *rules.Rule, c *carrier, l link, s *states) Term {
	before, after := s.of(l.from), s.of(l.to)
	if l.operand == nil {
		return term.And(l.goal, rules.Unify(after, before))
	}
	if l.operation != c.operation {
		return c.prepend(l, s)
	}
	otherwise := term.And(rule.Source(), f.holdOrMeasure(c, l, before, after))
	return term.If(
		term.And(term.New("integer", before), term.New(">", before, term.Int(0))),
		term.And(l.goal, rules.Is(after, term.New("-", before, term.Int(1)))),
		f.Apart("hold", otherwise, l.goal, before, after))
}

// finish returns the link that binds a caller's result. Its operand joins those that are
// held, which saves going through the value once more, if nothing can tell.
func (c *carrier) finish(l link, s *states, otherwise Term) Term {
	state := term.Fresh()
	hasRoom, hold := c.hold(l, s.of(l.from), state)
	return term.If(term.And(hasRoom, rules.Unbound(l.to)), term.And(hold, term.New(c.force, l.from, state, l.to)), otherwise)
}

// hold returns the test that the operand of a link can be added to a state, and the goals that do it.
func (c *carrier) hold(l link, before, after Term) (test, goals Term) {
	room, less, batch, operands := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	return term.And(holding(before), rules.Unify(before, held(room, batch, operands)), term.New(">", room, term.Int(0)), c.mayHold(l.operand, batch)),
		term.And(rules.Is(less, term.New("-", room, term.Int(1))), rules.Unify(after, held(less, batch, term.Cons.Of(c.heldOf(l.operand), operands))))
}

// holdOrMeasure returns what a link does when its state is not counting down.
func (f *fold) holdOrMeasure(c *carrier, l link, before, after Term) Term {
	actual, work := term.Fresh(), term.Fresh()
	hasRoom, hold := c.hold(l, before, after)
	hold = term.And(rules.Unify(l.to, l.from), hold)
	force, direct := c.forceGoal(l.from, before, actual), term.Substitution{l.from.(*term.Var): actual}.Apply(l.goal)
	if f.Eager {
		start := term.And(rules.Unify(l.to, actual), rules.Unify(after, held(term.Int(eagerRoom-1), term.Int(eagerRoom), term.List(c.heldOf(l.operand)))))
		return term.If(hasRoom, hold, term.And(force, term.If(term.And(c.mayHold(l.operand, term.Int(eagerRoom)), c.suits(actual, term.Int(eagerRoom))), start, direct)))
	}
	measured := term.And(term.New("$rrru_work", work), direct, term.New(c.review, work, l.to, after))
	return term.If(hasRoom, hold, term.And(force,
		term.If(term.New("nonvar", before), measured, term.And(direct, rules.Unify(after, term.Int(unmeasured))))))
}

// prepend returns a link that appends to the front, which leaves the operands
// held for the back as they are if its own is a list.
func (c *carrier) prepend(l link, s *states) Term {
	direct := term.And(l.goal, rules.Unify(s.of(l.to), s.of(l.from)))
	if elementOf(l.operand) != nil {
		return direct
	}
	return term.If(rules.System("is_list", l.operand), direct, forced(l.goal, map[*term.Var]*carrier{l.from.(*term.Var): c}, s))
}

// settling returns goal such that, if it raises an error or has an effect, the
// operations put off before it are applied first: one of them may fail or raise
// its own.
func (f *fold) settling(goal Term, holders map[*term.Var]*carrier, s *states) Term {
	if rules.Every(rules.Leaves(goal), f.RaisesNothing) {
		return goal
	}
	var idle, forces []Term
	for _, v := range s.order {
		if c := holders[v]; c != nil && c.mayFail() {
			idle, forces = append(idle, term.New(`\+`, holding(s.of(v)))), append(forces, c.forceGoal(v, s.of(v), term.Fresh()))
		}
	}
	if len(forces) == 0 {
		return goal
	}
	if f.SideEffect(goal) != nil {
		return term.And(append(forces, goal)...)
	}
	ball := term.New("error", term.FreshVars(2)...)
	return term.If(term.And(idle...), goal, term.New("catch", goal, ball, term.And(append(forces, term.New("throw", ball))...)))
}

// forced returns goal, run on the actual values of the carriers that it has.
func forced(goal Term, holders map[*term.Var]*carrier, s *states) Term {
	var goals []Term
	actual := term.Substitution{}
	for _, v := range term.Occurrences(goal) {
		if c := holders[v]; c != nil && actual[v] == nil {
			actual[v] = term.Fresh()
			goals = append(goals, c.forceGoal(v, s.of(v), actual[v]))
		}
	}
	return term.And(append(goals, actual.Apply(goal))...)
}

// walkingRules tries the rules in order, as CHR does. It stops, and calls the constraint,
// where no step applies or where only an accumulator can tell.
func (f *fold) walkingRules() Term {
	call, own := term.General(f.Goal), newStates()
	head, args, accumulators := f.walkGoal(call, own), term.Args(call), f.accumulatorsOf(call)
	stop := func() Term { return forced(f.PlainStep(call), accumulators, own) }
	body, needed := stop(), false
	for _, rule := range slices.Backward(f.own) {
		if needed = needed || f.steps[rule] != nil; !needed {
			continue
		}
		if f.steps[rule] == nil && f.selectsByAccumulator(rule) {
			body = term.If(f.mayFire(rule, args), stop(), body)
			continue
		}
		names := term.Substitution{}
		test := term.And(append(rules.MatchGoals(call, rule.Head(), names), names.Apply(f.Guarded(rule.Guard)))...)
		then := forced(rules.Opaque(names.Apply(rule.Body)), accumulators, own)
		for _, c := range f.carriers {
			// An operation that was put off may fail, even if this rule has no use for its value.
			if v := args[c.position]; c.accumulates && c.mayFail() && term.Count(v, names.Apply(rule.Body)) == 0 {
				then = term.And(c.forceGoal(v, own.of(v), term.Fresh()), then)
			}
		}
		if f.steps[rule] != nil {
			s := newStates()
			for _, c := range f.carriers {
				names[s.of(term.Args(rule.Head())[c.position]).(*term.Var)] = own.of(args[c.position])
			}
			then = rules.Opaque(names.Apply(f.holdBack(rule, s)))
		}
		body = term.And(rule.Source(), term.If(f.settling(test, accumulators, own), then, body))
	}
	return rules.Clause(head, body)
}
