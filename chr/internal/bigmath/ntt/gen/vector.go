package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	// vector is a register of four floats.
	vector = reg.VecVirtual
	// quad is what a butterfly of radix 4 works on.
	quad [4]vector
	// roots are the roots of unity of a node and of its two children.
	roots struct{ parent, left, right vector }
	// field emits arithmetic modulo a prime. Its methods overwrite their first operands.
	field struct{ p, reciprocal vector }
)

// emit returns a new register, which the instruction fills.
func emit(instruction func(...operand.Op), operands ...operand.Op) vector {
	result := build.YMM()
	instruction(append(operands, result)...)
	return result
}

func broadcast(from operand.Op) vector { return emit(build.VBROADCASTSD, from) }
func read(from operand.Mem) vector     { return emit(build.VMOVUPD, from) }
func write(to operand.Mem, v vector)   { build.VMOVUPD(v, to) }
func add(a, b vector) vector           { return emit(build.VADDPD, b, a) }
func subtract(a, b vector) vector      { return emit(build.VSUBPD, b, a) }

func sumAndDifference(a, b vector) (vector, vector) { return add(a, b), subtract(a, b) }

func readQuad(rows [4]operand.Mem) (x quad) {
	for i, row := range rows {
		x[i] = read(row)
	}
	return x
}

func writeQuad(rows [4]operand.Mem, x quad) {
	for i, row := range rows {
		write(row, x[i])
	}
}

func readHalves(low, high operand.Mem) vector {
	v := build.YMM()
	build.VMOVUPD(low, v.AsX())
	build.VINSERTF128(operand.U8(1), high, v, v)
	return v
}

// interleave returns a0 b0 a2 b2 and a1 b1 a3 b3.
func interleave(a, b vector) (even, odd vector) {
	return emit(build.VUNPCKLPD, b, a), emit(build.VUNPCKHPD, b, a)
}

// exchangeHalves returns a0 a1 b0 b1 and a2 a3 b2 b3.
func exchangeHalves(a, b vector) (low, high vector) {
	low, high = build.YMM(), build.YMM()
	build.VINSERTF128(operand.U8(1), b.AsX(), a, low)
	build.VPERM2F128(operand.U8(0x31), b, a, high)
	return low, high
}

// reduce subtracts the nearest multiple of the prime.
func (f field) reduce(x vector) vector {
	const toNearest = 8 // whatever the rounding mode, and without an exception
	q := emit(build.VMULPD, f.reciprocal, x)
	build.VROUNDPD(operand.U8(toNearest), q, q)
	build.VFNMADD231PD(f.p, q, x)
	return x
}

// times splits the product into its nearest float and the exact rest, and
// reduces the former.
func (f field) times(x, w vector) vector {
	high := emit(build.VMULPD, w, x)
	build.VFMSUB213PD(high, w, x)
	return add(f.reduce(high), x)
}

func (f field) forward2(a, b, w vector) (vector, vector) {
	return sumAndDifference(f.reduce(a), f.times(b, w))
}

func (f field) inverse2(a, b, w vector) (vector, vector) {
	a, b = sumAndDifference(a, b)
	return f.reduce(a), f.times(b, w)
}

func (f field) forward4(x quad, w roots) quad {
	x[1], x[3] = sumAndDifference(x[1], f.times(x[3], w.parent))
	x[0], x[2] = f.forward2(x[0], x[2], w.parent)
	x[1], x[3] = f.times(x[1], w.left), f.times(x[3], w.right)
	x[0], x[1] = sumAndDifference(x[0], x[1])
	x[2], x[3] = sumAndDifference(x[2], x[3])
	return x
}

func (f field) inverse4(x quad, w roots) quad {
	x[0], x[1] = sumAndDifference(x[0], x[1])
	x[2], x[3] = sumAndDifference(x[2], x[3])
	x[1], x[3] = f.times(x[1], w.left), f.times(x[3], w.right)
	x[0], x[2] = f.inverse2(x[0], x[2], w.parent)
	x[1], x[3] = sumAndDifference(x[1], x[3])
	x[3] = f.times(x[3], w.parent)
	return x
}
