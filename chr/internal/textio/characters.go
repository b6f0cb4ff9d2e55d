package textio

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

func installCharacters(m *core.Machine) {
	defineReader(m, "get_char", 1, func(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asChar(s.m, s.next())) })
	defineReader(m, "get_code", 1, getCode)
	defineReader(m, "get0", 1, getCode)
	defineReader(m, "get", 1, getVisible)
	defineReader(m, "peek_char", 1, func(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asChar(s.m, s.peek())) })
	defineReader(m, "peek_code", 1, func(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asCode(s.m, s.peek())) })
	defineReader(m, "at_end_of_stream", 0, func(s *scanner, _ []heap.Word) bool { return s.peek() == endOfInput })
	defineReader(m, "skip", 1, skip)
	m.Define("read_string", 3, reader(readCount).onNamed)
	m.Define("read_string", 5, reader(readDelimited).onNamed)
	m.Define("get_single_char", 1, func(m *core.Machine, a []heap.Word) bool { return reader(getCode).on(m, userInput, a) })
}

// scanner reads from a stream on behalf of a built-in. It raises its errors,
// keeps to the memory limit and lets the query be cancelled.
type scanner struct {
	m       *core.Machine
	streams *streams
	*input
	// consumed is how many bytes this built-in has read, and may be holding.
	consumed int64
	// atEnd keeps the built-in from asking twice, which makes a terminal wait.
	atEnd bool
}

// reader is a built-in that reads from a stream, given without the stream.
type reader func(s *scanner, a []heap.Word) bool

// defineReader defines a built-in with and without a stream as an extra first argument.
func defineReader(m *core.Machine, name string, arity int, read reader) {
	m.Define(name, arity, func(m *core.Machine, a []heap.Word) bool { return read.on(m, currentInput, a) })
	m.Define(name, arity+1, read.onNamed)
}

func (read reader) onNamed(m *core.Machine, a []heap.Word) bool {
	return read.on(m, streamName(m, a[0]), a[1:])
}

func (read reader) on(m *core.Machine, stream term.Atom, a []heap.Word) bool {
	s := of(m)
	in := s.input(stream)
	if in == s.stdin {
		printer{m, s.stdout}.check(s.stdout.flush())
		if err := s.console.acquire(m.Ctx()); err != nil {
			core.Rethrow(err)
		}
		defer s.console.release()
	}
	return read(&scanner{m: m, streams: s, input: in}, a)
}

// ReadRune returns no error but io.EOF.
func (s *scanner) ReadRune() (rune, int, error) {
	if s.m.Poll(); s.atEnd {
		return 0, 0, io.EOF
	}
	if t := s.streams; s.input == t.stdin && t.console.awaitsTyping() {
		printer{s.m, t.stdout}.check(t.showPrompt())
	}
	r, size, err := s.input.ReadRune()
	if s.atEnd = errors.Is(err, io.EOF); err != nil && !s.atEnd {
		if cancelled := s.m.Ctx().Err(); cancelled != nil {
			core.Rethrow(cancelled)
		}
		panic(ioError("read", s.name, err))
	}
	if s.consumed += int64(size); s.consumed > bufferSize {
		s.m.Reserve(s.consumed)
	}
	return r, size, err
}

func (s *scanner) next() rune {
	r, _, err := s.ReadRune()
	if err != nil {
		return endOfInput
	}
	return r
}

func (s *scanner) peek() rune {
	r := s.next()
	if r != endOfInput {
		s.putBack()
	}
	return r
}

func (s *scanner) putBack() {
	if err := s.UnreadRune(); err != nil {
		panic(ioError("read", s.name, err))
	}
}

func getCode(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asCode(s.m, s.next())) }

// getVisible is get/1, which skips layout.
func getVisible(s *scanner, a []heap.Word) bool {
	r := s.next()
	for 0 <= r && r <= ' ' {
		r = s.next()
	}
	return s.m.Unify(a[0], asCode(s.m, r))
}

func skip(s *scanner, a []heap.Word) bool {
	wanted := needCharacter(s.m, a[0])
	for r := s.next(); r != wanted && r != endOfInput; r = s.next() {
		s.consumed = 0
	}
	return true
}

// readCount is read_string(+Stream, ?Length, -String).
func readCount(s *scanner, a []heap.Word) bool {
	limit := int64(heap.MaxInt)
	if !a[0].IsVar() {
		if limit = s.m.NeedInt(a[0]); limit < 0 {
			panic(s.m.TypeError("not_less_than_zero", a[0]))
		}
	}
	var text strings.Builder
	for range limit {
		r := s.next()
		if r == endOfInput {
			break
		}
		text.WriteRune(r)
	}
	if a[0].IsVar() && !s.m.Unify(a[0], heap.Int(int64(utf8.RuneCountInString(text.String())))) {
		return false
	}
	return s.m.Unify(a[1], s.m.NewString(text.String()))
}

// readDelimited is read_string(+Stream, +Separators, +Padding, -Separator, -String).
func readDelimited(s *scanner, a []heap.Word) bool {
	separators, padding := needText(s.m, a[0]), needText(s.m, a[1])
	r := s.next()
	for strings.ContainsRune(padding, r) {
		r = s.next()
	}
	var text strings.Builder
	for ; r != endOfInput && !strings.ContainsRune(separators, r); r = s.next() {
		text.WriteRune(r)
	}
	return s.m.Unify(a[2], asCode(s.m, r)) && s.m.Unify(a[3], s.m.NewString(strings.TrimRight(text.String(), padding)))
}
