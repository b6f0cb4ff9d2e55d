package arith

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// MaxBits is the size of the largest integer: about twenty million decimal
// digits. It is low enough for runaway squaring to end within seconds.
const MaxBits = 1 << 26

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
	big   big.Int
}

func (x *number) setInt(n int64)     { x.kind, x.int = intKind, n }
func (x *number) setFloat(f float64) { x.kind, x.float = floatKind, f }

func (x *number) is(n int64) bool { return x.kind == intKind && x.int == n }

func bothInts(x, y *number) bool    { return x.kind|y.kind == intKind }
func eitherFloat(x, y *number) bool { return (x.kind|y.kind)&floatKind != 0 }

// wide returns the integer x in x.big.
func (x *number) wide() *big.Int {
	if x.kind == intKind {
		x.big.SetInt64(x.int)
	}
	return &x.big
}

// settle makes the integer that was computed in x.big the value of x.
func (e *Evaluator) settle(x *number) {
	x.kind = bigKind
	if words := x.big.Bits(); cap(words) > keptWords {
		e.oversized = true
		if x.big.BitLen() > MaxBits {
			panic(e.tooLarge())
		}
	}
	if x.big.IsInt64() {
		x.setInt(x.big.Int64())
	}
}

// settleFrom gives x the value of the scratch integer z, and z the storage of x.
func (e *Evaluator) settleFrom(x *number, z *big.Int) {
	x.big, *z = *z, x.big
	e.settle(x)
}

// makeRoom is called before computing an integer of at least this many bits.
func (e *Evaluator) makeRoom(size int64) {
	if size <= keptWords*bits.UintSize {
		return
	}
	if size > MaxBits {
		panic(e.tooLarge())
	}
	e.oversized = true
	e.heap.Poll()
	e.heap.Reserve(size / 8)
}

// sign is -1, 0 or 1; it is 0 for NaN.
func (x *number) sign() int {
	switch {
	case x.kind == intKind:
		return cmp.Compare(x.int, 0)
	case x.kind == bigKind:
		return x.big.Sign()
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
	case x.big.BitLen() > maxFloatBits:
		return math.Inf(x.big.Sign())
	}
	f, _ := x.big.Float64()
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
		return h.NewBig(&x.big)
	}
	return h.NewFloat(x.float)
}

func (x *number) term() term.Term {
	if x.kind == floatKind {
		return term.Float(x.float)
	}
	return term.Integer(new(big.Int).Set(x.wide()))
}
