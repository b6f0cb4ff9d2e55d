package difftest

import (
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
)

func TestSortedIndexesDoNotShow(t *testing.T) {
	var benches []bench
	for _, v := range variants {
		benches = append(benches, newBench(t, v.config, "member(_, [1]), forall(true, ignore(true))"))
	}
	for seed := range seeds() {
		program := generate.Searches(seed)
		want, plainErr := benches[interpreted].run(t.Context(), program+":- chr_option(disable, ordered_indexes).\n", plainGoal, variant{})
		number := variantsFor(dice(seed), want)[0]
		v := variants[number]
		v.eager = true
		got, err := benches[number].run(t.Context(), program, plainGoal, v)
		if err != nil || plainErr != nil || got != want || strings.Contains(want, "wrong") {
			t.Fatalf("seed %d, %s: %v, %v, %s\nin\n%s", seed, v.name, err, plainErr, difference(got, want), program)
		}
	}
}
