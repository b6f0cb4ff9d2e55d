// Package ntt multiplies long natural numbers by number-theoretic transforms.
//
// The words of a number are the coefficients of a polynomial. Polynomials are
// multiplied modulo three or four primes, and the coefficients of the product are
// recovered by the Chinese remainder theorem. The result is exact because:
//
//   - no coefficient reaches the product of the primes: see threePrimeTerms;
//   - no residue leaves the integers that a float64 holds: see plain.go.
package ntt

import (
	"math/big"
	"math/bits"
)

// A coefficient is a sum of products of two words, each below 2^128. Three primes
// exceed 0.999 * 2^147, which is room for this many products. Four have room for
// more than any memory holds.
const threePrimeTerms = 1 << 19 * 999 / 1000

// Kernels chooses the code that does the arithmetic. The results are the same.
type Kernels int

const (
	// Fastest is assembly with AVX2 and FMA where the processor has them.
	Fastest Kernels = iota
	// Plain is Go.
	Plain
)

// Poller panics if the computation is cancelled. Any goroutine may call it.
type Poller interface{ Poll() }

// Plan is the shape of a multiplication.
type Plan struct {
	fields []field
	poller Poller
	// size is a power of two, of which the first points are computed.
	size, points int
}

// NewPlan prepares for products of at most so many words, or their sums. Terms
// is the length of the shorter factor, added up over the products of a sum.
//
// If words is a WrappedSize, the factors may each be that long. The
// result is then congruent to the product modulo 2^(64*words) - 1, and at most
// Overhang words longer.
func NewPlan(kernels Kernels, poller Poller, words, terms int) Plan {
	p := Plan{fields: fields[kernels]()[:], poller: poller, size: WrappedSize(words)}
	if terms <= threePrimeTerms {
		p.fields = p.fields[:3]
	}
	// Finer steps would save less than the truncation costs.
	step := max(minSize, p.size/32)
	if p.points = roundUp(words, step); p.points > p.size-p.size/8 {
		p.points = p.size
	}
	return p
}

// WrappedSize returns the least size from words up at which products wrap around.
func WrappedSize(words int) int { return max(minSize, 1<<bits.Len(uint(words-1))) }

// Overhang is the most words by which carries lengthen a result.
const Overhang = len(primes) - 1

func roundUp(n, step int) int { return (n + step - 1) &^ (step - 1) }

// FactorBytes is the memory that a prepared Factor holds.
func (p Plan) FactorBytes() int64 { return 8 * int64(len(p.fields)) * int64(p.size) }

// ScratchBytes is the most memory that Multiply takes while it runs.
func (p Plan) ScratchBytes(pairs int) int64 {
	return p.FactorBytes() + 8*int64(min(pairs, 2))*int64(p.size)*int64(p.primesAtOnce())
}

// primesAtOnce is how many primes may be worked on side by side. The largest
// transforms take them in turn, to save memory, and share out their nodes.
func (p Plan) primesAtOnce() int {
	if p.size < sharedSize || p.size > pooledSize {
		return 1
	}
	return len(p.fields)
}

// Factor is an operand, least significant word first.
type Factor struct {
	Words  []big.Word
	values [len(primes)]*buffer
}

// Prepare transforms a factor once for several multiplications by the same plan.
func (p Plan) Prepare(f *Factor) {
	if p.size < sharedSize {
		for i := range p.fields {
			f.values[i], _ = p.values(i, f)
		}
		return
	}
	words, values := f.Words, new([len(primes)]*buffer)
	p.eachPrime(func(i int) { values[i], _ = p.values(i, &Factor{Words: words}) })
	f.values = *values
}

// Release gives back the memory of a prepared factor.
func (f *Factor) Release() {
	for i, b := range f.values {
		b.release()
		f.values[i] = nil
	}
}

// Multiply sets z to the low words of x*y.
func (p Plan) Multiply(z []big.Word, x, y *Factor) { p.MultiplyAdd(z, x, y, nil, nil) }

// MultiplyAdd sets z to the low words of x*y + u*v.
func (p Plan) MultiplyAdd(z []big.Word, x, y, u, v *Factor) {
	var r residues
	if p.size < sharedSize {
		for i := range p.fields {
			r[i] = p.convolve(i, x, y, u, v)
		}
		p.assemble(z, &r, 0)
	} else {
		r = p.multiplyShared(z, *x, *y, clone(u), clone(v))
	}
	for _, b := range r {
		b.release()
	}
}

// clone keeps the factors of small products from escaping with those of large ones.
func clone(f *Factor) *Factor {
	if f == nil {
		return nil
	}
	return new(*f)
}

func (p Plan) multiplyShared(z []big.Word, x, y Factor, u, v *Factor) (r residues) {
	p.eachPrime(func(i int) { r[i] = p.convolve(i, &x, &y, u, v) })
	p.assembleShared(z, &r)
	return r
}

func (p Plan) eachPrime(do func(int)) {
	working.Add(1)
	defer working.Add(-1)
	for i := 0; i < len(p.fields); i += p.primesAtOnce() {
		share(i, i+p.primesAtOnce(), do)
	}
}

// values returns the transform of a factor modulo one prime. It is the caller's
// own, to overwrite and release, unless the factor was prepared.
func (p Plan) values(prime int, f *Factor) (b *buffer, own bool) {
	if f.values[prime] != nil {
		return f.values[prime], false
	}
	t, b := transform{&p.fields[prime], p.poller}, newBuffer(p.size)
	given := roundUp(len(f.Words), lanes)
	t.strips(0, len(f.Words), func(from, to int) { t.load(b.x[from:to], f.Words[from:]) })
	clear(b.x[len(f.Words):given])
	t.forward(b.x, 0, given, p.points)
	return b, true
}

// convolve returns the coefficients of x*y + u*v modulo one prime, times p.size.
func (p Plan) convolve(prime int, x, y, u, v *Factor) *buffer {
	t, sum := transform{&p.fields[prime], p.poller}, p.accumulate(prime, nil, x, y)
	if u != nil {
		p.accumulate(prime, sum, u, v)
	}
	t.clear(sum.x[p.points:])
	t.inverse(sum.x, 0, p.points)
	return sum
}

// accumulate adds the transform of x*y to sum, for which nil stands for zero.
func (p Plan) accumulate(prime int, sum *buffer, x, y *Factor) *buffer {
	t, first := transform{&p.fields[prime], p.poller}, sum == nil
	a, ownA := p.values(prime, x)
	b, ownB := a, false
	if !same(x.Words, y.Words) {
		b, ownB = p.values(prime, y)
	}
	switch {
	case first && ownA:
		sum, ownA = a, false
	case first && ownB:
		sum, ownB = b, false
	case first:
		sum = newBuffer(p.size)
	}
	t.strips(0, p.points, func(from, to int) {
		if first {
			t.multiply(sum.x[from:to], a.x[from:], b.x[from:])
		} else {
			t.multiplyAdd(sum.x[from:to], a.x[from:], b.x[from:])
		}
	})
	if ownA {
		a.release()
	}
	if ownB {
		b.release()
	}
	return sum
}

func same(x, y []big.Word) bool { return len(x) == len(y) && len(x) > 0 && &x[0] == &y[0] }
