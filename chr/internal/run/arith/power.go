package arith

import (
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// power is both ** and ^. As in SWI-Prolog, the trivial cases give an integer
// even if the other operand is a float.
func (e *Evaluator) power(x, y *number) {
	switch {
	case x.is(1) || y.isZero():
		x.setInt(1)
	case x.isZero() && y.sign() < 0:
		panic(e.zeroDivisor())
	case x.is(0) && y.sign() > 0:
	case y.kind == fractionKind:
		e.fractionalPower(x, y)
	case eitherFloat(x, y) || x.isInteger() && !x.is(-1) && y.sign() < 0 && !e.PreferRationals:
		x.setFloat(checked(pow(e.toFloat(x), e.toFloat(y))))
	default:
		e.exactPower(x, y)
	}
}

// exactPower raises x, which is rational and not zero, to an integer that is not zero either.
func (e *Evaluator) exactPower(x, y *number) {
	if x.is(1) || x.is(-1) {
		if y.wide().Bit(0) == 0 {
			x.int = 1
		}
		return
	}
	invert := y.sign() < 0
	e.abs(y)
	n := y.bitIndex()
	if x.isInteger() && !invert {
		e.powerOfInteger(x, n)
		return
	}
	num, den := x.parts()
	c := e.calculator(e.powerWords(num, n) + e.powerWords(den, n))
	if num, den = c.Exp(&e.product, num, int(n)), c.Exp(&e.remainder, den, int(n)); invert {
		num, den = den, num
	}
	e.settleFraction(x, num, den)
}

// powerOfInteger raises x, whose magnitude is at least 2, to a positive n.
func (e *Evaluator) powerOfInteger(x *number, n int64) {
	if x.kind == intKind {
		if result, ok := pow64(x.int, n); ok {
			x.int = result
			return
		}
	}
	words := e.powerWords(x.wide(), n)
	e.settleFrom(x, e.calculator(words).Exp(e.destination(words), x.wide(), int(n)))
}

// powerWords returns room enough for base^n, or refuses to compute that.
func (e *Evaluator) powerWords(base *big.Int, n int64) int {
	size := bigmath.Log2(base) * float64(n)
	e.limit(int64(min(size, 2*MaxBits)))
	return int(size)/bits.UintSize + 4
}

// fractionalPower is exact if x has an exact root. A negative x has the real odd roots.
func (e *Evaluator) fractionalPower(x, y *number) {
	num, den := y.parts()
	if x.sign() < 0 && den.Bit(0) == 0 {
		panic(term.EvaluationError("undefined"))
	}
	negative := x.sign() < 0 && num.Bit(0) != 0
	if e.abs(x); x.kind != floatKind && e.takeRoot(x, den) {
		e.numerator(y)
		e.exactPower(x, y)
	} else {
		x.setFloat(checked(pow(e.toFloat(x), e.toFloat(y))))
	}
	if negative {
		e.negate(x)
	}
}

// takeRoot replaces the positive x by its nth root, if that is rational.
func (e *Evaluator) takeRoot(x *number, n *big.Int) bool {
	if !n.IsInt64() {
		return x.is(1)
	}
	num, den := x.parts()
	c, rest := e.fractionCalculator(x, x), &e.spare[0]
	if c.Root(&e.product, rest, num, int(n.Int64())); rest.Sign() != 0 {
		return false
	}
	if c.Root(&e.remainder, rest, den, int(n.Int64())); rest.Sign() != 0 {
		return false
	}
	e.settleFraction(x, &e.product, &e.remainder)
	return true
}

// Root returns the nth root of an integer, rounded toward zero, and what its
// power leaves of the integer. n is positive.
func (e *Evaluator) Root(h *heap.Heap, integer heap.Word, n int64) (root, rest heap.Word) {
	e.begin(h)
	defer e.finish()
	e.pushLeaf(integer)
	x := e.stack[0]
	if x.sign() < 0 && n%2 == 0 {
		panic(term.EvaluationError("undefined"))
	}
	e.calculator(2*x.words()).Root(&e.product, &e.remainder, new(big.Int).SetBits(x.wide().Bits()), int(n))
	if x.sign() < 0 {
		e.product.Neg(&e.product)
		e.remainder.Neg(&e.remainder)
	}
	return h.NewBig(&e.product), h.NewBig(&e.remainder)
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
