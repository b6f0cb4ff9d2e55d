package jit

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file has copy_term/2 for small terms. Whatever it leaves to Go, Heap.CopyEach would
// not take for small either, so Go need not try that again.

// copyArgs is Machine.copyArgs.
func (c *compiler) copyArgs(i *bytecode.Instr) bool {
	originals, copies := i.Args[:len(i.Args)/2], i.Args[len(i.Args)/2:]
	if len(originals) > heap.SmallCopyCells {
		return c.giveUp(i)
	}
	c.Branch(Greater, top, edge, c.interpret())
	for n, a := range originals {
		c.Move(fresh(n), c.operand(a))
	}
	c.Move(t0, Imm(len(originals)))
	c.call(copyWords)
	done := c.NewLabel()
	c.Branch(NotEqual, t0, yes, c.aside(func() {
		c.Branch(Equal, t0, undecided, c.interpret())
		// A result may take the slot of an original, so all are read before any is written.
		for n, a := range originals {
			c.Move(fresh(n), c.operand(a))
		}
		for n, a := range copies {
			c.Move(slot(int(a.Slot)), fresh(n))
		}
		c.Jump(done)
	}))
	for n, a := range copies {
		c.Move(slot(int(a.Slot)), cell(t1, 0, n))
	}
	c.Place(done)
	c.cache = cache{}
	return true
}

// Each variable of a copy takes one of its cells, and one word of the stack Pending.
const _ = uint(pendingWords - heap.SmallCopyCells)

// copyWords is Heap.copySmall for the words above the top of the heap, whose number is in t0.
// The heap must have roomCells free. If it answers yes, t1 is the offset of their copies.
// It answers no, and allocates nothing, if they are ground.
//
// The copy is its own queue. Each cell in turn still holds a word of the original, and is
// replaced by the copy of that. For a compound, this appends its cells to the queue.
func (e *emitter) copyWords() {
	w, at, start, limit, marked := t0, t1, r0, r1, r2
	out := e.newOutcomes(start, limit, marked)
	queued := stillFresh(cellAt(at))
	free := func(then Label) {
		e.Move(top, start)
		e.Do(ShiftRight, top, tagBits)
		e.Jump(then)
	}
	tooHard := e.aside(func() {
		e.unmark(marked)
		free(out.undecided)
	})
	e.Move(marked, arrays[inPending].data)
	e.Address(start, freshWord(heap.TagRef, 0))
	e.Address(limit, At(top, heap.SmallCopyCells))
	e.Address(at, At(top, -1))
	e.Do(Add, top, t0)

	next, end, compound, list, bound := e.here(), e.NewLabel(), e.NewLabel(), e.NewLabel(), e.NewLabel()
	e.Do(Add, at, one)
	e.Branch(Equal, at, top, end)
	e.Move(w, queued)
	look := e.here()
	e.Branch(AnyBits, w, atomicBit, next)
	e.Branch(AnyBits, w, boundBits, compound)
	// A variable from start up is already a copy.
	e.Branch(AboveEqual, w, start, next)
	e.Branch(AnyBits, w, Imm(heap.TagAttVar), e.aside(func() {
		e.Move(t2, cell(w, heap.TagAttVar, 0))
		e.Branch(Equal, t2, w, tooHard)
		e.Jump(bound)
	}))
	e.Move(t2, cell(w, heap.TagRef, 0))
	e.Branch(NotEqual, t2, w, bound)
	e.Address(t2, Scaled(at, wordBytes, int(heap.TagRef)))
	e.Move(queued, t2)
	e.overwrite(w, t2, marked)
	e.Jump(next)

	e.Place(bound)
	e.Move(w, t2)
	e.Move(queued, w)
	e.Do(Sub, fuel, Imm(workCost))
	e.Jump(look)

	// enqueue appends all the cells of the compound in w, if they are that many.
	enqueue := func(tag heap.Word, size int) {
		for n := range size {
			e.Move(fresh(n), cell(w, tag, n))
		}
		e.Do(Add, top, Imm(size))
		e.Jump(next)
	}
	e.Place(compound)
	e.Branch(AnyBits, w, listBit, list)
	e.Address(t2, freshWord(heap.TagStruct, 0))
	e.Move(queued, t2)
	e.Move(t2, cell(w, heap.TagStruct, 0))
	e.arity(t2)
	e.Do(Add, t2, top)
	e.Branch(Greater, t2, limit, tooHard)
	e.Do(Sub, t2, top)
	e.when(Equal, t2, Imm(2), func() { enqueue(heap.TagStruct, 3) })
	again := e.here()
	e.Move(fresh(0), cell(w, heap.TagStruct, 0))
	e.Do(Add, w, Imm(wordBytes))
	e.Do(Add, top, one)
	e.Do(Sub, t2, one)
	e.Branch(GreaterEqual, t2, zero, again)
	e.Jump(next)

	e.Place(list)
	e.Branch(GreaterEqual, top, limit, tooHard)
	e.Address(t2, freshWord(heap.TagList, 0))
	e.Move(queued, t2)
	enqueue(heap.TagList, 2)

	e.Place(end)
	e.Do(Sub, fuel, Imm(copyCost))
	e.when(Equal, marked, arrays[inPending].data, func() { free(out.no) })
	e.unmark(marked)
	e.Move(t1, start)
	e.Jump(out.yes)
}

// copyCost is the fuel for a copy, which takes about as long as that many visits to terms.
const copyCost = 16 * workCost
