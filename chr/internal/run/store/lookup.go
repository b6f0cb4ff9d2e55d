package store

import "github.com/gochr/gochr/chr/internal/run/heap"

func (t *Type) all(h *heap.Heap) heap.Word {
	cursor, _ := t.Ready(h)
	return cursor
}

// All returns a cursor over the constraints of a type.
func (s *Store) All(h *heap.Heap, t *Type) heap.Word { return h.Cells[s.rootOf(h, t)+rootAll] }

// Count returns how many constraints of the type there are, up to a limit.
func (t *Type) Count(h *heap.Heap, limit int) (count int) {
	for cursor := t.all(h); cursor != heap.Nil && count < limit; cursor = h.Cells[cursor.Addr()+nodeNext] {
		count++
	}
	return count
}

// Lookup returns a cursor over at least the constraints whose fields in the
// index, counted from 0, are identical to key, or where they are declared ground
// unify with it. The key must be dereferenced.
func (s *Store) Lookup(h *heap.Heap, marks heap.Marks, t *Type, index int, key []heap.Word) heap.Word {
	root := s.rootOf(h, t)
	table := h.Cells[root+rootTables+index]
	if table == heap.Nil || h.Cells[root+rootSeen]&looseBit(index) != 0 {
		return h.Cells[root+rootAll]
	}
	var sum uint64
	for i, w := range key {
		var unbound heap.Word
		if !w.IsPointer() {
			sum = mixWord(sum, w)
		} else if sum, unbound = mixKey(h, sum, w); unbound != 0 {
			if t.Watch[t.Indexes[index][i].Position] == WatchGround {
				return h.Cells[root+rootAll]
			}
			if g := groupOn(h, unbound, t); !isCrowd(h, g) {
				return watchers(h, g)
			}
			return s.lookUpInCrowd(h, marks, t, index, key, unbound)
		}
	}
	return h.Cells[slot(h, table, hashWord(sum))+slotHead]
}

// Few returns a cursor over the constraints of a type that has indexes, if they
// are too few to be hashed. It is the part of Lookup that needs no key.
func (t *Type) Few(h *heap.Heap) (cursor heap.Word, ok bool) {
	root := h.Global(t.root).Addr()
	if root == 0 || h.Cells[root+rootTables] != heap.Nil {
		return 0, false
	}
	return h.Cells[root+rootAll], true
}

// Ready is All, unless the type has yet to be used.
func (t *Type) Ready(h *heap.Heap) (cursor heap.Word, ok bool) {
	root := h.Global(t.root).Addr()
	if root == 0 {
		return heap.Nil, false
	}
	return h.Cells[root+rootAll], true
}

// Integers reports whether the argument at position, from 0, was an integer in
// every constraint of the type stored so far.
func (s *Store) Integers(h *heap.Heap, t *Type, position int) bool {
	return h.Cells[s.rootOf(h, t)+rootSeen]&seenBit(min(position, seenOpenKey-1)) == 0
}

// candidates returns a cursor over at least the constraints of a type that unify with pattern, and
// the hash index that it is from, or -1.
func (t *Type) candidates(h *heap.Heap, pattern heap.Word) (cursor heap.Word, index int) {
	root := h.Global(t.root).Addr()
	if root == 0 || !pattern.IsCompound() || h.Cells[root+rootSeen]&seenBit(seenOpenKey) != 0 {
		return t.all(h), -1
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
		return h.Cells[slot(h, table, hashWord(sum))+slotHead], i
	}
	return t.all(h), -1
}
