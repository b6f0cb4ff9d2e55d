package core

import (
	"errors"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// backtrace is what was running when a query last ended with an error.
type backtrace struct {
	// of is that error. If it is raised again in an outer query, the callers there are added.
	of      error
	origins []term.Origin
}

// Backtrace returns the rules and clauses that were running when a query ended with an error, the
// innermost first. One that has made its last call is gone.
func (m *Machine) Backtrace() []term.Origin { return m.backtrace.origins }

// ForgetBacktrace empties the Backtrace.
func (m *Machine) ForgetBacktrace() { m.backtrace = backtrace{} }

// throwPoint is the instruction that has thrown a ball, and its frame.
type throwPoint struct {
	frame int
	pc    *bytecode.Instr
}

// trace notes the callers of a ball, unless it has. It is put off until their frames are about to
// be overwritten or the ball is known to be uncaught, so that catch/3 does not pay for it.
func (m *Machine) trace(b *ball) {
	frame, i := b.from.frame, b.from.pc
	if b.callers != nil {
		return
	}
	b.callers = new([]term.Origin)
	// The stack may have shrunk, at a catch/3 that did not take the ball.
	for n := 0; i != nil && frame < len(m.Stack) && n < maxOriginFrames; n++ {
		if i.Origin != nil {
			*b.callers = append(*b.callers, *i.Origin)
		}
		if frame == 0 {
			return
		}
		frame, i = m.parent(frame)
	}
}

// ended notes the backtrace of a ball with which a query ends.
func (m *Machine) ended(b *ball, err error) *ball {
	m.trace(b)
	if b.err == nil || !errors.Is(b.err, m.backtrace.of) {
		m.backtrace.origins = nil
	}
	if m.backtrace.of = err; len(m.backtrace.origins) < maxOriginFrames {
		m.backtrace.origins = append(m.backtrace.origins, *b.callers...)
	}
	return &ball{final: true, err: err}
}

// pollAt is Poll for a place where pc is not kept current.
func (m *Machine) pollAt(i *bytecode.Instr) {
	if m.Interrupt.Load() {
		m.pc = i
		panic(heap.Interrupted{})
	}
}
