package heap

import "unsafe"

// Where machine code finds the private fields that it uses.
const (
	GlobalsOffset       = unsafe.Offsetof(Heap{}.globals)
	GlobalBytes         = unsafe.Sizeof(Heap{}.globals[0])
	ChangeAddressOffset = unsafe.Offsetof(Change{}.addr)
	ChangeOldOffset     = unsafe.Offsetof(Change{}.old)
)

// What machine code needs to know of boxes and hashes.
const (
	// BoxKindBits is how many low bits of a box's header give its kind.
	BoxKindBits = 8
	// FloatHeader is the header of every float.
	FloatHeader = cellBytes<<BoxKindBits | boxFloat
	// StringBox is the only kind of box that is not a number.
	StringBox = boxString
	// PositiveBox and NegativeBox are the kinds of integer. No other kind is as high.
	PositiveBox, NegativeBox = boxPositive, boxNegative
	// MixFactor is what Mix multiplies by.
	MixFactor = 0x9e3779b97f4a7c15
)

// MakeRoom grows the heap and the trail ahead of need, for code that cannot. It
// does nothing near the memory limit, where the error belongs to the allocation
// that goes past it.
func (h *Heap) MakeRoom(cells, changes int) {
	if h.room() < 16*(cells+changes) {
		return
	}
	if len(h.Cells)-h.Top < cells {
		h.Grow(cells)
	}
	if cap(h.Trail)-len(h.Trail) < changes {
		h.growTrail()
	}
}
