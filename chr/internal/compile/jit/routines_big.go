package jit

// This file adds, subtracts, multiplies and compares integers of up to some thousand bits. For
// those, leaving for Go would take longer than the arithmetic. The routines for floats come
// here with the operands that they cannot take.
//
// A limb is one word of an integer's magnitude. The lowest limb comes first.

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// maxLimbs is the longest operand, and maxProducts the most products of two limbs in one
	// multiplication. Beyond them, math/big's faster loops repay leaving for Go.
	maxLimbs    = 128
	maxProducts = 256
	// workCells is how much of the heap a routine takes while it runs: the header and the
	// limbs of the longest result, and then a limb for each operand that is a small integer.
	workCells = 1 + 2*maxLimbs + 2
	// bigCost is the fuel for an operation.
	bigCost = 16 * workCost
)

var (
	// xs and ys point to the limbs of the operands, and zs to those of the result.
	// xCount and yCount say how many limbs the operands have.
	xs, xCount, ys, yCount, zs = r0, r1, r2, r3, r4
	// signs holds two bits, in the cell that the header of the result will take.
	signs                  = fresh(-workCells)
	xNegative, signsDiffer = Imm(1), Imm(2)
)

func limb(pointer Operand) Operand    { return At(pointer, 0).In(inCells) }
func newLimb(pointer Operand) Operand { return stillFresh(limb(pointer)) }

// limbs is the operand of AddWords or MultiplyWords for the limbs that end at a pointer.
func limbs(end Operand) Operand { return Indexed(end, t1, wordBytes, 0).In(inCells) }

// skipLimbs advances pointers by so many limbs.
func (e *emitter) skipLimbs(count Operand, pointers ...Operand) {
	for _, p := range pointers {
		e.Address(p, Indexed(p, count, wordBytes, 0))
	}
}

func (e *emitter) negateRegister(r Operand) {
	e.Do(Xor, r, Imm(-1))
	e.Do(Add, r, one)
}

// beginIntegers takes the workCells, and sets the registers and signs for the integers in t0
// and t1. If opposite is set, t1 counts as negated. The label undecided frees the cells again.
func (e *emitter) beginIntegers(opposite bool) outcomes {
	out := e.newOutcomes(xs, xCount, ys, yCount, zs)
	e.Address(t2, At(top, workCells))
	e.Branch(Greater, t2, edge, out.undecided)
	e.Address(zs, fresh(1))
	e.Move(top, t2)
	leaveAsItWas := out.undecided
	out.undecided = e.aside(func() {
		e.Do(Sub, top, Imm(workCells))
		e.Jump(leaveAsItWas)
	})
	if opposite {
		e.Move(signs, signsDiffer)
	} else {
		e.Move(signs, zero)
	}
	load := func(w, pointer, count, own, signBits Operand) {
		loaded := e.NewLabel()
		e.branchTag(NotEqual, w, heap.TagBox, e.aside(func() {
			e.branchTag(NotEqual, w, heap.TagInt, out.undecided)
			e.integer(w, w)
			e.rarely(Less, w, zero, func() {
				e.negateRegister(w)
				e.Do(Xor, signs, signBits)
			})
			e.Move(own, w)
			e.Address(pointer, own)
			e.Move(count, one)
			e.Jump(loaded)
		}))
		e.Move(count, cell(w, heap.TagBox, 0))
		e.Move(t2, count)
		e.Do(And, t2, Imm(1<<heap.BoxKindBits-1))
		e.rarely(NotEqual, t2, word(heap.PositiveBox), func() {
			e.Branch(NotEqual, t2, word(heap.NegativeBox), out.undecided)
			e.Do(Xor, signs, signBits)
		})
		// The header counts bytes.
		e.Do(ShiftRight, count, Imm(heap.BoxKindBits+3))
		e.Branch(Greater, count, Imm(maxLimbs), out.undecided)
		e.Address(pointer, cell(w, heap.TagBox, 1))
		e.Place(loaded)
	}
	load(t0, xs, xCount, fresh(-2), Imm(xNegative.Value|signsDiffer.Value))
	load(t1, ys, yCount, fresh(-1), signsDiffer)
	e.Do(Sub, fuel, Imm(bigCost))
	return out
}

// endInteger is Heap.EndBig: it answers with the result, whose last limb zs points to. That is
// negative if signs has the bit.
func (e *emitter) endInteger(negative Operand, out outcomes) {
	first, bytes, header := xs, zs, t0
	e.Address(first, fresh(1-workCells))
	trim, big := e.here(), e.NewLabel()
	e.Branch(Equal, zs, first, e.aside(func() {
		e.Move(t1, limb(zs))
		e.Branch(Above, t1, Imm(-heap.MinInt), big)
		e.when(AnyBits, signs, negative, func() { e.negateRegister(t1) })
		e.Branch(Greater, t1, Imm(heap.MaxInt), big)
		e.intWord(t1, t1)
		e.Do(Sub, top, Imm(workCells))
		e.Jump(out.yes)
	}))
	e.Branch(NotEqual, limb(zs), zero, big)
	e.Do(Sub, zs, Imm(wordBytes))
	e.Jump(trim)

	e.Place(big)
	e.Do(Sub, bytes, first)
	e.Do(Add, bytes, Imm(wordBytes))
	e.Move(header, bytes)
	e.Do(ShiftLeft, header, Imm(heap.BoxKindBits))
	e.Move(t2, word(heap.PositiveBox))
	e.Select(AnyBits, signs, negative, t2, word(heap.NegativeBox))
	e.Do(Or, header, t2)
	e.Move(signs, header)
	e.Address(t1, freshWord(heap.TagBox, -workCells))
	e.Do(ShiftRight, bytes, Imm(3))
	e.Address(top, Indexed(top, bytes, 1, 1-workCells))
	e.Jump(out.yes)
}

// compareMagnitudes jumps if that of x is less or greater than that of y.
func (e *emitter) compareMagnitudes(less, greater Label) {
	e.Branch(Greater, xCount, yCount, greater)
	e.Branch(Less, xCount, yCount, less)
	e.Move(t1, xCount)
	again := e.here()
	e.Do(Sub, t1, one)
	e.Move(t2, limbs(xs))
	e.Branch(Above, t2, limbs(ys), greater)
	e.Branch(Below, t2, limbs(ys), less)
	e.Branch(NotEqual, t1, zero, again)
}

func (e *emitter) swapOperands() {
	e.transfer([]transfer{{xs, ys}, {ys, xs}, {xCount, yCount}, {yCount, xCount}})
}

// addIntegers answers with t0 plus t1, or if opposite is set minus t1.
func (e *emitter) addIntegers(opposite bool) {
	out, done := e.beginIntegers(opposite), e.NewLabel()
	// combine adds or subtracts the magnitudes. That of x must be at least as long.
	combine := func(op Op) {
		e.skipLimbs(yCount, xs, ys, zs)
		e.Move(t1, zero)
		e.Do(Sub, t1, yCount)
		e.AddWords(op, stillFresh(limbs(zs)), limbs(xs), limbs(ys))
		// The rest of x is copied. A carry or a borrow rarely runs far into it.
		rest := ys
		e.Move(rest, zs)
		e.Do(Sub, xCount, yCount)
		e.repeat(xCount, func() {
			e.Move(newLimb(zs), limb(xs))
			e.Do(Add, xs, Imm(wordBytes))
			e.Do(Add, zs, Imm(wordBytes))
		})
		e.Move(newLimb(zs), zero)
		again := e.here()
		e.Move(t2, limb(rest))
		e.Move(t0, t2)
		e.Do(op, t2, t1)
		e.Move(newLimb(rest), t2)
		e.Do(Add, rest, Imm(wordBytes))
		wrapped := map[Op]Cond{Add: Below, Sub: Above}[op]
		e.Branch(wrapped, t2, t0, again)
	}
	e.when(NoBits, signs, signsDiffer, func() {
		e.when(Less, xCount, yCount, e.swapOperands)
		combine(Add)
		e.Jump(done)
	})
	// The smaller magnitude is taken from the larger, whose sign the result has.
	ordered := e.NewLabel()
	e.compareMagnitudes(e.aside(func() {
		e.swapOperands()
		e.Do(Xor, signs, xNegative)
		e.Jump(ordered)
	}), ordered)
	e.Place(ordered)
	combine(Sub)
	e.Place(done)
	e.endInteger(xNegative, out)
}

// multiplyIntegers answers with t0 times t1. The low limbs of a factor that are zero only shift
// the product. So a power of two of any size costs one pass over the other factor.
func (e *emitter) multiplyIntegers() {
	out := e.beginIntegers(false)
	shiftByZeros := func(pointer, count Operand) {
		done := e.NewLabel()
		// Only the integer 0 has no other limb.
		e.Branch(Equal, count, one, done)
		e.Branch(NotEqual, limb(pointer), zero, done)
		again := e.here()
		e.Move(newLimb(zs), zero)
		e.Do(Add, zs, Imm(wordBytes))
		e.Do(Add, pointer, Imm(wordBytes))
		e.Do(Sub, count, one)
		e.Branch(Equal, limb(pointer), zero, again)
		e.Place(done)
	}
	shiftByZeros(xs, xCount)
	shiftByZeros(ys, yCount)
	e.when(Less, xCount, yCount, e.swapOperands)
	e.Move(t2, xCount)
	e.Do(Mul, t2, yCount)
	e.Branch(Greater, t2, Imm(maxProducts), out.undecided)

	// Each limb of y gives a row of the long multiplication.
	row := func(add bool) {
		e.Move(t1, zero)
		e.Do(Sub, t1, xCount)
		e.MultiplyWords(stillFresh(limbs(zs)), limbs(xs), limb(ys), add)
		e.Move(newLimb(zs), t0)
	}
	e.skipLimbs(xCount, xs, zs)
	row(false)
	e.Do(Sub, yCount, one)
	e.repeat(yCount, func() {
		e.Do(Add, ys, Imm(wordBytes))
		e.Do(Add, zs, Imm(wordBytes))
		row(true)
	})
	e.endInteger(signsDiffer, out)
}

// compareIntegers is compareNumbers for two integers.
func (e *emitter) compareIntegers() {
	out, larger, smaller, signed := e.beginIntegers(false), e.NewLabel(), e.NewLabel(), e.NewLabel()
	e.Branch(AnyBits, signs, signsDiffer, larger)
	e.compareMagnitudes(smaller, larger)
	e.Jump(signed) // t1 has counted down to 0
	e.Place(smaller)
	e.Move(t1, Imm(-1))
	e.Jump(signed)
	e.Place(larger)
	e.Move(t1, one)
	e.Place(signed)
	e.when(AnyBits, signs, xNegative, func() { e.negateRegister(t1) })
	e.Do(Sub, top, Imm(workCells))
	e.Jump(out.yes)
}
