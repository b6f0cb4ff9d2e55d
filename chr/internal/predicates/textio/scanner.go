package textio

import (
	"errors"
	"io"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// scanner reads from a stream on behalf of a built-in. It raises its errors,
// keeps to the memory limit and lets the query be cancelled. Reading runs no
// queries, so a machine needs only one.
type scanner struct {
	m       *core.Machine
	streams *streams
	*input
	// atEnd says that this call has met the end of input. Reading again would make a
	// terminal wait for more.
	atEnd bool
	// text is room for the built-in to gather text in.
	text []byte
	// start is where the last clause began, unless the stream is plain.
	start position
}

// reader is a built-in that reads from a stream, given without the stream.
type reader func(s *scanner, a []heap.Word) bool

// defineReader defines a built-in with and without a stream as an extra first argument.
func defineReader(m *core.Machine, name string, arity int, read reader) {
	m.Define(name, arity, func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		return read.on(s, s.in, a)
	})
	m.Define(name, arity+1, read.onNamed)
}

func (read reader) onNamed(m *core.Machine, a []heap.Word) bool {
	s := of(m)
	return read.on(s, s.input(streamName(m, a[0])), a[1:])
}

func (read reader) on(s *streams, in *input, a []heap.Word) bool {
	if s.scanner.input != in {
		s.scanner.input = in
	}
	s.scanner.atEnd = false
	if !in.plain {
		return read.onShared(s, in, a)
	}
	return read(&s.scanner, a)
}

// onShared first takes the stream from any others who may be reading it.
func (read reader) onShared(s *streams, in *input, a []heap.Word) bool {
	if in == s.stdin {
		printer{s.m, s.stdout}.check(s.stdout.flush())
		if err := s.console.acquire(s.m.Ctx()); err != nil {
			core.Rethrow(err)
		}
		defer s.console.release()
	}
	if s.scanner.check(in.reclaim()); in.markDue {
		s.scanner.passMark()
	}
	return read(&s.scanner, a)
}

// passMark skips the byte-order mark of a pipe. It waits for no more than one character.
func (s *scanner) passMark() {
	switch {
	case s.encoding.isBytes() || s.at().bytes > 0:
	case s.shared != nil:
		if s.peek() == byteOrderMark {
			s.next()
			s.bom, s.reached = true, position{bytes: s.reached.bytes}
		}
	case (len(s.buffer) > 0 || s.more()) && (s.buffer[0] == 0xef || s.buffer[0] >= 0xfe):
		s.skipByteOrderMark()
	}
	s.markDue = false
	s.adjust()
}

// prepare must be called before anything that may read from the source.
func (s *scanner) prepare() {
	s.m.Poll()
	if t := s.streams; s.input == t.stdin && t.console.awaitsTyping() {
		printer{s.m, t.stdout}.check(t.showPrompt())
	}
	if s.waiting != nil {
		s.waiting.ctx = s.m.Ctx()
	}
}

// check raises an error of the stream. It reports whether there was none, and
// the stream has not ended.
func (s *scanner) check(err error) bool {
	if err == nil {
		return true
	}
	if s.atEnd = errors.Is(err, io.EOF); s.atEnd {
		return false
	}
	stopIfCancelled(s.m)
	panic(s.failure("read", err))
}

// ready returns the unread text that can be taken straight from the buffer.
func (s *scanner) ready() []byte {
	if !s.plain {
		return nil
	}
	return s.buffer[s.input.next:]
}

// more adds to the unread part of the buffer, and reports whether it could.
func (s *scanner) more() bool {
	if s.atEnd {
		return false
	}
	s.prepare()
	if len(s.buffer) > fileBufferSize {
		s.m.Reserve(2 * int64(len(s.buffer)))
	}
	return s.check(s.fill())
}

// next consumes a character, or returns endOfInput.
func (s *scanner) next() rune {
	if in := s.input; in.plain && in.next < len(in.buffer) && in.buffer[in.next] < utf8.RuneSelf {
		in.next++
		return rune(in.buffer[in.next-1])
	}
	r := s.fetch()
	if r == endOfInput {
		s.passEnd()
	}
	return r
}

// fetch is next for a character that may be put back.
func (s *scanner) fetch() rune {
	if s.atEnd {
		return endOfInput
	}
	s.prepare()
	r, err := s.read()
	if !s.check(err) {
		return endOfInput
	}
	s.past = false
	return r
}

func (s *scanner) passEnd() {
	if s.past && s.eofAction == "error" {
		panic(term.PermissionError("input", "past_end_of_stream", s.name))
	}
	s.past = true
}

func (s *scanner) peek() rune {
	if text := s.ready(); len(text) > 0 && text[0] < utf8.RuneSelf {
		return rune(text[0])
	}
	r := s.fetch()
	if r != endOfInput {
		s.check(s.unread())
	}
	return r
}

// keep appends a character to text that the built-in is gathering.
func (s *scanner) keep(text []byte, r rune) []byte {
	if len(text) > bufferSize {
		s.m.Reserve(2 * int64(len(text)))
	}
	return utf8.AppendRune(text, r)
}

// recycle keeps the room of a gathered text for the next built-in, if it is small.
func (s *scanner) recycle(text []byte) {
	if cap(text) <= fileBufferSize {
		s.text = text[:0]
	}
}

// gather consumes at most limit characters, up to and including the first that
// is in stops. It returns those before it, and the stop or endOfInput.
func (s *scanner) gather(limit int, stops characterSet) (_ string, stop rune) {
	text := s.text[:0]
	for stop = endOfInput; limit > 0; limit-- {
		run, n := s.ready(), 0
		for run = run[:min(len(run), limit-1)]; n < len(run) && run[n] < utf8.RuneSelf && !stops.hasASCII(run[n]); {
			n++
		}
		text, s.input.next, limit = append(text, run[:n]...), s.input.next+n, limit-n
		r := s.next()
		if r == endOfInput || stops.has(r) {
			stop = r
			break
		}
		text = s.keep(text, r)
	}
	s.recycle(text)
	return string(text), stop
}
