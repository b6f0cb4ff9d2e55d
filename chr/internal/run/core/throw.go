package core

import (
	"fmt"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Halt is the error of a query that called halt/0,1.
type Halt struct{ Code int }

func (h *Halt) Error() string { return fmt.Sprintf("halt(%d)", h.Code) }

// Abort is what a built-in panics with to end the query with an error that
// catch/3 cannot stop.
type Abort struct{ Err error }

// Rethrow raises, from a built-in, the error that a nested query returned.
func Rethrow(err error) {
	if e, ok := err.(*term.Exception); ok {
		panic(e)
	}
	panic(Abort{err})
}

// ball is an error on its way to a catch/3.
type ball struct {
	// The term is in record if it came from throw/1, and otherwise in exception.
	record    heap.Record
	exception term.Exception
	// A final ball is past catching, and err is what the query returns. Until then, err is the
	// error of the built-in that raised it, if any.
	final bool
	err   error
	// from is where it was thrown, and callers is nil until trace has followed that.
	from    throwPoint
	callers *[]term.Origin
}

// toBall turns what the machine panicked with into a ball.
func (m *Machine) toBall(p any) *ball {
	b := &ball{from: throwPoint{m.Frame, m.pc}}
	switch p := p.(type) {
	case Abort:
		b.err = p.Err
		return m.ended(b, b.err)
	case heap.Interrupted:
		b.err = m.interruption()
		return m.ended(b, b.err)
	case *term.Exception:
		b.exception, b.err = *p, p
		b.exception.Ball = m.withContext(p.Ball)
	default:
		// A bug, or the misuse of an internal predicate, must not kill the program.
		b.exception = *term.Raise(term.New("system_error", term.String(fmt.Sprint(p))))
		b.exception.Cause, _ = p.(error)
	}
	if b.exception.Origin == (term.Origin{}) {
		b.exception.Origin = m.Origin()
	}
	return b
}

var atomContext = term.Intern("context")

// withContext names the running built-in in an error that it left blank.
func (m *Machine) withContext(t term.Term) term.Term {
	args, ok := term.Match(t, term.Error, 2)
	running := m.pc
	if running.Op == bytecode.Goal {
		running = m.called
	}
	if !ok || running.Detail == nil || running.Name.Name == term.Nil {
		return t
	}
	culprit, message := args[1], term.Term(&term.Var{})
	if context, ok := term.Match(culprit, atomContext, 2); ok {
		culprit, message = context[0], context[1]
	}
	// A variable with a name was exported from a ball that a program threw.
	if v, ok := culprit.(*term.Var); !ok || v.Name != "" {
		return t
	}
	return term.Error.Of(args[0], atomContext.Of(term.Colon.Of(term.System, running.Name.Term()), message))
}

// maxOriginFrames bounds the cost of an error inside a deep library recursion.
const maxOriginFrames = 1000

// Origin returns the innermost rule or clause of the user's program that is
// running, if it can be found.
func (m *Machine) Origin() term.Origin {
	frame, i := m.Frame, m.pc
	for n := 0; i.Origin == nil; n++ {
		if frame == 0 || n == maxOriginFrames {
			return term.Origin{}
		}
		frame, i = m.parent(frame)
	}
	return *i.Origin
}

// unwind pops choice points down to the innermost catch/3 that takes the ball,
// and returns its recovery. It returns nil on reaching the choice point base.
func (m *Machine) unwind(b *ball, base int) *bytecode.Instr {
	m.Woken = m.Woken[:0]
	ancestor := m.Frame
	for n := len(m.Choices) - 1; n > base; n-- {
		c := m.Choices[n]
		if c.Kind != bytecode.ChoiceCatch && c.Kind != bytecode.ChoiceCleanup {
			continue
		}
		// A catch/3 is active only if its frame is an ancestor of the one that threw. Older
		// choice points have lower frames, so one walk down the ancestors serves them all.
		for ancestor > c.Frame {
			ancestor, _ = m.parent(ancestor)
		}
		active := ancestor == c.Frame
		if !active && c.Kind == bytecode.ChoiceCatch {
			continue
		}
		if c.Kind == bytecode.ChoiceCleanup {
			m.trace(b)
		}
		// An error in a cleanup handler gives way to the one being thrown.
		_ = m.cut(n + 1)
		m.restore()
		m.Frame, m.pc = ancestor, failInstr
		if c.Kind == bytecode.ChoiceCleanup {
			m.Frame, m.pc = c.Frame, m.extras[len(m.extras)-1].frame
			m.tellHandler(b)
			_ = m.cut(n)
		} else if m.catches(b, n) {
			return m.boot.recover
		}
	}
	return nil
}

var informedHandler = heap.Functor(term.Intern("$told_of"), 2)

// tellHandler binds Ball if the cleanup handler of the current frame is
// '$told_of'(Ball, Goal).
func (m *Machine) tellHandler(b *ball) {
	if _, handler := m.strip(term.User, m.Stack[m.Frame]); m.HasFunctor(handler, informedHandler) && !b.final {
		m.Unify(m.Arg(handler, 0), m.ballTerm(b))
	}
}

// catches pops the catch choice point n, and unifies its catcher with the ball.
func (m *Machine) catches(b *ball, n int) bool {
	m.dropBagsSince(n)
	m.shrinkStacks()
	// If the ball does not fit in memory, that error must pass this catch by.
	m.Choices[n].Kind = bytecode.ChoiceBranch
	ok := m.Unify(m.Stack[m.Frame+bytecode.CatchCatcher], m.ballTerm(b))
	if !ok {
		m.restore()
	}
	m.truncate(n)
	return ok
}

func (m *Machine) ballTerm(b *ball) heap.Word {
	if b.record != nil {
		return m.Load(b.record)
	}
	return m.Import(b.exception.Ball, nil)
}

func (m *Machine) uncaught(b *ball) *ball {
	if b.record != nil {
		b.exception.Ball = m.ExportFor(&b.exception.Atoms, m.Load(b.record), nil)
	}
	return m.ended(b, &b.exception)
}
