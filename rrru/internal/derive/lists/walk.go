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
//   - held(Room, Operands) while they are put off, with the latest operand first.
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
		if rule.IsClause {
			f.DefineFrom(rule, f.walkingClause(rule))
		}
	}
	if f.IsConstraint() {
		f.Define(f.walkingRules())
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

// enter returns the new body of a plain rule. A result that the caller has
// bound meets the rule as written; the recursive call then has a fresh one.
func (f *fold) enter(rule *rules.Rule) Term {
	s, renaming := newStates(), term.Substitution{}
	body := f.holdBack(rule, s)
	var unbound, forces []Term
	for _, c := range f.carriers {
		if v := term.Args(rule.Head())[c.position]; !c.accumulates {
			held := term.Fresh()
			renaming[v.(*term.Var)] = held
			unbound, forces = append(unbound, rules.Unbound(v)), append(forces, c.forceGoal(held, s.of(v), v))
		}
	}
	if len(unbound) == 0 {
		return body
	}
	return term.If(term.And(unbound...), term.And(renaming.Apply(body), term.And(forces...)), rule.Body)
}

// holdBack returns the body of a rule as the walk runs it.
func (f *fold) holdBack(rule *rules.Rule, s *states) Term {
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
		if f.IsCall(goal) {
			return f.walkGoal(goal, s)
		}
		for _, c := range f.carriers {
			if i := slices.IndexFunc(links[c], func(l link) bool { return term.Equal(l.goal, goal) }); i >= 0 {
				return f.follow(rule, c, links[c][i], s)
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

// holdOrMeasure returns what a link does when its state is not counting down.
func (f *fold) holdOrMeasure(c *carrier, l link, before, after Term) Term {
	room, less, operands, actual, work := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	operand := l.operand
	if c.singletons {
		operand = elementOf(operand)
	}
	hasRoom := term.And(holding(before), rules.Unify(before, held(room, operands)), term.New(">", room, term.Int(0)), c.mayHold(l.operand))
	hold := term.And(rules.Unify(l.to, l.from), rules.Is(less, term.New("-", room, term.Int(1))),
		rules.Unify(after, held(less, term.Cons.Of(operand, operands))))
	force, direct := c.forceGoal(l.from, before, actual), term.Substitution{l.from.(*term.Var): actual}.Apply(l.goal)
	if f.Eager {
		start := term.And(rules.Unify(l.to, actual), rules.Unify(after, held(term.Int(eagerRoom), term.List(operand))))
		return term.If(hasRoom, hold, term.And(force, term.If(term.And(c.mayHold(l.operand), c.suits(actual)), start, direct)))
	}
	measured := term.And(term.New("$rrru_work", work), direct, term.New(c.review, work, l.to, after))
	return term.If(hasRoom, hold, term.And(force,
		term.If(term.And(term.New("nonvar", before), c.mayHold(l.operand)), measured, term.And(direct, rules.Unify(after, term.Int(unmeasured))))))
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

// walkingRules tries the rules in order, as CHR does. It stops, and calls the
// constraint, where a rule applies that it does not know, or none does.
func (f *fold) walkingRules() Term {
	call, own := term.General(f.Goal), newStates()
	head, args, accumulators := f.walkGoal(call, own), term.Args(call), f.accumulatorsOf(call)
	stop := func() Term { return forced(f.PlainStep(call), accumulators, own) }
	body, needed := stop(), false
	for _, rule := range slices.Backward(f.own) {
		if needed = needed || f.steps[rule] != nil; !needed {
			continue
		}
		test, names := f.selection(rule, args)
		then := stop()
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

// selection returns the test that a rule applies to args, and the names that
// this gives to the variables of its head. The accumulators are not up to
// date, so the test leaves out what depends on them.
func (f *fold) selection(rule *rules.Rule, args []Term) (test Term, names term.Substitution) {
	names = term.Substitution{}
	var goals, stale []Term
	patterns := term.Args(rule.Head())
	for i, pattern := range patterns {
		if !slices.ContainsFunc(f.carriers, func(c *carrier) bool { return c.accumulates && c.position == i }) {
			goals = append(goals, rules.MatchGoals(args[i], pattern, names)...)
			continue
		}
		stale = append(stale, pattern)
		if v, ok := pattern.(*term.Var); ok && term.Count(v, patterns...) == 1 {
			names[v] = args[i]
		}
	}
	guard := term.Goals(rule.Guard)
	if i := slices.IndexFunc(guard, func(goal Term) bool { return term.CountAll(stale, goal) > 0 }); i >= 0 {
		guard = guard[:i]
	}
	return term.And(append(goals, f.Guarded(names.Apply(term.And(guard...))))...), names
}
