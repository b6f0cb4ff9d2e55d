package heap

// This file lets math/big and its like work on integers where they lie. The
// views that it gives must be dropped before the machine next runs.

import (
	"math/big"
	"unsafe"
)

// bigWords returns the same memory under math/big's type, with no spare capacity.
func bigWords(limbs []Word) []big.Word {
	return unsafe.Slice((*big.Word)(unsafe.Pointer(unsafe.SliceData(limbs))), len(limbs))
}

// View is Big without the copy, for an integer that is not small. The result
// must not be modified.
func (h *Heap) View(w Word, into *big.Int) *big.Int {
	limbs, negative := h.Limbs(w)
	if into.SetBits(bigWords(limbs)); negative {
		into.Neg(into)
	}
	return into
}

// FreeLimbs returns an empty slice with room for n limbs, just where NewBig
// would put them next. NewBig takes an integer there without copying it. Any
// other allocation overwrites it.
func (h *Heap) FreeLimbs(n int) []big.Word {
	if n >= len(h.Cells)-h.Top {
		h.Grow(1 + n)
	}
	return bigWords(h.Cells[h.Top+1:][:n])[:0]
}
