package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

type tokenKind uint8

const (
	tokEOF         tokenKind = iota
	tokEnd                   // a full stop
	tokName                  // name
	tokVar                   // text
	tokNumber                // value
	tokString                // text, from double quotes
	tokCodes                 // text, from back quotes
	tokPunct                 // punct
	tokPlaceholder           // a ? that stands for a Go value
	tokError                 // the lexer's problem says why
)

type token struct {
	kind       tokenKind
	punct      byte
	quoted     bool
	name       term.Atom
	start, end int
	text       string
	value      term.Term
}

// problem is a syntax error before its offset is turned into a position.
type problem struct {
	offset        int
	kind, message string
}

// none is an offset that has not been seen.
const none = -1

// lexer splits text into tokens, one at a time.
type lexer struct {
	text    string
	pos     int
	tok     token
	problem problem
	ops     *Ops
	// host may be nil.
	host  bigmath.Host
	atoms term.Lender
	// placeholders makes ? a token of its own.
	placeholders bool
	// flatComments is set once a nested comment has failed to close, which
	// shows that the file's author did not expect comments to nest.
	flatComments bool
	// The first offset in the current clause of a byte that is not UTF-8, of
	// a symbol that imitates ASCII, and of a quote that runs past its line.
	badByte, lookalike, longQuote int
}

func (l *lexer) startClause() { l.badByte, l.lookalike, l.longQuote = none, none, none }

// peek returns the byte n after the current one, or 0 past the end.
func (l *lexer) peek(n int) byte {
	if l.pos+n < len(l.text) {
		return l.text[l.pos+n]
	}
	return 0
}

// char decodes the current character.
func (l *lexer) char() (r rune, size int) {
	r, size = decodeRune(l.text[l.pos:])
	if size == 1 && r >= utf8.RuneSelf && l.badByte == none {
		l.badByte = l.pos
	}
	return r, size
}

func (l *lexer) fail(offset int, kind, format string, args ...any) {
	l.tok.kind = tokError
	l.problem = problem{offset, kind, fmt.Sprintf(format, args...)}
}

// next reads a token into l.tok. It always advances, even past an error.
func (l *lexer) next() {
	if l.host != nil {
		l.host.Poll()
	}
	l.tok = token{}
	if l.skipLayout() {
		l.tok.start = l.pos
		if l.pos < len(l.text) {
			l.scan()
		}
	}
	l.tok.end = l.pos
}

func (l *lexer) scan() {
	start := l.pos
	r, size := rune(l.text[start]), 1
	if r >= utf8.RuneSelf {
		r, size = l.char()
	}
	switch classOf(r) {
	case lower:
		l.setName(l.word())
	case upper:
		l.tok.kind, l.tok.text = tokVar, l.word()
	case digit:
		l.number()
	case symbol:
		l.symbols()
	case solo:
		l.pos += size
		l.setName(string(r))
	case punct:
		l.pos++
		l.tok.kind, l.tok.punct = tokPunct, byte(r)
	case quote:
		l.quotedItem(byte(r))
	default:
		l.pos += size
		l.fail(start, "illegal_character", "unexpected character %s", describeChar(r))
	}
}

func (l *lexer) setName(text string) { l.tok.kind, l.tok.name = tokName, term.Borrow(l.atoms, text) }

// since returns the text from start to the current position, as valid UTF-8.
func (l *lexer) since(start int) string {
	if l.badByte == none {
		return l.text[start:l.pos]
	}
	return repair(l.text[start:l.pos])
}

func (l *lexer) word() string {
	start := l.pos
	for l.pos < len(l.text) {
		if c := l.text[l.pos]; c < utf8.RuneSelf {
			if !asciiClass[c].alphanumeric() {
				break
			}
			l.pos++
		} else if r, size := l.char(); classOf(r).alphanumeric() {
			l.pos += size
		} else {
			break
		}
	}
	return l.since(start)
}

func (l *lexer) symbols() {
	start := l.pos
	if l.text[start] == '.' && endsClause(l.text[start+1:]) {
		l.pos++
		l.tok.kind = tokEnd
		return
	}
	for l.pos < len(l.text) {
		r, size := l.char()
		if classOf(r) != symbol {
			break
		}
		if size > 1 && l.lookalike == none && lookalikes[r].name != "" {
			l.lookalike = l.pos
		}
		l.pos += size
	}
	if l.placeholders && l.splitPlaceholder(start) {
		return
	}
	l.setName(l.since(start))
}

// endsClause reports whether a dot that comes before rest is a full stop.
func endsClause(rest string) bool {
	r, _ := utf8.DecodeRuneInString(rest)
	return rest == "" || r == '%' || classOf(r) == layout
}

// splitPlaceholder cuts the run of symbols from start at its first ?, so that
// X=? and ?+? need no spaces, and reports whether the token is that ?.
func (l *lexer) splitPlaceholder(start int) bool {
	run := l.text[start:l.pos]
	at := strings.IndexByte(run, '?')
	if at < 0 || run == "?-" && start == 0 && endsClause(l.text[l.pos:]) {
		return false
	}
	if name, ok := term.Lookup(run); ok && len(run) > 1 && l.ops.has(name, infix) {
		return false
	}
	l.pos = start + max(at, 1)
	if at == 0 {
		l.tok.kind = tokPlaceholder
	}
	return at == 0
}

// skipLayout passes white space and comments, and reports whether they were well formed.
func (l *lexer) skipLayout() bool {
	for l.pos < len(l.text) {
		switch c := l.text[l.pos]; {
		case c < utf8.RuneSelf && asciiClass[c] == layout:
			l.pos++
		case c == '%':
			l.skipLine()
		case c == '/' && l.peek(1) == '*':
			if !l.skipComment() {
				return false
			}
		case c == 0xef && strings.HasPrefix(l.text[l.pos:], "\ufeff"):
			// Concatenating files leaves their byte-order marks in the middle.
			l.pos += len("\ufeff")
		case c < utf8.RuneSelf:
			return true
		default:
			r, size := utf8.DecodeRuneInString(l.text[l.pos:])
			if classOf(r) != layout {
				return true
			}
			l.pos += size
		}
	}
	return true
}

func (l *lexer) skipLine() {
	if n := strings.IndexAny(l.text[l.pos:], "\n\r"); n >= 0 {
		l.pos += n + 1
	} else {
		l.pos = len(l.text)
	}
}

// skipComment passes a block comment. They nest, as in SWI-Prolog 9.0, unless
// that would leave one open.
func (l *lexer) skipComment() bool {
	start := l.pos
	body := l.text[start+2:]
	length := none
	if !l.flatComments {
		length = nestedCommentLength(body)
	}
	if length == none {
		l.flatComments = true
		length = strings.Index(body, "*/")
	}
	if length == none {
		l.pos = len(l.text)
		l.tok.start = start
		l.fail(start, "end_of_file_in_block_comment", "this comment is never closed with */")
		return false
	}
	l.pos = start + 2 + length + 2
	return true
}

func nestedCommentLength(body string) int {
	depth := 1
	for i := 0; i+1 < len(body); i++ {
		switch body[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			if depth--; depth == 0 {
				return i
			}
			i++
		}
	}
	return none
}
