package arith

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
)

func (e *Evaluator) add(x, y *number) {
	if eitherFloat(x, y) {
		x.setFloat(e.rounding.add(e.toFloat(x), e.toFloat(y)))
	} else if sum := x.int + y.int; bothInts(x, y) && (sum > x.int) == (y.int > 0) {
		x.int = sum
	} else if eitherFraction(x, y) {
		e.addFractions(x, y, (*big.Int).Add)
	} else {
		e.settleFrom(x, e.destination(max(x.words(), y.words())+1).Add(x.wide(), y.wide()))
	}
}

func (e *Evaluator) subtract(x, y *number) {
	if eitherFloat(x, y) {
		x.setFloat(e.rounding.add(e.toFloat(x), -e.toFloat(y)))
	} else if difference := x.int - y.int; bothInts(x, y) && (difference < x.int) == (y.int > 0) {
		x.int = difference
	} else if eitherFraction(x, y) {
		e.addFractions(x, y, (*big.Int).Sub)
	} else {
		e.settleFrom(x, e.destination(max(x.words(), y.words())+1).Sub(x.wide(), y.wide()))
	}
}

func (e *Evaluator) successor(x *number) {
	e.needInteger(x)
	x.big.Add(x.wide(), one)
	e.settle(x)
}

// one is never modified.
var one = big.NewInt(1)

func (e *Evaluator) multiply(x, y *number) {
	if eitherFloat(x, y) {
		x.setFloat(e.rounding.multiply(e.toFloat(x), e.toFloat(y)))
	} else if product, ok := mul64(x.int, y.int); ok && bothInts(x, y) {
		x.int = product
	} else if eitherFraction(x, y) {
		e.multiplyFractions(x, y, false)
	} else {
		e.limit(int64(x.wide().BitLen() + y.wide().BitLen() - 1))
		words := x.words() + y.words()
		e.settleFrom(x, e.calculator(words).Mul(e.destination(words), x.wide(), y.wide()))
	}
}

// log2 returns n if the magnitude of x is 2^n.
func log2(x *big.Int) (n uint, ok bool) {
	words := x.Bits()
	last := len(words) - 1
	if last < 0 || words[last]&(words[last]-1) != 0 {
		return 0, false
	}
	for _, w := range words[:last] {
		if w != 0 {
			return 0, false
		}
	}
	return uint(last*bits.UintSize + bits.TrailingZeros(uint(words[last]))), true
}

// quoRem sets e.product and e.remainder to the truncated quotient and the
// remainder of x and y.
func (e *Evaluator) quoRem(x, y *big.Int) (q, r *big.Int) {
	q, r = &e.product, &e.remainder
	c := e.calculator(len(x.Bits()))
	shift, ok := log2(y)
	if !ok {
		c.QuoRem(q, r, x, y)
		return q, r
	}
	q.Rsh(q.Abs(x), shift)
	bigmath.LowBits(r, x, shift)
	if x.Sign() != y.Sign() {
		q.Neg(q)
	}
	if x.Sign() < 0 {
		r.Neg(r)
	}
	return q, r
}

// divideIntegers applies IntDiv, Rem, Div or Mod.
func (e *Evaluator) divideIntegers(x, y *number) {
	if e.needIntegers(x, y); y.is(0) {
		panic(e.zeroDivisor())
	}
	if x.negatable() && y.kind == intKind {
		x.int = divide64(e.op, x.int, y.int)
		return
	}
	if (e.op == Rem || e.op == Mod) && y.kind == intKind {
		x.setInt(divide64(e.op, e.calculator(0).Rem64(x.wide(), y.int), y.int))
		return
	}
	q, r := e.quoRem(x.wide(), y.wide())
	if (e.op == Div || e.op == Mod) && r.Sign() == -y.sign() {
		q.Sub(q, one)
		r.Add(r, y.wide())
	}
	if e.op == IntDiv || e.op == Div {
		e.settleFrom(x, q)
	} else {
		e.settleFrom(x, r)
	}
}

// divideExactly divides the integer x by the integer y if nothing remains.
func (e *Evaluator) divideExactly(x, y *number) bool {
	if y.is(0) {
		panic(e.zeroDivisor())
	}
	if x.negatable() && y.kind == intKind {
		if x.int%y.int != 0 {
			return false
		}
		x.int /= y.int
		return true
	}
	q, r := e.quoRem(x.wide(), y.wide())
	if r.Sign() != 0 {
		return false
	}
	e.settleFrom(x, q)
	return true
}

func (e *Evaluator) divide(x, y *number) {
	switch {
	case eitherFloat(x, y):
	case eitherFraction(x, y) || e.PreferRationals:
		e.multiplyFractions(x, y, true)
		return
	case e.divideExactly(x, y):
		return
	}
	f, g := e.toFloat(x), e.toFloat(y)
	if g == 0 && f != 0 && isFinite(f) {
		panic(e.zeroDivisor())
	}
	x.setFloat(e.rounding.divide(f, g))
}

func (e *Evaluator) negate(x *number) {
	switch {
	case x.negatable():
		x.int = -x.int
	case x.kind == fractionKind:
		num, den := x.parts()
		e.settleFraction(x, e.product.Neg(num), e.remainder.Set(den))
	case x.kind != floatKind:
		x.big.Neg(x.wide())
		e.settle(x)
	case !math.IsNaN(x.float):
		x.float = -x.float
	}
}

func (e *Evaluator) abs(x *number) {
	if x.signBit() {
		e.negate(x)
	}
}

func (e *Evaluator) signum(x *number) {
	if x.kind != floatKind {
		x.setInt(int64(x.sign()))
	} else if !math.IsNaN(x.float) {
		x.float = float64(x.sign())
	}
}

func (e *Evaluator) copySign(x, y *number) {
	if x.signBit() != y.signBit() {
		e.negate(x)
	}
}

func (e *Evaluator) gcd(x, y *number) {
	e.needIntegers(x, y)
	if x.negatable() && y.negatable() {
		x.int = int64(bigmath.GCD64(uint64(max(x.int, -x.int)), uint64(max(y.int, -y.int))))
		return
	}
	e.settleFrom(x, e.calculator(y.words()).GCD(&e.product, x.wide(), y.wide()))
}

func (e *Evaluator) lcm(x, y *number) {
	if e.needIntegers(x, y); x.is(0) || y.is(0) {
		x.setInt(0)
		return
	}
	q, _ := e.quoRem(x.wide(), e.calculator(y.words()).GCD(new(big.Int), x.wide(), y.wide()))
	e.settleFrom(x, q)
	e.multiply(x, y)
	e.abs(x)
}
