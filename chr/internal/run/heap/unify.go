package heap

// Unify makes a and b equal, if it can. After a failure the caller must
// backtrack, since some variables may have been bound.
func (h *Heap) Unify(a, b Word) bool {
	a, b = h.Deref(a), h.Deref(b)
	if a == b {
		return true
	}
	if h.OccursCheck {
		return h.UnifyOccursCheck(a, b)
	}
	if a.IsCompound() && b.IsCompound() {
		return h.unifyCompounds(a, b)
	}
	return h.unifyLeaves(a, b)
}

// unifyLeaves unifies different dereferenced words that are not both compounds.
func (h *Heap) unifyLeaves(a, b Word) bool {
	switch {
	case a.IsVar():
		// If just one of two variables is attributed, the other is bound, so that nothing
		// wakes. Otherwise the younger is bound, so that a guard may unify a variable
		// of its own with a locked one.
		if b.IsVar() && (b&1 < a&1 && b.Addr() >= h.Lock || b > a && (b&1 == a&1 || a.Addr() < h.Lock)) {
			a, b = b, a
		}
		return h.Bind(a, b)
	case b.IsVar():
		return h.Bind(b, a)
	}
	return a.IsBox() && b.IsBox() && h.equalBoxes(a, b)
}

// unifyCompounds is zip with unifyLeaves written in, because it is hot.
func (h *Heap) unifyCompounds(a, b Word) bool {
	guard := cycleGuard{Odometer: h.NewOdometer(a, b)}
	todo := h.spans[:0]
	x, y, n := 0, 0, 0
	for {
		switch {
		case a == b:
		case !a.IsCompound() || !b.IsCompound():
			if !h.unifyLeaves(a, b) {
				return false
			}
		case a.Tag() != b.Tag() || a.IsStruct() && h.Cells[a>>TagBits] != h.Cells[b>>TagBits]:
			return false
		default:
			arity := 2
			if a.IsStruct() {
				arity = h.Cells[a>>TagBits].Arity()
			}
			if guard.again(h, a, b, arity) {
				break
			}
			if a.IsList() && h.Cells[a>>TagBits+1].IsList() {
				a, b = h.unifyElements(a, b, &guard)
			}
			if n > 0 {
				todo = h.pushSpan(todo, span{x, y, n})
			}
			x, y, n = argsAddr(a), argsAddr(b), arity
		}
		if n == 0 {
			if len(todo) == 0 {
				return true
			}
			at := todo[len(todo)-1]
			x, y, n, todo = at.x, at.y, at.n, todo[:len(todo)-1]
		}
		a, b = h.Deref(h.Cells[x]), h.Deref(h.Cells[y])
		x, y, n = x+1, y+1, n-1
	}
}

// unifyElements is a quick way along two lists, for as long as each pair of elements is identical,
// or is a new plain variable and a term that is no variable. It returns the two list cells at which it has
// stopped. It counts its steps for the guard, and stops before that would have to act.
func (h *Heap) unifyElements(a, b Word, guard *cycleGuard) (_, _ Word) {
	cells, newest, steps := h.Cells, Pointer(TagRef, h.Bar), guard.count
	for end := guard.due; steps < end; steps += 2 {
		aTail, bTail := cells[a>>TagBits+1], cells[b>>TagBits+1]
		if !aTail.IsList() || !bTail.IsList() || aTail == bTail {
			break
		}
		if x, y := Deref(cells, cells[a>>TagBits]), Deref(cells, cells[b>>TagBits]); x != y {
			if y.IsVar() {
				x, y = y, x
			}
			if x.Tag() != TagRef || x < newest || y.IsVar() {
				break
			}
			cells[x>>TagBits] = y
		}
		a, b = aTail, bTail
	}
	guard.count = steps
	return a, b
}

// UnifyOccursCheck is Unify, but fails rather than make a cyclic term.
func (h *Heap) UnifyOccursCheck(a, b Word) bool {
	return h.zip(a, b, true, func(a, b Word) int {
		if b.IsVar() {
			a, b = b, a
		}
		occurs := a.IsVar() && !h.Walk(b, func(w Word) bool { return w != a })
		if occurs || a.IsCompound() || !h.unifyLeaves(a, b) {
			return 1
		}
		return 0
	}) == 0
}

// Trial runs f with no guard's lock, and then undoes all that it did.
func (h *Heap) Trial(f func() bool) bool {
	bar, lock, mark, woken := h.Bar, h.Lock, h.Mark(), h.Woken
	defer func() {
		h.Undo(mark)
		h.Bar, h.Lock, h.Woken = bar, lock, woken
	}()
	h.Bar, h.Lock = h.Top, 0
	return f()
}

// Unifiable returns the bindings that unifying a and b would make, each as a
// variable followed by its value. It leaves no trace.
func (h *Heap) Unifiable(a, b Word) (bindings []Word, ok bool) {
	start := len(h.Trail)
	ok = h.Trial(func() bool {
		if !h.Unify(a, b) {
			return false
		}
		for _, change := range h.Trail[start:] {
			bindings = append(bindings, change.old, h.Cells[change.addr])
		}
		return true
	})
	return bindings, ok
}
