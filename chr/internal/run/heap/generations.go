package heap

// The cells below Old are old, and the others young. A minor collection takes the old ones to be
// live, and leaves them where they are. It must therefore know each old cell that points to a
// young one. Bar is never below Old, so the trail has all of those at no further cost to a
// binding. What the trail lacks or loses is in remembered.
//
// Any Top can become Old, since no cell points above it. Backtracking takes Old down with Top.
// While Old is 0 there are no generations, and no more is trailed than backtracking needs.

// setOld makes all cells old, given Top, or none, given 0. The caller must recompute Bar.
func (h *Heap) setOld(old int) {
	h.Old, h.LeastBar, h.remembered = old, max(old, h.Floor), h.remembered[:0]
}

func (h *Heap) isYoung(w Word) bool { return w.IsPointer() && w.Addr() >= h.Old }

func (h *Heap) remember(addr int) {
	h.remembered = append(h.remembered, addr)
	h.tidyIfLong(len(h.remembered))
}

// rememberTrail remembers the old cells on the trail that point to young ones, or will again
// after backtracking.
func (h *Heap) rememberTrail() {
	if h.Old == 0 {
		return
	}
	for _, c := range h.Trail {
		if uint(c.addr) < uint(h.Old) && (h.isYoung(h.Cells[c.addr]) || h.isYoung(c.old)) {
			h.remembered = append(h.remembered, c.addr)
		}
	}
}

// tidyRemembered drops the repeats, and the cells that backtracking has freed.
func (h *Heap) tidyRemembered() {
	if len(h.remembered) == 0 {
		return
	}
	seen, kept := &h.gc.seen, h.remembered[:0]
	seen.extend(h.Old)
	for _, addr := range h.remembered {
		if addr < h.Old && seen.Add(addr) {
			kept = append(kept, addr)
		}
	}
	for _, addr := range kept {
		seen.Remove(addr)
	}
	h.remembered = kept
}
