package rrru

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/gochr/gochr/chr"
)

const header = ":- use_module(library(chr)). :- use_module(library(rrru)). "

// session is a loaded program, what it has written, and its load messages.
type session struct {
	*chr.System
	t        *testing.T
	out      bytes.Buffer
	messages []chr.Diagnostic
	// patience is how long observe waits. Steps do not bound that: one may work on a huge term.
	patience time.Duration
}

func start(t *testing.T, m mode, config chr.Config) *session {
	t.Helper()
	s := &session{t: t, patience: time.Minute}
	config.Stdout, config.Report = &s.out, func(d chr.Diagnostic) { s.messages = append(s.messages, d) }
	var err error
	if s.System, err = chr.New(config); err != nil {
		t.Fatal(err)
	}
	if err := install(s.System, m, false); err != nil {
		t.Fatal(err)
	}
	return s
}

func load(t *testing.T, m mode, text string) *session {
	t.Helper()
	s := start(t, m, chr.Config{MaxMemory: 256 << 20})
	s.consult(text)
	return s
}

func (s *session) consult(text string) {
	s.t.Helper()
	if err := s.ConsultString(s.t.Context(), "test.pl", header+text); err != nil {
		s.t.Fatalf("%v\nin:\n%s", err, text)
	}
}

// run returns what a goal writes, and fails the test unless it succeeds.
func (s *session) run(goal string) string {
	s.t.Helper()
	s.out.Reset()
	if err := s.QuerySolution(s.t.Context(), goal).Err(); err != nil {
		s.t.Fatalf("%s: %v", goal, err)
	}
	return s.out.String()
}

// warnings returns the messages that say why a rule runs plain.
func (s *session) warnings() []chr.Diagnostic {
	var found []chr.Diagnostic
	for _, d := range s.messages {
		if strings.Contains(d.Message, "runs plain") {
			found = append(found, d)
		}
	}
	return found
}

func programOf(text string) Program {
	files := fstest.MapFS{"test.pl": {Data: []byte(header + text)}}
	return Program{Files: []string{"test.pl"}, Config: chr.Config{FS: files, Report: func(chr.Diagnostic) {}}}
}

func example(name string) Program { return Program{Files: []string{"../examples/" + name + ".pl"}} }

func unfold(t *testing.T, program Program, goal string) Unfolding {
	t.Helper()
	u, err := Unfold(t.Context(), program, goal)
	if err != nil || !u.Solved {
		t.Fatalf("%s: solved %v, error %v", goal, u.Solved, err)
	}
	return u
}

// observe returns all that a user can see of a goal: its first solutions with their
// leftover constraints, then its failure, or its error with the place. See testdata/observer.pl.
func (s *session) observe(goal string, solutions int) string {
	s.t.Helper()
	s.out.Reset()
	ctx, cancel := context.WithTimeout(s.t.Context(), s.patience)
	defer cancel()
	err := s.QuerySolution(ctx, fmt.Sprintf("observe((%s), %d)", goal, solutions)).Err()
	output := incidental.ReplaceAllString(s.out.String(), "_")
	switch {
	case errors.Is(err, chr.ErrResource) || errors.Is(err, context.DeadlineExceeded):
		return output + "endless\n"
	case err != nil:
		return output + incidental.ReplaceAllString(err.Error(), "")
	}
	return output
}

// incidental matches what may differ between two runs: the number of a variable.
var incidental = regexp.MustCompile(`_G?\d+`)
