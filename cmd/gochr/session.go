package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru"
)

// errInterrupted is the cause of a context that Ctrl-C has ended.
var errInterrupted = errors.New("interrupted")

// session is a system and the streams of one run of gochr.
type session struct {
	*options
	sys            *chr.System
	stdout, stderr *output
	// faulty is set once an error in a source file has been reported, and warned once
	// a warning has.
	faulty, warned bool
	// state is set once the file of --state has been restored.
	state       *stateFile
	hadToplevel bool
	// adjust, if not nil, has the last word on the system's configuration.
	adjust   func(*chr.Config)
	debugger *debugger
	// backtrace is what complain prints after the next error.
	backtrace string
}

func newSession(o *options, stdout, stderr io.Writer) *session {
	s := &session{options: o, stdout: &output{to: stdout}, stderr: &output{to: stderr}}
	if isTerminal(stdout) && isTerminal(stderr) {
		// Both go to one screen, so they must agree on whether its last line is
		// unfinished.
		s.stderr = s.stdout
	}
	return s
}

// start makes the system, which reads stdin.
func (s *session) start(stdin io.Reader) (err error) {
	config := s.config()
	config.Stdin, config.Stdout, config.Stderr, config.Report = stdin, s.stdout, s.stderr, s.diagnose
	if s.json {
		// Standard output must hold nothing but JSON.
		config.Stdout = s.stderr
	}
	if s.adjust != nil {
		s.adjust(&config)
	}
	if s.sys, err = chr.New(config); err != nil {
		return err
	}
	install := rrru.Install
	if s.unfoldAll {
		install = rrru.UnfoldAll
	}
	if err := install(s.sys); err != nil {
		return err
	}
	verbosity := chr.Atom("normal")
	if s.quiet {
		verbosity = "silent"
	}
	if err := s.sys.Post(context.Background(), "set_prolog_flag(verbose, ?)", verbosity); err != nil {
		return err
	}
	if s.debug {
		if err := s.sys.Post(context.Background(), "'$chr_leash'(all), '$chr_trace'(true)"); err != nil {
			return err
		}
	}
	if err := s.paths.addTo(s.sys); err != nil {
		return err
	}
	return s.setArgv(s.argv)
}

func (s *session) setArgv(args []string) error {
	argv := []chr.Atom{"gochr"}
	for _, arg := range args {
		argv = append(argv, chr.Atom(arg))
	}
	return s.sys.Post(context.Background(), "set_prolog_flag(argv, ?)", argv)
}

// bounded runs work under a context that ends at Ctrl-C or after --timeout. If
// that is what stopped the work, the error says so in the user's terms.
func (s *session) bounded(work func(context.Context) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(s.timeout))
		defer cancel()
	}
	return s.explainStop(ctx, work(ctx))
}

// explainStop replaces an error by the reason that ctx has ended, if it has.
func (s *session) explainStop(ctx context.Context, err error) error {
	s.noteBacktrace(err, err != nil && ctx.Err() != nil)
	switch {
	case err == nil || ctx.Err() == nil:
		return err
	case ctx.Err() == context.DeadlineExceeded:
		return fmt.Errorf("timed out after %v", &s.timeout)
	}
	return errInterrupted
}

// diagnose prints a message of the loader.
func (s *session) diagnose(d chr.Diagnostic) {
	if d.Warning && s.errorsOnly {
		return
	}
	s.faulty, s.warned = s.faulty || !d.Warning, s.warned || d.Warning
	if d.Pos == (chr.Position{}) {
		s.stderr.line("gochr: " + d.String())
	} else {
		s.stderr.line(d.String())
	}
	// The message names the innermost rule or clause.
	if frames := s.sys.Backtrace(); len(frames) > 1 {
		s.stderr.line(describeFrames(frames, true))
	}
}

// unreported drops the errors of a load that diagnose has printed, and returns
// what stopped the load, if anything did.
func (s *session) unreported(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		all := joined.Unwrap()
		err = all[len(all)-1]
	}
	if _, mistake := err.(*chr.Error); mistake && s.faulty {
		return nil
	}
	return err
}

// open starts a query. A syntax error in it shows the line and the place.
func (s *session) open(ctx context.Context, query string) (*chr.Solutions, error) {
	if s.debugger != nil {
		s.debugger.until = nil // It was for the query before.
	}
	solutions, err := s.sys.QueryText(ctx, query)
	if e, ok := errors.AsType[*chr.Error](err); ok && e.Pos.Line > 0 {
		d := chr.Diagnostic{Pos: e.Pos, Message: e.Message}
		if lines := strings.Split(query, "\n"); e.Pos.Line <= len(lines) {
			d.Source = strings.TrimRight(lines[e.Pos.Line-1], "\r")
		}
		return nil, &chr.Error{Term: e.Term, Pos: e.Pos, Message: strings.TrimPrefix(d.String(), e.Pos.String()+": ")}
	}
	return solutions, err
}

// complain prints an error. One with a position starts with it, so that editors
// can jump there; any other starts with the prefix.
func (s *session) complain(prefix string, err error) {
	if e, ok := errors.AsType[*chr.Error](err); ok && e.Pos != (chr.Position{}) {
		prefix = ""
	}
	s.stderr.line(prefix + err.Error())
	if s.backtrace != "" {
		s.stderr.line(s.backtrace)
		s.backtrace = ""
	}
}

// exit reports how the run ended, and returns its exit status.
func (s *session) exit(err error) int {
	status := exitSuccess
	if halt, ok := errors.AsType[*chr.HaltError](err); ok {
		if halt.Code != exitSuccess {
			return halt.Code
		}
	} else if err == chr.ErrNoSolutions {
		status = exitFailure
	} else if err != nil {
		s.complain("gochr: ", err)
		if errors.Is(err, errInterrupted) {
			return exitInterrupted
		}
		return exitError
	}
	if s.faulty {
		return exitError
	}
	return status
}
