package arith

// math/big cannot be interrupted, and its operations on the largest integers
// take many seconds. This file splits them into pieces of about a millisecond,
// with no worse growth, and polls for cancellation in between. The recursions
// halve their operands, so their depth is bounded by the logarithm of MaxBits.

import (
	"math/big"
	"math/bits"
	"strings"
)

// poller panics if the computation is cancelled. *heap.Heap is one.
type poller interface{ Poll() }

const (
	// pieceWords is the size of two operands that math/big may multiply,
	// divide or convert in one go.
	pieceWords = 2048
	// gcdPieceWords is the same for the quadratic greatest common divisor.
	gcdPieceWords = 512
)

// isPiece reports whether work on operands of so many words is short enough.
func isPiece(m, n int) bool { return int64(m)*int64(n) <= pieceWords*pieceWords }

// split returns the magnitude of x above and below a word boundary, as views.
func split(x *big.Int, at int) (high, low *big.Int) {
	words := x.Bits()
	at = min(at, len(words))
	return new(big.Int).SetBits(words[at:]), new(big.Int).SetBits(words[:at:at])
}

// join sets z to low plus high moved up by so many words. z may be high.
func join(z, high, low *big.Int, words int) *big.Int {
	return z.Add(z.Lsh(high, uint(words*bits.UintSize)), low)
}

// multiplyInPieces sets z, which is neither x nor y, to x*y.
func multiplyInPieces(p poller, z, x, y *big.Int) *big.Int {
	if isPiece(len(x.Bits()), len(y.Bits())) {
		return z.Mul(x, y)
	}
	p.Poll()
	if len(x.Bits()) < len(y.Bits()) {
		x, y = y, x
	}
	if multiplyHalves(p, z, x, y); x.Sign() != y.Sign() {
		z.Neg(z)
	}
	return z
}

// multiplyHalves is Karatsuba's step on the magnitudes; x is the longer.
func multiplyHalves(p poller, z, x, y *big.Int) {
	half := (len(x.Bits()) + 1) / 2
	x1, x0 := split(x, half)
	y1, y0 := x1, x0 // math/big squares faster, if given the same operand twice
	if x != y {
		y1, y0 = split(y, half)
	}
	low := multiplyInPieces(p, new(big.Int), x0, y0)
	if y1.Sign() == 0 {
		join(z, multiplyInPieces(p, z, x1, y0), low, half)
		return
	}
	high := multiplyInPieces(p, new(big.Int), x1, y1)
	xSum := new(big.Int).Add(x0, x1)
	ySum := xSum
	if x != y {
		ySum = new(big.Int).Add(y0, y1)
	}
	middle := multiplyInPieces(p, new(big.Int), xSum, ySum)
	middle.Sub(middle.Sub(middle, high), low)
	join(z, join(z, high, middle, half), low, half)
}

// divideInPieces is q.QuoRem(x, y, r), for q and r distinct from x and y.
func divideInPieces(p poller, q, r, x, y *big.Int) {
	divisorWords := len(y.Bits())
	quotientWords := len(x.Bits()) - divisorWords
	if quotientWords < 2 || isPiece(quotientWords, divisorWords) {
		q.QuoRem(x, y, r)
		return
	}
	p.Poll()
	dividend, divisor := new(big.Int).SetBits(x.Bits()), new(big.Int).SetBits(y.Bits())
	if excess := divisorWords - quotientWords - 2; excess > 0 {
		divideByLeadingWords(p, q, r, dividend, divisor, excess)
	} else {
		divideHalves(p, q, r, dividend, divisor, quotientWords/2)
	}
	if x.Sign() != y.Sign() {
		q.Neg(q)
	}
	if x.Sign() < 0 {
		r.Neg(r)
	}
}

// divideByLeadingWords finds a short quotient without the low words of the
// operands, which makes it too large by one at most.
func divideByLeadingWords(p poller, q, r, x, y *big.Int, dropped int) {
	x1, x0 := split(x, dropped)
	y1, y0 := split(y, dropped)
	divideInPieces(p, q, r, x1, y1)
	r.Sub(join(r, r, x0, dropped), multiplyInPieces(p, new(big.Int), q, y0))
	if r.Sign() < 0 {
		q.Sub(q, one)
		r.Add(r, y)
	}
}

// divideHalves is long division with two digits.
func divideHalves(p poller, q, r, x, y *big.Int, half int) {
	x1, x0 := split(x, half)
	var carried, q0 big.Int
	divideInPieces(p, q, &carried, x1, y)
	divideInPieces(p, &q0, r, join(&carried, &carried, x0, half), y)
	join(q, q, &q0, half)
}

// gcdInPieces sets z to the greatest common divisor of x and y.
func gcdInPieces(p poller, z, x, y *big.Int) *big.Int {
	if max(len(x.Bits()), len(y.Bits())) <= gcdPieceWords {
		return z.GCD(nil, nil, x, y)
	}
	a, b := new(big.Int).Abs(x), new(big.Int).Abs(y)
	if a.Cmp(b) < 0 {
		a, b = b, a
	}
	s, t, u := new(big.Int), new(big.Int), new(big.Int)
	for len(a.Bits()) > gcdPieceWords && b.Sign() != 0 {
		p.Poll()
		shift := uint(a.BitLen() - 62)
		if m := euclidSteps(s.Rsh(a, shift).Int64(), t.Rsh(b, shift).Int64()); m[0][1] == 0 {
			divideInPieces(p, s, t, a, b)
			a, b, t = b, t, a
		} else {
			s.Add(s.Mul(a, big.NewInt(m[0][0])), u.Mul(b, big.NewInt(m[0][1])))
			t.Add(t.Mul(a, big.NewInt(m[1][0])), u.Mul(b, big.NewInt(m[1][1])))
			a, b, s, t = s, t, a, b
		}
	}
	return z.GCD(nil, nil, a, b)
}

// euclidSteps returns, as a matrix, the steps of Euclid's algorithm that follow
// from the leading bits of its operands alone (Lehmer's method).
func euclidSteps(x, y int64) [2][2]int64 {
	var a, b, c, d int64 = 1, 0, 0, 1
	for y+c != 0 && y+d != 0 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, b, c, d, x, y = c, d, a-q*c, b-q*d, y, x-q*y
	}
	return [2][2]int64{{a, b}, {c, d}}
}

// expInPieces sets z to base^exponent mod modulus. None is negative.
func expInPieces(p poller, z, base, exponent, modulus *big.Int) *big.Int {
	var product, quotient, reduced big.Int
	divideInPieces(p, &quotient, &reduced, base, modulus)
	if words := len(modulus.Bits()); words < pieceWords && isPiece(words*words, exponent.BitLen()) {
		return z.Exp(&reduced, exponent, modulus)
	}
	z.Mod(one, modulus)
	for i := exponent.BitLen() - 1; i >= 0; i-- {
		p.Poll()
		divideInPieces(p, &quotient, z, multiplyInPieces(p, &product, z, z), modulus)
		if exponent.Bit(i) != 0 {
			divideInPieces(p, &quotient, z, multiplyInPieces(p, &product, z, &reduced), modulus)
		}
	}
	return z
}

// Digits is n.Text(base), polling p for cancellation if n is huge.
func Digits(p poller, n *big.Int, base int) string {
	if len(n.Bits()) <= pieceWords || base&(base-1) == 0 {
		return n.Text(base)
	}
	c := converter{poller: p, base: base}
	power := new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(pieceDigits), nil)
	for c.powers = append(c.powers, power); 2*(power.BitLen()-1) < n.BitLen(); c.powers = append(c.powers, power) {
		power = multiplyInPieces(p, new(big.Int), power, power)
	}
	c.convert(new(big.Int).SetBits(n.Bits()), len(c.powers))
	digits := strings.TrimLeft(c.digits.String(), "0")
	if n.Sign() < 0 {
		return "-" + digits
	}
	return digits
}

// pieceDigits is how many digits math/big converts in one go.
const pieceDigits = 1 << 13

type converter struct {
	poller
	base   int
	powers []*big.Int // powers[i] is base^(pieceDigits<<i)
	digits strings.Builder
}

// convert writes n with exactly pieceDigits<<level digits.
func (c *converter) convert(n *big.Int, level int) {
	if level == 0 {
		c.Poll()
		text := n.Text(c.base)
		c.digits.WriteString(strings.Repeat("0", pieceDigits-len(text)))
		c.digits.WriteString(text)
		return
	}
	var high, low big.Int
	divideInPieces(c.poller, &high, &low, n, c.powers[level-1])
	c.convert(&high, level-1)
	c.convert(&low, level-1)
}
