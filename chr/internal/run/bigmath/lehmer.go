package bigmath

// This file is the base case of gcd.go: steps that are found from the two
// leading words of a pair, and whose matrix has entries of one word.

import (
	"math/big"
	"math/bits"
)

// GCD64 returns the greatest common divisor of two words.
func GCD64(a, b uint64) uint64 {
	if a == 0 || b == 0 {
		return a | b
	}
	twos := bits.TrailingZeros64(a | b)
	a, b = min(a, b), max(a, b)%min(a, b)
	for a >>= bits.TrailingZeros64(a); b != 0; {
		b >>= bits.TrailingZeros64(b)
		a, b = min(a, b), max(a, b)-min(a, b)
	}
	return a << twos
}

// gcd128 is GCD64 for numbers of two words, neither of them zero.
func gcd128(x, y [2]big.Word) (low, high big.Word) {
	a, b := double{uint(x[0]), uint(x[1])}, double{uint(y[0]), uint(y[1])}
	twos := min(a.twos(), b.twos())
	for a, b = a.odd(), b.odd(); a != b; {
		if a.high|b.high == 0 {
			a.low = uint(GCD64(uint64(a.low), uint64(b.low)))
			break
		}
		// The smaller and the difference, without a branch that would be mispredicted.
		low, borrow := bits.Sub(a.low, b.low, 0)
		high, borrow := bits.Sub(a.high, b.high, borrow)
		swap := -borrow
		b = double{b.low ^ (a.low^b.low)&swap, b.high ^ (a.high^b.high)&swap}
		low, borrow = bits.Sub(low^swap, swap, 0)
		high, _ = bits.Sub(high^swap, swap, borrow)
		a = double{low, high}.odd()
	}
	if twos >= wordBits {
		return 0, big.Word(a.low << (twos - wordBits))
	}
	return big.Word(a.low << twos), big.Word(a.high<<twos | a.low>>(wordBits-twos))
}

// double is a positive number of two words.
type double struct{ low, high uint }

func (x double) twos() int {
	if x.low == 0 {
		return wordBits + bits.TrailingZeros(x.high)
	}
	return bits.TrailingZeros(x.low)
}

// odd returns x without its factors of two.
func (x double) odd() double {
	if x.low == 0 {
		x = double{low: x.high}
	}
	twos := uint(bits.TrailingZeros(x.low))
	return double{x.low>>(twos%wordBits) | x.high<<1<<(^twos%wordBits), x.high >> (twos % wordBits)}
}

// wordSteps is steps with entries below 2^63.
type wordSteps struct{ m00, m01, m10, m11 uint }

var noSteps = wordSteps{m00: 1, m11: 1}

// reduceByOneWord shortens the pair by up to a word, and reports whether it could.
func reduceByOneWord(pair *row, floor int, taken *steps) bool {
	dropped := max(pair.bitLen()-2*wordBits, 0)
	floor = leadingFloor(pair.bitLen(), dropped, floor)
	var a, b [2]big.Word
	for i := range a {
		a[i] = big.Word(leadingWord(pair[0].Bits(), dropped+i*wordBits))
		b[i] = big.Word(leadingWord(pair[1].Bits(), dropped+i*wordBits))
	}
	// Half a word of steps comes from one word, twice over.
	m := leadingSteps(&a, &b, floor)
	if m == noSteps {
		return false
	}
	m.undo(a[:], b[:])
	m = m.then(leadingSteps(&a, &b, floor))
	x, y := pair.padded(pair.size())
	m.undo(x, y)
	pair.set(x, y)
	if taken != nil {
		for i := range taken {
			x, y := taken[i].padded(taken[i].size() + 1)
			m.multiplyRow(x, y)
			taken[i].set(x, y)
		}
	}
	return true
}

// leadingSteps returns the steps that follow from the leading word of two pairs of words.
func leadingSteps(x, y *[2]big.Word, floor int) wordSteps {
	dropped := bits.Len(uint(x[1] | y[1]))
	floor = leadingFloor(dropped+wordBits, dropped, floor)
	a, b, m := leadingWord(x[:], dropped), leadingWord(y[:], dropped), noSteps
	if floor >= wordBits || min(a, b)>>floor == 0 {
		return m
	}
	least := uint(1) << floor
	if a < b {
		q := (b - least) / a
		b, m.m10 = b-q*a, q
	}
	// A quotient that stops at the floor leaves a number too close to the other to go on.
	for a > b && a-b >= least {
		q := (a - least) / b
		a, m.m01, m.m11 = a-q*b, m.m01+q*m.m00, m.m11+q*m.m10
		if b-least < a {
			break
		}
		q = (b - least) / a
		b, m.m00, m.m10 = b-q*a, m.m00+q*m.m01, m.m10+q*m.m11
	}
	return m
}

func (m wordSteps) then(n wordSteps) wordSteps {
	return wordSteps{m.m00*n.m00 + m.m01*n.m10, m.m00*n.m01 + m.m01*n.m11, m.m10*n.m00 + m.m11*n.m10, m.m10*n.m01 + m.m11*n.m11}
}

// undo multiplies the column of x and y by the inverse of m.
func (m wordSteps) undo(x, y []big.Word) {
	var carryX, carryY uint
	y = y[:len(x)]
	for i := range x {
		a, b := uint(x[i]), uint(y[i])
		x[i], carryX = productDifference(a, m.m11, b, m.m01, carryX)
		y[i], carryY = productDifference(b, m.m00, a, m.m10, carryY)
	}
}

// productDifference returns a*s - b*t + carry. Both carries are signed.
func productDifference(a, s, b, t, carry uint) (big.Word, uint) {
	high, low := bits.Mul(a, s)
	lessHigh, lessLow := bits.Mul(b, t)
	low, c := bits.Sub(low, lessLow, 0)
	high, _ = bits.Sub(high, lessHigh, c)
	sign := uint(int(carry) >> (wordBits - 1))
	low, c = bits.Add(low, carry, 0)
	high, _ = bits.Add(high, sign, c)
	return big.Word(low), high
}

// multiplyRow multiplies the row of x and y by m.
func (m wordSteps) multiplyRow(x, y []big.Word) {
	var carryX, carryY uint
	y = y[:len(x)]
	for i := range x {
		a, b := uint(x[i]), uint(y[i])
		x[i], carryX = productSum(a, m.m00, b, m.m10, carryX)
		y[i], carryY = productSum(a, m.m01, b, m.m11, carryY)
	}
}

func productSum(a, s, b, t, carry uint) (big.Word, uint) {
	high, low := bits.Mul(a, s)
	moreHigh, moreLow := bits.Mul(b, t)
	low, c := bits.Add(low, moreLow, 0)
	high, _ = bits.Add(high, moreHigh, c)
	low, c = bits.Add(low, carry, 0)
	high, _ = bits.Add(high, 0, c)
	return big.Word(low), high
}

// padded returns the words of both numbers, with zeros up to n, for set.
func (r *row) padded(n int) (x, y []big.Word) {
	pad := func(words []big.Word) []big.Word {
		for len(words) < n {
			words = append(words, 0)
		}
		return words
	}
	return pad(r[0].Bits()), pad(r[1].Bits())
}

func (r *row) set(x, y []big.Word) {
	r[0].SetBits(x)
	r[1].SetBits(y)
}
