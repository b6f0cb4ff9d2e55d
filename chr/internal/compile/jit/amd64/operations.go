package amd64

import (
	"encoding/binary"

	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

func (a *Assembler) Move(to, from asm.Operand) {
	prefix := byte(rexWide)
	if to.Half || from.Half {
		prefix = 0
	}
	switch {
	case to == from:
	case to.Kind == asm.Register && from.Kind != asm.Immediate:
		a.encode(prefix, 0x8b, hardware[to.Base], from)
	case to.Kind == asm.Register && from.Value>>32 == 0:
		a.encodeShort(0, 0xb8, to)
		a.imm32(from.Value)
	case from.Kind == asm.Immediate && (fits32(from.Value) || to.Half):
		a.encode(prefix, 0xc7, 0, to)
		a.imm32(from.Value)
	case to.Kind == asm.Register:
		a.encodeShort(rexWide, 0xb8, to)
		a.code = binary.LittleEndian.AppendUint64(a.code, uint64(from.Value))
	default:
		a.encode(prefix, 0x89, hardware[a.usable(to, from).Base], to)
	}
}

func (a *Assembler) Address(to, memory asm.Operand) {
	a.encode(rexWide, 0x8d, hardware[to.Base], memory)
}

// extensions has the three bits by which the processor tells apart operations that share
// an opcode.
var extensions = [...]uint8{
	asm.Add: 0, asm.Or: 1, asm.And: 4, asm.Sub: 5, asm.Xor: 6,
	asm.ShiftLeft: 4, asm.ShiftRight: 5, asm.ShiftRightSigned: 7,
}

const compareExtension = 7

func (a *Assembler) Do(op asm.Op, to, from asm.Operand) {
	switch from = a.usable(to, from); {
	case op < asm.Mul:
		a.arithmetic(extensions[op], to, from)
	case op == asm.Mul && from.Kind == asm.Immediate:
		a.encode(rexWide, 0x69, hardware[to.Base], to)
		a.imm32(from.Value)
	case op == asm.Mul:
		a.encode(rexWide, 0x0faf, hardware[to.Base], from)
	case from.Kind == asm.Immediate:
		a.encode(rexWide, 0xc1, extensions[op], to)
		a.bytes(byte(from.Value))
	default:
		a.encode(rexWide, 0xd3, extensions[op], to)
	}
}

func (a *Assembler) arithmetic(extension uint8, to, from asm.Operand) {
	switch {
	case from.Kind == asm.Register:
		a.encode(rexWide, uint16(extension)<<3|1, hardware[from.Base], to)
	case from.Kind == asm.Memory:
		a.encode(rexWide, uint16(extension)<<3|3, hardware[to.Base], from)
	case fits8(from.Value):
		a.encode(rexWide, 0x83, extension, to)
		a.bytes(byte(from.Value))
	default:
		a.encode(rexWide, 0x81, extension, to)
		a.imm32(from.Value)
	}
}

// The processor's condition codes.
const (
	ifOverflow = 0x0
	ifParity   = 0xa
)

var conditions = [...]byte{
	asm.Equal: 0x4, asm.NotEqual: 0x5, asm.Less: 0xc, asm.GreaterEqual: 0xd, asm.Greater: 0xf, asm.LessEqual: 0xe,
	asm.Below: 0x2, asm.AboveEqual: 0x3, asm.Above: 0x7, asm.BelowEqual: 0x6, asm.NoBits: 0x4, asm.AnyBits: 0x5,
}

func (a *Assembler) jumpIf(condition byte, to asm.Label) {
	a.jump(to, 0x70|condition, 0x0f, 0x80|condition)
}

func (a *Assembler) DoChecked(op asm.Op, to, from asm.Operand, overflow asm.Label) {
	a.Do(op, to, from)
	a.jumpIf(ifOverflow, overflow)
}

// Divide takes 32 bits if it can, which many processors divide several times as fast.
func (a *Assembler) Divide() {
	dividend, divisor, remainder := asm.Reg(0), asm.Reg(1), asm.Reg(2)
	wide, done := a.NewLabel(), a.NewLabel()
	a.Move(spare, dividend)
	a.Move(remainder, dividend)
	a.Do(asm.Or, remainder, divisor)
	a.Do(asm.ShiftRight, remainder, asm.Imm(32))
	a.jumpIf(conditions[asm.NotEqual], wide)
	a.encode(0, 0xf7, 6, divisor) // div
	a.Place(done)
	a.Move(dividend, spare)

	a.BeginAside()
	a.Place(wide)
	a.bytes(rexWide, 0x99)              // cqo
	a.encode(rexWide, 0xf7, 7, divisor) // idiv
	a.Jump(done)
	a.EndAside()
}

// The extensions of adc and sbb, which take in the carry flag.
const addWithCarry, subWithBorrow = 2, 3

// eachWord repeats body until register 1 has been counted up to zero. That keeps the carry flag.
func (a *Assembler) eachWord(body func()) {
	again := a.NewLabel()
	a.Place(again)
	body()
	a.encode(rexWide, 0xff, 0, asm.Reg(1)) // inc
	a.jumpIf(conditions[asm.NotEqual], again)
}

func (a *Assembler) AddWords(op asm.Op, z, x, y asm.Operand) {
	extension := uint8(addWithCarry)
	if op == asm.Sub {
		extension = subWithBorrow
	}
	a.arithmetic(extensions[asm.Xor], spare, spare) // clears the carry flag
	a.eachWord(func() {
		a.Move(spare, x)
		a.arithmetic(extension, spare, y)
		a.Move(z, spare)
	})
	a.arithmetic(addWithCarry, asm.Reg(1), asm.Imm(0))
}

func (a *Assembler) MultiplyWords(z, x, factor asm.Operand, add bool) {
	carry, low, high := asm.Reg(0), spare, asm.Reg(2)
	addToProduct := func(w asm.Operand) {
		a.Do(asm.Add, low, w)
		a.arithmetic(addWithCarry, high, asm.Imm(0))
	}
	a.Move(carry, asm.Imm(0))
	a.eachWord(func() {
		a.Move(low, x)
		if a.encode(rexWide, 0xf7, 4, factor); add { // mul
			addToProduct(z)
		}
		addToProduct(carry)
		a.Move(z, low)
		a.Move(carry, high)
	})
}

// compare sets the flags for a condition.
func (a *Assembler) compare(c asm.Cond, x, y asm.Operand) {
	switch y = a.usable(x, y); {
	case c < asm.NoBits:
		a.arithmetic(compareExtension, x, y)
	case y.Kind == asm.Register:
		a.encode(rexWide, 0x85, hardware[y.Base], x)
	case y.Kind == asm.Memory:
		a.encode(rexWide, 0x85, hardware[x.Base], y)
	case y.Value>>8 == 0:
		a.encode(rex, 0xf6, 0, x)
		a.bytes(byte(y.Value))
	default:
		a.encode(rexWide, 0xf7, 0, x)
		a.imm32(y.Value)
	}
}

func (a *Assembler) Select(c asm.Cond, x, y, to, from asm.Operand) {
	if a.compare(c, x, y); from.Kind == asm.Immediate {
		a.Move(spare, from)
		from = spare
	}
	a.encode(rexWide, 0x0f40|uint16(conditions[c]), hardware[to.Base], from)
}

func (a *Assembler) Branch(c asm.Cond, x, y asm.Operand, to asm.Label) {
	a.compare(c, x, y)
	a.jumpIf(conditions[c], to)
}

func (a *Assembler) Jump(to asm.Label)         { a.jump(to, 0xeb, 0xe9) }
func (a *Assembler) JumpTo(to asm.Operand)     { a.encode(0, 0xff, 4, to) }
func (a *Assembler) Call(to asm.Label)         { a.jump(to, 0, 0xe8) }
func (a *Assembler) Return()                   { a.bytes(0xc3) }
func (a *Assembler) Push(register asm.Operand) { a.encodeShort(0, 0x50, register) }
func (a *Assembler) Pop(register asm.Operand)  { a.encodeShort(0, 0x58, register) }
func (a *Assembler) Trap()                     { a.bytes(0x0f, 0x0b) }

// Arrive saves Go's frame pointer. Go's assembly functions may destroy the other registers.
func (a *Assembler) Arrive() { a.bytes(0x50 | rbp) }
func (a *Assembler) Depart() { a.bytes(0x58|rbp, 0xc3) }

// sse emits an instruction on floating-point registers, whose numbers are the processor's.
func (a *Assembler) sse(opcode byte, to, from asm.Float) {
	a.bytes(0x0f, opcode, 0xc0|byte(to)<<3|byte(from))
}

func (a *Assembler) FloatFromBits(to asm.Float, register asm.Operand) {
	a.bytes(0x66)
	a.encode(rexWide, 0x0f6e, uint8(to), register)
}

func (a *Assembler) FloatBits(register asm.Operand, from asm.Float) {
	a.bytes(0x66)
	a.encode(rexWide, 0x0f7e, uint8(from), register)
}

func (a *Assembler) FloatFromInt(to asm.Float, register asm.Operand) {
	a.sse(0x57, to, to) // xorps, or the conversion would wait for the old value
	a.bytes(0xf2)
	a.encode(rexWide, 0x0f2a, uint8(to), register)
}

var floatOpcodes = [...]byte{asm.FloatAdd: 0x58, asm.FloatSub: 0x5c, asm.FloatMul: 0x59, asm.FloatDiv: 0x5e, asm.FloatSqrt: 0x51}

func (a *Assembler) FloatDo(op asm.FloatOp, to, from asm.Float) {
	a.bytes(0xf2)
	a.sse(floatOpcodes[op], to, from)
}

func (a *Assembler) FloatBranch(x, y asm.Float, less, greater, unordered asm.Label) {
	a.bytes(0x66)
	a.sse(0x2e, x, y) // ucomisd
	a.jumpIf(ifParity, unordered)
	a.jumpIf(conditions[asm.Below], less)
	a.jumpIf(conditions[asm.Above], greater)
}
