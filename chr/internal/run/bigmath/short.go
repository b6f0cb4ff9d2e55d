package bigmath

import (
	"math/big"
	"math/bits"
)

// Up to these sizes, math/big takes longer to prepare for a division than to do it.
const (
	shortDividend = 48
	shortDivisor  = 24
)

// divideShort is long division (Knuth, The Art of Computer Programming, 4.3.1) by a
// divisor of two words or more. It fills q and r.
func divideShort(q, r, x, y []big.Word) {
	var dividend [shortDividend + 1]big.Word
	var divisor [shortDivisor]big.Word
	n, shift := len(y), uint(bits.LeadingZeros(uint(y[len(y)-1])))
	dividend[len(x)] = shiftLeft(dividend[:], x, shift)
	shiftLeft(divisor[:], y, shift)
	d := divisor[:n]
	for i := len(q) - 1; i >= 0; i-- {
		part := dividend[i : i+n+1]
		digit := ^uint(0)
		if part[n] < d[n-1] {
			var rest uint
			digit, rest = bits.Div(uint(part[n]), uint(part[n-1]), uint(d[n-1]))
			if high, _ := bits.Mul(digit, uint(d[n-2])); high > rest {
				digit--
			}
		}
		// The estimate is never too small, and seldom too large.
		for part[n] -= subtractProduct(part, d, digit); part[n] != 0; digit-- {
			var sum, carry uint
			for j, w := range d {
				sum, carry = bits.Add(uint(part[j]), uint(w), carry)
				part[j] = big.Word(sum)
			}
			part[n] += big.Word(carry)
		}
		q[i] = big.Word(digit)
	}
	for i := range r {
		r[i] = dividend[i]>>(shift%wordBits) | dividend[i+1]<<1<<(^shift%wordBits)
	}
}

// shiftLeft moves x into z by less than a word, and returns the bits that come out.
func shiftLeft(z, x []big.Word, shift uint) (carried big.Word) {
	z = z[:len(x)]
	for i, w := range x {
		z[i], carried = w<<(shift%wordBits)|carried, w>>1>>(^shift%wordBits)
	}
	return carried
}

// subtractProduct takes x times factor from z, and returns the word that is borrowed.
func subtractProduct(z, x []big.Word, factor uint) big.Word {
	var borrowed uint
	z = z[:len(x)]
	for i, w := range x {
		high, low := bits.Mul(uint(w), factor)
		low, borrow := bits.Sub(uint(z[i]), low, 0)
		high, _ = bits.Add(high, 0, borrow)
		low, borrow = bits.Sub(low, borrowed, 0)
		borrowed, _ = bits.Add(high, 0, borrow)
		z[i] = big.Word(low)
	}
	return big.Word(borrowed)
}
