package store

import (
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Formula is arithmetic on the fields of one constraint, such as Start+Life, by whose value a sorted
// index can sort. Without Operands it is the Constant. It is good only until the next collection.
type Formula struct {
	Functor  heap.Word
	Operands []Field
	Constant heap.Word
}

// MostFormulaNodes bounds the size of a formula, and so the recursion on it.
const MostFormulaNodes = 64

// operations has the functions that a formula may use. On floats, and on integers below exactFloats,
// each gives just what is/2 does. That is not so for division, which depends on flags.
var operations = map[heap.Word]func(x, y float64) float64{
	heap.Functor(term.Plus, 2):          func(x, y float64) float64 { return x + y },
	heap.Functor(term.Minus, 2):         func(x, y float64) float64 { return x - y },
	heap.Functor(term.Intern("*"), 2):   func(x, y float64) float64 { return x * y },
	heap.Functor(term.Intern("min"), 2): math.Min,
	heap.Functor(term.Intern("max"), 2): math.Max,
	heap.Functor(term.Minus, 1):         func(x, _ float64) float64 { return -x },
	heap.Functor(term.Intern("abs"), 1): func(x, _ float64) float64 { return math.Abs(x) },
}

// IsOperation reports whether a formula may use a function.
func IsOperation(pi term.Indicator) bool {
	return pi.Arity <= 2 && operations[heap.Functor(pi.Name, pi.Arity)] != nil
}

// LargestTerm bounds what may cancel out in a formula: if a part of it is larger than this, and than
// four times the whole, the constraint is open. So adding the parts in another order changes little.
const LargestTerm = 0x1p42

// ordinalIn returns the ordinal of the formula's value for a constraint with these arguments.
func (f *Field) ordinalIn(h *heap.Heap, args []heap.Word) (n int64, ok bool) {
	x, largest := f.evaluate(h, args)
	return ordinal(x), largest < exactFloats && largest <= max(LargestTerm, 4*math.Abs(x))
}

// evaluate also returns the size of the largest part, which is NaN if one is no small integer or float.
func (f *Field) evaluate(h *heap.Heap, args []heap.Word) (x, largest float64) {
	var w heap.Word
	switch {
	case f.Formula == nil:
		w = h.Deref(f.within(h, args[f.Position]))
	case len(f.Formula.Operands) == 0:
		w = f.Formula.Constant
	default:
		var operands [2]float64
		for i := range f.Formula.Operands {
			operand, size := f.Formula.Operands[i].evaluate(h, args)
			operands[i], largest = operand, max(largest, size)
		}
		x = operations[f.Formula.Functor](operands[0], operands[1])
		return x, max(largest, math.Abs(x))
	}
	if x = math.NaN(); w.IsInt() {
		x = float64(w.Int())
	} else if h.IsFloat(w) {
		x = h.Float(w)
	}
	return x, math.Abs(x)
}

// appendCode appends words that are the same just for formulas with the same values.
func (f *Formula) appendCode(h *heap.Heap, code []heap.Word) []heap.Word {
	if len(f.Operands) == 0 {
		x, _ := (&Field{Formula: f}).evaluate(h, nil)
		return append(code, 0, heap.Word(math.Float64bits(x)))
	}
	return appendFields(h, append(code, f.Functor), f.Operands)
}

// hasPath reports whether a field reads inside an argument.
func (f Field) hasPath() bool {
	return len(f.Path) > 0 || f.Formula != nil && slices.ContainsFunc(f.Formula.Operands, Field.hasPath)
}

// FieldOf returns a field of a suspension. For a formula that is an expression.
func (t *Type) FieldOf(h *heap.Heap, susp heap.Word, f Field) heap.Word {
	if f.Formula == nil {
		return h.Deref(f.within(h, t.Args(h, susp)[f.Position]))
	} else if len(f.Formula.Operands) == 0 {
		return f.Formula.Constant
	}
	var operands []heap.Word
	for _, operand := range f.Formula.Operands {
		operands = append(operands, t.FieldOf(h, susp, operand))
	}
	return h.NewStruct(f.Formula.Functor.LentName(), operands...)
}
