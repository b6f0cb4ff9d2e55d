package heap

const (
	// restGarbageCells is how much garbage is not worth a collection at rest.
	restGarbageCells = 1 << 13
	// maxRestCells bounds the time of that collection, which nobody can cancel.
	maxRestCells = 1 << 20
)

// WantsCollectionAtRest reports whether a heap that is about to lie idle is
// likely to be mostly garbage, and is small enough to collect at once.
func (h *Heap) WantsCollectionAtRest() bool {
	// If a query has run out of memory by making atoms, they must go now. Otherwise they
	// would make every later query fail in the same way.
	if h.atoms.urgent {
		return true
	}
	return h.Top <= maxRestCells && (h.Top > 4*h.schedule.survivors+restGarbageCells || h.atomsDue() && h.charged <= maxRestCells*cellBytes)
}

// Rest gives back the memory that only a running machine needs. Every slice of
// the cells or the trail becomes invalid, even for reading.
func (h *Heap) Rest() {
	h.Cells = h.cellArea.Rest(h.Cells[:h.Top], initialCells)
	h.Trail = h.trailArea.Rest(h.Trail, 0)[:len(h.Trail)]
	h.marked = h.markedArea.Rest(h.marked, 0)[:0]
	h.spans = h.spanArea.Rest(h.spans[:0], 0)
	c := &h.gc
	c.todo = c.todoArea.Rest(c.todo[:0], 0)[:0]
	if cap(c.live) > restGarbageCells/8 || cap(c.seen) > restGarbageCells/8 {
		c.live, c.below, c.seen = nil, nil, nil
	}
	if cap(h.remembered) > initialCells+4*len(h.remembered) {
		h.remembered = append([]int(nil), h.remembered...)
	}
	h.schedule.hasRested = true
	if cap(h.Woken) > initialCells && len(h.Woken) == 0 {
		h.Woken = nil
	}
}
