package bigmath

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

var rounds = flag.Int("rounds", 1, "repeat the comparisons with math/big so many times, with other seeds")

// tiny makes every algorithm recurse on operands of a few words.
var tiny = thresholds{multiply: 3, square: 4, divide: 4, gcd: 6, text: 6, piece: 40}

// tinyPieces leaves multiplication and division to math/big, in the smallest steps.
var tinyPieces = thresholds{multiply: 100, square: 100, divide: 100, gcd: 6, text: 6, piece: 16}

func with(kernels ntt.Kernels, t thresholds) Calculator {
	return Calculator{host: unlimited{}, method: &method{kernels, t}}
}

func dense(r *rand.Rand, words int) *big.Int {
	x := make([]big.Word, words)
	for i := range x {
		x[i] = big.Word(r.Uint64())
	}
	x[words-1] |= 1
	return new(big.Int).SetBits(x)
}

func allOnes(words int) *big.Int {
	x := raise(new(big.Int), one, words)
	return x.Sub(x, one)
}

// operand returns a number of so many words, of a kind that strains carries and estimates.
func operand(r *rand.Rand, words int) *big.Int {
	x := dense(r, words)
	switch r.IntN(7) {
	case 0:
		x = allOnes(words)
	case 1: // sparse
		raise(x, one, words-1)
		for range r.IntN(4) {
			x.SetBit(x, r.IntN(words*wordBits), 1)
		}
	case 2: // runs of zeros and ones
		for range 4 {
			from, fill := r.IntN(words), -big.Word(r.IntN(2))
			for i := from; i < min(words-1, from+r.IntN(words)); i++ {
				x.Bits()[i] = fill
			}
		}
	case 3:
		x.Bits()[words-1] = 1 << r.IntN(wordBits)
	}
	return negateIf(r.IntN(2) == 0, x)
}

// dirty returns a result whose storage holds rubbish, and may be large enough.
func dirty(r *rand.Rand, words int) *big.Int { return allOnes(1 + r.IntN(2*words+1)) }

func abs(x *big.Int) *big.Int { return new(big.Int).Abs(x) }

// A property compares an operation with math/big. It leaves x and y as they are.
type property func(c Calculator, r *rand.Rand, x, y *big.Int) bool

func multiplies(c Calculator, r *rand.Rand, x, y *big.Int) bool {
	return c.Mul(dirty(r, size(x)+size(y)), x, y).Cmp(new(big.Int).Mul(x, y)) == 0
}

func squares(c Calculator, r *rand.Rand, x, _ *big.Int) bool { return multiplies(c, r, x, x) }

// divides takes x as the quotient, and tries the least and the greatest remainder too.
func divides(c Calculator, r *rand.Rand, x, y *big.Int) bool {
	dividend := new(big.Int).Mul(x, y)
	switch r.IntN(4) {
	case 0:
		dividend.Sub(dividend, big.NewInt(int64(dividend.Sign())))
	case 1:
		dividend = operand(r, size(x)+size(y)-1)
	case 2:
		dividend.Add(dividend, operand(r, size(y)))
	}
	q, rest := dirty(r, size(x)), dirty(r, size(y))
	c.QuoRem(q, rest, dividend, y)
	wantQ, wantRest := new(big.Int).QuoRem(dividend, y, new(big.Int))
	return q.Cmp(wantQ) == 0 && rest.Cmp(wantRest) == 0
}

func findsGCD(c Calculator, r *rand.Rand, x, y *big.Int) bool {
	switch r.IntN(4) {
	case 0:
		common := operand(r, 1+r.IntN(size(x)))
		x, y = new(big.Int).Mul(x, common), new(big.Int).Mul(y, common)
	case 1: // from chosen quotients: mostly 1, as for Fibonacci numbers, and a few huge ones
		words := size(x)
		for x, y = abs(operand(r, 1+r.IntN(2))), new(big.Int); size(x) < words; x, y = y, x {
			if y.Add(y, x); r.IntN(200) == 0 {
				y.Add(y, new(big.Int).Mul(x, abs(operand(r, 1+r.IntN(1+words/4)))))
			}
		}
	case 2:
		y = new(big.Int).Add(x, y)
	}
	return c.GCD(dirty(r, size(y)), x, y).Cmp(new(big.Int).GCD(nil, nil, x, y)) == 0
}

func raises(c Calculator, r *rand.Rand, x, _ *big.Int) bool {
	n := r.IntN(12)
	if base := above(x, size(x)-1); r.IntN(2) == 0 {
		x, n = negateIf(x.Sign() < 0, base), size(x)+r.IntN(size(x))
	}
	return c.Exp(dirty(r, size(x)*n+1), x, n).Cmp(new(big.Int).Exp(x, big.NewInt(int64(n)), nil)) == 0
}

func raisesModulo(c Calculator, r *rand.Rand, x, y *big.Int) bool {
	exponent := abs(operand(r, 1+r.IntN(1+40/size(y))))
	if size(y) > 100 {
		exponent.SetInt64(r.Int64N(40))
	}
	return c.ExpMod(dirty(r, size(y)), abs(x), exponent, abs(y)).Cmp(new(big.Int).Exp(abs(x), exponent, abs(y))) == 0
}

func findsRoot(c Calculator, r *rand.Rand, x, _ *big.Int) bool {
	n := 1 + r.IntN(4)
	if r.IntN(3) == 0 {
		n = 1 + r.IntN(1+x.BitLen()>>r.IntN(8))
	}
	power := func(x *big.Int) *big.Int { return new(big.Int).Exp(x, big.NewInt(int64(n)), nil) }
	if x = abs(x); r.IntN(2) == 0 { // a power, or just short of one
		x = power(x.Rsh(x, uint(x.BitLen()-(x.BitLen()+n-1)/n)))
		x.Sub(x, big.NewInt(r.Int64N(2)))
	}
	root, rest := dirty(r, size(x)+1), dirty(r, size(x)+1)
	c.Root(root, rest, x, n)
	return rest.Sign() >= 0 && rest.Add(rest, power(root)).Cmp(x) == 0 && power(root.Add(root, one)).Cmp(x) > 0
}

func converts(c Calculator, r *rand.Rand, x, _ *big.Int) bool {
	base := 10
	if r.IntN(2) == 0 {
		base = 2 + r.IntN(35)
	}
	if r.IntN(3) == 0 { // all zeros or all nines
		x = new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(len(x.Text(base)))), nil)
		x.Sub(x, big.NewInt(r.Int64N(2)))
	}
	text := x.Text(base)
	return c.Text(x, base) == text && c.Parse(strings.TrimPrefix(text, "-"), base).CmpAbs(x) == 0
}

var properties = []struct {
	name  string
	holds property
	// sizes gives those at which the operation changes its method.
	sizes func(thresholds) []int
}{
	{"multiply", multiplies, func(t thresholds) []int { return []int{t.multiply / 3, t.multiply} }},
	{"square", squares, func(t thresholds) []int { return []int{t.multiply, t.square} }},
	{"divide", divides, func(t thresholds) []int { return []int{t.divide / 3, t.divide / 2, t.divide} }},
	{"gcd", findsGCD, func(t thresholds) []int { return []int{t.gcd, 3 * t.gcd, 6 * t.gcd} }},
	{"power", raises, func(t thresholds) []int { return []int{t.square / 2} }},
	{"powm", raisesModulo, func(t thresholds) []int { return []int{t.divide / 3} }},
	{"root", findsRoot, func(t thresholds) []int { return []int{t.divide, 4 * min(t.divide, 1000)} }},
	{"text", converts, func(t thresholds) []int { return []int{parseWords, t.text} }},
}

func check(t *testing.T, c Calculator, holds property, seed uint64, m, n int) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, uint64(m)<<32|uint64(n)))
	x, y := operand(r, m), operand(r, n)
	oldX, oldY := new(big.Int).Set(x), new(big.Int).Set(y)
	if !holds(c, r, x, y) {
		t.Fatalf("differs from math/big for seed %d, with %d and %d words", seed, m, n)
	}
	if x.Cmp(oldX) != 0 || y.Cmp(oldY) != 0 {
		t.Fatalf("changes an operand for seed %d, with %d and %d words", seed, m, n)
	}
}

func TestSmallThresholdsAgreeWithMathBig(t *testing.T) {
	calculators := []Calculator{with(ntt.Fastest, tiny), with(ntt.Plain, tiny), with(ntt.Fastest, tinyPieces)}
	for _, p := range properties {
		t.Run(p.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			for seed := range uint64(600 * *rounds) {
				check(t, calculators[seed%3], p.holds, seed, 1+r.IntN(2<<r.IntN(7)), 1+r.IntN(2<<r.IntN(7)))
			}
		})
	}
}

func TestRealThresholdsAgreeWithMathBig(t *testing.T) {
	for _, m := range []method{vectorMethod, plainMethod} {
		for _, p := range properties {
			t.Run(fmt.Sprint(p.name, "/kernels", m.kernels), func(t *testing.T) {
				c := with(m.kernels, m.thresholds)
				for seed := range uint64(*rounds) {
					for _, n := range p.sizes(m.thresholds) {
						for _, sizes := range [][2]int{{n - 1, n - 1}, {n, n}, {n + 1, n + 1}, {n, n - 1}, {n/5 + 1, n}, {3*n + 1, n}} {
							check(t, c, p.holds, seed, sizes[0], sizes[1])
						}
					}
				}
			})
		}
	}
}

func TestShortDivisors(t *testing.T) {
	c, r := Unlimited(), rand.New(rand.NewPCG(3, 4))
	for round := range 5000 * *rounds {
		x, y := operand(r, 1+r.IntN(8*foldWords)), operand(r, 1)
		if round%1000 == 0 {
			x = operand(r, 2*pollWords+r.IntN(3))
		}
		if y.Rsh(y, uint(r.IntN(2)*r.IntN(wordBits))); y.Sign() == 0 {
			y.SetInt64(math.MinInt64)
		}
		var q, rest big.Int
		wantQ, wantRest := new(big.Int).QuoRem(x, y, new(big.Int))
		if c.QuoRem(&q, &rest, x, y); q.Cmp(wantQ) != 0 || rest.Cmp(wantRest) != 0 || y.IsInt64() && c.Rem64(x, y.Int64()) != wantRest.Int64() {
			t.Fatalf("wrong division of %d words by %v in round %d", size(x), y, round)
		}
	}
}

// Words at the ends of their range make the estimates of a digit miss.
func TestShortDivision(t *testing.T) {
	r, edges := rand.New(rand.NewPCG(3, 4)), []big.Word{0, 1, 2, 1<<63 - 1, 1 << 63, 1<<63 + 1, ^big.Word(1), ^big.Word(0)}
	extreme := func(words int) *big.Int {
		x := dense(r, words).Bits()
		for range 2 * words {
			x[r.IntN(words)] = edges[r.IntN(len(edges))]
		}
		x[words-1] = max(x[words-1], 1)
		return negateIf(r.IntN(2) == 0, view(x))
	}
	for range 50000 * *rounds {
		x, y := extreme(1+r.IntN((shortDividend+2)>>r.IntN(4))), extreme(2+r.IntN(shortDivisor>>r.IntN(4)))
		q, rest := dirty(r, size(x)), dirty(r, size(y))
		wantQ, wantRest := new(big.Int).QuoRem(x, y, new(big.Int))
		if Unlimited().QuoRem(q, rest, x, y); q.Cmp(wantQ) != 0 || rest.Cmp(wantRest) != 0 {
			t.Fatalf("wrong division of %v by %v", x, y)
		}
	}
}

func TestShortGCD(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	of := func(length int) *big.Int {
		x := abs(operand(r, 2))
		return x.Rsh(x, uint(max(x.BitLen()-length, 0)))
	}
	for range 20000 * *rounds {
		length := 1 + r.IntN(2*wordBits-1)
		common, x, y := of(2*wordBits-length), of(length), of(length-r.IntN(2)*r.IntN(length))
		x.Mul(x, common)
		y.Mul(y, common).Neg(y)
		if got := Unlimited().GCD(new(big.Int), x, y); got.Cmp(new(big.Int).GCD(nil, nil, x, y)) != 0 {
			t.Fatalf("the gcd of %v and %v is not %v", x, y, got)
		}
	}
}

func TestZerosAndOnes(t *testing.T) {
	c, x, zero := with(ntt.Fastest, tiny), allOnes(50), new(big.Int)
	var q, r big.Int
	c.QuoRem(&q, &r, zero, x)
	for i, pair := range [][2]*big.Int{
		{&q, zero}, {&r, zero},
		{c.Mul(new(big.Int), x, zero), zero},
		{c.GCD(new(big.Int), zero, zero), zero},
		{c.GCD(new(big.Int), zero, new(big.Int).Neg(x)), x},
		{c.GCD(new(big.Int), x, x), x},
		{c.Exp(new(big.Int), zero, 5), zero},
		{c.ExpMod(new(big.Int), x, x, one), zero},
		{c.ExpMod(new(big.Int), x, zero, x), one},
		{c.Parse(strings.Repeat("0", 1000), 10), zero},
	} {
		if pair[0].Cmp(pair[1]) != 0 {
			t.Errorf("case %d: got %v, want %v", i, pair[0], pair[1])
		}
	}
}
