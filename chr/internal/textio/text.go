package textio

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

func characterCode(w heap.Word) (rune, bool) {
	return rune(w.Int()), w.IsInt() && 0 <= w.Int() && w.Int() <= unicode.MaxRune
}

// textOf returns the text of an atom, a string, or a list of codes or characters.
func textOf(m *core.Machine, w heap.Word) (string, bool) {
	switch {
	case m.IsString(w):
		return m.Text(w), true
	case w.IsAtom() && w != heap.Nil:
		return w.Atom().String(), true
	}
	if _, tail := m.SkipList(w); tail != heap.Nil {
		return "", false
	}
	var text strings.Builder
	for ; w.IsList(); w = m.Tail(w) {
		item := m.Head(w)
		if r, ok := characterCode(item); ok {
			text.WriteRune(r)
		} else if item.IsAtom() && utf8.RuneCountInString(item.Atom().String()) == 1 {
			text.WriteString(item.Atom().String())
		} else {
			return "", false
		}
	}
	return text.String(), true
}

func needText(m *core.Machine, w heap.Word) string {
	text, ok := textOf(m, w)
	if !ok {
		panic(m.TypeError("text", w))
	}
	return text
}

// needTextOrNumber also takes a number, as the text that it is written as.
func needTextOrNumber(m *core.Machine, w heap.Word) string {
	if m.IsNumber(w) {
		return termText(m, w, syntax.WriteOptions{})
	}
	return needText(m, w)
}

// characterList returns the characters of text, each made by item, before tail.
func characterList(m *core.Machine, text string, item func(*core.Machine, rune) heap.Word, tail heap.Word) heap.Word {
	const bytesPerItem = 24 // a list cell and its entry in items
	m.Reserve(bytesPerItem * int64(len(text)))
	items := make([]heap.Word, 0, len(text))
	for _, r := range text {
		items = append(items, item(m, r))
	}
	return m.NewList(items, tail)
}

// endOfInput stands for the end where a character is expected.
const endOfInput rune = -1

var endOfFile = term.Intern("end_of_file")

func asCode(_ *core.Machine, r rune) heap.Word { return heap.Int(int64(r)) }

func asChar(m *core.Machine, r rune) heap.Word {
	if r == endOfInput {
		return heap.Atom(endOfFile)
	}
	return m.NewAtom(string(r))
}

// eachOption calls use for each Name(Value), Name=Value or bare Name in a list.
func eachOption(m *core.Machine, list heap.Word, use func(name string, value heap.Word)) {
	for _, option := range m.Items(list) {
		switch {
		case option.IsAtom():
			use(option.Atom().String(), heap.Atom(term.True))
		case m.HasFunctor(option, equalsFunctor):
			use(m.NeedAtom(m.Arg(option, 0)).String(), m.Arg(option, 1))
		case len(m.Args(option)) == 1:
			use(m.FunctorOf(option).Name().String(), m.Arg(option, 0))
		default:
			panic(m.TypeError("option", option))
		}
	}
}

var equalsFunctor = heap.Functor(term.Equals, 2)

func needBool(m *core.Machine, w heap.Word) bool {
	if w.IsAtom() {
		switch w.Atom().String() {
		case "true", "on":
			return true
		case "false", "off":
			return false
		}
	}
	panic(m.TypeError("bool", w))
}
