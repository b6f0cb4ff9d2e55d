package heap

import "iter"

// Changes yields the address of each cell on the trail, and the word that
// backtracking would put there.
func (h *Heap) Changes() iter.Seq2[int, Word] {
	return func(yield func(int, Word) bool) {
		for _, change := range h.Trail {
			h.Poll()
			if change.addr > 0 && !yield(change.addr, change.old) {
				return
			}
		}
	}
}
