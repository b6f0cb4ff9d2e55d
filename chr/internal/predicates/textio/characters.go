package textio

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installCharacters(m *core.Machine) {
	defineReader(m, "get_char", 1, func(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asChar(s.m, s.next())) })
	defineReader(m, "get_code", 1, getCode)
	defineReader(m, "get0", 1, getCode)
	defineReader(m, "get", 1, getVisible)
	defineReader(m, "peek_char", 1, func(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asChar(s.m, s.peek())) })
	defineReader(m, "peek_code", 1, peekCode)
	defineReader(m, "get_byte", 1, onBytes(getCode))
	defineReader(m, "peek_byte", 1, onBytes(peekCode))
	defineReader(m, "at_end_of_stream", 0, func(s *scanner, _ []heap.Word) bool { return s.peek() == endOfInput })
	defineReader(m, "skip", 1, skip)
	m.Define("read_string", 3, reader(readCount).onNamed)
	m.Define("read_string", 5, reader(readDelimited).onNamed)
	m.Define("peek_string", 3, reader(peekString).onNamed)
	m.Define("$read_pending", 2, reader(readPending).onNamed)
	m.Define("$read_line", 3, reader(readLine).onNamed)
	m.Define("get_single_char", 1, func(m *core.Machine, a []heap.Word) bool { return reader(getCode).on(of(m), of(m).stdin, a) })
	m.Define("string_bytes", 3, stringBytes)
}

func getCode(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asCode(s.m, s.next())) }

func peekCode(s *scanner, a []heap.Word) bool { return s.m.Unify(a[0], asCode(s.m, s.peek())) }

// onBytes refuses a stream whose characters are not its bytes.
func onBytes(read reader) reader {
	return func(s *scanner, a []heap.Word) bool {
		if !s.encoding.isBytes() {
			panic(term.PermissionError("input", "text_stream", s.name))
		}
		return read(s, a)
	}
}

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
	for r := s.next(); r != wanted && r != endOfInput; {
		r = s.next()
	}
	return true
}

func needCount(m *core.Machine, w heap.Word) int {
	n := m.NeedInt(w)
	if n < 0 {
		panic(m.TypeError("not_less_than_zero", w))
	}
	return int(n)
}

// readCount is read_string(+Stream, ?Length, -String).
func readCount(s *scanner, a []heap.Word) bool {
	limit := math.MaxInt
	if !a[0].IsVar() {
		limit = needCount(s.m, a[0])
	}
	text, _ := s.gather(limit, characterSet{})
	if a[0].IsVar() && !s.m.Unify(a[0], heap.Int(int64(utf8.RuneCountInString(text)))) {
		return false
	}
	return s.m.Unify(a[1], s.m.NewString(text))
}

// readDelimited is read_string(+Stream, +Separators, +Padding, -Separator, -String).
func readDelimited(s *scanner, a []heap.Word) bool {
	separators, padding := newCharacterSet(needText(s.m, a[0])), needText(s.m, a[1])
	for padding != "" && strings.ContainsRune(padding, s.peek()) {
		s.next()
	}
	text, stop := s.gather(math.MaxInt, separators)
	return s.m.Unify(a[2], asCode(s.m, stop)) && s.m.Unify(a[3], s.m.NewString(strings.TrimRight(text, padding)))
}

var (
	lineEnd    = newCharacterSet("\n")
	atomString = term.Intern("string")
)

// readLine is '$read_line'(+Stream, +Form, -Line), where Form is string or codes.
func readLine(s *scanner, a []heap.Word) bool {
	text, stop := s.gather(math.MaxInt, lineEnd)
	asString := a[0] == heap.Atom(atomString)
	if asString {
		text = strings.Trim(text, "\r")
	} else if stop != endOfInput {
		text = strings.TrimSuffix(text, "\r")
	}
	switch {
	case text == "" && stop == endOfInput:
		return s.m.Unify(a[1], heap.Atom(endOfFile))
	case asString:
		return s.m.Unify(a[1], s.m.NewString(text))
	}
	return s.m.Unify(a[1], characterList(s.m, text, asCode, heap.Nil))
}

// peekString is peek_string(+Stream, +Length, -String).
func peekString(s *scanner, a []heap.Word) bool {
	var text []byte
	for limit, ahead := needCount(s.m, a[0]), 0; limit > 0; {
		r, size := s.encoding.decode(s.buffer[s.input.next+ahead:])
		if size == 0 && !s.more() {
			break
		}
		if ahead += size; size > 0 && !(s.dos && r == '\r') {
			text, limit = s.keep(text, r), limit-1
		}
	}
	return s.m.Unify(a[1], s.m.NewString(string(text)))
}

// readPending is '$read_pending'(+Stream, -String): the next character, and as
// many more as need no waiting.
func readPending(s *scanner, a []heap.Word) bool {
	var text []byte
	for r := s.next(); r != endOfInput; r = s.next() {
		text = s.keep(text, r)
		if _, size := s.encoding.decode(s.buffer[s.input.next:]); size == 0 {
			break
		}
	}
	return s.m.Unify(a[0], s.m.NewString(string(text)))
}

// characterSet tests ASCII without a search. The zero value is empty.
type characterSet struct {
	ascii [2]uint64
	all   string
}

func newCharacterSet(characters string) characterSet {
	set := characterSet{all: characters}
	for _, c := range []byte(characters) {
		if c < utf8.RuneSelf {
			set.ascii[c/64] |= 1 << (c % 64)
		}
	}
	return set
}

func (s *characterSet) hasASCII(c byte) bool { return s.ascii[c/64%2]&(1<<(c%64)) != 0 }

func (s *characterSet) has(r rune) bool { return strings.ContainsRune(s.all, r) }
