package store

import "github.com/gochr/gochr/chr/internal/heap"

// Few returns a cursor over the constraints of a type that has indexes, if they
// are too few to be hashed. It is the part of Lookup that needs no key.
func (t *Type) Few(h *heap.Heap) (cursor heap.Word, ok bool) {
	root := h.Global(t.root).Addr()
	if root == 0 || h.Cells[root+rootTables] != heap.Nil {
		return 0, false
	}
	return h.Cells[root+rootAll], true
}
