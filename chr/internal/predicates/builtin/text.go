package builtin

import (
	"math/big"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/read/plaindata"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// forms is a set of the ways in which a term can stand for text.
type forms uint8

const (
	atoms forms = 1 << iota
	stringObjects
	numbers
	lists // of codes or of characters

	atomics  = atoms | stringObjects | numbers
	spelling = stringObjects | lists
	texts    = atoms | stringObjects | lists
	anyForm  = atomics | lists
)

// textOf returns the text of w, if it has one of the forms. A list that does
// not spell text is an error.
func textOf(m *core.Machine, w heap.Word, accept forms) (string, bool) {
	switch {
	case w == heap.Nil || w.IsList():
		if accept&lists != 0 {
			return listText(m, w), true
		}
	case w.IsAtom() && accept&atoms != 0:
		return w.LentAtom().String(), true
	case m.IsString(w) && accept&stringObjects != 0:
		return m.Text(w), true
	case m.IsNumber(w) && accept&numbers != 0:
		return numberText(m, w), true
	}
	return "", false
}

// needText is textOf with an error that names the expected type.
func needText(m *core.Machine, w heap.Word, accept forms, expected string) string {
	text, ok := textOf(m, w, accept)
	if !ok {
		panic(m.TypeError(expected, w))
	}
	return text
}

func numberText(m *core.Machine, w heap.Word) string {
	switch {
	case w.IsInt():
		return strconv.FormatInt(w.Int(), 10)
	case m.IsFloat(w):
		return syntax.FormatFloat(m.Float(w))
	}
	if m.IsFraction(w) {
		num, den := m.Parts(w)
		return arith.Digits(&m.Heap, num, 10) + "r" + arith.Digits(&m.Heap, den, 10)
	}
	return arith.Digits(&m.Heap, m.View(w, new(big.Int)), 10)
}

// listText takes the first element to say whether the list holds codes or
// characters.
func listText(m *core.Machine, list heap.Word) string {
	var room [64]byte
	text := slices.Grow(room[:0], needLength(m, list))
	ofChars := false
	if list.IsList() {
		_, ofChars = charOf(m.Head(list))
	}
	for ; list.IsList(); list = m.Tail(list) {
		switch w := m.Head(list); {
		case ofChars:
			text = utf8.AppendRune(text, needChar(m, w))
		case w.IsInt() && uint64(w.Int()) < utf8.RuneSelf:
			text = append(text, byte(w.Int()))
		default:
			text = utf8.AppendRune(text, needCode(m, w))
		}
	}
	return string(text)
}

func onlyRune(text string) (rune, bool) {
	if len(text) == 1 && text[0] < utf8.RuneSelf {
		return rune(text[0]), true
	}
	r, size := utf8.DecodeRuneInString(text)
	return r, size > 0 && size == len(text)
}

func charOf(w heap.Word) (rune, bool) {
	if !w.IsAtom() {
		return 0, false
	}
	return onlyRune(w.LentAtom().String())
}

func needChar(m *core.Machine, w heap.Word) rune {
	r, ok := charOf(w)
	if !ok {
		panic(m.TypeError("character", w))
	}
	return r
}

func needCode(m *core.Machine, w heap.Word) rune {
	if !w.IsInt() || w.Int() < 0 || w.Int() > utf8.MaxRune {
		panic(m.TypeError("character_code", w))
	}
	if !utf8.ValidRune(rune(w.Int())) {
		panic(term.RepresentationError("character_code"))
	}
	return rune(w.Int())
}

var asciiChars = func() (chars [utf8.RuneSelf]heap.Word) {
	for r := range chars {
		chars[r] = atom(string(rune(r)))
	}
	return chars
}()

// A runeMaker turns a character into a term, without using the heap.
type runeMaker func(m *core.Machine, r rune) heap.Word

func makeChar(m *core.Machine, r rune) heap.Word {
	if r < utf8.RuneSelf {
		return asciiChars[r]
	}
	return m.NewAtom(string(r))
}

func makeCode(_ *core.Machine, r rune) heap.Word { return heap.Int(int64(r)) }

// A textMaker turns text into a term.
type textMaker func(m *core.Machine, text string) heap.Word

func makeAtom(m *core.Machine, text string) heap.Word {
	if len(text) == 1 && text[0] < utf8.RuneSelf {
		return asciiChars[text[0]]
	}
	return m.NewAtom(text)
}

func makeString(m *core.Machine, text string) heap.Word { return m.NewString(text) }

func makeChars(m *core.Machine, text string) heap.Word { return spell(m, text, makeChar) }

func makeCodes(m *core.Machine, text string) heap.Word { return spell(m, text, makeCode) }

func spell(m *core.Machine, text string, element runeMaker) heap.Word {
	start := m.Top
	for _, r := range text {
		m.Poll()
		pushElement(m, element(m, r))
	}
	return endList(m, start, heap.Nil)
}

// parseNumber returns the number that text spells.
func parseNumber(m *core.Machine, text string) (heap.Word, bool) {
	if n := plaindata.Number(&m.Heap, text); n != 0 {
		return n, true
	}
	n, ok := syntax.ParseNumber(text, &m.Heap)
	if !ok {
		return 0, false
	}
	return m.Import(n, nil), true
}

// unifyText makes w the text. If w is already atomic, its text is compared
// whatever its type, so that atom_concat(1, 2, 12) holds.
func unifyText(m *core.Machine, w heap.Word, text string, build textMaker) bool {
	if given, ok := textOf(m, m.Deref(w), atomics); ok {
		return given == text
	}
	return m.Unify(w, build(m, text))
}
