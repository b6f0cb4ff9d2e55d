package heap

import "iter"

// Change is a trail entry: the word to put back on backtracking. A negative
// address -1-i stands for global i.
type Change struct {
	addr int
	old  Word
}

// Mark is a state of the heap to backtrack to.
type Mark struct{ Top, Trail int }

// Mark returns the current state. Changes are trailed only below Bar, so the
// caller must also raise that to Top.
func (h *Heap) Mark() Mark { return Mark{h.Top, len(h.Trail)} }

// Undo restores the state at mark and forgets pending wake-ups.
func (h *Heap) Undo(mark Mark) {
	if h.Top = mark.Top; len(h.Trail) > mark.Trail || mark.Top < h.LeastBar {
		h.finishUndo(mark.Trail)
	}
}

// finishUndo is apart from Undo so that Undo can be inlined.
func (h *Heap) finishUndo(changes int) {
	if len(h.Trail) > changes {
		h.Unwind(changes)
	}
	if h.Top < h.LeastBar {
		h.Top = max(h.Top, h.Floor)
		h.Old, h.LeastBar, h.Bar = min(h.Old, h.Top), h.Top, h.Top
	}
}

// DropTrail empties the trail, when there is nothing left to backtrack to.
func (h *Heap) DropTrail() {
	h.rememberTrail()
	h.Trail = h.Trail[:0]
	h.tidyIfLong(len(h.remembered))
}

// push trails a change, given room for it.
func (h *Heap) push(addr int, old Word) {
	n := len(h.Trail)
	h.Trail = h.Trail[:n+1]
	h.Trail[n] = Change{addr, old}
}

// growTrail also asks for a collection, which drops needless entries. Otherwise
// a loop that assigns to old cells without allocating would never be tidied.
func (h *Heap) growTrail() {
	n := len(h.Trail)
	h.Reserve(changeBytes)
	h.tidyIfLong(cap(h.Trail))
	h.Trail = h.trailArea.Resize(h.Trail, n+max(min(n+64, h.room()/2), 1), h.limit, nil)[:n]
}

// SetArg replaces argument i of a compound until backtracking restores it.
func (h *Heap) SetArg(compound Word, i int, value Word) {
	h.beforeReplacing(compound, h.Deref(value))
	h.Assign(argsAddr(compound)+i, h.Deref(value))
}

// SetArgForever replaces argument i of a compound with a copy of value that
// survives backtracking.
func (h *Heap) SetArgForever(compound Word, i int, value Word) {
	h.LinkArg(compound, i, h.Keep(value))
}

// LinkArg is SetArgForever without the copy. Backtracking may still undo
// bindings within value.
func (h *Heap) LinkArg(compound Word, i int, value Word) {
	h.beforeReplacing(compound, h.Deref(value))
	h.AssignForever(argsAddr(compound)+i, h.Deref(value))
}

// Keep returns a copy of w that backtracking will not free.
func (h *Heap) Keep(w Word) Word {
	if w = h.Deref(w); w.IsPointer() {
		w = h.hold(h.Duplicate(w))
	}
	return w
}

// hold keeps backtracking from freeing w.
func (h *Heap) hold(w Word) Word {
	if w.IsPointer() {
		h.Floor, h.LeastBar, h.Bar = h.Top, h.Top, h.Top
	}
	return w
}

// NewGlobal returns the number of a new root, which is unset.
func (h *Heap) NewGlobal() int {
	h.globals = append(h.globals, 0)
	return len(h.globals) - 1
}

// Global returns the word in root i, or 0 if it is unset.
func (h *Heap) Global(i int) Word { return h.globals[i] }

// SetGlobal stores w in root i until backtracking restores it.
func (h *Heap) SetGlobal(i int, w Word) {
	if len(h.Trail) == cap(h.Trail) {
		h.growTrail()
	}
	h.push(-1-i, h.globals[i])
	h.globals[i] = w
}

// SetGlobalForever stores a copy of w in root i that survives backtracking.
// The zero word unsets the root.
func (h *Heap) SetGlobalForever(i int, w Word) {
	if w != 0 {
		w = h.Keep(w)
	}
	h.globals[i] = w
}

// LinkGlobal is SetGlobalForever without the copy.
func (h *Heap) LinkGlobal(i int, w Word) {
	if w != 0 {
		w = h.hold(w)
	}
	h.globals[i] = w
}

// Pin makes w a root, to be read back with Pinned after the machine has run.
// It must be unpinned before backtracking frees it.
func (h *Heap) Pin(w Word) int {
	h.pins = append(h.pins, w)
	return len(h.pins) - 1
}

// Pinned returns the word that Pin numbered i.
func (h *Heap) Pinned(i int) Word { return h.pins[i] }

// Unpin drops pin i and all later ones.
func (h *Heap) Unpin(i int) { h.pins = h.pins[:min(i, len(h.pins))] }

// Pins returns the number that the next pin will get.
func (h *Heap) Pins() int { return len(h.pins) }

// AttVar returns the unbound variable v as an attributed one, binding it to a
// new one if need be.
func (h *Heap) AttVar(v Word) Word {
	if v.IsAttVar() {
		return v
	}
	w := h.newAttVar()
	h.Assign(v.Addr(), w)
	return w
}

func (h *Heap) newAttVar() Word {
	addr := h.Alloc(attVarCells)
	w := Pointer(TagAttVar, addr)
	h.Cells[addr], h.Cells[addr+AttVarConstraints], h.Cells[addr+AttVarAttributes] = w, Nil, Nil
	return w
}

// Attrs returns the att(Module, Value, More) chain of a variable, or Nil.
func (h *Heap) Attrs(v Word) Word {
	if !v.IsAttVar() {
		return Nil
	}
	return h.Deref(h.Cells[v.Addr()+AttVarAttributes])
}

// SetAttrs replaces the attributes of an unbound variable until backtracking.
func (h *Heap) SetAttrs(v, chain Word) {
	h.Assign(h.AttVar(h.Deref(v)).Addr()+AttVarAttributes, chain)
}

// FormerAttrs returns the attributes of a variable in Woken, which is bound.
func (h *Heap) FormerAttrs(v Word) Word { return h.Deref(h.Cells[v.Addr()+AttVarAttributes]) }

// ChangedSince reports whether a global, or a cell older than mark, has been
// changed since then.
func (h *Heap) ChangedSince(mark Mark) bool {
	for _, change := range h.Trail[mark.Trail:] {
		if change.addr < mark.Top && change.addr != -1-lastSearch {
			return true
		}
	}
	return false
}

// Changes yields the address of each cell on the trail, and the word that
// backtracking would put there.
func (h *Heap) Changes() iter.Seq2[int, Word] {
	return func(yield func(int, Word) bool) {
		for _, change := range h.Trail {
			h.Poll()
			if change.addr > 0 && !yield(change.addr, change.old) {
				return
			}
		}
	}
}
