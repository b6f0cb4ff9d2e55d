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
	var seen Visited
	cells, todo, meter := h.Cells, h.spans[:0], h.NewOdometer(w, Nil)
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
			args, arity := w.Addr(), 2
			if w.IsStruct() {
				args, arity = args+1, cells[args].Arity()
			}
			if !meter.Repeats(h, arity) || seen.Add(h, w) {
				if n > 0 {
					todo = h.pushSpan(todo, span{x: x, n: n})
				}
				x, n = args, arity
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
