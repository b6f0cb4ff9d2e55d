package term

import (
	"math"
	"math/big"
	"strconv"
)

// A time from Go is a float if that keeps it to the microsecond, and otherwise a fraction.
// Hundreds of those fractions round to each float, so their order needs a closer look.

// IsStamp reports whether f is of a size at which floats tell seconds apart, but not nanoseconds.
func IsStamp(f float64) bool { return math.Abs(f) >= 1<<23 && math.Abs(f) < 1<<53 }

// DividesNanoseconds reports whether a fraction with that denominator has at most nine
// decimal places.
func DividesNanoseconds(denominator *big.Int) bool {
	return denominator.IsInt64() && 1e9%denominator.Int64() == 0
}

// Stamp returns the time that a finite float stands for: its exact value if that has at
// most nine decimal places, and otherwise the decimal number that it is written as.
func Stamp(f float64) *big.Rat {
	value := new(big.Rat).SetFloat64(f)
	if !DividesNanoseconds(value.Denom()) {
		value.SetString(strconv.FormatFloat(f, 'f', -1, 64))
	}
	return value
}
