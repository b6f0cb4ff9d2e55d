package ntt

import (
	"math/bits"
	"sync"
)

const (
	// pooledSize is the length of the largest buffer that is kept for reuse. Fresh
	// memory costs as much as a transform in it. Go's collector empties the pools.
	pooledBits = 20
	pooledSize = 1 << pooledBits
	// mappedSize is the length from which a buffer lies outside Go's heap, where the
	// system allows. It then has huge pages, takes no time to clear that could delay
	// a cancellation, and need not wait for the collector to be given back.
	mappedSize = 1 << 18
)

var pools [pooledBits + 1]sync.Pool

// buffer is scratch space for one transform. Its content is arbitrary at first.
type buffer struct {
	x []float64
	// unmap is nil on Go's heap.
	unmap func()
}

func newBuffer(size int) *buffer {
	if size <= pooledSize {
		if b, ok := pools[bits.TrailingZeros(uint(size))].Get().(*buffer); ok {
			return b
		}
	}
	if size >= mappedSize {
		if b := mapBuffer(size); b != nil {
			return b
		}
	}
	return &buffer{x: make([]float64, size)}
}

// release must follow the last use of b.x, which does not keep a mapping alive.
func (b *buffer) release() {
	if len(b.x) <= pooledSize {
		pools[bits.TrailingZeros(uint(len(b.x)))].Put(b)
	} else if b.unmap != nil {
		b.unmap()
	}
}

// residues holds the coefficients or the values of a polynomial modulo each prime.
type residues [len(primes)]*buffer

func (r *residues) acquire(size int) {
	for i := range r {
		r[i] = newBuffer(size)
	}
}

func (r *residues) release() {
	for i, b := range r {
		if b != nil {
			b.release()
			r[i] = nil
		}
	}
}
