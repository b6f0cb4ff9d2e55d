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

// LayoutOf reads the Source of a clause again, with the same operators, and says where each
// subterm stands in it. Few clauses need that, so Read does not spend time on it.
func LayoutOf(source string, ops *Ops) *term.Layout {
	p := &parser{withLayout: true}
	p.text, p.ops = source, ops
	p.startClause()
	if p.advance(); p.parse() == nil {
		return nil
	}
	return p.operands[0].layout
}
