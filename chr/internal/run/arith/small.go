package arith

import (
	"math"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// smallCall is a function that waits for an operand. Its other operand is the
// right one if that has been evaluated, and otherwise the left one.
type smallCall struct {
	other heap.Word
	// at is the low half of its address, which is enough to suspect a cycle.
	at        uint32
	op        Op
	evaluated bool
}

// evalSmall evaluates an expression in which every value is a small integer. It
// reports false for anything else, arithmetic errors included, and has no effect,
// so that the general evaluator can start over.
func (e *Evaluator) evalSmall(h *heap.Heap, expr heap.Word) (int64, bool) {
	cells, waiting := h.Cells, e.waiting[:0]
descend:
	for steps := uint(1); ; steps++ {
		if steps%pollInterval == 0 {
			h.Poll()
		}
		if expr = heap.Deref(cells, expr); expr.IsStruct() {
			at := expr.Addr()
			call := smallCall{other: heap.Int(0), at: uint32(at), op: find(cells[at].LentName(), cells[at].Arity())}
			if call.op == unknown || call.op > Abs {
				break
			}
			if call.op < Neg {
				call.other = heap.Deref(cells, cells[at+2])
			}
			if expr, call.evaluated = cells[at+1], call.other.IsInt(); !call.evaluated {
				expr, call.other = call.other, expr
			}
			if len(waiting) == cap(waiting) {
				if waiting = e.deepen(h, waiting); waiting == nil {
					break
				}
			}
			waiting = append(waiting, call)
			continue
		}
		if !expr.IsInt() {
			break
		}
		x, ok := expr.Int(), true
		for ; len(waiting) > 0; waiting = waiting[:len(waiting)-1] {
			call := &waiting[len(waiting)-1]
			// Small integers leave spare bits, so a sum or difference cannot wrap.
			switch y := call.other.Int(); {
			case !call.evaluated:
				expr, call.other, call.evaluated = call.other, heap.Int(x), true
				continue descend
			case call.op == Add:
				x += y
			case call.op == Sub:
				x -= y
			case call.op == Mul:
				x, ok = mul64(x, y)
			default:
				x, ok = applySmall(call.op, x, y)
			}
			if !ok || !heap.FitsInt(x) {
				return 0, false
			}
		}
		return x, true
	}
	return 0, false
}

// deepen doubles the stack of evalSmall, or returns nil if the expression may be cyclic.
func (e *Evaluator) deepen(h *heap.Heap, waiting []smallCall) []smallCall {
	const callBytes = 16
	if len(waiting) >= suspectDepth && recurs(waiting, func(c smallCall) uint32 { return c.at }) {
		return nil
	}
	size := max(2*len(waiting), 8)
	if size > suspectDepth {
		h.Reserve(int64(size+len(waiting)) * callBytes)
	}
	waiting = append(make([]smallCall, 0, size), waiting...)
	if size <= suspectDepth {
		e.waiting = waiting
	}
	return waiting
}

// ApplySmall applies op to small integers if that is quick and cannot fail. The
// result may be too large for a word.
func ApplySmall(op Op, x, y int64) (int64, bool) {
	switch {
	case op == Mul:
		return mul64(x, y)
	case op == Add || op == Sub || op > Abs:
		return 0, false
	}
	return applySmall(op, x, y)
}

// applySmall applies the less frequent operations to small integers.
func applySmall(op Op, x, y int64) (int64, bool) {
	switch op {
	case Min:
		return min(x, y), true
	case Max:
		return max(x, y), true
	case And:
		return x & y, true
	case Or:
		return x | y, true
	case Xor:
		return x ^ y, true
	case Shl:
		return shl64(x, y)
	case Shr:
		return x >> uint64(y), y >= 0
	case Neg:
		return -x, true
	case Abs:
		return max(x, -x), true
	}
	if y == 0 {
		return 0, false
	}
	return divide64(op, x, y), true
}

// divide64 applies IntDiv, Rem, Div or Mod where the quotient exists and fits.
func divide64(op Op, x, y int64) int64 {
	q, r := x/y, x%y
	if (op == Div || op == Mod) && r != 0 && (r < 0) != (y < 0) {
		q, r = q-1, r+y
	}
	if op == IntDiv || op == Div {
		return q
	}
	return r
}

// mul64 returns x*y and whether that fits.
func mul64(x, y int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	signedHi := int64(hi) - x>>63&y - y>>63&x
	return int64(lo), signedHi == int64(lo)>>63
}

// shl64 returns x<<n and whether that fits. It refuses a negative n.
func shl64(x, n int64) (int64, bool) {
	shifted := x << uint64(n)
	return shifted, n >= 0 && shifted>>uint64(n) == x
}

// negatable reports whether x is a machine integer whose negation is one too.
func (x *number) negatable() bool { return x.kind == intKind && x.int != math.MinInt64 }
