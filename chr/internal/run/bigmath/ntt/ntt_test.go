package ntt

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"
)

type never struct{}

func (never) Poll() {}

func onBothKernels(t *testing.T, test func(*testing.T, Kernels, *rand.Rand)) {
	for name, kernels := range map[string]Kernels{"fastest": Fastest, "plain": Plain} {
		t.Run(name, func(t *testing.T) { test(t, kernels, rand.New(rand.NewPCG(1, 2))) })
	}
}

func dense(r *rand.Rand, n int) []big.Word {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = big.Word(r.Uint64())
	}
	return words
}

// allOnes gives the largest coefficients and the longest carries.
func allOnes(_ *rand.Rand, n int) []big.Word { return slices.Repeat([]big.Word{^big.Word(0)}, n) }

func sparse(r *rand.Rand, n int) []big.Word {
	words := make([]big.Word, n)
	for _, i := range []int{r.IntN(n), r.IntN(n), n - 1} {
		words[i] = 1 << r.IntN(bits.UintSize)
	}
	return words
}

var kinds = []func(*rand.Rand, int) []big.Word{dense, allOnes, sparse}

func number(words []big.Word) *big.Int { return new(big.Int).SetBits(words) }

func product(x, y []big.Word) *big.Int { return new(big.Int).Mul(number(x), number(y)) }

// pointCounts returns every number of points that a plan of up to so many words computes.
func pointCounts(words int) (counts []int) {
	for n := 0; n < words; counts = append(counts, n) {
		n = NewPlan(Plain, never{}, n+1, 1).points
	}
	return counts
}

func TestEveryTransformSize(t *testing.T) {
	onBothKernels(t, func(t *testing.T, kernels Kernels, r *rand.Rand) {
		for _, points := range pointCounts(2 * sharedSize) {
			for offset := range 6 {
				terms := points + offset%2*wideTerms
				words := widthFor(terms).words(points) - 1 + offset/2
				for i, kind := range kinds {
					short := []int{words / 2, 1 + r.IntN(words/2), 1 + r.IntN(7)}[(i+words)%3]
					x, y, z := kind(r, words-short), kind(r, short), dense(r, words)
					if 2*short == words && r.IntN(2) == 0 {
						y = x
					}
					NewPlan(kernels, never{}, words, terms).Multiply(z, &Factor{Words: x}, &Factor{Words: y})
					if number(z).Cmp(product(x, y)) != 0 {
						t.Fatalf("wrong product of %d and %d words of kind %d", len(x), len(y), i)
					}
				}
			}
		}
	})
}

// Larger nodes compute their roots, and are cut in strips and shared out. Residues
// stand in for math/big, which would take minutes.
func TestLargeTransforms(t *testing.T) {
	modulus := big.NewInt(1<<61 - 1<<20 + 7)
	residue := func(x *big.Int) []big.Word { return new(big.Int).Mod(x, modulus).Bits() }
	onBothKernels(t, func(t *testing.T, kernels Kernels, r *rand.Rand) {
		for i, words := range []int{1<<15 - 1, 1<<15 + 1, 3 << 14, 1 << 16, 1<<16 + 1, 27 << 12, 1 << 17, 5 << 15, 1 << 18} {
			short := words / (2 + i%3)
			x, y, z := dense(r, words-short), kinds[i%3](r, short), make([]big.Word, words)
			NewPlan(kernels, never{}, words, short+i%2*wideTerms).Multiply(z, &Factor{Words: x}, &Factor{Words: y})
			if !slices.Equal(residue(number(z)), residue(product(residue(number(x)), residue(number(y))))) {
				t.Errorf("wrong product of %d and %d words", len(x), len(y))
			}
		}
	})
}

// The square of 2^k - 1 has the largest coefficients that there can be.
func TestLastSizeForWideDigits(t *testing.T) {
	bound := big.NewInt(1)
	for _, p := range primes {
		bound.Mul(bound, new(big.Int).SetUint64(p))
	}
	if bound.Rsh(bound, 128).Int64() < wideTerms {
		t.Fatalf("three primes have room for %v terms only", bound)
	}
	for _, n := range []int{wideTerms, wideTerms + 1, wideTerms + 1000} {
		x, z := &Factor{Words: allOnes(nil, n)}, make([]big.Word, 2*n)
		NewPlan(Fastest, never{}, 2*n, n).Multiply(z, x, x)
		want := append(make([]big.Word, n), x.Words...)
		want[0], want[n] = 1, ^big.Word(1)
		if !slices.Equal(z, want) {
			t.Errorf("wrong square of %d words", n)
		}
	}
}

func TestSumsAndPreparedFactors(t *testing.T) {
	onBothKernels(t, func(t *testing.T, kernels Kernels, r *rand.Rand) {
		for round := range 300 {
			n := 1 + r.IntN(2<<r.IntN(13))
			// Claiming more terms than there are makes the digits narrow.
			plan := NewPlan(kernels, never{}, 2*n+1, 2*n+round%2*wideTerms)
			var f [4]Factor
			for i := range f {
				if f[i].Words = kinds[round%3](r, max(n-r.IntN(2)*r.IntN(n), 1)); i >= 2 || r.IntN(2) == 0 {
					plan.Prepare(&f[i])
				}
			}
			want := product(f[0].Words, f[1].Words)
			want.Add(want, product(f[2].Words, f[3].Words))
			for range 2 {
				z := dense(r, 2*n+1)
				if plan.MultiplyAdd(z, &f[0], &f[1], &f[2], &f[3]); number(z).Cmp(want) != 0 {
					t.Fatalf("wrong sum in round %d, of %d words", round, n)
				}
			}
			for i := range f {
				f[i].Release()
			}
		}
	})
}

func TestWrappedProducts(t *testing.T) {
	onBothKernels(t, func(t *testing.T, kernels Kernels, r *rand.Rand) {
		for size := minSize; size <= sharedSize; size *= 2 {
			for i := range 2 * len(kinds) {
				kind, terms := kinds[i/2], size+i%2*wideTerms
				words := WrappedSize(size*3/4, terms)
				x, y, z := kind(r, words), kind(r, words-r.IntN(2)), dense(r, words+Overhang)
				NewPlan(kernels, never{}, words, terms).Multiply(z, &Factor{Words: x}, &Factor{Words: y})
				if miss := product(x, y); miss.Mod(miss.Sub(miss, number(z)), number(allOnes(r, words))).Sign() != 0 {
					t.Errorf("wrong product of %d words of kind %d", words, i)
				}
			}
		}
	})
}

// avo takes the registers of AVX-512 without a word when it runs out of the others.
func TestAssemblyNeedsOnlyAVX2(t *testing.T) {
	text, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`AVX512|\b[XY](1[6-9]|[23]\d)\b|\b[ZK]\d+\b`).Find(text); found != nil {
		t.Errorf("the kernels use %s", found)
	}
}

func BenchmarkMultiply(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{128, 156, 1563, 15625, 156250, 1562500} {
		x, y, z := dense(r, n), dense(r, n), make([]big.Word, 2*n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				NewPlan(Fastest, never{}, 2*n, n).Multiply(z, &Factor{Words: x}, &Factor{Words: y})
			}
		})
	}
}
