package syntax

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// This file reads and writes Tag{Key:Value, ...} and Dict.Function.

var (
	fullStop = term.Intern(".")
	// dotOp is in no table, so that a program's own operator '.' keeps its meaning.
	dotOp = Op{100, "yfx", term.Dot}
)

// isTag reports whether the current name, which a brace follows, starts a dict. It does
// not if it can be an operator there, as in dynamic{a} or -{a}.
func (p *parser) isTag() bool {
	name, outer := p.tok.name, p.pending()
	if !p.ops.IsOp(name) || p.tok.quoted && !needsQuotes(name) {
		return true
	}
	return !p.ops.has(name, prefix) && (outer == nil || outer.fixity == infix && !p.ops.has(outer.name, postfix))
}

// openDict consumes the tag, the brace and the first key.
func (p *parser) openDict(tag term.Term) {
	start := p.tok.start
	p.shift(tag)
	p.open(inDict, 0, start)
	if p.tok.punct != '}' {
		p.key()
	}
}

// key consumes a key and its colon.
func (p *parser) key() {
	start, key := p.tok.start, p.tok.value
	switch {
	case p.tok.kind == tokName && p.tok.name == term.Minus && !p.tok.quoted && isDigit(p.peek(0)):
		if p.advance(); p.tok.kind == tokNumber {
			key = negate(p.tok.value)
		}
	case p.tok.kind == tokName:
		key = p.tok.name
	case p.tok.punct == '[' && p.peek(0) == ']':
		p.advance()
		key = term.Nil
	}
	if !term.IsDictKey(key) {
		p.expectedInDict("key_expected", "an atom or a small integer as a key")
		return
	}
	p.push(key, start)
	if p.advance(); p.tok.kind != tokName || p.tok.name != term.Colon {
		p.expectedInDict("colon_expected", "`:` after the key")
		return
	}
	p.wantOperand = true
	p.advance()
}

func (p *parser) expectedInDict(kind, what string) {
	if p.tok.kind != tokError {
		p.fail(p.tok.start, kind, "in a dict, expected %s, found %s", what, p.describe(p.tok))
	}
}

// closeDict replaces the tag, the keys and the values with the dict.
func (p *parser) closeDict(f frame) bool {
	parts := p.operands[f.operands:]
	entries := make([][2]operand, len(parts)/2)
	for i := range entries {
		entries[i] = [2]operand(parts[2*i:])
	}
	slices.SortStableFunc(entries, func(a, b [2]operand) int { return term.CompareKeys(a[0].term, b[0].term) })
	for i, entry := range entries {
		if key := entry[0]; i > 0 && key.term == entries[i-1][0].term {
			p.fail(key.start, "duplicate_key", "the key %s is in this dict twice", Format(key.term, WriteOptions{Quoted: true}))
			return false
		}
		parts[2*i], parts[2*i+1] = entry[1], entry[0]
	}
	p.combine(term.Dict, 1+len(parts), f.start, 0)
	return true
}

// atDot reports whether the current token is the dot of Dict.Function. One that
// follows a whole goal or fact is taken for a full stop that lacks its space.
func (p *parser) atDot() bool {
	if p.tok.name != fullStop || p.tok.quoted {
		return false
	}
	next, _ := decodeRune(p.text[p.tok.end:])
	if c := classOf(next); !c.alphanumeric() && c != quote && next != '(' && next != '[' && next != '?' {
		return false
	}
	left := p.operands[len(p.operands)-1].term
	name := term.IndicatorOf(left).Name
	inGoal := len(p.frames) > 1 || p.pending() != nil && p.pending().priority <= argPriority
	return inGoal || term.IsVar(left) || name == term.Dict || name == term.Dot || name == term.Cons
}

// afterDot reports whether the operand at hand is the right side of a dot.
func (p *parser) afterDot() bool {
	op := p.pending()
	return op != nil && op.name == term.Dot
}

// dict writes the tag, and leaves the entries for later.
func (w *writer) dict(c *term.Compound, depth int32) {
	w.later(writeClose, nil, '}', 0)
	w.later(writeEntries, c, 1, depth+1)
	w.later(writeClose, nil, '{', 0)
	if tag, ok := term.Unfold(c.Args[0]).(term.Atom); ok && w.Quoted && w.Ops.IsOp(tag) {
		w.token(quoteText(tag.String(), '\'', w.Poll))
	} else {
		w.later(writeTerm, c.Args[0], 0, depth)
	}
}

// afterKey stands in writer.prefix after the colon of an entry, which sets off a parenthesis.
const afterKey = " "

// entry writes the entry whose value is the ith argument, if there is one.
func (w *writer) entry(c *term.Compound, i int, depth int32) {
	if i == len(c.Args) {
		return
	}
	if i > 1 {
		w.comma()
	}
	w.term(task{writeTerm, 0, 0, term.Unfold(c.Args[i+1])})
	w.token(":")
	w.prefix = afterKey
	w.later(writeEntries, c, i+2, depth)
	w.later(writeTerm, c.Args[i], argPriority, depth)
}

func (w *writer) dot(c *term.Compound, depth int32) {
	function := term.Unfold(c.Args[1])
	if name, ok := term.Match(function, term.NoArguments, 1); ok {
		w.later(writeClose, nil, ')', 0)
		w.later(writeClose, nil, '(', 0)
		function = name[0]
	}
	w.later(writeOperand, function, dotOp.right(), depth)
	w.later(writeClose, nil, '.', 0)
	w.later(writeOperand, c.Args[0], dotOp.left(), depth)
}
