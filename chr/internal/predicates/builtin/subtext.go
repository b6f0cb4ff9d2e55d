package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installSubtext(m *core.Machine) {
	m.DefineNondet("sub_atom", 5, subText(side{atomics, "atom", makeAtom}))
	m.DefineNondet("sub_string", 5, subText(side{anyForm, "string", makeString}))
	m.Define("sub_atom_icasechk", 3, subAtomIgnoringCase)
	m.Define("string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		r, ok := runeAt(m, a[1], needView(m, a[1], anyForm, "text"), needNatural(m, a[0]))
		return ok && m.Unify(a[2], makeCode(m, r))
	})
	m.Define("get_string_code", 3, func(m *core.Machine, a []heap.Word) bool {
		text := needView(m, a[1], anyForm, "text")
		r, ok := runeAt(m, a[1], text, needSize(m, a[0]))
		if !ok {
			domain := term.New("range", term.Int(1), term.Int(runeCount(m, text)))
			panic(m.Blame(a[0], func(t term.Term) *term.Exception {
				return term.Raise(term.New("domain_error", domain, t))
			}))
		}
		return m.Unify(a[2], makeCode(m, r))
	})
}

// runeAt returns the nth character, counting from 1, of w, whose text is given.
func runeAt(m *core.Machine, w heap.Word, text string, n int) (rune, bool) {
	if n < 1 || n > len(text) {
		return 0, false
	}
	if m.IsASCII(w) {
		return rune(text[n-1]), true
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
		text := indexedText{lastingText: keepText(m, a[0], view), length: lengthOf(m, a[0], view)}
		before, length, after := optionalNatural(m, a[1]), optionalNatural(m, a[2]), optionalNatural(m, a[3])
		if !a[4].IsVar() {
			sub := needView(m, a[4], kind.accept, kind.expected)
			if length = lengthOf(m, a[4], sub); before == unknown && after == unknown {
				return eachOccurrence(m, a, text, keepText(m, a[4], sub), length)
			}
		}
		switch {
		case before != unknown && length != unknown:
		case before != unknown && after != unknown:
			length = text.length - before - after
		case length != unknown && after != unknown:
			before = text.length - length - after
		default:
			return eachSpan(text, before, length, after, kind.build)
		}
		fits := before >= 0 && length >= 0 && length <= text.length-before
		return m.Done(fits && text.unifySlice(m, a, before, length, kind.build))
	}
}

// unifySlice makes the arguments of sub_atom/5 describe one slice.
func (t *indexedText) unifySlice(m *core.Machine, a []heap.Word, before, length int, build textMaker) (ok bool) {
	given, isGiven := viewOf(m, a[4], anyForm)
	if sub := t.slice(m, t.view(m, a[0]), before, length); isGiven {
		ok = given == sub
	} else {
		ok = m.Unify(a[4], build(m, sub))
	}
	return ok && unifySpan(m, a, t.length, before, length)
}

func unifySpan(m *core.Machine, a []heap.Word, whole, before, length int) bool {
	return m.Unify(a[1], integer(before)) && m.Unify(a[2], integer(length)) && m.Unify(a[3], integer(whole-before-length))
}

// eachSpan enumerates the spans that fit what is known, by start and then length.
// It is kept apart so that only its callers pay for the variables that it captures.
//
//go:noinline
func eachSpan(text indexedText, before, length, after int, build textMaker) core.Redo {
	last := text.length - max(length, 0) - max(after, 0)
	start := 0
	if before != unknown {
		start, last = before, min(before, last)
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
		return text.unifySlice(m, a, from, n, build), start <= last
	}
}

// eachOccurrence looks one ahead, so that the last leaves no choice point.
func eachOccurrence(m *core.Machine, a []heap.Word, text indexedText, sub lastingText, length int) core.Redo {
	whole, wanted := text.view(m, a[0]), sub.view(m, a[4])
	first, found := occurrenceFrom(m, whole, wanted, place{}, 0)
	if !found {
		return nil
	}
	second, found := occurrenceAfter(m, whole, wanted, first)
	if !found {
		return m.Done(unifySpan(m, a, text.length, first.runes, length))
	}
	at, next, hasNext := first, second, true
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		ok, more = unifySpan(m, a, text.length, at.runes, length), hasNext
		if at = next; more {
			next, hasNext = occurrenceAfter(m, text.view(m, a[0]), sub.view(m, a[4]), at)
		}
		return ok, more
	}
}

// occurrenceFrom finds the first occurrence of sub that is at least so many bytes from at.
func occurrenceFrom(m *core.Machine, text, sub string, at place, skip int) (place, bool) {
	rest := text[at.bytes:]
	gap := indexText(m, rest[skip:], sub)
	if gap < 0 {
		return at, false
	}
	return place{at.runes + runeCount(m, rest[:skip+gap]), at.bytes + skip + gap}, true
}

func occurrenceAfter(m *core.Machine, text, sub string, at place) (place, bool) {
	_, size := utf8.DecodeRuneInString(text[at.bytes:])
	if size == 0 {
		return at, false
	}
	return occurrenceFrom(m, text, sub, at, size)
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
