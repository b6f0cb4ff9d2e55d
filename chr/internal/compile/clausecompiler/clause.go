package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// compiler emits the code of one clause.
//
// A choice point saves no slots, so backtracking must find the frame as it was. Therefore each
// slot is written only once on any path through the clause. The exception is a temporary,
// which lasts for one goal: no choice point can need it afterwards.
type compiler struct {
	parser
	// aside has the steps that are only jumped to.
	code, aside []*step
	// slots is the number in use on this path, and size the most on any.
	slots, size int
	// temps are the temporaries of the current goal, and free those to reuse.
	temps, free []int
	// assigned lists the variables that got a value, to undo that for a branch.
	assigned []*variable
	// bound is set if a variable may have been bound since the last safe point.
	bound  bool
	origin *term.Origin
}

func (c *compiler) head(formals []term.Term) {
	var rest []int
	for n, formal := range formals {
		if v := c.fresh(formal); v != nil {
			c.assign(v, use(n))
		} else {
			rest = append(rest, n)
		}
	}
	for _, n := range rest {
		c.get(use(n), formals[n])
	}
	c.endGoal()
}

func (c *compiler) emit(i step) *step {
	i.origin = c.origin
	c.code = append(c.code, &i)
	return &i
}

func label() *step { return &step{op: bytecode.Label} }

func (c *compiler) place(label *step) { c.code = append(c.code, label) }

func (c *compiler) slot() int {
	if n := len(c.free); n > 0 {
		slot := c.free[n-1]
		c.free = c.free[:n-1]
		return slot
	}
	c.slots++
	c.size = max(c.size, c.slots)
	return c.slots - 1
}

// temp returns a slot that lasts until the end of the goal.
func (c *compiler) temp() int {
	slot := c.slot()
	c.temps = append(c.temps, slot)
	return slot
}

func (c *compiler) endGoal() { c.free, c.temps = append(c.free, c.temps...), c.temps[:0] }

// fresh returns the variable that t is, if it has no value yet.
func (c *compiler) fresh(t term.Term) *variable {
	if name, ok := t.(*term.Var); ok && c.vars[name].at == void {
		return c.vars[name]
	}
	return nil
}

// define gives a variable its slot, and returns the operand that sets it.
func (c *compiler) define(v *variable) operand {
	at := v.home
	if at == void {
		at = use(c.slot())
	}
	v.at, c.assigned = at, append(c.assigned, v)
	return def(at.slot())
}

// assign gives a variable the value of a constant or of another's slot.
func (c *compiler) assign(v *variable, value operand) {
	if v.home != void {
		c.emit(step{op: bytecode.Move, b: value, c: c.define(v)})
		return
	}
	v.at, c.assigned = value, append(c.assigned, v)
}

// wake runs the wake-ups of the bindings so far, if there may be any.
func (c *compiler) wake() {
	if c.bound {
		c.emit(step{op: bytecode.Wake})
		c.bound = false
	}
}

// flow says what surrounds a goal.
type flow struct {
	// last is set if the clause ends after it.
	last bool
	// fail is where a test goes if it fails, or nil to backtrack. A jump undoes nothing,
	// so it may be set only for goals that compiler.jumpable accepts.
	fail *step
}

func (c *compiler) body(goals []*goal, f flow) {
	for n, g := range goals {
		last := f.last && n == len(goals)-1
		if c.goal(g, flow{last, f.fail}) {
			return
		}
	}
	if f.last {
		c.emit(step{op: bytecode.Proceed})
	}
}

// goal compiles a goal, and reports whether it ended the clause.
func (c *compiler) goal(g *goal, f flow) (ended bool) {
	defer c.endGoal()
	if g.builtin != nil && (g.Indicator == piCall || g.Indicator == piCallIn) {
		c.metaCall(g, f.last)
		return f.last
	}
	if g.kind == goalCall && f.last && c.isLastCall(g) {
		c.lastCall(c.callOf(g))
		return true
	}
	c.wake()
	switch g.kind {
	case goalCall:
		c.call(g, f.fail)
	case goalCut:
		c.emit(step{op: bytecode.Cut, a: g.cuts.mark})
	case goalGuard:
		c.once(g.test, g.cuts, bytecode.ChoiceGuard, c.listLocked(g, f.fail))
	default:
		if c.isDifference(g) {
			c.differ(g.test[0], f.fail)
			break
		}
		c.branch(g, f)
		return f.last
	}
	return false
}

// isLastCall reports whether a final goal gives up its frame. A call from the
// user's program into a library does not, so that an error there can be traced
// to the clause; no loop can run through such a call.
func (c *compiler) isLastCall(g *goal) bool {
	callee := c.program.Callee(g.module, g.Indicator)
	switch {
	case c.inlines(g):
		return false
	case c.origin == nil || callee != nil && callee.Meta:
		return true
	case callee != nil && callee.Native != nil:
		return callee.Native.Op == bytecode.CallN
	}
	return callee != nil && (!callee.Library || callee.Dynamic)
}

// callOf builds the arguments of a goal, and returns the call.
func (c *compiler) callOf(g *goal) *step {
	s := &step{op: bytecode.Call, proc: c.program.ProcID(g.module, g.Indicator), args: c.values(g.args)}
	if g.builtin != nil && g.builtin.Native != nil && (g.builtin.Native.Op == bytecode.CallN || g.builtin.Native.Op == bytecode.Resume) {
		s.via, s.module = g.builtin.Native.Op, g.module
	}
	return s
}

func (c *compiler) lastCall(call *step) {
	// The frame's last slot is spare, for assemble to reorder the arguments with.
	c.size = max(c.size, c.slots+1, len(call.args)+1)
	c.emit(*call).op = bytecode.Tail
}

func (c *compiler) call(g *goal, fail *step) {
	if inline := c.inliner(g); inline != nil {
		inline(c, g, fail)
		return
	}
	if !c.inlines(g) {
		c.emit(*c.callOf(g))
		return
	}
	native := g.builtin.Native
	c.emit(step{op: bytecode.Builtin, args: c.values(g.args), Detail: native.Detail, module: g.module, alt: fail})
	c.bound = !native.IsTest
}

// inlines reports whether a goal runs without a frame of its own.
func (c *compiler) inlines(g *goal) bool {
	if g.builtin == nil {
		return false
	}
	native := g.builtin.Native
	return native != nil && native.Op == bytecode.Native && !native.Reentrant || c.inliner(g) != nil
}

// constant returns the operand for an atom or a small integer.
func constant(t term.Term) (operand, bool) {
	switch t := t.(type) {
	case term.Atom:
		return operand(heap.Atom(t)), true
	case term.Int:
		return operand(heap.Int(int64(t))), heap.FitsInt(int64(t))
	}
	return void, false
}
