package chr

import (
	"context"
	"io"

	"github.com/gochr/gochr/chr/internal/persist/folder"
	"github.com/gochr/gochr/chr/internal/persist/snapshot"
)

// KeepOn is Keep on any disk. wait returns when no merging is under way.
func (s *System) KeepOn(ctx context.Context, disk folder.Disk, leastLog int64) (_ io.Closer, wait func(), _ error) {
	k, err := s.keep(ctx, "the test's folder", disk, leastLog)
	if err != nil {
		return nil, nil, err
	}
	return k, k.folder.Wait, nil
}

// ForgetJournal makes the snapshots of a system independent of its past.
func (s *System) ForgetJournal() { snapshot.Forget(s.m) }
