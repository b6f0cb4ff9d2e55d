package bytecode

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// TagTests has two sets of tags for each type test. The low bits have the tags that pass. The
// bits from AskTags up have those that need a closer look: a box may or may not be an integer.
var TagTests = map[term.Indicator]heap.Word{
	term.NewIndicator("var", 1):      VarTags,
	term.NewIndicator("nonvar", 1):   CompoundTags | AtomicTags,
	term.NewIndicator("compound", 1): CompoundTags,
	term.NewIndicator("atomic", 1):   AtomicTags,
	term.NewIndicator("integer", 1):  1<<heap.TagInt | 1<<heap.TagBox<<AskTags,
	term.NewIndicator("number", 1):   1<<heap.TagInt | 1<<heap.TagBox<<AskTags,
	term.NewIndicator("ground", 1):   AtomicTags | CompoundTags<<AskTags,
}

// Sets of tags.
const (
	VarTags      heap.Word = 1<<heap.TagRef | 1<<heap.TagAttVar
	CompoundTags heap.Word = 1<<heap.TagStruct | 1<<heap.TagList
	AtomicTags   heap.Word = 1<<heap.TagBox | 1<<heap.TagAtom | 1<<heap.TagInt
)

// Comparisons has, for each arithmetic comparison, the range of differences that
// pass. That of =\= wraps around from 1 to -1.
var Comparisons = map[term.Indicator]Range{
	term.NewIndicator("<", 2):   {-math.MaxInt64, -1},
	term.NewIndicator("=<", 2):  {-math.MaxInt64, 0},
	term.NewIndicator("=:=", 2): {0, 0},
	term.NewIndicator(">=", 2):  {0, math.MaxInt64},
	term.NewIndicator(">", 2):   {1, math.MaxInt64},
	term.NewIndicator(`=\=`, 2): {1, -1},
}

// AskTags is the bit at which the second set of a TagTests entry begins.
const AskTags = 8

// Range is the differences between two numbers that pass a comparison.
type Range struct{ Low, High int64 }

// Mirror returns the range for the operands in the other order.
func (r Range) Mirror() Range { return Range{-r.High, -r.Low} }

// Check requires the cell at an offset in a suspension to be identical to a value.
type Check struct {
	Offset int
	Value  Arg
	// Loose requires only that the two may unify.
	Loose bool
}

// Filter is a copy of the first comparison of a guard, with which a search passes over
// candidates quickly: (A Op B) - C must be in the range Low..Low+Span. It only rejects, and
// only on small integers. The guard's own instructions still test the candidates that pass.
type Filter struct {
	Op        arith.Op
	A, B, C   Source
	Low, Span uint64
}

// Source is the cell at an offset in a suspension, or with offset 0 a value.
type Source Check
