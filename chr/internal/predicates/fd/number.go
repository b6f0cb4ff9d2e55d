package fd

import (
	"math"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file computes with bounds. A bound is an integer of any size, or the atom inf or sup.
// Small integers are the quick case, and (a & b).IsInt() tests two words for that at once.
// The word 0 is no term, and stands for "none". The integer 0 is zero.

type word = heap.Word

const (
	zero     word = heap.TagInt
	one      word = 1<<heap.TagBits | heap.TagInt
	two      word = 2<<heap.TagBits | heap.TagInt
	minusOne word = math.MaxUint64
)

var (
	inf, sup   = atom("inf"), atom("sup")
	opPower, _ = arith.Lookup(term.Intern("^"), 2)
)

func atom(name string) word { return heap.Atom(term.Intern(name)) }

func isInfinite(bound word) bool { return bound.IsAtom() }

func (s *solver) less(a, b word) bool {
	if (a & b).IsInt() {
		return int64(a) < int64(b)
	}
	return s.compare(a, b) < 0
}

func (s *solver) same(a, b word) bool { return a == b || a.IsBox() && s.compare(a, b) == 0 }

func (s *solver) compare(a, b word) int {
	switch {
	case a == b:
		return 0
	case a == inf || b == sup:
		return -1
	case a == sup || b == inf:
		return 1
	case !(a & b).IsInt():
		return s.m.Arith.Compare(s.Heap, a, b)
	case int64(a) < int64(b):
		return -1
	}
	return 1
}

func (s *solver) isNegative(a word) bool { return s.less(a, zero) }
func (s *solver) isPositive(a word) bool { return s.less(zero, a) }

func (s *solver) least(a, b word) word {
	if s.less(b, a) {
		return b
	}
	return a
}

func (s *solver) most(a, b word) word {
	if s.less(a, b) {
		return b
	}
	return a
}

// apply applies a function to integers.
func (s *solver) apply(op arith.Op, a, b word) word {
	if (a & b).IsInt() {
		if n, ok := arith.ApplySmall(op, a.Int(), b.Int()); ok {
			return s.NewInt(n)
		}
	}
	return s.m.Arith.Apply(s.Heap, op, a, b)
}

// add must not be given both inf and sup.
func (s *solver) add(a, b word) word {
	switch {
	case (a & b).IsInt():
		return s.NewInt(a.Int() + b.Int())
	case isInfinite(a):
		return a
	case isInfinite(b):
		return b
	}
	return s.apply(arith.Add, a, b)
}

func (s *solver) sub(a, b word) word { return s.add(a, s.neg(b)) }

func (s *solver) neg(a word) word {
	switch {
	case a.IsInt():
		return s.NewInt(-a.Int())
	case a == inf:
		return sup
	case a == sup:
		return inf
	}
	return s.apply(arith.Neg, a, zero)
}

func (s *solver) abs(a word) word { return s.most(a, s.neg(a)) }

// mul takes zero times infinity to be zero.
func (s *solver) mul(a, b word) word {
	switch {
	case a == zero || b == zero:
		return zero
	case !isInfinite(a) && !isInfinite(b):
		return s.apply(arith.Mul, a, b)
	case s.isNegative(a) != s.isNegative(b):
		return inf
	}
	return sup
}

// floor divides and rounds down. An infinite divisor stands for one that is larger than any other number.
func (s *solver) floor(a, b word) word {
	switch {
	case b == one:
		return a
	case isInfinite(b) && a != zero && s.isNegative(a) != s.isNegative(b):
		return minusOne
	case isInfinite(b):
		return zero
	case isInfinite(a):
		return s.mul(a, b)
	}
	return s.apply(arith.Div, a, b)
}

func (s *solver) ceiling(a, b word) word { return s.neg(s.floor(s.neg(a), b)) }

func (s *solver) truncate(a, b word) word {
	if s.isNegative(a) != s.isNegative(b) {
		return s.ceiling(a, b)
	}
	return s.floor(a, b)
}

func (s *solver) divides(divisor, a word) bool { return s.apply(arith.Rem, a, divisor) == zero }

func (s *solver) gcd(a, b word) word {
	for b != zero {
		a, b = b, s.apply(arith.Rem, a, b)
	}
	return s.abs(a)
}

// bitLength returns that of the magnitude of an integer.
func (s *solver) bitLength(a word) int64 {
	if a.IsInt() {
		return int64(bits.Len64(uint64(max(a.Int(), -a.Int()))))
	}
	limbs, _ := s.Limbs(a)
	return int64(64*(len(limbs)-1) + bits.Len64(uint64(limbs[len(limbs)-1])))
}

// maxPowerBits is the size beyond which a power is not worth computing as a bound.
const maxPowerBits = 1 << 16

// power returns base^exponent for bounds that are not negative, or fallback if that is huge.
func (s *solver) power(base, exponent, fallback word) word {
	switch {
	case exponent == zero:
		return one
	case base == zero || base == one:
		return base
	case isInfinite(base) || !exponent.IsInt() || exponent.Int() > maxPowerBits/s.bitLength(base):
		return fallback
	}
	return s.apply(opPower, base, exponent)
}

// root returns the greatest r with r^n =< a, for a bound a that is not negative.
func (s *solver) root(a, n word) word {
	switch {
	case isInfinite(a) || a == zero || n == one:
		return a
	case !n.IsInt() || n.Int() >= s.bitLength(a):
		return one
	case n == two && a.IsInt() && a.Int() < 1<<50:
		return heap.Int(int64(math.Sqrt(float64(a.Int()))))
	}
	root, _ := s.m.Arith.Root(s.Heap, a, n.Int())
	return root
}

// rootAbove returns the least r that is not negative and has r^n >= a.
func (s *solver) rootAbove(a, n word) word {
	if !s.isPositive(a) {
		return zero
	}
	return s.add(s.root(s.sub(a, one), n), one)
}

// logarithm returns the greatest n with base^n =< a, or -1. The base is an integer above 1.
func (s *solver) logarithm(base, a word) word {
	if isInfinite(a) {
		return a
	}
	low, high := int64(-1), s.bitLength(a)/(s.bitLength(base)-1)
	for low < high {
		if middle := (low + high + 1) / 2; s.less(a, s.apply(opPower, base, heap.Int(middle))) {
			high = middle - 1
		} else {
			low = middle
		}
	}
	return heap.Int(low)
}

// span is the integers from lo to hi.
type span struct{ lo, hi word }

func (s *solver) isEmpty(r span) bool { return s.less(r.hi, r.lo) }

func (s *solver) mirror(r span) span { return span{s.neg(r.hi), s.neg(r.lo)} }

func (s *solver) meet(a, b span) span { return span{s.most(a.lo, b.lo), s.least(a.hi, b.hi)} }

// hull returns the least span that covers both.
func (s *solver) hull(a, b span) span {
	switch {
	case s.isEmpty(a):
		return b
	case s.isEmpty(b):
		return a
	}
	return span{s.least(a.lo, b.lo), s.most(a.hi, b.hi)}
}

func (s *solver) covers(r span, value word) bool { return !s.less(value, r.lo) && !s.less(r.hi, value) }

// magnitudes returns the span of the absolute values of r.
func (s *solver) magnitudes(r span) span {
	return span{s.most(zero, s.most(r.lo, s.neg(r.hi))), s.most(r.hi, s.neg(r.lo))}
}

// corners returns the span of a function that is monotonic in each argument.
func (s *solver) corners(f func(s *solver, a, b word) word, x, y span) span {
	a, b, c, d := f(s, x.lo, y.lo), f(s, x.lo, y.hi), f(s, x.hi, y.lo), f(s, x.hi, y.hi)
	return span{s.least(s.least(a, b), s.least(c, d)), s.most(s.most(a, b), s.most(c, d))}
}

// scale returns the span of the products of r and an integer.
func (s *solver) scale(r span, factor word) span {
	if s.isNegative(factor) {
		r.lo, r.hi = r.hi, r.lo
	}
	return span{s.mul(r.lo, factor), s.mul(r.hi, factor)}
}

// unscale returns the integers whose product with a factor other than 0 lies in r.
func (s *solver) unscale(r span, factor word) span {
	if s.isNegative(factor) {
		r.lo, r.hi = r.hi, r.lo
	}
	return span{s.ceiling(r.lo, factor), s.floor(r.hi, factor)}
}

func (s *solver) shift(r span, by word) span { return span{s.add(r.lo, by), s.add(r.hi, by)} }
