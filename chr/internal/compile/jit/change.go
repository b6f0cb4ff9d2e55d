package jit

// This file has all the code that changes an old cell, as heap/change.go has for Go.
// The other files write only cells that their own instruction has allocated. The
// checker refuses to assemble any other write.

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// oldCell returns, for writing, the cell whose address is in a register.
func oldCell(address Operand) Operand { return cellAt(address).In(inOldCells) }

// bind is Heap.Bind for the unbound variable v. If that takes Go, it jumps with nothing
// done. It destroys t0 and t2, so the value must be elsewhere.
func (e *emitter) bind(v, value Operand, toGo Label) {
	address, trailed := t2, e.NewLabel()
	trail := e.aside(func() {
		e.call(trailVariable)
		e.Branch(Equal, t0, yes, trailed)
		e.Jump(toGo)
	})
	e.Move(address, v)
	e.Do(ShiftRight, address, tagBits)
	e.Branch(Less, address, bar, trail)
	e.Branch(AnyBits, v, Imm(heap.TagAttVar), trail)
	e.Place(trailed)
	e.Move(oldCell(address), value)
}

// assign is Heap.Assign for cell n of the term in w. The trail must have room: see
// needTrail. It destroys t0 and t2, so the value must be elsewhere.
func (e *emitter) assign(w Operand, n int, value Operand) { e.Move(e.trailed(w, n), value) }

// increment is assign for adding one to the small integer in the cell.
func (e *emitter) increment(w Operand, n int) { e.Do(Add, e.trailed(w, n), Imm(intStep)) }

// trailed returns cell n of the term in w, which it has trailed if need be.
func (e *emitter) trailed(w Operand, n int) Operand {
	address := t2
	e.Move(address, w)
	if e.Do(ShiftRight, address, tagBits); n != 0 {
		e.Do(Add, address, Imm(n))
	}
	e.rarely(Less, address, bar, func() { e.call(trailCell) })
	return oldCell(address)
}

// assignForever is Heap.AssignForever for an atom or a small integer. The cell is given
// by its byte offset, in a register that it destroys.
func (e *emitter) assignForever(offset, constant Operand) {
	e.Do(ShiftRight, offset, tagBits)
	e.Move(oldCell(offset), constant)
}

// overwrite is Heap.overwrite for the plain variable v. It notes v on the stack Pending,
// whose top is in the register marked.
func (e *emitter) overwrite(v, value, marked Operand) {
	e.Move(At(marked, 0).In(inPending), v)
	e.Do(Add, marked, Imm(wordBytes))
	e.Move(cell(v, heap.TagRef, 0).In(inOldCells), value)
}

// unmark is Heap.unmark. It destroys t2.
func (e *emitter) unmark(marked Operand) {
	e.when(NotEqual, marked, arrays[inPending].data, func() {
		again := e.here()
		e.Do(Sub, marked, Imm(wordBytes))
		e.Move(t2, At(marked, 0).In(inPending))
		e.Move(cell(t2, heap.TagRef, 0).In(inOldCells), t2)
		e.Branch(NotEqual, marked, arrays[inPending].data, again)
	})
}

// needTrail jumps unless the trail has room for roomChanges. It destroys t2.
func (e *emitter) needTrail(toGo Label) {
	e.Move(t2, arrays[inTrail].capacity)
	e.Do(Sub, t2, arrays[inTrail].length)
	e.Branch(Less, t2, Imm(roomChanges), toGo)
}

// trailCell trails the cell whose address is in t2, given room. It destroys only t0.
func (e *emitter) trailCell() {
	e.pushChange(t2)
	e.Return()
}

func (e *emitter) pushChange(address Operand) {
	change := t0
	e.Move(change, arrays[inTrail].length)
	e.Do(Add, arrays[inTrail].length, one)
	e.element(change, inTrail)
	e.Move(At(change, changeAddress).In(inTrail), address)
	e.Move(At(change, changeOld).In(inTrail), cellAt(address))
}

// trailVariable does what Heap.Bind does before it binds an old or attributed variable,
// whose address is in t2. It answers undecided if a guard may have locked the variable,
// or if a slice would have to grow. It destroys only t0.
func (e *emitter) trailVariable() {
	address, woken := t2, arrays[inWoken]
	toGo := e.aside(func() { e.answer(undecided) })
	e.Branch(Less, address, lock, toGo)
	e.Branch(Equal, arrays[inTrail].length, arrays[inTrail].capacity, toGo)
	e.rarely(AnyBits, cellAt(address), Imm(heap.TagAttVar), func() {
		e.Move(t0, woken.length)
		e.Branch(Equal, t0, woken.capacity, toGo)
		e.Do(Add, woken.length, one)
		e.element(t0, inWoken)
		e.Move(At(t0, 0).In(inWoken), cellAt(address))
		e.Move(alarm, zero)
	})
	e.pushChange(address)
	e.answer(yes)
}

// unwind is Heap.Unwind: it undoes the changes beyond the number in kept, of which there
// must be some. It destroys kept, change, t1 and t2.
func (e *emitter) unwind(kept, change Operand) {
	address, old, trail := t1, t2, arrays[inTrail]
	e.Move(change, trail.length)
	e.Move(trail.length, kept)
	e.Move(arrays[inWoken].length, zero)
	e.element(kept, inTrail)
	e.element(change, inTrail)
	again, undone := e.here(), e.NewLabel()
	e.Do(Sub, change, Imm(trail.elementBytes))
	e.Move(address, At(change, changeAddress).In(inTrail))
	e.Move(old, At(change, changeOld).In(inTrail))
	e.Branch(Less, address, zero, e.aside(func() {
		// The address -1-i stands for global i.
		e.Do(Xor, address, Imm(-1))
		e.element(address, inGlobals)
		e.Move(At(address, 0).In(inGlobals), old)
		e.Jump(undone)
	}))
	e.Move(oldCell(address), old)
	e.Place(undone)
	e.Branch(Above, change, kept, again)
}
