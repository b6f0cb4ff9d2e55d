package derive

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// The walk is a predicate that takes the steps of the plain rules, in their
// order and with their own guards and goals, but holds the operands of the
// carriers back. Beside each carrier it has a state, which is
//
//   - unbound at first;
//   - a number while the value is short: that many more operations are done at once;
//   - then the list of operands held, the latest first.
//
// Whatever needs the value forces it, which regroups the operands held.

// generate adds the walk, and has the plain rules that it knows enter it.
func (f *fold) generate() {
	f.walk = f.helper("walk")
	first := f.allSteps()[0].rule
	for _, c := range f.carriers {
		c.hold, c.force = f.helper("hold"), f.helper("force")
		f.insert(first, f.regroup(c)...)
	}
	f.insert(first, f.walkClause())
	for _, rule := range f.rules {
		if f.steps[rule] != nil {
			f.Edits = append(f.Edits, Edit{Item: rule.item, Terms: []Term{rule.withBody(f.enter(rule))}, Replace: true})
		}
	}
}

// states has the state variable of each variable that holds a carrier.
type states map[tree.Var]Term

func (s states) of(v Term) Term {
	if s[v.(tree.Var)] == nil {
		s[v.(tree.Var)] = tree.Fresh()
	}
	return s[v.(tree.Var)]
}

func (f *fold) walkGoal(call Term, s states) Term {
	args := tree.Args(call)
	for _, c := range f.carriers {
		args = append(args, s.of(args[c.position]))
	}
	return tree.New(f.walk, args...)
}

// enter returns the new body of a plain rule. A result that the caller has
// bound meets the rule as written; the recursive call then has a fresh one.
func (f *fold) enter(rule *rule) Term {
	s, renaming := states{}, tree.Substitution{}
	body := f.holdBack(rule, s)
	var unbound, forces []Term
	for _, c := range f.carriers {
		if v := tree.Args(rule.head())[c.position]; !c.accumulates {
			held := tree.Fresh()
			renaming[v.(tree.Var)] = held
			unbound, forces = append(unbound, tree.New("var", v)), append(forces, c.forceGoal(held, s.of(v), v))
		}
	}
	if len(unbound) == 0 {
		return body
	}
	return tree.If(tree.And(unbound...), tree.And(renaming.Apply(body), tree.And(forces...)), rule.body)
}

// holdBack returns the body of a rule as the walk runs it.
func (f *fold) holdBack(rule *rule, s states) Term {
	links := map[*carrier][]link{}
	holders := map[tree.Var]*carrier{}
	for _, c := range f.carriers {
		holders[tree.Args(rule.head())[c.position].(tree.Var)] = c
		for _, step := range f.steps[rule] {
			chain, _ := f.chain(step, c)
			links[c] = append(links[c], chain...)
			for _, l := range chain {
				holders[l.from.(tree.Var)], holders[l.to.(tree.Var)] = c, c
			}
		}
	}
	return mapLeaves(rule.body, func(goal Term) Term {
		if f.isCall(goal) {
			return f.walkGoal(goal, s)
		}
		for _, c := range f.carriers {
			if i := slices.IndexFunc(links[c], func(l link) bool { return tree.Same(l.goal, goal) }); i >= 0 {
				return c.follow(links[c][i], s)
			}
		}
		return f.settling(forced(goal, holders, s), holders, s)
	})
}

// follow returns a link as the walk runs it.
func (c *carrier) follow(l link, s states) Term {
	before, after := s.of(l.from), s.of(l.to)
	if l.operand == nil {
		return tree.And(l.goal, unify(after, before))
	}
	if l.operation != c.operation {
		return c.prepend(l, s)
	}
	held := l.operand
	if c.singletons {
		held = elementOf(held)
	}
	return tree.If(
		tree.And(tree.New("integer", before), tree.New(">", before, tree.Int(0))),
		tree.And(l.goal, is(after, tree.New("-", before, tree.Int(1)))),
		tree.New(c.hold, held, l.from, before, l.to, after))
}

// prepend returns a link that appends to the front, which leaves the operands
// held for the back as they are if its own is a list.
func (c *carrier) prepend(l link, s states) Term {
	direct := tree.And(l.goal, unify(s.of(l.to), s.of(l.from)))
	if elementOf(l.operand) != nil {
		return direct
	}
	return tree.If(system("is_list", l.operand), direct, forced(l.goal, map[tree.Var]*carrier{l.from.(tree.Var): c}, s))
}

// settling returns goal such that, if it raises an error, the operations put
// off before it are applied first: one of them may fail or raise its own.
func (f *fold) settling(goal Term, holders map[tree.Var]*carrier, s states) Term {
	if every(leaves(goal), f.raisesNothing) {
		return goal
	}
	var idle, forces []Term
	for _, v := range slices.Sorted(maps.Keys(holders)) {
		if c := holders[v]; f.mayFail(c.operation) {
			idle, forces = append(idle, tree.New(`\+`, holding(s.of(v)))), append(forces, c.forceGoal(v, s.of(v), tree.Fresh()))
		}
	}
	if len(forces) == 0 {
		return goal
	}
	ball := tree.New("error", tree.FreshN(2)...)
	return tree.If(tree.And(idle...), goal, tree.New("catch", goal, ball, tree.And(append(forces, tree.New("throw", ball))...)))
}

// forced returns goal, run on the actual values of the carriers that it has.
func forced(goal Term, holders map[tree.Var]*carrier, s states) Term {
	var goals []Term
	actual := tree.Substitution{}
	for _, v := range tree.Occurrences(goal) {
		if c := holders[v]; c != nil && actual[v] == nil {
			actual[v] = tree.Fresh()
			goals = append(goals, c.forceGoal(v, s.of(v), actual[v]))
		}
	}
	return tree.And(append(goals, actual.Apply(goal))...)
}

// walkClause tries the rules in order, as CHR does. It stops, and calls the
// constraint, where a rule applies that it does not know, or none does.
func (f *fold) walkClause() Term {
	call, own := general(f.Goal), states{}
	args, accumulators := tree.Args(call), map[tree.Var]*carrier{}
	head := f.walkGoal(call, own)
	for _, c := range f.carriers {
		if c.accumulates {
			accumulators[args[c.position].(tree.Var)] = c
		}
	}
	stop := func() Term { return forced(call, accumulators, own) }
	body, needed := stop(), false
	for _, rule := range slices.Backward(f.rules) {
		if needed = needed || f.steps[rule] != nil; !needed {
			continue
		}
		test, names := f.selection(rule, args)
		then := stop()
		if f.steps[rule] != nil {
			s := states{}
			for _, c := range f.carriers {
				s[tree.Args(rule.head())[c.position].(tree.Var)] = own.of(args[c.position])
			}
			then = names.Apply(f.holdBack(rule, s))
		}
		body = tree.And(f.source(rule), tree.If(f.settling(test, accumulators, own), then, body))
	}
	return clause(head, body)
}

// selection returns the test that a rule applies to args, and the names that
// this gives to the variables of its head. The accumulators are not up to
// date, so the test leaves out what depends on them.
func (f *fold) selection(rule *rule, args []Term) (test Term, names tree.Substitution) {
	names = tree.Substitution{}
	var goals, stale []Term
	patterns := tree.Args(rule.head())
	for i, pattern := range patterns {
		if !slices.ContainsFunc(f.carriers, func(c *carrier) bool { return c.accumulates && c.position == i }) {
			goals = append(goals, matchGoals(args[i], pattern, names)...)
			continue
		}
		stale = append(stale, pattern)
		if v, ok := pattern.(tree.Var); ok && tree.Count(v, patterns...) == 1 {
			names[v] = args[i]
		}
	}
	guard := tree.Goals(rule.guard)
	if i := slices.IndexFunc(guard, func(goal Term) bool { return countAll(stale, goal) > 0 }); i >= 0 {
		guard = guard[:i]
	}
	test = names.Apply(tree.And(guard...))
	if !f.guardsBind() && slices.ContainsFunc(guard, func(goal Term) bool { return !f.isTest(goal) }) {
		test = tree.New("$chr_guard", test)
	}
	return tree.And(append(goals, test)...), names
}

// matchGoals returns the tests that t is an instance of pattern.
func matchGoals(t, pattern Term, names tree.Substitution) []Term {
	if v, ok := pattern.(tree.Var); ok && names[v] == nil {
		names[v] = t
		return nil
	}
	if len(tree.Args(pattern)) == 0 {
		return []Term{tree.New("==", t, names.Apply(pattern))}
	}
	var goals []Term
	if tree.IsVar(t) {
		outline := general(pattern)
		goals, t = []Term{tree.New("$chr_match", t, outline)}, outline
	} else if tree.Key(t) != tree.Key(pattern) {
		return []Term{tree.New("fail")}
	}
	parts := tree.Args(t)
	for i, inner := range tree.Args(pattern) {
		goals = append(goals, matchGoals(parts[i], inner, names)...)
	}
	return goals
}
