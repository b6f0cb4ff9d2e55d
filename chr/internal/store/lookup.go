package store

import "github.com/gochr/gochr/chr/internal/heap"

func (t *Type) all(h *heap.Heap) heap.Word {
	if root := h.Global(t.root); root != 0 {
		return h.Cells[root.Addr()+rootAll]
	}
	return heap.Nil
}

// All returns a cursor over the constraints of a type.
func (s *Store) All(h *heap.Heap, t *Type) heap.Word { return h.Cells[s.rootOf(h, t)+rootAll] }

// Lookup returns a cursor over at least the constraints whose fields in the
// index, counted from 0, are identical to key. The key must be dereferenced.
func (s *Store) Lookup(h *heap.Heap, t *Type, index int, key []heap.Word) heap.Word {
	root := s.rootOf(h, t)
	table := h.Cells[root+rootTables+index]
	if table == heap.Nil {
		return seek(h, h.Cells[root+rootAll], t.Indexes[index], key)
	}
	var sum uint64
	for _, w := range key {
		var unbound heap.Word
		if !w.IsPointer() {
			sum = heap.Mix(sum, w)
		} else if sum, unbound = mixKey(h, sum, w); unbound != 0 {
			return seek(h, watchers(h, unbound, t), t.Indexes[index], key)
		}
	}
	return h.Cells[slot(h, table, hashWord(sum))+slotHead]
}

// seek skips the constraints at a cursor that plainly differ from key.
func seek(h *heap.Heap, cursor heap.Word, fields []Field, key []heap.Word) heap.Word {
	cells := h.Cells
	key = key[:len(fields)]
next:
	for ; cursor != heap.Nil; cursor = cells[cursor.Addr()+nodeNext] {
		args := cells[cursor.Addr()+nodeSusp].Addr() + SuspArgs
		for i, w := range key {
			if h.Deref(cells[args+fields[i].Position]) != w && !w.IsCompound() && !w.IsBox() && len(fields[i].Path) == 0 {
				continue next
			}
		}
		break
	}
	return cursor
}

// Integers reports whether the argument at position, from 0, was an integer in
// every constraint of the type stored so far.
func (s *Store) Integers(h *heap.Heap, t *Type, position int) bool {
	return h.Cells[s.rootOf(h, t)+rootOdd]&oddBit(min(position, oddKey-1)) == 0
}

// Candidates returns a cursor over at least the constraints of a type that
// unify with pattern, which is a variable or has the type's functor.
func (t *Type) Candidates(h *heap.Heap, pattern heap.Word) heap.Word {
	root := h.Global(t.root).Addr()
	if root == 0 || !pattern.IsCompound() || h.Cells[root+rootOdd]&oddBit(oddKey) != 0 {
		return t.all(h)
	}
indexes:
	for i, fields := range t.Indexes {
		table := h.Cells[root+rootTables+i]
		if table == heap.Nil {
			break
		}
		var sum uint64
		for _, field := range fields {
			var unbound heap.Word
			if sum, unbound = mixKey(h, sum, field.within(h, h.Arg(pattern, field.Position))); unbound != 0 {
				continue indexes
			}
		}
		return h.Cells[slot(h, table, hashWord(sum))+slotHead]
	}
	return t.all(h)
}
