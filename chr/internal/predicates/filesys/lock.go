package filesys

import (
	"context"
	"errors"
	"os"
	"time"
)

// ErrLocked says that another process has locked a file.
var ErrLocked = errors.New("another process has locked the file")

// lockRetry is how long Lock waits between tries. A call that blocks could not be cancelled.
const lockRetry = 10 * time.Millisecond

// Lock takes an advisory lock on a whole file, which lasts until the file is closed.
func Lock(ctx context.Context, f *os.File, exclusive, wait bool) error {
	for {
		if err := tryLock(f, exclusive); !wait || !errors.Is(err, ErrLocked) {
			return err
		}
		if err := pause(ctx, lockRetry); err != nil {
			return err
		}
	}
}

// pause waits for so long, unless ctx ends first.
func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
