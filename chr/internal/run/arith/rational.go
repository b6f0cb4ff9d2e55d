package arith

// This file is arithmetic on fractions. Integers take part as fractions over 1.
// Common factors are cancelled before multiplying, while the numbers are short
// (Knuth, The Art of Computer Programming, 4.5.1).

import (
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// parts returns the numerator and denominator of x, which is no float. They must
// not be modified.
func (x *number) parts() (num, den *big.Int) {
	switch {
	case x.kind != fractionKind:
		return x.wide(), one
	case x.inHeap:
		return &x.view, &x.denominatorView
	}
	return &x.big, &x.denominator
}

// settleFraction is settleFrom for a numerator and a denominator without common factors.
func (e *Evaluator) settleFraction(x *number, num, den *big.Int) {
	if den.Sign() < 0 {
		num.Neg(num)
		den.Neg(den)
	}
	if e.settleFrom(x, num); x.is(0) || den.Cmp(one) == 0 {
		return
	}
	x.kind, x.denominator, *den = fractionKind, *den, x.denominator
	if cap(x.denominator.Bits()) > keptWords {
		e.oversized = true
		e.limit(int64(x.denominator.BitLen()))
	}
}

// fractionCalculator returns a calculator for an operation on x and y.
func (e *Evaluator) fractionCalculator(x, y *number) bigmath.Calculator {
	a, b := x.parts()
	c, d := y.parts()
	return e.calculator(3 * (len(a.Bits()) + len(b.Bits()) + len(c.Bits()) + len(d.Bits())))
}

// addFractions applies combine, which adds or subtracts.
func (e *Evaluator) addFractions(x, y *number, combine func(z, x, y *big.Int) *big.Int) {
	calc := e.fractionCalculator(x, y)
	a, b := x.parts()
	c, d := y.parts()
	num, den, t := &e.product, &e.remainder, &e.spare
	common := calc.GCD(&t[0], b, d)
	if common.Cmp(one) == 0 {
		e.settleFraction(x, combine(num, calc.Mul(num, a, d), calc.Mul(&t[1], c, b)), calc.Mul(den, b, d))
		return
	}
	calc.QuoRem(&t[1], den, b, common)
	calc.QuoRem(&t[2], den, d, common)
	sum := combine(&t[3], calc.Mul(&t[3], a, &t[2]), calc.Mul(num, c, &t[1]))
	// Only a factor of both denominators can divide the sum too.
	common = calc.GCD(&t[2], sum, common)
	calc.QuoRem(num, den, sum, common)
	calc.QuoRem(&t[0], den, d, common)
	e.settleFraction(x, num, calc.Mul(den, &t[1], &t[0]))
}

// multiplyFractions sets x to x*y, or to x/y if invert is set.
func (e *Evaluator) multiplyFractions(x, y *number, invert bool) {
	switch {
	case invert && y.is(0):
		panic(e.zeroDivisor())
	case x.is(0) || y.is(0):
		x.setInt(0)
		return
	}
	calc, t := e.fractionCalculator(x, y), &e.spare
	a, b := x.parts()
	c, d := y.parts()
	if invert {
		c, d = d, c
	}
	calc.Cancel(&t[0], &t[1], a, d)
	calc.Cancel(&t[2], &t[3], c, b)
	e.limit(int64(max(t[0].BitLen()+t[2].BitLen(), t[1].BitLen()+t[3].BitLen()) - 1))
	e.settleFraction(x, calc.Mul(&e.product, &t[0], &t[2]), calc.Mul(&e.remainder, &t[1], &t[3]))
}

func (e *Evaluator) divideRationals(x, y *number) {
	e.needRational(x)
	e.needRational(y)
	e.multiplyFractions(x, y, true)
}

func (e *Evaluator) compareRationals(x, y *number) int {
	a, b := x.parts()
	c, d := y.parts()
	return e.calculator(0).CompareFractions(a, b, c, d)
}

func (e *Evaluator) numerator(x *number) {
	if e.needRational(x); x.kind == fractionKind {
		num, _ := x.parts()
		e.classify(x, num)
	}
}

func (e *Evaluator) denominator(x *number) {
	e.needRational(x)
	_, den := x.parts()
	e.settleFrom(x, e.product.Set(den))
}

// roundFraction makes x an integer. It takes the rounding from a function on
// floats, which it shows what is left of x after truncation, in quarters.
func (e *Evaluator) roundFraction(x *number, round func(float64) float64) {
	num, den := x.parts()
	q, r := e.quoRem(num, den)
	rest := float64(num.Sign()) * (0.5 + 0.25*float64(r.Lsh(r, 1).CmpAbs(den)))
	e.settleFrom(x, q.Add(q, r.SetInt64(int64(round(rest)))))
}

// exact returns the value of a float, or raises an error if it has none.
func exact(f float64) *big.Rat {
	switch {
	case math.IsNaN(f):
		panic(term.EvaluationError("undefined"))
	case math.IsInf(f, 0):
		panic(term.EvaluationError("rational_overflow"))
	}
	return new(big.Rat).SetFloat64(f)
}

func (e *Evaluator) rational(x *number) {
	if x.kind == floatKind {
		r := exact(x.float)
		e.settleFraction(x, r.Num(), r.Denom())
	}
}

// rationalize expands a float as a continued fraction, until that rounds to it.
func (e *Evaluator) rationalize(x *number) {
	if x.kind != floatKind {
		return
	}
	r := exact(math.Abs(x.float))
	a, b := r.Num(), r.Denom()
	num, den, lastNum, lastDen := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for q, t := new(big.Int), new(big.Int); ; {
		q.QuoRem(a, b, a)
		a, b = b, a
		num, lastNum = lastNum.Add(lastNum, t.Mul(q, num)), num
		den, lastDen = lastDen.Add(lastDen, t.Mul(q, den)), den
		if f, _ := term.Rat(num, den).Float64(); f == math.Abs(x.float) {
			break
		}
	}
	if x.float < 0 {
		num.Neg(num)
	}
	e.settleFraction(x, num, den)
}

// smallFractionBits is the size of parts whose products, and sums of those, fit an int64.
const smallFractionBits = 31

// smallFraction returns the parts of an integer or fraction if they are that small,
// and otherwise a denominator of 0.
func smallFraction(h *heap.Heap, w heap.Word) (num, den int64) {
	if w.IsInt() && max(w.Int(), -w.Int())>>smallFractionBits == 0 {
		return w.Int(), 1
	}
	if !h.IsFraction(w) {
		return 0, 0
	}
	n, d, negative := h.FractionLimbs(w)
	switch {
	case len(n)+len(d) > 2 || (n[0]|d[0])>>smallFractionBits != 0:
		return 0, 0
	case negative:
		return -int64(n[0]), int64(d[0])
	}
	return int64(n[0]), int64(d[0])
}

// applySmallFractions is applyDirect for those.
func applySmallFractions(h *heap.Heap, op Op, x, y heap.Word) heap.Word {
	a, b := smallFraction(h, x)
	c, d := smallFraction(h, y)
	switch {
	case b == 0 || d == 0:
		return 0
	case op == Add:
		a, b = a*d+c*b, b*d
	case op == Sub:
		a, b = a*d-c*b, b*d
	case op == Mul:
		a, b = a*c, b*d
	case c != 0 && (op == exactDiv || op == realDiv && b*d != 1):
		a, b = a*d, b*c
	default:
		return 0
	}
	common := int64(bigmath.GCD64(uint64(max(a, -a)), uint64(max(b, -b))))
	if b < 0 {
		common = -common
	}
	return h.NewSmallFraction(a/common, b/common)
}
