package filesys

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// pipeRetry is how often to look for the other end of a pipe.
const pipeRetry = 5 * time.Millisecond

// openPipe waits as a plain open does, but outside the kernel, so that giving up
// leaves no thread behind and no end of the pipe open.
func openPipe(ctx context.Context, name string, flags int, permissions fs.FileMode) (*os.File, error) {
	file, err := os.OpenFile(name, flags|unix.O_NONBLOCK, permissions)
	for errors.Is(err, unix.ENXIO) { // There is no reader yet.
		if err = pause(ctx, pipeRetry); err == nil {
			file, err = os.OpenFile(name, flags|unix.O_NONBLOCK, permissions)
		}
	}
	if err == nil && flags&os.O_WRONLY == 0 {
		if err = awaitWriter(ctx, file); err != nil {
			file.Close()
		}
	}
	return file, err
}

// awaitWriter returns once the pipe has a writer, or has had one.
func awaitWriter(ctx context.Context, pipe *os.File) error {
	var spare [2]int
	if err := unix.Pipe2(spare[:], unix.O_CLOEXEC); err != nil {
		return err
	}
	defer unix.Close(spare[0])
	defer unix.Close(spare[1])
	raw, err := pipe.SyscallConn()
	for found := false; err == nil; err = pause(ctx, pipeRetry) {
		err = raw.Control(func(fd uintptr) {
			// Tee reads without consuming, and finds the end only if there is no writer.
			n, err := unix.Tee(int(fd), spare[1], 1, unix.SPLICE_F_NONBLOCK)
			events, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
			found = n > 0 || err == unix.EAGAIN || events > 0
		})
		if found || err != nil {
			break
		}
	}
	return err
}
