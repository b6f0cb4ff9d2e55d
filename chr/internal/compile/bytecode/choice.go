package bytecode

import "github.com/gochr/gochr/chr/internal/run/heap"

// ChoiceKind says what backtracking into a choice point does.
type ChoiceKind int32

// The kinds of choice point.
const (
	ChoiceBranch    ChoiceKind = iota // resume at alt
	ChoiceGuard                       // the same; while it exists, a guard is running, which may not bind older variables
	ChoiceCatch                       // the same; it catches errors for as long as its goal is running
	ChoiceCleanup                     // when it goes, run the goal in slot 0 of its frame
	ChoiceClauses                     // try the next clause
	ChoiceRedo                        // try a built-in again
	ChoiceGenerator                   // go on computing a table
	ChoiceAnswers                     // take the next answer from a table
	ChoiceBarrier                     // the start of a query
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
	// Protected and Lock are what the State's fields of those names go back to when this
	// becomes the newest choice point again.
	Protected, Lock int
	// Site is where to resume. The kinds after ChoiceCatch are resumed by Go, and have FailSite.
	Site int32
	Kind ChoiceKind
}
