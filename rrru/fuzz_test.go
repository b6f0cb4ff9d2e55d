package rrru

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	operand = regexp.MustCompile(`\b([A-Z][a-z]*|[0-9]+)\b`)
	oddTerm = []string{"_", "N", "S", "T", "X", "Xs", "R", "0", "-1", "2.5", "foo", `"s"`, "[]", "[N|S]", "f(T)", "N^99", "2^(2^40)", "N/0", "p"}
)

// FuzzDirective replaces operands in recursions that can be unfolded. Whatever
// comes of that, the directive must not add a load error.
func FuzzDirective(f *testing.F) {
	all := slices.Concat(styles, listStyles)
	for i := range all {
		f.Add(uint64(i), uint64(i))
	}
	f.Fuzz(func(t *testing.T, which, seed uint64) {
		style, random := all[which%uint64(len(all))], rand.New(rand.NewPCG(seed, 1))
		text := styled(style.directive, operand.ReplaceAllStringFunc(style.rules, func(old string) string {
			if random.IntN(12) > 0 {
				return old
			}
			return "(" + oddTerm[random.IntN(len(oddTerm))] + ")"
		}))
		var errs [2]error
		for i, m := range []mode{unfoldNone, unfoldDeep} {
			errs[i] = start(t, m, programOf("").Config).ConsultString(t.Context(), "test.pl", header+text)
		}
		if errs[0] == nil && errs[1] != nil {
			t.Errorf("%v\nin:\n%s", errs[1], strings.TrimSpace(text))
		}
	})
}
