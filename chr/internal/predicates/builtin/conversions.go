package builtin

import (
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A side is one argument of a conversion between two forms of text.
type side struct {
	accept forms
	// expected names the type in errors.
	expected string
	build    textMaker
}

func installConversions(m *core.Machine) {
	atomSide, stringSide := side{atomics, "atom", makeAtom}, side{anyForm, "string", makeString}
	chars, codes := side{spelling, "list", makeChars}, side{spelling, "list", makeCodes}
	m.Define("atom_chars", 2, convert(atomSide, chars))
	m.Define("atom_codes", 2, convert(atomSide, codes))
	m.Define("string_chars", 2, convert(stringSide, chars))
	m.Define("string_codes", 2, convert(stringSide, codes))
	m.Define("string_to_list", 2, convert(stringSide, codes))
	m.Define("atom_string", 2, convert(side{anyForm, "atom", makeAtom}, stringSide))
	m.Define("string_to_atom", 2, convert(stringSide, side{anyForm, "atom", makeAtom}))
	m.Define("name", 2, convert(side{atomics, "atomic", makeNumberOrAtom}, codes))
	m.Define("number_chars", 2, spellNumber(makeChars))
	m.Define("number_codes", 2, spellNumber(makeCodes))
	m.Define("atom_number", 2, atomNumber)
	m.Define("number_string", 2, numberString)
	m.Define("text_to_string", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewString(needView(m, a[0], texts, "text")))
	})
	m.Define("char_code", 2, charCode)
	m.Define("atom_length", 2, textLength)
	m.Define("string_length", 2, textLength)
	m.Define("upcase_atom", 2, mapText(unicode.ToUpper, makeAtom))
	m.Define("downcase_atom", 2, mapText(unicode.ToLower, makeAtom))
	m.Define("string_upper", 2, mapText(unicode.ToUpper, makeString))
	m.Define("string_lower", 2, mapText(unicode.ToLower, makeString))
}

// convert relates two forms of the same text, working from the first if it is
// bound.
func convert(left, right side) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		if a[0].IsVar() {
			return m.Unify(a[0], left.build(m, needView(m, a[1], right.accept, right.expected)))
		}
		text := needView(m, a[0], left.accept, left.expected)
		if given, ok := viewOf(m, a[1], right.accept&^lists); ok {
			return given == text
		}
		return m.Unify(a[1], right.build(m, text))
	}
}

// strictNumber is parseNumber without white space before the number.
func strictNumber(m *core.Machine, text string) (heap.Word, bool) {
	if first, _ := utf8.DecodeRuneInString(text); unicode.IsSpace(first) {
		return 0, false
	}
	return parseNumber(m, text)
}

func makeNumberOrAtom(m *core.Machine, text string) heap.Word {
	if n, ok := strictNumber(m, text); ok {
		return n
	}
	return m.NewAtom(text)
}

func needNumberText(m *core.Machine, w heap.Word) string { return needView(m, w, numbers, "number") }

// spellNumber relates a number to its text. It parses the text if that is bound, since
// "1" and "01" both spell 1.
func spellNumber(build textMaker) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		if !a[0].IsVar() {
			if text := needNumberText(m, a[0]); !m.Ground(a[1]) {
				return m.Unify(a[1], build(m, text))
			}
		}
		n, ok := parseNumber(m, needView(m, a[1], spelling, "list"))
		if !ok {
			panic(term.Raise(term.New("syntax_error", term.Intern("illegal_number"))))
		}
		return m.Unify(a[0], n)
	}
}

func atomNumber(m *core.Machine, a []heap.Word) bool {
	if a[0].IsVar() {
		return m.Unify(a[0], m.NewAtom(needNumberText(m, a[1])))
	}
	n, ok := strictNumber(m, needView(m, a[0], atoms|stringObjects, "atom"))
	return ok && m.Unify(a[1], n)
}

func numberString(m *core.Machine, a []heap.Word) bool {
	if a[1].IsVar() {
		return m.Unify(a[1], m.NewString(needNumberText(m, a[0])))
	}
	n, ok := strictNumber(m, needView(m, a[1], texts, "string"))
	return ok && m.Unify(a[0], n)
}

func charCode(m *core.Machine, a []heap.Word) bool {
	if !a[1].IsVar() {
		needSize(m, a[1])
	}
	if a[0].IsVar() {
		return m.Unify(a[0], makeChar(m, needCode(m, a[1])))
	}
	return m.Unify(a[1], makeCode(m, needChar(m, a[0])))
}

func textLength(m *core.Machine, a []heap.Word) bool {
	n := lengthOf(m, a[0], needView(m, a[0], anyForm, "text"))
	if a[1].IsVar() {
		return m.Unify(a[1], integer(n))
	}
	return needSize(m, a[1]) == n
}

func mapText(mapping func(rune) rune, build textMaker) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		return unifyText(m, a[1], mapRunes(m, mapping, needView(m, a[0], atomics, "atomic")), build)
	}
}
