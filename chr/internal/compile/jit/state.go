package jit

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// The registers.
var (
	// Any instruction or routine may destroy these three.
	t0, t1, t2 = Reg(0), Reg(1), Reg(2)
	// The cached registers hold copies of slots: see cache.go. Routines leave them as
	// they are, unless they say otherwise.
	cached             = [...]Operand{r0, r1, r2, r3, r4}
	r0, r1, r2, r3, r4 = Reg(3), Reg(4), Reg(5), Reg(6), Reg(7)

	cells = Reg(8)  // the address of Cells[0]
	top   = Reg(9)  // Top
	stack = Reg(10) // the address of Stack[0]
	frame = Reg(11) // Frame
	fuel  = Reg(12) // see workCost
	ctx   = Reg(13) // the address of the bytecode.State
)

// passed is how many arguments a predicate is given in r0 and up, as well as in
// its frame.
const passed = 4

const (
	wordBytes = 8
	// intStep is the difference between the words for the integers n and n+1.
	intStep = 1 << heap.TagBits
)

// slot returns a slot of the current frame. Slot -1 is its header.
func slot(n int) Operand { return slotOf(frame, n) }

func slotOf(frame Operand, n int) Operand {
	return Indexed(stack, frame, wordBytes, n*wordBytes).In(inStack)
}

// cell returns cell n of the term in a register, whose tag is known. A word is 8 times
// its address plus its tag, and a cell has 8 bytes, so subtracting the tag gives the
// offset. With tag 0, the register holds an offset.
func cell(w Operand, tag heap.Word, n int) Operand {
	return Indexed(cells, w, 1, n*wordBytes-int(tag)).In(inCells)
}

// cellAt returns the cell whose address is in a register.
func cellAt(address Operand) Operand { return Indexed(cells, address, wordBytes, 0).In(inCells) }

// fresh returns the nth cell above the top of the heap.
func fresh(n int) Operand { return Indexed(cells, top, wordBytes, n*wordBytes).In(inFreshCells) }

// stillFresh returns, for writing, a cell that is already below the top, but that the
// present instruction has allocated.
func stillFresh(cell Operand) Operand { return cell.In(inFreshCells) }

// freshWord returns the word with this tag that points to fresh(n). It is a sum, which
// Address computes.
func freshWord(tag heap.Word, n int) Operand { return Scaled(top, wordBytes, n*wordBytes+int(tag)) }

func word(w heap.Word) Operand { return Imm(w) }

var (
	zero    = Imm(0)
	one     = Imm(1)
	nilWord = word(heap.Nil)
	tagBits = Imm(heap.TagBits)
	tagMask = Imm(heap.TagMask)
	// A word is a variable if it has none of boundBits, and atomic if it has atomicBit.
	boundBits, atomicBit = Imm(6), Imm(4)
	// listBit tells a list cell from a struct.
	listBit = Imm(heap.TagList ^ heap.TagStruct)
)
