package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// branch compiles an if-then-else or a disjunction.
func (c *compiler) branch(g *goal, f flow) {
	var joined []*variable
	if !f.last {
		joined = c.joined(g)
	}
	defer c.giveHomes(joined)()
	otherwise, end := label(), label()
	slots, assigned, free := c.slots, len(c.assigned), slices.Clone(c.free)
	finish := func() {
		for _, v := range joined {
			if v.at == void {
				c.emit(step{op: bytecode.NewVar, c: c.define(v)})
			}
		}
		c.forget(assigned)
	}

	then := g.then
	switch {
	case g.kind == goalIf:
		c.condition(g.test, g.cuts, otherwise)
	case g.kind == goalSoftIf:
		mark := c.try(bytecode.ChoiceBranch, otherwise)
		c.opaque(g.test, g.cuts)
		c.emit(step{op: bytecode.SoftCut, a: mark})
	case f.fail != nil:
		// A disjunction of tests has nothing new to offer on backtracking.
		c.body(then, flow{fail: otherwise})
		then = nil
	default:
		c.try(bytecode.ChoiceBranch, otherwise)
	}
	c.body(then, f)
	finish()
	c.emit(step{op: bytecode.Jump, next: end})
	thenSlots, thenBound := c.slots, c.bound

	c.slots, c.free, c.bound = slots, free, false
	c.place(otherwise)
	c.body(g.otherwise, f)
	if g.rarelyOtherwise && !f.last {
		c.wake() // Here the other branch does not pay for it.
	}
	finish()
	c.place(end)

	c.slots, c.free, c.bound = max(c.slots, thenSlots), nil, c.bound || thenBound
	for _, v := range joined {
		c.define(v)
	}
}

// metaCall compiles call/1 and '$call'/3. Most goals that programs keep as data
// are simple built-ins, which run at once.
func (c *compiler) metaCall(g *goal, last bool) {
	parts := []term.Term{g.args[0], g.module, term.Nil}
	if g.Arity == len(parts) {
		parts = g.args
	} else if qualified, ok := term.Match(g.args[0], term.Colon, 2); ok {
		parts[0], parts[1] = qualified[1], qualified[0]
	}
	c.wake()
	args, general, end := c.values(parts), label(), label()
	c.emit(step{op: bytecode.Goal, a: c.inSlot(args[0]), b: args[1], alt: general})
	if last {
		c.emit(step{op: bytecode.Proceed})
		c.place(general)
		c.lastCall(callIn(c.program, args...))
		return
	}
	c.emit(step{op: bytecode.Wake, next: end})
	c.place(general)
	c.emit(*callIn(c.program, args...))
	c.place(end)
}

// callIn returns a call of '$call'/3.
func callIn(p Program, args ...operand) *step {
	return &step{op: bytecode.Call, proc: p.ProcID(term.System, piCallIn), via: bytecode.Meta, args: args}
}

// joined returns the variables that g may set and later goals use.
func (c *compiler) joined(g *goal) []*variable {
	var joined []*variable
	seen := map[*variable]bool{}
	for _, v := range c.occurrences[g.from:g.to] {
		if v.at == void && v.last >= g.to && !seen[v] {
			seen[v], joined = true, append(joined, v)
		}
	}
	return joined
}

// giveHomes makes each branch to come put the variables in the same slots, until
// release is called.
func (c *compiler) giveHomes(vars []*variable) (release func()) {
	vars = slices.DeleteFunc(slices.Clone(vars), func(v *variable) bool { return v.home != void })
	for _, v := range vars {
		v.home = use(c.slot())
	}
	return func() {
		for _, v := range vars {
			v.home = void
		}
	}
}

// forget takes back the values of all but the first n variables that got one.
func (c *compiler) forget(n int) {
	for _, v := range c.assigned[n:] {
		v.at = void
	}
	c.assigned = c.assigned[:n]
}

// try pushes a choice point, and returns the operand that cuts it.
func (c *compiler) try(kind bytecode.ChoiceKind, alt *step) operand {
	slot := c.slot()
	c.emit(step{op: bytecode.Try, k: heap.Word(kind), c: def(slot), alt: orBacktrack(alt)})
	return use(slot)
}

// orBacktrack returns fail, or if that is nil a step that backtracks.
func orBacktrack(fail *step) *step {
	if fail == nil {
		return &step{op: bytecode.Fail, code: &bytecode.Instr{Op: bytecode.Fail}}
	}
	return fail
}

// opaque compiles goals whose cuts are their own.
func (c *compiler) opaque(goals []*goal, cuts *cutScope) {
	if cuts.used {
		slot := c.slot()
		cuts.mark = use(slot)
		c.emit(step{op: bytecode.Mark, c: def(slot)})
	}
	c.body(goals, flow{})
	c.wake()
}

// once commits to the first solution of goals, and goes to fail if there is none.
func (c *compiler) once(goals []*goal, cuts *cutScope, kind bytecode.ChoiceKind, fail *step) {
	mark := c.try(kind, fail)
	c.opaque(goals, cuts)
	c.emit(step{op: bytecode.Cut, a: mark})
}

// listLocked returns the alternative for a guard's choice point. That is a Move of a slot to
// itself, which does nothing and goes on to fail. Its args are the terms whose variables the
// guard may not bind: listing them keeps them live, and Machine.locks finds them there.
func (c *compiler) listLocked(g *goal, fail *step) *step {
	if len(g.locked) == 0 {
		return fail
	}
	s := &step{op: bytecode.Move, next: orBacktrack(fail)}
	for _, v := range g.locked {
		if o := c.value(v); o.isUse() {
			s.args = append(s.args, o)
		}
	}
	if len(s.args) == 0 {
		s.args = append(s.args, use(c.slot()))
		c.emit(step{op: bytecode.Move, b: operand(heap.Nil), c: def(s.args[0].slot())})
	}
	s.b, s.c = s.args[0], def(s.args[0].slot())
	c.aside = append(c.aside, s)
	return s
}
