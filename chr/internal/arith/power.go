package arith

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/bigmath"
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
	// Rounding may put the logarithm a little either way, which classify settles.
	size := bigmath.Log2(x.wide()) * float64(n)
	e.limit(int64(min(size, 2*MaxBits)))
	words := int(size)/bits.UintSize + 4
	e.settleFrom(x, e.calculator(words).Exp(e.destination(words), x.wide(), int(n)))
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

func (e *Evaluator) powerModulo(base, exponent, modulus *number) {
	e.needNatural(base)
	e.needNatural(exponent)
	e.needPositive(modulus)
	e.settleFrom(base, e.calculator(modulus.words()).ExpMod(&e.product, base.wide(), exponent.wide(), modulus.wide()))
}
