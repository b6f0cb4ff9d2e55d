package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/gochr/gochr/rrru"
)

const benchUsage = `Usage: gochr bench [flags]
       gochr bench [flags] FILE... --goal GOAL --sizes SIZE,...

Times recursions with and without unfolding, and fits their growth. Without
files it makes the paper's three tables. In the goal and its setup, N is the
size. No unfolded rules are kept between calls.

Example:
  gochr bench examples/recursions.pl --setup 'numlist(1, N, L)' --goal 'distinct(L, _)' \
      --sizes 2^8,2^10,2^12 --plot distinct.svg
`

// defaultBenchTimeout lets the paper's slowest rows finish.
const defaultBenchTimeout = 30 * time.Second

type benchOptions struct {
	options
	goal, setup, only string
	sizes             []string
	csv, plot         string
}

type benchResult struct {
	rrru.Benchmark
	table rrru.Table
}

func (o *benchOptions) flags() *pflag.FlagSet {
	flags := newFlagSet("gochr bench")
	flags.StringVarP(&o.goal, "goal", "g", "", "time `GOAL`")
	flags.StringVar(&o.setup, "setup", "", "run `GOAL` first, untimed, to make the input")
	flags.StringSliceVar(&o.sizes, "sizes", nil, "values of N, as a `LIST` of expressions such as 1000,2^20+1")
	flags.StringVar(&o.only, "only", "", "make only the paper's table for `NAME`: sum, reversal or sorting")
	flags.StringVar(&o.csv, "csv", "", "write the times to `FILE`")
	flags.StringVar(&o.plot, "plot", "", "draw a log-log plot in `FILE` (.svg or .png)")
	o.timeout = timeoutFlag(defaultBenchTimeout)
	o.addSystemFlags(flags)
	flags.Lookup("timeout").Usage = "give up a size, and the larger ones, after `DURATION`"
	flags.Lookup("quiet").Usage = "show no progress"
	return flags
}

func runBench(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	o := new(benchOptions)
	flags := o.flags()
	if status, ok := parseFlags(flags, benchUsage, args, stdout, stderr); !ok {
		return status
	}
	o.files = flags.Args()
	s := newSession(&o.options, stdout, stderr)
	benchmarks, err := o.benchmarks(s.program(nil, io.Discard))
	if err = cmp.Or(err, o.checkOutputs()); err != nil {
		return usageError(flags, stderr, err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	results, err := s.bench(ctx, benchmarks, isTerminal(stderr))
	if err != nil && s.faulty {
		return exitError // The files did not load, and diagnose has said why.
	}
	if err == nil && o.csv != "" {
		err = writeCSV(o.csv, results)
	}
	if err == nil && o.plot != "" {
		err = writePlot(o.plot, results)
	}
	return s.exit(s.explainStop(ctx, err))
}

// benchmarks returns the user's, or else the paper's.
func (o *benchOptions) benchmarks(program rrru.Program) ([]rrru.Benchmark, error) {
	if len(o.files) > 0 || o.goal != "" || o.setup != "" || o.sizes != nil {
		if len(o.files) == 0 || o.goal == "" || len(o.sizes) == 0 || o.only != "" {
			return nil, errors.New("to time a program, give its files, --goal and --sizes, and not --only")
		}
		series := rrru.Series{Sizes: o.sizes}
		return []rrru.Benchmark{{Name: o.goal, Program: program, Setup: o.setup, Goal: o.goal, Original: series, Unfolded: series}}, nil
	}
	all := slices.DeleteFunc(rrru.PaperBenchmarks(), func(b rrru.Benchmark) bool { return o.only != "" && b.Name != o.only })
	if len(all) == 0 {
		return nil, fmt.Errorf("the paper has no table %q: its tables are sum, reversal and sorting", o.only)
	}
	for i := range all {
		program.Config.FS = all[i].Program.Config.FS
		all[i].Program.Config = program.Config
	}
	return all, nil
}

// checkOutputs finds a mistake in a file's name before the long wait.
func (o *benchOptions) checkOutputs() error {
	for _, path := range []string{o.csv, o.plot} {
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Dir(path))
		}
	}
	if o.plot == "" {
		return nil
	}
	_, err := plotFormat(o.plot)
	return err
}

// bench prints each table as soon as it is complete.
func (s *session) bench(ctx context.Context, benchmarks []rrru.Benchmark, terminal bool) ([]benchResult, error) {
	var results []benchResult
	for _, b := range benchmarks {
		b.Limit = time.Duration(s.timeout)
		done, total := 0, len(b.Original.Sizes)+len(b.Unfolded.Sizes)
		table, err := b.Run(ctx, func(unfolded bool, size string) {
			done++
			s.showProgress(fmt.Sprintf("[%d/%d] %s, %s, n = %s", done, total, b.Name, formName(unfolded), size), terminal)
		})
		s.showProgress("", terminal)
		if err != nil {
			return nil, err
		}
		if len(results) > 0 {
			fmt.Fprintln(s.stdout)
		}
		results = append(results, benchResult{b, table})
		if err := printTable(s.stdout, results[len(results)-1]); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// showProgress keeps to one line on a terminal, which an empty text clears.
func (s *session) showProgress(text string, terminal bool) {
	switch {
	case s.quiet:
	case terminal:
		fmt.Fprint(s.stderr, "\r\x1b[K", text)
		s.stderr.lineEnded()
	case text != "":
		s.stderr.line(text)
	}
}

func formName(unfolded bool) string {
	if unfolded {
		return "unfolded"
	}
	return "original"
}
