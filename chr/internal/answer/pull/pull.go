// Package pull takes values one at a time from code that can only push them.
// Unlike iter.Pull, it may be stopped from any goroutine at any time, and does
// not kill the process if its callers differ in being locked to a thread.
package pull

import "sync"

// Source runs a producer on a goroutine that works only while a caller waits.
// The zero value has ended.
type Source[T any] struct {
	mu     sync.Mutex
	resume chan struct{}
	// values is nil when the goroutine is not alive.
	values chan value[T]
}

type value[T any] struct {
	v    T
	more bool
}

// Start runs produce, which must not panic, until it yields or returns, and
// gives that value; more says that it yielded. If produce ends its goroutine,
// the value is exited.
func (s *Source[T]) Start(produce func() T, exited T) (v T, more bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	values := make(chan value[T])
	s.resume, s.values = make(chan struct{}), values
	go func() {
		last := exited
		defer func() { values <- value[T]{v: last} }()
		last = produce()
	}()
	return s.wait()
}

// Yield is how the producer gives a value that others may follow.
func (s *Source[T]) Yield(v T) (wantsMore bool) {
	s.values <- value[T]{v, true}
	_, wantsMore = <-s.resume
	return wantsMore
}

// Next lets the producer run on, and returns its next value as Start does. After the
// end it gives the zero value.
func (s *Source[T]) Next() (v T, more bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.values == nil {
		return v, false
	}
	s.resume <- struct{}{}
	return s.wait()
}

// Stop tells the producer that no more is wanted, and waits for it to return.
func (s *Source[T]) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.values != nil {
		close(s.resume)
	}
	for s.values != nil {
		s.wait()
	}
}

func (s *Source[T]) wait() (v T, more bool) {
	next := <-s.values
	if !next.more {
		s.values = nil
	}
	return next.v, next.more
}
