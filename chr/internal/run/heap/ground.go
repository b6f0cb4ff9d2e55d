package heap

import "sort"

// A large term that is passed from one constraint to the next would be searched for variables
// each time. So long searches mark some of the compounds that they find ground, and later
// ones stop at those. A mark is dropped when the compound moves, when an argument may have
// been replaced, and on backtracking to before the search.

const (
	// longWalk is how many arguments a search must have passed before it marks anything.
	longWalk = 128
	// markGap is how many arguments a mark must spare the next search.
	markGap = 64
	// lastSearch is the global that has the number of the last search that marked. It is
	// trailed, so it tells which marks backtracking has outdated.
	lastSearch = 0
)

// groundMarks is the set of marked compounds.
type groundMarks struct {
	set Bitmap
	// log has them in the order of marking.
	log []groundMark
}

type groundMark struct {
	addr int
	// highest is the highest address in the log up to here.
	highest int
	search  Word
}

func (g *groundMarks) has(addr int) bool { return addr>>6 < len(g.set) && g.set.Has(addr) }

func (g *groundMarks) add(addr int, search Word) {
	if missing := addr>>6 + 1 - len(g.set); missing > 0 {
		g.set = append(g.set, make(Bitmap, missing)...)
	}
	highest := addr
	if len(g.log) > 0 {
		highest = max(addr, g.log[len(g.log)-1].highest)
	}
	g.set.Add(addr)
	g.log = append(g.log, groundMark{addr, highest, search})
}

// dropAfter drops the marks of the searches later than one.
func (g *groundMarks) dropAfter(search Word) {
	for n := len(g.log) - 1; n >= 0 && g.log[n].search > search; n-- {
		g.set.Remove(g.log[n].addr)
		g.log = g.log[:n]
	}
}

// forgetGroundFrom drops the marks from an address on, after a collection has moved those cells.
func (h *Heap) forgetGroundFrom(addr int) {
	g := &h.ground
	n := sort.Search(len(g.log), func(i int) bool { return g.log[i].highest >= addr })
	doubtful := g.log[n:]
	g.log = g.log[:n]
	for _, mark := range doubtful {
		if g.set.Remove(mark.addr); mark.addr < addr {
			g.add(mark.addr, mark.search)
		}
	}
	if h.GroundBelow = min(h.GroundBelow, Pointer(0, h.Top)); len(g.log) == 0 {
		h.GroundBelow = 0
	}
	if len(g.log) == 0 && h.Old == 0 {
		*g = groundMarks{}
	}
}

// beforeReplacing must precede the replacement of an argument of a compound by a dereferenced value.
func (h *Heap) beforeReplacing(compound, value Word) {
	if compound < h.GroundBelow && !value.IsAtomic() {
		h.ground.dropAfter(0)
		h.GroundBelow = 0
	}
}

// EachVar visits the unbound variables of w from left to right, perhaps several times each, until
// visit returns false. It reports whether it got to the end. Visit may allocate, but not walk a term.
//
// It remembers what it finds ground, so the cells of w must be freed only by backtracking or collection.
func (h *Heap) EachVar(w Word, visit func(Word) bool) bool {
	g, search := &h.ground, h.globals[lastSearch]
	g.dropAfter(search)
	search = Int(search.Int() + 1)

	// A chain is a compound, its last argument, the last argument of that, and so on. It is cut into
	// stretches. The current one begins at the address start, or that is 0 if it has a variable, and
	// cost counts its arguments that no mark covers. An interrupted chain waits in todo, with start
	// as y and with cost below n. Those under the index open have a variable. Finished stretches wait in
	// stretches for the end of their chain.
	type stretch struct{ start, depth int }
	const costs = 2 * markGap
	var stretches []stretch
	var seen Visited
	cells, todo, meter := h.Cells, h.spans[:0], h.NewOdometer(w, Nil)
	x, n, start, cost, open := 0, 0, 0, 0, 0
	for {
		if w = Deref(cells, w); w.IsVar() {
			if !visit(w) {
				return false
			}
			cells, start, open, stretches = h.Cells, 0, len(todo), stretches[:0]
		} else if addr := w.Addr(); w.IsCompound() && !g.has(addr) {
			args, arity := addr, 2
			if w.IsStruct() {
				args, arity = addr+1, cells[addr].Arity()
			}
			if meter.Repeats(h, arity) && !seen.Add(h, w) {
				// What was seen before may have had a variable.
				start, open, stretches = 0, len(todo), stretches[:0]
			} else {
				switch {
				case n > 0:
					todo = h.pushSpan(todo, span{x, start, n*costs + min(cost, markGap)})
					start, cost = addr, 0
				case start == 0:
					start, cost = addr, 0
				case cost >= markGap:
					stretches = append(stretches, stretch{start, len(todo)})
					start, cost = addr, 0
				}
				x, n, cost = args, arity, cost+arity
			}
		}
		for {
			for n > 0 && cells[x].IsAtomic() {
				x, n = x+1, n-1
			}
			if n > 0 {
				break
			}
			isLong := meter.count >= longWalk
			if start != 0 && cost >= markGap && isLong {
				h.markGround(start, search)
				cost = 0
			}
			for last := len(stretches) - 1; last >= 0 && stretches[last].depth == len(todo); last-- {
				if cost = markGap; isLong {
					h.markGround(stretches[last].start, search)
					cost = 0
				}
				stretches = stretches[:last]
			}
			if len(todo) == 0 {
				return true
			}
			outer := todo[len(todo)-1]
			x, n, start, cost, todo = outer.x, outer.n/costs, outer.y, cost+outer.n%costs, todo[:len(todo)-1]
			if len(todo) < open {
				start, open = 0, len(todo)
			}
		}
		w, x, n = cells[x], x+1, n-1
	}
}

func (h *Heap) markGround(addr int, search Word) {
	if h.globals[lastSearch] != search {
		h.SetGlobal(lastSearch, search)
	}
	h.GroundBelow = max(h.GroundBelow, Pointer(0, h.Top))
	h.ground.add(addr, search)
}
