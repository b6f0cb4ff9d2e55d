// Package textio holds the current streams and the built-ins that read and
// write text.
//
// A stream is named by an atom. The standard streams, files and text in memory
// all live here. host.go shares them with the host, and the host's with the core.
package textio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

var key = core.NewKey()

// Install defines the built-ins. Until Configure is called, input is empty and
// output is discarded.
func Install(m *core.Machine) {
	m.SetExtension(key, newStreams(m, newConsole(nil, nil, nil), nil))
	installControl(m)
	installOpen(m)
	installMemoryFiles(m)
	installProperties(m)
	installWrite(m)
	installFormat(m)
	installCharacters(m)
	installRead(m)
	installConversions(m)
	installListing(m)
	installPrompt(m)
	installJSON(m)
}

// Configure connects the standard streams and the host of m. Any may be nil.
// Clones share the standard streams, which need not be safe for concurrent use,
// but no others. A stdin that is an io.RuneScanner is not read ahead, so it
// can be shared with a top level; but waiting for it cannot be cancelled.
func Configure(m *core.Machine, stdin io.Reader, stdout, stderr io.Writer, host Host) {
	m.SetExtension(key, newStreams(m, newConsole(stdin, stdout, stderr), host))
}

// SetFiles connects the host of a clone, which keeps the standard streams that
// it shares with its original.
func SetFiles(m *core.Machine, host Host) { of(m).host = host }

// Flush passes on all that has been written, to files and to user_output. The
// failure of a file is a *term.Exception.
func Flush(m *core.Machine) error {
	s := of(m)
	files, console := s.flushFiles(), s.stdout.flush()
	if files != nil {
		return files
	}
	return console
}

// FlushWithin is Flush, but waits for a pipe only until ctx ends, and then returns its error.
func FlushWithin(ctx context.Context, m *core.Machine) error {
	s := of(m)
	s.ending = ctx
	err := Flush(m)
	if s.ending = nil; err != nil && errors.Is(err, os.ErrDeadlineExceeded) {
		return cmp.Or(ctx.Err(), err)
	}
	return err
}

// FlushAfter is FlushWithin for the end of a query, and returns the error with which
// that should end. A file that lost text makes halt(0) a failure, and is reported
// on user_error beside any other error.
func FlushAfter(ctx context.Context, m *core.Machine, err error) error {
	failure := FlushWithin(ctx, m)
	lost, isFile := failure.(*term.Exception)
	if err == nil {
		return failure
	} else if !isFile {
		return err
	}
	if halt, ok := err.(*core.Halt); ok && halt.Code == 0 {
		return failure
	}
	fmt.Fprintln(Errors(m), "ERROR:", message.Describe(lost.Ball, nil))
	return err
}

// Yield is called before the host runs. It flushes, but leaves it to a later
// write to report a failure, and forgets which aliases the host had.
func Yield(m *core.Machine) {
	s := of(m)
	s.settleFiles()
	_ = s.stdout.tryFlush()
	s.recent = end{}
}

// IsStream reports whether an atom is the name, and not an alias, of an open
// stream other than the standard ones.
func IsStream(m *core.Machine, name term.Atom) bool {
	s := of(m)
	_, open := s.open[name]
	return open || s.host != nil && strings.HasPrefix(name.String(), "<stream>") && slices.Contains(s.host.Streams(), name)
}

// Output returns user_output.
func Output(m *core.Machine) io.Writer { return standardWriter{of(m), userOutput} }

// Errors returns user_error. Writing to it flushes user_output first.
func Errors(m *core.Machine) io.Writer { return standardWriter{of(m), userError} }

// standardWriter writes to a standard stream from outside a built-in, where
// errors are returned rather than raised.
type standardWriter struct {
	streams *streams
	name    term.Atom
}

func (w standardWriter) Write(p []byte) (int, error) {
	out := w.streams.stdout
	if w.name == userError {
		out = w.streams.stderr
	}
	if err := out.write(string(p), func() {}); err != nil {
		return 0, err
	}
	return len(p), out.finish()
}

func of(m *core.Machine) *streams { return m.Extension(key).(*streams) }
