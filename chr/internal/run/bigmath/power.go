package bigmath

import (
	"math"
	"math/big"
	"math/bits"
)

// Log2 returns the binary logarithm of the magnitude of x, which is not zero.
func Log2(x *big.Int) float64 {
	dropped, rest := splitLog2(x)
	return float64(dropped) + rest
}

// splitLog2 returns the logarithm as a sum, so that its fraction keeps its precision.
func splitLog2(x *big.Int) (whole int, rest float64) {
	whole = max(x.BitLen()-wordBits, 0)
	return whole, math.Log2(float64(leadingWord(x.Bits(), whole)))
}

// leadingWord returns the word of x that starts at a bit.
func leadingWord(x []big.Word, bit int) (w uint) {
	i, shift := bit/wordBits, bit%wordBits
	if i < len(x) {
		w = uint(x[i]) >> shift
	}
	if i+1 < len(x) {
		w |= uint(x[i+1]) << (wordBits - shift)
	}
	return w
}

// Exp sets z to x to the power n.
func (c Calculator) Exp(z, x *big.Int, n int) *big.Int {
	switch {
	case n == 0:
		return z.SetInt64(1)
	case n == 1 || x.Sign() == 0:
		return z.Set(x)
	}
	// Factors of two are put back at the end, by one shift.
	twos := x.TrailingZeroBits()
	base := x
	if twos > 0 {
		base = new(big.Int).Rsh(x, twos)
	}
	if base.CmpAbs(one) == 0 {
		return negateIf(x.Sign() < 0 && n%2 != 0, z.Lsh(one, twos*uint(n)))
	}
	// Products go to z and to a spare in turn, in such a way that the last is in z.
	words := int(Log2(base)*float64(n))/wordBits + 3
	c = c.holdingWords(words)
	to, spare := z.SetBits(storage(z, words+int(twos)*n/wordBits)[:0]), new(big.Int)
	if (bits.Len(uint(n))+bits.OnesCount(uint(n)))%2 == 0 {
		to, spare = spare, to
	}
	result := base
	for i := bits.Len(uint(n)) - 2; i >= 0; i-- {
		result, to, spare = c.Mul(to, result, result), spare, to
		if n>>i&1 != 0 {
			result, to, spare = c.Mul(to, result, base), spare, to
		}
	}
	return z.Lsh(result, twos*uint(n))
}

// ExpMod sets z to base^exponent mod modulus. None is negative, and the modulus is not zero.
func (c Calculator) ExpMod(z, base, exponent, modulus *big.Int) *big.Int {
	if size(modulus) == 1 {
		m := uint(modulus.Bits()[0])
		return z.SetUint64(uint64(c.expModWord(c.remWord(base.Bits(), m), exponent, m)))
	}
	var product, quotient, reduced big.Int
	c.QuoRem(&quotient, &reduced, base, modulus)
	n, length := size(modulus), exponent.BitLen()
	if n < c.divide && n*n*length <= c.piece {
		return z.Exp(&reduced, exponent, modulus)
	}
	// The exponent is taken in windows of a few bits that end in a 1.
	window := min(max(bits.Len(uint(length))-5, 1), 6)
	c, d := c.holdingWords(n<<(window-1)+4*n).newDivisor(modulus, n+1, max(length, 1))
	defer d.release()
	multiply := func(z, x, y *big.Int) *big.Int {
		d.divide(c, &quotient, z, c.Mul(&product, x, y))
		return z
	}
	oddPowers := []*big.Int{&reduced}
	for square := multiply(new(big.Int), &reduced, &reduced); len(oddPowers) < 1<<(window-1); {
		oddPowers = append(oddPowers, new(big.Int).Set(multiply(z, oddPowers[len(oddPowers)-1], square)))
	}
	z.Mod(one, modulus)
	for length > 0 {
		c.host.Poll()
		width, value := 1, uint(0)
		if exponent.Bit(length-1) != 0 {
			width = min(window, length)
			value = leadingWord(exponent.Bits(), length-width) & (1<<width - 1)
			width -= bits.TrailingZeros(value)
		}
		for range width {
			multiply(z, z, z)
		}
		if length -= width; value != 0 {
			multiply(z, z, oddPowers[value>>(bits.TrailingZeros(value)+1)])
		}
	}
	return z
}

// Root sets root to the largest integer whose nth power does not exceed the
// natural number x, and rest to what that power leaves of x.
func (c Calculator) Root(root, rest, x *big.Int, n int) {
	switch {
	case n == 1 || x.Sign() == 0:
		root.Set(x)
		rest.SetInt64(0)
	case n >= x.BitLen():
		rest.Sub(x, root.SetInt64(1))
	default:
		c = c.holdingWords(4 * size(x))
		root.Set(c.nearRoot(x, n))
		for rest.Sub(x, c.Exp(rest, root, n)).Sign() < 0 {
			root.Sub(root, one)
		}
	}
}

// floatRootBits is the size of the largest root that floats give to within half a unit.
const floatRootBits = 40

// nearRoot returns the nth root of x, rounded down, or one more than that.
func (c Calculator) nearRoot(x *big.Int, n int) *big.Int {
	rootBits := (x.BitLen() + n - 1) / n
	if rootBits <= floatRootBits {
		whole, rest := splitLog2(x)
		return big.NewInt(int64(math.Round(math.Ldexp(math.Exp2((float64(whole%n)+rest)/float64(n)), whole/n))))
	}
	// A step of Newton's method stays above the root. From an error of 2^(k+1)
	// it leaves n * 2^(2k+1) / root, which this k makes less than 1.
	k := uint(rootBits-bits.Len(uint(n))-2) / 2
	z := c.nearRoot(new(big.Int).Rsh(x, k*uint(n)), n)
	z.Add(z, one)
	var slope, excess, step, rest big.Int
	c.Mul(&excess, z, c.Exp(&slope, z, n-1))
	excess.Sub(excess.Lsh(&excess, k), rest.Rsh(x, k*uint(n-1)))
	c.QuoRem(&step, &rest, &excess, slope.Mul(&slope, big.NewInt(int64(n))))
	return z.Sub(z.Lsh(z, k), step.Add(&step, big.NewInt(int64(rest.Sign()))))
}
