package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/gochr/gochr/chr"
)

const confluenceUsage = `Usage: gochr confluence [flags] FILE...

Finds out whether the order in which the rules fire can change the result of a
query, without running the program's goals.

The exit status is 0 if it cannot, 1 if it can, 2 after an error, and 3 if the
check could not decide.
`

// exitUndecided is the status of a check that has no answer.
const exitUndecided = 3

func runConfluence(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	flags, verdict := newFlagSet("gochr confluence"), chr.Confluent
	never := flags.StringArray("never", nil, "leave out the queries that match `PATTERN`; may be repeated")
	status := inspect(&options{errorsOnly: true}, flags, confluenceUsage, func(s *session, ctx context.Context) error {
		if err := s.unreported(s.sys.Check(ctx, s.files...)); err != nil || s.faulty {
			return err
		}
		shown := time.Now()
		found, err := s.sys.Confluence(ctx, chr.ConfluenceOptions{Never: *never, Progress: func(done float64) {
			if !s.quiet && time.Since(shown) > time.Second {
				shown = time.Now()
				s.stderr.line(fmt.Sprintf("gochr: %.0f%% checked", 100*done))
			}
		}})
		if err == nil {
			verdict = found.Verdict
			s.stdout.line(found.String())
		}
		return err
	}, args, stdout, stderr)
	return cmp.Or(status, map[chr.Verdict]int{chr.NotConfluent: exitFailure, chr.Undecided: exitUndecided}[verdict])
}
