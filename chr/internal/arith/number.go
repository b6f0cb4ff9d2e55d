package arith

import (
	"cmp"
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// MaxBits is the size of the largest integer: about 323 million decimal digits.
// It is low enough for runaway squaring to end within seconds.
const MaxBits = 1 << 30

type kind uint8

const (
	intKind kind = iota
	bigKind      // only for values that do not fit in an int64
	floatKind
)

// number is an operand. Functions leave their result in their first operand and
// may clobber the others. The storage of big outlives the value.
type number struct {
	kind  kind
	int   int64
	float float64
	// An integer of bigKind is in view if it lies in the heap, and otherwise in big.
	big, view big.Int
	inHeap    bool
}

func (x *number) setInt(n int64)     { x.kind, x.int = intKind, n }
func (x *number) setFloat(f float64) { x.kind, x.float = floatKind, f }

func (x *number) is(n int64) bool { return x.kind == intKind && x.int == n }

func bothInts(x, y *number) bool    { return x.kind|y.kind == intKind }
func eitherFloat(x, y *number) bool { return (x.kind|y.kind)&floatKind != 0 }

// wide returns the integer x, which must not be modified.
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
	case x.kind == bigKind:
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
	case x.wide().BitLen() > maxFloatBits:
		return math.Inf(x.sign())
	}
	f, _ := x.wide().Float64()
	return f
}

// maxFloatBits is the size of the largest integer that a float can approximate.
const maxFloatBits = 1024

// toFloat converts x for a floating-point operation.
func (x *number) toFloat() float64 {
	if x.kind == floatKind {
		return x.float
	}
	return checked(x.nearest())
}

func (x *number) word(h *heap.Heap) heap.Word {
	switch x.kind {
	case intKind:
		return h.NewInt(x.int)
	case bigKind:
		return h.NewBig(x.wide())
	}
	return h.NewFloat(x.float)
}

func (x *number) term() term.Term {
	if x.kind == floatKind {
		return term.Float(x.float)
	}
	return term.Integer(new(big.Int).Set(x.wide()))
}
