package chr

import (
	"context"
	"sync"

	"github.com/gochr/gochr/chr/internal/run/rulebook"
)

// gate lets one call at a time use a machine. It refuses rather than waits,
// because a second call may come from the first one's own goroutine.
type gate struct {
	mu      sync.Mutex
	running bool
	// open is the query that has the machine to itself between its solutions.
	open *Solutions
	// rest is called whenever the machine is given up to nobody.
	rest func()
}

// enter takes the machine until leave is called.
func (g *gate) enter() error {
	stale, err := g.take()
	if stale != nil {
		// Outside the lock, since this may run the program's cleanup handlers.
		_ = stale.end()
	}
	return err
}

// take marks the machine as running. An open query whose context has ended can
// never go on, so it gives way, and is returned to be undone.
func (g *gate) take() (stale *Solutions, _ error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if stale = g.open; g.running || stale != nil && stale.ctx.Err() == nil {
		return nil, ErrBusy
	}
	if stale != nil {
		stale.err = stale.ctx.Err()
	}
	g.running, g.open = true, nil
	return stale, nil
}

// resume is enter for the open query. It returns errNoSolution if q has ended.
func (g *gate) resume(q *Solutions) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case g.open != q:
		return errNoSolution
	case g.running:
		return ErrBusy
	}
	g.running = true
	return nil
}

// leave gives the machine up: to the query that stays open, if that is not nil.
func (g *gate) leave(open *Solutions) {
	if open == nil {
		g.rest()
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.running, g.open = false, open
	if open != nil && open.ctx.Err() != nil {
		go g.reap() // The context ended while the query had the machine.
	}
}

// reap ends the open query if its context has ended, so that its memory goes back. It keeps
// the lock meanwhile, since the next call is owed the machine. So it must not run the
// program or touch the host: a query that needs either is left for that call.
func (g *gate) reap() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if q := g.open; !g.running && q != nil && q.ctx.Err() != nil && q.run.endsQuietly() {
		q.err, g.open = q.ctx.Err(), nil
		_ = q.end()
		q.run.m.Rest()
	}
}

// enter takes the system for one call, which must end with s.gate.leave.
func (s *System) enter(ctx context.Context) error {
	err := s.enterToLoad(ctx)
	if err == nil {
		if err = s.rederiveOnEntry(ctx); err != nil {
			s.gate.leave(nil)
		}
	}
	return err
}

// enterToLoad is enter for a call that changes the program or replaces the state. It leaves the derived
// constraints as they are, so that the call can mend rules which cannot derive them.
func (s *System) enterToLoad(ctx context.Context) error {
	switch {
	case s == nil || s.m == nil:
		return errNoSystem
	case ctx == nil:
		return errNoContext
	case ctx.Err() != nil:
		return ctx.Err()
	}
	if err := s.gate.enter(); err != nil {
		return err
	}
	s.allowSteps()
	s.bridge.Release()
	if err := s.bridge.Refresh(); err != nil {
		defer s.gate.leave(nil)
		return s.publicError(err)
	}
	next := s.nextJournal.Load()
	if next != nil && s.journal == nil && s.inJournal() {
		rulebook.DoubtCalls(s.m) // A replica takes over what another program may have derived.
	}
	if s.journal = next; next != nil {
		if err := s.beginJournal(ctx); err != nil {
			s.gate.leave(nil)
			return err
		}
	}
	return nil
}

// enterFromHost takes the system for a query that began in the host.
func (s *System) enterFromHost() (leave func(), err error) {
	if err := s.gate.enter(); err != nil {
		return nil, err
	}
	s.allowSteps()
	return func() {
		defer s.gate.leave(nil)
		s.publish()
	}, nil
}

// allowSteps gives a call the steps that it may take, and a backtrace of its own.
func (s *System) allowSteps() {
	s.m.LimitSteps(uint64(s.config.MaxSteps))
	s.m.ForgetBacktrace()
}
