package rrru

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
)

// Log2 returns the binary logarithm of the size, which may itself be beyond
// the range of a float64.
func (t Timing) Log2() float64 {
	mantissa := new(big.Float).SetInt(t.N)
	exponent := mantissa.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	return float64(exponent) + math.Log2(fraction)
}

// Costs that grow more slowly than this power of n are fitted to a power of
// log(n), and those that grow faster than that one to an exponential.
const (
	slowestPower = 0.3
	fastestPower = 4
)

// Growth describes how the time grows with the size, by least squares on
// the logarithms: "n^1.02", "log(n)^1.31" or "1.62^n". It takes the CPU time, or
// Total where that is zero. It returns "" if the sizes that have a time are too
// close together to tell.
func Growth(timings []Timing) string {
	return fit(timings, func(t Timing) float64 { return cmp.Or(t.CPU, t.Total).Seconds() })
}

// StepGrowth is [Growth] for the steps, which do not depend on the machine.
func StepGrowth(timings []Timing) string {
	return fit(timings, func(t Timing) float64 { return float64(t.Steps) })
}

func fit(timings []Timing, cost func(Timing) float64) string {
	var logN, logLogN, n, logCost []float64
	for _, t := range timings {
		if t.Stopped == "" && cost(t) > 0 && t.Log2() >= 1 {
			logN, logLogN = append(logN, t.Log2()), append(logLogN, math.Log2(t.Log2()))
			n, logCost = append(n, math.Exp2(t.Log2())), append(logCost, math.Log2(cost(t)))
		}
	}
	switch power := slope(logN, logCost); {
	case math.IsNaN(power):
		return ""
	case power < slowestPower:
		return fmt.Sprintf("log(n)^%.2f", slope(logLogN, logCost))
	case power > fastestPower:
		return fmt.Sprintf("%.2f^n", math.Exp2(slope(n, logCost)))
	default:
		return fmt.Sprintf("n^%.2f", power)
	}
}

// slope returns that of the regression line, or NaN if the xs hardly differ.
func slope(xs, ys []float64) float64 {
	mean := 0.0
	for _, x := range xs {
		mean += x / float64(len(xs))
	}
	var covariance, variance float64
	for i, x := range xs {
		covariance += (x - mean) * ys[i]
		variance += (x - mean) * (x - mean)
	}
	if variance < 1e-4 {
		return math.NaN()
	}
	return covariance / variance
}
