package bridge

import (
	"errors"
	"fmt"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	errInterrupted = errors.New("interrupted")
	errGoexit      = errors.New("a Go predicate ended its goroutine")
	errTwoSystems  = errors.New("chr: one query of the host cannot use two systems")
	errNoPromise   = errors.New("a Go predicate returned a nil promise")
	errOvertaken   = errors.New("chr: this query cannot go on, because a later query has used the constraint store")
)

// noContext is the context that the host gives an error that is made outside any call.
var noContext = term.Intern("root")

// Attempt runs f and returns the error that it raised by panicking. The host would turn
// a panic into mere text, so all code of the core that the host calls runs under
// Attempt.
func Attempt(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *term.Exception:
			err = r
		case core.Abort:
			err = r.Err
		case heap.Interrupted:
			err = errInterrupted
		default:
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	f()
	return nil
}

// Fail hands an error of the core to the host.
func (s *Session) Fail(err error) *engine.Promise {
	exception, ok := err.(*term.Exception)
	halt, halts := err.(*core.Halt)
	switch {
	case halts && s.watch == nil:
		err = s.b.halted(halt)
	case s.lowered:
		// Lowered clauses never use the host's catch/3.
	case ok:
		err = s.throw(exception)
	default:
		// The host's catch/3 catches any error, but not the end of its context.
		s.watch.abort(err)
	}
	return engine.Error(err)
}

// hostHalt is a halt that errors.As finds both as the core's and as the user's.
type hostHalt struct {
	error
	halt *core.Halt
}

func (h hostHalt) Unwrap() []error { return []error{h.error, h.halt} }

// halted returns the error with which halt/1 ends a query of the host's own.
func (b *Bridge) halted(halt *core.Halt) error {
	if b.config.Halted == nil {
		return halt
	}
	return hostHalt{b.config.Halted(halt.Code), halt}
}

// HostException returns a ball as the host would throw it.
func HostException(ball engine.Term) engine.Exception {
	err := Attempt(func() {
		_, depth := hostterm.Rebuild(hostterm.HostSource{}, ball, func(engine.Term) bool { return true }, func(engine.Term, []bool) bool { return true })
		hostterm.CheckDepth(depth)
	})
	if e, ok := err.(*term.Exception); ok {
		ball, _ = hostterm.FromTree(nil, e.Ball, nil)
	}
	return engine.NewException(ball, nil)
}

// throw returns e in the form that the host's catch/3 understands.
func (s *Session) throw(e *term.Exception) engine.Exception {
	ball, _ := hostterm.FromTree(s.names(), e.Ball, nil)
	s.thrown, s.thrownAs = e, HostException(ball)
	return s.thrownAs
}

// raise hands an error of the host to the core, by panicking.
func (s *Session) raise(err error) {
	if s.thrown != nil && err == error(s.thrownAs) {
		// It only passed through the host, and keeps its origin and cause.
		panic(s.thrown)
	}
	var halt *core.Halt
	if errors.As(err, &halt) {
		panic(core.Abort{Err: halt})
	}
	if err := s.b.m.Ctx().Err(); err != nil {
		panic(core.Abort{Err: err})
	}
	panic(s.b.exception(err))
}

// exception returns an error of the host as one that catch/3 can catch.
func (b *Bridge) exception(err error) *term.Exception {
	if e, ok := err.(*term.Exception); ok {
		return e
	}
	var thrown engine.Exception
	if !errors.As(err, &thrown) {
		e := term.Raise(term.New("system_error", term.String(err.Error())))
		e.Cause = err
		return e
	}
	ball, unfit := b.FromHost(thrown.Term(), nil, nil)
	if unfit != nil {
		return b.exception(unfit)
	}
	e := &term.Exception{Ball: ball}
	if args, ok := term.Match(ball, term.Error, 2); ok && args[1] == noContext {
		e = term.Raise(args[0])
	}
	if _, bare := err.(engine.Exception); !bare {
		e.Cause = err
	}
	return e
}
