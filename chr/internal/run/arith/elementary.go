package arith

// Package math is often a unit or more off in the last place, which shows when
// a float is printed in full: there, log10(1000) is 2.9999999999999996. The
// functions here work in double precision and round once, so that their results
// are the nearest floats, as those of the C library nearly always are. They
// leave special cases to package math.

import "math"

var (
	ln2  = double{math.Ln2, 2.3190468138462996e-17}
	ln10 = double{math.Ln10, -2.1707562233822494e-16}
	// halfPi is the sum of these, to 160 bits.
	halfPi = [...]float64{math.Pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33}
)

const (
	// maxExponent bounds the arguments of exp whose results are neither zero nor infinite.
	maxExponent = 750
	// maxAngle bounds the angles that halfPi is precise enough to reduce.
	maxAngle = 1 << 45
)

// inverseFactorials[n] is 1/n!.
var inverseFactorials = func() (table [24]double) {
	table[0] = exactly(1)
	for n := 1; n < len(table); n++ {
		table[n] = table[n-1].div(exactly(float64(n)))
	}
	return table
}()

// series returns 1/first! + x/(first+step)! + x²/(first+2·step)!... up to last.
func series(x double, first, step, last int) double {
	sum := inverseFactorials[last]
	for n := last - step; n >= first; n -= step {
		sum = sum.mul(x).add(inverseFactorials[n])
	}
	return sum
}

// expMinusOne is precise for arguments of magnitude below a half.
func expMinusOne(x double) double {
	const halvings = 3
	x = x.mul(exactly(1.0 / (1 << halvings)))
	y := series(x, 1, 1, 13).mul(x)
	for range halvings {
		y = y.mul(y.add(exactly(2)))
	}
	return y
}

func preciseExp(x double) float64 {
	twos := math.Round(x.hi / math.Ln2)
	return math.Ldexp(expMinusOne(x.sub(ln2.mul(exactly(twos)))).add(exactly(1)).hi, int(twos))
}

// preciseLog improves the logarithm of a positive float by one step of Newton's method.
func preciseLog(f float64) double {
	fraction, twos := math.Frexp(f)
	if fraction < math.Sqrt2/2 {
		fraction, twos = 2*fraction, twos-1
	}
	guess := exactly(math.Log(fraction))
	correction := expMinusOne(guess.neg()).mul(exactly(fraction)).add(exactly(fraction - 1))
	return ln2.mul(exactly(float64(twos))).add(guess.add(correction))
}

func exp(f float64) float64 {
	if math.Abs(f) > maxExponent {
		return math.Exp(f)
	}
	return preciseExp(exactly(f))
}

// logarithm returns the function for the base whose natural logarithm is given.
func logarithm(base double) func(float64) float64 {
	return func(f float64) float64 {
		if f <= 0 {
			return math.Log(f)
		}
		return preciseLog(f).div(base).hi
	}
}

var naturalLog = logarithm(exactly(1))

func pow(base, exponent float64) float64 {
	if base == 0 || !isFinite(base) || !isFinite(exponent) || base < 0 && exponent != math.Trunc(exponent) {
		return math.Pow(base, exponent)
	}
	if exponent == 2 {
		return base * base
	}
	power := preciseLog(math.Abs(base)).mul(exactly(exponent))
	if !(math.Abs(power.hi) <= maxExponent) {
		return math.Pow(base, exponent)
	}
	if base < 0 && math.Mod(exponent, 2) != 0 {
		return -preciseExp(power)
	}
	return preciseExp(power)
}

// preciseSine returns the sine of an angle plus some quarter turns.
func preciseSine(angle float64, quarters int64) double {
	turns, rest := math.Round(angle/halfPi[0]), exactly(angle)
	for _, part := range halfPi {
		rest = rest.sub(exactly(part).mul(exactly(turns)))
	}
	quarters += int64(turns)
	var sine double
	if square := rest.mul(rest).neg(); quarters&1 == 0 {
		sine = series(square, 1, 2, 23).mul(rest)
	} else {
		sine = series(square, 0, 2, 22)
	}
	if quarters&2 != 0 {
		return sine.neg()
	}
	return sine
}

func isPlainAngle(f float64) bool { return f != 0 && math.Abs(f) < maxAngle }

func sin(f float64) float64 {
	if !isPlainAngle(f) {
		return math.Sin(f)
	}
	return preciseSine(f, 0).hi
}

func cos(f float64) float64 {
	if !isPlainAngle(f) {
		return math.Cos(f)
	}
	return preciseSine(f, 1).hi
}

func tan(f float64) float64 {
	if !isPlainAngle(f) {
		return math.Tan(f)
	}
	return preciseSine(f, 0).div(preciseSine(f, 1)).hi
}

// angleOf improves the angle of a point by one step of Newton's method.
func angleOf(y, x double) float64 {
	guess := math.Atan2(y.hi, x.hi)
	if !isPlainAngle(guess) {
		return guess
	}
	sine, cosine := preciseSine(guess, 0), preciseSine(guess, 1)
	correction := y.mul(cosine).sub(x.mul(sine)).hi / (x.hi*cosine.hi + y.hi*sine.hi)
	if !(math.Abs(correction) <= 1e-9) { // the point is at the origin, or its products overflow
		return guess
	}
	return guess + correction
}

// otherLeg returns the square root of 1 - f².
func otherLeg(f float64) double { return exactSum(1, f).mul(exactSum(1, -f)).sqrt() }

func atan2(y, x float64) float64 { return angleOf(exactly(y), exactly(x)) }
func atan(f float64) float64     { return atan2(f, 1) }
func asin(f float64) float64     { return angleOf(exactly(f), otherLeg(f)) }
func acos(f float64) float64     { return angleOf(otherLeg(f), exactly(f)) }
