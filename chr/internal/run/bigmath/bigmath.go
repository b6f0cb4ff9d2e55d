// Package bigmath computes with large integers in nearly linear time, on the
// words of math/big, which keeps the small ones.
//
// Multiplication is by the transforms of package ntt, and everything else is
// reduced to multiplication. Unlike math/big, an operation can be cancelled, and
// it asks before it takes memory. Recursions halve their operands, so they are shallow.
package bigmath

import (
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

const (
	wordBits  = bits.UintSize
	wordBytes = wordBits / 8
)

// Host is what a computation answers to. Its methods panic to end the
// computation. *heap.Heap is one.
type Host interface {
	// Poll is called every millisecond or sooner, from any goroutine.
	Poll()
	// Reserve is told how much scratch space is about to be in use, in all.
	Reserve(bytes int64)
}

type unlimited struct{}

func (unlimited) Poll()         {}
func (unlimited) Reserve(int64) {}

// thresholds are the sizes, in words, from which math/big is slower.
// BenchmarkThresholds shows where they lie.
type thresholds struct {
	multiply, square, divide, gcd, text int
	// piece is how many products of words math/big may be asked for in one go,
	// since it cannot be cancelled.
	piece int
}

type method struct {
	kernels ntt.Kernels
	thresholds
}

var (
	vectorMethod = method{ntt.Fastest, thresholds{multiply: 120, square: 145, divide: 240, gcd: 250, text: 1000, piece: 1 << 21}}
	plainMethod  = method{ntt.Plain, thresholds{multiply: 3000, square: 3000, divide: 5000, gcd: 500, text: 4000, piece: 1 << 24}}
)

// Calculator does arithmetic for a host. A result may not share storage with an
// operand. Its own storage is used if it is large enough.
type Calculator struct {
	host Host
	*method
	// held is the scratch space of the callers, in bytes.
	held int64
}

// For returns the calculator of a host.
func For(host Host) Calculator {
	if ntt.HasVectors() {
		return Calculator{host: host, method: &vectorMethod}
	}
	return Calculator{host: host, method: &plainMethod}
}

// Unlimited returns a calculator that nothing stops.
func Unlimited() Calculator { return For(unlimited{}) }

// Holding reserves memory, and returns a calculator that reserves its own on top of that.
func (c Calculator) Holding(bytes int64) Calculator {
	c.held += bytes
	c.host.Reserve(c.held)
	return c
}

func (c Calculator) holdingWords(n int) Calculator { return c.Holding(int64(n) * wordBytes) }

// one is never modified.
var one = big.NewInt(1)

func size(x *big.Int) int { return len(x.Bits()) }

// view returns the number whose words these are.
func view(words []big.Word) *big.Int { return new(big.Int).SetBits(words[:len(words):len(words)]) }

// above returns a view of the magnitude of x without its lowest words.
func above(x *big.Int, words int) *big.Int { return view(x.Bits()[min(words, size(x)):]) }

// below returns a view of the lowest words of the magnitude of x.
func below(x *big.Int, words int) *big.Int { return view(x.Bits()[:min(words, size(x))]) }

// raise sets z to x moved up by so many words.
func raise(z, x *big.Int, words int) *big.Int { return z.Lsh(x, uint(words)*wordBits) }

// storage returns n words of arbitrary content, those of z if it has enough.
func storage(z *big.Int, n int) []big.Word {
	if words := z.Bits(); cap(words) >= n {
		return words[:n]
	}
	const spare = 4 // for the carries of what follows
	return make([]big.Word, n, n+spare)
}

// place sets z to x, padded with zeros.
func place(z, x []big.Word) {
	if len(x) > 0 && &z[0] != &x[0] {
		copy(z, x)
	}
	clear(z[len(x):])
}

func negateIf(negative bool, z *big.Int) *big.Int {
	if negative {
		z.Neg(z)
	}
	return z
}

// LowBits sets z to the lowest n bits of the magnitude of x.
func LowBits(z, x *big.Int, n uint) *big.Int {
	words, whole := x.Bits(), int(n/wordBits)
	if whole >= len(words) {
		return z.Abs(x)
	}
	low := append(z.Bits()[:0], words[:whole+1]...)
	low[whole] &= 1<<(n%wordBits) - 1
	return z.SetBits(low)
}
