package core

// This file lets the end of a context interrupt the machine.

import (
	"cmp"
	"context"
	"sync"
)

// watcher interrupts a machine when one context ends. It is kept for later queries.
type watcher struct {
	fire func()
	// stop is nil if there was nothing to watch.
	stop func() bool
	// pending counts one while fire may yet run.
	pending sync.WaitGroup
}

// watch makes the cancellation of ctx interrupt the machine, until unwatch.
func (m *Machine) watch(ctx context.Context) {
	depth, done := len(m.contexts), ctx.Done()
	watched := done == nil || depth > 0 && done == m.Ctx().Done()
	if m.contexts = append(m.contexts, ctx); watched {
		return
	}
	for len(m.watchers) <= depth {
		w := &watcher{}
		w.fire = func() {
			m.Interrupt.Store(true)
			w.pending.Done()
		}
		m.watchers = append(m.watchers, w)
	}
	w := m.watchers[depth]
	w.pending.Add(1)
	w.stop = context.AfterFunc(ctx, w.fire)
}

// unwatch ends the latest watch.
func (m *Machine) unwatch() {
	depth := len(m.contexts) - 1
	m.contexts[depth], m.contexts = nil, m.contexts[:depth]
	if depth >= len(m.watchers) || m.watchers[depth].stop == nil {
		return
	}
	w := m.watchers[depth]
	stopped := w.stop()
	if w.stop = nil; stopped {
		w.pending.Done()
		return
	}
	w.pending.Wait()
	m.Interrupt.Store(false)
	if m.cancellation() != nil {
		m.Interrupt.Store(true)
	}
}

// interruption returns the error for a Poll that has panicked.
func (m *Machine) interruption() error { return cmp.Or(m.cancellation(), context.Canceled) }

// cancellation returns the error of the outermost context that is done, or nil.
func (m *Machine) cancellation() error {
	for _, ctx := range m.contexts {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
