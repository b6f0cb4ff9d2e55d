package amd64

// These tests read the encoder's bytes with an independent disassembler.

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/arch/x86/x86asm"

	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

// names has the processor's name for each register of package asm.
var names = strings.Fields("RSI RCX RDX R8 R9 R10 R11 RDI RBX R12 RBP R13 R14 R15")

const loadAddress = 0x10000000

// disassemble returns the instructions, in the notation of show. Immediates are given as
// the value that they have in effect, and a jump's target as its offset from the start.
func disassemble(t *testing.T, a *Assembler) string {
	t.Helper()
	code := make([]byte, a.Size())
	a.Finish(code, loadAddress)
	var lines []string
	for at := 0; at < len(code); {
		inst, err := x86asm.Decode(code[at:], 64)
		if err != nil {
			t.Fatalf("% x: %v", code, err)
		}
		at += inst.Len
		line := inst.Op.String()
		for _, arg := range inst.Args {
			switch arg := arg.(type) {
			case x86asm.Reg:
				line += " " + registerName(arg)
			case x86asm.Mem:
				line += " " + address(arg, inst.MemBytes)
			case x86asm.Rel:
				line += fmt.Sprint(" @", at+int(arg))
			case x86asm.Imm:
				if first, _ := inst.Args[0].(x86asm.Reg); inst.MemBytes == 4 || first >= x86asm.EAX && first <= x86asm.R15L {
					arg = x86asm.Imm(uint32(arg))
				} else if inst.MemBytes == 1 || first >= x86asm.AL && first <= x86asm.R15B {
					arg = x86asm.Imm(uint8(arg))
				}
				line += fmt.Sprint(" ", int64(arg))
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

// registerName writes the low 4 bytes of RSI as RSI:4, and its low byte as RSI:1.
func registerName(r x86asm.Reg) string {
	switch {
	case r >= x86asm.EAX && r <= x86asm.R15L:
		return (r - x86asm.EAX + x86asm.RAX).String() + ":4"
	case r >= x86asm.AL && r <= x86asm.BL:
		return (r - x86asm.AL + x86asm.RAX).String() + ":1"
	case r >= x86asm.SPB && r <= x86asm.R15B:
		return (r - x86asm.SPB + x86asm.RSP).String() + ":1"
	}
	return r.String()
}

func address(m x86asm.Mem, bytes int) string {
	var base, index string
	if m.Base != 0 {
		base = m.Base.String()
	}
	if m.Index != 0 {
		index = fmt.Sprintf("+%s*%d", m.Index, m.Scale)
	}
	return fmt.Sprintf("[%s%s%+d]:%d", base, index, int32(m.Disp), bytes)
}

// show writes an operand of so many bytes as disassemble should find it.
func show(o asm.Operand, bytes int) string {
	switch {
	case o.Kind == asm.Immediate:
		return fmt.Sprint(o.Value)
	case o.Kind == asm.Register && bytes == 8:
		return names[o.Base]
	case o.Kind == asm.Register:
		return fmt.Sprintf("%s:%d", names[o.Base], bytes)
	}
	var base, index string
	if o.Base != asm.None {
		base = names[o.Base]
	}
	if o.Index != asm.None {
		index = fmt.Sprintf("+%s*%d", names[o.Index], o.Scale)
	}
	return fmt.Sprintf("[%s%s%+d]:%d", base, index, o.Value, bytes)
}

// expect compares what emit writes with want, in which each operand has 8 bytes.
func expect(t *testing.T, emit func(*Assembler), want string, operands ...asm.Operand) {
	t.Helper()
	for _, o := range operands {
		want = strings.Replace(want, "%", show(o, 8), 1)
	}
	var a Assembler
	emit(&a)
	if got := disassemble(t, &a); got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
}

// The operands to try. The constants lie on both sides of each change of encoding.
var registers, constants, places = func() (registers, constants, places []asm.Operand) {
	for n := range asm.Registers {
		r := asm.Reg(n)
		registers, places = append(registers, r), append(places, asm.At(r, 0), asm.Indexed(r, asm.Reg((n+5)%asm.Registers), 8, -8))
	}
	for _, n := range []int64{0, 1, -1, 127, 128, -128, -129, 255, 256, math.MaxInt32, math.MaxInt32 + 1, math.MinInt32,
		math.MinInt32 - 1, math.MaxUint32, math.MaxUint32 + 1, math.MaxInt64, math.MinInt64} {
		constants = append(constants, asm.Imm(n))
	}
	return registers, constants, places
}()

// eachPair visits each register or place with each operand. Where no instruction takes
// the two together, from must first go to RAX: prelude is that move, and source is RAX.
func eachPair(visit func(to, from asm.Operand, prelude, source string)) {
	for _, to := range slices.Concat(registers, places) {
		for _, from := range slices.Concat(registers, constants, places[:4]) {
			switch {
			case from.Kind == asm.Immediate && from.Value > math.MaxInt32 && from.Value <= math.MaxUint32:
				visit(to, from, "MOV RAX:4 "+show(from, 8)+"; ", "RAX")
			case from.Kind == asm.Immediate && from.Value != int64(int32(from.Value)), from.Kind == asm.Memory && to.Kind == asm.Memory:
				visit(to, from, "MOV RAX "+show(from, 8)+"; ", "RAX")
			default:
				visit(to, from, "", show(from, 8))
			}
		}
	}
}

func TestAddresses(t *testing.T) {
	for _, base := range registers {
		for _, offset := range []int{0, 1, 127, 128, -128, -129, math.MaxInt32, math.MinInt32} {
			all := []asm.Operand{asm.At(base, offset), asm.Scaled(base, 1, offset), asm.Scaled(base, 8, offset)}
			for n, index := range registers {
				all = append(all, asm.Indexed(base, index, 1<<(n%4), offset))
			}
			for n, place := range all {
				to := registers[n%asm.Registers]
				expect(t, func(a *Assembler) { a.Address(to, place) }, "LEA % "+show(place, 0), to)
			}
		}
	}
}

func TestMoves(t *testing.T) {
	eachPair(func(to, from asm.Operand, prelude, source string) {
		want := prelude + "MOV " + show(to, 8) + " " + source
		switch isLoad := to.Kind == asm.Register && from.Kind == asm.Immediate; {
		case to == from:
			want = ""
		case isLoad && uint64(from.Value) <= math.MaxUint32:
			want = "MOV " + show(to, 4) + " " + show(from, 8)
		case isLoad:
			want = "MOV " + show(to, 8) + " " + show(from, 8)
		}
		expect(t, func(a *Assembler) { a.Move(to, from) }, want)
	})
	for _, place := range places {
		high := place
		high.Value += 4
		for _, r := range registers {
			expect(t, func(a *Assembler) { a.Move(r, place.Low()) }, "MOV "+show(r, 4)+" "+show(place, 4))
			expect(t, func(a *Assembler) { a.Move(place.High(), r) }, "MOV "+show(high, 4)+" "+show(r, 4))
		}
		expect(t, func(a *Assembler) { a.Move(place.Low(), asm.Imm(math.MaxUint32)) }, "MOV "+show(place, 4)+" 4294967295")
	}
}

func TestArithmetic(t *testing.T) {
	eachPair(func(to, from asm.Operand, prelude, source string) {
		for op, name := range map[asm.Op]string{asm.Add: "ADD", asm.Sub: "SUB", asm.And: "AND", asm.Or: "OR", asm.Xor: "XOR"} {
			expect(t, func(a *Assembler) { a.Do(op, to, from) }, prelude+name+" % "+source, to)
		}
		if to.Kind == asm.Register {
			if from.Kind == asm.Immediate && prelude == "" {
				source = show(to, 8) + " " + source
			}
			expect(t, func(a *Assembler) { a.DoChecked(asm.Mul, to, from, start(a)) }, prelude+"IMUL % "+source+"; JO @0", to)
		}
	})
	for op, name := range map[asm.Op]string{asm.ShiftLeft: "SHL", asm.ShiftRight: "SHR", asm.ShiftRightSigned: "SAR"} {
		for _, r := range registers {
			expect(t, func(a *Assembler) { a.Do(op, r, asm.Imm(63)) }, name+" % 63", r)
			expect(t, func(a *Assembler) { a.Do(op, r, asm.Reg(1)) }, name+" % RCX:1", r)
		}
	}
	expect(t, (*Assembler).Divide,
		"MOV RAX RSI; MOV RDX RSI; OR RDX RCX; SHR RDX 32; JNE @24; DIV RCX:4; MOV RSI RAX; CQO; IDIV RCX; JMP @21")
	words := func(n int) asm.Operand { return asm.Indexed(registers[n], registers[1], 8, 0) }
	z, x, y := words(3), words(4), words(5)
	for op, name := range map[asm.Op]string{asm.Add: "ADC", asm.Sub: "SBB"} {
		expect(t, func(a *Assembler) { a.AddWords(op, z, x, y) }, "XOR RAX RAX; MOV RAX %; "+name+" RAX %; MOV % RAX; INC RCX; JNE @3; ADC RCX 0", x, y, z)
	}
	const rowStart, rowEnd = "MOV RSI:4 0; MOV RAX %; MUL %; ", "ADD RAX RSI; ADC RDX 0; MOV % RAX; MOV RSI RDX; INC RCX; JNE @5"
	expect(t, func(a *Assembler) { a.MultiplyWords(z, x, places[12], false) }, rowStart+rowEnd, x, places[12], z)
	expect(t, func(a *Assembler) { a.MultiplyWords(z, x, places[12], true) }, rowStart+"ADD RAX %; ADC RDX 0; "+rowEnd, x, places[12], z, z)
}

// start returns a label for the present place.
func start(a *Assembler) asm.Label {
	l := a.NewLabel()
	a.Place(l)
	return l
}

func TestConditions(t *testing.T) {
	for c, suffix := range map[asm.Cond]string{
		asm.Equal: "E", asm.NotEqual: "NE", asm.Less: "L", asm.GreaterEqual: "GE", asm.Greater: "G", asm.LessEqual: "LE",
		asm.Below: "B", asm.AboveEqual: "AE", asm.Above: "A", asm.BelowEqual: "BE", asm.NoBits: "E", asm.AnyBits: "NE",
	} {
		test := "CMP"
		if c == asm.NoBits || c == asm.AnyBits {
			test = "TEST"
		}
		for n, r := range registers {
			x, y, from := registers[0], registers[9], places[n]
			expect(t, func(a *Assembler) { a.Branch(c, r, y, start(a)) }, test+" % %; J"+suffix+" @0", r, y)
			expect(t, func(a *Assembler) { a.Select(c, x, y, r, from) }, test+" % %; CMOV"+suffix+" % %", x, y, r, from)
			// Loading a constant must not come by an instruction that sets the flags.
			expect(t, func(a *Assembler) { a.Select(c, x, y, r, asm.Imm(0)) }, test+" % %; MOV RAX:4 0; CMOV"+suffix+" % RAX", x, y, r)
		}
	}
	eachPair(func(x, y asm.Operand, prelude, source string) {
		expect(t, func(a *Assembler) { a.Branch(asm.Less, x, y, start(a)) }, prelude+"CMP % "+source+"; JL @0", x)
		operands := show(x, 8) + " " + source
		if y.Kind == asm.Immediate && uint64(y.Value) <= math.MaxUint8 {
			operands = show(x, 1) + " " + source
		} else if y.Kind == asm.Memory && x.Kind == asm.Register {
			operands = source + " " + show(x, 8)
		}
		expect(t, func(a *Assembler) { a.Branch(asm.AnyBits, x, y, start(a)) }, prelude+"TEST "+operands+"; JNE @0")
	})
}

func TestJumps(t *testing.T) {
	// A jump backward is short as long as that reaches.
	for n := 120; n < 135; n++ {
		expect(t, func(a *Assembler) {
			top := start(a)
			for range n {
				a.Return()
			}
			a.Jump(top)
		}, strings.Repeat("RET; ", n)+"JMP @0")
	}
	emit := func(a *Assembler) {
		end := a.NewLabel()
		a.BeginAside()
		outer := start(a)
		a.BeginAside()
		inner := start(a)
		a.Jump(end)
		a.EndAside()
		a.Jump(inner)
		a.EndAside()
		a.Call(outer)
		a.Call(a.Outside(loadAddress - 4096))
		a.Place(end)
		a.Trap()
		if a.Offset(end) != 10 || a.Offset(inner) != 17 {
			t.Errorf("the labels are at %d and %d", a.Offset(end), a.Offset(inner))
		}
	}
	const want = "CALL @12; CALL @-4096; UD2; JMP @17; JMP @10"
	expect(t, emit, want)
	expect(t, func(a *Assembler) { emit(a); a.Reset(); emit(a) }, want)
	for _, o := range slices.Concat(registers, places) {
		expect(t, func(a *Assembler) { a.JumpTo(o) }, "JMP %", o)
	}
	for _, r := range registers {
		expect(t, func(a *Assembler) { a.Arrive(); a.Push(r); a.Pop(r); a.Depart() }, "PUSH RBP; PUSH %; POP %; POP RBP; RET", r, r)
	}
}

func TestFloats(t *testing.T) {
	for f := range asm.Float(2) {
		x, other := fmt.Sprint("X", f), fmt.Sprint("X", 1-f)
		for _, r := range registers {
			expect(t, func(a *Assembler) { a.FloatFromBits(f, r) }, "MOVQ "+x+" %", r)
			expect(t, func(a *Assembler) { a.FloatBits(r, f) }, "MOVQ % "+x, r)
			expect(t, func(a *Assembler) { a.FloatFromInt(f, r) }, "XORPS "+x+" "+x+"; CVTSI2SD "+x+" %", r)
		}
		for op, name := range map[asm.FloatOp]string{
			asm.FloatAdd: "ADDSD", asm.FloatSub: "SUBSD", asm.FloatMul: "MULSD", asm.FloatDiv: "DIVSD", asm.FloatSqrt: "SQRTSD",
		} {
			expect(t, func(a *Assembler) { a.FloatDo(op, f, 1-f) }, name+" "+x+" "+other)
		}
		expect(t, func(a *Assembler) {
			a.FloatBranch(f, 1-f, a.Outside(loadAddress-1), a.Outside(loadAddress-2), a.Outside(loadAddress-3))
		}, "UCOMISD "+x+" "+other+"; JP @-3; JB @-1; JA @-2")
	}
}
