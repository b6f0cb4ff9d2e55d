package heap

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Roots is what the machine holds into the heap. The heap adds its own roots:
// the globals, the pins, the woken variables and the old words on the trail.
type Roots interface {
	// Slots returns the machine's stack, and the set of its words that are live.
	Slots() (words []Word, live Bitmap)
	Marks
}

// collector marks live cells in a bitmap and slides them down. A cell's new
// address is the number of live cells below it, so their order is kept.
type collector struct {
	heap  *Heap
	cells []Word
	// It deals with size cells from the address base on, and takes all others to be live.
	// Bit n of live is for the address base+n.
	base, size int
	live       Bitmap
	// below[i] counts the live cells under address base+64*i.
	below []int
	// settled is the address of the first dead cell: those under it stay put.
	settled  int
	todo     []Word
	todoArea scratch
	// seen is empty between its uses.
	seen Bitmap
}

// begin starts on the cells from base up to Top.
func (c *collector) begin(h *Heap, base int) {
	c.heap, c.cells, c.base, c.size, c.todo = h, h.Cells, base, h.Top-base, c.todo[:0]
	c.live.Reset(c.size)
}

// Collections returns how many times the heap has been collected.
func (h *Heap) Collections() int { return h.collections }

// Collect frees what roots cannot reach, among all cells if WantsFullCollection and else among
// the young ones. The caller must then recompute Bar and Lock from the moved marks. It returns
// a resource error if too little is left to go on without collecting all the time.
func (h *Heap) Collect(roots Roots) *term.Exception {
	c, full := &h.gc, h.Old == 0 || h.WantsFullCollection()
	if full {
		h.setOld(0)
		h.survey = nil
		h.atoms.waited += int64(h.Top)
	}
	h.countAllocation()
	h.rememberTrail()
	h.tidyRemembered()
	changes := len(h.Trail)
	h.tidyTrail(roots)

	c.begin(h, max(h.Old, 1))
	found := census{roots: c.markRoots(roots), changes: changes - len(h.Trail)}
	for _, addr := range h.remembered {
		c.mark(h.Cells[addr])
	}
	if h.stress && !full {
		c.verify(roots)
	}
	found.live = c.count()
	found.dead = c.size - found.live
	h.collections++
	if !h.maySpare(found) {
		h.compact(roots)
	}
	c.cells = nil
	if full {
		return h.planAfterFull(found)
	}
	h.planAfterMinor(found)
	return nil
}

// markRoots marks what the roots reach, and returns about how many there are.
func (c *collector) markRoots(roots Roots) (count int) {
	h := c.heap
	h.eachRoot(roots, func(words []Word, set uint64) {
		for count += bits.OnesCount64(set); set != 0; set &= set - 1 {
			if w := words[bits.TrailingZeros64(set)]; w.IsPointer() && !c.reached(w) {
				c.mark(w)
			}
		}
	})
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
	return count + len(h.Trail) + roots.Marks()
}

// verify is for tests. It panics if a minor collection is about to free a cell that a full one
// would keep, which means that an old cell was changed unnoticed.
func (c *collector) verify(roots Roots) {
	var whole collector
	whole.begin(c.heap, 1)
	whole.markRoots(roots)
	for addr := c.base; addr < c.base+c.size; addr++ {
		if whole.keeps(addr) && !c.keeps(addr) {
			panic(fmt.Sprintf("heap: cell %d is about to be freed, but a cell below %d leads to it", addr, c.base))
		}
	}
}

// compact frees the cells that are not marked.
func (h *Heap) compact(roots Roots) {
	c := &h.gc
	h.eachRoot(roots, func(words []Word, set uint64) {
		for ; set != 0; set &= set - 1 {
			w := &words[bits.TrailingZeros64(set)]
			*w = c.move(*w)
		}
	})
	for _, addr := range h.remembered {
		h.Cells[addr] = c.move(h.Cells[addr])
	}
	h.filterTrail(roots, func(change *Change, _ Mark) bool {
		if !c.keeps(change.addr) {
			return false
		}
		change.addr = c.address(change.addr)
		change.old = c.move(change.old)
		return true
	}, nil)
	for i := range roots.Marks() {
		mark := roots.MarkAt(i)
		mark.Top = c.address(min(mark.Top, h.Top))
	}
	if h.Ledger != nil {
		c.moveLedger(h.Ledger)
	}
	h.Floor = c.address(h.Floor)
	h.Top = c.slide()
	h.forgetGroundFrom(c.settled)
	if records, ok := roots.(RecordRoots); ok && h.Old == 0 && h.atomsDue() {
		h.collectAtoms(records)
	}
}

// eachRoot visits the roots, up to 64 at a time, since a deep recursion has millions. Bit n of
// the set says that words[n] is one.
func (h *Heap) eachRoot(roots Roots, visit func(words []Word, set uint64)) {
	slots, live := roots.Slots()
	for i, set := range live {
		if set != 0 {
			visit(slots[64*i:], set)
		}
	}
	h.eachOwnRoot(visit)
}

// eachOwnRoot visits the roots that the heap has itself, one at a time.
func (h *Heap) eachOwnRoot(visit func(words []Word, set uint64)) {
	var held []Word
	if h.Ledger != nil {
		held = h.Ledger.Held
	}
	for _, words := range [...][]Word{h.globals, h.pins, h.Woken, held} {
		for i := range words {
			visit(words[i:], 1)
		}
	}
}

// tidyTrail drops the changes that no backtracking could show: those to cells
// younger than their choice point, and all but the first to each cell since.
func (h *Heap) tidyTrail(roots Roots) {
	seen, offset := &h.gc.seen, len(h.globals)
	if len(h.Trail) > 0 {
		seen.extend(h.Top + offset)
	}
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
	for ; w.IsPointer() || len(c.todo) > 0; w = Nil {
		// Nothing has moved yet, so a collection can still be abandoned.
		c.heap.Poll()
		c.trace(w, pollSteps)
	}
}

// trace marks from w and from todo for at most so many steps. What is left to do is then in todo.
func (c *collector) trace(w Word, steps int) {
	cells, live, todo := c.cells, c.live, c.todo
	for ; steps > 0; steps-- {
		if !w.IsPointer() {
			if len(todo) == 0 {
				break
			}
			w, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
		addr := w.Addr()
		bit := addr - c.base
		if uint(bit) >= uint(c.size) {
			w = Nil
			continue
		}
		// The case finds what to look at next: the first argument that leads
		// anywhere, so that a list's elements do not pile up.
		next := Nil
		switch w.Tag() {
		case TagAttVar:
			if cells[addr] == w {
				todo = c.todoArea.push(todo, Pointer(TagList, addr+1))
			}
			fallthrough
		case TagRef:
			if live.Add(bit) && cells[addr] != Pointer(TagRef, addr) {
				next = cells[addr]
			}
		case TagList:
			if cells[addr+1] == Pointer(TagList, addr+2) {
				addr = c.markRun(addr)
				bit = addr - c.base
			}
			if live.Add(bit + 1) {
				next = cells[addr+1]
			}
			if head := cells[addr]; live.Add(bit) && head.IsPointer() && head != Pointer(TagRef, addr) {
				if next.IsPointer() {
					todo = c.todoArea.push(todo, next)
				}
				next = head
			}
		case TagStruct:
			if live.Has(bit) {
				break
			}
			args := cells[addr+1 : addr+1+cells[addr].Arity()]
			live.AddRange(bit, bit+1+len(args))
			for i := len(args) - 1; i >= 0; i-- {
				if arg := args[i]; arg.IsPointer() && !c.reached(arg) {
					if next.IsPointer() {
						todo = c.todoArea.push(todo, next)
					}
					next = arg
				}
			}
		case TagBox:
			if !live.Has(bit) {
				live.AddRange(bit, bit+1+cells[addr].boxCells())
			}
		}
		w = next
	}
	if w.IsPointer() {
		todo = c.todoArea.push(todo, w)
	}
	c.todo = todo
}

// markRun is a quick way through a list whose cells lie one after the other, as most built-ins
// and loops leave them. It marks them for as long as the elements are constants or plain
// variables, and returns the address of the first list cell that it has left to mark.
func (c *collector) markRun(start int) int {
	cells, live, base, addr := c.cells, c.live, c.base, start
	for end := 0; ; addr += 2 {
		if addr >= end {
			// It stops at a tail that is marked, and looks for that a stretch at a time.
			stretch := min(addr-base+runStretch, c.size-1)
			if end = base + live.next(addr+1-base, stretch, 0) - 1; addr >= end {
				break
			}
		}
		if cells[addr+1] != Pointer(TagList, addr+2) {
			break
		}
		head := cells[addr]
		if !head.IsPointer() || head == Pointer(TagRef, addr) {
			continue
		}
		if head.Tag() != TagRef {
			break
		}
		if at := head.Addr(); !c.keeps(at) {
			if value := cells[at]; value.IsPointer() && value != head {
				break
			}
			live.Add(at - base)
		}
	}
	if addr > start {
		live.AddRange(start-base, addr-base)
	}
	return addr
}

// runStretch is how many cells markRun looks ahead.
const runStretch = 64

// keeps reports whether a cell is marked, or is none of the collector's business.
func (c *collector) keeps(addr int) bool {
	bit := addr - c.base
	return uint(bit) >= uint(c.size) || c.live.Has(bit)
}

// reached reports whether mark would find nothing new at the pointer w. Leaving
// those out keeps the back links of the store from piling up.
func (c *collector) reached(w Word) bool {
	bit := int(w>>TagBits) - c.base
	return uint(bit) >= uint(c.size) || c.live.Has(bit) && w&TagMask != TagAttVar && (w&TagMask != TagList || c.live.Has(bit+1))
}

// count prepares for address, and returns the number of marked cells.
func (c *collector) count() (total int) {
	c.below, c.settled = slices.Grow(c.below[:0], len(c.live))[:len(c.live)], -1
	for i, set := range c.live {
		c.below[i] = c.base + total
		total += bits.OnesCount64(set)
		if c.settled < 0 && ^set != 0 {
			c.settled = c.base + 64*i + bits.TrailingZeros64(^set)
		}
	}
	return total
}

// address returns where a cell slides to.
func (c *collector) address(addr int) int {
	if addr < c.settled {
		return addr
	}
	bit := addr - c.base
	return c.below[bit>>6] + bits.OnesCount64(c.live[bit>>6]&(1<<(bit&63)-1))
}

func (c *collector) move(w Word) Word {
	if !w.IsPointer() {
		return w
	}
	return Pointer(w.Tag(), c.address(w.Addr()))
}

// slide moves the live cells down, a run at a time, and returns the address after them.
func (c *collector) slide() int {
	to := c.base
	for bit := c.live.next(0, c.size, 0); bit < c.size; {
		end := c.live.next(bit, c.size, ^uint64(0))
		from, run := c.base+bit, c.cells[to:to+end-bit]
		if to != from {
			copy(run, c.cells[from:])
		}
		c.moveRun(run, from, to)
		to, bit = to+len(run), c.live.next(end, c.size, 0)
	}
	return to
}

// moveRun corrects the pointers in a run of cells that has slid from one address to another.
// Most lead into the run itself, and those need no counting.
func (c *collector) moveRun(run []Word, from, to int) {
	start, length, distance := Pointer(0, from), Pointer(0, len(run)), Pointer(0, from-to)
	for i := 0; i < len(run); i++ {
		switch w := run[i]; {
		case !w.IsPointer():
			if w.isBoxHeader() {
				i += w.boxCells()
			}
		case w-start < length:
			if distance != 0 {
				run[i] = w - distance
			}
		case w.Addr() >= c.settled:
			run[i] = Pointer(w.Tag(), c.address(w.Addr()))
		}
	}
}
