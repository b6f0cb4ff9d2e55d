package chr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gochr/gochr/chr/internal/persist/snapshot"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// Consult loads a file of Prolog and CHR into module user, or replaces what an
// earlier load of it defined.
//
// Loading goes on after a mistake, so the result joins one [*Error] for each,
// and the rest of the file is usable. Warnings go to [Config.Report]. Only halt
// and the end of ctx stop the load.
func (s *System) Consult(ctx context.Context, path string) error {
	return s.load(ctx, func() error { return load.File(ctx, s.m, path) })
}

// ConsultString is [System.Consult] for a program in memory. The name stands
// for its file: it appears in messages, and loading under the same name again
// replaces the program.
func (s *System) ConsultString(ctx context.Context, name, text string) error {
	return s.load(ctx, func() error { return load.Text(ctx, s.m, name, text) })
}

// Update is [System.ConsultString], all or nothing: after any error the program
// and the state are as they were, though what its directives wrote stays written.
//
// The stored constraints stay, and no rule fires for them now. The new rules find
// them as partners, and try them again when they are woken. A propagation rule
// keeps its history if it has the same name as before, or else the same text. It
// is an error to drop the declaration of a constraint that the store still holds,
// or to make a predicate with asserted clauses static or a constraint.
//
// Derived constraints are the exception: afterwards they are those of the new rules.
func (s *System) Update(ctx context.Context, name, text string) error {
	if err := s.enterToLoad(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	return s.allOrNothing(func() error {
		orphans := rulebook.Undeclared(s.m)
		if err := s.gather(ctx, func() error { return load.Update(ctx, s.m, name, text) }); err != nil {
			return err
		}
		if err := watching(ctx, s.m, func() error { rulebook.Settle(s.m); return nil }); err != nil {
			return s.publicError(err)
		}
		for _, t := range rulebook.Undeclared(s.m) {
			if !slices.Contains(orphans, t) && !rulebook.WasDerived(s.m, t.Module, t.Indicator) {
				return s.loadError(load.Diagnostic{
					Pos:     term.Position{File: name},
					Message: fmt.Sprintf("%s is no longer declared, but the store still holds it: remove it first", t.Indicator),
				})
			}
		}
		return s.finishLoad(ctx)
	})
}

// Check is [System.Consult] without running the program's goals: of its
// directives, only declarations are obeyed. It also warns of calls to
// predicates that none of the files defines, and of mistakes in rules, such as a
// guard that never holds.
func (s *System) Check(ctx context.Context, paths ...string) error {
	return s.load(ctx, func() error { return load.Check(ctx, s.m, paths...) })
}

// Compile loads a file without running its goals, and writes to w the plain
// Prolog that it becomes.
func (s *System) Compile(ctx context.Context, path string, w io.Writer) error {
	if w == nil {
		return errors.New("chr: Compile needs a writer that is not nil")
	}
	return s.load(ctx, func() error { return load.Listing(ctx, s.m, path, w) })
}

// load takes the system for one of the loader's entry points.
func (s *System) load(ctx context.Context, from func() error) error {
	if err := s.enterToLoad(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	err := s.gather(ctx, from)
	if err != nil && ctx.Err() != nil {
		return err
	}
	return joined(err, s.finishLoad(ctx))
}

// gather runs a load, and joins its errors.
func (s *System) gather(ctx context.Context, from func() error) error {
	if s.journal == nil {
		defer snapshot.NoteLoad(s.m)()
	}
	defer builtin.NoteInitial(s.m)()
	var mistakes []error
	s.loadErrors = &mistakes
	defer func() { s.loadErrors = nil }()

	stopped := s.publicError(from())
	s.publish()
	if err := textio.FlushWithin(ctx, s.m); stopped == nil {
		stopped = s.publicError(err)
	}
	if stopped != nil {
		mistakes = append(mistakes, stopped)
	}
	if len(mistakes) == 1 {
		return mistakes[0]
	}
	return errors.Join(mistakes...)
}

// report passes a message of the loader on to whoever should have it.
func (s *System) report(d load.Diagnostic) {
	returned := s.loadErrors != nil && !d.Warning
	if returned {
		*s.loadErrors = append(*s.loadErrors, s.loadError(d))
	}
	public := Diagnostic{Pos: Position(d.Pos), Warning: d.Warning, Message: d.Message, Source: d.Source}
	// A failure to write is left for the flush that ends the call.
	if s.config.Report != nil {
		_ = textio.Flush(s.m)
		if d.Ball != nil {
			frames := s.backtrace()
			s.m.ForgetBacktrace()
			s.reportedFrames.Store(&frames)
			defer s.reportedFrames.Store(nil)
		}
		s.config.Report(public)
	} else if !returned {
		fmt.Fprintln(textio.Errors(s.m), public)
	}
}

func (s *System) loadError(d load.Diagnostic) *Error {
	if d.Ball == nil {
		d.Ball = term.Raise(term.New("load_error", term.String(d.Message))).Ball
	}
	c := s.converter()
	e := c.newError(d.Ball, d.Message, d.Cause)
	e.Pos = Position(d.Pos)
	return e
}
