package plaindata

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// maxDigits is how many digits always make a small integer.
	maxDigits    = 18
	maxVariables = 16
)

// reader's methods return the word 0 to give up.
type reader struct {
	*heap.Heap
	ops     *syntax.Ops
	strings bool
	text    []byte
	pos     int
	// variables[:named] are those with names so far.
	variables [maxVariables]variable
	named     int
}

type variable struct {
	start, end int
	word       heap.Word
}

// Read reads the clause with which a text starts, and returns it and its length
// up to the full stop. If it gives up, the length is 0.
func Read(h *heap.Heap, text []byte, options syntax.Options) (heap.Word, int) {
	r := reader{Heap: h, ops: options.Ops, strings: options.DoubleQuotes == syntax.QuotesString, text: text[:min(len(text), maxText)]}
	top := h.Top
	if w := r.term(outermost, 0); w != 0 && r.accept('.') && classes[r.peek()] == layout {
		return w, r.pos
	}
	h.Top = top
	return 0, 0
}

// maxShortText bounds the texts that Parse copies to its stack.
const maxShortText = 256

// Parse reads a short text that is one term, with or without a full stop. It returns
// 0 if it gives up. If named is not nil, it is then told of each variable with a name.
func Parse(h *heap.Heap, text string, options syntax.Options, named func(name string, v heap.Word)) heap.Word {
	if len(text) > maxShortText {
		return 0
	}
	var room [maxShortText]byte
	r := reader{Heap: h, ops: options.Ops, strings: options.DoubleQuotes == syntax.QuotesString, text: append(room[:0], text...)}
	top, w := h.Top, r.term(outermost, 0)
	if r.accept('.') {
		r.span(layout, layout)
	}
	if w == 0 || r.pos < len(text) {
		h.Top = top
		return 0
	}
	for _, v := range r.variables[:r.named] {
		if named != nil {
			named(text[v.start:v.end], v.word)
		}
	}
	return w
}

// Number reads a text that is a short decimal number and no more. It returns 0 if it gives up.
func Number(h *heap.Heap, text string) heap.Word {
	point, digits := -1, strings.TrimPrefix(text, "-")
	if digits == "" || len(digits) > maxDigits {
		return 0
	}
	var n int64
	for i := range len(digits) {
		switch c := digits[i]; {
		case classes[c] == digit:
			n = n*10 + int64(c-'0')
		case c == '.' && point < 0 && 0 < i && i < len(digits)-1:
			point = i
		default:
			return 0
		}
	}
	if point >= 0 {
		f, _ := strconv.ParseFloat(text, 64) // it is well formed, and too short to overflow
		return h.NewFloat(f)
	}
	if len(digits) < len(text) {
		n = -n
	}
	return heap.Int(n)
}

// peek returns 0 at the end of the text.
func (r *reader) peek() byte {
	if r.pos < len(r.text) {
		return r.text[r.pos]
	}
	return 0
}

func (r *reader) accept(c byte) bool {
	if r.peek() != c {
		return false
	}
	r.pos++
	return true
}

// span consumes the bytes whose class is from least to most.
func (r *reader) span(least, most class) []byte {
	start, end := r.pos, r.pos
	for end < len(r.text) && classes[r.text[end]]-least <= most-least {
		end++
	}
	r.pos = end
	return r.text[start:end]
}

func (r *reader) atom(name []byte) term.Atom {
	if a, ok := term.Recent(name); ok {
		return a
	}
	return r.NewAtom(string(name)).LentAtom()
}

// place is what a term stands in: the right side of an operator of that priority,
// which allows so much there, and perhaps an argument, which a comma ends.
type place struct {
	priority, allows int
	inArgument       bool
}

var (
	outermost = place{maxPriority + 1, maxPriority, false}
	argument  = place{maxPriority + 1, maxPriority, true}
)

// term also consumes the layout after the term.
func (r *reader) term(in place, depth int) heap.Word {
	if depth > maxDepth {
		return 0
	}
	r.span(layout, layout)
	w := r.primary(depth + 1)
	for reached := 0; w != 0; {
		r.span(layout, layout)
		start := r.pos
		name, isName := r.infixName(in)
		if !isName {
			break
		}
		priority, left, right := r.ops.Infix(name)
		if priority == 0 || in.priority <= left {
			r.pos = start
			break
		}
		if priority > in.allows || reached > left {
			return 0
		}
		operand := r.term(place{priority, right, in.inArgument}, depth+1)
		if operand == 0 {
			return 0
		}
		w, reached = r.NewStruct(name, w, operand), priority
	}
	return w
}

// infixName consumes a token that could be an operator.
func (r *reader) infixName(in place) (term.Atom, bool) {
	start := r.pos
	var name []byte
	switch c := r.peek(); {
	case c == ',' && !in.inArgument:
		r.pos++
		return term.Comma, true
	case classes[c] == lower:
		name = r.span(lower, digit)
	case classes[c] == symbol && c != '.':
		name = r.span(symbol, symbol)
	}
	if len(name) == 0 || bytes.HasPrefix(name, []byte("/*")) {
		r.pos = start
		return 0, false
	}
	return r.atom(name), true
}

func (r *reader) primary(depth int) heap.Word {
	switch c := r.peek(); {
	case classes[c] == lower:
		return r.callable(r.atom(r.span(lower, digit)), depth)
	case classes[c] == upper:
		return r.variable()
	case classes[c] == digit || c == '-':
		return r.number()
	case c == '\'':
		if text, ok := r.quoted(); ok {
			return r.callable(r.atom(text), depth)
		}
	case c == '"' && r.strings:
		if text, ok := r.quoted(); ok {
			return r.NewString(string(text))
		}
	case r.accept('['):
		return r.list(depth)
	case r.accept('('):
		if w := r.term(outermost, depth); r.accept(')') {
			return w
		}
	}
	return 0
}

// quoted takes a doubled quote for the end, and the caller then gives up at the second.
func (r *reader) quoted() (text []byte, ok bool) {
	quote, rest := r.text[r.pos], r.text[r.pos+1:]
	var all byte
	for i, c := range rest {
		if c == '\\' || c < ' ' {
			break
		}
		if all |= c; c == quote {
			r.pos += i + 2
			return rest[:i], all < utf8.RuneSelf || utf8.Valid(rest[:i])
		}
	}
	return nil, false
}

func (r *reader) callable(name term.Atom, depth int) heap.Word {
	if !r.accept('(') {
		if r.ops.IsOp(name) {
			return 0
		}
		return heap.Atom(name)
	}
	args := make([]heap.Word, 0, 8)
	for more := true; more; more = r.accept(',') {
		if args = append(args, r.term(argument, depth)); args[len(args)-1] == 0 {
			return 0
		}
	}
	if !r.accept(')') {
		return 0
	}
	return r.NewStruct(name, args...)
}

func (r *reader) list(depth int) heap.Word {
	if r.accept(']') {
		return heap.Nil
	}
	items, tail := make([]heap.Word, 0, 16), heap.Nil
	for more := true; more; more = r.accept(',') {
		if items = append(items, r.term(argument, depth)); items[len(items)-1] == 0 {
			return 0
		}
	}
	if r.accept('|') {
		tail = r.term(argument, depth)
	}
	if tail == 0 || !r.accept(']') {
		return 0
	}
	return r.NewList(items, tail)
}

func (r *reader) variable() heap.Word {
	start := r.pos
	name := r.span(lower, digit)
	if string(name) == "_" {
		return r.NewVar()
	}
	for _, v := range r.variables[:r.named] {
		if bytes.Equal(r.text[v.start:v.end], name) {
			return v.word
		}
	}
	if r.named == maxVariables {
		return 0
	}
	r.variables[r.named] = variable{start, r.pos, r.NewVar()}
	r.named++
	return r.variables[r.named-1].word
}

func (r *reader) number() heap.Word {
	start := r.pos
	negative := r.accept('-')
	digits := r.span(digit, digit)
	isFloat := r.peek() == '.' && r.pos+1 < len(r.text) && classes[r.text[r.pos+1]] == digit
	if isFloat {
		r.pos++
		r.span(digit, digit)
	}
	if len(digits) == 0 || len(digits) > maxDigits || classes[r.peek()] >= lower {
		return 0
	}
	if isFloat {
		f, err := strconv.ParseFloat(string(r.text[start:r.pos]), 64)
		if err != nil {
			return 0
		}
		return r.NewFloat(f)
	}
	var n int64
	for _, c := range digits {
		n = n*10 + int64(c-'0')
	}
	if negative {
		n = -n
	}
	return heap.Int(n)
}
