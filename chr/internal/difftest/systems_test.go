package difftest

import (
	"context"
	"errors"
	"flag"
	"io"
	"iter"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testhook"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first program")
	programs  = flag.Uint64("programs", 500, "how many programs each generator writes")
	rotate    = flag.Bool("rotate", false, "run each program in just one variant, taking them in turn")
	// maxFailures keeps one fault from burying the log.
	maxFailures = flag.Uint64("failures", 3, "how many failing programs end a test")
)

func seeds() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for seed := *firstSeed; seed < *firstSeed+*programs && yield(seed); seed++ {
		}
	}
}

// variant is a way to run a program that must not show in its output.
type variant struct {
	name   string
	config chr.Config
	// stress collects garbage at every chance.
	stress bool
	// checked runs machine code that tests each access to memory.
	checked bool
}

// variants are those in which every program runs.
var variants = []variant{
	{name: "interpreted", config: chr.Config{JIT: chr.JITOff}},
	{name: "machine code", config: chr.Config{JIT: chr.JITAlways}},
	{name: "machine code once hot"},
	{name: "checked machine code", checked: true},
	{name: "collector stress", config: chr.Config{JIT: chr.JITOff}, stress: true},
	{name: "collector stress in checked machine code", stress: true, checked: true},
}

// variantsFor returns the numbers of the variants to run a program in, given how much
// it prints. Stress makes a long run quadratic, so it takes only a sample of those.
func variantsFor(seed uint64, output string) (numbers []int) {
	for i, v := range variants {
		if !v.stress || len(output) < 1000 || seed%11 == 0 {
			numbers = append(numbers, i)
		}
	}
	if *rotate {
		return numbers[seed/13%uint64(len(numbers)):][:1]
	}
	return numbers
}

const (
	// hang is how long a run may take before it counts as not terminating.
	hang = time.Minute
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
	config.Stdout, config.Stderr, config.MaxMemory = b.output, io.Discard, memory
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
		testhook.CheckAccesses(system)
	}
	if v.stress {
		testhook.Stress(system)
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
