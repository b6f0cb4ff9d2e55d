package jit

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// evaluateTerm evaluates the expression in t0. If it answers yes, the value is in t1.
//
// It evaluates right operands first. Each function whose operands are being evaluated has two
// words on the stack Pending: its term, and the value of its right operand, or 0 until that
// is known. For a function of one argument, the integer 0 stands in for that value.
func (e *emitter) evaluateTerm() {
	compound := e.NewLabel()
	e.leaf(compound, e.aside(func() { e.answer(undecided) }))
	e.Move(t1, t0)
	e.answer(yes)

	e.Place(compound)
	a, b, z, start := left, right, remaining, r4
	out, descend := e.beginWalk(start), e.NewLabel()
	e.Move(start, top)
	giveUp := out.undecided
	out.undecided = e.aside(func() {
		e.Move(top, start)
		e.Jump(giveUp)
	})
	const levelBytes = 2 * wordBytes
	open := e.here()
	e.work(out.undecided)
	e.Address(t2, At(pendingTop, -pendingWords*wordBytes))
	e.Branch(Equal, t2, arrays[inPending].data, out.undecided)
	e.Do(Add, pendingTop, Imm(levelBytes))
	waiting, operand := pendingAt(-2), pendingAt(-1)
	e.Move(waiting, t0)
	e.Move(t1, cell(t0, heap.TagStruct, 0))
	e.arity(t1)
	e.Branch(NotEqual, t1, Imm(2), e.aside(func() {
		e.Branch(NotEqual, t1, one, out.undecided)
		e.Move(operand, word(heap.Int(0)))
		e.Move(t0, cell(t0, heap.TagStruct, 1))
		e.Jump(descend)
	}))
	e.Move(operand, zero)
	e.Move(t0, cell(t0, heap.TagStruct, 2))
	e.Place(descend)
	e.leaf(open, out.undecided)

	// t0 has a value, which the newest function is waiting for.
	ascend, applied := e.here(), e.NewLabel()
	e.Move(t1, waiting)
	e.Move(b, operand)
	e.when(Equal, b, zero, func() {
		e.Move(operand, t0)
		e.Move(t0, cell(t1, heap.TagStruct, 1))
		e.Jump(descend)
	})
	e.Move(a, t0)
	e.Move(z, cell(t1, heap.TagStruct, 0))
	for _, f := range evaluables {
		e.when(Equal, z, word(heap.Functor(term.Intern(f.name), f.arity)), func() {
			e.applyFunction(f.function, z, a, b, applied, out.undecided)
		})
	}
	e.Jump(out.undecided)
	e.Place(applied)
	e.Move(t0, z)
	e.Do(Sub, pendingTop, Imm(levelBytes))
	e.Branch(NotEqual, pendingTop, arrays[inPending].data, ascend)
	e.Move(t1, z)
	e.keepOnly(start)
	e.Jump(out.yes)
}

// keepOnly is Heap.KeepOnly for the number in t1: it frees all else from the top in start
// up, and leaves t1 pointing to the number. It destroys t0, t2 and start.
func (e *emitter) keepOnly(start Operand) {
	e.rarely(NotEqual, start, top, func() {
		to, free, done := start, e.NewLabel(), e.NewLabel()
		e.branchTag(NotEqual, t1, heap.TagBox, free)
		e.Address(t0, At(t1, -int(heap.TagBox)))
		e.Do(ShiftRight, t0, tagBits)
		// A function's value is the last that was allocated, unless it is small.
		e.Branch(Equal, t0, start, done)
		e.Address(t1, Scaled(start, wordBytes, int(heap.TagBox)))
		again := e.here()
		e.Move(stillFresh(cellAt(to)), cellAt(t0))
		e.Do(Add, to, one)
		e.Do(Add, t0, one)
		e.Branch(NotEqual, t0, top, again)
		e.Place(free)
		e.Move(top, to)
		e.Place(done)
	})
}

// leaf dereferences t0, and jumps unless it is a small integer, a big one or a float.
func (e *emitter) leaf(isStruct, other Label) {
	e.deref(t0, other)
	e.branchTag(Equal, t0, heap.TagStruct, isStruct)
	e.Move(t2, t0)
	e.Do(And, t2, tagMask)
	e.rarely(NotEqual, t2, Imm(heap.TagInt), func() {
		e.Branch(NotEqual, t2, Imm(heap.TagBox), other)
		e.when(NotEqual, cell(t0, heap.TagBox, 0), word(heap.FloatHeader), func() {
			e.Move(t2, cell(t0, heap.TagBox, 0))
			e.Do(And, t2, Imm(1<<heap.BoxKindBits-1))
			e.Branch(Less, t2, word(heap.PositiveBox), other)
		})
	})
}

// applyFunction sets z to the result for two numbers and jumps to done, or else to toGo.
func (e *emitter) applyFunction(f function, z, a, b Operand, done, toGo Label) {
	if f.small != nil || f.float == floatDiv {
		other := e.NewLabel()
		e.Move(t2, a)
		e.Do(And, t2, b)
		if e.branchTag(NotEqual, t2, heap.TagInt, other); f.small == nil {
			e.Jump(toGo)
		} else {
			f.small(e, z, a, b, other)
			e.Jump(done)
		}
		e.Place(other)
	}
	if f.float != 0 {
		e.Move(t0, a)
		e.Move(t1, b)
		e.call(f.float)
		e.Move(z, t1)
		e.Branch(Equal, t0, yes, done)
	}
	e.Jump(toGo)
}
