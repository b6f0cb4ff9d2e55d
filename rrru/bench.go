package rrru

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/gochr/gochr/chr"
)

// Benchmark is a goal to time at several sizes, with and without unfolding.
type Benchmark struct {
	Name    string
	Program Program
	// Goal is timed. Setup, which may be empty, runs once before it. Both are
	// Prolog text; they share their variables, and N is the size.
	Setup, Goal string
	// Original runs with the rrru directives ignored, and Unfolded with every
	// call unfolded afresh, however shallow it is.
	Original, Unfolded Series
	// Limit is the time allowed for one size. Zero means no limit.
	Limit time.Duration
}

// Series is the sizes for one form of a program.
type Series struct {
	// Sizes are Prolog expressions for positive integers, such as "2^25+1".
	Sizes []string
	// Expected is the complexity class that theory predicts, if one is known.
	Expected string
}

// Table is the result of a Benchmark. Original is empty if the program calls
// the unfolder itself, as it then has no original form.
type Table struct {
	Original, Unfolded []Timing
}

// Timing is the mean cost of a goal at one size.
type Timing struct {
	Size string
	N    *big.Int
	// Total is elapsed time, and Unfolder the part of it spent in unf/3.
	Unfolder, Total time.Duration
	// Stopped is "out of time" or "out of memory" if there is no time to
	// report. No larger size of that series is tried then.
	Stopped string
	// CPU is the processor time of the whole process, which other programs hardly
	// change. Where the system does not tell it, it is elapsed time.
	CPU time.Duration
	// Steps counts inferences, as statistics/2 does.
	Steps int64
}

// Interpreter returns the time spent outside the unfolder.
func (t Timing) Interpreter() time.Duration { return t.Total - t.Unfolder }

// leastSeconds is how long a quick goal is repeated for, to average out noise.
const leastSeconds = 0.02

// Run times the benchmark. It calls progress, unless that is nil, before each size.
func (b Benchmark) Run(ctx context.Context, progress func(unfolded bool, size string)) (Table, error) {
	if progress == nil {
		progress = func(bool, string) {}
	}
	var table Table
	var err error
	if table.Unfolded, err = b.run(ctx, unfoldWatched, b.Unfolded, progress); err != nil {
		return table, err
	}
	b.Program.Config.Report = func(chr.Diagnostic) {} // They have been reported once.
	table.Original, err = b.run(ctx, unfoldNone, b.Original, progress)
	return table, err
}

func (b Benchmark) run(ctx context.Context, m mode, series Series, progress func(bool, string)) ([]Timing, error) {
	sys, err := b.Program.system(ctx, m, watchTool)
	if err != nil {
		return nil, err
	}
	if err := b.Program.load(ctx, sys); err != nil {
		return nil, err
	}
	timings, err := sizes(ctx, sys, series)
	if err != nil {
		return nil, err
	}
	var done []Timing
	var tooLarge *big.Int
	for _, t := range timings {
		if tooLarge != nil && t.N.Cmp(tooLarge) >= 0 {
			continue
		}
		progress(m != unfoldNone, t.Size)
		unfolded, err := b.measure(ctx, sys, &t)
		if err != nil {
			return done, fmt.Errorf("at size %s: %w", t.Size, err)
		}
		if unfolded && m == unfoldNone {
			return nil, nil
		}
		if done = append(done, t); t.Stopped != "" {
			tooLarge = t.N
		}
	}
	return done, nil
}

// sizes evaluates them all first, so that a mistake shows before any waiting.
func sizes(ctx context.Context, sys *chr.System, series Series) ([]Timing, error) {
	timings := make([]Timing, len(series.Sizes))
	for i, size := range series.Sizes {
		var value struct{ N *big.Int }
		if err := sys.QuerySolution(ctx, "rrru_watch:size(?, N)", size).Scan(&value); err != nil {
			return nil, fmt.Errorf("size %q: %s", size, explain(err))
		}
		timings[i] = Timing{Size: size, N: value.N}
	}
	return timings, nil
}

// explain leaves out the place of an error that arose in a tool's own code.
func explain(err error) string {
	if e, ok := errors.AsType[*chr.Error](err); ok {
		return e.Message
	}
	return err.Error()
}

func (b Benchmark) measure(ctx context.Context, sys *chr.System, t *Timing) (unfolded bool, err error) {
	limited := ctx
	if b.Limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, b.Limit)
		defer cancel()
	}
	var result struct {
		Unfolder, Total, CPU float64
		Steps                int64
		Unfolded             bool
	}
	err = sys.QuerySolution(limited, "rrru_watch:timed(?, ?, ?, ?, cost(Total, Unfolder, CPU, Steps), Unfolded)",
		t.N, cmp.Or(b.Setup, "true"), b.Goal, leastSeconds).Scan(&result)
	switch {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		t.Stopped = "out of time"
	case errors.Is(err, chr.ErrResource):
		t.Stopped = "out of memory"
	case errors.Is(err, chr.ErrNoSolutions):
		return false, errors.New("the goal or its setup failed")
	case err != nil:
		return false, err
	}
	t.Unfolder, t.Total = seconds(result.Unfolder), seconds(result.Total)
	t.CPU, t.Steps = seconds(result.CPU), result.Steps
	return result.Unfolded, nil
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
