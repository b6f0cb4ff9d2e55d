// Package amd64 encodes the operations of package asm for x86-64. It uses only
// instructions that every such processor has.
package amd64

import (
	"encoding/binary"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

// The processor's registers, as far as they are named here.
const (
	rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi = 0, 1, 2, 3, 4, 5, 6, 7
)

// hardware maps the registers of package asm to the processor's. rax is kept
// back, for operands that no instruction takes as they are.
var hardware = [asm.Registers + 1]uint8{rsi, rcx, rdx, 8, 9, 10, 11, rdi, rbx, 12, rbp, 13, 14, 15, rax}

var spare = asm.Reg(asm.Registers)

func fits8(n int64) bool  { return n == int64(int8(n)) }
func fits32(n int64) bool { return n == int64(int32(n)) }

// The bits of a REX prefix.
const (
	rex      = 0x40
	rexWide  = rex | 8
	rexReg   = rex | 4
	rexIndex = rex | 2
	rexBase  = rex | 1
)

// encode emits an instruction whose ModRM byte has reg, a register of the
// processor or an extension of the opcode, and the operand rm. An opcode above
// 0xff takes two bytes.
func (a *Assembler) encode(prefix byte, opcode uint16, reg uint8, rm asm.Operand) {
	// An address with no base is encoded like rbp, and one with no index like rsp.
	base, index := uint8(rbp), uint8(rsp)
	if rm.Base != asm.None {
		base = hardware[rm.Base]
	}
	if rm.Kind == asm.Memory && rm.Index != asm.None {
		index = hardware[rm.Index]
	}
	prefix |= reg>>3*rexReg | index>>3*rexIndex | base>>3*rexBase
	code := a.code
	if prefix != 0 {
		code = append(code, prefix)
	}
	if opcode > 0xff {
		code = append(code, byte(opcode>>8))
	}
	reg, base = reg&7<<3, base&7
	if code = append(code, byte(opcode)); rm.Kind == asm.Register {
		a.code = append(code, 0xc0|reg|base)
		return
	}
	mode, offsetBytes := byte(0x80), 4
	switch {
	case rm.Base == asm.None:
		mode = 0
	case rm.Value == 0 && base != rbp:
		mode, offsetBytes = 0, 0
	case fits8(rm.Value):
		mode, offsetBytes = 0x40, 1
	}
	if index == rsp && base != rsp {
		code = append(code, mode|reg|base)
	} else {
		code = append(code, mode|reg|rsp, byte(bits.TrailingZeros8(max(rm.Scale, 1)))<<6|index&7<<3|base)
	}
	a.code = binary.LittleEndian.AppendUint32(code, uint32(rm.Value))[:len(code)+offsetBytes]
}

// encodeShort emits an instruction that has its register in the opcode.
func (a *Assembler) encodeShort(prefix, opcode byte, register asm.Operand) {
	r := hardware[register.Base]
	if prefix |= r >> 3 * rexBase; prefix != 0 {
		a.code = append(a.code, prefix)
	}
	a.code = append(a.code, opcode|r&7)
}

func (a *Assembler) bytes(code ...byte) { a.code = append(a.code, code...) }
func (a *Assembler) imm32(n int64)      { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(n)) }

// usable returns an operand with the value of from that one instruction can take together
// with to. None takes two places in memory, or a constant of over 32 bits, so those go
// through the spare register.
func (a *Assembler) usable(to, from asm.Operand) asm.Operand {
	if from.Kind == asm.Immediate && !fits32(from.Value) || from.Kind == asm.Memory && to.Kind == asm.Memory {
		a.Move(spare, from)
		return spare
	}
	return from
}
