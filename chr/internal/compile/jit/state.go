package jit

import (
	"reflect"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// The registers.
var (
	// Any instruction or routine may destroy these three.
	t0, t1, t2 = Reg(0), Reg(1), Reg(2)
	// cached hold copies of slots. Routines keep them, unless they say otherwise.
	cached             = [...]Operand{r0, r1, r2, r3, r4}
	r0, r1, r2, r3, r4 = Reg(3), Reg(4), Reg(5), Reg(6), Reg(7)

	cells = Reg(8)  // the address of Cells[0]
	top   = Reg(9)  // Top
	stack = Reg(10) // the address of Stack[0]
	frame = Reg(11) // Frame
	fuel  = Reg(12) // see workCost
	ctx   = Reg(13) // the address of the Runner
)

// passed is how many arguments a predicate is given in r0 and up, as well as in
// its frame.
const passed = 4

const wordBytes = 8

// offset returns where a field is in T. It goes by name, since the code also reads
// fields that their packages keep to themselves.
func offset[T any](path ...string) int {
	t, sum := reflect.TypeFor[T](), 0
	for _, name := range path {
		f, ok := t.FieldByName(name)
		if !ok {
			panic("jit: " + t.String() + " has no field " + name)
		}
		for _, n := range f.Index {
			sum, t = sum+int(t.Field(n).Offset), t.Field(n).Type
		}
	}
	return sum
}

func field(path ...string) Operand { return At(ctx, offset[Runner](path...)) }

// array is a slice of the Runner.
type array struct {
	data, length, capacity Operand
	elementBytes           int
}

// The regions that addresses lie in, which index arrays. The Runner's own fields are in none.
const (
	_ = iota
	inCells
	inStack
	inChoices
	inTrail
	inWoken
	inGlobals
	inCalls
	inSites
	inGoals
	inPending
	regions
)

// The fields of the Runner, and the offsets of those of other structs. They are
// found before the first compilation, not at start-up.
var (
	arrays [regions]array

	savedTop, savedFrame, savedFuel, savedExit Operand
	alarm, edge, bar, lock, floor              Operand
	protected, lastFrame, extraAt              Operand
	serial, rebuildDebt                        Operand

	choiceTop, choiceTrail, choiceFrame, choiceProtected, choiceLock, choiceSite, choiceKind int
	changeAddress, changeOld                                                                 int
	goalFunctor, goalModule, goalID, goalKind                                                int
)

func findFields() {
	for region, name := range map[int]string{
		inCells: "Cells", inStack: "Stack", inChoices: "Choices", inTrail: "Trail", inWoken: "Woken", inGlobals: "globals",
		inCalls: "calls", inSites: "sites", inGoals: "goals", inPending: "pending",
	} {
		f, _ := reflect.TypeFor[Runner]().FieldByName(name)
		at := offset[Runner](name)
		arrays[region] = array{At(ctx, at), At(ctx, at+wordBytes), At(ctx, at+2*wordBytes), int(f.Type.Elem().Size())}
	}
	savedTop, savedFrame, savedFuel, savedExit = field("Top"), field("Frame"), field("fuel"), field("exit")
	alarm, edge, bar, lock, floor = field("Alarm"), field("edge"), field("Bar"), field("Lock"), field("Floor")
	protected, lastFrame, extraAt = field("Protected"), field("LastFrame"), field("ExtraAt")
	serial, rebuildDebt = field("Store", "serial"), field("Store", "rebuildDebt")

	choice := offset[bytecode.ChoicePoint]
	choiceTop, choiceTrail, choiceFrame = choice("Mark", "Top"), choice("Mark", "Trail"), choice("Frame")
	choiceProtected, choiceLock, choiceSite, choiceKind = choice("Protected"), choice("Lock"), choice("Site"), choice("Kind")
	changeAddress, changeOld = offset[heap.Change]("addr"), offset[heap.Change]("old")
	goalFunctor, goalModule, goalID, goalKind = offset[goal]("functor"), offset[goal]("module"), offset[goal]("id"), offset[goal]("kind")
}

// slot returns a slot of the current frame. Slot -1 is its header.
func slot(n int) Operand { return slotOf(frame, n) }

func slotOf(frame Operand, n int) Operand {
	return Indexed(stack, frame, wordBytes, n*wordBytes).In(inStack)
}

// cell returns cell n of the term in a register, whose tag is known. Since the tag
// has as many bits as a cell has bytes, the word is an offset as it stands.
func cell(w Operand, tag heap.Word, n int) Operand {
	return Indexed(cells, w, 1, n*wordBytes-int(tag)).In(inCells)
}

// cellAt returns the cell whose address is in a register.
func cellAt(address Operand) Operand { return Indexed(cells, address, wordBytes, 0).In(inCells) }

// fresh returns the nth cell above the top of the heap.
func fresh(n int) Operand { return Indexed(cells, top, wordBytes, n*wordBytes).In(inCells) }

// freshWord returns, for Address, the word with this tag that points to fresh(n).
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
)
