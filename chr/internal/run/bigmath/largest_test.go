package bigmath

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime/debug"
	"testing"
)

var largest = flag.Int("largest", 19, "check results of 2^n bits by their residues; the limit on an integer is at 30")

// checkModulus is the product of the primes 2^61 - 1 and 2^64 - 59.
var checkModulus = new(big.Int).Mul(big.NewInt(1<<61-1), new(big.Int).SetUint64(1<<64-59))

// residue uses nothing of this package.
func residue(x *big.Int) *big.Int { return new(big.Int).Mod(x, checkModulus) }

// isSum reports whether z and x*y + rest have the same residue.
func isSum(z, x, y, rest *big.Int) bool {
	sum := residue(x)
	return residue(sum.Add(sum.Mul(sum, residue(y)), residue(rest))).Cmp(residue(z)) == 0
}

func residueOfDigits(digits string) *big.Int {
	var sum, next big.Int
	for len(digits) > 0 {
		value, scale := int64(0), int64(1)
		for ; len(digits) > 0 && scale < 1e18; digits = digits[1:] {
			value, scale = 10*value+int64(digits[0]-'0'), 10*scale
		}
		sum.Mul(&sum, next.SetInt64(scale))
		sum.Mod(sum.Add(&sum, next.SetInt64(value)), checkModulus)
	}
	return &sum
}

// euclidSteps returns a product of short steps, with entries of about so many words.
// Its determinant is 1, so the entries of a column have no common factor.
func euclidSteps(c Calculator, r *rand.Rand, words int) *steps {
	if words > 2 {
		m := euclidSteps(c, r, words/2)
		c.multiplyRows(m[:], euclidSteps(c, r, words-words/2))
		return m
	}
	p, q := dense(r, 1), dense(r, 1)
	pq := new(big.Int).Mul(p, q)
	return &steps{{*pq.Add(pq, one), *p}, {*q, *big.NewInt(1)}}
}

// byResidues checks each operation on numbers of so many words, where math/big would take days.
var byResidues = []struct {
	name  string
	holds func(c Calculator, r *rand.Rand, words int) bool
}{
	{"multiply", func(c Calculator, r *rand.Rand, words int) bool {
		x, y := dense(r, words/2), dense(r, words/2)
		return isSum(c.Mul(new(big.Int), x, y), x, y, new(big.Int))
	}},
	{"square", func(c Calculator, _ *rand.Rand, words int) bool {
		x := allOnes(words / 2)
		return isSum(c.Mul(new(big.Int), x, x), x, x, new(big.Int))
	}},
	{"unbalanced", func(c Calculator, r *rand.Rand, words int) bool {
		x, y := operand(r, words-words/20), dense(r, words/20)
		return isSum(c.Mul(new(big.Int), x, y.Neg(y)), x, y, new(big.Int))
	}},
	{"divide", func(c Calculator, r *rand.Rand, words int) bool {
		var q, rest big.Int
		x, y := dense(r, words), dense(r, words/2)
		c.QuoRem(&q, &rest, x, y)
		return rest.Sign() >= 0 && rest.Cmp(y) < 0 && isSum(x, &q, y, &rest)
	}},
	{"power", func(c Calculator, _ *rand.Rand, words int) bool {
		three, n := big.NewInt(3), 40*words
		return residue(c.Exp(new(big.Int), three, n)).Cmp(new(big.Int).Exp(three, big.NewInt(int64(n)), checkModulus)) == 0
	}},
	// A remainder by a multiple of checkModulus keeps the residue.
	{"powm", func(c Calculator, r *rand.Rand, words int) bool {
		x, modulus, n := dense(r, words/2), dense(r, words/2-2), big.NewInt(5)
		z := c.ExpMod(new(big.Int), x, n, modulus.Mul(modulus, checkModulus))
		return z.Sign() >= 0 && z.Cmp(modulus) < 0 && residue(z).Cmp(new(big.Int).Exp(residue(x), n, checkModulus)) == 0
	}},
	{"root", func(c Calculator, r *rand.Rand, words int) bool {
		var root, rest big.Int
		x := dense(r, words)
		c.Root(&root, &rest, x, 2)
		return rest.Sign() >= 0 && isSum(x, &root, &root, &rest) && rest.Cmp(root.Lsh(&root, 1)) <= 0
	}},
	{"gcd", func(c Calculator, r *rand.Rand, words int) bool {
		m, common := euclidSteps(c, r, words/2), dense(r, words/2)
		a, b := &m[0][0], &m[1][0]
		return c.GCD(new(big.Int), c.Mul(new(big.Int), a, common), c.Mul(new(big.Int), b, common)).Cmp(common) == 0
	}},
	{"text", func(c Calculator, r *rand.Rand, words int) bool {
		x := dense(r, words)
		digits := c.Text(x, 10)
		return residueOfDigits(digits).Cmp(residue(x)) == 0 && c.Parse(digits, 10).Cmp(x) == 0
	}},
}

func TestLargestByResidues(t *testing.T) {
	for _, m := range methods {
		for _, op := range byResidues {
			t.Run(fmt.Sprint(m.name, "/", op.name), func(t *testing.T) {
				defer debug.FreeOSMemory()
				if !op.holds(with(m.kernels, m.thresholds), rand.New(rand.NewPCG(8, 9)), 1<<*largest/wordBits) {
					t.Errorf("wrong at 2^%d bits", *largest)
				}
			})
		}
	}
}
