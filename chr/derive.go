package chr

import (
	"context"
	"fmt"

	"github.com/gochr/gochr/chr/internal/persist/snapshot"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
)

// rederive makes the derived constraints those of the loaded rules. It calls record before it keeps a change.
func (s *System) rederive(ctx context.Context, record func(context.Context) error) error {
	if !rulebook.MayNeedRederiving(s.m) || snapshot.IsBare(s.m) {
		return nil
	}
	return s.publicError(attempt(s.m, func() error {
		return rulebook.Rederive(ctx, s.m, func() error { return record(ctx) })
	}))
}

// finishLoad brings the derived constraints and the journal up to date with a load. Nothing that can fail
// comes after the record, since the caller takes the load back after an error.
func (s *System) finishLoad(ctx context.Context) error {
	isRecorded := false
	err := s.rederive(ctx, func(ctx context.Context) error {
		isRecorded = true
		return s.record(ctx)
	})
	if err != nil || isRecorded || s.journal == nil {
		return err
	}
	// If there is no room to move constraints to the new rules, the record has the whole state.
	_ = s.m.Attempt(func() { rulebook.Settle(s.m) })
	return s.record(ctx)
}

// rederiveOnEntry is rederive for the start of a call. It has work if an earlier query has loaded rules,
// or if a replica has just become the writer. A replica keeps what its writer has derived.
func (s *System) rederiveOnEntry(ctx context.Context) error {
	if s.inJournal() && s.journal == nil {
		return nil
	}
	err := s.rederive(ctx, s.record)
	if _, raised := err.(*Error); raised {
		return fmt.Errorf("chr: the loaded rules cannot derive from the store; load others, or restore another state: %w", err)
	}
	return err
}

// rederiveRestored is rederive for a state that has yet to be recorded as a whole.
func (s *System) rederiveRestored(ctx context.Context) error {
	return s.rederive(ctx, func(context.Context) error {
		snapshot.ForgetIfDiverged(s.m)
		return nil
	})
}
