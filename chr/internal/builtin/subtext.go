package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/internal/term"
)

func installSubtext(m *core.Machine) {
	m.DefineNondet("sub_atom", 5, subText(side{atomics, "atom", makeAtom}))
	m.DefineNondet("sub_string", 5, subText(side{anyForm, "string", makeString}))
	m.Define("sub_atom_icasechk", 3, subAtomIgnoringCase)
	m.Define("string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		r, ok := runeAt(m, needView(m, a[1], anyForm, "text"), needNatural(m, a[0]))
		return ok && m.Unify(a[2], makeCode(m, r))
	})
	m.Define("get_string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		text := needView(m, a[1], anyForm, "text")
		r, ok := runeAt(m, text, needSize(m, a[0]))
		if !ok {
			domain := term.New("range", term.Int(1), term.Int(runeCount(m, text)))
			panic(term.Raise(term.New("domain_error", domain, m.Export(a[0], nil))))
		}
		return m.Unify(a[2], makeCode(m, r))
	})
}

// runeAt returns the nth character, counting from 1.
func runeAt(m *core.Machine, text string, n int) (rune, bool) {
	if n < 1 {
		return 0, false
	}
	offset := skipRunes(m, text, n-1)
	if offset < 0 {
		return 0, false
	}
	r, size := utf8.DecodeRuneInString(text[offset:])
	return r, size > 0
}

// place is a position in a text, in characters and in bytes.
type place struct{ runes, bytes int }

// indexedText is the first argument of sub_atom/5, which is addressed by character.
type indexedText struct {
	lastingText
	length int
	// from and to are the ends of the last slice. The next is seldom far beyond them.
	from, to place
}

// slice takes the text as it is viewed now.
func (t *indexedText) slice(m *core.Machine, text string, before, length int) string {
	if t.length == len(text) {
		return text[before : before+length]
	}
	advance := func(p place, runes int) place {
		return place{runes, p.bytes + skipRunes(m, text[p.bytes:], runes-p.runes)}
	}
	if t.from = advance(t.from, before); t.to.runes < before || t.to.runes > before+length {
		t.to = t.from
	}
	t.to = advance(t.to, before+length)
	return text[t.from.bytes:t.to.bytes]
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
		view := needView(m, a[0], kind.accept, kind.expected)
		text := indexedText{lastingText: keepText(m, a[0], view), length: runeCount(m, view)}
		before, length, after := optionalNatural(m, a[1]), optionalNatural(m, a[2]), optionalNatural(m, a[3])
		if !a[4].IsVar() {
			sub := needView(m, a[4], kind.accept, kind.expected)
			if length = runeCount(m, sub); before == unknown && after == unknown {
				return eachOccurrence(m, a, text, keepText(m, a[4], sub), length)
			}
		}
		return eachSpan(text, before, length, after, kind.build)
	}
}

func unifySpan(m *core.Machine, a []heap.Word, whole, before, length int) bool {
	return m.Unify(a[1], integer(before)) && m.Unify(a[2], integer(length)) && m.Unify(a[3], integer(whole-before-length))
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
		given, isGiven := viewOf(m, a[4], anyForm)
		if sub := text.slice(m, text.view(m, a[0]), from, n); isGiven {
			ok = given == sub
		} else {
			ok = m.Unify(a[4], build(m, sub))
		}
		return ok && unifySpan(m, a, text.length, from, n), start <= last
	}
}

// eachOccurrence looks one ahead, so that the last leaves no choice point.
func eachOccurrence(m *core.Machine, a []heap.Word, text indexedText, sub lastingText, length int) core.Redo {
	var at place
	// find moves on to the first occurrence that is at least so many bytes away.
	find := func(m *core.Machine, a []heap.Word, skip int) bool {
		rest := text.view(m, a[0])[at.bytes:]
		gap := indexText(m, rest[skip:], sub.view(m, a[4]))
		if gap >= 0 {
			at = place{at.runes + runeCount(m, rest[:skip+gap]), at.bytes + skip + gap}
		}
		return gap >= 0
	}
	if !find(m, a, 0) {
		return nil
	}
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		ok = unifySpan(m, a, text.length, at.runes, length)
		_, size := utf8.DecodeRuneInString(text.view(m, a[0])[at.bytes:])
		return ok, size > 0 && find(m, a, size)
	}
}

func subAtomIgnoringCase(m *core.Machine, a []heap.Word) bool {
	text := mapRunes(m, unicode.ToLower, needView(m, a[0], atomics, "atom"))
	sub := mapRunes(m, unicode.ToLower, needView(m, a[2], atomics, "atom"))
	if !a[1].IsVar() {
		offset := skipRunes(m, text, needNatural(m, a[1]))
		return offset >= 0 && strings.HasPrefix(text[offset:], sub)
	}
	offset := indexText(m, text, sub)
	return offset >= 0 && m.Unify(a[1], integer(runeCount(m, text[:offset])))
}
