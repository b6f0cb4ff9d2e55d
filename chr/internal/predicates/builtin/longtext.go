package builtin

// This file goes through texts that may be very long: without a copy, and a piece
// at a time, so that a query can be cancelled.

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// pieceBytes is how much text is dealt with between polls.
const pieceBytes = 64 << 10

// viewOf is like textOf, but does not copy a string. The result must not be kept after
// the built-in returns.
func viewOf(m *core.Machine, w heap.Word, accept forms) (string, bool) {
	if m.IsString(w) && accept&stringObjects != 0 {
		return m.ViewText(w), true
	}
	return textOf(m, w, accept)
}

// needView is viewOf with an error that names the expected type.
func needView(m *core.Machine, w heap.Word, accept forms, expected string) string {
	text, ok := viewOf(m, w, accept)
	if !ok {
		panic(m.TypeError(expected, w))
	}
	return text
}

// lastingText is the text of an argument, for each try of a nondeterministic
// built-in. A string object may move between those, so it is found anew.
type lastingText struct{ other string }

func keepText(m *core.Machine, w heap.Word, view string) lastingText {
	if m.IsString(w) {
		return lastingText{}
	}
	return lastingText{view}
}

func (t lastingText) view(m *core.Machine, w heap.Word) string {
	if m.IsString(w) {
		return m.ViewText(w)
	}
	return t.other
}

// pieces yields a text in parts that end with whole characters.
func pieces(m *core.Machine, text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for len(text) > pieceBytes+utf8.UTFMax {
			end := runeBoundary(text, pieceBytes)
			if !yield(text[:end]) {
				return
			}
			text = text[end:]
			m.Poll()
		}
		yield(text)
	}
}

// lengthOf counts the characters of w, whose text is given.
func lengthOf(m *core.Machine, w heap.Word, text string) int {
	if m.IsASCII(w) {
		return len(text)
	}
	return runeCount(m, text)
}

func runeCount(m *core.Machine, text string) (n int) {
	for piece := range pieces(m, text) {
		n += utf8.RuneCountInString(piece)
	}
	return n
}

// skipRunes returns the offset in text that follows n characters, or -1 if it has fewer.
func skipRunes(m *core.Machine, text string, n int) (offset int) {
	// No character is shorter than a byte, so nearly n bytes can be passed at once.
	for ; n > 2*utf8.UTFMax && n <= len(text)-offset; m.Poll() {
		end := runeBoundary(text, offset+min(n-utf8.UTFMax, pieceBytes))
		offset, n = end, n-utf8.RuneCountInString(text[offset:end])
	}
	for ; n > 0; n-- {
		if n > len(text)-offset {
			return -1
		}
		_, size := utf8.DecodeRuneInString(text[offset:])
		offset += size
	}
	return offset
}

// runeBoundary returns the first offset from at that is inside no character. The
// text must go on for the length of one.
func runeBoundary(text string, at int) int {
	for last := at + utf8.UTFMax - 1; at < last && !utf8.RuneStart(text[at]); {
		at++
	}
	return at
}

// indexText is strings.Index.
func indexText(m *core.Machine, text, sub string) int {
	step := max(pieceBytes, len(sub))
	for from := 0; from <= len(text); from += step {
		if at := strings.Index(text[from:min(from+step+len(sub), len(text))], sub); at >= 0 {
			return from + at
		}
		m.Poll()
	}
	return -1
}

// mapRunes is strings.Map.
func mapRunes(m *core.Machine, mapping func(rune) rune, text string) string {
	if len(text) <= pieceBytes {
		return strings.Map(mapping, text)
	}
	var mapped strings.Builder
	mapped.Grow(len(text))
	for piece := range pieces(m, text) {
		mapped.WriteString(strings.Map(mapping, piece))
	}
	return mapped.String()
}

// runeSet holds the characters of a text.
type runeSet struct {
	ascii  [2]uint64
	others map[rune]bool
}

func newRuneSet(m *core.Machine, text string) (set runeSet) {
	for piece := range pieces(m, text) {
		for _, r := range piece {
			switch {
			case r < utf8.RuneSelf:
				set.ascii[r/64] |= 1 << (r % 64)
			case set.others == nil:
				set.others = map[rune]bool{r: true}
			default:
				set.others[r] = true
			}
		}
	}
	return set
}

func (s *runeSet) has(r rune) bool {
	if r < utf8.RuneSelf {
		return s.ascii[r>>6&1]>>(r&63)&1 != 0
	}
	return s.others[r]
}

// span returns the length of the start of text whose characters are all in the set,
// or with member false, all outside it.
func (s *runeSet) span(m *core.Machine, text string, member bool) int {
	for at, r := range text {
		if s.has(r) != member {
			return at
		}
		m.Poll()
	}
	return len(text)
}

func (s *runeSet) trimLeft(m *core.Machine, text string) string { return text[s.span(m, text, true):] }

func (s *runeSet) trimRight(m *core.Machine, text string) string {
	for ; text != ""; m.Poll() {
		r, size := utf8.DecodeLastRuneInString(text)
		if !s.has(r) {
			break
		}
		text = text[:len(text)-size]
	}
	return text
}
