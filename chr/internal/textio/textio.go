// Package textio holds the current streams and the built-ins that read and
// write text.
//
// A stream is named by an atom. The standard streams and those in memory live
// here; files belong to the host and are reached through Files.
package textio

import (
	"io"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/term"
)

// Files gives access to the streams that the host has opened. Errors that are
// a *term.Exception are raised as they are.
type Files interface {
	// Resolve returns the one name of the stream that has this name or alias.
	Resolve(stream term.Atom) (term.Atom, error)
	Writer(stream term.Atom) (io.Writer, error)
	Reader(stream term.Atom) (io.RuneScanner, error)
	Close(stream term.Atom) error
}

var key = core.NewKey()

// Install defines the built-ins. Until Configure is called, input is empty and
// output is discarded.
func Install(m *core.Machine) {
	m.SetExtension(key, newStreams(m, newConsole(nil, nil, nil), nil))
	installControl(m)
	installProperties(m)
	installWrite(m)
	installFormat(m)
	installCharacters(m)
	installRead(m)
	installConversions(m)
	installListing(m)
	installPrompt(m)
}

// Configure connects the standard streams and the files of m. Any may be nil.
// Clones share the standard streams, which need not be safe for concurrent use,
// but not the files. A stdin that is an io.RuneScanner is not read ahead, so it
// can be shared with a top level; but waiting for it cannot be cancelled.
func Configure(m *core.Machine, stdin io.Reader, stdout, stderr io.Writer, files Files) {
	m.SetExtension(key, newStreams(m, newConsole(stdin, stdout, stderr), files))
}

// SetFiles connects the files of a clone, which keeps the standard streams that
// it shares with its original.
func SetFiles(m *core.Machine, files Files) { of(m).files = files }

// Flush passes on what has been written to user_output since its last newline.
func Flush(m *core.Machine) error { return of(m).stdout.flush() }

// Output returns user_output.
func Output(m *core.Machine) io.Writer { return standardWriter{of(m), userOutput} }

// Errors returns user_error. Writing to it flushes user_output first.
func Errors(m *core.Machine) io.Writer { return standardWriter{of(m), userError} }

// Column returns how many columns the unfinished line of user_output takes.
func Column(m *core.Machine) int { return of(m).stdout.column }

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
	out.add(string(p))
	return len(p), out.finish()
}

func of(m *core.Machine) *streams { return m.Extension(key).(*streams) }
