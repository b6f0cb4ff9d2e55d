package chr

import (
	"context"
	"fmt"
	"io"
	"math"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/persist/folder"
	"github.com/gochr/gochr/chr/internal/persist/snapshot"
)

// leastLog is the size up to which Keep does not merge its log into a snapshot.
const leastLog = 1 << 20

// Keep makes the state survive a crash. Call it after loading the rules. If the folder dir holds a
// state, that replaces the system's, as by [System.Restore]; otherwise the folder is made, and gets
// the present one. From then on each call that changes the state returns only once the change is on
// the disk, as described for [System.SetJournal].
//
// The folder is locked until the result is closed. After that, calls that would change the state
// fail, until Keep or SetJournal is called again. Close it when the system is idle: otherwise the
// error matches [ErrBusy]. ctx governs only this call.
//
// A last record that a crash has torn is dropped: its call never returned. Any other damage is an
// error that names the file. After an error the system is as it was.
func (s *System) Keep(ctx context.Context, dir string) (io.Closer, error) {
	k, err := s.keep(ctx, dir, folder.Path(dir), leastLog)
	if err != nil {
		return nil, err
	}
	return k, nil
}

func (s *System) keep(ctx context.Context, name string, disk folder.Disk, leastLog int64) (*keeper, error) {
	if err := s.enter(ctx); err != nil {
		return nil, err
	}
	defer s.gate.leave(nil)
	k, before := &keeper{system: s, name: name}, s.journal
	if before != nil && before.kept == nil {
		return nil, k.describe(errTwoJournals)
	} else if before != nil && !before.kept.closed.Load() {
		return nil, k.describe(fmt.Errorf("it is kept in %s already", before.kept.name))
	}
	config := folder.Config{
		Disk: disk, Blank: s.blank, LeastLog: leastLog,
		Resume: func(r io.Reader) error { return s.restore(ctx, r) },
		Start: func(w io.Writer) (uint64, error) {
			// A place in another journal is kept, unless the state has moved on from there.
			if !snapshot.HasPlace(s.m) {
				snapshot.Forget(s.m)
			}
			if err := s.beginJournal(ctx); err != nil {
				return 0, err
			}
			at, _ := snapshot.PositionOf(s.m)
			return at.Number, s.save(ctx, w, true)
		},
	}
	err := s.allOrNothing(func() (err error) {
		if k.folder, err = folder.Open(ctx, config); err != nil {
			return err
		}
		// These rules may bring clauses and global variables that the folder lacks.
		s.journal = &journal{k.append, k}
		if err = s.finishLoad(ctx); err != nil {
			s.journal = before
			k.folder.Close()
		}
		return err
	})
	if err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, k.describe(s.stateCause(err))
	}
	s.nextJournal.Store(s.journal)
	return k, nil
}

// blank returns a system without rules, in which a folder can merge its files.
func (s *System) blank() (folder.State, error) {
	// Room to spare keeps a full store from being collected at every record.
	sys, err := New(Config{MaxMemory: 2*min(s.config.MaxMemory, math.MaxInt64/8) + minMaxMemory, JIT: JITOff, Sandbox: true, Stdout: io.Discard, Stderr: io.Discard})
	if err != nil {
		return nil, err
	}
	snapshot.MakeBare(sys.m)
	return blankSystem{sys}, nil
}

// blankSystem drops "chr: cannot restore:" and the like from its errors, since the user has made no such call.
type blankSystem struct{ *System }

func (b blankSystem) Restore(ctx context.Context, r io.Reader) error {
	return causeOf(b.System.Restore(ctx, r))
}

func (b blankSystem) Replay(ctx context.Context, record []byte) error {
	return causeOf(b.System.Replay(ctx, record))
}

func (b blankSystem) Save(ctx context.Context, w io.Writer) error {
	return b.stateCause(b.save(ctx, w, true))
}

func causeOf(err error) error {
	if wrapper, ok := err.(interface{ Unwrap() error }); ok {
		return wrapper.Unwrap()
	}
	return err
}

// keeper is the result of Keep.
type keeper struct {
	system *System
	name   string
	folder *folder.Folder
	closed atomic.Bool
}

func (k *keeper) append(_ context.Context, record []byte) error { return k.folder.Append(record) }

func (k *keeper) describe(err error) error {
	return fmt.Errorf("chr: cannot keep the state in %s: %w", k.name, err)
}

// Close writes the changes that no record has had yet, and unlocks the folder. If the system is
// busy it cannot write them: it then returns an error, but still unlocks.
func (k *keeper) Close() error {
	if k.closed.Swap(true) {
		return nil
	}
	s, ctx := k.system, context.Background()
	err := s.enter(ctx)
	if err != nil {
		err = k.describe(fmt.Errorf("the folder is closed, and may lack the last changes to clauses and global variables: %w", err))
	} else {
		if s.journal != nil && s.journal.kept == k {
			err = s.record(ctx)
		}
		s.gate.leave(nil)
	}
	if closeErr := k.folder.Close(); closeErr != nil {
		err = joined(err, k.describe(closeErr))
	}
	return err
}
