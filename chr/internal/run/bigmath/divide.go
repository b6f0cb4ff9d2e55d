package bigmath

import "math/big"

// QuoRem sets q and r to the truncated quotient and the remainder of x and y,
// which is not zero.
func (c Calculator) QuoRem(q, r, x, y *big.Int) {
	switch words := size(x) - size(y) + 1; {
	case size(y) == 1:
		quotient := storage(q, words)
		r.SetUint64(uint64(c.quoWord(quotient, x.Bits(), uint(y.Bits()[0]))))
		q.SetBits(quotient)
	case words > 0 && size(x) <= shortDividend && size(y) <= shortDivisor:
		quotient, rest := storage(q, words), storage(r, size(y))
		divideShort(quotient, rest, x.Bits(), y.Bits())
		q.SetBits(quotient)
		r.SetBits(rest)
	case c.dividesDirectly(words, size(y)):
		q.QuoRem(x, y, r)
		return
	default:
		c, d := c.newDivisor(view(y.Bits()), words, 1)
		defer d.release()
		d.divide(c, q, r, view(x.Bits()))
	}
	negateIf(x.Sign() != y.Sign(), q)
	negateIf(x.Sign() < 0, r)
}

// dividesDirectly reports whether to leave a quotient and a divisor of these sizes to math/big.
func (c Calculator) dividesDirectly(quotient, divisor int) bool {
	return min(quotient, divisor) < c.divide && quotient*divisor <= c.piece
}

// guardWords is how much more precise a reciprocal is than the quotients taken
// from it. One word is lost because the leading word of a divisor may be 1.
const guardWords = 2

// divisor does long division in digits of many words. A digit is estimated by
// multiplying by the reciprocal (Barrett's method), and is off by one at most.
type divisor struct {
	value      *big.Int
	digitWords int
	// byReciprocal is nil if math/big finds the digits.
	byReciprocal, byValue *multiplier
	// These are scratch space.
	dividend, estimate big.Int
}

// newDivisor prepares for dividing by the positive y so many times, with
// quotients of about that many words. The memory is held by the calculator that is returned.
func (c Calculator) newDivisor(y *big.Int, quotientWords, times int) (Calculator, *divisor) {
	n := size(y)
	d := &divisor{value: y, digitWords: max(c.piece/n, 1)}
	// The more often a reciprocal is used, the sooner it pays.
	if least := c.divide / min(times*max(quotientWords/n, 1), 3); min(quotientWords, n) < least && (n < least || quotientWords*n <= c.piece) {
		return c.holdingWords(2*n + 2*min(d.digitWords, quotientWords)), d
	}
	digits := max((quotientWords+n/2)/n, 1)
	if times == 1 && digits == 1 && 3*quotientWords > n {
		digits = 2 // half the reciprocal saves more than the second digit costs
	}
	d.digitWords = (quotientWords + digits - 1) / digits
	precision := d.digitWords + guardWords
	c = c.holdingWords(3*n + 6*precision)
	leading := above(y, max(n-precision, 0))
	reciprocal := c.reciprocal(raise(new(big.Int), leading, precision-size(leading)))
	c, d.byReciprocal = c.newMultiplier(reciprocal, precision, times*digits, 0)
	c, d.byValue = c.newMultiplier(y, d.digitWords+1, times*digits, n+1)
	return c, d
}

func (d *divisor) release() {
	if d.byReciprocal != nil {
		d.byReciprocal.release()
		d.byValue.release()
	}
}

// divide sets q and r to the quotient and remainder of the natural number x.
func (d *divisor) divide(c Calculator, q, r, x *big.Int) {
	words := max(size(x)-size(d.value)+1, 0)
	quotient := storage(q, words)
	r.Set(above(x, words))
	for to := words; to > 0; to -= d.digitWords {
		c.host.Poll()
		from := max(to-d.digitWords, 0)
		dividend := append(append(storage(&d.dividend, to-from+size(r))[:0], x.Bits()[from:to]...), r.Bits()...)
		place(quotient[from:to], d.digit(c, r, d.dividend.SetBits(dividend)).Bits())
	}
	q.SetBits(quotient)
}

// digit returns the quotient of x, which has at most digitWords, and sets r to the remainder.
func (d *divisor) digit(c Calculator, r, x *big.Int) *big.Int {
	q := &d.estimate
	if d.byReciprocal == nil {
		q.QuoRem(x, d.value, r)
		return q
	}
	dropped := max(size(d.value)-guardWords, 0)
	d.byReciprocal.times(c, q, above(x, dropped))
	q.Rsh(q, uint(d.digitWords+guardWords+size(d.value)-dropped)*wordBits)
	for d.byValue.subtractFrom(c, r, x, q); r.Sign() < 0; r.Add(r, d.value) {
		q.Sub(q, one)
	}
	for ; r.Cmp(d.value) >= 0; r.Sub(r, d.value) {
		q.Add(q, one)
	}
	return q
}

// reciprocal returns 2^(128n)/y for y of n words, to within a few units. A step
// of Newton's method doubles the precision of the reciprocal of its leading words.
func (c Calculator) reciprocal(y *big.Int) *big.Int {
	n := size(y)
	half := n/2 + guardWords
	if n < c.divide/2 || half >= n {
		z := raise(new(big.Int), one, 2*n)
		return z.Quo(z, y)
	}
	z := c.reciprocal(above(y, n-half))
	c, byY := c.newMultiplier(y, size(z), 1, n+2)
	shortfall := byY.subtractFrom(c, new(big.Int), raise(new(big.Int), one, n+half), z)
	correction := c.Mul(new(big.Int), z, shortfall.Rsh(shortfall, uint(half-1)*wordBits))
	return z.Add(raise(z, z, n-half), correction.Rsh(correction, uint(half+1)*wordBits))
}
