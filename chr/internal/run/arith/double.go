package arith

import "math"

// double is the unevaluated sum of two floats, with about twice the precision
// of one. hi is the float nearest to the sum.
type double struct{ hi, lo float64 }

func exactly(f float64) double { return double{hi: f} }

func exactSum(f, g float64) double {
	sum := f + g
	part := sum - f
	return double{sum, (f - (sum - part)) + (g - part)}
}

// ordered is exactSum for a small that is no larger than large.
func ordered(large, small float64) double {
	sum := large + small
	return double{sum, small - (sum - large)}
}

func (x double) neg() double { return double{-x.hi, -x.lo} }

func (x double) add(y double) double {
	sum := exactSum(x.hi, y.hi)
	return ordered(sum.hi, sum.lo+(x.lo+y.lo))
}

func (x double) sub(y double) double { return x.add(y.neg()) }

func (x double) mul(y double) double {
	product := float64(x.hi * y.hi) // the conversion forbids fusing it with a sum
	return ordered(product, math.FMA(x.hi, y.hi, -product)+(x.hi*y.lo+x.lo*y.hi))
}

func (x double) div(y double) double {
	quotient := x.hi / y.hi
	return ordered(quotient, x.sub(y.mul(exactly(quotient))).hi/y.hi)
}

func (x double) sqrt() double {
	root := exactly(math.Sqrt(x.hi))
	if root.hi == 0 {
		return root
	}
	return ordered(root.hi, x.sub(root.mul(root)).hi/(2*root.hi))
}
