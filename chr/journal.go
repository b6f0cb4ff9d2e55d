package chr

import (
	"context"
	"errors"
	"fmt"

	"github.com/gochr/gochr/chr/internal/persist/snapshot"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
)

// journal is where a system sends its records.
type journal struct {
	write func(ctx context.Context, record []byte) error
	// kept is nil unless the records go to the folder of Keep.
	kept *keeper
}

var errTwoJournals = errors.New("a system cannot have both a journal of its own and the folder of Keep")

// SetJournal has the system give write a record of each call that changes its state: the net
// change to all that a snapshot holds. [System.Replay] applies a record to another system.
//
// The call returns only after write has. If write fails, so does the call, and the store is as it
// was. Clauses and global variables, which no call ever undoes, stay changed and go into the next
// record. write gets the call's context, may keep the record, and must not use the system.
//
// The journal goes on from the last record that the system has written or replayed. If there is
// none, it begins at the present state, which a replica must have too. A nil write ends it.
// Clones have no journal. docs/journal.md says more.
func (s *System) SetJournal(write func(ctx context.Context, record []byte) error) {
	if s == nil {
		return
	}
	var next *journal
	if write != nil {
		next = &journal{write: write}
	}
	if now := s.nextJournal.Load(); now != nil && now.kept != nil && !now.kept.closed.Load() {
		// Nothing may quietly end what Keep has promised.
		if next = (&journal{now.kept.append, now.kept}); write != nil {
			next.write = func(context.Context, []byte) error { return errTwoJournals }
		}
	}
	s.nextJournal.Store(next)
}

// Replay applies one record of a journal. No rule fires, and all tables are dropped. The rules may be
// another version of the writer's, as for [System.Restore].
//
// Records must come in order. The first needs the state at which the journal began; a clone or a
// snapshot of the writer goes on from where that was. A record that is damaged, repeated, out of
// order or from another journal is an error that changes nothing. If the system has a journal of
// its own, the record is passed on to that.
func (s *System) Replay(ctx context.Context, record []byte) error {
	if err := s.enter(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	r, err := snapshot.Unseal(record)
	if err != nil {
		return s.stateError(ctx, "replay", err)
	}
	replay := func() error {
		return snapshot.Replay(ctx, s.m, r, s.isForeign, func() error {
			if s.journal == nil {
				return nil
			}
			return s.journal.write(ctx, append([]byte(nil), record...))
		})
	}
	if r.IsLarge() {
		err = s.allOrNothing(func() error { return attempt(s.m, replay) })
	} else if err = attempt(s.m, replay); errors.Is(s.publicError(err), ErrResource) {
		// Garbage may have been in the way.
		if s.m.Attempt(s.m.CollectNow) == nil {
			err = attempt(s.m, replay)
		}
	}
	s.publish()
	return s.stateError(ctx, "replay", err)
}

// inJournal reports whether the state has a place in a journal: one that the system writes, or one that it replays.
func (s *System) inJournal() bool { return s.m.Ledger != nil }

// beginJournal gives the state its place in a journal that has just been set.
func (s *System) beginJournal(ctx context.Context) error {
	if s.inJournal() {
		return nil
	}
	return s.stateError(ctx, "begin the journal", s.allOrNothing(func() error {
		return watching(ctx, s.m, func() error {
			rulebook.Settle(s.m)
			return snapshot.Begin(ctx, s.m, s.isForeign)
		})
	}))
}

// record gives the journal what has changed since its last record. The machine must be idle, or
// about to commit its only query.
func (s *System) record(ctx context.Context) error {
	if s.journal == nil {
		snapshot.ForgetIfDiverged(s.m)
		return nil
	}
	var draft snapshot.Draft
	err := watching(ctx, s.m, func() (err error) {
		draft, err = snapshot.NewDraft(s.m, s.isForeign)
		return err
	})
	if err == nil && draft.Bytes != nil {
		err = s.journal.write(ctx, draft.Bytes)
	}
	if err == nil {
		draft.Accept()
	} else if err != ctx.Err() {
		err = fmt.Errorf("chr: cannot write the journal: %w", s.publicError(err))
	}
	return err
}

// recordRest is record for the end of a call, which may have changed clauses or global variables
// though it has committed nothing. If the call's context has ended, those wait for the next record.
func (s *System) recordRest(ctx context.Context) error {
	if s.journal != nil && (!snapshot.HasLastingChanges(s.m) || ctx.Err() != nil) {
		return nil
	}
	return s.record(ctx)
}

// joined is errors.Join that leaves a single error as it is.
func joined(a, b error) error {
	if a == nil {
		return b
	} else if b == nil {
		return a
	}
	return errors.Join(a, b)
}
