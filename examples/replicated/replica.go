package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/gochr/gochr/chr"
)

// replica is the state after some record of the log.
type replica struct {
	mu   sync.Mutex // a system takes one call at a time
	sys  *chr.System
	last int64 // the number of that record
	// failed is why the log has not taken a record. Such a replica cannot go on, since a call that
	// fails keeps its changes to clauses and global variables, which the log may never have.
	failed error
}

// load makes a replica from the snapshot and the records after it.
func load(ctx context.Context, db database, rules *chr.System) (*replica, error) {
	for tried := int64(-1); ; {
		snapshot, err := db.snapshot(ctx)
		if err != nil {
			return nil, err
		}
		r := &replica{last: snapshot.Number}
		if r.sys, err = rules.Clone(); err != nil {
			return nil, err
		}
		if err := r.sys.Restore(ctx, bytes.NewReader(snapshot.Bytes)); err != nil {
			return nil, err
		}
		// After a gap there is a newer snapshot, unless the log is damaged.
		if err := r.catchUp(ctx, db); !errors.Is(err, errGap) || snapshot.Number == tried {
			return r, err
		}
		tried = snapshot.Number
	}
}

// catchUp replays records until there are no more. Queries can run between them.
func (r *replica) catchUp(ctx context.Context, db database) error {
	for {
		records, err := db.records(ctx, r.last)
		if err != nil || len(records) == 0 {
			return err
		}
		for _, record := range records {
			if err := r.replay(ctx, record); err != nil {
				return fmt.Errorf("record %d: %w", r.last+1, err)
			}
		}
	}
}

func (r *replica) replay(ctx context.Context, record entry) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if record.Number != r.last+1 {
		return errGap
	}
	err := r.sys.Replay(ctx, record.Bytes)
	if err == nil {
		r.last++
	}
	return err
}

// lead makes the log the system's journal, for as long as the epoch lasts.
func (r *replica) lead(db database, epoch int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sys.SetJournal(func(ctx context.Context, record []byte) error {
		// Once a record has failed, no other may be sent under its number: append would take a
		// late commit of the first for its own.
		if r.failed == nil {
			if r.failed = db.append(ctx, epoch, entry{r.last + 1, record}); r.failed == nil {
				r.last++
			}
		}
		return r.failed
	})
}

// compact stores a new snapshot. It works on a replica of its own, so no request waits for it.
func compact(ctx context.Context, db database, rules *chr.System) error {
	r, err := load(ctx, db, rules)
	if err != nil {
		return err
	}
	var state bytes.Buffer
	if err := r.sys.Save(ctx, &state); err != nil {
		return err
	}
	return db.replaceSnapshot(ctx, entry{r.last, state.Bytes()})
}
