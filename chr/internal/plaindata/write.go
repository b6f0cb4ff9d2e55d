package plaindata

import (
	"math"
	"strconv"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/internal/term"
)

// writer's methods return the text so far, or nil to give up.
type writer struct {
	*heap.Heap
	ops    *syntax.Ops
	quoted bool
}

var dollarVar = term.Intern("$VAR")

// Write returns w as write/1 or writeq/1 gives it, in room if that is large enough.
// It returns nil if it gives up.
func Write(h *heap.Heap, room []byte, w heap.Word, ops *syntax.Ops, quoted bool) []byte {
	if room == nil {
		room = []byte{}
	}
	return (&writer{h, ops, quoted}).term(room[:0], h.Deref(w), maxPriority, 0)
}

func (p *writer) term(text []byte, w heap.Word, priority, depth int) []byte {
	switch {
	case text == nil || depth > maxDepth || len(text) > maxText:
		return nil
	case w.IsInt():
		return strconv.AppendInt(text, w.Int(), 10)
	case w.IsAtom():
		return p.atom(text, w.LentAtom())
	case w.IsVar():
		return strconv.AppendInt(append(text, '_'), int64(w.Addr()), 10)
	case w.IsList():
		return p.list(text, w, depth+1)
	case w.IsStruct():
		return p.compound(text, w, priority, depth+1)
	case p.IsFloat(w):
		return appendFloat(text, p.Float(w))
	case p.IsString(w) && len(p.ViewText(w)) <= maxText:
		if !p.quoted {
			return append(text, p.ViewText(w)...)
		}
		return closeQuote(append(append(text, '"'), p.ViewText(w)...), len(text))
	}
	return nil
}

func appendFloat(text []byte, f float64) []byte {
	if size := math.Abs(f); !(1e-4 <= size && size < 1e15) {
		return append(text, syntax.FormatFloat(f)...)
	}
	if text = strconv.AppendFloat(text, f, 'f', -1, 64); f == math.Trunc(f) {
		return append(text, ".0"...)
	}
	return text
}

// closeQuote ends the quoted text that starts at open, unless it needs an escape.
func closeQuote(text []byte, open int) []byte {
	for _, c := range text[open+1:] {
		if c < ' ' || c > '~' || c == '\\' || c == text[open] {
			return nil
		}
	}
	return append(text, text[open])
}

func (p *writer) atom(text []byte, a term.Atom) []byte {
	name := a.String()
	switch {
	case len(name) > maxText:
		return nil
	case !p.quoted || a == term.Nil || isWord(name):
		return append(text, name...)
	case name != "" && (classes[name[0]] >= lower || name[0] == ' '):
		return closeQuote(append(append(text, '\''), name...), len(text))
	}
	return append(text, syntax.AtomText(a)...)
}

func isWord(name string) bool {
	for i := range len(name) {
		if classes[name[i]] < lower {
			return false
		}
	}
	return name != "" && classes[name[0]] == lower
}

// then appends a byte, unless the writer has given up.
func then(text []byte, c byte) []byte {
	if text == nil {
		return nil
	}
	return append(text, c)
}

func (p *writer) list(text []byte, w heap.Word, depth int) []byte {
	for before := byte('['); w.IsList() && text != nil; w, before = p.Tail(w), ',' {
		text = p.term(then(text, before), p.Head(w), argPriority, depth)
	}
	if w != heap.Nil {
		text = p.term(then(text, '|'), w, argPriority, depth)
	}
	return then(text, ']')
}

func (p *writer) compound(text []byte, w heap.Word, priority, depth int) []byte {
	name, args := p.FunctorOf(w).LentName(), p.Args(w)
	switch {
	case len(args) == 1 && (name == dollarVar || name == term.Curly || p.ops.IsOp(name)):
		return nil
	case len(args) == 2 && p.ops.IsOp(name):
		return p.operation(text, w, priority, depth)
	}
	text = p.atom(text, name)
	for i, before := 0, byte('('); i < len(args) && text != nil; i, before = i+1, ',' {
		text = p.term(then(text, before), p.Deref(args[i]), argPriority, depth)
	}
	return then(text, ')')
}

// operation writes only what needs no spaces: a comma or a symbol, between operands
// that do not run into it.
func (p *writer) operation(text []byte, w heap.Word, allowed, depth int) []byte {
	name := p.FunctorOf(w).LentName()
	priority, left, right := p.ops.Infix(name)
	if priority == 0 || name != term.Comma && !isSymbol(name.String()) {
		return nil
	}
	if priority > allowed {
		return then(p.operation(append(text, '('), w, maxPriority, depth), ')')
	}
	// Another operator of this priority may need parentheses all the same.
	second := p.Arg(w, 1)
	if right == priority && second.IsStruct() && p.FunctorOf(second) != p.FunctorOf(w) {
		if inner, _, _ := p.ops.Infix(p.FunctorOf(second).LentName()); inner == priority {
			return nil
		}
	}
	if text = p.operand(text, p.Arg(w, 0), left, depth); text == nil {
		return nil
	}
	return p.operand(append(text, name.String()...), second, right, depth)
}

func isSymbol(name string) bool {
	for i := range len(name) {
		if classes[name[i]] != symbol || name[i] == '.' || name[i] == '*' && i > 0 {
			return false
		}
	}
	return name != ""
}

func (p *writer) operand(text []byte, w heap.Word, priority, depth int) []byte {
	start := len(text)
	if w.IsAtom() && p.ops.IsOp(w.LentAtom()) {
		return nil
	}
	if text = p.term(text, w, priority, depth); len(text) <= start || mayJoin(text[start]) || mayJoin(text[len(text)-1]) {
		return nil
	}
	return text
}

func mayJoin(c byte) bool { return classes[c] == symbol || c > '~' }
