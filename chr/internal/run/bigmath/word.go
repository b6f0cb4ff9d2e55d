package bigmath

// This file has the operations whose divisor is one word. They are common, and
// math/big computes a quotient even if only the remainder is wanted.

import (
	"math/big"
	"math/bits"
)

// pollWords is how many words a linear pass takes between polls.
const pollWords = 1 << 16

// Rem64 returns the remainder of QuoRem for a small divisor.
func (c Calculator) Rem64(x *big.Int, y int64) int64 {
	d, words := uint(max(y, -y)), x.Bits()
	if d&(d-1) == 0 {
		words = words[:min(1, len(words))]
	}
	return int64(x.Sign()) * int64(c.remWord(words, d))
}

// quoWord sets q, which is as long as x, to x/d, and returns the remainder. It
// multiplies by a reciprocal (Möller and Granlund, Improved division by invariant integers).
func (c Calculator) quoWord(q, x []big.Word, d uint) uint {
	if d == 1 || len(x) == 0 {
		copy(q, x)
		return 0
	}
	shift := uint(bits.LeadingZeros(d))
	d <<= shift
	reciprocal, _ := bits.Div(^d, ^uint(0), d)
	rest := uint(x[len(x)-1]) >> (wordBits - shift)
	for to := len(x); to > 0; to -= pollWords {
		c.host.Poll()
		from, next := max(to-pollWords, 0), uint(0)
		if from > 0 {
			next = uint(x[from-1])
		}
		rest = quoNormal(q[from:to], x[from:to], next, shift, rest, d, reciprocal)
	}
	return rest >> shift
}

// quoNormal goes on with a division by d, whose top bit is set. The dividend is x
// shifted left, with the bits of the word below it coming in.
func quoNormal(q, x []big.Word, below, shift, rest, d, reciprocal uint) uint {
	for i := len(x) - 1; i >= 0; i-- {
		next := below
		if i > 0 {
			next = uint(x[i-1])
		}
		word := uint(x[i])<<(shift%wordBits) | next>>1>>(^shift%wordBits)
		digit, fraction := bits.Mul(rest, reciprocal)
		fraction, carry := bits.Add(fraction, word, 0)
		digit, _ = bits.Add(digit, rest+1, carry)
		rest = word - digit*d
		_, over := bits.Sub(fraction, rest, 0)
		digit, rest = digit-over, rest+d&-over
		if rest >= d {
			digit, rest = digit+1, rest-d
		}
		q[i] = big.Word(digit)
	}
	return rest
}

// foldWords is how many words remWord takes in a step.
const foldWords = 8

// remWord returns x mod d. It multiplies each word by what its place is worth
// modulo d, so that no product waits for another.
func (c Calculator) remWord(x []big.Word, d uint) (rest uint) {
	if len(x) < 3*foldWords {
		for i := len(x) - 1; i >= 0; i-- {
			_, rest = bits.Div(rest, uint(x[i]), d)
		}
		return rest
	}
	var sum [3]big.Word
	worth := [foldWords + len(sum)]uint{1 % d}
	for i := 1; i < len(worth); i++ {
		_, worth[i] = bits.Div(worth[i-1], 0, d)
	}
	whole := len(x) / foldWords * foldWords
	sum[0] = big.Word(c.remWord(x[whole:], d))
	for ; whole > 0; whole -= foldWords {
		if whole%pollWords == 0 {
			c.host.Poll()
		}
		words := (*[foldWords]big.Word)(x[whole-foldWords:])
		s := wideSum{low: uint(words[0])}
		s = s.plus(words[1], worth[1]).plus(words[2], worth[2]).plus(words[3], worth[3]).plus(words[4], worth[4])
		s = s.plus(words[5], worth[5]).plus(words[6], worth[6]).plus(words[7], worth[7])
		s = s.plus(sum[0], worth[8]).plus(sum[1], worth[9]).plus(sum[2], worth[10])
		sum[0], sum[1], sum[2] = big.Word(s.low), big.Word(s.middle), big.Word(s.high)
	}
	return c.remWord(sum[:], d)
}

type wideSum struct{ low, middle, high uint }

func (s wideSum) plus(x big.Word, y uint) wideSum {
	high, low := bits.Mul(uint(x), y)
	low, carry := bits.Add(s.low, low, 0)
	middle, carry := bits.Add(s.middle, high, carry)
	high, _ = bits.Add(s.high, 0, carry)
	return wideSum{low, middle, high}
}

// expModWord is ExpMod for a modulus of one word, and a base below it.
func (c Calculator) expModWord(base uint, exponent *big.Int, modulus uint) uint {
	times := func(x, y uint) uint {
		high, low := bits.Mul(x, y)
		_, rest := bits.Div(high, low, modulus)
		return rest
	}
	result, words := 1%modulus, exponent.Bits()
	for i, length := 0, exponent.BitLen(); i < length; i++ {
		if i%pollWords == 0 {
			c.host.Poll()
		}
		if words[i/wordBits]>>(i%wordBits)&1 != 0 {
			result = times(result, base)
		}
		base = times(base, base)
	}
	return result
}
