package syntax

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"
)

// ReadClauseText returns the text of the next clause of a stream, for Parse.
// It consumes the full stop and the white-space character after it. If only
// layout remains it returns io.EOF; if the stream ends within a clause, the
// text so far and an *Error of the kind end_of_file.
func ReadClauseText(in io.RuneScanner) (string, error) {
	s := clauseScanner{in: in}
	for s.err == nil {
		if s.step() {
			return s.text.String(), nil
		}
	}
	if !errors.Is(s.err, io.EOF) {
		return "", s.err
	}
	if !s.started {
		return "", io.EOF
	}
	text := s.text.String()
	return text, &Error{NewReader("", text).Position(len(text)), "end_of_file", "the input ends in the middle of a clause"}
}

// clauseScanner knows just enough of the tokens to find a full stop without
// reading past it, which the lexer, working on a whole text, cannot do.
type clauseScanner struct {
	in      io.RuneScanner
	text    strings.Builder
	err     error
	started bool
}

// accept consumes the next character if it passes the test.
func (s *clauseScanner) accept(test func(rune) bool) bool {
	if s.err != nil {
		return false
	}
	var r rune
	if r, _, s.err = s.in.ReadRune(); s.err != nil {
		return false
	}
	if !test(r) {
		s.err = s.in.UnreadRune()
		return false
	}
	s.text.WriteRune(r)
	return true
}

// take consumes the next character. It returns 0 at the end.
func (s *clauseScanner) take() (taken rune) {
	s.accept(func(r rune) bool { taken = r; return true })
	return taken
}

func (s *clauseScanner) acceptChar(c rune) bool {
	return s.accept(func(r rune) bool { return r == c })
}

func (s *clauseScanner) acceptAll(test func(rune) bool) {
	for s.accept(test) {
	}
}

// step consumes one token and reports whether it was the full stop.
func (s *clauseScanner) step() bool {
	start := s.text.Len()
	r := s.take()
	switch c := classOf(r); {
	case s.err != nil || c == layout:
		return false
	case r == '%':
		s.acceptAll(func(r rune) bool { return r != '\n' })
		return false
	case r == '/' && s.acceptChar('*'):
		s.blockComment()
		return false
	case r == '.' && s.atStop():
		return true
	case c == symbol:
		s.acceptAll(func(r rune) bool { return classOf(r) == symbol })
	case c == quote:
		s.quoted(r)
	case c.alphanumeric():
		s.word(start)
	}
	s.started = true
	return false
}

func (s *clauseScanner) atStop() bool {
	comment := false
	spaced := s.accept(func(r rune) bool {
		comment = r == '%'
		return classOf(r) == layout
	})
	return spaced || comment || errors.Is(s.err, io.EOF)
}

func (s *clauseScanner) blockComment() {
	for depth := 1; depth > 0; {
		switch r := s.take(); {
		case s.err != nil:
			s.started = true
			return
		case r == '/' && s.acceptChar('*'):
			depth++
		case r == '*' && s.acceptChar('/'):
			depth--
		}
	}
}

// word consumes a name or number. A quote after a number, as in 0'. and 16'ff,
// opens nothing.
func (s *clauseScanner) word(start int) {
	s.acceptAll(func(r rune) bool { return classOf(r).alphanumeric() })
	word := s.text.String()[start:]
	if len(word) > 2 || strings.Trim(word, "0123456789") != "" || !s.acceptChar('\'') || word != "0" {
		return
	}
	switch s.take() {
	case '\\':
		s.escape()
	case '\'':
		s.acceptChar('\'')
	}
}

func (s *clauseScanner) quoted(q rune) {
	for r := s.take(); r != q && s.err == nil; r = s.take() {
		if r == '\\' {
			s.escape()
		}
	}
}

// escape consumes what follows a backslash, including the one that closes \x41\.
func (s *clauseScanner) escape() {
	base := 8
	if r := s.take(); r == 'x' {
		base = 16
	} else if r < '0' || r > '7' {
		return
	}
	s.acceptAll(func(r rune) bool { return r < utf8.RuneSelf && digitValue(byte(r)) < base })
	s.acceptChar('\\')
}
