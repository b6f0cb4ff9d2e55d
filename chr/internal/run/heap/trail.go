package heap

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
	if len(h.Trail) > mark.Trail {
		h.Unwind(mark.Trail)
	}
	h.Top = max(mark.Top, h.Floor)
}

// Unwind undoes the changes beyond the first n.
func (h *Heap) Unwind(n int) {
	changes := h.Trail[n:]
	for i := len(changes) - 1; i >= 0; i-- {
		if c := changes[i]; c.addr >= 0 {
			h.Cells[c.addr] = c.old
		} else {
			h.globals[-1-c.addr] = c.old
		}
	}
	h.Trail, h.Woken = h.Trail[:n], h.Woken[:0]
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
	if n >= max(nurseryCells, h.Top/2) {
		h.RequestCollection()
	}
	h.Trail = h.trailArea.Resize(h.Trail, n+max(min(n+64, h.room()/2), 1), h.limit, nil)[:n]
}

// Bind binds the unbound variable v to value. It fails if a guard has locked v.
func (h *Heap) Bind(v, value Word) bool {
	addr := v.Addr()
	if !h.IsNew(v) {
		if addr < h.Lock && h.isLocked(v) {
			return h.bindToLocked(value, v)
		}
		// Attributed variables are trailed whatever their age, so that Undo knows
		// when there may be wake-ups to forget.
		if len(h.Trail) == cap(h.Trail) {
			h.growTrail()
		}
		h.push(addr, v)
		if v.IsAttVar() {
			h.Woken, h.Alarm = append(h.Woken, v), 0
		}
	}
	h.Cells[addr] = value
	return true
}

// BindSimply is the usual cases of Bind, small enough to be inlined. In any other
// it does nothing and reports false.
func (h *Heap) BindSimply(v, value Word) bool {
	addr := int(v >> TagBits)
	if v&TagMask != TagRef || addr < h.Lock {
		return false
	}
	if addr < h.Bar {
		if len(h.Trail) == cap(h.Trail) {
			return false
		}
		h.Trail = append(h.Trail, Change{addr, v})
	}
	h.Cells[addr] = value
	return true
}

func (h *Heap) isLocked(v Word) bool { return v.Addr() < h.Lock && (h.Locks == nil || h.Locks(v)) }

// bindToLocked is the way round a lock, if w is a plain variable without one.
func (h *Heap) bindToLocked(w, locked Word) bool {
	w = h.Deref(w)
	return w.IsVar() && !w.IsAttVar() && !h.isLocked(w) && h.Bind(w, locked)
}

// IsNew reports whether binding the variable v takes nothing but setting its cell.
func (h *Heap) IsNew(v Word) bool { return v&1 == 0 && v.Addr() >= h.Bar }

// Assign stores w in a cell until backtracking restores it.
func (h *Heap) Assign(addr int, w Word) {
	if addr < h.Bar {
		h.trailCell(addr)
	}
	h.Cells[addr] = w
}

// trailCell is apart from Assign so that Assign can be inlined.
//
//go:noinline
func (h *Heap) trailCell(addr int) {
	if len(h.Trail) == cap(h.Trail) {
		h.growTrail()
	}
	h.push(addr, h.Cells[addr])
}

// SetArg replaces argument i of a compound until backtracking restores it.
func (h *Heap) SetArg(compound Word, i int, value Word) {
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
	h.Cells[argsAddr(compound)+i] = h.hold(h.Deref(value))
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
		h.Floor, h.Bar = h.Top, h.Top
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
	h.Cells[addr], h.Cells[addr+AttVarConstraints], h.Cells[addr+attVarAttributes] = w, Nil, Nil
	return w
}

// Attrs returns the att(Module, Value, More) chain of a variable, or Nil.
func (h *Heap) Attrs(v Word) Word {
	if !v.IsAttVar() {
		return Nil
	}
	return h.Deref(h.Cells[v.Addr()+attVarAttributes])
}

// SetAttrs replaces the attributes of an unbound variable until backtracking.
func (h *Heap) SetAttrs(v, chain Word) {
	h.Assign(h.AttVar(h.Deref(v)).Addr()+attVarAttributes, chain)
}

// FormerAttrs returns the attributes of a variable in Woken, which is bound.
func (h *Heap) FormerAttrs(v Word) Word { return h.Deref(h.Cells[v.Addr()+attVarAttributes]) }

// ChangedSince reports whether a global, or a cell older than mark, has been
// changed since then.
func (h *Heap) ChangedSince(mark Mark) bool {
	for _, change := range h.Trail[mark.Trail:] {
		if change.addr < mark.Top {
			return true
		}
	}
	return false
}
