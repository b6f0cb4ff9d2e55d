package main

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"
)

// maxUnfinished bounds how much of an unfinished line is remembered. No prompt is that
// long.
const maxUnfinished = 512

// output is a stream that gochr shares with the program. It knows what the
// program has left on the last line, so that messages can start on a new one.
type output struct {
	to         io.Writer
	unfinished []byte
}

func (o *output) Write(p []byte) (int, error) {
	tail := p
	if i := bytes.LastIndexByte(p, '\n'); i >= 0 {
		o.lineEnded()
		tail = p[i+1:]
	}
	o.unfinished = append(o.unfinished, tail[:min(len(tail), maxUnfinished-len(o.unfinished))]...)
	return o.to.Write(p)
}

// Stat lets the system see whether it writes to a terminal.
func (o *output) Stat() (fs.FileInfo, error) {
	if file, ok := o.to.(*os.File); ok {
		return file.Stat()
	}
	return nil, errors.ErrUnsupported
}

// lineEnded notes that the cursor is at the start of a line.
func (o *output) lineEnded() { o.unfinished = o.unfinished[:0] }

// begin writes text from the start of a line.
func (o *output) begin(text string) error {
	if len(o.unfinished) > 0 {
		text = "\n" + text
	}
	_, err := io.WriteString(o, text)
	return err
}

// line writes text on a line of its own.
func (o *output) line(text string) error { return o.begin(text + "\n") }

// isTerminal reports whether a reader or writer is a terminal.
func isTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
