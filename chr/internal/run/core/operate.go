package core

// This file holds the parts of instructions that run calls out to.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

func (m *Machine) putStruct(i *bytecode.Instr, f *bytecode.Frame) heap.Word {
	addr := m.Alloc(1 + len(i.Args))
	cells, args := m.Fresh(addr, 1+len(i.Args)), i.Args
	cells[0] = i.K
	for n := range args {
		cells[1+n] = args[n].Build(f, addr+1+n)
	}
	return heap.Pointer(heap.TagStruct, addr)
}

func (m *Machine) getStruct(i *bytecode.Instr, f *bytecode.Frame) bool {
	w := m.Deref(f[i.X])
	if w.IsVar() {
		built := m.putStruct(i, f)
		return m.BindSimply(w, built) || m.Bind(w, built)
	}
	if !m.HasFunctor(w, i.K) {
		return false
	}
	args := i.Args
	for n, cell := range m.Cells[w.Addr()+1:][:len(args)] {
		if a := &args[n]; a.Kept {
			f[a.Slot] = cell
		} else if !a.Fresh && a.In(f) != cell && !m.Unify(a.In(f), cell) {
			return false
		}
	}
	return true
}

func (m *Machine) template(i *bytecode.Instr, f *bytecode.Frame) heap.Word {
	addr := m.Alloc(len(i.Record))
	cells, delta := m.Fresh(addr, len(i.Record)), heap.Pointer(0, addr)
	copy(cells, i.Record)
	for _, place := range i.Pointers {
		cells[place] += delta
	}
	for n := range i.Args {
		a := &i.Args[n]
		cells[a.Place] = a.Build(f, addr+int(a.Place))
	}
	return cells[0] + delta
}

func (m *Machine) copyArgs(args []bytecode.Arg, f *bytecode.Frame, copyEach func(*heap.Heap, []heap.Word)) {
	words := m.operands[:len(args)/2]
	for n := range words {
		words[n] = args[n].In(f)
	}
	copyEach(&m.Heap, words)
	for n, w := range words {
		f[args[len(words)+n].Slot] = w
	}
}

// pass sets the arguments of a call, whose frame may be the caller's.
func pass(i *bytecode.Instr, f, callee *bytecode.Frame) {
	moves, sets := i.Moves, i.Sets
	for n := range moves {
		callee[moves[n].To] = f[moves[n].From]
	}
	for n := range sets {
		callee[sets[n].Slot] = sets[n].K
	}
}

// load copies some cells of a term to slots.
func load(moves []bytecode.Transfer, cells []heap.Word, f *bytecode.Frame) {
	for n := range moves {
		f[moves[n].To] = cells[moves[n].From]
	}
}

// leaveFrame makes a last call from a frame that a choice point needs.
func (m *Machine) leaveFrame(i *bytecode.Instr, f *bytecode.Frame) {
	m.pushFrame(i.Size, m.Stack[m.Frame-1])
	callee := m.slots()
	for n := range i.Args {
		callee[bytecode.Slot(n)] = i.Args[n].In(f)
	}
}

// values returns the dereferenced args of i in a buffer that the next call reuses.
func (m *Machine) values(i *bytecode.Instr, f *bytecode.Frame) []heap.Word {
	args, cells := i.Args, m.Cells
	for n := range args {
		m.operands[bytecode.Slot(n)] = heap.Deref(cells, args[n].In(f))
	}
	return m.operands[:len(args)]
}

func (m *Machine) ask(i *bytecode.Instr, w heap.Word) bool {
	m.operands[0] = w
	return i.Func.(Det)(m, m.operands[:1])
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

func (m *Machine) apply(i *bytecode.Instr, f *bytecode.Frame) heap.Word {
	a, b, function := m.Deref(f[i.X]), m.Deref(i.Right(f)), arith.Op(i.Low)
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
