package arith

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// rounding is a mode of roundtoward/2. Go always rounds to nearest, so the
// other modes work out the exact error of a result and step to its neighbour.
type rounding uint8

const (
	toNearest rounding = iota
	toPositive
	toNegative
	toZero
)

func roundingMode(h *heap.Heap, w heap.Word) rounding {
	switch h.NeedLentAtom(w).String() {
	case "to_nearest":
		return toNearest
	case "to_positive":
		return toPositive
	case "to_negative":
		return toNegative
	case "to_zero":
		return toZero
	}
	panic(h.DomainError("round", w))
}

// adjust rounds a result that is below the true value if shortfall is positive,
// and above it if shortfall is negative.
func (r rounding) adjust(nearest, shortfall float64) float64 {
	switch {
	case shortfall > 0 && (r == toPositive || r == toZero && nearest < 0):
		return checked(math.Nextafter(nearest, math.Inf(1)))
	case shortfall < 0 && (r == toNegative || r == toZero && nearest > 0):
		return checked(math.Nextafter(nearest, math.Inf(-1)))
	}
	return nearest
}

func (r rounding) add(f, g float64) float64 {
	sum := checked(f + g)
	if r == toNearest {
		return sum
	}
	return r.adjust(sum, exactSum(f, g).lo)
}

func (r rounding) multiply(f, g float64) float64 {
	product := checked(f * g)
	if r == toNearest {
		return product
	}
	return r.adjust(product, math.FMA(f, g, -product))
}

func (r rounding) divide(f, g float64) float64 {
	quotient := checked(f / g)
	if r == toNearest {
		return quotient
	}
	return r.adjust(quotient, math.FMA(-quotient, g, f)*math.Copysign(1, g))
}

func (r rounding) sqrt(f float64) float64 {
	root := checked(math.Sqrt(f))
	if r == toNearest {
		return root
	}
	return r.adjust(root, math.FMA(-root, root, f))
}
