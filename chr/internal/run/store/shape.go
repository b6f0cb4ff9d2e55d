package store

import (
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// A shape says by what a sorted index sorts: by a hash of some fields, and then by the number in
// another. It may also know the number in a second field, as for Low =< X, X < High.
type shape struct {
	hashed, numbers []Field
}

// mostNumbers is how many fields of a shape can be compared as numbers.
const mostNumbers = 2

// appendCode appends words that are the same just for equal shapes.
func (sh *shape) appendCode(h *heap.Heap, code []heap.Word) []heap.Word {
	return appendFields(h, appendFields(h, code, sh.hashed), sh.numbers)
}

func appendFields(h *heap.Heap, code []heap.Word, fields []Field) []heap.Word {
	code = append(code, heap.Word(len(fields)))
	for i := range fields {
		f := &fields[i]
		head := heap.Word(f.Position)<<32 | heap.Word(len(f.Path))<<2
		if f.isFunctor || f.isNegated {
			head |= 1
		}
		if f.Formula != nil {
			code = f.Formula.appendCode(h, append(code, head|2))
			continue
		}
		code = append(code, head)
		for _, step := range f.Path {
			code = append(code, heap.Word(step))
		}
	}
	return code
}

// key is what a sorted index has for one constraint.
type key struct {
	hash    uint64
	numbers [mostNumbers]int64
}

// open is the hash of a constraint that is a candidate in every search: a hashed field has a
// variable, or a compared one is no number. Comparing that may succeed, wait or raise an error.
const open = 0

func (k key) isBefore(other key) bool {
	return k.hash < other.hash || k.hash == other.hash && k.numbers[0] < other.numbers[0]
}

// keyOf returns the key of a constraint with these arguments.
func (sh *shape) keyOf(h *heap.Heap, args []heap.Word) (k key) {
	for i := range sh.hashed {
		f, ok := &sh.hashed[i], false
		if k.hash, ok = f.mix(h, k.hash, f.within(h, args[f.Position])); !ok {
			return key{hash: open}
		}
	}
	for i := range sh.numbers {
		f, ok := &sh.numbers[i], false
		if f.Formula == nil {
			k.numbers[i], ok = ordinalOf(h, h.Deref(f.within(h, args[f.Position])))
		} else {
			k.numbers[i], ok = f.ordinalIn(h, args)
		}
		if !ok {
			return key{hash: open}
		} else if f.isNegated {
			k.numbers[i] = -k.numbers[i]
		}
	}
	k.hash = closed(k.hash)
	return k
}

func closed(sum uint64) uint64 { return max(sum, open+1) }

// mix folds the value of a hashed field into a hash, unless it has a variable.
func (f *Field) mix(h *heap.Heap, sum uint64, w heap.Word) (_ uint64, ok bool) {
	if w = h.Deref(w); f.isFunctor && w.IsCompound() {
		return mixWord(sum, h.FunctorOf(w)), true
	}
	sum, unbound := mixKey(h, sum, w)
	return sum, unbound == 0
}

// The most of a pattern that its shape takes in.
const (
	mostPatternFields = 8
	deepestPattern    = 6
)

// takeBound adds to a search the parts of a pattern's field that are bound. For item(k(7, _), a)
// those are k/2, 7 and a.
func (q *search) takeBound(h *heap.Heap, f Field, w heap.Word, depth int) {
	if w = h.Deref(w); w.IsVar() || len(q.hashed) == mostPatternFields {
		return
	}
	f.isFunctor = w.IsCompound() && depth == 0
	sum, ok := f.mix(h, q.hash, w)
	if !ok {
		f.isFunctor = true
		sum, _ = f.mix(h, q.hash, w)
	}
	q.hash, q.hashed = sum, append(q.hashed, f)
	if f.isFunctor && depth > 0 {
		for i, arg := range h.Args(w) {
			if !h.Deref(arg).IsVar() && len(q.hashed) < mostPatternFields {
				q.takeBound(h, Field{Position: f.Position, Path: append(f.Path[:len(f.Path):len(f.Path)], i)}, arg, depth-1)
			}
		}
	}
}

// An ordinal is an integer that stands for a number, in the same order. Each float has its own, and
// neighbouring floats have neighbouring ones. Any other number gets that of the float just above or
// below it, whichever is odd. So a comparison with an even ordinal is exact, and any other is right
// to within one.

func ordinal(x float64) int64 {
	if x < 0 {
		return -int64(math.Float64bits(-x))
	}
	return int64(math.Float64bits(math.Abs(x)))
}

// exactFloats is the size up to which every integer is a float.
const exactFloats = 1 << 53

// Approximate returns the float nearest to a term, and on which side of the term that lies. ok
// says that the term is a number, and neither NaN nor a fraction too small for a float.
func Approximate(h *heap.Heap, w heap.Word) (x float64, side big.Accuracy, ok bool) {
	switch {
	case w.IsInt() && -exactFloats <= w.Int() && w.Int() <= exactFloats:
		return float64(w.Int()), big.Exact, true
	case h.IsFloat(w):
		return h.Float(w), big.Exact, !math.IsNaN(h.Float(w))
	case !h.IsNumber(w):
		return 0, 0, false
	}
	var num, den, quotient big.Float
	n, d := h.Parts(w)
	side = quotient.SetPrec(53).Quo(num.SetInt(n), den.SetInt(d)).Acc()
	x, overflow := quotient.Float64()
	if math.IsInf(x, 0) {
		return x, overflow, true
	}
	return x, side, overflow == big.Exact
}

func ordinalOf(h *heap.Heap, w heap.Word) (n int64, ok bool) {
	x, side, ok := Approximate(h, w)
	if n = ordinal(x); n&1 == 0 {
		n -= int64(side)
	}
	return n, ok
}

// Range is the numbers that a search wants in one field.
type Range struct {
	Field
	low, high int64
}

// AnyNumber returns the range without bounds.
func AnyNumber(f Field) Range { return Range{f, math.MinInt64, math.MaxInt64} }

// Above leaves out the numbers below x, and if it is strict, x too. It may leave in those next to x.
func (r *Range) Above(x float64, isStrict bool) { r.low = max(r.low, lowest(x, isStrict)) }

// Below is the opposite of Above.
func (r *Range) Below(x float64, isStrict bool) { r.high = min(r.high, -lowest(-x, isStrict)) }

func lowest(x float64, isStrict bool) int64 {
	n := ordinal(x)
	if isStrict && n&1 == 0 {
		return n + 1
	}
	// A comparison with a float may round the other number first.
	return n - 2
}
