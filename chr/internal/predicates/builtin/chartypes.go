package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installCharTypes(m *core.Machine) {
	m.DefineNondet("char_type", 2, classify(makeChar))
	m.DefineNondet("code_type", 2, classify(makeCode))
}

// A charType is either a class of characters, or relates each of its members to
// an argument: another character or a weight.
type charType struct {
	name  string
	holds func(rune) bool
	// argument and its inverse are nil for a plain class.
	argument, inverse func(rune) rune
	weighs            bool
	// foldsCase types also hold of a character that is in that case already.
	foldsCase bool
}

const endOfFile = -1

func oneOf(chars string) func(rune) bool {
	return func(r rune) bool { return strings.ContainsRune(chars, r) }
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// isAlpha counts the digits of other scripts as letters, as C does.
func isAlpha(r rune) bool { return unicode.IsLetter(r) || r >= utf8.RuneSelf && unicode.IsDigit(r) }

func isAlnum(r rune) bool { return isAlpha(r) || isDigit(r) }

func isWordChar(r rune) bool { return isAlnum(r) || r == '_' }

func isSpace(r rune) bool {
	return unicode.IsSpace(r) && !strings.ContainsRune("\u0085\u00a0\u2007\u202f", r)
}

func isGraph(r rune) bool { return unicode.IsGraphic(r) && !isSpace(r) }

func isLower(r rune) bool { return unicode.IsLower(r) || unicode.Is(unicode.Other_Lowercase, r) }

func isSymbolChar(r rune) bool {
	if r < utf8.RuneSelf {
		return strings.ContainsRune(`#$&*+-./:<=>?@^~\`, r)
	}
	return unicode.IsSymbol(r) || unicode.IsPunct(r)
}

const hexDigits = "0123456789abcdef"

func weight(r rune) rune { return rune(strings.IndexRune(hexDigits, unicode.ToLower(r))) }

func digitOfWeight(n rune) rune {
	if n < 0 || int(n) >= len(hexDigits) {
		return endOfFile
	}
	return rune(hexDigits[n])
}

var charTypes = []charType{
	{name: "alnum", holds: isAlnum},
	{name: "alpha", holds: isAlpha},
	{name: "csym", holds: isWordChar},
	{name: "csymf", holds: func(r rune) bool { return isAlpha(r) || r == '_' }},
	{name: "prolog_var_start", holds: func(r rune) bool { return unicode.IsUpper(r) || r == '_' }},
	{name: "prolog_atom_start", holds: func(r rune) bool { return unicode.IsLetter(r) && !unicode.IsUpper(r) }},
	{name: "prolog_identifier_continue", holds: isWordChar},
	{name: "prolog_symbol", holds: isSymbolChar},
	{name: "ascii", holds: func(r rune) bool { return 0 <= r && r < utf8.RuneSelf }},
	{name: "white", holds: oneOf(" \t")},
	{name: "cntrl", holds: func(r rune) bool { return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' }},
	{name: "digit", holds: isDigit},
	{name: "space", holds: isSpace},
	{name: "print", holds: unicode.IsGraphic},
	{name: "graph", holds: isGraph},
	{name: "upper", holds: unicode.IsUpper},
	{name: "lower", holds: isLower},
	{name: "punct", holds: func(r rune) bool { return isGraph(r) && !isAlnum(r) }},
	{name: "end_of_file", holds: func(r rune) bool { return r == endOfFile }},
	{name: "end_of_line", holds: oneOf("\n\v\f\r")},
	{name: "newline", holds: oneOf("\n")},
	{name: "period", holds: oneOf(".!?")},
	{name: "quote", holds: oneOf("'\"`")},
	{name: "paren", holds: oneOf("()[]{}")},
	{name: "upper", holds: unicode.IsUpper, argument: unicode.ToLower, inverse: unicode.ToUpper},
	{name: "lower", holds: isLower, argument: unicode.ToUpper, inverse: unicode.ToLower},
	{name: "to_lower", holds: utf8.ValidRune, argument: unicode.ToUpper, inverse: unicode.ToLower, foldsCase: true},
	{name: "to_upper", holds: utf8.ValidRune, argument: unicode.ToLower, inverse: unicode.ToUpper, foldsCase: true},
	{name: "digit", holds: isDigit, argument: weight, inverse: digitOfWeight, weighs: true},
	{name: "xdigit", holds: oneOf(hexDigits + "ABCDEF"), argument: weight, inverse: digitOfWeight, weighs: true},
}

var charTypeByFunctor = func() map[heap.Word]charType {
	types := map[heap.Word]charType{}
	for _, t := range charTypes {
		arity := 0
		if t.argument != nil {
			arity = 1
		}
		types[heap.Functor(term.Intern(t.name), arity)] = t
	}
	return types
}()

// needAnyChar accepts a character in any form, and the code for end of file.
func needAnyChar(m *core.Machine, w heap.Word) rune {
	switch {
	case w == integer(endOfFile):
		return endOfFile
	case w.IsInt():
		return needCode(m, w)
	case m.IsString(w):
		if r, ok := onlyRune(m.Text(w)); ok {
			return r
		}
	}
	return needChar(m, w)
}

func needCharType(m *core.Machine, w heap.Word) charType {
	if w.IsCallable() {
		if t, ok := charTypeByFunctor[m.FunctorOf(w)]; ok {
			return t
		}
	}
	panic(m.TypeError("char_type", w))
}

// classify is char_type/2 or code_type/2, which differ only in what they bind.
func classify(build runeMaker) core.Nondet {
	return func(m *core.Machine, a []heap.Word) core.Redo {
		if a[1].IsVar() {
			return eachCharType(needAnyChar(m, a[0]), build)
		}
		t := needCharType(m, a[1])
		switch {
		case !a[0].IsVar():
			return m.Done(t.includes(m, needAnyChar(m, a[0]), a[1], build))
		case t.argument == nil || m.Arg(a[1], 0).IsVar():
			return eachMember(t, build)
		}
		r := t.inverse(t.given(m, a[1]))
		return m.Done(t.includes(m, r, a[1], build) && m.Unify(a[0], build(m, r)))
	}
}

// given returns the bound argument of a type such as digit(7) or upper(a).
func (t charType) given(m *core.Machine, w heap.Word) rune {
	if t.weighs {
		return rune(max(endOfFile, min(needSize(m, m.Arg(w, 0)), len(hexDigits))))
	}
	return needAnyChar(m, m.Arg(w, 0))
}

// includes reports whether r is of the type. If the type has an argument, as in
// digit(Weight), it unifies that argument of w.
func (t charType) includes(m *core.Machine, r rune, w heap.Word, build runeMaker) bool {
	switch {
	case !t.holds(r):
		return false
	case t.argument == nil:
		return true
	case !m.Arg(w, 0).IsVar():
		given := t.given(m, w)
		return given == t.argument(r) || t.foldsCase && t.inverse(given) == r
	case t.weighs:
		build = makeCode
	}
	return m.Unify(m.Arg(w, 0), build(m, t.argument(r)))
}

func eachCharType(r rune, build runeMaker) core.Redo {
	return each(charTypes, func(m *core.Machine, a []heap.Word, t charType) bool {
		w := atom(t.name)
		if t.argument != nil {
			w = m.NewBlank(w.LentAtom(), 1)
		}
		return t.includes(m, r, w, build) && m.Unify(a[1], w)
	})
}

func eachMember(t charType, build runeMaker) core.Redo {
	next := rune(0)
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		for next <= utf8.MaxRune && !(utf8.ValidRune(next) && t.holds(next)) {
			next++
		}
		r := next
		next++
		return r <= utf8.MaxRune && t.includes(m, r, a[1], build) && m.Unify(a[0], build(m, r)), r < utf8.MaxRune
	}
}
