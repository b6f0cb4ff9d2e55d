package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	// vector is two registers of four floats. Every instruction is emitted for one
	// and then the other, so that the processor has work while it waits for a result.
	vector [2]reg.VecVirtual
	// place is where the registers of a vector lie in memory.
	place [2]operand.Mem
	// quad is what a butterfly of radix 4 works on.
	quad [4]vector
	// roots fetch the roots of unity of a node and of its two children. There are
	// too few registers to keep them.
	roots struct{ parent, left, right func() vector }
	// field emits arithmetic modulo a prime. Its methods overwrite their first operands.
	field struct{ p, reciprocal vector }

	instruction func(...operand.Op)
	// source is an operand that has a part for each register of a vector.
	source interface{ part(int) operand.Op }
	// immediate is a constant in an instruction.
	immediate uint8
)

func (v vector) part(i int) operand.Op  { return v[i] }
func (p place) part(i int) operand.Op   { return p[i] }
func (n immediate) part(int) operand.Op { return operand.U8(n) }

// apart returns the place whose second register lies so many bytes after the first.
func apart(first operand.Mem, bytes int) place { return place{first, first.Offset(bytes)} }

func (p place) offset(bytes int) place { return place{p[0].Offset(bytes), p[1].Offset(bytes)} }

func each(emit instruction, sources ...source) {
	for i := range len(vector{}) {
		var operands []operand.Op
		for _, s := range sources {
			operands = append(operands, s.part(i))
		}
		emit(operands...)
	}
}

// fresh returns a new vector, which the instruction fills.
func fresh(emit instruction, sources ...source) vector {
	result := vector{build.YMM(), build.YMM()}
	each(emit, append(sources, result)...)
	return result
}

// broadcast returns a vector of one value, in one register. It must not be overwritten.
func broadcast(from operand.Op) vector {
	r := build.YMM()
	build.VBROADCASTSD(from, r)
	return vector{r, r}
}

func read(from place) vector      { return fresh(build.VMOVUPD, from) }
func write(to place, v vector)    { each(build.VMOVUPD, v, to) }
func add(a, b vector) vector      { return fresh(build.VADDPD, b, a) }
func subtract(a, b vector) vector { return fresh(build.VSUBPD, b, a) }

func sumAndDifference(a, b vector) (vector, vector) { return add(a, b), subtract(a, b) }

func readQuad(rows [4]place) (x quad) {
	for i, row := range rows {
		x[i] = read(row)
	}
	return x
}

func writeQuad(rows [4]place, x quad) {
	for i, row := range rows {
		write(row, x[i])
	}
}

// readHalves reads two floats from each place.
func readHalves(low, high place) vector {
	v := fresh(func(o ...operand.Op) { build.VBROADCASTF128(o[0], o[1]) }, low)
	each(func(o ...operand.Op) { build.VINSERTF128(operand.U8(1), o[0], o[1], o[1]) }, high, v)
	return v
}

// interleave returns a0 b0 a2 b2 and a1 b1 a3 b3.
func interleave(a, b vector) (even, odd vector) {
	return fresh(build.VUNPCKLPD, b, a), fresh(build.VUNPCKHPD, b, a)
}

// writeHalves undoes readHalves.
func writeHalves(low, high place, v vector) {
	for i, r := range v {
		build.VMOVUPD(r.AsX(), low[i])
		build.VEXTRACTF128(operand.U8(1), r, high[i])
	}
}

// reduce subtracts the nearest multiple of the prime.
func (f field) reduce(x vector) vector {
	const toNearest = 8 // whatever the rounding mode, and without an exception
	q := fresh(build.VMULPD, f.reciprocal, x)
	each(func(o ...operand.Op) { build.VROUNDPD(o[0], o[1], o[1]) }, immediate(toNearest), q)
	each(build.VFNMADD231PD, f.p, q, x)
	return x
}

// natural adds the prime to what is negative.
func (f field) natural(x, zero vector) vector {
	const less = 1
	correction := fresh(build.VCMPPD, immediate(less), zero, x)
	return add(x, fresh(build.VANDPD, f.p, correction))
}

// times splits the product into its nearest float and the exact rest, and
// reduces the former.
func (f field) times(x, w vector) vector {
	high := fresh(build.VMULPD, w, x)
	each(build.VFMSUB213PD, high, w, x)
	return add(f.reduce(high), x)
}

func (f field) forward2(a, b, w vector) (vector, vector) {
	b = f.times(b, w)
	return sumAndDifference(f.reduce(a), b)
}

func (f field) inverse2(a, b, w vector) (vector, vector) {
	a, b = sumAndDifference(a, b)
	b = f.times(b, w)
	return f.reduce(a), b
}

// The butterflies of radix 4 put work between a product and its first use.

func (f field) forward4(x quad, w roots) quad {
	x[3] = f.times(x[3], w.parent())
	x[2] = f.times(x[2], w.parent())
	x[1], x[3] = sumAndDifference(x[1], x[3])
	x[0] = f.reduce(x[0])
	x[1] = f.times(x[1], w.left())
	x[3] = f.times(x[3], w.right())
	x[0], x[2] = sumAndDifference(x[0], x[2])
	x[0], x[1] = sumAndDifference(x[0], x[1])
	x[2], x[3] = sumAndDifference(x[2], x[3])
	return x
}

func (f field) inverse4(x quad, w roots) quad {
	x[0], x[1] = sumAndDifference(x[0], x[1])
	x[2], x[3] = sumAndDifference(x[2], x[3])
	x[1] = f.times(x[1], w.left())
	x[3] = f.times(x[3], w.right())
	x[0], x[2] = sumAndDifference(x[0], x[2])
	x[2] = f.times(x[2], w.parent())
	x[1], x[3] = sumAndDifference(x[1], x[3])
	x[0] = f.reduce(x[0])
	x[3] = f.times(x[3], w.parent())
	return x
}
