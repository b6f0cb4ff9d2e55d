package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/gochr/gochr/chr"
)

const (
	// lockRetry is how often a run tries again to lock a state that another run has
	// locked.
	lockRetry = 5 * time.Millisecond
	// maxLinks ends a cycle of symbolic links.
	maxLinks = 40
)

// stateFile is the file of --state, which only one run may use at a time. The lock is
// on a separate file, since saving replaces the state's file.
type stateFile struct {
	path string
	lock *flock.Flock
	// restored is the hash of what the file held, or nil if there was no file.
	restored []byte
}

// lockState locks a state. If another run has the lock, it calls waiting and then
// waits.
func lockState(ctx context.Context, name string, waiting func()) (*stateFile, error) {
	path, err := followLinks(name)
	if err != nil {
		return nil, err
	}
	f := &stateFile{path: path}
	locked, err := f.tryLock(os.O_RDWR)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		// The lock may be another user's. Only NFS insists on the right to write it.
		locked, err = f.tryLock(os.O_RDONLY)
	}
	if err == nil && !locked {
		waiting()
		_, err = f.lock.TryLockContext(ctx, lockRetry)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot lock: %w", err)
	}
	return f, nil
}

func (f *stateFile) tryLock(access int) (bool, error) {
	f.lock = flock.New(f.path+".lock", flock.SetFlag(os.O_CREATE|access), flock.SetPermissions(0o666))
	return f.lock.TryLock()
}

// followLinks returns the path of the file that a name leads to, whether or not
// that exists yet. So all its names have one lock, and saving keeps the links.
func followLinks(path string) (string, error) {
	for range maxLinks {
		// Split, unlike Dir, leaves the .. after a link for the system to follow.
		folder, name := filepath.Split(path)
		switch info, err := os.Lstat(path); {
		case errors.Is(err, fs.ErrNotExist), err == nil && info.Mode().IsRegular():
			if folder, err = filepath.EvalSymlinks(folder + "."); err != nil {
				return "", err
			}
			return filepath.Abs(filepath.Join(folder, name))
		case err != nil:
			return "", err
		case info.Mode()&fs.ModeSymlink == 0:
			return "", errors.New("not an ordinary file")
		}
		target, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if path = target; !filepath.IsAbs(target) {
			path = folder + target
		}
	}
	return "", errors.New("too many links")
}

func (f *stateFile) restore(ctx context.Context, sys *chr.System) error {
	file, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	hash := sha256.New()
	err = sys.Restore(ctx, io.TeeReader(file, hash))
	f.restored = hash.Sum(nil)
	return err
}

// save writes the state if it has changed.
func (f *stateFile) save(ctx context.Context, sys *chr.System) error {
	var state bytes.Buffer
	if err := sys.Save(ctx, &state); err != nil {
		return err
	}
	if hash := sha256.Sum256(state.Bytes()); bytes.Equal(hash[:], f.restored) {
		return nil
	}
	if err := f.replace(state.Bytes()); err != nil {
		return fmt.Errorf("cannot save: %w", err)
	}
	if err := syncFolder(filepath.Dir(f.path)); err != nil {
		return fmt.Errorf("the new state is in place, but may not survive a power failure: %w", err)
	}
	return nil
}

// replace writes a new file and gives it the name of the old, so that the name leads
// to a whole state at every moment, even if the power fails.
func (f *stateFile) replace(state []byte) error {
	draft := f.path + ".new"
	// A run that was killed may have left one.
	os.Remove(draft)
	defer os.Remove(draft)
	file, err := createLike(draft, f.path)
	if err != nil {
		return err
	}
	if _, err = file.Write(state); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(draft, f.path)
}

// syncFile is replaced by tests.
var syncFile = (*os.File).Sync

// syncFolder makes a new name last, where the system has a way to.
func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := syncFile(folder); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// createLike makes a file to replace a model, with its owner and permissions. It
// refuses if the model exists and may not be written.
func createLike(path, model string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	info, err := os.Stat(model)
	if errors.Is(err, fs.ErrNotExist) {
		return os.OpenFile(path, flags, 0o666)
	} else if err != nil {
		return nil, err
	}
	// The system would let root write it.
	if info.Mode().Perm()&0o222 == 0 {
		return nil, errors.New("the file is read-only")
	}
	old, err := os.OpenFile(model, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	old.Close()
	file, err := os.OpenFile(path, flags, info.Mode().Perm()&0o700)
	if err != nil {
		return nil, err
	}
	if err := copyOwner(file, info); err != nil {
		file.Close()
		return nil, fmt.Errorf("the file would lose its owner or group: %w", err)
	}
	// A file system without permissions refuses.
	file.Chmod(info.Mode().Perm())
	return file, nil
}

// restoreState takes the file of --state, if there is one, for the rest of the run.
func (s *session) restoreState(ctx context.Context) error {
	if s.statePath == "" {
		return nil
	}
	state, err := lockState(ctx, s.statePath, func() {
		if !s.quiet && isTerminal(s.stderr.to) {
			s.stderr.line("gochr: waiting for another run to finish with " + s.statePath)
		}
	})
	if err != nil {
		return s.stateError(err)
	}
	if err := state.restore(ctx, s.sys); err != nil {
		state.lock.Close()
		return s.stateError(err)
	}
	s.state = state
	return s.sys.Post(ctx, "assertz(system:'$commit_at_halt')")
}

// finishState saves the state after a run that has succeeded or had a top level,
// and lets the next run have it. It returns the exit status.
func (s *session) finishState(status int) int {
	due := s.statePath != "" && (status == exitSuccess || s.hadToplevel)
	if s.state == nil {
		if due {
			s.stderr.line("gochr: warning: the program stopped while it was loading, so " + s.statePath + " was neither restored nor saved")
		}
		return status
	}
	defer s.state.lock.Close()
	if due {
		if err := s.bounded(func(ctx context.Context) error { return s.stateError(s.state.save(ctx, s.sys)) }); err != nil {
			return s.exit(err)
		}
	}
	return status
}

// stateError names the file in place of the package.
func (s *session) stateError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s", s.statePath, strings.TrimPrefix(err.Error(), "chr: "))
}
