package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// class is the part that a character plays outside quotes and comments.
type class uint8

const (
	illegal class = iota
	layout
	lower  // starts an atom
	upper  // starts a variable
	digit  // starts a number
	mark   // only continues an atom or variable
	symbol // makes up atoms such as =..
	solo   // is an atom by itself
	punct
	quote
)

var asciiClass = func() (table [utf8.RuneSelf]class) {
	for c, chars := range map[class]string{
		layout: " \t\n\r\v\f",
		lower:  "abcdefghijklmnopqrstuvwxyz",
		upper:  "ABCDEFGHIJKLMNOPQRSTUVWXYZ_",
		digit:  "0123456789",
		symbol: `#$&*+-./:<=>?@^~\`,
		solo:   "!;",
		punct:  "()[]{},|",
		quote:  "'\"`",
	} {
		for _, char := range chars {
			table[char] = c
		}
	}
	return table
}()

// classOf makes typographic quotes illegal: they come from
// pasted text, and guessing what they stand for could change the program.
func classOf(r rune) class {
	switch {
	case r < utf8.RuneSelf:
		return asciiClass[r]
	case unicode.Is(unicode.Z, r):
		return layout
	case unicode.IsUpper(r) || unicode.IsTitle(r):
		return upper
	case unicode.IsLetter(r) || unicode.Is(unicode.Nl, r):
		return lower
	case unicode.IsMark(r) || unicode.IsDigit(r):
		return mark
	case strings.ContainsRune("‘’‚“”„", r) || r == utf8.RuneError:
		return illegal
	case unicode.IsSymbol(r) || unicode.IsPunct(r):
		return symbol
	case unicode.IsNumber(r):
		return solo
	}
	return illegal
}

func (c class) alphanumeric() bool { return lower <= c && c <= mark }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// digitValue returns the value of c as a digit, or 36 if it is none.
func digitValue(c byte) int {
	switch {
	case isDigit(c):
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'z':
		return int(c|0x20-'a') + 10
	}
	return 36
}

// lookalikes are characters that word processors and PDFs put in place of ASCII.
var lookalikes = map[rune]struct{ name, ascii string }{
	'\u00ad': {"soft hyphen", ""},
	'\u200b': {"zero-width space", ""},
	'\ufeff': {"byte-order mark", ""},
	'‘':      {"left curly single quote", "'"},
	'’':      {"right curly single quote", "'"},
	'‚':      {"low curly single quote", "'"},
	'´':      {"acute accent", "'"},
	'′':      {"prime", "'"},
	'“':      {"left curly double quote", `"`},
	'”':      {"right curly double quote", `"`},
	'„':      {"low curly double quote", `"`},
	'‐':      {"typographic hyphen", "-"},
	'‑':      {"non-breaking hyphen", "-"},
	'–':      {"en dash", "-"},
	'—':      {"em dash", "-"},
	'−':      {"minus sign", "-"},
	'×':      {"multiplication sign", "*"},
	'∗':      {"asterisk operator", "*"},
	'…':      {"ellipsis", "..."},
	'≤':      {"less-or-equal sign", "=<"},
	'≥':      {"greater-or-equal sign", ">="},
	'≠':      {"not-equal sign", `\=`},
	'→':      {"right arrow", "->"},
	'⇒':      {"double arrow", "==>"},
	'⇔':      {"two-way double arrow", "<=>"},
	'∧':      {"logical and", ","},
	'∣':      {"divides sign", "|"},
	'，':      {"full-width comma", ","},
	'；':      {"full-width semicolon", ";"},
	'（':      {"full-width left parenthesis", "("},
	'）':      {"full-width right parenthesis", ")"},
	'。':      {"ideographic full stop", "."},
}

// describeChar names a character, and says what to type if it imitates another.
func describeChar(r rune) string {
	text := fmt.Sprintf("U+%04X", r)
	if unicode.IsPrint(r) {
		text = string(r) + " " + text
	}
	like, ok := lookalikes[r]
	switch {
	case !ok && unicode.IsControl(r):
		return text + " (a control character)"
	case !ok:
		return text
	case like.ascii == "":
		return fmt.Sprintf("%s (%s); delete it", text, like.name)
	}
	return fmt.Sprintf("%s (%s); use %s", text, like.name, like.ascii)
}
