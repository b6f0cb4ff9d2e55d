package arith

import (
	"math"
	"math/big"
	"math/bits"
)

// power is both ** and ^. As in SWI-Prolog, the trivial cases give an integer
// even if the other operand is a float.
func (e *Evaluator) power(x, y *number) {
	switch {
	case x.is(1) || y.nearest() == 0:
		x.setInt(1)
	case x.nearest() == 0 && y.sign() < 0:
		panic(e.zeroDivisor())
	case x.is(0) && y.sign() > 0:
	case x.is(-1) && y.kind != floatKind:
		x.int = 1 - 2*int64(y.wide().Bit(0))
	case eitherFloat(x, y) || y.sign() < 0:
		x.setFloat(checked(pow(x.toFloat(), y.toFloat())))
	default:
		e.powerOfInteger(x, y.bitIndex())
	}
}

// powerOfInteger raises x, whose magnitude is at least 2, to a positive n.
func (e *Evaluator) powerOfInteger(x *number, n int64) {
	if x.kind == intKind {
		if result, ok := pow64(x.int, n); ok {
			x.int = result
			return
		}
	}
	base := x.wide()
	e.makeRoom(int64(magnitude(base) * float64(n)))
	// Factors of two are put back at the end, by one shift.
	twos := base.TrailingZeroBits()
	base.Rsh(base, twos)
	result, spare := e.product.Set(base), &e.remainder
	for i := bits.Len64(uint64(n)) - 2; i >= 0; i-- {
		result, spare = multiplyInPieces(e.heap, spare, result, result), result
		if n>>i&1 != 0 {
			result, spare = multiplyInPieces(e.heap, spare, result, base), result
		}
	}
	x.big.Lsh(result, twos*uint(n))
	e.settle(x)
}

// pow64 returns x^n and whether that fits.
func pow64(x, n int64) (int64, bool) {
	result, ok := x, true
	for i := bits.Len64(uint64(n)) - 2; i >= 0 && ok; i-- {
		if result, ok = mul64(result, result); ok && n>>i&1 != 0 {
			result, ok = mul64(result, x)
		}
	}
	return result, ok
}

// magnitude is the binary logarithm of |x|, slightly underestimated.
func magnitude(x *big.Int) float64 {
	words := x.Bits()
	last := len(words) - 1
	return float64(last*bits.UintSize) + math.Log2(float64(words[last]))
}

func (e *Evaluator) powerModulo(base, exponent, modulus *number) {
	e.needNatural(base)
	e.needNatural(exponent)
	e.needPositive(modulus)
	e.settleFrom(base, expInPieces(e.heap, &e.product, base.wide(), exponent.wide(), modulus.wide()))
}
