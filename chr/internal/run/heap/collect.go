package heap

import (
	"math/bits"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Roots is what the machine holds into the heap. The heap adds its own roots:
// the globals, the pins, the woken variables and the old words on the trail.
type Roots interface {
	// Slots returns the machine's stack, and the set of its words that are live.
	Slots() (words []Word, live Bitmap)
	// Marks returns how many choice points there are, and MarkAt their marks,
	// oldest first.
	Marks() int
	MarkAt(i int) *Mark
}

// collector marks live cells in a bitmap and slides them down. A cell's new
// address is the number of live cells below it, so their order is kept.
type collector struct {
	heap  *Heap
	cells []Word
	live  Bitmap
	// below[i] counts the live cells under address 64*i.
	below []int
	// settled is the address of the first dead cell: those under it stay put.
	settled  int
	todo     []Word
	todoArea scratch
	trailed  Bitmap
}

// Collections returns how many times the heap has been collected.
func (h *Heap) Collections() int { return h.collections }

// Collect frees what roots cannot reach. The caller must then recompute Bar and
// Lock from the moved marks. It returns a resource error if too little is left
// to go on without collecting all the time.
func (h *Heap) Collect(roots Roots) *term.Exception {
	c := &h.gc
	c.heap, c.cells = h, h.Cells
	c.live.Reset(h.Top)
	c.live.Add(0)
	h.tidyTrail(roots)

	count := 0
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

	live := c.count()
	others, dead := count+len(h.Trail)+roots.Marks(), h.Top-live
	h.collections++
	h.atoms.waited += int64(h.Top)
	if !h.maySpare(live+others, dead) {
		h.compact(roots)
	}
	c.cells = nil
	return h.plan(live, others, dead)
}

// isLowYield reports whether a collection finds too few dead cells to repay its work, which is
// the live cells and the roots. The program is then building something.
func isLowYield(work, dead int) bool { return dead < work/2 }

// maySpare reports whether a collection may end after marking, and leave its dead cells to the
// next one. That is if they are few, memory is ample, and nobody has asked for the collection.
func (h *Heap) maySpare(work, dead int) bool {
	isRoutine := h.collectAt > 0 && h.Top > h.collectAt && !h.stress && !h.atomsDue()
	return isRoutine && isLowYield(work, dead) && h.room() > 4*work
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
	if h.Ledger != nil {
		c.moveLedger(h.Ledger)
	}
	h.Floor = c.address(h.Floor)
	h.Top = c.slide(h.Top)
	if records, ok := roots.(RecordRoots); ok && h.atomsDue() {
		h.collectAtoms(records)
	}
}

// ampleCells is the size up to which the heap grows rather than be collected often.
const ampleCells = 2 << 20

// leastRoomShare is the part of a collection's work, as a divisor, that must be free after it.
// The next collection comes when half of that room is used, so a system can grow a little
// beyond this mark before it is stopped. Nine tenths of what it then holds is below the mark.
const leastRoomShare = 8

// plan says when to collect next. The heap may grow beyond its live cells by at least as much as
// this collection's work, and after a low yield by twice as much. Dead cells that were spared
// count as part of that growth, so sparing them takes no memory.
func (h *Heap) plan(live, roots, dead int) *term.Exception {
	work, room := live+roots, h.room()
	wait := work
	if isLowYield(work, dead) {
		wait *= 2
	}
	// Up to some megabytes, time is worth more than memory.
	wait = max(wait, min(4*work, ampleCells-live)) - (h.Top - live)
	h.collectAt = h.Top + max(min(max(wait, nurseryCells), room/2), 0)
	h.survivors = live
	switch {
	case len(h.Cells) > 4*max(h.collectAt, nurseryCells):
		h.resize(2 * h.collectAt)
		h.Trail = h.trailArea.Resize(h.Trail, 2*len(h.Trail), h.limit, nil)[:len(h.Trail)]
	case len(h.Cells) < h.collectAt && h.Top > nurseryCells/4 && room >= work/leastRoomShare:
		// The heap would have to grow before the next collection. That may copy it, and it is
		// smallest now.
		h.resize(h.collectAt + h.collectAt/4)
	}
	h.Rearm()
	if room < work/leastRoomShare {
		return term.ResourceError("memory")
	}
	return nil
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
	for steps := 0; w.IsPointer() || len(todo) > 0; steps++ {
		if steps%pollSteps == 0 {
			// Nothing has moved yet, so a collection can still be abandoned.
			c.todo = todo[:0]
			c.heap.Poll()
		}
		if !w.IsPointer() {
			w, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
		// The case finds what to look at next: the first argument that leads
		// anywhere, so that a list's elements do not pile up.
		next := Nil
		switch addr := w.Addr(); w.Tag() {
		case TagAttVar:
			if cells[addr] == w {
				todo = c.todoArea.push(todo, Pointer(TagList, addr+1))
			}
			fallthrough
		case TagRef:
			if live.Add(addr) && cells[addr] != Pointer(TagRef, addr) {
				next = cells[addr]
			}
		case TagList:
			if cells[addr+1] == Pointer(TagList, addr+2) {
				addr = c.markRun(addr)
			}
			if live.Add(addr + 1) {
				next = cells[addr+1]
			}
			if head := cells[addr]; live.Add(addr) && head.IsPointer() && head != Pointer(TagRef, addr) {
				if next.IsPointer() {
					todo = c.todoArea.push(todo, next)
				}
				next = head
			}
		case TagStruct:
			if live.Has(addr) {
				break
			}
			args := cells[addr+1 : addr+1+cells[addr].Arity()]
			live.AddRange(addr, addr+1+len(args))
			for i := len(args) - 1; i >= 0; i-- {
				if arg := args[i]; arg.IsPointer() && !c.reached(arg) {
					if next.IsPointer() {
						todo = c.todoArea.push(todo, next)
					}
					next = arg
				}
			}
		case TagBox:
			if !live.Has(addr) {
				live.AddRange(addr, addr+1+cells[addr].boxCells())
			}
		}
		w = next
	}
	c.todo = todo
}

// markRun is a quick way through a list whose cells lie one after the other, as most built-ins
// and loops leave them. It marks them for as long as the elements are constants or plain
// variables, and returns the address of the first list cell that it has left to mark.
func (c *collector) markRun(start int) int {
	cells, live, addr := c.cells, c.live, start
	for ; cells[addr+1] == Pointer(TagList, addr+2) && !live.Has(addr+1); addr += 2 {
		head := cells[addr]
		if !head.IsPointer() || head == Pointer(TagRef, addr) {
			continue
		}
		if head.Tag() != TagRef {
			break
		}
		if at := head.Addr(); !live.Has(at) {
			if value := cells[at]; value.IsPointer() && value != head {
				break
			}
			live.Add(at)
		}
	}
	if addr > start {
		live.AddRange(start, addr)
	}
	return addr
}

// reached reports whether mark would find nothing new at the pointer w. Leaving
// those out keeps the back links of the store from piling up.
func (c *collector) reached(w Word) bool {
	return c.live.Has(w.Addr()) && !w.IsAttVar() && (!w.IsList() || c.live.Has(w.Addr()+1))
}

// count prepares for address, and returns the number of live cells.
func (c *collector) count() (total int) {
	c.below, c.settled = slices.Grow(c.below[:0], len(c.live))[:len(c.live)], -1
	for i, set := range c.live {
		c.below[i] = total
		total += bits.OnesCount64(set)
		if c.settled < 0 && ^set != 0 {
			c.settled = 64*i + bits.TrailingZeros64(^set)
		}
	}
	return total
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

// slide moves the live cells down, a run at a time, and returns how many there are.
func (c *collector) slide(top int) int {
	to := 0
	for from := c.live.next(0, top, 0); from < top; {
		end := c.live.next(from, top, ^uint64(0))
		run := c.cells[to : to+end-from]
		if to != from {
			copy(run, c.cells[from:end])
		}
		c.moveRun(run, from, to)
		to, from = to+len(run), c.live.next(end, top, 0)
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
