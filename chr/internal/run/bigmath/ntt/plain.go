package ntt

// This file has the kernels in plain Go, and the reason why they are exact.
//
// A residue is an integer held in a float64, which is exact below 2^53, or 16p.
// With u = 2^-53 and p < 2^49:
//
//   - reduce(x) subtracts a multiple of p, and leaves at most p/2 + 2.
//   - times(x, w) subtracts q*p from x*w, where q is x*w/p, computed with three
//     roundings and then rounded to an integer. For |x*w| <= A*p*p/2, q is off by
//     at most 1/2 + 3u*A*p/2, so the result is at most m(A) = (1/2 + 3A/32)p.
//     Only q is approximate: the subtraction is exact, here in 64-bit integers
//     and in the assembly by fused multiply-add.
//
// Roots are reduced, and every kernel takes and leaves residues of at most 2p:
//
//	kernel       largest result               largest A
//	forward4     1/2 + m(2) + m(2 + m(2))     2.7         1.94p
//	inverse4     2m(4)                        8           1.75p
//	combine      2m(2)                        2           1.38p
//	multiplyAdd  1/2 + m(8)                   8           1.75p
//
// So no value exceeds 8p, and no q reaches 2^51. The primes are 2^33 and more
// below 2^49, which covers the terms of higher order.

import (
	"math"
	"math/big"
)

// nearest rounds a float below 2^51: added to this constant, it loses its fraction.
func nearest(x float64) int64 {
	const shifter = 0x1.8p52
	return int64(math.Float64bits(x+shifter) - math.Float64bits(shifter))
}

func (m *modulus) reduce(x float64) float64 {
	return float64(int64(x) - nearest(x*m.reciprocal)*m.integer)
}

func (m *modulus) times(x, w float64) float64 {
	return float64(int64(x)*int64(w) - nearest(x*w*m.reciprocal)*m.integer)
}

// load sets dst to the residues of words.
func (m *modulus) load(dst []float64, words []big.Word) {
	for i, w := range words[:len(dst)] {
		dst[i] = float64(int64(w) - int64(float64(int64(w>>1))*2*m.reciprocal+0.5)*m.integer)
	}
}

// scale sets dst to a*c, reduced.
func (m *modulus) scale(dst, a []float64, c float64) {
	for i := range dst {
		dst[i] = m.product(a[i], c)
	}
}

// combine sets dst to a*ca + b*cb.
func (m *modulus) combine(dst, a, b []float64, ca, cb float64) {
	for i := range dst {
		dst[i] = m.times(a[i], ca) + m.times(b[i], cb)
	}
}

// digits sums the first terms of the rows, each times its factor, to a number from
// 0 to p-1. It puts that in dst, and in the last of those rows.
func (m *modulus) digits(dst []uint, rows *[len(primes)][]float64, factors *[len(primes)]float64, terms int) {
	for i := range dst {
		var sum float64
		for j := range terms {
			sum += m.times(rows[j][i], factors[j])
		}
		r := int64(m.reduce(sum))
		r += r >> 63 & m.integer
		dst[i], rows[terms-1][i] = uint(r), float64(r)
	}
}

func (m *modulus) multiply(dst, a, b []float64) {
	for i := range dst {
		dst[i] = m.times(a[i], b[i])
	}
}

func (m *modulus) multiplyAdd(dst, a, b []float64) {
	for i := range dst {
		dst[i] = m.reduce(dst[i]) + m.times(a[i], b[i])
	}
}

// forward2 turns the halves of a node with root w into its children.
func (m *modulus) forward2(low, high []float64, w float64) {
	for i := range low {
		a, b := m.reduce(low[i]), m.times(high[i], w)
		low[i], high[i] = a+b, a-b
	}
}

// inverse2 undoes forward2, given the inverse root, and doubles the result.
func (m *modulus) inverse2(low, high []float64, w float64) {
	for i := range low {
		a, b := low[i], high[i]
		low[i], high[i] = m.reduce(a+b), m.times(a-b, w)
	}
}

// forward4 turns consecutive nodes, one for each root in parents, into their
// grandchildren. A node has four rows, stride apart, of which it takes the
// first width columns.
func (m *modulus) forward4(x []float64, stride, width int, parents, children []float64) {
	for node, w := range parents {
		left, right := children[2*node], children[2*node+1]
		for i := 4 * node * stride; i < 4*node*stride+width; i++ {
			x0, x1 := m.reduce(x[i]), x[i+stride]
			x2, x3 := m.times(x[i+2*stride], w), m.times(x[i+3*stride], w)
			x0, x1, x2, x3 = x0+x2, m.times(x1+x3, left), x0-x2, m.times(x1-x3, right)
			x[i], x[i+stride], x[i+2*stride], x[i+3*stride] = x0+x1, x0-x1, x2+x3, x2-x3
		}
	}
}

// inverse4 undoes forward4, given the inverse roots, and leaves four times the result.
func (m *modulus) inverse4(x []float64, stride, width int, parents, children []float64) {
	for node, w := range parents {
		left, right := children[2*node], children[2*node+1]
		for i := 4 * node * stride; i < 4*node*stride+width; i++ {
			x0, x1, x2, x3 := x[i], x[i+stride], x[i+2*stride], x[i+3*stride]
			x0, x1, x2, x3 = x0+x1, m.times(x0-x1, left), x2+x3, m.times(x2-x3, right)
			x[i], x[i+stride], x[i+2*stride], x[i+3*stride] = m.reduce(x0+x2), x1+x3, m.times(x0-x2, w), m.times(x1-x3, w)
		}
	}
}
