package arith

import (
	"math"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/heap"
)

// smallDepth bounds the recursion of evalSmall, and with it the time spent on
// shared subterms without a look at the context.
const smallDepth = 16

// evalSmall evaluates a shallow expression in which every value is a small
// integer. It reports false for anything else, errors included, and has no
// effect, so that the general evaluator can start over.
func evalSmall(h *heap.Heap, expr heap.Word, depth int) (int64, bool) {
	expr = h.Deref(expr)
	if expr.IsInt() {
		return expr.Int(), true
	}
	if !expr.IsStruct() || depth == 0 {
		return 0, false
	}
	f := h.FunctorOf(expr)
	op := find(f.Name(), f.Arity())
	if op == unknown || op > Abs {
		return 0, false
	}
	var x, y int64
	var ok bool
	args := h.Args(expr)
	if op < Neg {
		if w := args[1]; w.IsInt() {
			y = w.Int()
		} else if y, ok = evalSmall(h, w, depth-1); !ok {
			return 0, false
		}
	}
	if w := args[0]; w.IsInt() {
		x = w.Int()
	} else if x, ok = evalSmall(h, w, depth-1); !ok {
		return 0, false
	}
	// Small integers leave spare bits, so a sum or difference cannot wrap.
	switch op {
	case Add:
		x += y
	case Sub:
		x -= y
	case Mul:
		if x, ok = mul64(x, y); !ok {
			return 0, false
		}
	default:
		if x, ok = applySmall(op, x, y); !ok {
			return 0, false
		}
	}
	return x, heap.MinInt <= x && x <= heap.MaxInt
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
