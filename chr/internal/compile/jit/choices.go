package jit

// This file has the instructions that make and remove choice points.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

func (c *compiler) failure(i *bytecode.Instr) bool {
	c.goTo(i.Alt)
	return false
}

// try writes Try and Choice. It is Machine.pushChoice.
func (c *compiler) try(i *bytecode.Instr) bool {
	kind, choices := bytecode.ChoiceBranch, arrays[inChoices]
	if i.Op == bytecode.Try {
		kind = bytecode.ChoiceKind(i.K)
	}
	if kind > bytecode.ChoiceCatch {
		return c.giveUp(i)
	}
	choice, framesEnd := t0, t1
	c.Move(choice, choices.length)
	if c.Branch(Equal, choice, choices.capacity, c.interpret()); i.Op == bytecode.Try {
		c.setAddress(i.Z, Scaled(choice, wordBytes, int(heap.TagInt)), intTag)
	}
	c.Address(t1, At(choice, 1))
	c.Move(choices.length, t1)
	c.element(choice, inChoices)
	of := func(field int) Operand { return At(choice, field).In(inChoices) }

	c.Address(framesEnd, At(frame, int(i.Size)))
	c.Move(t2, protected)
	c.Select(Less, framesEnd, t2, framesEnd, t2)
	c.Move(protected, framesEnd)
	c.Move(of(choiceProtected), framesEnd)
	c.Move(bar, top)
	c.Move(of(choiceTop), top)
	if kind == bytecode.ChoiceGuard {
		c.Move(lock, top)
	}
	c.Move(of(choiceLock), lock)
	c.Move(of(choiceTrail), arrays[inTrail].length)
	c.Move(of(choiceFrame), frame)
	c.Move(of(choiceSite).Low(), Imm(i.Alt.Site))
	c.Move(of(choiceKind).Low(), Imm(int(kind)))
	return true
}

func (c *compiler) mark(i *bytecode.Instr) bool {
	c.Move(t0, arrays[inChoices].length)
	c.setAddress(i.Z, Scaled(t0, wordBytes, int(heap.TagInt)), intTag)
	return true
}

// choiceNumber puts the number of choice points that slot x holds in t0. If the slot
// has anything but a small integer, it leaves for Go.
func (c *compiler) choiceNumber(i *bytecode.Instr) {
	r := c.load(i.X)
	if !c.known(r).within(intTag) {
		c.branchTag(NotEqual, r, heap.TagInt, c.interpret())
	}
	c.integer(t0, r)
}

func (c *compiler) cut(i *bytecode.Instr) bool {
	c.choiceNumber(i)
	c.when(Less, t0, arrays[inChoices].length, func() {
		c.Branch(LessEqual, t0, extraAt, c.interpret())
		c.keepChoices()
	})
	return true
}

// popIfNewest removes the choice point whose number is in t0, or if there are
// newer ones runs otherwise.
func (c *compiler) popIfNewest(otherwise func()) {
	done := c.NewLabel()
	c.Address(t1, At(t0, 1))
	c.Branch(NotEqual, t1, arrays[inChoices].length, c.aside(func() {
		otherwise()
		c.Jump(done)
	}))
	c.Branch(LessEqual, t0, extraAt, c.interpret())
	c.keepChoices()
	c.Place(done)
}

func (c *compiler) softCut(i *bytecode.Instr) bool {
	c.choiceNumber(i)
	c.popIfNewest(func() {
		c.Branch(AboveEqual, t0, arrays[inChoices].length, c.interpret())
		c.element(t0, inChoices)
		c.Move(At(t0, choiceSite).In(inChoices).Low(), Imm(bytecode.FailSite))
	})
	return true
}

func (c *compiler) exitChoice(i *bytecode.Instr) bool {
	c.choiceNumber(i)
	c.popIfNewest(func() {})
	return true
}

func (c *compiler) retreat(i *bytecode.Instr) bool {
	c.integer(t0, c.peek(i.X))
	c.Branch(Less, t0, arrays[inChoices].length, c.routine(backtrack))
	return true
}
