package bytecode

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// State is what instructions work on.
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
	// ExtraAt is the index of the newest choice point that takes more than
	// popping to remove, or 0.
	ExtraAt int
}
