package term

import "math"

// NaN is the one NaN that terms hold, since floats are the same term only if their bits are.
// It is SWI-Prolog's, which prints as 1.5NaN, and not that of math.NaN.
var NaN = math.Float64frombits(0x7ff8 << 48)

// Canonical returns f, or NaN if f is any NaN.
func (f Float) Canonical() float64 {
	if math.IsNaN(float64(f)) {
		return NaN
	}
	return float64(f)
}
