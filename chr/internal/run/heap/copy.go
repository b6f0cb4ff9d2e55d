package heap

import "github.com/gochr/gochr/internal/term"

// maxCopyDepth bounds the Go recursion of the quick copier. Last arguments do
// not count, so only terms nested to the left reach it.
const maxCopyDepth = 4000

// Copy returns w with fresh variables that carry copies of the old ones'
// attributes, but not their constraints. It shares a ground term, and the ground
// subterms of any term that is not small.
func (h *Heap) Copy(w Word) Word { return h.copy(w, true, true) }

// CopyEach replaces each of the words by its Copy, as if they were one term.
func (h *Heap) CopyEach(words []Word) {
	if !h.copySmall(words, true) {
		h.CopyEachLarge(words)
	}
}

// CopyEachLarge is CopyEach for a caller that has found the words not to be small.
func (h *Heap) CopyEachLarge(words []Word) {
	copy(words, h.Args(h.copyLarge(h.NewStruct(term.Minus, words...), true, true)))
}

// CopyPlain is Copy without attributes.
func (h *Heap) CopyPlain(w Word) Word { return h.copy(w, true, false) }

// Duplicate is Copy that shares nothing with the original.
func (h *Heap) Duplicate(w Word) Word { return h.copy(w, false, true) }

// copier copies to the cells from base up. Each old variable is overwritten
// with its copy until the end.
type copier struct {
	h            *Heap
	base         int
	share, attrs bool
	// tangled says that the term has cycles, many shared parts or great depth, so that tree
	// has given up and graph must copy it.
	tangled bool
	meter   Odometer
	// later holds the cells still to fill, and with what.
	later []Change
}

// copy returns a copy of w. share lets it share ground parts with w, and attrs copies attributes.
func (h *Heap) copy(w Word, share, attrs bool) Word {
	if words := [...]Word{w}; h.copySmall(words[:], share) {
		return words[0]
	}
	return h.copyLarge(w, share, attrs)
}

func (h *Heap) copyLarge(w Word, share, attrs bool) Word {
	defer h.unmark()
	c := copier{h: h, base: h.Alloc(1), share: share, attrs: attrs, meter: h.NewOdometer(w, Nil)}
	c.tree(c.base, w, 0)
	// Each variable's attributes are a walk of their own, but together they too may repeat much.
	for i, count := 0, 0; i < len(c.later) && !c.tangled; i++ {
		h.Poll()
		c.meter = h.NewOdometer(c.later[i].old, Nil)
		c.tree(c.later[i].addr, c.later[i].old, 0)
		count += c.meter.count
		c.tangled = c.tangled || count > 3*c.base
	}
	if c.tangled {
		h.unmark()
		if h.Top = c.base + 1; share && h.Ground(w) {
			h.Cells[c.base] = h.Deref(w)
		} else {
			c.graph(w)
		}
	}
	return h.Cells[c.base]
}

// tree copies w into the cell dst, and reports whether it is ground. It cannot know that in
// advance, so it copies each part, and frees the copy again if the original can be shared.
func (c *copier) tree(dst int, w Word, depth int) (ground bool) {
	h := c.h
	w = h.Deref(w)
	// The loop follows last arguments, such as the tails of a list. No variable has been met
	// since suffix, whose copy goes in suffixDst and starts at suffixTop.
	first, suffix, suffixDst, suffixTop := dst, w, dst, h.Top
	for w.IsCompound() {
		src, n := w.Addr(), 2
		if w.IsStruct() {
			n = 1 + h.Cells[src].Arity()
		}
		if c.meter.Repeats(h, n) || depth > maxCopyDepth {
			c.tangled, c.meter = true, repeating
			return false
		}
		if w.IsList() && h.Cells[w.Addr()+1].IsList() && h.Head(w).Tag() == TagRef {
			dst, w = c.variables(dst, w)
			suffix, suffixDst, suffixTop = w, dst, h.Top
			continue
		}
		to := h.Alloc(n)
		cells := h.Cells
		cells[dst], dst = Pointer(w.Tag(), to), to+n-1
		if w.IsStruct() {
			cells[to] = cells[src]
			src, to = src+1, to+1
		}
		open := false
		for ; to < dst; src, to = src+1, to+1 {
			arg := Deref(cells, cells[src])
			switch {
			case arg.Tag() == TagRef:
				if open = true; arg.Addr() < c.base {
					h.marked = h.markedArea.push(h.marked, arg)
					cells[arg>>TagBits], arg = Pointer(TagRef, to), Pointer(TagRef, to)
				}
			case arg.IsPointer():
				open = !c.tree(to, arg, depth+1) || open
				cells = h.Cells
				continue
			}
			cells[to] = arg
		}
		if w = Deref(cells, cells[src]); open {
			suffix, suffixDst, suffixTop = w, dst, h.Top
		}
	}
	switch {
	case w.IsVar():
		c.variable(dst, w)
		return false
	case c.share:
		h.Cells[suffixDst], h.Top = suffix, suffixTop
	default:
		c.constant(dst, w)
	}
	return suffixDst == first
}

// variables copies a stretch of a list whose elements are plain variables, the
// bulk of an unfolded rule. It returns the rest, and the cell for its copy.
func (c *copier) variables(dst int, list Word) (int, Word) {
	h := c.h
	if h.Poll(); len(h.Cells)-h.Top < 2 {
		h.Grow(2)
	}
	if len(h.marked) == cap(h.marked) {
		h.marked = h.markedArea.grow(h.marked)
	}
	start, spare := h.Top, h.marked[len(h.marked):cap(h.marked)]
	end := start + 2*min(len(spare), (len(h.Cells)-start)/2, max(c.meter.due-c.meter.count, 0)/2+1)
	top, marks, rest := copyVariables(h.Cells[:end], spare, list, uint(start), Pointer(TagRef, c.base))
	h.Cells[dst], h.Top, h.marked = Pointer(TagList, start), top, h.marked[:len(h.marked)+marks]
	c.meter.count += top - start - 2
	return top - 1, h.Deref(rest)
}

// copyVariables is the loop of variables, which fills cells from the address to. It calls nothing,
// so that all it needs stays in registers. It returns the new top, and how much of marked it has filled.
func copyVariables(cells, marked []Word, list Word, to uint, base Word) (top, marks int, rest Word) {
	for ; to+1 < uint(len(cells)) && list.IsList(); to += 2 {
		v := cells[list>>TagBits]
		// A variable from base up is a copy, and is unbound.
		for v < base && v.IsVar() && cells[v>>TagBits] != v {
			v = cells[v>>TagBits]
		}
		if v.Tag() != TagRef {
			break
		}
		fresh := Word(to) << TagBits
		if v < base {
			cells[v>>TagBits], marked[marks], v = fresh, v, fresh
			marks++
		}
		cells[to+1], cells[to], list = fresh+2<<TagBits+TagList, v, cells[list>>TagBits+1]
	}
	return int(to), marks, list
}

func (c *copier) variable(dst int, v Word) {
	h := c.h
	if v.Addr() < c.base {
		fresh := Pointer(TagRef, dst)
		if v.IsAttVar() && c.attrs && h.Attrs(v) != Nil {
			fresh = h.newAttVar()
			c.later = append(c.later, Change{fresh.Addr() + AttVarAttributes, h.Attrs(v)})
		}
		h.overwrite(v, fresh)
		v = fresh
	}
	h.Cells[dst] = v
}

func (c *copier) constant(dst int, w Word) {
	h := c.h
	if w.IsBox() && !c.share {
		addr := h.Alloc(len(box(h.Cells, w)))
		copy(h.Cells[addr:], box(h.Cells, w))
		w = Pointer(TagBox, addr)
	}
	h.Cells[dst] = w
}

// graph copies a term of any depth, keeping its cycles and inner sharing.
func (c *copier) graph(w Word) {
	h := c.h
	copies := map[Word]Word{}
	for c.later = []Change{{c.base, w}}; len(c.later) > 0; {
		next := c.later[len(c.later)-1]
		c.later = c.later[:len(c.later)-1]
		dst, w := next.addr, h.Deref(next.old)
		switch {
		case w.IsVar():
			c.variable(dst, w)
		case w.IsAtomic():
			c.constant(dst, w)
		case copies[w] != 0:
			h.Cells[dst] = copies[w]
		default:
			h.Poll()
			f := h.FunctorOf(w)
			fresh, args := h.newCompound(f.LentName(), f.Arity())
			h.Cells[dst], copies[w] = fresh, fresh
			for i := f.Arity() - 1; i >= 0; i-- {
				c.later = append(c.later, Change{args + i, h.Cells[argsAddr(w)+i]})
			}
		}
	}
}
