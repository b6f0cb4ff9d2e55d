package textio

import (
	"errors"
	"io"
	"strings"

	"github.com/gochr/gochr/chr/internal/term"
)

const (
	// bufferSize is the most text that waits for a newline or a flush.
	bufferSize = 4096
	tabWidth   = 8
)

// position is how far a stream has got. All three count from 0.
type position struct{ characters, line, column int }

func (p *position) advance(r rune) {
	p.characters++
	switch r {
	case '\n':
		p.line, p.column = p.line+1, 0
	case '\r':
		p.column = 0
	case '\t':
		p.column += tabWidth - p.column%tabWidth
	case '\b':
		p.column = max(p.column-1, 0)
	default:
		p.column++
	}
}

// output is a stream that is written to.
type output struct {
	name term.Atom
	position
	// sink is nil for a stream in memory, whose buffer keeps everything.
	sink   io.Writer
	buffer []byte
	// A lineBuffered stream is flushed after a built-in that ends a line, and
	// any other after every built-in.
	lineBuffered bool
	flushedLines int
	// follows is flushed first, so that a terminal shows the two in order.
	follows *output
	// charged is how much of a buffer in memory counts against the limit.
	charged int64
}

func (o *output) add(text string) {
	o.buffer = append(o.buffer, text...)
	for _, r := range text {
		o.advance(r)
	}
}

// finish is called when a built-in has written all it will.
func (o *output) finish() error {
	if o.lineBuffered && o.line == o.flushedLines && len(o.buffer) < bufferSize {
		return nil
	}
	return o.flush()
}

func (o *output) flush() error {
	if o.sink == nil || len(o.buffer) == 0 {
		return nil
	}
	if o.follows != nil {
		// Its failure must not keep an error message from being shown.
		_ = o.follows.flush()
	}
	_, err := o.sink.Write(o.buffer)
	o.buffer, o.flushedLines = o.buffer[:0], o.line
	if cap(o.buffer) > 4*bufferSize {
		o.buffer = nil
	}
	return err
}

// input is a stream that is read from. It is an io.RuneScanner.
type input struct {
	name term.Atom
	position
	before position // of the last rune read
	source io.RuneScanner
	// text is the whole of a stream in memory, which is also its source.
	text *strings.Reader
}

func (in *input) ReadRune() (r rune, size int, err error) {
	if r, size, err = in.source.ReadRune(); err == nil {
		in.before = in.position
		in.advance(r)
	}
	return r, size, err
}

func (in *input) UnreadRune() error {
	in.position = in.before
	return in.source.UnreadRune()
}

// ioError turns the failure to read, write or close a stream into an exception.
func ioError(action string, stream term.Atom, err error) *term.Exception {
	if exception, ok := errors.AsType[*term.Exception](err); ok {
		return exception
	}
	formal := term.New("io_error", term.Intern(action), stream)
	context := term.New("context", &term.Var{}, term.String(err.Error()))
	return &term.Exception{Ball: term.Error.Of(formal, context), Cause: err}
}
