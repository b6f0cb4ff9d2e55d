package heap

import (
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
)

// Roots is what the machine holds into the heap. The heap adds its own roots:
// the globals, the pins, the woken variables and the old words on the trail.
type Roots interface {
	// EachWord visits each live word exactly once.
	EachWord(visit func(*Word))
	// Marks returns how many choice points there are, and MarkAt their marks,
	// oldest first.
	Marks() int
	MarkAt(i int) *Mark
}

// Bitmap is a set of addresses.
type Bitmap []uint64

// Reset empties the set and sizes it for addresses up to n.
func (b *Bitmap) Reset(n int) {
	*b = slices.Grow((*b)[:0], n/64+1)[:n/64+1]
	clear(*b)
}

// Has reports whether i is in the set.
func (b Bitmap) Has(i int) bool { return b[i>>6]&(1<<(i&63)) != 0 }

// Add puts i in the set, and reports whether it was missing.
func (b Bitmap) Add(i int) bool {
	old := b[i>>6]
	b[i>>6] = old | 1<<(i&63)
	return old&(1<<(i&63)) == 0
}

// Remove takes i out of the set.
func (b Bitmap) Remove(i int) { b[i>>6] &^= 1 << (i & 63) }

// collector marks live cells in a bitmap and slides them down. A cell's new
// address is the number of live cells below it, so their order is kept.
type collector struct {
	cells []Word
	live  Bitmap
	// below[i] counts the live cells under address 64*i.
	below []int
	// settled is the address of the first dead cell: those under it stay put.
	settled int
	todo    []Word
	trailed Bitmap
}

// Collections returns how many times the heap has been collected.
func (h *Heap) Collections() int { return h.collections }

// Collect frees what roots cannot reach. The caller must then recompute Bar and
// Lock from the moved marks. It returns a resource error if too little is left
// to go on without collecting all the time.
func (h *Heap) Collect(roots Roots) *term.Exception {
	c := &h.gc
	c.cells = h.Cells
	c.live.Reset(h.Top)
	c.live.Add(0)
	h.tidyTrail(roots)

	count := 0
	h.eachRoot(roots, func(w *Word) { count++; c.mark(*w) })
	for _, v := range h.Woken {
		c.markAttVar(v)
	}
	for _, change := range h.Trail {
		switch {
		case change.old.Addr() != change.addr || !change.old.IsVar():
			c.mark(change.old)
		case change.old.IsAttVar():
			c.markAttVar(change.old)
		}
	}

	c.count()
	h.eachRoot(roots, func(w *Word) { *w = c.move(*w) })
	h.filterTrail(roots, func(change *Change, _ Mark) bool {
		if change.addr >= 0 {
			if !c.live.Has(change.addr) {
				return false
			}
			change.addr = c.address(change.addr)
		}
		change.old = c.move(change.old)
		return true
	}, nil)
	for i := range roots.Marks() {
		mark := roots.MarkAt(i)
		mark.Top = c.address(min(mark.Top, h.Top))
	}
	h.Floor = c.address(h.Floor)
	h.Top = c.slide(h.Top)
	c.cells = nil
	h.collections++
	return h.plan(count + len(h.Trail) + roots.Marks())
}

// plan sets the next collection far enough off to pay for this one, which
// looked at the live cells and at that many roots.
func (h *Heap) plan(roots int) *term.Exception {
	work, room := h.Top+roots, h.room()
	h.collectAt = h.Top + max(min(max(work, nurseryCells), room/2), 0)
	if len(h.Cells) > 16*h.collectAt && len(h.Cells) > 16*nurseryCells {
		h.resize(2 * h.collectAt)
		h.gc, h.marked, h.spans = collector{}, nil, nil
		h.Trail = slices.Clone(h.Trail)
	}
	h.Rearm()
	if room < work/4 {
		return term.ResourceError("memory")
	}
	return nil
}

func (h *Heap) eachRoot(roots Roots, visit func(*Word)) {
	roots.EachWord(visit)
	for _, words := range [...][]Word{h.globals, h.pins, h.Woken} {
		for i := range words {
			visit(&words[i])
		}
	}
}

// tidyTrail drops the changes that no backtracking could show: those to cells
// younger than their choice point, and all but the first to each cell since.
func (h *Heap) tidyTrail(roots Roots) {
	seen, offset := &h.gc.trailed, len(h.globals)
	seen.Reset(h.Top + offset)
	h.filterTrail(roots, func(change *Change, since Mark) bool {
		return since.Top > 0 && change.addr < max(since.Top, h.Floor) && seen.Add(change.addr+offset)
	}, func(kept []Change) {
		for _, change := range kept {
			seen.Remove(change.addr + offset)
		}
	})
}

// filterTrail keeps the changes that keep accepts, given the mark that they
// were made after, and calls done with those kept between each two marks.
func (h *Heap) filterTrail(roots Roots, keep func(*Change, Mark) bool, done func([]Change)) {
	var since Mark
	from, to, marks := 0, 0, roots.Marks()
	for i := 0; i <= marks; i++ {
		end, start := len(h.Trail), to
		if i < marks {
			end = roots.MarkAt(i).Trail
		}
		for ; from < end; from++ {
			if h.Trail[to] = h.Trail[from]; keep(&h.Trail[to], since) {
				to++
			}
		}
		if done != nil {
			done(h.Trail[start:to])
		}
		if i < marks {
			roots.MarkAt(i).Trail = to
			since = *roots.MarkAt(i)
		}
	}
	h.Trail = h.Trail[:to]
}

// markAttVar marks all of an attributed variable, even though it is bound.
func (c *collector) markAttVar(v Word) {
	for i := range attVarCells {
		c.mark(Pointer(TagRef, v.Addr()+i))
	}
}

// mark marks the cells that w reaches. A variable inside a dead compound keeps
// only its own cell.
func (c *collector) mark(w Word) {
	cells, live, todo := c.cells, c.live, c.todo
	for {
		from, to := w.Addr(), 0
		switch w.Tag() {
		case TagRef:
			to = from + 1
		case TagAttVar:
			if to = from + 1; cells[from] == w {
				to = from + attVarCells
			}
		case TagList:
			to = from + 2
		case TagStruct:
			if live.Add(from) {
				from, to = from+1, from+1+cells[from].Arity()
			}
		case TagBox:
			if !live.Has(from) {
				for i := range 1 + cells[from].boxCells() {
					live.Add(from + i)
				}
			}
		}
		// Going backwards leaves the first argument for next, so that a list's
		// elements do not pile up.
		w = Nil
		for to--; to >= from; to-- {
			if next := cells[to]; live.Add(to) && next.IsPointer() && next != Pointer(TagRef, to) {
				if w != Nil {
					todo = append(todo, w)
				}
				w = next
			}
		}
		if w == Nil {
			if len(todo) == 0 {
				c.todo = todo
				return
			}
			w, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
	}
}

func (c *collector) count() {
	c.below, c.settled = slices.Grow(c.below[:0], len(c.live))[:len(c.live)], -1
	total := 0
	for i, set := range c.live {
		c.below[i] = total
		total += bits.OnesCount64(set)
		if c.settled < 0 && ^set != 0 {
			c.settled = 64*i + bits.TrailingZeros64(^set)
		}
	}
}

func (c *collector) address(old int) int {
	return c.below[old>>6] + bits.OnesCount64(c.live[old>>6]&(1<<(old&63)-1))
}

func (c *collector) move(w Word) Word {
	if !w.IsPointer() || w.Addr() < c.settled {
		return w
	}
	return Pointer(w.Tag(), c.address(w.Addr()))
}

// slide moves the live cells down and returns how many there are.
func (c *collector) slide(top int) int {
	cells, to, raw := c.cells[:top], 0, 0
	for i, set := range c.live {
		for ; set != 0; set &= set - 1 {
			w := cells[64*i+bits.TrailingZeros64(set)]
			switch {
			case raw > 0:
				raw--
			case w.IsPointer():
				w = c.move(w)
			case w.isBoxHeader():
				raw = w.boxCells()
			}
			cells[to] = w
			to++
		}
	}
	return to
}
