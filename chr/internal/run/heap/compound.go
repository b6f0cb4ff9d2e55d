package heap

import "github.com/gochr/gochr/internal/term"

// NewVar returns a fresh variable.
func (h *Heap) NewVar() Word {
	addr := h.Alloc(1)
	w := Pointer(TagRef, addr)
	h.Cells[addr] = w
	return w
}

// newCompound allocates a compound and returns the address of its arguments.
func (h *Heap) newCompound(name term.Atom, arity int) (w Word, args int) {
	if name == term.Cons && arity == 2 {
		addr := h.Alloc(2)
		return Pointer(TagList, addr), addr
	}
	if arity > MaxArity {
		panic(term.ResourceError("memory"))
	}
	addr := h.Alloc(1 + arity)
	h.Cells[addr] = Functor(name, arity)
	return Pointer(TagStruct, addr), addr + 1
}

// NewStruct returns name(args...), or the atom itself if there are none.
func (h *Heap) NewStruct(name term.Atom, args ...Word) Word {
	if len(args) == 0 {
		return Atom(name)
	}
	w, addr := h.newCompound(name, len(args))
	copy(h.Cells[addr:], args)
	return w
}

// NewBlank returns a compound of fresh variables, or the atom for arity 0.
func (h *Heap) NewBlank(name term.Atom, arity int) Word {
	if arity == 0 {
		return Atom(name)
	}
	w, addr := h.newCompound(name, arity)
	for ; addr < h.Top; addr++ {
		h.Cells[addr] = Pointer(TagRef, addr)
		h.Poll()
	}
	return w
}

// NewCons returns [head|tail].
func (h *Heap) NewCons(head, tail Word) Word {
	addr := h.Alloc(2)
	h.Cells[addr], h.Cells[addr+1] = head, tail
	return Pointer(TagList, addr)
}

// NewList returns the list of items that ends in tail.
func (h *Heap) NewList(items []Word, tail Word) Word {
	if len(items) == 0 {
		return tail
	}
	addr := h.Alloc(2 * len(items))
	cells := h.Cells[addr:h.Top]
	for i, item := range items {
		cells[2*i], cells[2*i+1] = item, Pointer(TagList, addr+2*i+2)
		h.Poll()
	}
	cells[len(cells)-1] = tail
	return Pointer(TagList, addr)
}

// FunctorOf returns the header of a compound, or that of an atom with arity 0.
func (h *Heap) FunctorOf(w Word) Word {
	switch w.Tag() {
	case TagStruct:
		return h.Cells[w>>TagBits]
	case TagList:
		return ConsFunctor
	}
	return Functor(w.LentAtom(), 0)
}

// HasFunctor reports whether w is a struct with this header.
func (h *Heap) HasFunctor(w, functor Word) bool {
	return w.IsStruct() && h.Cells[w>>TagBits] == functor
}

// argsAddr returns the address of a compound's first argument.
func argsAddr(w Word) int { return w.Addr() + 1 - int(w&1) }

// Arg returns argument i of a compound, counting from 0, dereferenced.
func (h *Heap) Arg(w Word, i int) Word { return h.Deref(h.Cells[argsAddr(w)+i]) }

// Args returns a view of the arguments of a compound, not dereferenced, and
// nothing for any other term.
func (h *Heap) Args(w Word) []Word {
	addr := w.Addr()
	switch w.Tag() {
	case TagStruct:
		return h.Cells[addr+1 : addr+1+h.Cells[addr].Arity()]
	case TagList:
		return h.Cells[addr : addr+2]
	}
	return nil
}

// Head returns the dereferenced head of a list cell.
func (h *Heap) Head(w Word) Word { return h.Deref(h.Cells[w>>TagBits]) }

// Tail returns the dereferenced tail of a list cell.
func (h *Heap) Tail(w Word) Word { return h.Deref(h.Cells[w>>TagBits+1]) }

// SkipList counts the cells of a list and returns what ends it, which is a list
// cell only if the list is cyclic.
func (h *Heap) SkipList(w Word) (n int, tail Word) {
	// Brent's method: compare with the cell seen at the last power of two.
	var seen Word
	for w = h.Deref(w); w.IsList() && w != seen; w = h.Tail(w) {
		if n++; n&(n-1) == 0 {
			seen = w
		}
		h.Poll()
	}
	return n, w
}

// Items returns the dereferenced elements of a proper list.
func (h *Heap) Items(list Word) []Word {
	n, tail := h.SkipList(list)
	if tail.IsVar() {
		panic(term.InstantiationError())
	}
	if tail != Nil {
		panic(h.TypeError("list", list))
	}
	items := make([]Word, n)
	list = h.Deref(list)
	for i := range items {
		items[i], list = h.Head(list), h.Tail(list)
	}
	return items
}
