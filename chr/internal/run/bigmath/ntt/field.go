package ntt

import (
	"math/big"
	"math/bits"
	"sync"
)

// primes lie just below 2^49, and 2^32 divides each less one, so that each has
// roots of unity for every transform size.
var primes = [...]uint64{0x1fffe00000001, 0x1fffc00000001, 0x1ffe700000001}

const (
	// tableBits sizes the tables of roots. The largest transform has 2^(2*tableBits+1) points.
	tableBits = 13
	tableSize = 1 << tableBits
)

// modulus is a prime in the forms that the kernels need. The assembly reads the
// first two fields.
type modulus struct {
	p, reciprocal float64
	integer       int64
}

// field is arithmetic modulo one of the primes.
type field struct {
	modulus
	// vector selects the assembly kernels.
	vector          bool
	roots, inverses *rootTable
	// halves[k] is 2^-k.
	halves [2*tableBits + 2]float64
	// garner[j] is the inverse of the product of primes[j:] up to this one, exclusive.
	garner [len(primes)]float64
}

// rootTable gives each node of a transform its root of unity. Node j holds a
// polynomial modulo x^n - root(j)^2. Its children, 2j and 2j+1, hold that
// modulo x^(n/2) - root(j) and x^(n/2) + root(j).
//
// root(j) is the product of one root for each bit of j, so two short tables
// stand for a long one.
type rootTable struct{ fine, coarse []float64 }

// fields holds the primes for each kind of kernel, once they are first needed.
var fields = [...]func() *[len(primes)]field{
	Plain:   sync.OnceValue(func() *[len(primes)]field { return newFields(false) }),
	Fastest: sync.OnceValue(func() *[len(primes)]field { return newFields(HasVectors()) }),
}

func newFields(vector bool) *[len(primes)]field {
	var all [len(primes)]field
	for i, p := range primes {
		f := &all[i]
		f.modulus, f.vector = modulus{float64(p), 1 / float64(p), int64(p)}, vector
		f.halves[0] = 1
		for k := 1; k < len(f.halves); k++ {
			f.halves[k] = f.product(f.halves[k-1], float64(p/2+1))
		}
		f.garner[i] = 1
		for j := i - 1; j >= 0; j-- {
			f.garner[j] = f.product(f.garner[j+1], f.power(f.reduce(float64(primes[j])), p-2))
		}
		// A number that is no square has the whole power of two in its order.
		nonSquare := 2.0
		for big.Jacobi(big.NewInt(int64(nonSquare)), big.NewInt(int64(p))) != -1 {
			nonSquare++
		}
		f.roots, f.inverses = f.newRootTable(nonSquare), f.newRootTable(f.power(nonSquare, p-2))
	}
	return &all
}

func (f *field) newRootTable(nonSquare float64) *rootTable {
	table := func(firstBit int) []float64 {
		roots := make([]float64, tableSize)
		roots[0] = 1
		for bit := range tableBits {
			n, root := 1<<bit, f.power(nonSquare, uint64(f.integer)>>(firstBit+bit+2))
			if n < lanes {
				f.modulus.scale(roots[n:2*n], roots, root)
			} else {
				f.scale(roots[n:2*n], roots, root)
			}
		}
		return roots
	}
	return &rootTable{fine: table(0), coarse: table(tableBits)}
}

// root returns the root of one node.
func (f *field) root(t *rootTable, node int) float64 {
	if node < tableSize {
		return t.fine[node]
	}
	return f.product(t.fine[node%tableSize], t.coarse[node/tableSize])
}

// product is a*b, as small as it can be.
func (m *modulus) product(a, b float64) float64 { return m.reduce(m.times(a, b)) }

func (m *modulus) power(base float64, exponent uint64) float64 {
	result := 1.0
	for i := bits.Len64(exponent) - 1; i >= 0; i-- {
		if result = m.product(result, result); exponent>>i&1 != 0 {
			result = m.product(result, base)
		}
	}
	return result
}
