package chr

import (
	"errors"
	"fmt"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/answer/convert"
	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

var (
	// ErrNoSolutions says that a goal failed. It is the same error as in
	// ichiban/prolog.
	ErrNoSolutions = prolog.ErrNoSolutions

	// ErrBusy says that a System was used while another call was running, or
	// while one of its Solutions was open.
	ErrBusy = errors.New("chr: the system is busy: close its open query, or use a clone")

	// ErrResource matches, with errors.Is, any resource_error: the memory limit
	// or another limit was reached.
	ErrResource = errors.New("chr: resource limit reached")

	errNoSystem   = errors.New("chr: a System must come from New, Attach or Clone")
	errNoContext  = errors.New("chr: nil context")
	errNoChange   = errors.New("chr: a Change must come from an Apply that succeeded")
	errNoSolution = errors.New("chr: there is no current solution: Next must have returned true")
)

// Error is an exception that nothing caught, or a mistake in a query, a source
// file or a scanned value.
type Error struct {
	// Term is what was thrown, such as error(type_error(integer, a), _).
	Term engine.Term
	// Pos is the place of the mistake, or of the rule or clause that was
	// running. It is zero if there is none.
	Pos Position
	// Rule names what was running, as "rule transitivity" or "path/2". It may
	// be empty.
	Rule string
	// Message says what went wrong, without Pos and Rule.
	Message string

	cause    error
	resource bool
}

// Error returns the position, the rule and the message on one line.
func (e *Error) Error() string {
	text := e.Message
	if e.Rule != "" {
		text = "in " + e.Rule + ": " + text
	}
	if e.Pos != (Position{}) {
		text = e.Pos.String() + ": " + text
	}
	return text
}

// Unwrap returns the Go error behind the exception, such as the one that a
// registered function returned, or nil.
func (e *Error) Unwrap() error { return e.cause }

// Is reports whether target is [ErrResource] and e a resource error.
func (e *Error) Is(target error) bool { return e.resource && target == ErrResource }

// As lets errors.As find the exception as an engine.Exception too.
func (e *Error) As(target any) bool {
	exception, ok := target.(*engine.Exception)
	if ok = ok && e.Term != nil; ok {
		*exception = bridge.HostException(e.Term)
	}
	return ok
}

// HaltError says that the program called halt/0 or halt/1, which ends the
// running call but never the process.
type HaltError struct {
	// Code is the exit status that the program asked for.
	Code int
}

// Error returns a message with the status.
func (e *HaltError) Error() string { return fmt.Sprintf("the program halted with status %d", e.Code) }

// Position is a place in a source text.
type Position struct {
	// File is the path given to Consult, or the name given to ConsultString.
	File string
	// Line and Column count from 1, and are 0 if unknown.
	Line, Column int
}

// String returns "file:line:column", without the parts that are unknown.
func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return term.Position(p).String()
}

// queryFile stands for the file in the position of a mistake in a query.
const queryFile = "query"

var atomResourceError = term.Intern("resource_error")

// publicError returns an error of the internal packages as users see it.
func (c *converter) publicError(err error) error {
	switch e := err.(type) {
	case *core.Halt:
		return &HaltError{Code: e.Code}
	case *term.Exception:
		return c.uncaught(e)
	case *syntax.Error:
		public := c.newError(e.Exception().Ball, "syntax error: "+e.Message, nil)
		public.Pos = Position{queryFile, e.Pos.Line, e.Pos.Column}
		return public
	case *convert.Mismatch:
		return c.newError(e.Formal.Ball, e.Error(), e.Unwrap())
	}
	return err
}

func (c *converter) uncaught(e *term.Exception) *Error {
	public := c.newError(e.Ball, message.Describe(e.Ball, c.Ops), e.Cause)
	public.Pos, public.Rule = Position(e.Origin.Position), e.Origin.Label
	return public
}

func (c *converter) newError(ball term.Term, text string, cause error) *Error {
	e := &Error{Term: c.ToHostSparingly(ball, c.poll), Message: text, cause: cause}
	if args, ok := term.Match(ball, term.Error, 2); ok {
		_, e.resource = term.Match(args[0], atomResourceError, 1)
	}
	return e
}

// exception returns the error of a Go function as one that catch/3 can catch.
func (c *converter) exception(err error) *term.Exception {
	var ball engine.Term
	if e, ok := errors.AsType[*Error](err); ok {
		ball = e.Term
	} else if e, ok := errors.AsType[engine.Exception](err); ok {
		ball = e.Term()
	}
	e := term.Raise(term.New("system_error", term.String(err.Error())))
	keeping := *c
	keeping.Atoms = &e.Atoms
	if tree, err := keeping.Encode(ball); err == nil {
		e.Ball = tree
	}
	e.Cause = err
	return e
}
