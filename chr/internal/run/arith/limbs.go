package arith

// This file has the loops of direct.go. They read the limbs of magnitudes and
// write those of a new integer. Those that return 0 decline, with no effect.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

func addSigned(h *heap.Heap, x []heap.Word, xNegative bool, y []heap.Word, yNegative bool) heap.Word {
	if len(x) < len(y) || xNegative != yNegative && compareLimbs(x, y) < 0 {
		x, xNegative, y, yNegative = y, yNegative, x, xNegative
	}
	z := h.BeginBig(len(x) + 1)
	var carry uint64
	if xNegative != yNegative {
		carry = subtractLimbs(z, x, y)
	} else if carry = addLimbs(z, x, y); len(x) == len(y) {
		z[len(x)] = heap.Word(carry)
		return h.EndBig(z, xNegative)
	}
	// A carry or a borrow rarely runs far into the longer operand.
	if len(x) > len(y) {
		copy(z[len(y):], x[len(y):])
	}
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

// multiplyShort multiplies if that takes few products of limbs, or if one factor
// has only one limb that is not zero, as a small integer or a power of two does.
func multiplyShort(h *heap.Heap, x, y []heap.Word, negative bool) heap.Word {
	size := len(x) + len(y)
	if len(x) == 1 {
		x, y = y, x
	}
	if len(y) == 1 && x[0] != 0 {
		z := h.BeginBig(size)
		z[len(x)] = heap.Word(multiplyLimbs(z, x, uint64(y[0])))
		return h.EndBig(z, negative)
	}
	if x, y = withoutLowZeros(x), withoutLowZeros(y); len(x) > len(y) {
		x, y = y, x
	}
	if len(x) > 1 && len(x)*len(y) > directProducts {
		return 0
	}
	z := h.BeginBig(size)
	zeros := size - len(x) - len(y)
	for i := range zeros {
		z[i] = 0
	}
	rows := z[zeros:]
	rows[len(y)] = heap.Word(multiplyLimbs(rows, y, uint64(x[0])))
	for i := 1; i < len(x); i++ {
		rows[i+len(y)] = heap.Word(addProduct(rows[i:], y, uint64(x[i])))
	}
	return h.EndBig(z, negative)
}

// raiseShort returns a power of a big integer, from the square up, if multiplyShort can do each step.
func raiseShort(h *heap.Heap, x []heap.Word, negative bool, n int64) (power heap.Word) {
	if len(x)*len(x)*int(n-1) > directProducts {
		return 0
	}
	for top, product, i := h.Top, x, int64(2); i <= n; i++ {
		power = h.KeepOnly(top, multiplyShort(h, product, x, negative && i%2 != 0))
		product, _ = h.Limbs(power)
	}
	return power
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

// addProduct adds x times factor to z, and returns the limb that is left over.
func addProduct(z, x []heap.Word, factor uint64) (carry uint64) {
	z = z[:len(x)]
	for i, limb := range x {
		high, low := bits.Mul64(uint64(limb), factor)
		low, c := bits.Add64(low, uint64(z[i]), 0)
		high, _ = bits.Add64(high, 0, c)
		low, c = bits.Add64(low, carry, 0)
		carry, _ = bits.Add64(high, 0, c)
		z[i] = heap.Word(low)
	}
	return carry
}

func andLimbs(h *heap.Heap, x, y []heap.Word) heap.Word {
	z := h.BeginBig(min(len(x), len(y)))
	for i := range z {
		z[i] = x[i] & y[i]
	}
	return h.EndBig(z, false)
}

func orLimbs(h *heap.Heap, x, y []heap.Word, exclusive bool) heap.Word {
	if len(x) < len(y) {
		x, y = y, x
	}
	z := h.BeginBig(len(x))
	copy(z, x)
	for i, limb := range y {
		if exclusive {
			z[i] ^= limb
		} else {
			z[i] |= limb
		}
	}
	return h.EndBig(z, false)
}

func shiftLimbsLeft(h *heap.Heap, x []heap.Word, distance uint64, negative bool) heap.Word {
	if distance > directLimbs*64 {
		return 0
	}
	zeros, shift := int(distance/64), distance%64
	z := h.BeginBig(zeros + len(x) + 1)
	clear(z[:zeros])
	var carried heap.Word
	for i, limb := range x {
		z[zeros+i], carried = limb<<shift|carried, limb>>1>>(63-shift)
	}
	z[len(z)-1] = carried
	return h.EndBig(z, negative)
}

func shiftLimbsRight(h *heap.Heap, x []heap.Word, distance uint64, negative bool) heap.Word {
	if distance/64 >= uint64(len(x)) {
		return heap.Int(0)
	}
	x, shift := x[distance/64:], distance%64
	z := h.BeginBig(len(x))
	for i, above := range x[1:] {
		z[i] = x[i]>>shift | above<<1<<(63-shift)
	}
	z[len(z)-1] = x[len(x)-1] >> shift
	return h.EndBig(z, negative)
}

// divideLimbs returns the quotient or the remainder, if the divisor is one limb or a power of two.
func divideLimbs(h *heap.Heap, x, y []heap.Word, quotient, negative bool) heap.Word {
	last := len(y) - 1
	divisor := uint64(y[last])
	switch {
	case divisor == 0 || len(withoutLowZeros(y)) > 1:
		return 0
	case divisor&(divisor-1) == 0 && quotient:
		return shiftLimbsRight(h, x, uint64(64*last+bits.TrailingZeros64(divisor)), negative)
	case divisor&(divisor-1) == 0:
		z := h.BeginBig(min(len(x), len(y)))
		if copy(z, x) > last {
			z[last] &= heap.Word(divisor - 1)
		}
		return h.EndBig(z, negative)
	case last > 0 || len(x) > dividedLimbs:
		return 0
	}
	z := h.BeginBig(len(x))
	var digit, rest uint64
	for i := len(x) - 1; i >= 0; i-- {
		digit, rest = bits.Div64(rest, uint64(x[i]), divisor)
		z[i] = heap.Word(digit)
	}
	if !quotient {
		clear(z)
		z[0] = heap.Word(rest)
	}
	return h.EndBig(z, negative)
}
