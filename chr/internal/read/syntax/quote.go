package syntax

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/gochr/gochr/internal/term"
)

// needsQuotes reports whether an atom would read as something else without them.
func needsQuotes(a term.Atom) bool {
	text := a.String()
	if a == term.Nil || a == term.Curly {
		return false
	}
	first, size := decodeRune(text)
	all := func(test func(class) bool) bool {
		return !strings.ContainsFunc(text, func(r rune) bool { return !test(classOf(r)) })
	}
	switch classOf(first) {
	case lower:
		return !all(class.alphanumeric)
	case symbol:
		return text == "." || strings.HasPrefix(text, "/*") || !all(func(c class) bool { return c == symbol })
	case solo:
		return size < len(text)
	}
	return true
}

// AtomText returns an atom as writeq/1 prints it.
func AtomText(a term.Atom) string {
	if needsQuotes(a) {
		return quoteText(a.String(), '\'', nil)
	}
	return a.String()
}

func quoteText(text string, q rune, poll func()) string {
	var b strings.Builder
	b.Grow(len(text) + 2)
	b.WriteRune(q)
	for _, r := range text {
		if poll != nil {
			poll()
		}
		switch {
		case r == q || r == '\\' || '\a' <= r && r <= '\r':
			b.WriteByte('\\')
			b.WriteByte(escapeLetters[strings.IndexRune(escapedChars, r)])
		case ' ' <= r && r <= '~':
			b.WriteByte(byte(r))
		case unicode.IsPrint(r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, `\x%X\`, r)
		}
	}
	b.WriteRune(q)
	return b.String()
}

// isVariableName reports whether text reads as a variable.
func isVariableName(text string) bool {
	first, _ := decodeRune(text)
	return classOf(first) == upper && !strings.ContainsFunc(text, func(r rune) bool { return !classOf(r).alphanumeric() })
}
