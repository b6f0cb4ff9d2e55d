package syntax

import (
	"bytes"
	"unicode/utf8"
)

// Extent is where a clause lies in a text, in bytes.
type Extent struct {
	// First is where its first token starts, and End is just after its full stop.
	// If the text ends first, End is its length, and so is First if it has no token.
	First, End int
	Complete   bool
	// Comments holds the start and end of each comment, if they were asked for.
	Comments [][2]int
}

// Unfinished returns the error for a text that ends within a clause.
func Unfinished(text string) *Error {
	return &Error{NewReader("", text).Position(len(text)), "end_of_file", "the input ends in the middle of a clause"}
}

// ScanClause finds the first clause of a text that may still be arriving. When it
// needs to see further it calls more, which returns the text with more added, or
// as it was if it has ended. more may be nil. It looks no further than the
// character after the full stop.
func ScanClause(text []byte, more func() []byte, withComments bool) Extent {
	s := clauseScanner{text: text, more: more}
	e := Extent{First: none}
	for !e.Complete {
		start := s.pos
		r, c := s.take()
		switch {
		case r == endOfText:
			if e.End = s.pos; e.First == none {
				e.First = e.End
			}
			return e
		case c == layout:
			continue
		case r == '%' && s.lineComment(), r == '/' && s.accept('*') && s.blockComment():
			if withComments {
				e.Comments = append(e.Comments, [2]int{start, s.pos})
			}
			continue
		case r == '.' && s.atStop():
			e.End, e.Complete = s.pos, true
		case c == symbol:
			s.symbols()
		case c == quote:
			s.quoted(r)
		case c.alphanumeric():
			s.word(start)
		}
		if e.First == none {
			e.First = start
		}
	}
	return e
}

// clauseScanner knows just enough of the tokens to find a full stop without
// reading past it, which the lexer, working on a whole text, cannot do.
type clauseScanner struct {
	text []byte
	pos  int
	// more is nil once the text has ended.
	more func() []byte
}

const endOfText rune = -1

// peek returns the next character, which is endOfText, and illegal, at the end.
func (s *clauseScanner) peek() (r rune, c class, size int) {
	if s.pos < len(s.text) && s.text[s.pos] < utf8.RuneSelf {
		return rune(s.text[s.pos]), asciiClass[s.text[s.pos]], 1
	}
	for s.more != nil && !utf8.FullRune(s.text[s.pos:]) {
		known := len(s.text)
		if s.text = s.more(); len(s.text) == known {
			s.more = nil
		}
	}
	if r, size = utf8.DecodeRune(s.text[s.pos:]); size == 0 {
		return endOfText, illegal, 0
	}
	return r, classOf(r), size
}

func (s *clauseScanner) take() (rune, class) {
	r, c, size := s.peek()
	s.pos += size
	return r, c
}

// accept consumes the next character if it is this one.
func (s *clauseScanner) accept(wanted rune) bool {
	r, _, size := s.peek()
	if r == wanted {
		s.pos += size
	}
	return r == wanted
}

func (s *clauseScanner) atStop() bool {
	r, c, _ := s.peek()
	return c == layout || r == '%' || r == endOfText
}

func (s *clauseScanner) symbols() {
	for _, c, size := s.peek(); c == symbol; _, c, size = s.peek() {
		s.pos += size
	}
}

// lineComment consumes the rest of a line, which cannot fail.
func (s *clauseScanner) lineComment() bool {
	for r, _, size := s.peek(); r != '\n' && r != endOfText; r, _, size = s.peek() {
		s.pos += size
	}
	return true
}

// blockComment consumes the rest of a comment, and reports whether it was closed.
func (s *clauseScanner) blockComment() bool {
	for depth := 1; depth > 0; {
		switch r, _ := s.take(); {
		case r == endOfText:
			return false
		case r == '/' && s.accept('*'):
			depth++
		case r == '*' && s.accept('/'):
			depth--
		}
	}
	return true
}

// word consumes a name or number. A quote after a number, as in 0'. and 16'ff,
// opens nothing.
func (s *clauseScanner) word(start int) {
	for s.pos < len(s.text) && s.text[s.pos] < utf8.RuneSelf && asciiClass[s.text[s.pos]].alphanumeric() {
		s.pos++
	}
	r, c, size := s.peek()
	for ; c.alphanumeric(); r, c, size = s.peek() {
		s.pos += size
	}
	word := s.text[start:s.pos]
	if r != '\'' || len(word) > 2 || len(bytes.Trim(word, "0123456789")) > 0 {
		return
	}
	if s.pos++; string(word) != "0" {
		return
	}
	switch r, _ := s.take(); r {
	case '\\':
		s.escape()
	case '\'':
		s.accept('\'')
	}
}

func (s *clauseScanner) quoted(q rune) {
	for r, _ := s.take(); r != q && r != endOfText; r, _ = s.take() {
		if r == '\\' {
			s.escape()
		}
	}
}

// escape consumes what follows a backslash, including the one that closes \x41\.
func (s *clauseScanner) escape() {
	base := 8
	if r, _ := s.take(); r == 'x' {
		base = 16
	} else if r < '0' || r > '7' {
		return
	}
	for r, _, _ := s.peek(); 0 < r && r < utf8.RuneSelf && digitValue(byte(r)) < base; r, _, _ = s.peek() {
		s.pos++
	}
	s.accept('\\')
}
