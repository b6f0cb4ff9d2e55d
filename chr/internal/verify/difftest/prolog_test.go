package difftest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/chr/internal/verify/difftest/naive"
)

// prologCase returns a program, a goal that runs those of its queries that the
// naive interpreter could finish, and what they print.
func prologCase(seed uint64) (program, goal, want string) {
	program = generate.Prolog(seed)
	finished, want := naive.Prolog(generate.PrologHarness+program, generate.Queries)
	goal = "true"
	for _, n := range finished {
		goal += fmt.Sprintf(`, \+ \+ try(%d)`, n)
	}
	return program, goal, want
}

const prologWarmUp = "out(x), caught(x), select(_, [1], _), member(_, [1]), freeze(X, true), dif(X, 1), X = 2"

func TestProlog(t *testing.T) {
	var benches []bench
	for _, v := range variants {
		benches = append(benches, newBench(t, v.config, prologWarmUp, generate.PrologHarness))
	}
	var queries, lines, failures uint64
	for seed := range seeds() {
		program, goal, want := prologCase(seed)
		queries, lines = queries+uint64(strings.Count(goal, "try")), lines+uint64(strings.Count(want, "\n"))
		for _, i := range variantsFor(dice(seed), want) {
			v := variants[i]
			if got, err := benches[i].run(t.Context(), program, goal, v); err != nil || got != want {
				t.Errorf("seed %d, %s: error %v, %s\nfrom %s in\n%s", seed, v.name, err, difference(got, want), goal, program)
				if failures++; failures == *maxFailures {
					return
				}
				break
			}
		}
	}
	t.Logf("%d programs, %d queries, %d lines", *programs, queries, lines)
	if *programs >= 100 && queries < *programs*generate.Queries*3/4 {
		t.Error("the naive interpreter gave up on too many queries")
	}
}
