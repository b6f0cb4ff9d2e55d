package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/pflag"

	"github.com/gochr/gochr/rrru"
)

const checkUsage = `Usage: gochr check [flags] FILE...

Reports errors and warnings without running the program's goals. Also tests
unfolding schemes and declared associativity on generated inputs, and points out
recursions that the rrru directive or --unfold would speed up.

The exit status is 2 if there is an error, or with --strict a warning, and
otherwise 0.
`

const compileUsage = `Usage: gochr compile [flags] FILE...

Prints the Prolog that each file compiles to, without running its goals.
`

func runCheck(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	o, flags := new(options), newFlagSet("gochr check")
	flags.BoolVar(&o.why, "why", false, "say why the other recursions would not be unfolded")
	return inspect(o, flags, checkUsage, (*session).check, args, stdout, stderr)
}

func runCompile(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	return inspect(new(options), newFlagSet("gochr compile"), compileUsage, (*session).compile, args, stdout, stderr)
}

// inspect runs a subcommand that looks at files without running them.
func inspect(o *options, flags *pflag.FlagSet, usage string, look func(*session, context.Context) error, args []string, stdout, stderr io.Writer) int {
	o.addSystemFlags(flags)
	if status, ok := parseFlags(flags, usage, args, stdout, stderr); !ok {
		return status
	}
	if o.files = flags.Args(); len(o.files) == 0 {
		return usageError(flags, stderr, errors.New("no file was given"))
	}
	s := newSession(o, stdout, stderr)
	if err := s.start(nil); err != nil {
		return s.exit(err)
	}
	return s.exit(s.bounded(func(ctx context.Context) error { return look(s, ctx) }))
}

func (s *session) check(ctx context.Context) error {
	if err := s.unreported(s.sys.Check(ctx, s.files...)); err != nil {
		return err
	}
	s.faulty = s.faulty || s.strict && s.warned
	findings, reasons, err := rrru.Review(ctx, s.sys, s.program(nil, io.Discard))
	if s.why {
		findings = append(findings, reasons...)
	}
	for _, finding := range findings {
		s.faulty = s.faulty || finding.Fault
		if finding.Fault || !s.quiet {
			s.stderr.line(finding.String())
		}
	}
	return err
}

func (s *session) compile(ctx context.Context) error {
	for _, file := range s.files {
		if err := s.unreported(s.sys.Compile(ctx, file, s.stdout)); err != nil {
			return err
		}
	}
	return nil
}
