package clausecompiler

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/internal/term"
)

// This file compiles the conditions of if-then-else, so that they need no choice
// point as long as they bind nothing.

// condition compiles the test of an if-then-else. As far as its goals bind
// nothing older than themselves, failure is a jump and needs no choice point;
// a search for partners then becomes a loop that later failures jump back into.
// A unification makes a choice point only on finding that it has to bind.
func (c *compiler) condition(goals []*goal, cuts *cutScope, fail *step) {
	l, commit := &loop{closed: true}, void
	// retreat is where to fail after a unification. It also serves those that follow in the same loop.
	var retreat *step
	for n := 0; n < len(goals); n++ {
		switch g, last := goals[n], n == len(goals)-1; {
		case !cuts.used && c.isMember(g):
			l = c.member(g, fail)
			fail = l.again
		case c.absorb(l, g):
		case !cuts.used && (g.kind == goalGuard && last || c.jumpable(g, map[*variable]bool{}, true) && !c.repeatShows(g, goals[n+1:])):
			c.goal(g, flow{fail: fail})
		case !cuts.used && last && c.isUnification(g):
			c.unifyLazily(g, fail, true)
		case !cuts.used && c.isUnification(g) && retreat != nil && fail == retreat:
			c.unifyLazily(g, fail, false)
		case !cuts.used && c.isUnification(g):
			mark := use(c.slot())
			c.emit(step{op: bytecode.Mark, c: def(mark.slot())})
			c.unifyLazily(g, fail, false)
			retreat = c.putAside(step{op: bytecode.Retreat, a: mark, next: orBacktrack(fail)})
			fail, commit = retreat, cmp.Or(commit, mark)
		case !cuts.used && c.areComparisons(goals[n:]):
			c.compareLazily(goals[n:], cuts, fail)
			n = len(goals)
		default:
			c.once(goals[n:], cuts, bytecode.ChoiceBranch, fail)
			n = len(goals)
		}
	}
	if commit != void {
		c.emit(step{op: bytecode.Cut, a: commit})
	}
}

// repeatShows reports whether anyone could tell that a test succeeds twice. In the condition
// ( X > 0 ; X > 1 ), write(x), fail they could, so that disjunction needs its choice point.
func (c *compiler) repeatShows(test *goal, after []*goal) bool {
	return mayRepeat(test) && slices.ContainsFunc(after, c.mayAct)
}

func mayRepeat(g *goal) bool {
	return g.kind == goalOr || slices.ContainsFunc(g.then, mayRepeat) || slices.ContainsFunc(g.otherwise, mayRepeat)
}

// mayAct reports whether a goal might have a side effect.
func (c *compiler) mayAct(g *goal) bool {
	switch g.kind {
	case goalCall:
		return !c.isMember(g) && !c.jumpable(g, map[*variable]bool{}, true)
	case goalOr, goalIf, goalGuard:
		return slices.ContainsFunc(slices.Concat(g.test, g.then, g.otherwise), c.mayAct)
	}
	return true
}

// putAside adds a step that is only jumped to.
func (c *compiler) putAside(s step) *step {
	s.origin = c.origin
	c.aside = append(c.aside, &s)
	return &s
}

// isUnification reports whether g is a =/2 or an is/2 for unifyLazily.
func (c *compiler) isUnification(g *goal) bool {
	if g.kind != goalCall || g.builtin == nil || g.Indicator != piUnify && g.Indicator != piIs {
		return false
	}
	return c.fresh(g.args[0]) == nil && !exceeds(g.args[0], maxOpened) && !exceeds(g.args[1], maxOpened)
}

// unifyLazily compiles a unification in a condition. If X = a finds X to be a, or to be b, it
// only goes on or jumps to fail. Only if it must bind does it push a choice point for fail,
// so that the binding can be undone. With commit set, it cuts that again at once.
func (c *compiler) unifyLazily(g *goal, fail *step, commit bool) {
	defer c.endGoal()
	c.wake()
	var o operand
	pattern := g.args[0]
	if _, isVar := pattern.(*term.Var); g.Indicator == piIs {
		s := c.evaluation(g.args[1], g)
		s.c = def(c.temp())
		o = use(c.emit(s).c.slot())
	} else if isVar {
		o, pattern = c.inSlot(c.value(pattern)), g.args[1]
	} else {
		o = c.inSlot(c.value(g.args[1]))
	}
	c.either(pattern, func(bind *step) { c.matchOr(o, pattern, bind, orBacktrack(fail)) }, func() {
		mark := c.try(bytecode.ChoiceBranch, fail)
		c.get(o, pattern)
		if c.wake(); commit {
			c.emit(step{op: bytecode.Cut, a: mark})
		}
	})
}

// matchOr compiles a test that the term in o is an instance of t. If it is not, the code goes to
// fail where it sees that the two cannot unify, and otherwise to bind.
func (c *compiler) matchOr(o operand, t term.Term, bind, fail *step) {
	if v := c.fresh(t); v != nil {
		c.assign(v, o)
		return
	}
	compound, ok := t.(*term.Compound)
	if !ok {
		other := c.value(t)
		c.emit(step{op: bytecode.Equal, a: o, b: other, alt: c.putAside(step{op: bytecode.MayUnify, a: o, b: other, next: bind, alt: fail})})
		return
	}
	parts := make([]operand, len(compound.Args))
	for n := range parts {
		parts[n] = def(c.slot())
	}
	c.emitMatch(o, compound.Name, parts, c.putAside(step{op: bytecode.Tag, a: o, k: bytecode.VarTags, next: bind, alt: fail}))
	for n, part := range parts {
		c.matchOr(use(part.slot()), compound.Args[n], bind, fail)
	}
}

// isDifference reports whether g is A \= B.
func (c *compiler) isDifference(g *goal) bool {
	return !c.program.ChecksOccurs() && g.kind == goalIf && len(g.otherwise) == 0 && isFailure(g.then) && len(g.test) == 1 &&
		g.test[0].kind == goalCall && g.test[0].builtin != nil && g.test[0].Indicator == piUnify
}

// differ compiles A \= B as a test. Most often the terms are identical or differ at
// first sight, and it need not try to unify them.
func (c *compiler) differ(g *goal, fail *step) {
	sides, end, failed := c.values(g.args), label(), label()
	if sides[0].isConst() {
		slices.Reverse(sides)
	}
	a, b := c.inSlot(sides[0]), sides[1]
	c.emit(step{op: bytecode.MayUnify, a: a, b: b, alt: end})
	c.emit(step{op: bytecode.NotEqual, a: a, b: b, alt: fail})
	// The outer choice point undoes a unification that succeeds.
	outer := c.try(bytecode.ChoiceBranch, fail)
	inner := c.try(bytecode.ChoiceBranch, failed)
	c.emit(step{op: bytecode.Unify, a: a, b: c.inSlot(b)})
	c.emit(step{op: bytecode.Wake})
	c.emit(step{op: bytecode.Cut, a: inner})
	c.emit(step{op: bytecode.Fail})
	c.place(failed)
	c.emit(step{op: bytecode.Cut, a: outer})
	c.place(end)
}

// jumpable reports whether the failure of a goal, or of a later one, can be a plain jump: the goal
// has at most one solution, and binds nothing that would have to be undone. With mayDefine set,
// it may give a new variable its first value, as Y is X+1 does. seen has the variables of the
// goals that were looked at before, which are not new even though they have no slot yet.
func (c *compiler) jumpable(g *goal, seen map[*variable]bool, mayDefine bool) bool {
	all := func(goals []*goal, mayDefine bool) bool {
		return !slices.ContainsFunc(goals, func(g *goal) bool { return !c.jumpable(g, seen, mayDefine) })
	}
	ok := false
	switch g.kind {
	case goalCall:
		ok = g.builtin != nil && (g.builtin.Native != nil && g.builtin.Native.IsTest || mayDefine && c.onlyDefines(g, seen))
	case goalGuard:
		ok = mayDefine && len(g.locked) == 0
	case goalOr:
		ok = all(g.then, false) && all(g.otherwise, false)
	case goalIf:
		if c.isDifference(g) && mayDefine {
			c.markSeen(g, seen)
			return true
		}
		test := g.test
		if len(test) == 1 && c.isMember(test[0]) && c.allSingletons(test[0].args[2:]) {
			test = nil
		}
		ok = !g.cuts.used && all(test, mayDefine || isFailure(g.then)) && all(g.then, mayDefine) && all(g.otherwise, mayDefine)
	}
	if g.kind == goalCall || g.kind == goalGuard {
		c.markSeen(g, seen)
	}
	return ok
}

func (c *compiler) markSeen(g *goal, seen map[*variable]bool) {
	for _, v := range c.occurrences[g.from:g.to] {
		seen[v] = true
	}
}

func isFailure(goals []*goal) bool {
	return len(goals) == 1 && goals[0].kind == goalCall && goals[0].Indicator == term.Indicator{Name: term.Fail}
}

func (c *compiler) allSingletons(terms []term.Term) bool {
	return !slices.ContainsFunc(term.Vars(terms...), func(v *term.Var) bool { return c.vars[v].count > 1 })
}

// onlyDefines reports whether a goal binds nothing but variables that first
// occur in it.
func (c *compiler) onlyDefines(g *goal, seen map[*variable]bool) bool {
	unset := func(terms ...term.Term) bool {
		return c.areOutputs(g, terms...) && !slices.ContainsFunc(terms, func(t term.Term) bool { return seen[c.fresh(t)] })
	}
	switch g.Indicator {
	case piIs:
		_, isConst := constant(g.args[0])
		return isConst || unset(g.args[0])
	case piUnify:
		return unset(g.args[0]) || unset(g.args[1])
	case piLookup:
		return c.inliner(g) != nil && unset(g.args[3])
	case piMatch:
		_, parts, _ := term.Callable(g.args[1])
		return c.inliner(g) != nil && unset(parts...)
	}
	return false
}

// areOutputs reports whether the terms are variables without a value, each of
// which occurs once in the goal.
func (c *compiler) areOutputs(g *goal, terms ...term.Term) bool {
	for _, t := range terms {
		v, count := c.fresh(t), 0
		for _, other := range c.occurrences[g.from:g.to] {
			if other == v {
				count++
			}
		}
		if count != 1 {
			return false
		}
	}
	return true
}
