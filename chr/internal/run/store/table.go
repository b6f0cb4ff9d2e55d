package store

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A table maps hashes to lists by open addressing. It is a struct: the number
// of slots taken, then a power of two of slots. A slot keeps its hash when its
// list empties, since the key is likely to come back, until the next rebuild.
const (
	tableTaken = 1
	tableSlots = 2

	slotHash  = 0
	slotHead  = 1
	slotCells = 2

	minSlots = 32
)

// prefixNodes is how much of a key is hashed, and so how much of an indexed
// argument is searched for variables. It bounds the cost of storing a
// constraint with a large argument.
const prefixNodes = 128

var tableName = term.Intern("$chr_table")

// mixKey folds one argument into a hash, or returns a variable in it.
func mixKey(h *heap.Heap, sum uint64, w heap.Word) (uint64, heap.Word) {
	if w = h.Deref(w); !w.IsPointer() {
		return mixWord(sum, w), 0
	}
	if w.IsVar() {
		return 0, w
	}
	return h.HashPrefix(sum, w, prefixNodes)
}

// mixWord folds in an atom or a small integer. A key of one such word is its own hash, so the
// keys 1, 2, 3 get neighbouring slots, which share cache lines.
func mixWord(sum uint64, w heap.Word) uint64 { return sum*0x9e3779b97f4a7c15 + uint64(w) }

func hashWord(sum uint64) heap.Word { return heap.Word(sum) | heap.TagInt }

func newTable(h *heap.Heap, slots int) heap.Word {
	if slots*slotCells >= heap.MaxArity {
		panic(term.ResourceError("memory"))
	}
	addr := newRecord(h, heap.Functor(tableName, tableSlots-1+slots*slotCells))
	h.Fill(addr+tableTaken, heap.Int(0))
	return heap.Pointer(heap.TagStruct, addr)
}

func slotCount(h *heap.Heap, table heap.Word) int { return h.Cells[table.Addr()].Arity() / slotCells }

// slot returns the address of the slot for hash, which may be an empty one.
func slot(h *heap.Heap, table, hash heap.Word) int {
	mask := slotCount(h, table) - 1
	// Runs of keys fill runs of slots, so after a collision the step is random.
	for i := int(hash >> heap.TagBits); ; i += int(heap.Mix(0, hash)>>32) | 1 {
		addr := table.Addr() + tableSlots + (i&mask)*slotCells
		if found := h.Cells[addr+slotHash]; found == hash || found == heap.Nil {
			return addr
		}
	}
}

// claim returns the address of the head of the list for hash, in the table held
// by the cell holder.
func (s *Store) claim(h *heap.Heap, holder int, hash heap.Word) int {
	table := h.Cells[holder]
	addr := slot(h, table, hash)
	if h.Cells[addr+slotHash] == hash {
		return addr + slotHead
	}
	// A table is rebuilt when it is half full. But backtracking undoes that, and a search could
	// then repeat it at every step. So rebuildDebt, which backtracking leaves alone, makes a
	// table that is older than the choice point wait for more new keys, unless it is nearly full.
	s.rebuildDebt--
	taken, slots := int(h.Cells[table.Addr()+tableTaken].Int())+1, slotCount(h, table)
	if 2*taken > slots && (s.rebuildDebt <= 0 || table.Addr() >= h.Bar || 8*taken > 7*slots) {
		s.rebuildDebt = slots / 8
		h.Assign(holder, rebuild(h, table))
		return s.claim(h, holder, hash)
	}
	h.Assign(table.Addr()+tableTaken, heap.Int(int64(taken)))
	h.Assign(addr+slotHash, hash)
	return addr + slotHead
}

// rebuild returns a table with the nonempty lists of old and room for more.
func rebuild(h *heap.Heap, old heap.Word) heap.Word {
	from := old.Addr() + tableSlots
	to := from + slotCount(h, old)*slotCells
	taken, slots := 0, minSlots
	for addr := from; addr < to; addr += slotCells {
		if h.Cells[addr+slotHead] != heap.Nil {
			taken++
		}
	}
	for slots < 3*taken {
		slots *= 2
	}
	table := newTable(h, slots)
	h.Fill(table.Addr()+tableTaken, heap.Int(int64(taken)))
	for addr := from; addr < to; addr += slotCells {
		if hash, head := h.Cells[addr+slotHash], h.Cells[addr+slotHead]; head != heap.Nil {
			at := slot(h, table, hash)
			h.Fill(at+slotHash, hash)
			h.Fill(at+slotHead, head)
		}
	}
	return table
}
