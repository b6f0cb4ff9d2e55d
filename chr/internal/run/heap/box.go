package heap

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// A limb of a big integer is stored in one cell, so this must not compile where
// they differ in size.
const _ = uint(bits.UintSize - 64)

func (h *Heap) boxKind(w Word) Word {
	if !w.IsBox() {
		return 0
	}
	return h.Cells[w>>TagBits] & 0xff
}

// IsFloat reports whether w is a float.
func (h *Heap) IsFloat(w Word) bool { return h.boxKind(w) == boxFloat }

// IsString reports whether w is a string object.
func (h *Heap) IsString(w Word) bool { return h.boxKind(w) == boxString }

// IsBig reports whether w is an integer too large for a word.
func (h *Heap) IsBig(w Word) bool { return h.boxKind(w) >= boxPositive }

// IsInteger reports whether w is an integer of any size.
func (h *Heap) IsInteger(w Word) bool { return w.IsInt() || h.IsBig(w) }

// IsNumber reports whether w is an integer, a fraction or a float.
func (h *Heap) IsNumber(w Word) bool { return w.IsInt() || w.IsBox() && !h.IsString(w) }

// box returns the header and content of a box.
func box(cells []Word, w Word) []Word {
	addr := w.Addr()
	return cells[addr : addr+1+cells[addr].boxCells()]
}

func (h *Heap) equalBoxes(a, b Word) bool { return slices.Equal(box(h.Cells, a), box(h.Cells, b)) }

func (h *Heap) newBox(kind Word, bytes int) (w Word, content []Word) {
	header := Word(bytes)<<8 | kind
	addr := h.Alloc(1 + header.boxCells())
	h.Cells[addr] = header
	return Pointer(TagBox, addr), h.Cells[addr+1 : h.Top]
}

// NewBits returns a box of n words that are no terms, to be filled through Bits. It is not for programs to see.
func (h *Heap) NewBits(n int) Word {
	w, _ := h.newBox(boxString, n*cellBytes)
	return w
}

// Bits returns a view of the content of a box.
func (h *Heap) Bits(w Word) []Word { return box(h.Cells, w)[1:] }

// NewFloat returns the term for f.
func (h *Heap) NewFloat(f float64) Word {
	addr := h.Alloc(2)
	h.Cells[addr], h.Cells[addr+1] = cellBytes<<8|boxFloat, Word(math.Float64bits(f))
	return Pointer(TagBox, addr)
}

// Float returns the value of a float.
func (h *Heap) Float(w Word) float64 { return math.Float64frombits(uint64(h.Cells[w.Addr()+1])) }

// NewInt returns the term for n.
func (h *Heap) NewInt(n int64) Word {
	if FitsInt(n) {
		return Int(n)
	}
	kind := boxPositive
	if n < 0 {
		kind, n = boxNegative, -n
	}
	w, limbs := h.newBox(kind, cellBytes)
	limbs[0] = Word(n)
	return w
}

// NewBig returns the term for n, which is small if it can be.
func (h *Heap) NewBig(n *big.Int) Word {
	if n.IsInt64() {
		return h.NewInt(n.Int64())
	}
	kind := boxPositive
	if n.Sign() < 0 {
		kind = boxNegative
	}
	from := n.Bits()
	w, limbs := h.newBox(kind, len(from)*cellBytes)
	if to := bigWords(limbs); &to[0] != &from[0] {
		copy(to, from)
	}
	return w
}

// BeginBig allocates the limbs of an integer. The caller fills them and calls
// EndBig before it allocates anything else.
func (h *Heap) BeginBig(n int) []Word {
	addr := h.Alloc(1 + n)
	return h.Cells[addr+1 : h.Top]
}

// EndBig returns the term for the limbs of BeginBig, which is small if it can be.
func (h *Heap) EndBig(limbs []Word, negative bool) Word {
	addr, n := h.Top-len(limbs)-1, len(limbs)
	for n > 1 && limbs[n-1] == 0 {
		n--
	}
	kind, value := boxPositive, int64(limbs[0])
	if negative {
		kind, value = boxNegative, -value
	}
	if n == 1 && limbs[0] <= -MinInt && FitsInt(value) {
		h.Top = addr
		return Int(value)
	}
	h.Cells[addr], h.Top = Word(n*cellBytes)<<8|kind, addr+1+n
	return Pointer(TagBox, addr)
}

// KeepOnly frees the cells from top up, except those of the constant w, and
// returns where that is now. Nothing may refer to the others.
func (h *Heap) KeepOnly(top int, w Word) Word {
	if h.Top = top; w.IsBox() && w.Addr() >= top {
		h.Top += copy(h.Cells[top:], box(h.Cells, w))
		return Pointer(TagBox, top)
	}
	return w
}

// Limbs returns a view of a big integer, least significant limb first.
func (h *Heap) Limbs(w Word) (magnitude []Word, negative bool) {
	cells := box(h.Cells, w)
	return cells[1:], cells[0]&0xff == boxNegative
}

// Magnitude is Limbs for any term. It returns no limbs for what is not a big integer.
func (h *Heap) Magnitude(w Word) (limbs []Word, negative bool) {
	if w&TagMask == TagBox {
		if cells := h.Cells[w>>TagBits:]; cells[0]&0xff >= boxPositive {
			return cells[1 : 1+cells[0]>>8/cellBytes], cells[0]&0xff == boxNegative
		}
	}
	return nil, false
}

// Big sets into to the integer w, reusing its storage, and returns it.
func (h *Heap) Big(w Word, into *big.Int) *big.Int {
	if w.IsInt() {
		return into.SetInt64(w.Int())
	}
	from, negative := h.Limbs(w)
	if into.SetBits(append(into.Bits()[:0], bigWords(from)...)); negative {
		into.Neg(into)
	}
	return into
}

// BoxBytes returns the length of the content of a box.
func (h *Heap) BoxBytes(w Word) int { return h.Cells[w.Addr()].boxBytes() }
