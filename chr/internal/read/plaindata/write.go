package plaindata

import (
	"math"
	"strconv"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Style holds the options of write_term/2 that this package knows.
type Style struct {
	Ops *syntax.Ops
	// Quoted, IgnoreOps and NumberVars are as in syntax.WriteOptions.
	Quoted, IgnoreOps, NumberVars bool
	// NoVariables has it give up at a variable.
	NoVariables bool
}

// writer's methods return the text so far, or nil to give up.
type writer struct {
	*heap.Heap
	Style
}

var dollarVar = term.Intern("$VAR")

// Write returns the text of w, in room if that is large enough. It returns nil if it gives up.
func Write(h *heap.Heap, room []byte, w heap.Word, style Style) []byte {
	if room == nil {
		room = []byte{}
	}
	return (&writer{h, style}).term(room[:0], h.Deref(w), maxPriority, 0)
}

func (p *writer) term(text []byte, w heap.Word, priority, depth int) []byte {
	switch {
	case text == nil || depth > maxDepth || len(text) > maxText:
		return nil
	case w.IsInt():
		return strconv.AppendInt(text, w.Int(), 10)
	case w.IsAtom():
		return p.atom(text, w.LentAtom())
	case w.IsVar() && !p.NoVariables:
		return strconv.AppendInt(append(text, '_'), int64(w.Addr()), 10)
	case w.IsList():
		return p.list(text, w, depth+1)
	case w.IsStruct():
		return p.compound(text, w, priority, depth+1)
	case p.IsFloat(w):
		return appendFloat(text, p.Float(w))
	case p.IsString(w) && len(p.ViewText(w)) <= maxText:
		if !p.Quoted {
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
	case !p.Quoted || a == term.Nil || isWord(name):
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
	case len(args) == 1 && name == dollarVar && p.NumberVars:
		if n := p.Deref(args[0]); n.IsInt() && n.Int() >= 0 {
			return append(text, syntax.VariableName(n.Int())...)
		}
		return nil
	case len(args) == 1 && name == term.Curly || name == term.Dict || name == term.Dot || name.String() == "":
		return nil
	case len(args) <= 2 && !p.IgnoreOps && p.Ops.IsOp(name):
		return p.operation(text, w, priority, depth)
	}
	text = p.atom(text, name)
	for i, before := 0, byte('('); i < len(args) && text != nil; i, before = i+1, ',' {
		text = p.term(then(text, before), p.Deref(args[i]), argPriority, depth)
	}
	return then(text, ')')
}
