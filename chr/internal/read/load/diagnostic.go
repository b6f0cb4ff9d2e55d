package load

import (
	"cmp"
	"fmt"

	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// Diagnostic is an error or a warning about a program.
type Diagnostic struct {
	// Pos is zero for what has no place in a source, such as a missing file
	// that was asked for from Go.
	Pos     term.Position
	Warning bool
	Message string
	// Source is the line that Pos points into.
	Source string
	// Ball and Cause are the exception and the Go error behind it, if any.
	Ball  term.Term
	Cause error
}

func (l *loader) report(d Diagnostic) {
	if l.config.Report == nil {
		return
	}
	for _, s := range l.active {
		if reader := s.readers[d.Pos.File]; reader != nil {
			d.Source = reader.Line(d.Pos.Line)
		}
	}
	l.config.Report(d)
}

// current returns the innermost file being loaded, or nil.
func (l *loader) current() *session {
	if len(l.active) == 0 {
		return nil
	}
	return l.active[len(l.active)-1]
}

// position returns the place of the clause being loaded, if there is one.
func (l *loader) position() term.Position {
	if s := l.current(); s != nil {
		return s.clause.Pos
	}
	return term.Position{}
}

func (l *loader) errorf(format string, args ...any) {
	l.report(Diagnostic{Pos: l.position(), Message: fmt.Sprintf(format, args...)})
}

func (l *loader) warnf(format string, args ...any) {
	l.report(Diagnostic{Pos: l.position(), Warning: true, Message: fmt.Sprintf(format, args...)})
}

// reporting runs step, and reports the exception that it may raise.
func (at site) reporting(step func()) {
	e := catch(step)
	if e == nil {
		return
	}
	if s := at.current(); s != nil && s.isLibrary() {
		// It can only be a lack of memory, which is for the library's caller to handle.
		panic(e)
	}
	text := message.Describe(e.Ball, at.module.Ops)
	if origin := e.Origin; origin.Label != "" {
		text += fmt.Sprintf(" (in %s at %s:%d)", origin.Label, origin.File, origin.Line)
	}
	var hint string
	if s := at.current(); s != nil {
		hint = s.constraintHint(e.Ball)
	}
	text += cmp.Or(hint, Suggest(at.m, e.Ball))
	at.report(Diagnostic{Pos: at.position(), Warning: isMissingLibrary(e.Ball), Message: text, Ball: e.Ball, Cause: e.Cause})
}

// catch runs step and returns the exception that it raised, if any.
func catch(step func()) (e *term.Exception) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *term.Exception:
			e = r
		default:
			panic(r)
		}
	}()
	step()
	return nil
}

// check raises err, if it is not nil.
func check(err error) {
	if err != nil {
		core.Rethrow(err)
	}
}

// typeError is an instantiation error if the culprit is unbound.
func typeError(expected string, culprit term.Term) *term.Exception {
	if term.IsVar(culprit) {
		return term.InstantiationError()
	}
	return term.TypeError(expected, culprit)
}

// shownDepth keeps a large term from swamping a message.
const shownDepth = 10

// show returns t as it appears in a message.
func show(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Quoted: true, SpaceArgs: true, MaxDepth: shownDepth})
}
