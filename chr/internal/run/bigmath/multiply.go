package bigmath

import (
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

// Mul sets z to x*y. It squares faster if x and y share their words.
func (c Calculator) Mul(z, x, y *big.Int) *big.Int {
	if x.Sign() == 0 || y.Sign() == 0 {
		return z.SetInt64(0)
	}
	product := storage(z, size(x)+size(y))
	// Powers of two and their multiples are common, and mostly zeros.
	a, b := withoutLowZeros(x.Bits()), withoutLowZeros(y.Bits())
	zeros := len(product) - len(a) - len(b)
	clear(product[:zeros])
	c.multiply(product[zeros:], a, b)
	return negateIf(x.Sign() != y.Sign(), z.SetBits(product))
}

func withoutLowZeros(x []big.Word) []big.Word {
	for x[0] == 0 {
		x = x[1:]
	}
	return x
}

// transforms reports whether transforms are the quicker way to multiply m words by n.
// Their cost for each word of the longer factor hardly depends on the shorter.
func (c Calculator) transforms(m, n int) bool {
	return 3*min(m, n) >= c.thresholds.multiply && m*n >= c.thresholds.multiply*c.thresholds.multiply
}

// multiply sets z, which is as long as x and y together, to their product.
func (c Calculator) multiply(z, x, y []big.Word) {
	if len(x) < len(y) {
		x, y = y, x
	}
	squaring := len(x) == len(y) && &x[0] == &y[0]
	if c.transforms(len(x), len(y)) && (!squaring || len(x) >= c.square) {
		c.multiplyLarge(z, x, y)
	} else if step := max(c.piece/len(y), len(y)); len(x) > step {
		c.multiplyInSteps(z, x, len(y), step, func(z, x []big.Word) { multiplySmall(z, x, y) })
	} else if squaring {
		a := view(x)
		place(z, new(big.Int).SetBits(z[:0:len(z)]).Mul(a, a).Bits())
	} else {
		multiplySmall(z, x, y)
	}
}

func multiplySmall(z, x, y []big.Word) {
	place(z, new(big.Int).SetBits(z[:0:len(z)]).Mul(view(x), view(y)).Bits())
}

func (c Calculator) multiplyLarge(z, x, y []big.Word) {
	// A transform of several times the shorter factor wastes little on overlap.
	words := ntt.WrappedSize(max(4*len(y), 2*c.thresholds.multiply)+1, len(y))
	if len(z) <= words {
		plan := c.plan(len(z), len(y))
		c.Holding(plan.ScratchBytes())
		plan.Multiply(z, &ntt.Factor{Words: x}, &ntt.Factor{Words: y})
		return
	}
	plan, short := c.plan(words, len(y)), ntt.Factor{Words: y}
	c.Holding(plan.FactorBytes() + plan.ScratchBytes())
	defer short.Release()
	plan.Prepare(&short)
	c.multiplyInSteps(z, x, len(y), words-len(y), func(z, x []big.Word) { plan.Multiply(z, &ntt.Factor{Words: x}, &short) })
}

func (c Calculator) plan(words, terms int) ntt.Plan {
	return ntt.NewPlan(c.kernels, c.host, words, terms)
}

// multiplyInSteps sets z to x times a factor of n words, by which times
// multiplies step words of x at a time.
func (c Calculator) multiplyInSteps(z, x []big.Word, n, step int, times func(z, x []big.Word)) {
	overlap := make([]big.Word, n)
	for from := 0; from < len(x); from += step {
		c.host.Poll()
		to := min(from+step, len(x))
		part := z[from : to+n]
		times(part, x[from:to])
		addTo(part, overlap)
		copy(overlap, part[to-from:])
	}
}

// addTo adds x to z, which has room for the sum.
func addTo(z, x []big.Word) {
	var sum, carry uint
	for i, w := range x {
		sum, carry = bits.Add(uint(z[i]), uint(w), carry)
		z[i] = big.Word(sum)
	}
	for i := len(x); carry != 0; i++ {
		sum, carry = bits.Add(uint(z[i]), 0, carry)
		z[i] = big.Word(sum)
	}
}

// maxPreparedBytes is the most memory worth spending on a transform for reuse.
const maxPreparedBytes = 32 << 20

// multiplier multiplies natural numbers of a bounded size by a fixed one.
type multiplier struct {
	factor ntt.Factor
	// plan is for results of so many words. With none, Mul does the work.
	plan  ntt.Plan
	words int
	// wraps says that products are only known modulo 2^(64*words) - 1.
	wraps bool
}

// newMultiplier prepares for multiplying x by numbers of at most n words, so many
// times. If it serves only subtractFrom, difference bounds the words of the
// results; otherwise it is 0. The memory is held by the calculator that is returned.
func (c Calculator) newMultiplier(x *big.Int, n, times, difference int) (Calculator, *multiplier) {
	m, shorter := &multiplier{factor: ntt.Factor{Words: x.Bits()}}, min(size(x), n)
	// A prepared or wrapped product saves a third, so it pays earlier.
	if !c.transforms(size(x)*3/2, n*3/2) || size(x)+n > 8*shorter {
		return c, m
	}
	m.words = size(x) + n
	if wrapped := ntt.WrappedSize(max(difference+1, size(x), n), shorter); difference > 0 && wrapped < m.words {
		m.words, m.wraps = wrapped, true
	}
	if m.plan = c.plan(m.words, shorter); times > 1 && m.plan.FactorBytes() <= maxPreparedBytes {
		c = c.Holding(m.plan.FactorBytes())
		m.plan.Prepare(&m.factor)
	}
	return c, m
}

func (m *multiplier) release() { m.factor.Release() }

// times sets z to the product with y.
func (m *multiplier) times(c Calculator, z, y *big.Int) *big.Int {
	if m.words == 0 || y.Sign() == 0 {
		return c.Mul(z, view(m.factor.Words), y)
	}
	c.Holding(m.plan.ScratchBytes())
	product := storage(z, min(m.words+ntt.Overhang, len(m.factor.Words)+size(y)))
	m.plan.Multiply(product, &m.factor, &ntt.Factor{Words: y.Bits()})
	return z.SetBits(product)
}

// subtractFrom sets z to x less the product with y. As the two are close, their
// high words need not be computed.
func (m *multiplier) subtractFrom(c Calculator, z, x, y *big.Int) *big.Int {
	if z.Sub(x, m.times(c, z, y)); !m.wraps {
		return z
	}
	negative := z.Sign() < 0
	for z.Abs(z); size(z) > m.words; {
		words := z.Bits()
		z.Add(z.SetBits(words[:m.words]), new(big.Int).Set(view(words[m.words:])))
	}
	// The difference is shorter than the modulus, so a residue of full length stands for a negative one.
	if words := z.Bits(); len(words) == m.words {
		for i := range words {
			words[i] = ^words[i]
		}
		z.SetBits(words)
		negative = !negative
	}
	return negateIf(negative, z)
}
