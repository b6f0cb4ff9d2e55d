package rrru

import (
	"math"
	"math/big"
	"strings"
	"testing"
	"time"
)

func TestGrowth(t *testing.T) {
	for want, c := range map[string]struct {
		sizes []int64
		time  func(n float64) float64
	}{
		"n^2.00":      {[]int64{100, 200, 400}, func(n float64) float64 { return n * n }},
		"log(n)^2.00": {[]int64{1 << 15, 1 << 30, 1 << 60}, func(n float64) float64 { return math.Pow(math.Log2(n), 2) }},
		"1.62^n":      {[]int64{20, 25, 30}, func(n float64) float64 { return math.Pow(1.618, n) }},
		"":            {[]int64{4095, 4096}, func(n float64) float64 { return n }},
	} {
		timings := []Timing{{N: big.NewInt(9), Stopped: "out of time"}}
		for _, n := range c.sizes {
			timings = append(timings, Timing{N: big.NewInt(n), Total: time.Duration(1000 * c.time(float64(n)))})
		}
		if got := Growth(timings); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestPaperBenchmarksRunAtTheirFirstSizes(t *testing.T) {
	for _, b := range PaperBenchmarks() {
		b.Original.Sizes, b.Unfolded.Sizes = b.Original.Sizes[:1], b.Unfolded.Sizes[:1]
		steps := 0
		table, err := b.Run(t.Context(), func(bool, string) { steps++ })
		if err != nil || steps != 2 || len(table.Original) != 1 || table.Original[0].Unfolder != 0 || table.Unfolded[0].Unfolder == 0 {
			t.Errorf("%s: %v after %d steps: %v", b.Name, err, steps, table)
		}
	}
}

func TestBenchmarkStopsAtALimit(t *testing.T) {
	sizes := Series{Sizes: []string{"10", "10^30", "10^40", "20"}}
	b := Benchmark{Program: example("recursions"), Goal: "sum(N, _)", Original: sizes, Unfolded: sizes}
	b.Program.Config.MaxMemory = 8 << 20
	table, err := b.Run(t.Context(), nil)
	if err != nil || len(table.Unfolded) != 4 || len(table.Original) != 3 || table.Original[1].Stopped != "out of memory" {
		t.Errorf("%v: %v", err, table)
	}
}

func TestHandWrittenProgramHasNoOriginal(t *testing.T) {
	sizes := Series{Sizes: []string{"10"}}
	table, err := Benchmark{Program: example("sum_unfolded"), Goal: "sum(N, _)", Original: sizes, Unfolded: sizes}.Run(t.Context(), nil)
	if err != nil || len(table.Unfolded) != 1 || len(table.Original) != 0 {
		t.Errorf("%v: %v", err, table)
	}
}

func TestBenchmarkReportsMistakes(t *testing.T) {
	for _, c := range []struct{ size, goal, want string }{
		{"ten", "sum(N, _)", `size "ten"`},
		{"0", "sum(N, _)", `size "0"`},
		{"5", "sum(N, 1)", "at size 5: the goal or its setup failed"},
		{"5", "total(N)", "total/1"},
	} {
		b := Benchmark{Program: example("recursions"), Goal: c.goal, Unfolded: Series{Sizes: []string{c.size}}}
		if _, err := b.Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: %v", c, err)
		}
	}
}

func TestGrowthIgnoresTheWaitForAProcessor(t *testing.T) {
	timings := []Timing{{N: big.NewInt(100), Total: 9000, CPU: 1000, Steps: 10}, {N: big.NewInt(200), Total: 4000, CPU: 4000, Steps: 20}}
	if times, steps := Growth(timings), StepGrowth(timings); times != "n^2.00" || steps != "n^1.00" {
		t.Errorf("the time grows as %s, and the steps as %s", times, steps)
	}
}

func TestBenchmarkCountsSteps(t *testing.T) {
	sizes := Series{Sizes: []string{"2^10", "2^14"}}
	table, err := Benchmark{Program: example("recursions"), Goal: "sum(N, _)", Original: sizes, Unfolded: sizes}.Run(t.Context(), nil)
	if err != nil || StepGrowth(table.Original) != "n^1.00" || !strings.HasPrefix(StepGrowth(table.Unfolded), "log(n)") || table.Original[0].CPU <= 0 {
		t.Errorf("%v: %v", err, table)
	}
}
