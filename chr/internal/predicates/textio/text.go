package textio

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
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
		return w.LentAtom().String(), true
	}
	if _, tail := m.SkipList(w); tail != heap.Nil {
		return "", false
	}
	var text strings.Builder
	for ; w.IsList(); w = m.Tail(w) {
		item := m.Head(w)
		if r, ok := characterCode(item); ok {
			text.WriteRune(r)
		} else if item.IsAtom() && utf8.RuneCountInString(item.LentAtom().String()) == 1 {
			text.WriteString(item.LentAtom().String())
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
	list := startList(m)
	for _, r := range text {
		list.add(item(m, r))
	}
	return list.end(tail)
}

// listBuilder makes a list of constants in the heap, from its first cell on.
type listBuilder struct {
	m     *core.Machine
	start int
}

func startList(m *core.Machine) listBuilder { return listBuilder{m, m.Top} }

// add links each cell to the one that will come next, so nothing else may be
// allocated until end.
func (l listBuilder) add(item heap.Word) {
	l.m.Poll()
	cell := l.m.Alloc(2)
	pair := l.m.Fresh(cell, 2)
	pair[0], pair[1] = item, heap.Pointer(heap.TagList, cell+2)
}

func (l listBuilder) end(tail heap.Word) heap.Word {
	if l.m.Top == l.start {
		return tail
	}
	l.m.Fill(l.m.Top-1, tail)
	return heap.Pointer(heap.TagList, l.start)
}

// cutAtCharacter returns the longest start of text within size bytes that splits no character.
func cutAtCharacter(text string, size int) string {
	if len(text) <= size {
		return text
	}
	for least := size - utf8.UTFMax; size > least && !utf8.RuneStart(text[size]); {
		size--
	}
	return text[:size]
}

// endOfInput stands for the end where a character is expected.
const endOfInput rune = -1

var endOfFile = term.Intern("end_of_file")

func asCode(_ *core.Machine, r rune) heap.Word { return heap.Int(int64(r)) }

var asciiChars = func() (chars [utf8.RuneSelf]heap.Word) {
	for r := range chars {
		chars[r] = heap.Atom(term.Intern(string(rune(r))))
	}
	return chars
}()

func asChar(m *core.Machine, r rune) heap.Word {
	if uint32(r) < utf8.RuneSelf {
		return asciiChars[r]
	}
	if r == endOfInput {
		return heap.Atom(endOfFile)
	}
	return m.NewAtom(string(r))
}

// eachOption calls use for each Name(Value), Name=Value or bare Name in a list, or each entry of a dict.
func eachOption(m *core.Machine, options heap.Word, use func(name string, value heap.Word)) {
	if options.IsStruct() && m.FunctorOf(options).LentName() == term.Dict {
		for key := 2; key < m.FunctorOf(options).Arity(); key += 2 {
			use(m.NeedLentAtom(m.Arg(options, key)).String(), m.Arg(options, key-1))
		}
		return
	}
	for _, option := range m.Items(options) {
		switch {
		case option.IsAtom():
			use(option.LentAtom().String(), heap.Atom(term.True))
		case m.HasFunctor(option, equalsFunctor):
			use(m.NeedLentAtom(m.Arg(option, 0)).String(), m.Arg(option, 1))
		case len(m.Args(option)) == 1:
			use(m.FunctorOf(option).LentName().String(), m.Arg(option, 0))
		default:
			panic(m.TypeError("option", option))
		}
	}
}

var equalsFunctor = heap.Functor(term.Equals, 2)

func needBool(m *core.Machine, w heap.Word) bool {
	if w.IsAtom() {
		switch w.LentAtom().String() {
		case "true", "on":
			return true
		case "false", "off":
			return false
		}
	}
	panic(m.TypeError("bool", w))
}

// onlyValues holds the options of reading and writing for which gochr has one behaviour,
// with the value that asks for it.
var onlyValues = map[string]string{
	"back_quotes": "codes", "backquoted_string": "false", "character_escapes": "true",
	"dotlists": "false", "no_lists": "false", "var_prefix": "false",
}

// refuseOption raises the error for an option that would change the result, and cannot be obeyed.
func refuseOption(m *core.Machine, name string, value heap.Word) {
	panic(m.Blame(value, func(t term.Term) *term.Exception { return term.UnsupportedError("this option", term.New(name, t)) }))
}

// checkOnlyValue refuses an option of onlyValues that has another value.
func checkOnlyValue(m *core.Machine, name string, value heap.Word) {
	if only := onlyValues[name]; only != "" && (!value.IsAtom() || value.LentAtom().String() != only) {
		refuseOption(m, name, value)
	}
}
