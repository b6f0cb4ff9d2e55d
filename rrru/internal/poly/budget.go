package poly

// Limits on one product and on the work for all of them. They are far above any
// recursion written by hand, and keep a hostile one from taking long to load.
const (
	maxProducts = 50_000
	maxDegree   = 128
	maxBits     = 1 << 16
	maxWork     = 1 << 22
)

// Budget does the operations that can make polynomials explode, and refuses them
// when the result or the work so far is too large. The zero value is unspent.
type Budget struct{ spent int }

// Mul returns p × q.
func (b *Budget) Mul(p, q Poly) (Poly, bool) {
	pDegree, pBits := p.size()
	qDegree, qBits := q.size()
	products, degree, bits := len(p)*len(q), pDegree+qDegree, pBits+qBits
	work := products * (1 + degree + bits/64)
	if products > maxProducts || degree > maxDegree || bits > maxBits || b.spent+work > maxWork {
		return nil, false
	}
	b.spent += work
	return p.Mul(q), true
}

func (p Poly) size() (degree, bits int) {
	for m, c := range p {
		degree, bits = max(degree, m.Degree()), max(bits, c.BitLen())
	}
	return degree, bits
}

// Pow returns p to the power n.
func (b *Budget) Pow(p Poly, n uint64) (Poly, bool) {
	if n == 0 {
		return Int(1), true
	}
	power, ok := b.Pow(p, n/2)
	if ok {
		power, ok = b.Mul(power, power)
	}
	if ok && n%2 == 1 {
		return b.Mul(power, p)
	}
	return power, ok
}

// Substitute replaces symbols of p by polynomials, all at once.
func (b *Budget) Substitute(p Poly, with map[Symbol]Poly) (Poly, bool) {
	sum := Poly{}
	for m, c := range p {
		replaced, kept := m.Split(func(s Symbol) bool { _, ok := with[s]; return ok })
		product, ok := Term(c, kept), true
		for _, s := range replaced {
			if product, ok = b.Mul(product, with[s]); !ok {
				return nil, false
			}
		}
		for n, d := range product {
			sum.accumulate(n, d)
		}
	}
	return sum, len(sum) <= maxProducts
}
