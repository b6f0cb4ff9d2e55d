package arith

import (
	"cmp"
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// MaxBits is the size of the largest integer: about 323 million decimal digits.
// It is low enough for runaway squaring to end within seconds.
const MaxBits = 1 << 30

type kind uint8

const (
	intKind      kind = 0
	bigKind      kind = 1 // only for values that do not fit in an int64
	floatKind    kind = 2
	fractionKind kind = 4 // never for a whole number
)

// number is an operand. Functions leave their result in their first operand and
// may clobber the others. The storage of big outlives the value.
type number struct {
	kind  kind
	int   int64
	float float64
	// A big integer or a numerator is in view if it lies in the heap, and otherwise in big.
	big, view                    big.Int
	denominator, denominatorView big.Int
	inHeap                       bool
}

func (x *number) setInt(n int64)     { x.kind, x.int = intKind, n }
func (x *number) setFloat(f float64) { x.kind, x.float = floatKind, f }

func (x *number) is(n int64) bool { return x.kind == intKind && x.int == n }

func bothInts(x, y *number) bool    { return x.kind|y.kind == intKind }
func eitherFloat(x, y *number) bool { return (x.kind|y.kind)&floatKind != 0 }

func eitherFraction(x, y *number) bool { return (x.kind|y.kind)&fractionKind != 0 }

func (x *number) isInteger() bool { return x.kind <= bigKind }

// isZero is true of 0, 0.0 and -0.0.
func (x *number) isZero() bool { return x.is(0) || x.kind == floatKind && x.float == 0 }

// wide returns the integer x, or its numerator, which must not be modified.
func (x *number) wide() *big.Int {
	switch {
	case x.kind == intKind:
		return x.big.SetInt64(x.int)
	case x.inHeap:
		return &x.view
	}
	return &x.big
}

// words returns the size of the integer x.
func (x *number) words() int {
	if x.kind == intKind {
		return 1
	}
	return len(x.wide().Bits())
}

// sign is -1, 0 or 1; it is 0 for NaN.
func (x *number) sign() int {
	switch {
	case x.kind == intKind:
		return cmp.Compare(x.int, 0)
	case x.kind != floatKind:
		return x.wide().Sign()
	case math.IsNaN(x.float):
		return 0
	}
	return cmp.Compare(x.float, 0)
}

// signBit is true for negative numbers and for -0.0.
func (x *number) signBit() bool {
	if x.kind == floatKind {
		return math.Signbit(x.float)
	}
	return x.sign() < 0
}

// nearest returns the float closest to x, which may be infinite.
func (x *number) nearest() float64 {
	switch {
	case x.kind == floatKind:
		return x.float
	case x.kind == intKind:
		return float64(x.int)
	case x.kind == fractionKind:
		f, _ := term.Rat(x.parts()).Float64()
		return f
	case x.wide().BitLen() > maxFloatBits:
		return math.Inf(x.sign())
	}
	f, _ := x.wide().Float64()
	return f
}

// maxFloatBits is the size of the largest integer that a float can approximate.
const maxFloatBits = 1024

// toFloat converts x for a floating-point operation, rounding as roundtoward/2 says.
func (e *Evaluator) toFloat(x *number) float64 {
	if x.kind == floatKind {
		return x.float
	}
	f := checked(x.nearest())
	if e.rounding == toNearest {
		return f
	}
	num, den := x.parts()
	r := exact(f)
	return e.rounding.adjust(f, float64(e.calculator(0).CompareFractions(num, den, r.Num(), r.Denom())))
}

func (x *number) word(h *heap.Heap) heap.Word {
	switch x.kind {
	case intKind:
		return h.NewInt(x.int)
	case bigKind:
		return h.NewBig(x.wide())
	case fractionKind:
		return h.NewFraction(x.parts())
	}
	return h.NewFloat(x.float)
}

func (x *number) term() term.Term {
	if x.kind == floatKind {
		return term.Float(x.float)
	}
	num, den := x.parts()
	return term.Fraction(new(big.Int).Set(num), new(big.Int).Set(den))
}
