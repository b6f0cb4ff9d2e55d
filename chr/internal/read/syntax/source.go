package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/internal/term"
)

// Source returns the text of the clause that Read has just returned, from its
// position to its full stop.
func (r *Reader) Source(start term.Position) string {
	text := r.parser.text[:r.parser.tok.end]
	from := len(text)
	for range r.Position(len(text)).Line - start.Line + 1 {
		from = strings.LastIndexByte(text[:from], '\n')
	}
	text = text[from+1:]
	for range start.Column - 1 {
		_, size := utf8.DecodeRuneInString(text)
		text = text[size:]
	}
	return repair(text)
}
