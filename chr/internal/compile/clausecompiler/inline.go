package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// inliner emits the instructions for a built-in. A test goes to fail, if that is
// not nil, instead of backtracking.
type inliner func(c *compiler, g *goal, fail *step)

var (
	piUnify     = term.NewIndicator("=", 2)
	piIs        = term.NewIndicator("is", 2)
	piArg       = term.NewIndicator("arg", 3)
	piCall      = term.NewIndicator("call", 1)
	piCallIn    = term.NewIndicator("$call", 3)
	piCopyTerm  = term.NewIndicator("copy_term", 2)
	piEqual     = term.NewIndicator("==", 2)
	piNotEqual  = term.NewIndicator(`\==`, 2)
	piFail      = term.NewIndicator("fail", 0)
	piFalse     = term.NewIndicator("false", 0)
	piChoices   = term.NewIndicator("$choices", 1)
	piCutTo     = term.NewIndicator("$cut_to", 1)
	piCountdown = term.NewIndicator("$countdown", 1)
	piSource    = term.NewIndicator("$source", 3)
)

// inliner returns how to compile a goal to instructions of its own, or nil.
func (c *compiler) inliner(g *goal) inliner {
	if g.builtin == nil {
		return nil
	}
	switch g.Indicator {
	case piUnify:
		return (*compiler).unify
	case piIs:
		return (*compiler).is
	case piArg:
		if c.fresh(g.args[0]) == nil && c.fresh(g.args[1]) == nil {
			return (*compiler).argument
		}
	case piCopyTerm:
		return (*compiler).copyTerm
	case piEqual:
		return test(bytecode.Equal)
	case piNotEqual:
		return test(bytecode.NotEqual)
	case piFail, piFalse:
		return test(bytecode.Fail)
	case piChoices:
		if c.fresh(g.args[0]) != nil {
			return func(c *compiler, g *goal, _ *step) { c.emit(step{op: bytecode.Mark, c: c.define(c.fresh(g.args[0]))}) }
		}
	case piCutTo:
		return test(bytecode.Cut)
	case piCountdown:
		if number, ok := g.args[0].(term.Int); ok {
			return func(c *compiler, _ *goal, fail *step) {
				c.emit(step{op: bytecode.Countdown, k: heap.Word(number) % bytecode.Countdowns, alt: fail})
			}
		}
	case piSource:
		return (*compiler).noteSource
	}
	if tags, ok := bytecode.TagTests[g.Indicator]; ok {
		if g.onlySmall {
			tags = smallTags
		}
		return func(c *compiler, g *goal, fail *step) {
			c.emit(step{op: bytecode.Tag, a: c.inSlot(c.value(g.args[0])), k: tags, alt: fail, Detail: g.builtin.Native.Detail})
		}
	}
	if r, ok := bytecode.Comparisons[g.Indicator]; ok {
		return func(c *compiler, g *goal, fail *step) {
			a, b := c.inSlot(c.expression(g.args[0], g)), c.expression(g.args[1], g)
			c.emit(step{op: bytecode.Compare, a: a, b: b, low: uint64(r.Low), span: uint64(r.High - r.Low), alt: fail, Detail: g.builtin.Native.Detail})
		}
	}
	return c.storeInliner(g)
}

// test returns the inliner for an instruction that takes the goal's arguments,
// in either order, as x and Y.
func test(op bytecode.Op) inliner {
	return func(c *compiler, g *goal, fail *step) {
		var operands [2]operand
		copy(operands[:], c.values(g.args))
		if operands[0].isConst() && len(g.args) == 2 {
			operands[0], operands[1] = operands[1], operands[0]
		}
		c.emit(step{op: op, a: c.inSlot(operands[0]), b: operands[1], alt: fail})
	}
}

// argument compiles arg/3, and calls it unless there is just one such argument.
func (c *compiler) argument(g *goal, _ *step) {
	n, compound := c.value(g.args[0]), c.inSlot(c.value(g.args[1]))
	c.either(g.args[2], func(general *step) {
		dst, finish := c.output(g.args[2])
		c.emit(step{op: bytecode.Argument, a: compound, b: n, c: dst, alt: general})
		finish()
	}, func() {
		c.emit(step{op: bytecode.Call, proc: c.program.ProcID(g.module, piArg), args: []operand{n, compound, c.value(g.args[2])}})
	})
}

// noteSource compiles '$source'(Label, File, Place), which names the rule that the
// following goals come from.
func (c *compiler) noteSource(g *goal, _ *step) {
	if origin, ok := term.MarkedOrigin(g.args); ok && !c.program.IsLibrary(g.module) {
		c.origin = &origin
	}
}

var arithmeticOps = map[arith.Op]bytecode.Op{arith.Add: bytecode.Add, arith.Sub: bytecode.Sub, arith.Mul: bytecode.Mul, arith.IntDiv: bytecode.IntDiv, arith.Mod: bytecode.Mod}

func (c *compiler) is(g *goal, fail *step) {
	s := c.evaluation(g.args[1], g)
	if k, isConst := constant(g.args[0]); isConst {
		s.c = def(c.temp())
		c.emit(step{op: bytecode.Equal, a: use(c.emit(s).c.slot()), b: k, alt: fail})
		return
	}
	var finish func()
	s.c, finish = c.output(g.args[0])
	c.emit(s)
	finish()
}

// operation returns the arithmetic function that t applies, if it is to be
// compiled.
func operation(t term.Term) (arith.Op, []term.Term, bool) {
	compound, ok := t.(*term.Compound)
	if !ok || len(compound.Args) > 2 || exceeds(t, maxOpened) {
		return 0, nil, false
	}
	op, ok := arith.Lookup(compound.Name, len(compound.Args))
	return op, compound.Args, ok
}

// evaluation emits the code for the operands of t, and returns the instruction
// that evaluates it, without a destination.
func (c *compiler) evaluation(t term.Term, g *goal) step {
	blame := g.builtin.Native.Detail
	op, args, ok := operation(t)
	if !ok {
		return step{op: bytecode.Eval, a: c.inSlot(c.value(t)), Detail: blame}
	}
	i := step{op: bytecode.Apply, low: uint64(op), a: c.expression(args[0], g), b: operand(heap.Int(0)), Detail: blame}
	if len(args) == 2 {
		i.b = c.expression(args[1], g)
	}
	if i.a.isConst() && (op == arith.Add || op == arith.Mul) {
		i.a, i.b = i.b, i.a
	}
	i.a = c.inSlot(i.a)
	if quick, ok := arithmeticOps[op]; ok {
		i.op = quick
	}
	return i
}

// expression returns an operand with the value of t, or with a term that has it.
func (c *compiler) expression(t term.Term, g *goal) operand {
	if _, _, ok := operation(t); !ok {
		return c.value(t)
	}
	i := c.evaluation(t, g)
	i.c = def(c.temp())
	c.emit(i)
	return use(i.c.slot())
}
