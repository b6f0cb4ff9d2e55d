package bridge

import (
	"context"
	"sync"

	"github.com/ichiban/prolog/engine"
)

// solution is what a host computation reports each time it stops.
type solution struct {
	env *engine.Env
	// found says that there is a solution, and more that others may follow.
	found, more bool
	err         error
}

// search turns the host's search, which cannot be suspended, into one that
// gives a solution at a time. It does so on a goroutine that runs only while the
// caller waits. iter.Pull would kill the process if the callers of one search
// differed in being locked to a thread.
type search struct {
	// mu is there because the garbage collector may stop an abandoned search.
	mu     sync.Mutex
	resume chan bool
	// solutions is nil when the goroutine is not alive.
	solutions chan solution
}

// start forces p until it first calls yield, or ends. last holds the solution
// that ends the search without a yield, if p succeeds.
func (s *search) start(ctx context.Context, p *engine.Promise, last *solution) solution {
	s.mu.Lock()
	defer s.mu.Unlock()
	solutions := make(chan solution)
	s.resume, s.solutions = make(chan bool), solutions
	go func() {
		end := solution{err: errGoexit}
		defer func() { solutions <- end }()
		var found bool
		var err error
		if crash := attempt(func() { found, err = p.Force(ctx) }); crash != nil {
			err = crash
		}
		if end = (solution{err: err}); found {
			end = *last
		}
	}()
	return s.wait()
}

// yield reports a solution that others may follow, from the search's goroutine.
func (s *search) yield(env *engine.Env) (wantsMore bool) {
	s.solutions <- solution{env: env, found: true, more: true}
	return <-s.resume
}

func (s *search) next() solution {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.solutions == nil {
		return solution{}
	}
	s.resume <- true
	return s.wait()
}

func (s *search) wait() solution {
	found := <-s.solutions
	if !found.more {
		s.solutions = nil
	}
	return found
}

// stop ends the search and waits for its goroutine.
func (s *search) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.solutions != nil {
		close(s.resume)
	}
	for s.solutions != nil {
		s.wait()
	}
}
