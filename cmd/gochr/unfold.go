package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru"
)

const unfoldUsage = `Usage: gochr unfold [flags] FILE... GOAL

Runs the goal and prints the unfolded rules of each call, the longest first.
A * marks the rules that were applied. Then it prints the answer.
For a program without :- rrru directives, add --unfold.

Example:
  gochr unfold examples/recursions.pl 'sum(100, S)'
`

func runUnfold(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	o, flags := new(options), newFlagSet("gochr unfold")
	o.addSystemFlags(flags)
	if status, ok := parseFlags(flags, unfoldUsage, args, stdout, stderr); !ok {
		return status
	}
	if flags.NArg() < 2 {
		return usageError(flags, stderr, errors.New("give a file and then a goal"))
	}
	o.files = flags.Args()[:flags.NArg()-1]
	s := newSession(o, stdout, stderr)
	return s.exit(s.bounded(func(ctx context.Context) error {
		return s.unfold(ctx, s.program(stdin, s.stdout), flags.Arg(flags.NArg()-1))
	}))
}

// program returns the files of the command line for a tool of package rrru.
func (s *session) program(stdin io.Reader, stdout io.Writer) rrru.Program {
	config := s.config()
	config.Stdin, config.Stdout, config.Stderr, config.Report = stdin, stdout, s.stderr, s.diagnose
	return rrru.Program{Files: s.files, Config: config, Prepare: s.paths.addTo, UnfoldAll: s.unfoldAll}
}

func (s *session) unfold(ctx context.Context, program rrru.Program, goal string) error {
	unfolding, err := rrru.Unfold(ctx, program, goal)
	for _, round := range unfolding.Rounds {
		if err := s.stdout.line(roundText(round)); err != nil {
			return err
		}
	}
	if err != nil && s.faulty {
		return nil // The files did not load, and diagnose has said why.
	}
	if err != nil {
		return err
	}
	if len(unfolding.Rounds) == 0 {
		s.stdout.line("% No rule was unfolded.")
	}
	if !unfolding.Solved {
		s.stdout.line("false.")
		return chr.ErrNoSolutions
	}
	return s.stdout.line(unfolding.Answer.String() + ".")
}

func roundText(round rrru.Round) string {
	var text strings.Builder
	applied := rrru.Unfolding{Rounds: []rrru.Round{round}}.Applications()
	fmt.Fprintf(&text, "%% %s applies %d of these rules:", round.Goal, applied)
	for _, rule := range round.Rules {
		mark := " "
		if rule.Applied {
			mark = "*"
		}
		fmt.Fprintf(&text, "\n%s %s", mark, rule.Text)
	}
	return text.String()
}
