package chr

import (
	"context"

	"github.com/gochr/gochr/chr/internal/persist/snapshot"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// rederive makes the derived constraints those of the loaded rules. It calls record before it keeps a change.
func (s *System) rederive(ctx context.Context, record func(context.Context) error) (err error) {
	if !rulebook.MayNeedRederiving(s.m) || snapshot.IsBare(s.m) {
		return nil
	}
	if raised := s.m.Attempt(func() { err = rulebook.Rederive(ctx, s.m, func() error { return record(ctx) }) }); raised != nil {
		err = raised
	}
	if thrown, ok := err.(*term.Exception); ok {
		c := s.converter()
		return c.uncaught(thrown)
	}
	return s.publicError(err)
}

// finishLoad brings the derived constraints and the journal up to date with a load.
func (s *System) finishLoad(ctx context.Context) error {
	if err := s.rederive(ctx, s.record); err != nil {
		return err
	}
	return s.recordLoad(ctx)
}

// catchUp is rederive for the start of a call, after a query that has loaded rules or a takeover.
// A replica keeps what its writer has derived.
func (s *System) catchUp(ctx context.Context) error {
	if _, isFollowing := snapshot.PositionOf(s.m); isFollowing && s.journal == nil {
		return nil
	}
	return s.rederive(ctx, s.record)
}

// rederiveRestored is rederive for a state that has yet to be recorded as a whole.
func (s *System) rederiveRestored(ctx context.Context) error {
	return s.rederive(ctx, func(context.Context) error {
		snapshot.Stray(s.m)
		return nil
	})
}
