//go:build !purego

package ntt

//go:generate go run -C gen . -out ../kernels_amd64.s -pkg ntt

import (
	"math/big"

	"golang.org/x/sys/cpu"
)

// HasVectors reports whether the Fastest kernels are the ones in assembly.
func HasVectors() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

// The methods below choose between the assembly and plain.go. The assembly takes
// lengths that are multiples of lanes and checks no bounds, so they cut its
// operands to size.

func (f *field) load(dst []float64, words []big.Word) {
	whole := 0
	if f.vector {
		whole = len(dst) &^ (lanes - 1)
		loadAVX2(dst[:whole], words[:whole], &f.modulus)
	}
	f.modulus.load(dst[whole:], words[whole:])
}

func (f *field) scale(dst, a []float64, c float64) {
	if f.vector {
		scaleAVX2(dst, a[:len(dst)], c, &f.modulus)
	} else {
		f.modulus.scale(dst, a, c)
	}
}

func (f *field) combine(dst, a, b []float64, ca, cb float64) {
	if f.vector {
		combineAVX2(dst, a[:len(dst)], b[:len(dst)], ca, cb, &f.modulus)
	} else {
		f.modulus.combine(dst, a, b, ca, cb)
	}
}

func (f *field) multiply(dst, a, b []float64) {
	if f.vector {
		multiplyAVX2(dst, a[:len(dst)], b[:len(dst)], &f.modulus)
	} else {
		f.modulus.multiply(dst, a, b)
	}
}

func (f *field) multiplyAdd(dst, a, b []float64) {
	if f.vector {
		multiplyAddAVX2(dst, a[:len(dst)], b[:len(dst)], &f.modulus)
	} else {
		f.modulus.multiplyAdd(dst, a, b)
	}
}

func (f *field) digits(dst []uint, rows *[len(primes)][]float64, factors *[len(primes)]float64, terms int) {
	for _, row := range rows[:terms] {
		_ = row[:len(dst):len(row)]
	}
	switch {
	case !f.vector:
		f.modulus.digits(dst, rows, factors, terms)
	case terms == 1:
		digits1AVX2(dst, rows, factors, &f.modulus)
	case terms == 2:
		digits2AVX2(dst, rows, factors, &f.modulus)
	default:
		digits3AVX2(dst, rows, factors, &f.modulus)
	}
}

func (f *field) forward2(low, high []float64, w float64) {
	if f.vector {
		forward2AVX2(low, high[:len(low)], w, &f.modulus)
	} else {
		f.modulus.forward2(low, high, w)
	}
}

func (f *field) inverse2(low, high []float64, w float64) {
	if f.vector {
		inverse2AVX2(low, high[:len(low)], w, &f.modulus)
	} else {
		f.modulus.inverse2(low, high, w)
	}
}

func (f *field) forward4(x []float64, stride, width int, parents, children []float64) {
	switch x, children = x[:(4*len(parents)-1)*stride+width], children[:2*len(parents)]; {
	case !f.vector:
		f.modulus.forward4(x, stride, width, parents, children)
	case stride == 1:
		forwardLeavesAVX2(x, parents, children, &f.modulus)
	case stride == 4:
		forwardTwigsAVX2(x, parents, children, &f.modulus)
	default:
		forward4AVX2(x, stride, width, parents, children, &f.modulus)
	}
}

func (f *field) inverse4(x []float64, stride, width int, parents, children []float64) {
	switch x, children = x[:(4*len(parents)-1)*stride+width], children[:2*len(parents)]; {
	case !f.vector:
		f.modulus.inverse4(x, stride, width, parents, children)
	case stride == 1:
		inverseLeavesAVX2(x, parents, children, &f.modulus)
	case stride == 4:
		inverseTwigsAVX2(x, parents, children, &f.modulus)
	default:
		inverse4AVX2(x, stride, width, parents, children, &f.modulus)
	}
}

//go:noescape
func loadAVX2(dst []float64, src []big.Word, m *modulus)

//go:noescape
func scaleAVX2(dst, a []float64, c float64, m *modulus)

//go:noescape
func combineAVX2(dst, a, b []float64, ca, cb float64, m *modulus)

//go:noescape
func multiplyAVX2(dst, a, b []float64, m *modulus)

//go:noescape
func multiplyAddAVX2(dst, a, b []float64, m *modulus)

//go:noescape
func digits1AVX2(dst []uint, rows *[3][]float64, factors *[3]float64, m *modulus)

//go:noescape
func digits2AVX2(dst []uint, rows *[3][]float64, factors *[3]float64, m *modulus)

//go:noescape
func digits3AVX2(dst []uint, rows *[3][]float64, factors *[3]float64, m *modulus)

//go:noescape
func forward2AVX2(low, high []float64, w float64, m *modulus)

//go:noescape
func inverse2AVX2(low, high []float64, w float64, m *modulus)

//go:noescape
func forward4AVX2(x []float64, stride, width int, parents, children []float64, m *modulus)

//go:noescape
func inverse4AVX2(x []float64, stride, width int, parents, children []float64, m *modulus)

//go:noescape
func forwardTwigsAVX2(x, parents, children []float64, m *modulus)

//go:noescape
func inverseTwigsAVX2(x, parents, children []float64, m *modulus)

//go:noescape
func forwardLeavesAVX2(x, parents, children []float64, m *modulus)

//go:noescape
func inverseLeavesAVX2(x, parents, children []float64, m *modulus)
