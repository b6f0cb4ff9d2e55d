package difftest

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/verify/difftest/settling"
	"github.com/gochr/gochr/internal/private"
)

func TestSettling(t *testing.T) {
	var benches []bench
	for _, v := range variants {
		v.config.MaxMemory = 16 << 20
		benches = append(benches, newBench(t, v.config, "use_module(library(chr)), maplist(=(_), [_]), forall(true, true)"))
	}
	for seed := *firstSeed; seed < *firstSeed+*programs/4; seed++ {
		// Stress is slow, and takes a tenth of its share.
		number := variantsFor(dice(seed), strings.Repeat(" ", 1000))[0]
		if story, err := trySettling(t, seed, benches[number], variants[number]); err != nil {
			t.Fatalf("seed %d, %s: %v\nafter\n%s", seed, variants[number].name, err, strings.Join(story, "\n"))
		}
	}
}

// trySettling posts, removes, fails, updates and restores. It returns what it has done.
func trySettling(t *testing.T, seed uint64, b bench, v variant) (story []string, err error) {
	a, ctx := settling.Author{Rand: rand.New(rand.NewPCG(seed, 3))}, t.Context()
	model := settling.NewModel(a.Program())
	var sys *chr.System
	start := func() (err error) {
		if sys, err = b.system.Clone(); err != nil {
			return err
		}
		story, err = append(story, model.Program.String()), sys.ConsultString(ctx, "rules", model.Program.String())
		if private.Open(sys).SortEagerly(); v.stress {
			private.Open(sys).Stress()
		}
		return err
	}
	printed := func() []string {
		defer b.output.Reset()
		return strings.Fields(b.output.String())
	}
	b.output.Reset()
	err = start()
	for round := 0; round < 12 && err == nil; round++ {
		steps := make([]settling.Step, 1+a.IntN(2)*a.IntN(8))
		for i := range steps {
			steps[i] = a.Step(model)
		}
		goal := "batch(" + strings.ReplaceAll(fmt.Sprint(steps), " ", ",") + ")"
		switch n := a.IntN(40); {
		case n == 0:
			model.Revise(a.Revise(model.Program))
			story, err = append(story, "an update to", model.Program.String()), sys.Update(ctx, "rules", model.Program.String())
		case n == 1:
			var file bytes.Buffer
			if err = sys.Save(ctx, &file); a.IntN(2) == 0 {
				model.Revise(a.Revise(model.Program))
			}
			if story = append(story, "a snapshot for"); err == nil && start() == nil {
				err = sys.Restore(ctx, &file)
			}
		case n < 10 && steps[0].IsDrop:
			story = append(story, fmt.Sprint("Remove ", steps[0].Fact))
			if _, err = sys.Remove(ctx, steps[0].Fact.String()); err == nil {
				err = model.Judge(steps[:1], append([]string{"step", "done"}, printed()...))
			}
		case n < 8:
			story = append(story, goal+", fail")
			if err = sys.Post(ctx, goal+", fail ; true"); err == nil {
				err = model.Clone().Judge(steps, printed())
			}
		default:
			if story, err = append(story, goal), sys.Post(ctx, goal); err == nil {
				err = model.Judge(steps, printed())
			}
		}
		if err == nil {
			err = sys.QuerySolution(ctx, "forall(find_chr_constraint(C), writeln(C))").Err()
		}
		if got := slices.Sorted(slices.Values(printed())); err == nil && !slices.Equal(got, model.Store()) {
			err = fmt.Errorf("the store is\n%v, not\n%v", got, model.Store())
		}
		if err == nil && v.config.Explain {
			err = checkSupports(ctx, sys)
		}
	}
	return story, err
}

// checkSupports demands of each derived constraint a derivation without a cycle, whose premises are all stored.
func checkSupports(ctx context.Context, sys *chr.System) error {
	solutions, err := sys.Query(ctx, "true")
	if err != nil {
		return err
	}
	defer solutions.Close()
	solutions.Next()
	all, err := solutions.Why("_")
	isSound := map[*chr.Derivation]bool{}
	var check func(d *chr.Derivation) bool
	check = func(d *chr.Derivation) bool {
		if _, seen := isSound[d]; !seen {
			isSound[d] = false
			isSound[d] = !d.Removed && (!strings.Contains("pqr", d.Text[:1]) ||
				d.Rule != "" && !slices.ContainsFunc(d.Premises, func(p *chr.Derivation) bool { return !check(p) }))
		}
		return isSound[d]
	}
	for _, d := range all {
		if !check(d) {
			return fmt.Errorf("this derivation does not hold:\n%v", d)
		}
	}
	return err
}
