package jit

// This file says where machine code finds the fields of a bytecode.State. The offsets
// are constants, so renaming or removing a field is an error at compile time. Those of
// private fields come from the layout.go of their package.

import (
	"unsafe"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// layout is only there to be measured. It is nil.
var layout *bytecode.State

// Where the parts of a State begin.
const (
	heapPart  = unsafe.Offsetof(layout.Heap)
	storePart = unsafe.Offsetof(layout.Store)
	codePart  = unsafe.Offsetof(layout.ForCode)
)

func stateField(offset uintptr) Operand { return At(ctx, int(offset)) }

// The fields that are one word each. While the code runs, Top, Frame and Fuel are in
// registers, and their fields are out of date.
var (
	savedTop    = stateField(unsafe.Offsetof(layout.Top))
	alarm       = stateField(unsafe.Offsetof(layout.Alarm))
	bar         = stateField(unsafe.Offsetof(layout.Bar))
	lock        = stateField(unsafe.Offsetof(layout.Lock))
	floor       = stateField(unsafe.Offsetof(layout.Floor))
	oldTop      = stateField(unsafe.Offsetof(layout.Old))
	leastBar    = stateField(unsafe.Offsetof(layout.LeastBar))
	noteBelow   = stateField(unsafe.Offsetof(layout.NoteBelow))
	groundBelow = stateField(unsafe.Offsetof(layout.GroundBelow))
	savedFrame  = stateField(unsafe.Offsetof(layout.Frame))
	protected   = stateField(unsafe.Offsetof(layout.Protected))
	lastFrame   = stateField(unsafe.Offsetof(layout.LastFrame))
	extraAt     = stateField(unsafe.Offsetof(layout.ExtraAt))
	serial      = stateField(storePart + store.SerialOffset)
	rebuildDebt = stateField(storePart + store.RebuildDebtOffset)
	insides     = stateField(storePart + store.InsidesOffset)
	edge        = stateField(codePart + unsafe.Offsetof(layout.ForCode.Edge))
	savedFuel   = stateField(codePart + unsafe.Offsetof(layout.ForCode.Fuel))
	savedExit   = stateField(codePart + unsafe.Offsetof(layout.ForCode.Exit))
)

func countdown(number int) Operand {
	return stateField(unsafe.Offsetof(layout.Countdowns) + uintptr(number)*wordBytes)
}

// array is a field that is a slice.
type array struct {
	data, length, capacity Operand
	elementBytes           int
}

func sliceField(offset, elementBytes uintptr) array {
	return array{stateField(offset), stateField(offset + wordBytes), stateField(offset + 2*wordBytes), int(elementBytes)}
}

// Each operand in memory, other than a field of the State itself, names the array that
// it lies in: its region. That is how the checker knows its bounds.
const (
	_ = iota
	// The heap's cells go by three names. Code may only read through inCells. It
	// writes the cells that it has just allocated through inFreshCells, and only
	// change.go writes any others, through inOldCells.
	inCells
	inFreshCells
	inOldCells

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

var cellArray = sliceField(unsafe.Offsetof(layout.Cells), unsafe.Sizeof(layout.Cells[0]))

// arrays has the slice of each region.
var arrays = [regions]array{
	inCells: cellArray, inFreshCells: cellArray, inOldCells: cellArray,

	inStack:   sliceField(unsafe.Offsetof(layout.Stack), unsafe.Sizeof(layout.Stack[0])),
	inChoices: sliceField(unsafe.Offsetof(layout.Choices), unsafe.Sizeof(layout.Choices[0])),
	inTrail:   sliceField(unsafe.Offsetof(layout.Trail), unsafe.Sizeof(layout.Trail[0])),
	inWoken:   sliceField(unsafe.Offsetof(layout.Woken), unsafe.Sizeof(layout.Woken[0])),
	inGlobals: sliceField(heapPart+heap.GlobalsOffset, heap.GlobalBytes),
	inCalls:   sliceField(codePart+unsafe.Offsetof(layout.ForCode.Calls), unsafe.Sizeof(layout.ForCode.Calls[0])),
	inSites:   sliceField(codePart+unsafe.Offsetof(layout.ForCode.Sites), unsafe.Sizeof(layout.ForCode.Sites[0])),
	inGoals:   sliceField(codePart+unsafe.Offsetof(layout.ForCode.Goals), unsafe.Sizeof(layout.ForCode.Goals[0])),
	inPending: sliceField(codePart+unsafe.Offsetof(layout.ForCode.Pending), unsafe.Sizeof(layout.ForCode.Pending[0])),
}

// The offsets within a choice point, an entry of the trail, and one of the goal cache.
const (
	choiceMark      = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Mark))
	choiceTop       = choiceMark + int(unsafe.Offsetof(heap.Mark{}.Top))
	choiceTrail     = choiceMark + int(unsafe.Offsetof(heap.Mark{}.Trail))
	choiceFrame     = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Frame))
	choiceProtected = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Protected))
	choiceLock      = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Lock))
	choiceSite      = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Site))
	choiceKind      = int(unsafe.Offsetof(bytecode.ChoicePoint{}.Kind))

	changeAddress = int(heap.ChangeAddressOffset)
	changeOld     = int(heap.ChangeOldOffset)

	goalFunctor = int(unsafe.Offsetof(bytecode.CachedGoal{}.Functor))
	goalModule  = int(unsafe.Offsetof(bytecode.CachedGoal{}.Module))
	goalID      = int(unsafe.Offsetof(bytecode.CachedGoal{}.Proc))
	goalKind    = int(unsafe.Offsetof(bytecode.CachedGoal{}.Kind))
)
