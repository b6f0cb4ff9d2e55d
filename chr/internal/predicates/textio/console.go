package textio

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/gochr/gochr/chr/internal/run/core"
)

// console is the standard streams that a machine shares with its clones.
type console struct {
	stdout, stderr io.Writer
	stdin          io.RuneScanner
	// turn holds a token while a machine is using stdin.
	turn chan struct{}
	// blocking is the reader behind stdin, if it is ours to buffer.
	blocking *cancellableReader

	fromTerminal, toTerminal bool
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	// One lock serves both, because they are often the same writer.
	lock := new(sync.Mutex)
	c := &console{stdout: locked(lock, stdout), stderr: locked(lock, stderr), turn: make(chan struct{}, 1)}
	if f, ok := stdin.(file); ok {
		c.fromTerminal = isTerminal(f)
	}
	if f, ok := stdout.(file); ok {
		c.toTerminal = isTerminal(f)
	}
	switch in := stdin.(type) {
	case nil:
		c.stdin = strings.NewReader("")
	case io.RuneScanner:
		c.stdin = in
	default:
		c.blocking = &cancellableReader{from: in}
		c.stdin = bufio.NewReader(c.blocking)
	}
	return c
}

type lockedWriter struct {
	lock *sync.Mutex
	to   io.Writer
}

func locked(lock *sync.Mutex, w io.Writer) io.Writer {
	if w == nil {
		return io.Discard
	}
	return lockedWriter{lock, w}
}

func (w lockedWriter) Write(p []byte) (int, error) {
	w.lock.Lock()
	defer w.lock.Unlock()
	return w.to.Write(p)
}

// acquire waits for the sole use of stdin, on behalf of a query.
func (c *console) acquire(ctx context.Context) error {
	select {
	case c.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	if c.blocking != nil {
		c.blocking.ctx = ctx
	}
	return nil
}

// awaitsTyping reports whether the next read of stdin will wait for a person.
func (c *console) awaitsTyping() bool {
	buffered, ok := c.stdin.(*bufio.Reader)
	return c.fromTerminal && c.toTerminal && ok && buffered.Buffered() == 0
}

func (c *console) release() { <-c.turn }

// cancellableReader stops waiting for input when its context ends. A read
// that cannot be stopped goes on, and the next Read gets its result.
type cancellableReader struct {
	from    io.Reader
	ctx     context.Context
	waiting chan chunk // not nil while a read is under way
	ready   chunk
}

type chunk struct {
	data []byte
	err  error
}

func (r *cancellableReader) Read(p []byte) (int, error) {
	if len(r.ready.data) == 0 {
		if r.waiting == nil && r.ctx.Done() == nil {
			return r.from.Read(p)
		}
		if err := r.await(len(p)); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.ready.data)
	if r.ready.data = r.ready.data[n:]; len(r.ready.data) > 0 {
		return n, nil
	}
	return n, r.ready.err
}

func (r *cancellableReader) await(size int) error {
	if r.waiting == nil {
		r.waiting = make(chan chunk, 1)
		go func(result chan<- chunk) {
			data := make([]byte, size)
			n, err := r.from.Read(data)
			result <- chunk{data[:n], err}
		}(r.waiting)
	}
	select {
	case r.ready = <-r.waiting:
		r.waiting = nil
		return nil
	case <-r.ctx.Done():
		r.interrupt()
		return r.ctx.Err()
	}
}

// interrupt ends the read that is under way, if the reader has deadlines.
func (r *cancellableReader) interrupt() {
	from, ok := r.from.(interface{ SetReadDeadline(time.Time) error })
	if !ok || from.SetReadDeadline(time.Now()) != nil {
		return
	}
	r.ready, r.waiting = <-r.waiting, nil
	if errors.Is(r.ready.err, os.ErrDeadlineExceeded) {
		r.ready.err = nil
	}
	_ = from.SetReadDeadline(time.Time{}) // The next read reports a broken reader.
}

// lastWriteWait is how long a write may wait once its context has ended.
const lastWriteWait = 10 * time.Millisecond

// cancellableWriter stops waiting for room in a pipe when the query's context ends.
type cancellableWriter struct {
	to      *os.File
	streams *streams
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	ctx := w.streams.ending
	if ctx == nil {
		ctx = w.streams.m.Ctx()
	}
	if ctx.Err() != nil {
		// What there is room for must still be written.
		defer w.to.SetWriteDeadline(time.Time{})
		_ = w.to.SetWriteDeadline(time.Now().Add(lastWriteWait))
		ctx = context.Background()
	}
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = w.to.SetWriteDeadline(time.Now()) // A file without deadlines is waited for.
		close(interrupted)
	})
	n, err := w.to.Write(p)
	if !stop() {
		<-interrupted
		_ = w.to.SetWriteDeadline(time.Time{})
	}
	return n, err
}

// stopIfCancelled keeps a wait that was cut short from raising an error that could be caught.
func stopIfCancelled(m *core.Machine) {
	if err := m.Ctx().Err(); err != nil {
		core.Rethrow(err)
	}
}
