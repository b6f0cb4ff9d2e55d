package bigmath

import (
	"cmp"
	"math/big"
)

// CompareFractions compares a/b with x/y. The denominators are positive.
func (c Calculator) CompareFractions(a, b, x, y *big.Int) int {
	if order := cmp.Compare(a.Sign(), x.Sign()); order != 0 || a.Sign() == 0 {
		return order
	}
	// A product has as many bits as its factors together, or one less.
	if gap := a.BitLen() + y.BitLen() - x.BitLen() - b.BitLen(); gap < -1 || gap > 1 {
		return a.Sign() * cmp.Compare(gap, 0)
	}
	if b.Cmp(y) == 0 {
		return a.Cmp(x)
	}
	c = c.holdingWords(2 * (size(a) + size(y)))
	return c.Mul(new(big.Int), a, y).Cmp(c.Mul(new(big.Int), x, b))
}

// Cancel sets p and q to x and y without their common factors. They are not both zero.
func (c Calculator) Cancel(p, q, x, y *big.Int) {
	var common, rest big.Int
	if c.GCD(&common, x, y).Cmp(one) == 0 {
		p.Set(x)
		q.Set(y)
		return
	}
	c.QuoRem(p, &rest, x, &common)
	c.QuoRem(q, &rest, y, &common)
}
