package core

import (
	"context"
	"slices"
	"time"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// cleanupGrace is how long the cleanup handlers of a cancelled query may take
// together: enough to close files, yet no way to escape a deadline.
const cleanupGrace = 50 * time.Millisecond

// cleanups is what governs the handlers of setup_call_cleanup/3.
type cleanups struct {
	// ctx is that of the last outermost query, whose handlers run after it.
	ctx context.Context
	// deadline is the end of the grace, or zero before a handler has needed one.
	deadline time.Time
	inGrace  bool
}

// begin is called before each query whose context is not done. Unless that query is a handler
// within the grace, the next cancellation gets a new grace.
func (c *cleanups) begin(ctx context.Context, outermost bool) {
	if outermost {
		c.ctx = ctx
	}
	if !c.inGrace {
		c.deadline = time.Time{}
	}
}

// HasCleanups reports whether any cleanup handler is still to run.
func (m *Machine) HasCleanups() bool {
	return slices.ContainsFunc(m.Choices, func(c bytecode.ChoicePoint) bool { return c.Kind == bytecode.ChoiceCleanup })
}

// cleanUp runs a cleanup handler.
func (m *Machine) cleanUp(goal heap.Word) error {
	c, ctx := &m.cleanups, m.Ctx()
	if len(m.contexts) == 0 && c.ctx != nil {
		ctx = c.ctx
	}
	// A handler that is stopped must not leave its own handlers a new grace.
	if ctx.Err() != nil && !c.inGrace {
		if c.deadline.IsZero() {
			c.deadline = time.Now().Add(cleanupGrace)
		}
		var cancel func()
		ctx, cancel = context.WithDeadline(context.WithoutCancel(ctx), c.deadline)
		interrupted := m.Interrupt.Swap(false)
		c.inGrace = true
		defer func() {
			cancel()
			if c.inGrace = false; interrupted {
				m.Interrupt.Store(true)
			}
		}()
	}
	if m.inferences >= m.stepLimit {
		defer m.lendSteps()()
	}
	q, err := m.open(m.User().Name, goal)
	if err != nil {
		return err
	}
	defer q.Commit()
	_, err = q.Next(ctx)
	return err
}

// Cut gives up the query's other solutions, and keeps the present one. It returns
// the first error of the cleanup handlers that this runs.
func (q *Query) Cut() error {
	if q.ended {
		return nil
	}
	return q.m.cut(q.barrier + 1)
}
