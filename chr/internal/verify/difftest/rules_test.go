package difftest

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/chr/internal/verify/difftest/naive"
)

var optimizations = slices.Sorted(maps.Keys(chrcompiler.Optimizations))

const (
	rulesWarmUp = "decoys, b_setval(vars, [x-X]), maplist(attempt, [note(f(X))]), explore(fail), member(_, [1])"
	plainGoal   = "main"
	crowdedGoal = "crowd, main"
	// tooLong stands for the verdict on a program that is not run.
	tooLong naive.Verdict = "too long"
)

// rulesTest runs programs, and counts the verdicts on what they print.
type rulesTest struct {
	*testing.T
	benches      []bench
	instrumented bench
	verdicts     map[naive.Verdict]uint64
}

func TestRules(t *testing.T) {
	harness := []string{generate.Decoy, generate.RulesHarness}
	r := rulesTest{T: t, instrumented: newBench(t, chr.Config{Profile: true}, rulesWarmUp, harness...), verdicts: map[naive.Verdict]uint64{}}
	for _, v := range variants {
		r.benches = append(r.benches, newBench(t, v.config, rulesWarmUp, harness...))
	}
	for seed := range seeds() {
		if r.verdicts[r.try(seed)]++; r.verdicts[naive.Rejected] == *maxFailures {
			return
		}
	}
	t.Log(r.verdicts)
	if *programs >= 100 && (r.verdicts[naive.Undecided] > *programs/25 || r.verdicts[tooLong] > *programs/5) {
		t.Errorf("too few programs could be judged: %v", r.verdicts)
	}
}

// try runs a program in the variants, which must all print the same. Or it runs it
// with an optimisation switched off, or all, or instrumented, which may choose
// other partners. The naive interpreter judges each output.
func (r rulesTest) try(seed uint64) naive.Verdict {
	program := generate.Rules(seed)
	reference := naive.NewRules(generate.RulesHelpers + program)
	sample, ok := reference.Sample()
	if !ok {
		return tooLong
	}
	verdict, judged := naive.Allowed, map[string]bool{sample: true}
	judge := func(how, output string, err error) {
		switch {
		case err == nil && judged[output]:
		case err != nil:
			r.Errorf("seed %d, %s: %v\nin\n%s", seed, how, err, program)
			verdict = naive.Rejected
		default:
			if v := reference.Judge(output); v != naive.Allowed {
				verdict = v
			}
			if judged[output] = true; verdict == naive.Rejected {
				r.Errorf("seed %d, %s: the semantics does not allow the output. Against one that it allows, %s\nin\n%s",
					seed, how, difference(output, sample), program)
			}
		}
	}

	dice, goal := dice(seed), crowdedGoal
	if dice.IntN(3) == 0 {
		goal = plainGoal
	}
	numbers, other := variantsFor(dice, sample), dice.IntN(5) == 0
	if other && !*every {
		numbers = nil
	}
	var first string
	for n := 0; n < len(numbers); n++ {
		v := variants[numbers[n]]
		output, err := r.benches[numbers[n]].run(r.Context(), program, goal, v)
		if n == 0 {
			first = output
		} else if err == nil && output != first {
			err = errors.New("the variants differ " + difference(output, first))
		}
		if judge(v.name+", "+goal, output, err); verdict == naive.Rejected {
			return verdict
		}
		// The judge allows other partners than the sample's, but not to one variant alone.
		if output != sample && len(numbers) == 1 {
			numbers = slices.Compact([]int{numbers[0], interpreted, machineCode})
		}
	}
	if other || *every {
		b, option := r.otherCode(dice)
		output, err := b.run(r.Context(), program+option, goal, variant{})
		judge(option+goal, output, err)
	}
	return verdict
}

// otherCode returns a bench and an option that make the CHR compiler emit other code.
func (r rulesTest) otherCode(dice *rand.Rand) (bench, string) {
	name := "all"
	switch dice.IntN(4) {
	case 0:
		return r.instrumented, ""
	case 1, 2:
		name = optimizations[dice.IntN(len(optimizations))]
	}
	return r.benches[dice.IntN(len(r.benches))], ":- chr_option(disable, " + name + ").\n"
}
