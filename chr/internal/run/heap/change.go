package heap

// A cell is fresh from its Alloc until the machine next reaches a safe point or makes a
// choice point. Until then only the code that allocated it knows of it, and that code
// fills it through Fresh or Fill.
//
// This file has every operation that changes a cell after that:
//
//	Bind, BindSimply  bind a variable, until backtracking
//	Assign            replaces any cell, until backtracking
//	AssignForever     replaces any cell, and leaves no trace on the trail
//	Unwind            puts back what the trail has
//	overwrite         marks a variable during a walk, which takes the mark off again
//
// The collector must know when an old cell comes to point to a young one, and relies on
// these and on their twins in jit/change.go. No other package writes to Cells;
// a test reads the sources to make sure. Within this package the copiers have overwrite
// written into their loops, unifyElements has Bind for a new variable, and the collector moves cells.

// Fresh returns the n fresh cells from addr, to be filled. The slice is valid until the
// next allocation.
func (h *Heap) Fresh(addr, n int) []Word { return h.Cells[addr : addr+n] }

// Fill stores w in a fresh cell.
func (h *Heap) Fill(addr int, w Word) { h.Cells[addr] = w }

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

// bindToLocked is for unifying a locked variable with w. If w is a plain variable that is not
// locked, binding w instead does the job.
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

// AssignForever stores w in a cell, and keeps backtracking from freeing w.
func (h *Heap) AssignForever(addr int, w Word) {
	if addr < h.NoteBelow.Addr() {
		h.noteAssigned(addr)
	}
	if addr < h.Old && h.isYoung(w) {
		h.remember(addr)
	}
	h.Cells[addr] = h.hold(w)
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

// exchange undoes a change and keeps the new word in its place, so that a second call makes it again.
func (h *Heap) exchange(c *Change) {
	if c.addr >= 0 {
		h.Cells[c.addr], c.old = c.old, h.Cells[c.addr]
	} else {
		h.globals[-1-c.addr], c.old = c.old, h.globals[-1-c.addr]
	}
}

// overwrite binds v until the next unmark, without trailing or waking.
func (h *Heap) overwrite(v, value Word) {
	h.marked = h.markedArea.push(h.marked, v)
	h.Cells[v>>TagBits] = value
}

func (h *Heap) unmark() {
	cells := h.Cells
	for _, v := range h.marked {
		cells[v>>TagBits] = v
	}
	h.marked = h.marked[:0]
}
