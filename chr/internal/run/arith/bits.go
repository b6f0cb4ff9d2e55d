package arith

import "math/bits"

// bitwise applies And, Or or Xor, in two's complement.
func (e *Evaluator) bitwise(x, y *number) {
	if e.needIntegers(x, y); bothInts(x, y) {
		x.int, _ = applySmall(e.op, x.int, y.int)
		return
	}
	e.calculator(max(x.words(), y.words()))
	switch e.op {
	case And:
		x.big.And(x.wide(), y.wide())
	case Or:
		x.big.Or(x.wide(), y.wide())
	default:
		x.big.Xor(x.wide(), y.wide())
	}
	e.settle(x)
}

func (e *Evaluator) complement(x *number) {
	if e.needInteger(x); x.kind == intKind {
		x.int = ^x.int
		return
	}
	x.big.Not(x.wide())
	e.settle(x)
}

// shift applies Shl or Shr. A negative distance reverses the direction.
func (e *Evaluator) shift(x, y *number) {
	e.needIntegers(x, y)
	left := (e.op == Shl) == (y.sign() >= 0)
	e.abs(y)
	if distance := y.bitIndex(); left {
		e.shiftLeft(x, distance)
	} else if x.kind == intKind {
		x.int >>= distance
	} else {
		x.big.Rsh(x.wide(), uint(distance))
		e.settle(x)
	}
}

// bitIndex returns the natural number x, capped at a position that no integer
// reaches.
func (x *number) bitIndex() int64 {
	if x.kind == intKind {
		return min(x.int, MaxBits)
	}
	return MaxBits
}

func (e *Evaluator) shiftLeft(x *number, distance int64) {
	if shifted, ok := shl64(x.int, distance); ok && x.kind == intKind {
		x.int = shifted
		return
	}
	e.limit(int64(x.wide().BitLen()) + distance)
	e.settleFrom(x, e.destination(x.words()+int(distance/bits.UintSize)+1).Lsh(x.wide(), uint(distance)))
}

func (e *Evaluator) msb(x *number) {
	e.needPositive(x)
	x.setInt(int64(x.wide().BitLen() - 1))
}

func (e *Evaluator) lsb(x *number) {
	e.needPositive(x)
	x.setInt(int64(x.wide().TrailingZeroBits()))
}

func (e *Evaluator) popCount(x *number) {
	e.needNatural(x)
	count := 0
	for _, w := range x.wide().Bits() {
		count += bits.OnesCount(uint(w))
	}
	x.setInt(int64(count))
}

func (e *Evaluator) getBit(x, y *number) {
	e.needIntegers(x, y)
	e.needNatural(y)
	e.needNatural(x)
	x.setInt(int64(x.wide().Bit(int(y.bitIndex()))))
}
