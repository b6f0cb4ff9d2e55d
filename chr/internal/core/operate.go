package core

// This file holds the parts of instructions that run calls out to.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/arith"
	"github.com/gochr/gochr/chr/internal/heap"
)

// build returns the word for an argument in the new cell at addr, which becomes
// the variable if it is fresh.
func (a *arg) build(f *frame, addr int) heap.Word {
	if !a.fresh {
		return a.in(f)
	}
	w := heap.Pointer(heap.TagRef, addr)
	if a.kept {
		f[a.slot] = w
	}
	return w
}

func (m *Machine) putStruct(i *instr, f *frame) heap.Word {
	addr := m.Alloc(1 + len(i.args))
	cells, args := m.Cells, i.args
	cells[addr] = i.k
	for n := range args {
		cells[addr+1+n] = args[n].build(f, addr+1+n)
	}
	return heap.Pointer(heap.TagStruct, addr)
}

func (m *Machine) getStruct(i *instr, f *frame) bool {
	w := m.Deref(f[i.x])
	if w.IsVar() {
		return m.Bind(w, m.putStruct(i, f))
	}
	if !m.HasFunctor(w, i.k) {
		return false
	}
	args := i.args
	for n, cell := range m.Cells[w.Addr()+1:][:len(args)] {
		if a := &args[n]; a.kept {
			f[a.slot] = cell
		} else if !a.fresh && a.in(f) != cell && !m.Unify(a.in(f), cell) {
			return false
		}
	}
	return true
}

func (m *Machine) template(i *instr, f *frame) heap.Word {
	addr := m.Alloc(len(i.record))
	cells, delta := m.Cells[addr:], heap.Pointer(0, addr)
	copy(cells, i.record)
	for _, place := range i.pointers {
		cells[place] += delta
	}
	for n := range i.args {
		a := &i.args[n]
		cells[a.place] = a.build(f, addr+int(a.place))
	}
	return cells[0] + delta
}

func (m *Machine) copyArgs(args []arg, f *frame) {
	words := m.operands[:len(args)/2]
	for n := range words {
		words[n] = args[n].in(f)
	}
	m.CopyEach(words)
	for n, w := range words {
		f[args[len(words)+n].slot] = w
	}
}

// leaveFrame makes a last call from a frame that a choice point needs.
func (m *Machine) leaveFrame(i *instr, f *frame) *frame {
	m.pushFrame(i.size, m.stack[m.frame-1])
	callee := m.slots()
	for n := range i.args {
		callee[slot(n)] = i.args[n].in(f)
	}
	return callee
}

// values returns the dereferenced args of i in a buffer that the next call reuses.
func (m *Machine) values(i *instr, f *frame) []heap.Word {
	for n := range i.args {
		m.operands[slot(n)] = m.Deref(i.args[n].in(f))
	}
	return m.operands[:len(i.args)]
}

// askTags is where, in the k of an opTag, the tags that do not decide begin.
const askTags = 8

func (m *Machine) ask(i *instr, w heap.Word) bool {
	m.operands[0] = w
	return i.det(m, m.operands[:1])
}

// hasParts reports whether a word can be equal to a different word.
func hasParts(w heap.Word) bool { return w.Tag()-heap.TagStruct <= heap.TagBox-heap.TagStruct }

// productFits reports whether a * b is surely a small integer.
func productFits(a, b int64) bool {
	return bits.Len64(uint64(a^a>>63))+bits.Len64(uint64(b^b>>63)) < 63-heap.TagBits
}

// modulo is mod for a positive divisor. Many processors divide 32 bits faster.
func modulo(a, b int64) int64 {
	if uint64(a|b)>>32 == 0 {
		return int64(uint32(a) % uint32(b))
	}
	rem := a % b
	return rem + b&(rem>>63)
}

func (m *Machine) apply(i *instr, f *frame) heap.Word {
	a, b, function := m.Deref(f[i.x]), m.Deref(i.right(f)), arith.Op(i.low)
	if (a & b).IsInt() {
		if n, ok := arith.ApplySmall(function, a.Int(), b.Int()); ok && heap.FitsInt(n) {
			return heap.Int(n)
		}
	}
	if m.pc = i; m.IsFloat(a) || m.IsFloat(b) {
		if w := arith.ApplyFloat(&m.Heap, function, a, b); w != 0 {
			return w
		}
	}
	return m.Arith.Apply(&m.Heap, function, a, b)
}

// target returns where an opSwitch goes for a term that is no list cell.
func (i *instr) target(cells []heap.Word, w heap.Word) *instr {
	switch {
	case w.IsVar():
		return i.alt
	case w.IsStruct():
		w = cells[w.Addr()]
	case w.IsBox():
		w = heap.Key(cells, w)
	}
	for n, key := range i.keys {
		if key == w {
			return i.targets[n]
		}
	}
	return i.next
}
