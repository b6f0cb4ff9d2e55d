package syntax

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

// Quotes is a value of the double_quotes flag.
type Quotes uint8

// What text in double quotes reads as.
const (
	QuotesString Quotes = iota
	QuotesCodes
	QuotesChars
	QuotesAtom
)

var quotesNames = [...]string{"string", "codes", "chars", "atom"}

// String returns the value's name in Prolog.
func (q Quotes) String() string { return quotesNames[q] }

// ParseQuotes is the inverse of String.
func ParseQuotes(name string) (Quotes, bool) {
	for q, known := range quotesNames {
		if name == known {
			return Quotes(q), true
		}
	}
	return 0, false
}

// Term returns what text in double quotes reads as.
func (q Quotes) Term(text string, atoms term.Lender) term.Term {
	switch q {
	case QuotesString:
		return term.String(text)
	case QuotesAtom:
		return term.Borrow(atoms, text)
	}
	items := make([]term.Term, 0, len(text))
	for _, r := range text {
		if q == QuotesCodes {
			items = append(items, term.Int(r))
		} else {
			items = append(items, term.Intern(string(r)))
		}
	}
	return term.List(items...)
}

// Options holds what a program can change about reading.
type Options struct {
	Ops          *Ops
	DoubleQuotes Quotes
	// Atoms makes the atoms. If it is nil, they are permanent.
	Atoms term.Lender
	// Host, unless it is nil, can stop the reading by a panic. It is polled at each
	// token and within huge numbers, and is asked for the memory that those take.
	Host bigmath.Host
}

// Clause is a term as it was read.
type Clause struct {
	Term term.Term
	// Vars holds the named variables in order of appearance. Anonymous ones
	// have no name.
	Vars []*term.Var
	// Singletons holds those that appear once and do not start with an
	// underscore. SingletonPos is where the first of them stands.
	Singletons   []*term.Var
	SingletonPos term.Position
	// Placeholders holds a variable for each ? that ParseQuery found.
	Placeholders []*term.Var
	// Dotted says that the term has a Dict.Function.
	Dotted bool
	Pos    term.Position
	// Warning, if not nil, says how a doubtful character was taken.
	Warning *Error
}

// Reader reads the clauses of a text in turn.
type Reader struct {
	parser parser
	// at is the position of offset. Positions are asked for nearly in order,
	// so each is found from the last.
	at     term.Position
	offset int
	// lines is filled in when the first is asked for.
	lines []string
}

// NewReader returns a reader of text. The file is only used in positions.
func NewReader(file, text string) *Reader {
	r := &Reader{at: term.Position{File: file, Line: 1, Column: 1}}
	r.parser.text = text
	if strings.HasPrefix(text, "#!") {
		r.parser.skipLine()
	}
	return r
}

// Read returns the next clause, or io.EOF. After an *Error, the reader is at
// the start of the following clause.
func (r *Reader) Read(options Options) (Clause, error) {
	p := &r.parser
	p.ops, p.doubleQuotes, p.atoms = options.Ops, options.DoubleQuotes, options.Atoms
	p.host = options.Host
	p.startClause()
	p.advance()
	if p.tok.kind == tokEOF {
		return Clause{}, io.EOF
	}
	c := Clause{Pos: r.Position(p.tok.start)}
	if c.Term = p.parse(); c.Term == nil {
		return Clause{}, r.recover()
	}
	c.Placeholders, c.Dotted = p.holes, p.dotted
	r.listVariables(&c)
	if p.badByte != none {
		b := p.text[p.badByte]
		c.Warning = &Error{r.Position(p.badByte), "illegal_character", fmt.Sprintf(
			"byte 0x%X is not UTF-8 and was read as Latin-1 %c; save the file as UTF-8 or declare :- encoding(iso_latin_1).", b, fromLatin1(b))}
	}
	return c, nil
}

func (r *Reader) listVariables(c *Clause) {
	uses := r.parser.variables.uses
	if len(uses) == 0 {
		return
	}
	c.Vars = make([]*term.Var, len(uses))
	for i, use := range uses {
		c.Vars[i] = use.variable
		if use.repeated || use.variable.Name[0] == '_' {
			continue
		}
		if c.Singletons == nil {
			c.SingletonPos = r.Position(use.first)
		}
		c.Singletons = append(c.Singletons, use.variable)
	}
}

// recover describes the parser's problem and skips the rest of the clause.
func (r *Reader) recover() *Error {
	p := &r.parser
	found := p.problem
	switch {
	case p.longQuote != none && found.kind != "undefined_char_escape":
		// A missing quote turns the text after it inside out. Blame the quote,
		// and trust nothing before a line that ends in a full stop.
		found.offset = p.longQuote
		found.message = fmt.Sprintf("this %c is not closed on its line", p.text[p.longQuote])
		p.skipToStopLine(p.longQuote)
	case p.lookalike != none:
		char, _ := decodeRune(p.text[p.lookalike:])
		found.offset, found.message = p.lookalike, "unexpected character "+describeChar(char)
		fallthrough
	default:
		p.skipClause()
	}
	return &Error{r.Position(found.offset), found.kind, found.message}
}

// skipClause moves past the next full stop, which may be the current token.
func (l *lexer) skipClause() {
	l.pos, l.longQuote = l.tok.start, none
	for l.next(); l.tok.kind != tokEnd && l.tok.kind != tokEOF; l.next() {
		if l.longQuote != none {
			l.skipToStopLine(l.longQuote)
			return
		}
	}
}

// skipToStopLine moves past the first line from offset that ends in a dot,
// apart from a comment.
func (l *lexer) skipToStopLine(offset int) {
	for l.pos = offset; l.pos < len(l.text); {
		start := l.pos
		l.skipLine()
		line := strings.TrimSpace(l.text[start:l.pos])
		code, _, _ := strings.Cut(line, "%")
		if strings.HasSuffix(strings.TrimSpace(code), ".") || strings.HasSuffix(line, ").") {
			return
		}
	}
}

// Position returns the line and column of a byte offset in the text.
func (r *Reader) Position(offset int) term.Position {
	text := r.parser.text
	offset = max(0, min(offset, len(text)))
	from, to, sign := r.offset, offset, 1
	if to < from {
		from, to, sign = to, from, -1
	}
	if lines := strings.Count(text[from:to], "\n"); lines == 0 {
		r.at.Column += sign * utf8.RuneCountInString(text[from:to])
	} else {
		r.at.Line += sign * lines
		r.at.Column = 1 + utf8.RuneCountInString(text[strings.LastIndexByte(text[:offset], '\n')+1:offset])
	}
	r.offset = offset
	return r.at
}

// AssumeLatin1 takes the rest of the text as Latin-1, unless it is valid UTF-8.
func (r *Reader) AssumeLatin1() {
	p := &r.parser
	p.text = p.text[:p.pos] + repair(p.text[p.pos:])
}

// maxShownLine is the length in bytes past which a line is no help in a message.
const maxShownLine = 1000

// Line returns the text of a line, counted from 1, to show in a message. It is
// empty if there is no such line, or if it is too long.
func (r *Reader) Line(line int) string {
	if r.lines == nil {
		r.lines = strings.Split(r.parser.text, "\n")
	}
	if line < 1 || line > len(r.lines) || len(r.lines[line-1]) > maxShownLine {
		return ""
	}
	return repair(r.lines[line-1])
}

// Parse reads a text that holds one term, with or without a full stop. If it
// holds none, the error is an *Error of the kind end_of_file.
func Parse(text string, options Options) (Clause, error) {
	return parseWhole(text, options, false)
}

// ParseQuery is Parse, except that each unquoted ? is a placeholder.
func ParseQuery(text string, options Options) (Clause, error) {
	return parseWhole(text, options, true)
}

func parseWhole(text string, options Options, placeholders bool) (Clause, error) {
	r := &Reader{at: term.Position{Line: 1, Column: 1}}
	p := &r.parser
	p.text, p.stopOptional, p.placeholders = text, true, placeholders
	// Sized so that a typical query never grows them.
	p.frames, p.operands, p.operators = make([]frame, 0, 4), make([]operand, 0, 8), make([]operator, 0, 4)
	c, err := r.Read(options)
	if err == io.EOF {
		return c, &Error{r.Position(len(text)), "end_of_file", "expected a term, found the end of the text"}
	}
	if err != nil {
		return c, err
	}
	if p.advance(); p.tok.kind != tokEOF {
		return Clause{}, &Error{r.Position(p.tok.start), "end_of_clause_expected", "unexpected " + p.describe(p.tok) + " after the full stop"}
	}
	return c, nil
}
