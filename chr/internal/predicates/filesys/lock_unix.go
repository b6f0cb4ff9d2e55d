//go:build unix

package filesys

import (
	"errors"
	"os"
	"syscall"
)

// tryLock takes the kind of lock that SWI-Prolog does, so that the two respect each other's.
func tryLock(f *os.File, exclusive bool) error {
	lock := syscall.Flock_t{Type: syscall.F_RDLCK}
	if exclusive {
		lock.Type = syscall.F_WRLCK
	}
	err := syscall.FcntlFlock(f.Fd(), syscall.F_SETLK, &lock)
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES) {
		return ErrLocked
	}
	return err
}
