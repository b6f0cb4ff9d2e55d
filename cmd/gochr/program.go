package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/gochr/gochr/chr"
)

// The values of --toplevel that are not simply run as goals.
const (
	toplevelHalt   = "halt"
	toplevelProlog = "prolog"
)

// runProgram is gochr without a subcommand.
func runProgram(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	o := new(options)
	flags := programFlags(o)
	if status, ok := parseFlags(flags, programUsage, args, stdout, stderr); !ok {
		return status
	}
	if o.version {
		fmt.Fprintln(stdout, version()+", "+execution(o.config()))
		return exitSuccess
	}
	o.takeOperands(flags)
	if err := o.validate(); err != nil {
		return usageError(flags, stderr, err)
	}

	s := newSession(o, stdout, stderr)
	var err error
	if o.interactive() {
		err = s.interact(stdin)
	} else if o.debug {
		err = s.runDebugged(stdin)
	} else if err = s.start(stdin); err == nil {
		err = s.bounded(s.runBatch)
	}
	if s.sys != nil {
		err = cmp.Or(err, s.bounded(s.runHaltHooks))
	}
	if o.profile && s.sys != nil {
		s.printProfile()
	}
	return s.finishState(s.exit(err))
}

// runHaltHooks runs the goals of at_halt/1, unless halt/1 has done so.
func (s *session) runHaltHooks(ctx context.Context) error {
	if s.debugger != nil {
		s.debugger.until = never // Its input has been closed.
	}
	return s.sys.Post(ctx, "ignore('$halting')")
}

// interactive reports whether the command line asks for a top level.
func (o *options) interactive() bool {
	return o.toplevel == toplevelProlog || o.toplevel == "" && o.goals == nil && o.queries == nil
}

// runBatch does all that the command line asks, short of a top level. It stops
// at the first goal that does not succeed.
func (s *session) runBatch(ctx context.Context) error {
	if err := s.loadFiles(ctx); err != nil {
		return err
	}
	if err := s.restoreState(ctx); err != nil {
		return err
	}
	for _, goal := range s.goals {
		if err := s.runGoal(ctx, goal, goal); err != nil {
			return err
		}
	}
	for _, query := range s.queries {
		if err := s.evaluate(ctx, query); err != nil {
			return err
		}
	}
	if s.queries == nil && s.toplevel != toplevelProlog {
		return s.runEntryPoint(ctx)
	}
	return nil
}

// loadFiles consults the files in turn. As in SWI-Prolog, what follows a script
// with an entry point is its arguments, unless it is named like a source file.
func (s *session) loadFiles(ctx context.Context) error {
	for i, file := range s.files {
		if i > 0 && !slices.Contains([]string{".pl", ".chr", ".prolog"}, filepath.Ext(file)) && s.hasEntryPoint(ctx) {
			return s.setArgv(slices.Concat(s.files[i:], s.argv))
		}
		if err := s.unreported(s.sys.Consult(ctx, file)); err != nil {
			return err
		}
		if s.strict && s.faulty {
			return errors.New("the program has errors, so --strict does not run it")
		}
	}
	return nil
}

// hasEntryPoint reports whether the program has initialization(Goal, main).
func (s *session) hasEntryPoint(ctx context.Context) bool {
	return s.sys.QuerySolution(ctx, "'$main_goal'(_)").Err() == nil
}

// runEntryPoint runs what takes the place of the top level, if anything does,
// and then halts.
func (s *session) runEntryPoint(ctx context.Context) error {
	var err error
	switch {
	case s.hasEntryPoint(ctx):
		err = s.runGoal(ctx, "'$main_goal'(Goal), Goal", "initialization(_, main)")
	case s.toplevel != "" && s.toplevel != toplevelHalt:
		err = s.runGoal(ctx, s.toplevel, s.toplevel)
	default:
		return nil
	}
	if err == nil {
		return &chr.HaltError{Code: exitSuccess}
	}
	return err
}

// runGoal runs a goal once and, as SWI-Prolog does, keeps the constraints that
// it leaves for whatever runs next. If it fails, the message calls it by name.
func (s *session) runGoal(ctx context.Context, goal, name string) error {
	// Opening the goal only checks its syntax. Post would take a ? in it for a
	// placeholder, so it gets the text as data.
	unrun, err := s.open(ctx, goal)
	if err != nil {
		return err
	}
	unrun.Close()
	err = s.sys.Post(ctx, "system:term_string(Read, ?, [module(user)]), '$expand_dots'(Read, Goal), Goal", goal)
	if err == chr.ErrNoSolutions {
		s.stderr.line("gochr: goal failed: " + name)
	}
	return err
}
