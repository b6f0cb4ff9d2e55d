package workbench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr"
)

// The severities, by the editor's names for them.
const (
	severityError   = "error"
	severityWarning = "warning"
	severityNote    = "info"
)

// Problem is an error, a warning or a note.
type Problem struct {
	Severity string `json:"severity"`
	Message  string `json:"message"`
	// Place is nil unless it lies in the program.
	Place *Place `json:"place,omitzero"`
}

// maxProblems is enough for a page of mistakes. A text that is no Prolog may have one on each line.
const maxProblems = 200

func (j *job) problem(severity string, pos chr.Position, message string) Problem {
	return Problem{severity, clip(message, maxText), j.source.place(pos, pos)}
}

func (j *job) note(severity string, pos chr.Position, message string) {
	if len(j.result.Problems) < maxProblems {
		j.result.Problems = append(j.result.Problems, j.problem(severity, pos, message))
	}
}

func (j *job) report(d chr.Diagnostic) {
	if d.Warning {
		j.note(severityWarning, d.Pos, d.Message)
	} else {
		j.note(severityError, d.Pos, d.Message)
	}
}

func (j *job) isFaulty() bool {
	return slices.ContainsFunc(j.result.Problems, func(p Problem) bool { return p.Severity == severityError })
}

// explain words the error that has ended a job.
func (j *job) explain(err error) *Problem {
	if halt, ok := errors.AsType[*chr.HaltError](err); ok {
		return &Problem{Severity: severityNote, Message: fmt.Sprintf("the program has halted with status %d", halt.Code)}
	}
	message, running := err.Error(), chr.Frame{}
	if e, ok := err.(*chr.Error); ok {
		message, running = e.Message, chr.Frame{Rule: e.Rule, Pos: e.Pos}
		if e.Rule == "" && e.Pos.File != fileName && e.Pos.Column > 0 {
			message = fmt.Sprintf("in the query, at column %d: %s", e.Pos.Column, message)
		}
	} else if frames := j.sys.Backtrace(); len(frames) > 0 {
		running = frames[0]
	}
	if running.Rule != "" {
		message = "in " + running.Rule + ": " + message
	}
	return new(j.problem(severityError, running.Pos, message))
}
