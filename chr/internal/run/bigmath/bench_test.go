package bigmath

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

var methods = []struct {
	name string
	method
}{{"vector", vectorMethod}, {"plain", plainMethod}}

// operation is a typical use of the package, on operands of about so many words.
type operation struct {
	name    string
	prepare func(words int) func(Calculator)
	// threshold points to the size from which it leaves math/big, if it has its own.
	threshold func(*thresholds) *int
}

func onOperands(do func(c Calculator, z, rest, x, y, double *big.Int)) func(int) func(Calculator) {
	return func(words int) func(Calculator) {
		r := rand.New(rand.NewPCG(1, 2))
		z, rest, x, y, double := new(big.Int), new(big.Int), dense(r, words), dense(r, words), dense(r, 2*words)
		return func(c Calculator) { do(c, z, rest, x, y, double) }
	}
}

var operations = []operation{
	{"multiply", onOperands(func(c Calculator, z, _, x, y, _ *big.Int) { c.Mul(z, x, y) }), func(t *thresholds) *int { return &t.multiply }},
	{"square", onOperands(func(c Calculator, z, _, x, _, _ *big.Int) { c.Mul(z, x, x) }), func(t *thresholds) *int { return &t.square }},
	{"divide", onOperands(func(c Calculator, z, rest, _, y, double *big.Int) { c.QuoRem(z, rest, double, y) }), func(t *thresholds) *int { return &t.divide }},
	{"gcd", onOperands(func(c Calculator, z, _, x, y, _ *big.Int) { c.GCD(z, x, y) }), func(t *thresholds) *int { return &t.gcd }},
	{"print", onOperands(func(c Calculator, _, _, x, _, _ *big.Int) { c.Text(x, 10) }), func(t *thresholds) *int { return &t.text }},
	{"unbalanced", onOperands(func(c Calculator, z, _, x, _, double *big.Int) { c.Mul(z, double, below(x, size(x)/20+1)) }), nil},
	{"root", onOperands(func(c Calculator, z, rest, x, _, _ *big.Int) { c.Root(z, rest, x, 2) }), nil},
	{"power", onOperands(func(c Calculator, z, _, x, _, _ *big.Int) { c.Exp(z, big.NewInt(3), 40*size(x)) }), nil},
	{"powm", onOperands(func(c Calculator, z, _, x, y, _ *big.Int) { c.ExpMod(z, x, big.NewInt(1001), y) }), nil},
	{"read", func(words int) func(Calculator) {
		digits := Unlimited().Text(dense(rand.New(rand.NewPCG(1, 2)), words), 10)
		return func(c Calculator) { c.Parse(digits, 10) }
	}, nil},
}

// race reports how many times as long the second function takes as the first. They
// take turns and the best times count, so a busy machine matters little.
func race(b *testing.B, unit string, first, second func()) {
	best := [2]time.Duration{math.MaxInt64, math.MaxInt64}
	for b.Loop() {
		for i, f := range []func(){first, second} {
			start := time.Now()
			f()
			best[i] = min(best[i], time.Since(start))
		}
	}
	b.ReportMetric(float64(best[1]), "ns/op")
	b.ReportMetric(float64(best[1])/float64(best[0]), unit)
}

// BenchmarkThresholds times each operation with its threshold just above the
// operands, and just at them. The threshold belongs where the ratio falls below 1.
func BenchmarkThresholds(b *testing.B) {
	for _, m := range methods {
		for _, op := range operations {
			if op.threshold == nil {
				continue
			}
			for _, quarters := range []int{2, 3, 4, 5, 6, 8} {
				words := *op.threshold(&m.thresholds) * quarters / 4
				without, within := m.thresholds, m.thresholds
				without.piece = math.MaxInt
				*op.threshold(&without), *op.threshold(&within) = 2*words, words
				if op.name == "square" {
					within.multiply = min(within.multiply, words)
				}
				b.Run(fmt.Sprint(m.name, "/", op.name, "/", words), func(b *testing.B) {
					run, before, after := op.prepare(words), with(m.kernels, without), with(m.kernels, within)
					race(b, "ratio", func() { run(before) }, func() { run(after) })
				})
			}
		}
	}
}

// BenchmarkGrowth times each operation on 10^n bits, and reports how many times
// as long that takes as on a tenth of them.
func BenchmarkGrowth(b *testing.B) {
	for _, m := range methods {
		for _, op := range operations {
			for n := 5; n <= 8; n++ {
				if n == 8 && (op.name != "multiply" || m.kernels == ntt.Plain) {
					continue
				}
				b.Run(fmt.Sprint(m.name, "/", op.name, "/1e", n), func(b *testing.B) {
					words, c := int(math.Pow10(n))/wordBits, with(m.kernels, m.thresholds)
					small, large := op.prepare(words/10), op.prepare(words)
					race(b, "growth", func() { small(c) }, func() { large(c) })
				})
			}
		}
	}
}
