package store

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// fewConstraints is how many constraints a type may have before it gets hash
// tables. Scanning so few is quicker than keeping tables up to date.
const fewConstraints = 6

// rootOf returns the address of a type's root, creating it if need be.
func (s *Store) rootOf(h *heap.Heap, t *Type) int {
	if root := h.Global(t.root); root != 0 {
		return root.Addr()
	}
	return s.newRoot(h, t)
}

func (s *Store) newRoot(h *heap.Heap, t *Type) int {
	root := newRecord(h, heap.Functor(rootName, rootTables-1+len(t.Indexes)))
	h.Fill(root+rootSeen, heap.Int(0))
	h.Fill(root+rootShortUntil, heap.Int(-1))
	h.SetGlobal(t.root, heap.Pointer(heap.TagStruct, root))
	s.takeOver(h, t)
	return root
}

// newRecord allocates a struct whose arguments are all Nil.
func newRecord(h *heap.Heap, functor heap.Word) int {
	addr := h.Alloc(1 + functor.Arity())
	cells := h.Fresh(addr, 1+functor.Arity())
	for i := range cells {
		cells[i] = heap.Nil
	}
	cells[0] = functor
	return addr
}

// live appends the live suspensions at a cursor to susps.
func live(h *heap.Heap, cursor heap.Word, susps []heap.Word) []heap.Word {
	for cells := h.Cells; cursor != heap.Nil; cursor = cells[cursor.Addr()+nodeNext] {
		if susp := cells[cursor.Addr()+nodeSusp]; cells[susp.Addr()+suspState]&stateAlive != 0 {
			susps = append(susps, susp)
		}
	}
	return susps
}

// Insert stores a constraint and returns its suspension.
func (s *Store) Insert(h *heap.Heap, t *Type, args []heap.Word) heap.Word {
	root := s.rootOf(h, t)
	size := 1 + t.functor.Arity()
	addr := h.Alloc(size)
	susp, cells := heap.Pointer(heap.TagStruct, addr), h.Fresh(addr, size)
	s.serial += 1 << serialShift
	cells[0], cells[suspHistory] = t.functor, heap.Nil
	cells[suspState] = s.serial | heap.Word(t.id)<<typeShift | stateAlive | heap.TagInt
	seen, open := h.Cells[root+rootSeen], false
	for i, arg := range args {
		arg = h.Deref(arg)
		if cells[SuspArgs+i] = arg; !arg.IsInt() {
			open = open || !arg.IsAtomic()
			if !h.IsBig(arg) {
				seen |= seenBit(min(i, seenOpenKey-1))
			}
		}
	}
	for i := SuspArgs + len(args); i < len(cells); i++ {
		cells[i] = heap.Nil
	}
	if seen != h.Cells[root+rootSeen] {
		h.Assign(root+rootSeen, seen)
	}
	cells[suspAll+nodeSusp] = susp
	cells[suspAll+nodePrev] = heap.Int(0)
	cells[suspAll+nodeNext] = push(h, root+rootAll, addr+suspAll)

	if open {
		s.watchArgs(h, t, susp)
	}
	if len(t.Indexes) > 0 {
		s.enterInIndexes(h, t, root, susp)
	}
	return susp
}

// Complete finishes an Insert that machine code has taken as far as the list of
// all constraints, or further. What has been done already is not done again.
func (s *Store) Complete(h *heap.Heap, t *Type, susp heap.Word) {
	s.watchArgs(h, t, susp)
	if len(t.Indexes) > 0 {
		s.enterInIndexes(h, t, s.rootOf(h, t), susp)
	}
}

func (s *Store) enterInIndexes(h *heap.Heap, t *Type, root int, susp heap.Word) {
	if h.Cells[root+rootTables] != heap.Nil {
		s.index(h, t, root, susp)
	} else if isLong(h, h.Cells[root+rootAll]) {
		s.startIndexing(h, t, root)
	}
}

func seenBit(i int) heap.Word { return 1 << (heap.TagBits + i) }

func looseBit(index int) heap.Word { return seenBit(seenOpenKey + 1 + min(index, looseBits-1)) }

// push makes node the first of the list held in the cell head, and returns the
// former first.
func push(h *heap.Heap, head, node int) heap.Word {
	first, link := h.Cells[head], heap.Pointer(heap.TagList, node)
	if first != heap.Nil {
		h.Assign(first.Addr()+nodePrev, link)
	}
	h.Assign(head, link)
	return first
}

func isLong(h *heap.Heap, list heap.Word) bool {
	for n := 0; list != heap.Nil; list = h.Cells[list.Addr()+nodeNext] {
		if n++; n > fewConstraints {
			return true
		}
	}
	return false
}

func (s *Store) startIndexing(h *heap.Heap, t *Type, root int) {
	for i := range t.Indexes {
		h.Assign(root+rootTables+i, newTable(h, minSlots))
	}
	for _, susp := range slices.Backward(live(h, h.Cells[root+rootAll], nil)) {
		s.index(h, t, root, susp)
	}
}

// maxReorder bounds the search for the place of an old constraint whose key has
// just become ground. Order only decides between rule instances that are
// equally right, so it may be given up where it would be slow.
const maxReorder = 32

// index links susp into each index that lacks it and for which its key is
// ground. Until then the key's variable leads to it.
func (s *Store) index(h *heap.Heap, t *Type, root int, susp heap.Word) {
	for i, fields := range t.Indexes {
		node := susp.Addr() + t.node(i)
		if h.Cells[node+nodePrev] != heap.Nil {
			continue
		}
		var sum uint64
		var unbound, seen heap.Word
		for j := range fields {
			w := h.Cells[susp.Addr()+SuspArgs+fields[j].Position]
			if len(fields[j].Path) > 0 {
				w = fields[j].within(h, w)
			}
			if sum, unbound = mixKey(h, sum, w); unbound != 0 {
				if seen = h.Cells[root+rootSeen] | seenBit(seenOpenKey); t.Watch[fields[j].Position] == WatchGround {
					seen |= looseBit(i)
				}
				break
			}
		}
		if unbound != 0 {
			if seen != h.Cells[root+rootSeen] {
				h.Assign(root+rootSeen, seen)
			}
			continue
		}
		prev := hashWord(sum)
		head := s.claim(h, root+rootTables+i, prev)
		for n, next := 0, h.Cells[head]; next != heap.Nil && n < maxReorder; n, next = n+1, h.Cells[head] {
			if state(h, h.Cells[next.Addr()+nodeSusp]) < state(h, susp) {
				break
			}
			prev, head = next, next.Addr()+nodeNext
		}
		h.Assign(node+nodeSusp, susp)
		h.Assign(node+nodePrev, prev)
		h.Assign(node+nodeNext, push(h, head, node))
	}
}

// Remove takes a constraint out of the store, if it is there.
func (s *Store) Remove(h *heap.Heap, t *Type, susp heap.Word) {
	if !susp.IsStruct() {
		return
	}
	addr := susp.Addr()
	state := h.Cells[addr+suspState]
	if state&stateAlive == 0 {
		return
	}
	h.Assign(addr+suspState, state&^stateAlive)
	root := h.Global(t.root).Addr()
	if next, first := unlink(h, addr+suspAll); first {
		h.Assign(root+rootAll, next)
	}
	for i := range t.Indexes {
		node := addr + t.node(i)
		if hash := h.Cells[node+nodePrev]; hash != heap.Nil {
			if next, first := unlink(h, node); first {
				h.Assign(slot(h, h.Cells[root+rootTables+i], hash)+slotHead, next)
			}
		}
	}
}

// unlink takes a node out of its list. If it was the first, the caller must make
// next the head.
func unlink(h *heap.Heap, node int) (next heap.Word, first bool) {
	next, prev := h.Cells[node+nodeNext], h.Cells[node+nodePrev]
	if next != heap.Nil {
		h.Assign(next.Addr()+nodePrev, prev)
	}
	if !prev.IsList() {
		return next, true
	}
	h.Assign(prev.Addr()+nodeNext, next)
	// Otherwise one dead suspension would keep all its successors alive.
	h.Assign(node+nodePrev, heap.Nil)
	return next, false
}
