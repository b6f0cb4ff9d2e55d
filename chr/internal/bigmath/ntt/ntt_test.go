package ntt

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

type never struct{}

func (never) Poll() {}

func randomWords(r *rand.Rand, n int) []big.Word {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = big.Word(r.Uint64())
	}
	return words
}

func BenchmarkMultiply(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{64, 128, 156, 256, 512, 1563, 2048, 15625, 156250} {
		x, y, z := randomWords(r, n), randomWords(r, n), make([]big.Word, 2*n)
		for k := range Plain + 1 {
			b.Run(fmt.Sprint(n, "/", k), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					NewPlan(k, never{}, 2*n, n).Multiply(z, &Factor{Words: x}, &Factor{Words: y})
				}
			})
		}
		if n < 3000 {
			b.Run(fmt.Sprint(n, "/big"), func(b *testing.B) {
				var u, v, w big.Int
				for b.Loop() {
					w.Mul(u.SetBits(x), v.SetBits(y))
				}
			})
		}
	}
}
