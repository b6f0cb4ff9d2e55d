package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

func installSubtext(m *core.Machine) {
	m.DefineNondet("sub_atom", 5, subText(side{atomics, "atom", makeAtom}))
	m.DefineNondet("sub_string", 5, subText(side{anyForm, "string", makeString}))
	m.Define("sub_atom_icasechk", 3, subAtomIgnoringCase)
	m.Define("string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		text, n := newIndexedText(needText(m, a[1], anyForm, "text")), needNatural(m, a[0])
		return 1 <= n && n <= text.length && m.Unify(a[2], makeCode(m, text.at(n-1)))
	})
	m.Define("get_string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		text, n := newIndexedText(needText(m, a[1], anyForm, "text")), needSize(m, a[0])
		if n < 1 || n > text.length {
			domain := term.New("range", term.Int(1), term.Int(text.length))
			panic(term.Raise(term.New("domain_error", domain, m.Export(a[0], nil))))
		}
		return m.Unify(a[2], makeCode(m, text.at(n-1)))
	})
}

// indexedText is text that is addressed by character.
type indexedText struct {
	text   string
	length int
	// runes is nil if each character is one byte.
	runes []rune
}

func newIndexedText(text string) indexedText {
	t := indexedText{text: text, length: utf8.RuneCountInString(text)}
	if t.length < len(text) {
		t.runes = []rune(text)
	}
	return t
}

func (t indexedText) at(i int) rune {
	if t.runes == nil {
		return rune(t.text[i])
	}
	return t.runes[i]
}

func (t indexedText) slice(before, length int) string {
	if t.runes == nil {
		return t.text[before : before+length]
	}
	return string(t.runes[before : before+length])
}

// unknown is the value of an unbound argument of sub_atom/5.
const unknown = -1

func optionalNatural(m *core.Machine, w heap.Word) int {
	if w.IsVar() {
		return unknown
	}
	return needNatural(m, w)
}

// subText is sub_atom(Text, Before, Length, After, Sub), or sub_string/5.
func subText(kind side) core.Nondet {
	return func(m *core.Machine, a []heap.Word) core.Redo {
		text := newIndexedText(needText(m, a[0], kind.accept, kind.expected))
		before, length, after := optionalNatural(m, a[1]), optionalNatural(m, a[2]), optionalNatural(m, a[3])
		if !a[4].IsVar() {
			sub := needText(m, a[4], kind.accept, kind.expected)
			if before == unknown && after == unknown {
				return eachOccurrence(text, sub)
			}
			length = utf8.RuneCountInString(sub)
		}
		return eachSpan(text, before, length, after, kind.build)
	}
}

func unifySpan(m *core.Machine, a []heap.Word, text indexedText, before, length int) bool {
	return m.Unify(a[1], integer(before)) && m.Unify(a[2], integer(length)) &&
		m.Unify(a[3], integer(text.length-before-length))
}

// eachSpan enumerates the spans that fit what is known, by start and then length.
func eachSpan(text indexedText, before, length, after int, build textMaker) core.Redo {
	last := text.length - max(length, 0) - max(after, 0)
	start := 0
	switch {
	case before != unknown:
		start, last = before, min(before, last)
	case length != unknown && after != unknown:
		start = max(last, 0)
	}
	if start > last {
		return nil
	}
	size := 0
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		from, longest := start, text.length-start-max(after, 0)
		switch {
		case length != unknown:
			size, longest = length, length
		case after != unknown:
			size = longest
		}
		n := size
		if size++; size > longest {
			start, size = start+1, 0
		}
		given, isGiven := textOf(m, a[4], anyForm)
		if sub := text.slice(from, n); isGiven {
			ok = given == sub
		} else {
			ok = m.Unify(a[4], build(m, sub))
		}
		return ok && unifySpan(m, a, text, from, n), start <= last
	}
}

// eachOccurrence looks one ahead, so that the last leaves no choice point.
func eachOccurrence(text indexedText, sub string) core.Redo {
	offset := strings.Index(text.text, sub)
	if offset < 0 {
		return nil
	}
	before, length := utf8.RuneCountInString(text.text[:offset]), utf8.RuneCountInString(sub)
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		ok = unifySpan(m, a, text, before, length)
		_, size := utf8.DecodeRuneInString(text.text[offset:])
		gap := strings.Index(text.text[offset+size:], sub)
		if size == 0 || gap < 0 {
			return ok, false
		}
		before += utf8.RuneCountInString(text.text[offset : offset+size+gap])
		offset += size + gap
		return ok, true
	}
}

func subAtomIgnoringCase(m *core.Machine, a []heap.Word) bool {
	text := strings.Map(unicode.ToLower, needText(m, a[0], atomics, "atom"))
	sub := strings.Map(unicode.ToLower, needText(m, a[2], atomics, "atom"))
	if !a[1].IsVar() {
		indexed, before := newIndexedText(text), needNatural(m, a[1])
		return before <= indexed.length && strings.HasPrefix(indexed.slice(before, indexed.length-before), sub)
	}
	offset := strings.Index(text, sub)
	return offset >= 0 && m.Unify(a[1], integer(utf8.RuneCountInString(text[:offset])))
}
