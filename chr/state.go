package chr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/persist/snapshot"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// Save writes a snapshot of the system's state: the store with its order, shared
// variables, waiting goals and propagation history, the dynamic predicates and the
// global variables. The rules are no part of it. Any later release can read it,
// on any machine; docs/snapshot.md has the format.
//
// A state that holds an open stream, a clause reference or a term of the host's
// own cannot be saved: the error names it, and nothing is written. The system is
// busy until w has taken everything.
func (s *System) Save(ctx context.Context, w io.Writer) error {
	if w == nil {
		return errors.New("chr: Save needs a writer that is not nil")
	}
	if err := s.enter(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	if s.journal != nil {
		// If the journal refuses the changes that it still lacks, the snapshot is good all the same, but no record can follow it.
		_ = s.record(ctx)
	}
	return s.stateError(ctx, "save", s.save(ctx, w, false))
}

func (s *System) save(ctx context.Context, w io.Writer, needsPlace bool) error {
	var file snapshot.File
	err := watching(ctx, s.m, func() (err error) {
		rulebook.Settle(s.m)
		file, err = snapshot.Encode(s.m, s.isForeign)
		return err
	})
	if err != nil {
		return err
	}
	if needsPlace && !file.HasPlace() {
		return errors.New("the state has lost its place in the journal")
	}
	return snapshot.Write(ctx, w, file)
}

// Restore replaces the system's state by the snapshot that r holds, up to its
// end. Load the rules first. They may be a later version of those that the snapshot
// was taken with, as for [System.Update]. None fires, except to bring derived
// constraints up to date.
//
// After any error the system is as it was. That includes a snapshot that is cut
// short, damaged or from a newer release, and one with a constraint that is not
// declared or with clauses for a static predicate.
func (s *System) Restore(ctx context.Context, r io.Reader) error {
	if r == nil {
		return errors.New("chr: Restore needs a reader that is not nil")
	}
	if err := s.enterToLoad(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	at, _ := snapshot.PositionOf(s.m)
	return s.allOrNothing(func() error {
		err := s.restore(ctx, r)
		if err == nil {
			err = s.rederiveRestored(ctx)
		}
		if err != nil || s.journal == nil {
			return s.stateError(ctx, "restore", err)
		}
		snapshot.Resume(s.m, at)
		return s.record(ctx)
	})
}

// restore may leave the machine half changed if it fails.
func (s *System) restore(ctx context.Context, r io.Reader) error {
	file, err := snapshot.Read(ctx, r, s.config.MaxMemory)
	if err != nil {
		return err
	}
	rulebook.DoubtCalls(s.m)
	return watching(ctx, s.m, func() error { return snapshot.Restore(ctx, s.m, file) })
}

// isForeign reports whether an atom stands for an open stream or a term of the host's.
func (s *System) isForeign(atom term.Atom) bool {
	if !strings.HasPrefix(atom.String(), "<") {
		return false
	}
	_, plain := s.bridge.ToHost(atom, nil).(engine.Atom)
	return !plain || textio.IsStream(s.m, atom)
}

func (s *System) stateError(ctx context.Context, verb string, err error) error {
	if err == nil || err == ctx.Err() {
		return err
	}
	return fmt.Errorf("chr: cannot %s: %w", verb, s.stateCause(err))
}

func (s *System) stateCause(err error) error {
	if errors.Is(err, snapshot.ErrTooLarge) {
		c := s.converter()
		err = c.newError(term.ResourceError("memory").Ball, err.Error(), nil)
	}
	return s.publicError(err)
}

// allOrNothing takes back what change did to the program and the state, unless it
// returns nil.
func (s *System) allOrNothing(change func() error) error {
	revert, changed := rulebook.Backup(s.m), false
	defer func() {
		if !changed {
			revert()
			// Versions of the operators that were taken back may come again.
			s.ops, s.queries = nil, queryCache{}
		}
		s.publish()
	}()
	err := change()
	changed = err == nil
	return err
}
