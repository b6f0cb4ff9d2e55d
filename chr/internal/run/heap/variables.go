package heap

// Ground reports whether w has no variables.
func (h *Heap) Ground(w Word) bool { return h.FirstVar(w) == 0 }

// FirstVar returns the leftmost variable of w, or 0 if it has none.
func (h *Heap) FirstVar(w Word) Word { return h.findVars(w, false) }

// Vars returns the distinct variables of w in order of appearance.
func (h *Heap) Vars(w Word) []Word {
	defer h.unmark()
	h.findVars(w, true)
	return append([]Word(nil), h.marked...)
}

// VarList is Vars as a list that ends in tail.
func (h *Heap) VarList(w, tail Word) Word {
	defer h.unmark()
	h.findVars(w, true)
	return h.NewList(h.marked, tail)
}

// findVars returns the first variable of w, or with all set overwrites each and
// returns 0. It is Walk with the visitor written in, because it is hot.
func (h *Heap) findVars(w Word, all bool) Word {
	// seen is made only once there have been too many compounds for a tree.
	var seen Bitmap
	cells, todo, steps := h.Cells, h.spans[:0], 0
	x, n := 0, 0
	for {
		if w.IsVar() {
			if w = Deref(cells, w); w.IsVar() {
				if !all {
					return w
				}
				h.overwrite(w, Nil)
			}
		}
		if w.IsCompound() {
			if steps++; steps%pollSteps == 0 {
				if h.Poll(); seen == nil && steps > h.Top {
					seen.Reset(h.Top)
				}
			}
			if seen == nil || seen.Add(w.Addr()) {
				if n > 0 {
					todo = h.pushSpan(todo, span{x: x, n: n})
				}
				if x, n = w.Addr(), 2; w.IsStruct() {
					x, n = x+1, cells[x].Arity()
				}
			}
		}
		for n > 0 && cells[x].IsAtomic() {
			x, n = x+1, n-1
		}
		if n == 0 {
			if len(todo) == 0 {
				return 0
			}
			x, n, todo = todo[len(todo)-1].x, todo[len(todo)-1].n, todo[:len(todo)-1]
		}
		w, x, n = cells[x], x+1, n-1
	}
}

// pushSpan is append for the stack in h.spans.
func (h *Heap) pushSpan(todo []span, s span) []span {
	if len(todo) == cap(todo) {
		todo = h.growSpans(todo)
	}
	return append(todo, s)
}

//go:noinline
func (h *Heap) growSpans(todo []span) []span {
	h.spans = h.spanArea.Resize(todo, 2*len(todo)+16, h.markedArea.limit, nil)
	return h.spans[:len(todo)]
}
