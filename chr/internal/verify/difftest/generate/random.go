// Package generate writes random programs, in CHR and in plain Prolog, for tests.
// The same seed always gives the same program.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0))} }

func (r random) chance(percent int) bool { return r.IntN(100) < percent }

func (r random) pick(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r random) pickInt(choices ...int) int { return choices[r.IntN(len(choices))] }

// edges are the integers around the sizes at which a representation or an
// instruction changes: 32 bits, the 61 of a small integer, and 64. The square
// roots of the last two are there for products.
var edges = []string{
	"1152921504606846975", "1152921504606846976", "1152921504606846974", "576460752303423488",
	"-1152921504606846976", "-1152921504606846977", "-1152921504606846975",
	"9223372036854775807", "9223372036854775808", "-9223372036854775808", "18446744073709551616",
	"1073741823", "1073741824", "-1073741824", "2147483647", "2147483648", "-2147483648", "4294967296",
	"3037000500", "268435456", "-268435457", "100000000000000000000000000000000000000000",
}

var comparisons = []string{"<", "=<", ">", ">=", "=:=", `=\=`}

func join(goals []string) string { return strings.Join(goals, ", ") }

func apply(name string, args ...string) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + join(args) + ")"
}

// infix is safe whatever the priorities of the operands.
func infix(left, operator, right string) string {
	return fmt.Sprintf("(%s %s %s)", left, operator, right)
}

func times(n int, each func() string) []string {
	items := make([]string, n)
	for i := range items {
		items[i] = each()
	}
	return items
}
