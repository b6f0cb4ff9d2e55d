package amd64

// This file keeps track of labels, and joins the main line and what was set aside.

import (
	"encoding/binary"

	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

const (
	// maxAside is how deep code may be set aside within code that is.
	maxAside = 6
	// These two stand for the section of a label that is in none.
	unplaced = -1
	outside  = -2
)

// position is an offset in a section, or an address outside.
type position struct {
	section int
	offset  int
}

// jump is a 32-bit distance that ends at a position and has yet to be filled in.
type jump struct {
	end position
	to  asm.Label
}

// Assembler encodes the operations of package asm for amd64. The zero value is empty.
type Assembler struct {
	// code is the section being written, which is sections[depth] between uses.
	code     []byte
	sections [maxAside][]byte
	depth    int
	labels   []position
	jumps    []jump
}

// NewLabel implements asm.Assembler, as do all the exported methods.
func (a *Assembler) NewLabel() asm.Label {
	a.labels = append(a.labels, position{section: unplaced})
	return asm.Label(len(a.labels))
}

func (a *Assembler) Place(l asm.Label) { a.labels[l-1] = position{a.depth, len(a.code)} }

func (a *Assembler) Outside(address uintptr) asm.Label {
	a.labels = append(a.labels, position{outside, int(address)})
	return asm.Label(len(a.labels))
}

func (a *Assembler) BeginAside() { a.switchTo(a.depth + 1) }
func (a *Assembler) EndAside()   { a.switchTo(a.depth - 1) }

func (a *Assembler) switchTo(depth int) {
	a.sections[a.depth] = a.code
	a.code, a.depth = a.sections[depth], depth
}

// starts returns where each section begins, and where the last ends.
func (a *Assembler) starts() (starts [maxAside + 1]int) {
	a.switchTo(0)
	for n, section := range a.sections {
		starts[n+1] = starts[n] + len(section)
	}
	return starts
}

func (a *Assembler) Size() int { return a.starts()[maxAside] }

func (a *Assembler) Offset(l asm.Label) int {
	at := a.labels[l-1]
	return a.starts()[at.section] + at.offset
}

func (a *Assembler) Finish(code []byte, address uintptr) {
	starts := a.starts()
	for n, section := range a.sections {
		copy(code[starts[n]:], section)
	}
	for _, j := range a.jumps {
		end, to := starts[j.end.section]+j.end.offset, a.labels[j.to-1]
		target := to.offset - int(address)
		if to.section != outside {
			target = starts[to.section] + to.offset
		}
		binary.LittleEndian.PutUint32(code[end-4:], uint32(target-end))
	}
}

func (a *Assembler) Reset() {
	a.switchTo(0)
	for n := range a.sections {
		a.sections[n] = a.sections[n][:0]
	}
	a.code, a.labels, a.jumps = a.sections[0], a.labels[:0], a.jumps[:0]
}

// jump emits a jump, with the short opcode if the label is known to be near.
func (a *Assembler) jump(to asm.Label, short byte, long ...byte) {
	if at := a.labels[to-1]; short != 0 && at.section == a.depth {
		if distance := int64(at.offset - len(a.code) - 2); fits8(distance) {
			a.code = append(a.code, short, byte(distance))
			return
		}
	}
	a.code = append(append(a.code, long...), 0, 0, 0, 0)
	a.jumps = append(a.jumps, jump{position{a.depth, len(a.code)}, to})
}
