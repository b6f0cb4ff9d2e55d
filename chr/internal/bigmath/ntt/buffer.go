package ntt

import (
	"math/bits"
	"sync"
)

// pooledSize is the length of the largest buffer that is kept for reuse. Fresh
// memory costs as much as a transform in it. Go's collector empties the pools.
const (
	pooledBits = 20
	pooledSize = 1 << pooledBits
)

var pools [pooledBits + 1]sync.Pool

// buffer is scratch space for one transform. Its content is arbitrary at first.
type buffer struct{ x []float64 }

func newBuffer(size int) *buffer {
	if size <= pooledSize {
		if b, ok := pools[bits.TrailingZeros(uint(size))].Get().(*buffer); ok {
			return b
		}
	}
	return &buffer{make([]float64, size)}
}

func (b *buffer) release() {
	if b != nil && len(b.x) <= pooledSize {
		pools[bits.TrailingZeros(uint(len(b.x)))].Put(b)
	}
}
