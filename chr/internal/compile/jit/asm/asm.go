// Package asm is the small set of operations that machine code is written in.
// It knows no processor: each has an Assembler of its own.
package asm

// Registers is how many general registers there are. All hold 64 bits.
const Registers = 14

// Kind says what an Operand is.
type Kind uint8

// The kinds of operand. The zero Operand is none.
const (
	Register Kind = iota + 1
	Immediate
	Memory
)

// None stands for the base or index that an address lacks.
const None = 0xff

// Operand is a register, a constant or a place in memory.
type Operand struct {
	// Value is the constant, or the displacement of an address.
	Value int64
	Kind  Kind
	// An address is Base + Index*Scale + Value. A register is in Base.
	Base, Index, Scale uint8
	// Half makes a Move 32 bits wide. A load clears the upper bits.
	Half bool
	// Region names the array that an address lies in. Only a check of bounds looks at it.
	Region uint8
}

// Reg returns register n.
func Reg(n int) Operand { return Operand{Kind: Register, Base: uint8(n)} }

// Imm returns a constant.
func Imm[N ~int | ~int32 | ~int64 | ~uint64 | ~uint32 | ~uint8 | ~uintptr](n N) Operand {
	return Operand{Kind: Immediate, Value: int64(n)}
}

// At returns the memory at base + offset.
func At(base Operand, offset int) Operand {
	return Operand{Kind: Memory, Base: base.Base, Index: None, Value: int64(offset)}
}

// Indexed returns the memory at base + index*scale + offset. The scale is 1, 2, 4 or 8.
func Indexed(base, index Operand, scale, offset int) Operand {
	return Operand{Kind: Memory, Base: base.Base, Index: index.Base, Scale: uint8(scale), Value: int64(offset)}
}

// Scaled returns the address index*scale + offset.
func Scaled(index Operand, scale, offset int) Operand {
	return Indexed(Operand{Base: None}, index, scale, offset)
}

// Low returns the first 32 bits of a word in memory.
func (o Operand) Low() Operand { o.Half = true; return o }

// High returns the last 32 bits of a word in memory.
func (o Operand) High() Operand { o.Half, o.Value = true, o.Value+4; return o }

// In returns the same memory, known to lie in a region.
func (o Operand) In(region uint8) Operand { o.Region = region; return o }

// Op is an operation on integers, which wraps around.
type Op uint8

// The operations. A shift is by a constant, or by register 1.
const (
	Add Op = iota
	Sub
	And
	Or
	Xor
	Mul
	ShiftLeft
	ShiftRight
	ShiftRightSigned
)

// Cond compares two operands.
type Cond uint8

// The conditions, each beside its negation. Less and its kin are signed, Below
// and its kin unsigned, and the last two test the bits that the operands share.
const (
	Equal Cond = iota
	NotEqual
	Less
	GreaterEqual
	Greater
	LessEqual
	Below
	AboveEqual
	Above
	BelowEqual
	NoBits
	AnyBits
)

// Not returns the negation.
func (c Cond) Not() Cond { return c ^ 1 }

// FloatOp is an operation on doubles, rounded to nearest.
type FloatOp uint8

// The operations on doubles. Sqrt ignores its first operand.
const (
	FloatAdd FloatOp = iota
	FloatSub
	FloatMul
	FloatDiv
	FloatSqrt
)

// Float is one of two floating-point registers.
type Float uint8

// Label is a place in the code. The zero Label is none.
type Label int32

// Assembler collects the operations of one piece of code.
type Assembler interface {
	// NewLabel returns a label that has yet to be placed.
	NewLabel() Label
	Place(Label)
	// Outside returns a label for code that is already in memory, within 128 MiB.
	Outside(address uintptr) Label
	// BeginAside moves what is emitted until EndAside out of the main line. They nest.
	BeginAside()
	EndAside()

	// Move copies any operand to a register or to memory.
	Move(to, from Operand)
	// Address puts an address in a register.
	Address(to, memory Operand)
	// Do is to = to op from. Mul and the shifts need a register as to.
	Do(op Op, to, from Operand)
	// DoChecked is Do for Add, Sub and Mul that jumps on signed overflow.
	DoChecked(op Op, to, from Operand, overflow Label)
	// Divide divides register 0 by the positive register 1, rounding toward zero.
	// It leaves the quotient in register 0 and the remainder in register 2.
	Divide()
	// AddWords sets z to x plus y, or with Sub to x minus y, for numbers of n words, the lowest
	// first. Register 1 is the index of all three operands: it starts at -n, which is not 0, and
	// is counted up to -1. In the end it holds the carry or the borrow, 0 or 1.
	AddWords(op Op, z, x, y Operand)
	// MultiplyWords sets such a number z to x times the word factor, or adds that product to z.
	// It leaves the word that carries over in register 0, and destroys registers 1 and 2.
	MultiplyWords(z, x, factor Operand, add bool)
	// Select moves from to the register to if a and b meet the condition.
	Select(c Cond, a, b, to, from Operand)

	// Branch jumps if a, which is no constant, and b meet the condition.
	Branch(c Cond, a, b Operand, to Label)
	Jump(Label)
	// JumpTo jumps to the address that an operand holds.
	JumpTo(Operand)
	// Call, Return, Push and Pop may use a few dozen words of the Go stack.
	Call(Label)
	Return()
	Push(register Operand)
	Pop(register Operand)
	// Arrive starts the code that Go calls, and Depart returns to Go.
	Arrive()
	Depart()
	// Trap kills the process.
	Trap()

	// FloatFromBits and FloatBits copy bits; FloatFromInt converts a number.
	FloatFromBits(to Float, register Operand)
	FloatBits(register Operand, from Float)
	FloatFromInt(to Float, register Operand)
	FloatDo(op FloatOp, to, from Float)
	// FloatBranch jumps to the label for the order of a and b, or goes on if they are equal.
	FloatBranch(a, b Float, less, greater, unordered Label)

	// Size returns the length of the code in bytes.
	Size() int
	// Offset returns where a label is in the finished code.
	Offset(Label) int
	// Finish writes the code, which is to run at an address.
	Finish(code []byte, address uintptr)
	// Reset empties the assembler, and keeps its buffers.
	Reset()
}
