package arith

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

type pollCounter int

func (c *pollCounter) Poll() { *c++ }

// randomInteger has long runs of zeros and ones, which exercise the carries.
func randomInteger(r *rand.Rand, size int) *big.Int {
	words := make([]big.Word, size)
	for i := 0; i < size; {
		style := r.IntN(4)
		for end := min(size, i+1+r.IntN(size)/2); i < end; i++ {
			words[i] = [...]big.Word{0, ^big.Word(0), big.Word(r.Uint64()), big.Word(r.Uint64())}[style]
		}
	}
	words[size-1] |= 1
	n := new(big.Int).SetBits(words)
	if r.IntN(2) == 0 {
		n.Neg(n)
	}
	return n
}

func TestPiecesAgreeWithMathBig(t *testing.T) {
	tests := map[string]struct {
		words int
		agree func(p poller, x, y *big.Int) bool
	}{
		"multiply": {12000, func(p poller, x, y *big.Int) bool {
			return multiplyInPieces(p, new(big.Int), x, y).Cmp(new(big.Int).Mul(x, y)) == 0
		}},
		"square": {12000, func(p poller, x, _ *big.Int) bool {
			return multiplyInPieces(p, new(big.Int), x, x).Cmp(new(big.Int).Mul(x, x)) == 0
		}},
		"divide": {20000, func(p poller, x, y *big.Int) bool {
			var q, r big.Int
			if x.Bit(0) == 0 { // just short of a multiple, where an estimate is too large
				x.Sub(x.Mul(q.Quo(x, y), y), big.NewInt(int64(x.Sign())))
			}
			divideInPieces(p, &q, &r, x, y)
			wantQ, wantR := new(big.Int).QuoRem(x, y, new(big.Int))
			return q.Cmp(wantQ) == 0 && r.Cmp(wantR) == 0
		}},
		"gcd": {1500, func(p poller, x, y *big.Int) bool {
			common := new(big.Int).Rsh(x, uint(x.BitLen()/2))
			x.Mul(x, common)
			y.Mul(y, common)
			return gcdInPieces(p, new(big.Int), x, y).Cmp(new(big.Int).GCD(nil, nil, x, y)) == 0
		}},
		"powm": {100, func(p poller, x, y *big.Int) bool {
			return expInPieces(p, new(big.Int), x.Abs(x), x, y.Abs(y)).Cmp(new(big.Int).Exp(x, x, y)) == 0
		}},
		"digits": {6000, func(p poller, x, y *big.Int) bool {
			return Digits(p, x, 10) == x.String() && Digits(p, y, 7) == y.Text(7)
		}},
	}
	for name, test := range tests {
		r := rand.New(rand.NewPCG(1, 2))
		var polls pollCounter
		for i := range 20 {
			if !test.agree(&polls, randomInteger(r, 1+r.IntN(test.words)), randomInteger(r, 1+r.IntN(test.words))) {
				t.Errorf("%s: case %d differs", name, i)
			}
		}
		if polls == 0 {
			t.Errorf("%s never polled", name)
		}
	}
}
