package arith

// This file computes the commonest operations on floats, small fractions and
// integers of moderate size. For those, setting up the evaluator's stack would
// take longer than the arithmetic.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/heap"
)

const (
	// directLimbs is the size from which math/big's assembly repays the setting up.
	directLimbs = 128
	// directProducts and dividedLimbs are the same for multiplying and dividing.
	directProducts = 100
	dividedLimbs   = 16
	// directDepth bounds the recursion of walkDirect, and with it the time spent
	// on shared subterms without a look at the context.
	directDepth = 16
)

// evalDirect evaluates a shallow expression of such operations, and leaves only
// its result on the heap. It returns 0, with no effect, for anything else.
func evalDirect(h *heap.Heap, expr heap.Word) heap.Word {
	top := h.Top
	return h.KeepOnly(top, walkDirect(h, expr, directDepth))
}

func walkDirect(h *heap.Heap, expr heap.Word, depth int) heap.Word {
	if expr = h.Deref(expr); !expr.IsStruct() {
		return expr
	}
	f := h.FunctorOf(expr)
	op := find(f.LentName(), f.Arity())
	if depth == 0 || op == unknown || op > caretPower || f.Arity() != 2 {
		return 0
	}
	b := h.Arg(expr, 1)
	if b.IsStruct() {
		if b = walkDirect(h, b, depth-1); b == 0 {
			return 0
		}
	}
	if a := walkDirect(h, h.Arg(expr, 0), depth-1); a != 0 {
		return applyDirect(h, op, a, b)
	}
	return 0
}

// applyDirect returns op(a, b) for dereferenced operands, or 0.
func applyDirect(h *heap.Heap, op Op, a, b heap.Word) heap.Word {
	if (a & b).IsInt() {
		return applyToSmall(h, op, a.Int(), b.Int())
	}
	if h.IsFloat(a) || h.IsFloat(b) {
		return ApplyFloat(h, op, a, b)
	}
	var small [2]heap.Word
	x, xNegative := h.Magnitude(a, small[:1])
	y, yNegative := h.Magnitude(b, small[1:])
	switch {
	case len(x) == 0 || len(y) == 0:
		return applySmallFractions(h, op, a, b)
	case len(x) > directLimbs || len(y) > directLimbs:
	case op == Add || op == Sub:
		return addSigned(h, x, xNegative, y, yNegative != (op == Sub))
	case op == Mul:
		return multiplyShort(h, x, y, xNegative != yNegative)
	case xNegative || yNegative:
	case op == And:
		return andLimbs(h, x, y)
	case len(y) > 1:
	case op == Shl:
		return shiftLimbsLeft(h, x, uint64(y[0]), false)
	case op == Shr:
		return shiftLimbsRight(h, x, uint64(y[0]))
	case IntDiv <= op && op <= Div && y[0] != 0:
		return divideByLimb(h, x, uint64(y[0]), op == IntDiv || op == Div)
	}
	return 0
}

// applyToSmall is applyDirect for small integers, whose result need not be small.
func applyToSmall(h *heap.Heap, op Op, x, y int64) heap.Word {
	switch op {
	case Add:
		return h.NewInt(x + y)
	case Sub:
		return h.NewInt(x - y)
	case Mul:
		high, low := bits.Mul64(uint64(max(x, -x)), uint64(max(y, -y)))
		z := h.BeginBig(2)
		z[0], z[1] = heap.Word(low), heap.Word(high)
		return h.EndBig(z, x^y < 0)
	case Shl:
		return shiftLimbsLeft(h, []heap.Word{heap.Word(max(x, -x))}, uint64(y), x < 0)
	case starPower, caretPower:
		if x == 2 {
			return shiftLimbsLeft(h, []heap.Word{1}, uint64(y), false)
		}
		if power, ok := pow64(x, y); ok && y > 0 {
			return h.NewInt(power)
		}
	case exactDiv:
		return applySmallFractions(h, op, heap.Int(x), heap.Int(y))
	default:
		if n, ok := ApplySmall(op, x, y); ok {
			return h.NewInt(n)
		}
	}
	return 0
}
