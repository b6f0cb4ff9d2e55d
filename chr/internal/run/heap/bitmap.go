package heap

import (
	"math/bits"
	"slices"
)

// Bitmap is a set of addresses.
type Bitmap []uint64

// Reset empties the set and sizes it for addresses up to n.
func (b *Bitmap) Reset(n int) {
	*b = slices.Grow((*b)[:0], n/64+1)[:n/64+1]
	clear(*b)
}

// extend makes room in an empty set for addresses up to n.
func (b *Bitmap) extend(n int) {
	if n/64 >= len(*b) {
		*b = make(Bitmap, (n+n/4)/64+1)
	}
}

// Has reports whether i is in the set.
func (b Bitmap) Has(i int) bool { return b[i>>6]&(1<<(i&63)) != 0 }

// Add puts i in the set, and reports whether it was missing.
func (b Bitmap) Add(i int) bool {
	old := b[i>>6]
	b[i>>6] = old | 1<<(i&63)
	return old&(1<<(i&63)) == 0
}

// AddEach puts i+n in the set for each bit n of members.
func (b Bitmap) AddEach(i int, members uint64) {
	if low := members << (i & 63); low != 0 {
		b[i>>6] |= low
	}
	if high := members >> 1 >> (63 - i&63); high != 0 {
		b[i>>6+1] |= high
	}
}

// Remove takes i out of the set.
func (b Bitmap) Remove(i int) { b[i>>6] &^= 1 << (i & 63) }

// AddRange puts the addresses from from up to, but not including, to in the set.
func (b Bitmap) AddRange(from, to int) {
	set := ^uint64(0) << (from & 63)
	for i := from >> 6; i < to>>6; i++ {
		b[i] |= set
		set = ^uint64(0)
	}
	b[to>>6] |= set & (1<<(to&63) - 1)
}

// next returns the first address from from on that is in the set, or with all
// bits of flip set the first that is not. It returns limit if there is none.
func (b Bitmap) next(from, limit int, flip uint64) int {
	for ; from < limit; from = (from | 63) + 1 {
		if set := (b[from>>6] ^ flip) >> (from & 63); set != 0 {
			return min(from+bits.TrailingZeros64(set), limit)
		}
	}
	return limit
}

// Visited is a set of the compounds and boxes that a walk has met. It is a map
// while they are few, since clearing a bitmap takes time for the whole heap.
type Visited struct {
	few  map[int]struct{}
	many Bitmap
}

// cellsPerEntry is how many cells' bits are cleared in the time that a map takes for an entry.
const cellsPerEntry = 4096

// Add puts w in the set, and reports whether it was missing. The heap must not grow meanwhile.
func (v *Visited) Add(h *Heap, w Word) bool {
	if v.many != nil {
		return v.many.Add(w.Addr())
	}
	if _, seen := v.few[w.Addr()]; seen {
		return false
	}
	if v.few == nil {
		v.few = map[int]struct{}{}
	}
	if v.few[w.Addr()] = struct{}{}; len(v.few) > h.Top/cellsPerEntry {
		v.many.Reset(h.Top)
		for addr := range v.few {
			v.many.Add(addr)
		}
	}
	return true
}
