package heap

// A rational is a box whose first cell is twice the number of limbs in its
// numerator, plus one if it is negative. The limbs of the numerator follow, then
// those of the denominator. It is in lowest terms and is no integer, so equal
// values have equal cells.

import "math/big"

// IsFraction reports whether w is a rational number that is not an integer.
func (h *Heap) IsFraction(w Word) bool { return h.boxKind(w) == boxFraction }

// IsRational reports whether w is an integer or a fraction.
func (h *Heap) IsRational(w Word) bool { return w.IsInt() || h.boxKind(w) >= boxFraction }

// NewFraction returns the term for num/den, which is an integer if den is 1. The
// two must have no common factor, and den must be positive.
func (h *Heap) NewFraction(num, den *big.Int) Word {
	if den.IsInt64() && den.Int64() == 1 {
		return h.NewBig(num)
	}
	n, d := num.Bits(), den.Bits()
	w, content := h.newBox(boxFraction, (1+len(n)+len(d))*cellBytes)
	content[0] = Word(2*len(n)) + Word(num.Sign())>>63
	copy(bigWords(content[1:]), n)
	copy(bigWords(content[1+len(n):]), d)
	return w
}

// NewSmallFraction is NewFraction for machine integers.
func (h *Heap) NewSmallFraction(num, den int64) Word {
	if den == 1 {
		return h.NewInt(num)
	}
	w, content := h.newBox(boxFraction, 3*cellBytes)
	content[0], content[1], content[2] = 2+Word(num)>>63, Word(max(num, -num)), Word(den)
	return w
}

// FractionLimbs returns views of the parts of a fraction, least significant limb first.
func (h *Heap) FractionLimbs(w Word) (num, den []Word, negative bool) {
	content := box(h.Cells, w)[1:]
	end := 1 + content[0]/2
	return content[1:end], content[end:], content[0]&1 != 0
}

// ViewFraction is View for the two parts of a fraction.
func (h *Heap) ViewFraction(w Word, num, den *big.Int) {
	n, d, negative := h.FractionLimbs(w)
	if num.SetBits(bigWords(n)); negative {
		num.Neg(num)
	}
	den.SetBits(bigWords(d))
}

// Parts returns the numerator and denominator of an integer or a fraction. Like
// the result of View, they must not be modified or kept.
func (h *Heap) Parts(w Word) (num, den *big.Int) {
	num, den = new(big.Int), new(big.Int)
	switch {
	case h.IsFraction(w):
		h.ViewFraction(w, num, den)
		return num, den
	case w.IsInt():
		return num.SetInt64(w.Int()), den.SetInt64(1)
	}
	return h.View(w, num), den.SetInt64(1)
}
