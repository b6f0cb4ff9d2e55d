package arith

// This file computes the commonest operations on floats and on integers of
// moderate size where they lie in the heap. For those, moving the operands to
// the evaluator's stack and back would take longer than the arithmetic.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/heap"
)

// directLimbs is the size from which math/big's assembly repays the copying.
const directLimbs = 128

// evalDirect evaluates a shallow expression of such operations, and leaves only
// its result on the heap. It returns 0, with no effect, for anything else.
func evalDirect(h *heap.Heap, expr heap.Word) heap.Word {
	top := h.Top
	return h.KeepOnly(top, walkDirect(h, expr, smallDepth))
}

func walkDirect(h *heap.Heap, expr heap.Word, depth int) heap.Word {
	if expr = h.Deref(expr); !expr.IsStruct() {
		return expr
	}
	f := h.FunctorOf(expr)
	op := find(f.Name(), f.Arity())
	if depth == 0 || op != Add && op != Sub && op != Mul && op != realDiv {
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
	if (a & b).IsInt() && (op == Add || op == Sub) {
		if op == Sub {
			return h.NewInt(a.Int() - b.Int())
		}
		return h.NewInt(a.Int() + b.Int())
	}
	if h.IsFloat(a) || h.IsFloat(b) {
		return ApplyFloat(h, op, a, b)
	}
	var small [2]heap.Word
	x, xNegative := h.Magnitude(a, small[:1])
	y, yNegative := h.Magnitude(b, small[1:])
	switch {
	case len(x) == 0 || len(y) == 0 || len(x) > directLimbs || len(y) > directLimbs:
	case op == Add || op == Sub:
		return addSigned(h, x, xNegative, y, yNegative != (op == Sub))
	case op == Mul:
		return multiplySparse(h, x, y, xNegative != yNegative)
	}
	return 0
}

func addSigned(h *heap.Heap, x []heap.Word, xNegative bool, y []heap.Word, yNegative bool) heap.Word {
	if compareLimbs(x, y) < 0 {
		x, xNegative, y, yNegative = y, yNegative, x, xNegative
	}
	z := h.BeginBig(len(x) + 1)
	var carry uint64
	if xNegative == yNegative {
		carry = addLimbs(z, x, y)
	} else {
		carry = subtractLimbs(z, x, y)
	}
	// A carry or a borrow rarely runs far into the longer operand.
	copy(z[len(y):], x[len(y):])
	z[len(x)] = 0
	for i := len(y); carry != 0; i++ {
		var limb uint64
		if xNegative == yNegative {
			limb, carry = bits.Add64(uint64(z[i]), 0, carry)
		} else {
			limb, carry = bits.Sub64(uint64(z[i]), 0, carry)
		}
		z[i] = heap.Word(limb)
	}
	return h.EndBig(z, xNegative)
}

// addLimbs sets z to y plus as many limbs of x, and returns the carry. Four
// limbs at a time let the carry stay in the processor's flag.
func addLimbs(z, x, y []heap.Word) (carry uint64) {
	i := 0
	for ; i+4 <= len(y); i += 4 {
		to, a, b := (*[4]heap.Word)(z[i:i+4]), (*[4]heap.Word)(x[i:i+4]), (*[4]heap.Word)(y[i:i+4])
		s0, c := bits.Add64(uint64(a[0]), uint64(b[0]), carry)
		s1, c := bits.Add64(uint64(a[1]), uint64(b[1]), c)
		s2, c := bits.Add64(uint64(a[2]), uint64(b[2]), c)
		s3, c := bits.Add64(uint64(a[3]), uint64(b[3]), c)
		to[0], to[1], to[2], to[3], carry = heap.Word(s0), heap.Word(s1), heap.Word(s2), heap.Word(s3), c
	}
	for ; i < len(y); i++ {
		s, c := bits.Add64(uint64(x[i]), uint64(y[i]), carry)
		z[i], carry = heap.Word(s), c
	}
	return carry
}

// subtractLimbs is addLimbs for x minus y.
func subtractLimbs(z, x, y []heap.Word) (borrow uint64) {
	i := 0
	for ; i+4 <= len(y); i += 4 {
		to, a, b := (*[4]heap.Word)(z[i:i+4]), (*[4]heap.Word)(x[i:i+4]), (*[4]heap.Word)(y[i:i+4])
		d0, c := bits.Sub64(uint64(a[0]), uint64(b[0]), borrow)
		d1, c := bits.Sub64(uint64(a[1]), uint64(b[1]), c)
		d2, c := bits.Sub64(uint64(a[2]), uint64(b[2]), c)
		d3, c := bits.Sub64(uint64(a[3]), uint64(b[3]), c)
		to[0], to[1], to[2], to[3], borrow = heap.Word(d0), heap.Word(d1), heap.Word(d2), heap.Word(d3), c
	}
	for ; i < len(y); i++ {
		d, c := bits.Sub64(uint64(x[i]), uint64(y[i]), borrow)
		z[i], borrow = heap.Word(d), c
	}
	return borrow
}

// multiplySparse returns the product of x and y if in one of them only the top
// limb is not zero, as in a small integer or a power of two. Otherwise it returns 0.
func multiplySparse(h *heap.Heap, x, y []heap.Word, negative bool) heap.Word {
	size := len(x) + len(y)
	if x, y = withoutLowZeros(x), withoutLowZeros(y); len(x) > 1 {
		x, y = y, x
	}
	if len(x) > 1 {
		return 0
	}
	z := h.BeginBig(size)
	zeros := size - 1 - len(y)
	clear(z[:zeros])
	z[size-1] = heap.Word(multiplyLimbs(z[zeros:], y, uint64(x[0])))
	return h.EndBig(z, negative)
}

func withoutLowZeros(x []heap.Word) []heap.Word {
	i := 0
	for i+4 < len(x) && x[i]|x[i+1]|x[i+2]|x[i+3] == 0 {
		i += 4
	}
	for i+1 < len(x) && x[i] == 0 {
		i++
	}
	return x[i:]
}

// multiplyLimbs sets z to x times factor, and returns the limb that is left over.
func multiplyLimbs(z, x []heap.Word, factor uint64) (carry uint64) {
	z = z[:len(x)]
	for i, limb := range x {
		high, low := bits.Mul64(uint64(limb), factor)
		low, c := bits.Add64(low, carry, 0)
		carry, _ = bits.Add64(high, 0, c)
		z[i] = heap.Word(low)
	}
	return carry
}
