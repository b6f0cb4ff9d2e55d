package arith

// This file computes the commonest operations on floats, small fractions and
// integers of moderate size. For those, setting up the evaluator's stack would
// take longer than the arithmetic.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// directLimbs is the size from which math/big's assembly repays the setting up.
	directLimbs = 128
	// directProducts and dividedLimbs are the same for multiplying and dividing.
	directProducts = 100
	dividedLimbs   = 16
	// directExponent is the last for which squaring would save little.
	directExponent = 4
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
	b := heap.Int(0)
	switch {
	case depth == 0 || op == unknown || op > caretPower:
		return 0
	case f.Arity() == 2:
		b = h.Arg(expr, 1)
	}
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
	x, xNegative := h.Magnitude(a)
	y, yNegative := h.Magnitude(b)
	var small [1]heap.Word
	if a.IsInt() {
		small[0], x, xNegative = heap.Word(max(a.Int(), -a.Int())), small[:], a.Int() < 0
	} else if b.IsInt() {
		small[0], y, yNegative = heap.Word(max(b.Int(), -b.Int())), small[:], b.Int() < 0
	}
	switch {
	case len(x) > directLimbs:
	case (op == Neg || op == Abs) && a.IsBox() && len(x) > 0:
		z := h.BeginBig(len(x))
		copy(z, x)
		return h.EndBig(z, op == Neg && !xNegative)
	case len(x) == 0 || len(y) == 0:
		if h.IsFloat(a) || h.IsFloat(b) {
			return ApplyFloat(h, op, a, b)
		}
		return applySmallFractions(h, op, a, b)
	case len(y) > directLimbs:
	case op == Add || op == Sub:
		return addSigned(h, x, xNegative, y, yNegative != (op == Sub))
	case op == Mul:
		return multiplyShort(h, x, y, xNegative != yNegative)
	case op == IntDiv:
		return divideLimbs(h, x, y, true, xNegative != yNegative)
	case op == Rem:
		return divideLimbs(h, x, y, false, xNegative)
	case (op == starPower || op == caretPower) && b.IsInt() && b.Int() >= 2 && b.Int() <= directExponent:
		return raiseShort(h, x, xNegative, b.Int())
	case xNegative || yNegative:
	case op == Div || op == Mod:
		return divideLimbs(h, x, y, op == Div, false)
	case op == And:
		return andLimbs(h, x, y)
	case op == Or || op == Xor:
		return orLimbs(h, x, y, op == Xor)
	case len(y) > 1:
	case op == Shl:
		return shiftLimbsLeft(h, x, uint64(y[0]), false)
	case op == Shr:
		return shiftLimbsRight(h, x, uint64(y[0]), false)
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
