package jit

// This file has the instructions that call and return.

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// safePoint leaves for Go if it is time to collect, or to wake constraints.
func (c *compiler) safePoint() {
	if !c.calm {
		c.Branch(Greater, top, alarm, c.interpret())
		c.calm = true
	}
}

func (c *compiler) wake(*bytecode.Instr) bool {
	c.safePoint()
	return true
}

func (c *compiler) proceed(*bytecode.Instr) bool {
	c.safePoint()
	c.work(c.interpret())
	c.leaveFrame()
	return false
}

// leaveFrame returns to the caller. The header of a frame has the site to return to in
// its low half, and the caller's frame in its high half.
func (e *emitter) leaveFrame() {
	e.Move(t2, slot(-1).Low())
	e.Move(frame, slot(-1).High())
	e.resume()
}

// newFrame puts in t1 the address that Machine.pushFrame would choose.
func (c *compiler) newFrame(i *bytecode.Instr) {
	c.Address(t1, At(frame, int(i.Size)))
	c.Move(t0, protected)
	c.Select(Less, t1, t0, t1, t0)
	c.Do(Add, t1, one)
	c.Branch(Greater, t1, lastFrame, c.interpret())
}

func (c *compiler) callProc(i *bytecode.Instr) bool {
	c.safePoint()
	c.Branch(Less, fuel, zero, c.interpret())
	c.newFrame(i)
	header := slotOf(t1, -1)
	c.Move(header.Low(), Imm(newExit(Resuming, 0, i.Next.Site)))
	c.Move(header.High(), frame)
	c.pass(i.Args, t1)
	c.Move(frame, t1)
	c.enter(i)
	return false
}

func (c *compiler) tail(i *bytecode.Instr) bool {
	c.safePoint()
	c.Branch(Less, fuel, zero, c.interpret())
	// A last call overwrites its frame. If a choice point needs that, the call moves to a
	// new one first. It copies the header, and the slots that pass will expect to find there.
	c.rarely(LessEqual, frame, protected, func() {
		c.newFrame(i)
		for _, half := range [...]func(Operand) Operand{Operand.Low, Operand.High} {
			c.Move(t0, half(slot(-1)))
			c.Move(half(slotOf(t1, -1)), t0)
		}
		for n, a := range i.Args {
			if from := c.operand(a); from.Kind == Memory || inPlace(a, n) {
				c.Move(slotOf(t1, int(a.Slot)), from)
			}
		}
		c.Move(frame, t1)
	})
	c.pass(i.Args, frame)
	c.enter(i)
	return false
}

func inPlace(a bytecode.Arg, n int) bool { return a.K == 0 && int(a.Slot) == n }

// transfer is one of several moves that must seem to happen at once.
type transfer struct{ to, from Operand }

// pass puts arguments in the frame whose address is in a register, and the first
// of them in registers too.
func (c *compiler) pass(args []bytecode.Arg, to Operand) {
	todo := make([]transfer, 0, 16)
	for n, a := range args {
		if n < passed {
			todo = append(todo, transfer{cached[n], c.operand(a)})
		} else if to != frame || !inPlace(a, n) {
			todo = append(todo, transfer{slotOf(to, n), c.operand(a)})
		}
	}
	c.transfer(todo)
	for n, a := range args[:min(len(args), passed)] {
		if to != frame || !inPlace(a, n) {
			c.Move(slotOf(to, n), cached[n])
		}
	}
}

// transfer makes moves in an order that overwrites nothing too early. t0 breaks cycles.
func (e *emitter) transfer(todo []transfer) {
	todo = slices.DeleteFunc(todo, func(t transfer) bool { return t.to == t.from })
	for len(todo) > 0 {
		free := slices.IndexFunc(todo, func(t transfer) bool {
			return !slices.ContainsFunc(todo, func(other transfer) bool { return other.from == t.to })
		})
		if free >= 0 {
			e.Move(todo[free].to, todo[free].from)
			todo = slices.Delete(todo, free, free+1)
			continue
		}
		saved := todo[0].to
		e.Move(t0, saved)
		for n := range todo {
			if todo[n].from == saved {
				todo[n].from = t0
			}
		}
	}
}

// enter counts a call whose frame is current, and goes to the predicate.
func (c *compiler) enter(i *bytecode.Instr) {
	c.Do(Sub, fuel, Imm(callCost))
	switch exit := Imm(c.exitFor(Calling)); {
	case i.Via == bytecode.CallN:
		c.Move(metaModule, word(heap.Atom(i.Module)))
		c.Move(metaCut, nilWord)
		fallthrough
	case i.Via == bytecode.Meta:
		extra := len(i.Args) - 1
		if i.Via == bytecode.Meta {
			extra = 0
		}
		c.Move(metaExtra, Imm(extra))
		c.Move(metaExit, exit)
		c.Jump(c.routine(metaCall))
	case i.Via == bytecode.Resume:
		c.Move(metaExit, exit)
		c.Jump(c.routine(wakeSuspension))
	case c.options.IsSelf(i.Proc):
		if !slices.Contains(c.recursive, i.Proc) {
			c.recursive = append(c.recursive, i.Proc)
		}
		c.Jump(c.start)
	default:
		c.Move(t2, exit)
		c.Move(t0, arrays[inCalls].data)
		c.JumpTo(At(t0, int(i.Proc)*wordBytes).In(inCalls))
	}
}

// qualify is Machine.qualify: it turns each argument G that has no module into Module:G.
// An argument of the form M:N:G is left to Go.
func (c *compiler) qualify(i *bytecode.Instr) bool {
	branchUnlessQualified := func(w Operand, to Label) {
		c.branchTag(NotEqual, w, heap.TagStruct, to)
		c.Branch(NotEqual, cell(w, heap.TagStruct, 0), word(colonFunctor), to)
	}
	for _, a := range i.Args {
		plain, done := c.NewLabel(), c.NewLabel()
		c.Move(t0, slot(int(a.Slot)))
		c.deref(t0, plain)
		branchUnlessQualified(t0, plain)
		c.Move(t0, cell(t0, heap.TagStruct, 2))
		c.deref(t0, done)
		branchUnlessQualified(t0, done)
		c.Jump(c.interpret())

		c.Place(plain)
		c.Branch(Greater, top, edge, c.interpret())
		c.Move(fresh(0), word(colonFunctor))
		c.Move(fresh(1), word(heap.Atom(i.Module)))
		c.Move(fresh(2), t0)
		c.Address(t0, freshWord(heap.TagStruct, 0))
		c.Move(slot(int(a.Slot)), t0)
		c.Do(Add, top, Imm(3))
		c.Place(done)
	}
	c.Move(t2, Imm(newExit(Resuming, 0, i.Next.Site)))
	c.resume()
	return false
}

// goal is Machine.runGoal. It runs the built-ins that the routine simpleGoal knows. It goes to
// the alternative, which makes a full meta-call, for a control construct or a predicate that
// has machine code. Any other goal may be a built-in, so it asks Go.
func (c *compiler) goal(i *bytecode.Instr) bool {
	g, module := c.load(i.X), c.right(i)
	c.needBound(g, c.fail)
	c.Branch(Equal, g, word(heap.Atom(term.True)), c.to(i.Next))
	c.branchTag(NotEqual, g, heap.TagStruct, c.fail())
	c.Move(t0, cell(g, heap.TagStruct, 0))
	c.Branch(Equal, t0, word(colonFunctor), c.fail())
	c.Move(t1, c.settle(module))
	c.call(findGoal)
	c.Branch(NotEqual, t0, yes, c.interpret())
	entry := t2
	c.Branch(Equal, goalField(entry, goalKind), Imm(controlGoal), c.fail())
	c.when(Greater, goalField(entry, goalKind), Imm(controlGoal), func() {
		c.Branch(Less, fuel, zero, c.interpret())
		c.Move(t2, goalField(entry, goalKind))
		c.Move(t0, cell(g, heap.TagStruct, 1))
		c.Move(t1, cell(g, heap.TagStruct, 2))
		c.call(simpleGoal)
		c.Branch(Equal, t0, undecided, c.interpret())
		c.Do(Sub, fuel, Imm(callCost))
		c.Branch(Equal, t0, no, c.routine(backtrack))
		c.Jump(c.to(i.Next))
	})
	c.Move(t1, goalField(entry, goalID))
	c.Move(t0, arrays[inCalls].data)
	c.Branch(NotEqual, Indexed(t0, t1, wordBytes, 0).In(inCalls), Imm(c.addresses[leave]), c.fail())
	return c.giveUp(i)
}
