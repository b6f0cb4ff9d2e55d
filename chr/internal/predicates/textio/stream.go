package textio

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/gochr/gochr/internal/term"
)

const (
	// bufferSize is the most text that waits for a newline or a flush.
	bufferSize = 4096
	// fileBufferSize makes the cost of system calls small beside that of copying.
	fileBufferSize = 16 << 10
	// streamOverhead is about what an open stream takes besides its text.
	streamOverhead = 256
	tabWidth       = 8
)

// origin is who opened a stream, and so how it is closed.
type origin uint8

const (
	inMemory origin = iota
	standard
	inFile
	inHost
)

// stream is what inputs and outputs have in common.
type stream struct {
	name   term.Atom
	origin origin
	// file is the name of the file, or empty.
	file string
	// mode is read, write, append or update.
	mode        string
	binary, bom bool
	coding

	buffer []byte
	// reached is the position of buffer[counted]. Counting lines and columns costs
	// more than copying text, so it waits until someone asks.
	reached position
	counted int

	// Either may be nil.
	seeker io.Seeker
	closer io.Closer
	// loan is not nil if the host can use the stream too.
	loan *Loan
	// charged is how much the stream counts against the memory limit.
	charged int64
}

// countTo returns the position of an offset in the buffer.
func (s *stream) countTo(offset int) position {
	s.reached.pass(s.buffer[s.counted:offset])
	s.counted = offset
	return s.reached
}

// label names the stream in a message.
func (s *stream) label() string {
	if s.file != "" {
		return s.file
	}
	return s.name.String()
}

// failure turns the failure to read, write or close s into an exception.
func (s *stream) failure(action string, err error) *term.Exception {
	if exception, ok := errors.AsType[*term.Exception](err); ok {
		return exception
	}
	formal := term.New("io_error", term.Intern(action), s.name)
	context := term.New("context", &term.Var{}, term.String(err.Error()))
	return &term.Exception{Ball: term.Error.Of(formal, context), Cause: err}
}

// position is how far a stream has got. The four numbers count from 0.
type position struct {
	characters, line, column, bytes int
	// last is the character before, or 0.
	last rune
}

// advance passes a character that takes size bytes.
func (p *position) advance(r rune, size int) {
	p.characters, p.bytes, p.column = p.characters+1, p.bytes+size, columnAfter(p.column, r)
	if p.last = r; r == '\n' {
		p.line++
	}
}

// pass passes a text in UTF-8.
func (p *position) pass(text []byte) {
	p.characters, p.bytes = p.characters+utf8.RuneCount(text), p.bytes+len(text)
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		p.line, p.column, p.last, text = p.line+bytes.Count(text, []byte{'\n'}), 0, '\n', text[last+1:]
	}
	for _, r := range string(text) {
		p.column, p.last = columnAfter(p.column, r), r
	}
}

func columnAfter(column int, r rune) int {
	switch {
	case r > '\r':
	case r == '\n', r == '\r':
		return 0
	case r == '\t':
		return column + tabWidth - column%tabWidth
	case r == '\b':
		return max(column-1, 0)
	}
	return column + 1
}

var positionName = term.Intern("$stream_position")

func (p position) term() term.Term {
	return positionName.Of(term.Int(p.characters), term.Int(p.line+1), term.Int(p.column), term.Int(p.bytes))
}
