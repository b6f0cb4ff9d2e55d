// Package ntt multiplies long natural numbers by number-theoretic transforms.
//
// The digits of a number are the coefficients of a polynomial. Polynomials are
// multiplied modulo three primes, and the coefficients of the product are
// recovered by the Chinese remainder theorem. The result is exact because:
//
//   - no coefficient reaches the product of the primes: see digits.go;
//   - no residue leaves the integers that a float64 holds: see plain.go.
package ntt

import (
	"math/big"
	"math/bits"

	_ "github.com/gochr/gochr/internal/term" // says so if words do not have 64 bits
)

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
	fields *[len(primes)]field
	poller Poller
	width  width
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
	p := Plan{fields: fields[kernels](), poller: poller, width: widthFor(terms)}
	digits := p.width.digits(words)
	p.size = sizeFor(digits)
	// Finer steps would save less than the truncation costs.
	step := max(minSize, p.size/32)
	if p.points = roundUp(digits, step); p.points > p.size-p.size/8 {
		p.points = p.size
	}
	return p
}

func sizeFor(digits int) int { return max(minSize, 1<<bits.Len(uint(digits-1))) }

// WrappedSize returns the least size from words up at which products of so many terms wrap around.
func WrappedSize(words, terms int) int {
	w := widthFor(terms)
	return w.words(sizeFor(w.digits(words)))
}

// Overhang is the most words by which carries lengthen a result.
const Overhang = 2

func roundUp(n, step int) int { return (n + step - 1) &^ (step - 1) }

// FactorBytes is the memory that a prepared Factor holds.
func (p Plan) FactorBytes() int64 { return 8 * int64(len(primes)) * int64(p.size) }

// ScratchBytes is the most memory that Multiply takes while it runs.
func (p Plan) ScratchBytes() int64 {
	return p.FactorBytes() + 8*int64(p.size)*int64(p.primesAtOnce())
}

// primesAtOnce is how many primes may be worked on side by side. Larger
// transforms take them in turn, to save memory, and share out their nodes.
func (p Plan) primesAtOnce() int {
	if p.size < sharedSize || p.size >= mappedSize {
		return 1
	}
	return len(primes)
}

// Factor is an operand, least significant word first.
type Factor struct {
	Words  []big.Word
	values residues
}

// Prepare transforms a factor once for several multiplications by the same plan.
// The factor must be released, even if this panics.
func (p Plan) Prepare(f *Factor) {
	f.values.acquire(p.size)
	if p.size < sharedSize {
		for i, b := range f.values {
			p.evaluate(i, b.x, f.Words)
		}
		return
	}
	words, values := f.Words, f.values
	p.eachPrime(func(i int) { p.evaluate(i, values[i].x, words) })
}

func (f *Factor) prepared() bool { return f.values[0] != nil }

// Release gives back the memory of a prepared factor.
func (f *Factor) Release() { f.values.release() }

// Multiply sets z to the low words of x*y.
func (p Plan) Multiply(z []big.Word, x, y *Factor) { p.MultiplyAdd(z, x, y, &Factor{}, &Factor{}) }

// MultiplyAdd sets z to the low words of x*y + u*v. Both u and v must be prepared.
func (p Plan) MultiplyAdd(z []big.Word, x, y, u, v *Factor) {
	var r residues
	r.acquire(p.size)
	defer r.release()
	if p.size >= sharedSize {
		p.multiplyShared(z, r, *x, *y, *u, *v)
		return
	}
	for i := range r {
		p.convolve(i, &r, x, y, u, v)
	}
	p.assemble(z, &r, 0)
}

// multiplyShared takes copies, so that those of small products need not escape to Go's heap.
func (p Plan) multiplyShared(z []big.Word, r residues, x, y, u, v Factor) {
	p.eachPrime(func(i int) { p.convolve(i, &r, &x, &y, &u, &v) })
	p.assembleShared(z, &r)
}

func (p Plan) eachPrime(do func(int)) {
	working.Add(1)
	defer working.Add(-1)
	for i := 0; i < len(primes); i += p.primesAtOnce() {
		share(i, i+p.primesAtOnce(), do)
	}
}

// evaluate sets x to the transform of a number modulo one prime, and returns it.
func (p Plan) evaluate(prime int, x []float64, words []big.Word) []float64 {
	t, digits := transform{&p.fields[prime], p.poller}, p.width.digits(len(words))
	t.strips(0, digits, func(from, to int) { p.width.load(t.field, x[from:to], words[p.width.words(from):]) })
	given := roundUp(digits, lanes)
	clear(x[digits:given])
	t.forward(x, 0, given, p.points)
	return x
}

// convolve sets r[prime] to the coefficients of x*y + u*v, times p.size.
func (p Plan) convolve(prime int, r *residues, x, y, u, v *Factor) {
	var a, b []float64
	z := r[prime].x
	if y.prepared() {
		x, y = y, x
	}
	switch {
	case y.prepared():
		a, b = x.values[prime].x, y.values[prime].x
	case x.prepared():
		a, b = x.values[prime].x, p.evaluate(prime, z, y.Words)
	case same(x.Words, y.Words):
		a, b = z, p.evaluate(prime, z, y.Words)
	case p.primesAtOnce() == 1 && prime+1 < len(r):
		a, b = p.evaluate(prime, r[prime+1].x, x.Words), p.evaluate(prime, z, y.Words)
	default:
		spare := newBuffer(p.size)
		defer spare.release()
		a, b = p.evaluate(prime, spare.x, x.Words), p.evaluate(prime, z, y.Words)
	}
	t := transform{&p.fields[prime], p.poller}
	t.strips(0, p.points, func(from, to int) {
		if t.multiply(z[from:to], a[from:], b[from:]); u.prepared() {
			t.multiplyAdd(z[from:to], u.values[prime].x[from:], v.values[prime].x[from:])
		}
	})
	t.inverse(z, p.points)
}

func same(x, y []big.Word) bool { return len(x) == len(y) && len(x) > 0 && &x[0] == &y[0] }
