package arith

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func isFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

// checked returns f if it is finite, and raises an evaluation error otherwise.
func checked(f float64) float64 {
	if !isFinite(f) {
		panic(notFinite(f))
	}
	return f
}

func notFinite(f float64) *term.Exception {
	if math.IsNaN(f) {
		return term.EvaluationError("undefined")
	}
	return term.EvaluationError("float_overflow")
}

// ApplyFloat is the short cut for the four basic operations on dereferenced
// operands, one of which must be a float. It returns 0 for other operations, for
// errors, and if the other operand is neither a float nor a small integer.
func ApplyFloat(h *heap.Heap, op Op, a, b heap.Word) heap.Word {
	f, g := floatOperand(h, a), floatOperand(h, b)
	switch op {
	case Add:
		f += g
	case Sub:
		f -= g
	case Mul:
		f *= g
	case realDiv:
		f /= g
	default:
		return 0
	}
	if !isFinite(f) {
		return 0
	}
	return h.NewFloat(f)
}

// floatOperand returns the value of a float or a small integer, and otherwise
// NaN, which spreads to whatever is computed from it.
func floatOperand(h *heap.Heap, w heap.Word) float64 {
	switch {
	case h.IsFloat(w):
		return h.Float(w)
	case w.IsInt():
		return float64(w.Int())
	}
	return term.NaN
}

func floatFunction(f func(float64) float64) func(*Evaluator, *number) {
	return func(e *Evaluator, x *number) { x.setFloat(checked(f(checked(e.toFloat(x))))) }
}

func floatFunction2(f func(float64, float64) float64) func(*Evaluator, *number, *number) {
	return func(e *Evaluator, x, y *number) { x.setFloat(checked(f(e.toFloat(x), e.toFloat(y)))) }
}

func (e *Evaluator) sqrt(x *number) { x.setFloat(e.rounding.sqrt(e.toFloat(x))) }

func logGamma(f float64) float64 {
	result, _ := math.Lgamma(f)
	return result
}

// roundWith returns a function to the integers. As in SWI-Prolog, it leaves
// infinity and NaN as they are.
func roundWith(round func(float64) float64) func(*Evaluator, *number) {
	return func(e *Evaluator, x *number) {
		if x.kind == floatKind && isFinite(x.float) {
			e.setWhole(x, round(x.float))
		} else if x.kind == fractionKind {
			e.roundFraction(x, round)
		}
	}
}

// setWhole sets x to the integer that equals f.
func (e *Evaluator) setWhole(x *number, f float64) {
	if math.Abs(f) < 1<<63 {
		x.setInt(int64(f))
		return
	}
	const mantissaBits = 53
	fraction, exponent := math.Frexp(f)
	x.setInt(int64(fraction * (1 << mantissaBits)))
	e.shiftLeft(x, int64(exponent-mantissaBits))
}

func (e *Evaluator) integerPart(x *number) {
	if x.kind == floatKind {
		x.float = checked(math.Trunc(x.float))
	} else if x.kind == fractionKind {
		e.roundFraction(x, math.Trunc)
	}
}

func (e *Evaluator) fractionalPart(x *number) {
	switch {
	case x.kind == fractionKind:
		num, den := x.parts()
		q, r := e.quoRem(num, den)
		e.settleFraction(x, r, q.Set(den))
	case x.kind != floatKind:
		x.setInt(0)
	case math.IsInf(x.float, 0):
		x.float = math.Copysign(0, x.float)
	default:
		_, fraction := math.Modf(x.float)
		x.float = checked(fraction)
	}
}
