package main

import (
	"context"
	"embed"
	"io"
	"io/fs"
	"iter"
	"math/big"
	"time"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/docs"
	"github.com/gochr/gochr/lib"
	"github.com/gochr/gochr/rrru"
)

// This file uses everything that has been released, at its exact type, so it
// stops compiling if a change would break a user's program. Add to it at each
// release, and never change a line.

func is[T any](value T) any { return value }

func isComparable[T comparable]() {}

func isString[T ~string]() {}

func isUint8[T ~uint8]() {}

// Package chr.
var _ = []any{
	is[*[]chr.Binding](&new(chr.Answer).Bindings),
	is[*[]string](&new(chr.Answer).Constraints),
	is[*[]string](&new(chr.Answer).Goals),
	is[func(chr.Answer) string](chr.Answer.String),
	isString[chr.Atom],
	is[func(*prolog.Interpreter, chr.Config) (*chr.System, error)](chr.Attach),
	is[*string](&new(chr.Binding).Name),
	is[*string](&new(chr.Binding).Value),
	isComparable[chr.Binding],
	is[*io.Reader](&new(chr.Config).Stdin),
	is[*io.Writer](&new(chr.Config).Stdout),
	is[*io.Writer](&new(chr.Config).Stderr),
	is[*fs.FS](&new(chr.Config).FS),
	is[*bool](&new(chr.Config).Sandbox),
	is[*int64](&new(chr.Config).MaxMemory),
	is[*bool](&new(chr.Config).HostEngine),
	is[*bool](&new(chr.Config).Trace),
	is[*bool](&new(chr.Config).Profile),
	is[*func(chr.Diagnostic)](&new(chr.Config).Report),
	is[func(string) (string, string, bool)](chr.CutQuery),
	is[*chr.Position](&new(chr.Diagnostic).Pos),
	is[*bool](&new(chr.Diagnostic).Warning),
	is[*string](&new(chr.Diagnostic).Message),
	is[*string](&new(chr.Diagnostic).Source),
	isComparable[chr.Diagnostic],
	is[func(chr.Diagnostic) string](chr.Diagnostic.String),
	is[*error](&chr.ErrBusy),
	is[*error](&chr.ErrNoSolutions),
	is[*error](&chr.ErrResource),
	is[*engine.Term](&new(chr.Error).Term),
	is[*chr.Position](&new(chr.Error).Pos),
	is[*string](&new(chr.Error).Rule),
	is[*string](&new(chr.Error).Message),
	is[func(*chr.Error, any) bool]((*chr.Error).As),
	is[func(*chr.Error) string]((*chr.Error).Error),
	is[func(*chr.Error, error) bool]((*chr.Error).Is),
	is[func(*chr.Error) error]((*chr.Error).Unwrap),
	is[*int](&new(chr.HaltError).Code),
	isComparable[chr.HaltError],
	is[func(*chr.HaltError) string]((*chr.HaltError).Error),
	is[func(chr.Config) (*chr.System, error)](chr.New),
	is[*string](&new(chr.Position).File),
	is[*int](&new(chr.Position).Line),
	is[*int](&new(chr.Position).Column),
	isComparable[chr.Position],
	is[func(chr.Position) string](chr.Position.String),
	is[*string](&new(chr.RuleProfile).Rule),
	is[*chr.Position](&new(chr.RuleProfile).Pos),
	is[*int64](&new(chr.RuleProfile).Tries),
	is[*int64](&new(chr.RuleProfile).Firings),
	isComparable[chr.RuleProfile],
	is[func(engine.Term, any) error](chr.ScanTerm),
	chr.Solution{},
	is[func(*chr.Solution) error]((*chr.Solution).Err),
	is[func(*chr.Solution, any) error]((*chr.Solution).Scan),
	chr.Solutions{},
	is[func(*chr.Solutions) iter.Seq2[*chr.Solution, error]]((*chr.Solutions).All),
	is[func(*chr.Solutions, int) (chr.Answer, error)]((*chr.Solutions).Answer),
	is[func(*chr.Solutions) error]((*chr.Solutions).Close),
	is[func(*chr.Solutions) ([]engine.Term, error)]((*chr.Solutions).Constraints),
	is[func(*chr.Solutions) error]((*chr.Solutions).Err),
	is[func(*chr.Solutions) bool]((*chr.Solutions).More),
	is[func(*chr.Solutions) bool]((*chr.Solutions).Next),
	is[func(*chr.Solutions, any) error]((*chr.Solutions).Scan),
	chr.System{},
	is[func(*chr.System, context.Context, ...string) error]((*chr.System).Check),
	is[func(*chr.System) (*chr.System, error)]((*chr.System).Clone),
	is[func(*chr.System, context.Context, string, io.Writer) error]((*chr.System).Compile),
	is[func(*chr.System, context.Context, string) error]((*chr.System).Consult),
	is[func(*chr.System, context.Context, string, string) error]((*chr.System).ConsultString),
	is[func(*chr.System) *prolog.Interpreter]((*chr.System).Host),
	is[func(*chr.System, context.Context, string, ...any) error]((*chr.System).Post),
	is[func(*chr.System) ([]chr.RuleProfile, error)]((*chr.System).Profile),
	is[func(*chr.System, context.Context, string, ...any) (*chr.Solutions, error)]((*chr.System).Query),
	is[func(*chr.System, context.Context, string, ...any) *chr.Solution]((*chr.System).QuerySolution),
	is[func(*chr.System, context.Context, string) (*chr.Solutions, error)]((*chr.System).QueryText),
	is[func(*chr.System, string, any) error]((*chr.System).Register),
	is[func(any) (engine.Term, error)](chr.TermOf),
}

// Package rrru.
var _ = []any{
	is[*string](&new(rrru.Benchmark).Name),
	is[*rrru.Program](&new(rrru.Benchmark).Program),
	is[*string](&new(rrru.Benchmark).Setup),
	is[*string](&new(rrru.Benchmark).Goal),
	is[*rrru.Series](&new(rrru.Benchmark).Original),
	is[*rrru.Series](&new(rrru.Benchmark).Unfolded),
	is[*time.Duration](&new(rrru.Benchmark).Limit),
	is[func(rrru.Benchmark, context.Context, func(unfolded bool, size string)) (rrru.Table, error)](rrru.Benchmark.Run),
	is[func(context.Context, rrru.Program) ([]rrru.Finding, error)](rrru.Check),
	is[*chr.Position](&new(rrru.Finding).Pos),
	is[*bool](&new(rrru.Finding).Fault),
	is[*string](&new(rrru.Finding).Message),
	isComparable[rrru.Finding],
	is[func(rrru.Finding) string](rrru.Finding.String),
	is[func([]rrru.Timing) string](rrru.Growth),
	is[func(*chr.System) error](rrru.Install),
	is[func() []rrru.Benchmark](rrru.PaperBenchmarks),
	is[*[]string](&new(rrru.Program).Files),
	is[*chr.Config](&new(rrru.Program).Config),
	is[*func(*chr.System) error](&new(rrru.Program).Prepare),
	is[*string](&new(rrru.Round).Goal),
	is[*[]rrru.Rule](&new(rrru.Round).Rules),
	is[*string](&new(rrru.Rule).Text),
	is[*bool](&new(rrru.Rule).Applied),
	isComparable[rrru.Rule],
	is[*[]string](&new(rrru.Series).Sizes),
	is[*string](&new(rrru.Series).Expected),
	is[*[]rrru.Timing](&new(rrru.Table).Original),
	is[*[]rrru.Timing](&new(rrru.Table).Unfolded),
	is[*string](&new(rrru.Timing).Size),
	is[**big.Int](&new(rrru.Timing).N),
	is[*time.Duration](&new(rrru.Timing).Unfolder),
	is[*time.Duration](&new(rrru.Timing).Total),
	is[*string](&new(rrru.Timing).Stopped),
	isComparable[rrru.Timing],
	is[func(rrru.Timing) time.Duration](rrru.Timing.Interpreter),
	is[func(rrru.Timing) float64](rrru.Timing.Log2),
	is[func(context.Context, rrru.Program, string) (rrru.Unfolding, error)](rrru.Unfold),
	is[*[]rrru.Round](&new(rrru.Unfolding).Rounds),
	is[*bool](&new(rrru.Unfolding).Solved),
	is[*chr.Answer](&new(rrru.Unfolding).Answer),
	is[func(rrru.Unfolding) int](rrru.Unfolding.Applications),
}

// Package lib.
var _ = []any{
	is[*embed.FS](&lib.Files),
}

// Added by commit 3f253e2.
var _ = []any{
	is[*[]engine.Term](&new(chr.Change).Added),
	is[*[]engine.Term](&new(chr.Change).Removed),
	is[func(*chr.Change, any) error]((*chr.Change).Scan),
	is[*int64](&new(chr.Config).MaxSteps),
	is[*chr.JIT](&new(chr.Config).JIT),
	is[func(chr.Config) bool](chr.Config.UsesJIT),
	is[func(*chr.Solutions) error]((*chr.Solutions).Commit),
	is[func(*chr.System, context.Context, string, ...any) (*chr.Change, error)]((*chr.System).Apply),
	is[func(*chr.System, context.Context, string, ...any) (int, error)]((*chr.System).Remove),
	is[func(*chr.System, context.Context, io.Reader) error]((*chr.System).Restore),
	is[func(*chr.System, context.Context, io.Writer) error]((*chr.System).Save),
	is[func(*chr.System, context.Context, string, string) error]((*chr.System).Update),
	is[func(context.Context, rrru.Program) ([]rrru.Finding, error)](rrru.Explain),
	is[*bool](&new(rrru.Program).UnfoldAll),
	is[func(*chr.System) error](rrru.UnfoldAll),
	is[*embed.FS](&docs.Pages),
	isComparable[chr.Error],
	isUint8[chr.JIT],
	// An array's length is part of its type, so these hold the constants to their values.
	is[[0]chr.JIT]([chr.JITAuto]chr.JIT{}),
	is[[1]chr.JIT]([chr.JITOff]chr.JIT{}),
	is[[2]chr.JIT]([chr.JITAlways]chr.JIT{}),
	is[[]chr.JIT]([]chr.JIT{chr.JITAuto, chr.JITOff, chr.JITAlways}),
}
