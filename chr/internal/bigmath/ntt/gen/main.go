// Gen writes the AVX2 kernels of package ntt. It is a module of its own, so that
// avo is no dependency of gochr. Run it with `go generate` in the folder above.
//
// Each kernel does to four lanes what its namesake in ../plain.go does to one.
package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 4
	floatBytes  = 8
	vectorBytes = lanes * floatBytes
)

func main() {
	build.ConstraintExpr("!purego")
	load()
	scale()
	combine()
	multiply()
	multiplyAdd()
	radix2("forward2AVX2", field.forward2)
	radix2("inverse2AVX2", field.inverse2)
	radix4("forward4AVX2", field.forward4)
	radix4("inverse4AVX2", field.inverse4)
	forwardLeaves()
	inverseLeaves()
	build.Generate()
}

// kernel starts a function. Its last parameter points to the prime and its reciprocal.
func kernel(name, parameters string) field {
	build.TEXT(name, build.NOSPLIT, "func("+parameters+", m *[2]float64)")
	m := operand.Mem{Base: build.Load(build.Param("m"), build.GP64())}
	return field{p: broadcast(m), reciprocal: broadcast(m.Offset(floatBytes))}
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func base(slice string) reg.Register   { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }

// scalar avoids build.Load, whose SSE instruction is slow among AVX ones on some processors.
func scalar(name string) vector {
	parameter, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(parameter.Addr)
}

func constant(bits uint64) vector {
	r, x := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(bits), r)
	build.VMOVQ(r, x)
	return broadcast(x)
}

// repeat emits a loop that runs while index, which starts at 0, is below limit.
func repeat(label string, limit reg.Register, step int, body func(index reg.Register)) {
	index := build.GP64()
	build.XORQ(index, index)
	build.JMP(operand.LabelRef(label + "Test"))
	build.Label(label)
	body(index)
	build.ADDQ(operand.Imm(uint64(step)), index)
	build.Label(label + "Test")
	build.CMPQ(index, limit)
	build.JLT(operand.LabelRef(label))
}

func element(slice, index reg.Register) operand.Mem {
	return operand.Mem{Base: slice, Index: index, Scale: floatBytes}
}

// fill ends a kernel that computes each vector of dst.
func fill(value func(dst, index reg.Register) vector) {
	dst := base("dst")
	repeat("loop", length("dst"), lanes, func(i reg.Register) { write(element(dst, i), value(dst, i)) })
	finish()
}

// load makes a float of each half of a word by putting its bits under an exponent.
func load() {
	f, src := kernel("loadAVX2", "dst []float64, src []uint"), base("src")
	lowUnit, highUnit := constant(math.Float64bits(0x1p52)), constant(math.Float64bits(0x1p84))
	fill(func(_, i reg.Register) vector {
		low, high := read(element(src, i)), build.YMM()
		build.VPSRLQ(operand.U8(32), low, high)
		build.VPOR(highUnit, high, high)
		build.VPBLENDD(operand.U8(0b10101010), lowUnit, low, low)
		return add(f.reduce(subtract(high, highUnit)), subtract(low, lowUnit))
	})
}

func scale() {
	f := kernel("scaleAVX2", "dst, a []float64, c float64")
	a, c := base("a"), scalar("c")
	fill(func(_, i reg.Register) vector { return f.reduce(f.times(read(element(a, i)), c)) })
}

func combine() {
	f := kernel("combineAVX2", "dst, a, b []float64, ca, cb float64")
	a, b, ca, cb, zero := base("a"), base("b"), scalar("ca"), scalar("cb"), constant(0)
	fill(func(_, i reg.Register) vector {
		const less = 1
		r := f.reduce(add(f.times(read(element(a, i)), ca), f.times(read(element(b, i)), cb)))
		correction := build.YMM()
		build.VCMPPD(operand.U8(less), zero, r, correction)
		build.VANDPD(f.p, correction, correction)
		return add(r, correction)
	})
}

func multiply() {
	f := kernel("multiplyAVX2", "dst, a, b []float64")
	a, b := base("a"), base("b")
	fill(func(_, i reg.Register) vector { return f.times(read(element(a, i)), read(element(b, i))) })
}

func multiplyAdd() {
	f := kernel("multiplyAddAVX2", "dst, a, b []float64")
	a, b := base("a"), base("b")
	fill(func(dst, i reg.Register) vector {
		return add(f.reduce(read(element(dst, i))), f.times(read(element(a, i)), read(element(b, i))))
	})
}

func radix2(name string, butterfly func(f field, a, b, w vector) (vector, vector)) {
	f := kernel(name, "low, high []float64, w float64")
	low, high, w := base("low"), base("high"), scalar("w")
	repeat("loop", length("low"), lanes, func(i reg.Register) {
		a, b := butterfly(f, read(element(low, i)), read(element(high, i)), w)
		write(element(low, i), a)
		write(element(high, i), b)
	})
	finish()
}

func radix4(name string, butterfly func(field, quad, roots) quad) {
	f := kernel(name, "x []float64, stride, width int, parents, children []float64")
	x, parents, children := base("x"), base("parents"), base("children")
	stride, width := build.Load(build.Param("stride"), build.GP64()), build.Load(build.Param("width"), build.GP64())
	build.SHLQ(operand.U8(3), stride)
	triple := build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)
	repeat("node", length("parents"), 1, func(node reg.Register) {
		w := roots{
			parent: broadcast(element(parents, node)),
			left:   broadcast(operand.Mem{Base: children}),
			right:  broadcast(operand.Mem{Base: children, Disp: floatBytes}),
		}
		repeat("column", width, lanes, func(i reg.Register) {
			first := build.GP64()
			build.LEAQ(element(x, i), first)
			rows := [4]operand.Mem{
				{Base: first},
				{Base: first, Index: stride, Scale: 1},
				{Base: first, Index: stride, Scale: 2},
				{Base: first, Index: triple, Scale: 1},
			}
			writeQuad(rows, butterfly(f, readQuad(rows), w))
		})
		build.LEAQ(operand.Mem{Base: x, Index: stride, Scale: 4}, x)
		build.ADDQ(operand.Imm(2*floatBytes), children)
	})
	finish()
}

// leaves emits a pass over nodes of four elements, which takes four nodes at a
// time, one in each lane. The cheapest shuffles put them in the order 0, 2, 1, 3.
func leaves(name string, body func(f field, rows [4]operand.Mem, w roots)) {
	f := kernel(name, "x, parents, children []float64")
	x, parents, children := base("x"), base("parents"), base("children")
	repeat("loop", length("parents"), lanes, func(node reg.Register) {
		w := roots{parent: build.YMM()}
		build.VPERMPD(operand.U8(0b11_01_10_00), element(parents, node), w.parent)
		w.left, w.right = interleave(read(operand.Mem{Base: children}), read(operand.Mem{Base: children, Disp: vectorBytes}))
		var rows [4]operand.Mem
		for i := range rows {
			rows[i] = operand.Mem{Base: x, Disp: i * vectorBytes}
		}
		body(f, rows, w)
		build.SUBQ(operand.I8(-4*vectorBytes), x)
		build.ADDQ(operand.Imm(2*vectorBytes), children)
	})
	finish()
}

// forwardLeaves leaves its results transposed, as inverseLeaves expects them.
// The products in between do not depend on the order.
func forwardLeaves() {
	leaves("forwardLeavesAVX2", func(f field, rows [4]operand.Mem, w roots) {
		const half = vectorBytes / 2
		var x quad
		x[0], x[1] = interleave(readHalves(rows[0], rows[1]), readHalves(rows[2], rows[3]))
		x[2], x[3] = interleave(readHalves(rows[0].Offset(half), rows[1].Offset(half)), readHalves(rows[2].Offset(half), rows[3].Offset(half)))
		writeQuad(rows, f.forward4(x, w))
	})
}

func inverseLeaves() {
	leaves("inverseLeavesAVX2", func(f field, rows [4]operand.Mem, w roots) {
		x := f.inverse4(readQuad(rows), w)
		x[0], x[1] = interleave(x[0], x[1])
		x[2], x[3] = interleave(x[2], x[3])
		x[0], x[2] = exchangeHalves(x[0], x[2])
		x[1], x[3] = exchangeHalves(x[1], x[3])
		writeQuad(rows, quad{x[0], x[2], x[1], x[3]})
	})
}
