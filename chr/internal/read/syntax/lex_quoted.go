package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// quotedItem reads a quoted atom, a string or a back-quoted text.
func (l *lexer) quotedItem(q byte) {
	text := l.quotedText(q)
	switch {
	case l.tok.kind == tokError:
	case q == '\'':
		l.setName(text)
		l.tok.quoted = true
	case q == '"':
		// A copy, so that the string does not keep the whole source alive.
		l.tok.kind, l.tok.text = tokString, strings.Clone(text)
	default:
		l.tok.kind, l.tok.text = tokCodes, text
	}
}

// quotedText reads up to the closing quote, also after a bad escape, so that
// the next token starts in the right place.
func (l *lexer) quotedText(q byte) string {
	open := l.pos
	l.pos++
	var done []byte // the text before from, once it differs from the source
	from := l.pos
	for l.pos < len(l.text) {
		switch c := l.text[l.pos]; {
		case c == q && l.peek(1) != q:
			text := l.since(from)
			l.pos++
			if done == nil {
				return text
			}
			return string(done) + text
		case c == q:
			l.pos++
			done = append(done, l.since(from)...)
			l.pos++
			from = l.pos
		case c == '\\':
			done = append(done, l.since(from)...)
			if r, ok := l.escape(); ok {
				done = utf8.AppendRune(done, r)
			}
			from = l.pos
		case c == '\n' && l.longQuote == none:
			l.longQuote = open
		case c >= utf8.RuneSelf:
			_, size := l.char()
			l.pos += size
		default:
			l.pos++
		}
	}
	l.fail(open, "end_of_file_in_quoted", "this %c is never closed", q)
	return ""
}

// The characters that are written as a backslash and a letter, and those letters.
const (
	escapedChars  = "\a\b\t\n\v\f\r\\'\"`\x1b "
	escapeLetters = "abtnvfr\\'\"`es"
)

// escape reads what starts with a backslash. Some escapes stand for no character.
func (l *lexer) escape() (r rune, ok bool) {
	start := l.pos
	l.pos++
	if l.pos == len(l.text) {
		return 0, false
	}
	c, size := l.char()
	l.pos += size
	if i := strings.IndexRune(escapeLetters, c); i >= 0 {
		return rune(escapedChars[i]), true
	}
	switch {
	case c == '\n' || c == '\r':
		if c == '\r' && l.peek(0) == '\n' {
			l.pos++
		}
		l.skipAny(" \t")
	case c == 'c':
		l.skipAny(" \t\r\n")
	case c == 'x':
		return l.closedEscape(start, 16)
	case '0' <= c && c <= '7':
		l.pos--
		return l.closedEscape(start, 8)
	case c == 'u':
		return l.numericEscape(start, 16, 4, 4)
	case c == 'U':
		return l.numericEscape(start, 16, 8, 8)
	default:
		l.fail(start, "undefined_char_escape", `unknown escape \%c; write \\ for a backslash`, c)
	}
	return 0, false
}

func (l *lexer) skipAny(chars string) {
	l.pos = len(l.text) - len(strings.TrimLeft(l.text[l.pos:], chars))
}

// closedEscape reads any number of digits and the optional backslash after them.
func (l *lexer) closedEscape(start, base int) (rune, bool) {
	r, ok := l.numericEscape(start, base, 1, len(l.text))
	if l.peek(0) == '\\' {
		l.pos++
	}
	return r, ok
}

func (l *lexer) numericEscape(start, base, fewest, most int) (rune, bool) {
	from := l.pos
	for l.pos-from < most && digitValue(l.peek(0)) < base {
		l.pos++
	}
	code, err := strconv.ParseInt(l.text[from:l.pos], base, 32)
	if err != nil || l.pos-from < fewest || !utf8.ValidRune(rune(code)) {
		l.fail(start, "undefined_char_escape", "the escape %s is not a character code", abbreviate(l.text[start:l.pos]))
		return 0, false
	}
	return rune(code), true
}
