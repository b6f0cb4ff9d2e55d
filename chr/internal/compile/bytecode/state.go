package bytecode

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// State is what instructions work on. Each machine has one, and its interpreter and
// its machine code take turns on it. Machine code keeps the address of the State in
// a register, so all that it reads or writes must be reachable from here.
type State struct {
	heap.Heap
	Store store.Store

	Stack []heap.Word
	// Frame is the address of slot 0 of the current frame.
	Frame int
	// Protected is the end of the frames that choice points need.
	Protected int
	// LastFrame is the highest address at which any frame fits in the stack.
	LastFrame int
	Choices   []ChoicePoint
	// ExtraAt is the index of the newest choice point that has more data on Go's
	// side, such as a cleanup handler or a search of clauses, or 0. Only Go can
	// remove or resume such a choice point.
	ExtraAt int

	// Countdowns let a hot loop do something costly only now and then, for the price of a
	// subtraction in each round. Backtracking leaves them as they are.
	Countdowns [Countdowns]int64

	ForCode CodeState
}

// Countdowns is how many countdowns a machine has.
const Countdowns = 64

// CodeState is the part of a State that only machine code needs. Package jit fills it.
type CodeState struct {
	// Calls has for each ProcID, and Sites for each site, the address to go to:
	// machine code, or the routine that returns to Go.
	Calls, Sites []uintptr
	// Goals is a cache of what meta-calls and woken constraints run.
	Goals []CachedGoal
	// Pending is the stack of a walk over terms.
	Pending []heap.Word

	// Edge is the highest Top at which code may allocate without asking Go for room.
	Edge int
	// Fuel is the work that the code may still do, and Exit says why it last returned.
	Fuel int64
	Exit uint64
}

// CachedGoal says that a meta-call of a functor in a module runs the predicate Proc.
//
// The entry for a woken constraint has the functor of its suspension, the bits of its
// type in place of a module, and its arity in place of a kind.
type CachedGoal struct {
	Functor, Module heap.Word
	Proc, Kind      int64
}
