package difftest

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"io"
	"iter"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first program")
	programs  = flag.Uint64("programs", testsize.Pick[uint64](1000, 2500), "how many programs each generator writes")
	every     = flag.Bool("every", false, "run each program in every variant, and not just in one")
	// maxFailures keeps one fault from burying the log.
	maxFailures = flag.Uint64("failures", 3, "how many failing programs end a test")
)

// rareSeeds give programs of kinds that a short run misses.
var rareSeeds = []uint64{
	1003408, 1016989, 1022097, 1020694, // a wrong result for compare/3, length/2, =../2 and phrase/3
	4150883, // [] as the order of compare/3
	1052383, // a wake-up before a leading unification that fails
	1009653, // an attribute that is thrown
	1039568, // -0.0 against 0.0
	1030805, // a binding that only matters to a rule out of reach
	3058754, // a wake-up for a rule that one with a passive head hides
	1041976, // two wake-ups by one unification
}

func seeds() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
			if !yield(seed) {
				return
			}
		}
		for _, seed := range rareSeeds {
			if *firstSeed == 0 && !yield(seed) {
				return
			}
		}
	}
}

// variant is a way to run a program that must not show in its output.
type variant struct {
	name   string
	config chr.Config
	// share says how many of the programs it gets.
	share int
	// stress collects garbage at every chance.
	stress bool
	// checked runs machine code that tests each access to memory.
	checked bool
	// eager gives even a small store its sorted indexes.
	eager bool
}

// The first variants, which others are compared with.
const interpreted, machineCode = 0, 1

var variants = []variant{
	interpreted: {name: "interpreted", share: 3, config: chr.Config{JIT: chr.JITOff}},
	machineCode: {name: "machine code", share: 3, config: chr.Config{JIT: chr.JITAlways}},
	{name: "machine code once hot", share: 1},
	{name: "checked machine code", share: 1, checked: true, eager: true},
	{name: "collector stress", share: 1, config: chr.Config{JIT: chr.JITOff}, stress: true, eager: true},
	{name: "collector stress in checked machine code", share: 1, stress: true, checked: true},
	{name: "explained", share: 1, config: chr.Config{Explain: true, OnFire: func(chr.Firing) {}}},
}

// dice returns random numbers that depend on a seed, but not on its program.
func dice(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// variantsFor returns the numbers of the variants to run a program in, given how much
// it prints. Stress makes a long run quadratic, so it takes only a sample of those.
// For the same time, many programs in one variant each find more than few in all.
func variantsFor(dice *rand.Rand, output string) []int {
	var lots []int
	mayStress := len(output) < 1000 || dice.IntN(10) == 0
	for i, v := range variants {
		if mayStress || !v.stress {
			lots = append(lots, slices.Repeat([]int{i}, v.share)...)
		}
	}
	if drawn := dice.IntN(len(lots)); !*every {
		return lots[drawn:][:1]
	}
	return slices.Compact(lots)
}

const (
	// A run counts as not terminating after so many steps, or failing that so long.
	steps = 5_000_000
	hang  = time.Minute
	// memory is small, since a heap grows to fit it at the first collection.
	memory = 1 << 20
)

func TestMain(m *testing.M) {
	// Each clone is garbage at once, and little else is live.
	debug.SetGCPercent(1000)
	m.Run()
}

// bench is a system that has loaded a harness, and is cloned for each program.
type bench struct {
	system *chr.System
	output *strings.Builder
}

// newBench makes the system under test. The goal warmUp loads and compiles what
// every clone would otherwise have to.
func newBench(t testing.TB, config chr.Config, warmUp string, files ...string) bench {
	b := bench{output: new(strings.Builder)}
	config.Stdout, config.Stderr, config.MaxMemory, config.MaxSteps = b.output, io.Discard, cmp.Or(config.MaxMemory, memory), cmp.Or(config.MaxSteps, steps)
	config.Report = func(chr.Diagnostic) {}
	var err error
	if b.system, err = chr.New(config); err != nil {
		t.Fatal(err)
	}
	for i, text := range files {
		if err := b.system.ConsultString(t.Context(), "harness"+strconv.Itoa(i)+".pl", text); err != nil {
			t.Fatal(err)
		}
	}
	if err := b.system.Post(t.Context(), warmUp+"."); err != nil {
		t.Fatal(err)
	}
	return b
}

// run returns what a goal prints in a clone that has loaded the program.
func (b bench) run(ctx context.Context, program, goal string, v variant) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, hang)
	defer cancel()
	system, err := b.system.Clone()
	if err != nil {
		return "", err
	}
	b.output.Reset()
	loading := system.ConsultString(ctx, "generated.pl", program)
	if v.checked {
		private.Open(system).CheckAccesses()
	}
	if v.eager {
		private.Open(system).SortEagerly()
	}
	if v.stress {
		private.Open(system).Stress()
	}
	err = errors.Join(loading, system.QuerySolution(ctx, goal+".").Err())
	return b.output.String(), err
}

// difference shows where two outputs part.
func difference(got, want string) string {
	const context = 4
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	same := 0
	for same < min(len(gotLines), len(wantLines)) && gotLines[same] == wantLines[same] {
		same++
	}
	excerpt := func(lines []string, from, to int) string {
		return strings.Join(lines[max(from, 0):min(to, len(lines))], "\n")
	}
	return "after " + strconv.Itoa(same) + " lines, ending\n" + excerpt(gotLines, same-context, same) +
		"\ngot\n" + excerpt(gotLines, same, same+context) + "\nwant\n" + excerpt(wantLines, same, same+context)
}
