package bytecode

import "github.com/gochr/gochr/chr/internal/run/heap"

// ChoiceKind says what backtracking into a choice point does.
type ChoiceKind int32

// The kinds of choice point.
const (
	ChoiceBranch  ChoiceKind = iota // resume at alt
	ChoiceGuard                     // the same; while it exists, older variables are locked
	ChoiceCatch                     // the same; while its frame is an ancestor, it catches
	ChoiceCleanup                   // when it goes, run the goal in slot 0 of its frame
	ChoiceClauses                   // try the next clause
	ChoiceRedo                      // try a built-in again
	ChoiceBarrier                   // the start of a query
)

// The slots of the frame of catch/3.
const (
	CatchGoal = iota
	CatchCatcher
	CatchRecovery
	CatchChoice
	CatchSlots
)

// ChoicePoint is a state to backtrack to. The oldest is a sentinel that is never
// resumed. It has no Go pointer, since machine code writes it.
type ChoicePoint struct {
	Mark  heap.Mark
	Frame int
	// Protected and Lock are the machine's while this is the newest.
	Protected, Lock int
	// Site is where to resume, up to ChoiceCatch, and otherwise FailSite.
	Site int32
	Kind ChoiceKind
}
