package core

// This file holds the parts of instructions that run calls out to.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/arith"
	"github.com/gochr/gochr/chr/internal/heap"
)

// build returns the word for an operand in a new cell, which becomes the
// variable if it is a first occurrence.
func build(o operand, f []heap.Word, addr int) heap.Word {
	if o.isConst() {
		return heap.Word(o)
	}
	if o.isUse() {
		return f[o.slot()]
	}
	w := heap.Pointer(heap.TagRef, addr)
	if o != void {
		f[o.slot()] = w
	}
	return w
}

func (m *Machine) putStruct(i *instr, f []heap.Word) heap.Word {
	addr := m.Alloc(1 + len(i.args))
	cells := m.Cells[addr:]
	cells[0] = i.k
	for n, o := range i.args {
		cells[1+n] = build(o, f, addr+1+n)
	}
	return heap.Pointer(heap.TagStruct, addr)
}

func (m *Machine) getStruct(i *instr, f []heap.Word) bool {
	w := m.Deref(i.a.in(f))
	if w.IsVar() {
		return m.Bind(w, m.putStruct(i, f))
	}
	if !m.HasFunctor(w, i.k) {
		return false
	}
	cells := m.Cells[w.Addr()+1:]
	for n, o := range i.args {
		if o.isDef() {
			f[o.slot()] = cells[n]
		} else if o != void && !m.Unify(o.in(f), cells[n]) {
			return false
		}
	}
	return true
}

// values returns the dereferenced args of i in a buffer that the next call reuses.
func (m *Machine) values(i *instr, f []heap.Word) []heap.Word {
	if len(i.args) > len(m.operands) {
		m.operands = make([]heap.Word, 2*len(i.args))
	}
	values := m.operands[:len(i.args)]
	for n, o := range i.args {
		if o.isDef() {
			f[o.slot()] = m.NewVar()
		}
		values[n] = m.Deref(o.in(f))
	}
	return values
}

// hasParts reports whether a word can be equal to a different word.
func hasParts(w heap.Word) bool { return w.Tag()-heap.TagStruct <= heap.TagBox-heap.TagStruct }

// productFits reports whether a * b is surely a small integer.
func productFits(a, b int64) bool {
	return bits.Len64(uint64(a^a>>63))+bits.Len64(uint64(b^b>>63)) < 63-heap.TagBits
}

//go:noinline
func (m *Machine) apply(i *instr, a, b heap.Word) heap.Word {
	m.pc = i
	return m.Arith.Apply(&m.Heap, arith.Op(i.k), a, b)
}

// target returns where an opSwitch goes for a key. The first key is that of a
// list cell.
func (i *instr) target(key heap.Word) *instr {
	if key == 0 {
		return i.alt
	}
	for n, k := range i.keys {
		if k == key {
			return i.targets[n]
		}
	}
	return i.next
}
