package jit

// Small integers are computed in line, and floats and short big integers by routines.
// Other numbers, and errors, go to Go.

import (
	"sync"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// function is how machine code computes an evaluable function.
type function struct {
	// small sets z to the result for the words of two small integers, or jumps to toGo
	// if that is not a small integer. It may destroy t0 to t2.
	small func(e *emitter, z, a, b Operand, toGo Label)
	// float is the routine to try if an operand is not a small integer, or 0 for none. Where
	// there is small too, it also takes big integers, and small ones whose result is big.
	float routine
}

// evaluables lists the functions that have machine code, the commonest first.
var evaluables = [...]struct {
	name  string
	arity int
	function
}{
	{"+", 2, function{(*emitter).add, floatAdd}},
	{"-", 2, function{(*emitter).subtract, floatSub}},
	{"*", 2, function{(*emitter).multiply, floatMul}},
	{"/", 2, function{float: floatDiv}},
	{"sqrt", 1, function{float: floatSqrt}},
	{"float", 1, function{float: toFloat}},
	{"//", 2, function{small: dividing(quotient, false)}},
	{"rem", 2, function{small: dividing(remainder, false)}},
	{"div", 2, function{small: dividing(quotient, true)}},
	{"mod", 2, function{small: (*emitter).modulo}},
	{"min", 2, function{small: choosing(Less)}},
	{"max", 2, function{small: choosing(Greater)}},
	{`/\`, 2, function{small: bitwise(And)}},
	{`\/`, 2, function{small: bitwise(Or)}},
	{"xor", 2, function{small: bitwise(Xor)}},
	{"<<", 2, function{small: (*emitter).shiftLeft}},
	{">>", 2, function{small: (*emitter).shiftRight}},
	{"-", 1, function{small: (*emitter).negate}},
	{"abs", 1, function{small: (*emitter).absolute}},
	{`\`, 1, function{small: (*emitter).complement}},
}

var functions = sync.OnceValue(func() map[arith.Op]function {
	table := map[arith.Op]function{}
	for _, f := range evaluables {
		op, _ := arith.Lookup(term.Intern(f.name), f.arity)
		table[op] = f.function
	}
	return table
})

var intBits = Imm(heap.TagInt)

// untagged returns the word of a small integer without its tag, which is 8 times its
// value: as a constant if w is one, and otherwise in the register to. Adding that to
// the word of another integer gives the word of their sum.
func (e *emitter) untagged(to, w Operand) Operand {
	if w.Kind == Immediate {
		return Imm(w.Value - int64(heap.TagInt))
	}
	e.Address(to, At(w, -int(heap.TagInt)))
	return to
}

// integer puts the integer that a word holds in a register.
func (e *emitter) integer(to, w Operand) {
	if w.Kind == Immediate {
		e.Move(to, Imm(heap.Word(w.Value).Int()))
		return
	}
	e.Move(to, w)
	e.Do(ShiftRightSigned, to, tagBits)
}

// intWord puts in a register the word for the small integer in another.
func (e *emitter) intWord(to, n Operand) { e.Address(to, Scaled(n, wordBytes, int(heap.TagInt))) }

func (e *emitter) add(z, a, b Operand, toGo Label) {
	e.Move(z, a)
	e.DoChecked(Add, z, e.untagged(t0, b), toGo)
}

func (e *emitter) subtract(z, a, b Operand, toGo Label) {
	e.Move(z, a)
	e.DoChecked(Sub, z, e.untagged(t0, b), toGo)
}

func (e *emitter) multiply(z, a, b Operand, toGo Label) {
	e.integer(z, a)
	e.DoChecked(Mul, z, e.untagged(t0, b), toGo)
	e.Do(Or, z, intBits)
}

// The registers of Assembler.Divide.
var dividend, divisor, quotient, remainder = t0, t1, t0, t2

// dividing returns a division whose result is the quotient or the remainder. It rounds
// toward zero, or if floored is set toward minus infinity. Go divides by zero or less.
func dividing(result Operand, floored bool) func(e *emitter, z, a, b Operand, toGo Label) {
	return func(e *emitter, z, a, b Operand, toGo Label) {
		e.integer(dividend, a)
		if e.integer(divisor, b); b.Kind != Immediate || heap.Word(b.Value).Int() <= 0 {
			e.Branch(LessEqual, divisor, zero, toGo)
		}
		if e.Divide(); floored {
			e.rarely(Less, remainder, zero, func() {
				e.Do(Sub, quotient, one)
				e.Do(Add, remainder, divisor)
			})
		}
		e.intWord(z, result)
	}
}

func (e *emitter) modulo(z, a, b Operand, toGo Label) {
	if n := heap.Word(b.Value).Int(); b.Kind == Immediate && n > 0 && n&(n-1) == 0 {
		bitwise(And)(e, z, a, word(heap.Int(n-1)), toGo)
	} else {
		dividing(remainder, true)(e, z, a, b, toGo)
	}
}

// choosing returns min or max: the result is a if that is better than b.
func choosing(better Cond) func(e *emitter, z, a, b Operand, toGo Label) {
	return func(e *emitter, z, a, b Operand, _ Label) {
		e.Move(z, b)
		e.Select(better, a, z, z, a)
	}
}

// bitwise works on whole words. And and Or keep the tag, and Xor clears it.
func bitwise(op Op) func(e *emitter, z, a, b Operand, toGo Label) {
	return func(e *emitter, z, a, b Operand, _ Label) {
		e.Move(z, a)
		if e.Do(op, z, b); op == Xor {
			e.Do(Or, z, intBits)
		}
	}
}

// shiftCount puts a count in t1, or jumps if it is negative or too large.
func (e *emitter) shiftCount(b Operand, toGo Label) {
	e.integer(t1, b)
	e.Branch(Above, t1, Imm(63), toGo)
}

func (e *emitter) shiftLeft(z, a, b Operand, toGo Label) {
	e.shiftCount(b, toGo)
	e.Move(z, e.untagged(t0, a))
	e.Do(ShiftLeft, z, t1)
	// The result fits if shifting it back gives the operand.
	e.Move(t2, z)
	e.Do(ShiftRightSigned, t2, t1)
	e.Branch(NotEqual, t2, t0, toGo)
	e.Do(Or, z, intBits)
}

func (e *emitter) shiftRight(z, a, b Operand, toGo Label) {
	e.shiftCount(b, toGo)
	e.Move(z, a)
	e.Do(ShiftRightSigned, z, t1)
	e.Do(Or, z, intBits)
}

func (e *emitter) negate(z, a, _ Operand, toGo Label) { e.subtract(z, word(heap.Int(0)), a, toGo) }

func (e *emitter) absolute(z, a, b Operand, toGo Label) {
	e.negate(z, a, b, toGo)
	e.Select(Greater, a, z, z, a)
}

func (e *emitter) complement(z, a, _ Operand, _ Label) {
	e.Move(z, a)
	e.Do(Xor, z, Imm(^heap.TagMask))
}

// needsEvaluator reports whether an operation usually takes Go, even for small integers.
func needsEvaluator(i *bytecode.Instr) bool {
	f, ok := functions()[arith.Op(i.Low)]
	return !ok || f.float == floatDiv || i.K != 0 && !i.K.IsInt()
}

// numbers returns the dereferenced operands of an instruction.
func (c *compiler) numbers(i *bytecode.Instr) (a, b Operand) {
	a, b = c.load(i.X), c.right(i)
	return c.needBound(a, c.interpret), c.needBound(b, c.interpret)
}

// branchUnlessSmall jumps unless both operands are small integers.
func (c *compiler) branchUnlessSmall(a, b Operand, to func() Label) {
	switch isSmall := func(o Operand) bool { return c.known(o).within(intTag) }; {
	case isSmall(a) && isSmall(b):
	case isSmall(a):
		c.branchTag(NotEqual, b, heap.TagInt, to())
	case isSmall(b):
		c.branchTag(NotEqual, a, heap.TagInt, to())
	default:
		// An integer's tag has all three bits set, so one test serves both.
		c.Move(t2, a)
		c.Do(And, t2, b)
		c.branchTag(NotEqual, t2, heap.TagInt, to())
	}
}

// apply writes Add, Sub, Mul, IntDiv, Mod and Apply.
func (c *compiler) apply(i *bytecode.Instr) bool {
	f, ok := functions()[arith.Op(i.Low)]
	if !ok || i.K != 0 && !i.K.IsInt() {
		return c.giveUp(i)
	}
	a, b := c.numbers(i)
	if f.float == 0 {
		c.branchUnlessSmall(a, b, c.interpret)
		c.narrow(a, intTag)
		z := c.define(i.Z, intTag)
		f.small(&c.emitter, z, a, b, c.interpret())
		c.Move(slot(int(i.Z)), z)
		return true
	}

	done, other, tags := c.NewLabel(), c.NewLabel(), intTag
	if f.small != nil || f.float == floatDiv {
		c.branchUnlessSmall(a, b, func() Label { tags |= boxTag; return other })
	}
	if f.small == nil {
		tags = boxTag
	}
	z := c.define(i.Z, tags)
	onOthers := func() {
		c.Place(other)
		c.Move(t0, a)
		c.Move(t1, b)
		c.call(f.float)
		c.Branch(NotEqual, t0, yes, c.interpret())
		c.Move(z, t1)
	}
	switch {
	case f.small != nil:
		// If both operands are known to be small, the code that follows counts on a small result.
		if tags == intTag {
			f.small(&c.emitter, z, a, b, c.interpret())
			break
		}
		f.small(&c.emitter, z, a, b, other)
		c.aside(func() { onOthers(); c.Jump(done) })
	case f.float == floatDiv:
		// The quotient of two integers depends on flags.
		c.Jump(c.interpret())
		fallthrough
	default:
		onOthers()
	}
	c.Place(done)
	c.Move(slot(int(i.Z)), z)
	c.room = min(c.room, roomCells-2)
	return true
}

func (c *compiler) eval(i *bytecode.Instr) bool {
	r := c.needBound(c.load(i.X), c.interpret)
	if c.known(r).within(intTag) {
		c.set(i.Z, r, intTag)
		return true
	}
	z, done := c.define(i.Z, intTag|boxTag), c.NewLabel()
	c.Move(z, r)
	c.branchTag(NotEqual, r, heap.TagInt, c.aside(func() {
		c.Move(t0, r)
		c.call(evaluateTerm)
		c.Branch(NotEqual, t0, yes, c.interpret())
		c.Move(z, t1)
		c.Jump(done)
	}))
	c.Place(done)
	c.Move(slot(int(i.Z)), z)
	c.room = min(c.room, roomCells-2)
	return true
}

// orders has the condition for each set of outcomes of a comparison. In a set, bit 0 stands
// for less, bit 1 for equal and bit 2 for greater, so =< is 0b011.
var orders = [...]Cond{0b001: Less, 0b010: Equal, 0b011: LessEqual, 0b100: Greater, 0b101: NotEqual, 0b110: GreaterEqual}

// passingOrders returns the set of outcomes that pass a Compare.
func passingOrders(low, span uint64) (passing int) {
	for n := range 3 {
		if uint64(n-1)-low <= span {
			passing |= 1 << n
		}
	}
	return passing
}

func (c *compiler) compare(i *bytecode.Instr) bool {
	if i.K != 0 && !i.K.IsInt() {
		return c.giveUp(i)
	}
	a, b := c.numbers(i)
	fails, passed := orders[passingOrders(i.Low, i.Span)].Not(), c.NewLabel()
	c.branchUnlessSmall(a, b, func() Label {
		return c.aside(func() {
			c.Move(t0, a)
			c.Move(t1, b)
			c.call(compareNumbers)
			c.Branch(NotEqual, t0, yes, c.interpret())
			c.Branch(fails, t1, zero, c.fail())
			c.Jump(passed)
		})
	})
	c.Branch(fails, a, b, c.fail())
	c.Place(passed)
	return true
}
