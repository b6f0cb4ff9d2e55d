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
	if f, ok := applyFloat(h, op, a, b); ok {
		return h.NewFloat(f)
	}
	var aSmall, bSmall [1]heap.Word
	x, xNegative, xOK := limbsOf(h, a, &aSmall)
	y, yNegative, yOK := limbsOf(h, b, &bSmall)
	switch {
	case !xOK || !yOK:
	case op == Add || op == Sub:
		return addSigned(h, x, xNegative, y, yNegative != (op == Sub))
	case op == Mul:
		if product := multiplySparse(h, x, y, xNegative != yNegative); product != 0 {
			return product
		}
		return multiplySparse(h, y, x, xNegative != yNegative)
	}
	return 0
}

// limbsOf returns the limbs of an integer of moderate size, using small for
// one that fits in a word. There is always at least one.
func limbsOf(h *heap.Heap, w heap.Word, small *[1]heap.Word) (limbs []heap.Word, negative, ok bool) {
	if w.IsInt() {
		small[0] = heap.Word(max(w.Int(), -w.Int()))
		return small[:], w.Int() < 0, true
	}
	if !h.IsBig(w) {
		return nil, false, false
	}
	limbs, negative = h.Limbs(w)
	return limbs, negative, len(limbs) <= directLimbs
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

// multiplySparse returns the product of x and y if only the top limb of x is not
// zero, as in a small integer or a power of two. Otherwise it returns 0.
func multiplySparse(h *heap.Heap, x, y []heap.Word, negative bool) heap.Word {
	zeros := len(x) - 1
	for _, limb := range x[:zeros] {
		if limb != 0 {
			return 0
		}
	}
	z := h.BeginBig(len(x) + len(y))
	clear(z[:zeros])
	factor, high, carry := uint64(x[zeros]), z[zeros:][:len(y)], uint64(0)
	for i, limb := range y {
		hi, lo := bits.Mul64(uint64(limb), factor)
		lo, c := bits.Add64(lo, carry, 0)
		carry, _ = bits.Add64(hi, 0, c)
		high[i] = heap.Word(lo)
	}
	z[len(z)-1] = heap.Word(carry)
	return h.EndBig(z, negative)
}
