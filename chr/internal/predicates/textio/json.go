package textio

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// installJSON defines the part of library(json) that works on each character.
func installJSON(m *core.Machine) {
	m.Define("$json_read_string", 2, reader(readJSONString).onNamed)
	m.Define("$json_write_string", 2, writer(writeJSONString).onNamed)
}

// A backslash and one of jsonEscapes stand for the character at the same place in jsonEscaped.
const (
	jsonEscapes = `"\bfnrt/`
	jsonEscaped = "\"\\\b\f\n\r\t/"
)

var jsonStringStops = newCharacterSet(`"\`)

// readJSONString reads what follows an opening quote. It gives a string, or an
// atom that names the mistake. Half a surrogate pair becomes U+FFFD.
func readJSONString(s *scanner, a []heap.Word) bool {
	var text []byte
	for afterHigh, high := -1, rune(0); ; {
		part, stop := s.gather(math.MaxInt, jsonStringStops)
		text = append(text, part...)
		switch stop {
		case '"':
			return s.m.Unify(a[0], s.m.NewString(string(text)))
		case endOfInput:
			return s.m.Unify(a[0], s.m.NewAtom("eof_in_string"))
		}
		r, ok := readJSONEscape(s)
		if !ok {
			return s.m.Unify(a[0], s.m.NewAtom("illegal_string_escape"))
		}
		if whole := utf16.DecodeRune(high, r); whole != utf8.RuneError && afterHigh == len(text) {
			text, r = text[:len(text)-utf8.RuneLen(utf8.RuneError)], whole
		}
		text = s.keep(text, r)
		afterHigh, high = len(text), r
	}
}

// readJSONEscape reads what follows a backslash.
func readJSONEscape(s *scanner) (rune, bool) {
	letter := s.next()
	if i := strings.IndexRune(jsonEscapes, letter); i >= 0 {
		return rune(jsonEscaped[i]), true
	}
	if letter != 'u' {
		return 0, false
	}
	digits, _ := s.gather(len("FFFF"), characterSet{})
	code, err := strconv.ParseUint(digits, 16, 16)
	return rune(code), err == nil && len(digits) == len("FFFF")
}

// writeJSONString escapes the slash of </, so that the text cannot end a script in a web page.
func writeJSONString(p printer, a []heap.Word) {
	p.print(`"`)
	var previous rune
	for _, r := range needText(p.m, a[0]) {
		switch i := strings.IndexRune(jsonEscaped, r); {
		case i >= 0 && (r != '/' || previous == '<'):
			p.print(`\` + jsonEscapes[i:i+1])
		case r < ' ':
			p.print(fmt.Sprintf(`\u%04x`, r))
		default:
			p.printRune(r)
		}
		previous = r
	}
	p.print(`"`)
}
