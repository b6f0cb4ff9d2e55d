// Package message puts exceptions into plain English.
package message

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// A culprit may be a list of millions; a message shows only how it starts.
const (
	maxDepth = 10
	maxText  = 400
)

const symbolChars = `#$&*+-./:<=>?@\^~`

var contextAtom = term.Intern("context")

// Describe returns one line, without a full stop, that says what a thrown term
// means. Terms in it are written with ops, which may be nil.
func Describe(ball term.Term, ops *syntax.Ops) string {
	if ops == nil {
		ops = syntax.DefaultOps()
	}
	d := describer{ops}
	if args, ok := term.Match(ball, term.Error, 2); ok {
		return d.isoError(args[0], args[1])
	}
	if text, ok := d.fill(bareTemplates, ball); ok {
		return text
	}
	return "unhandled exception: " + d.quoted(ball)
}

type describer struct{ ops *syntax.Ops }

// isoError describes error(formal, context) as "where: what (detail)".
func (d describer) isoError(formal, context term.Term) string {
	where, detail := d.context(context)
	name, args, _ := term.Callable(formal)
	switch name.String() {
	case "syntax_error":
		if len(args) == 1 {
			detail = cmp.Or(detail, jsonMistake(args[0]))
		}
		if detail != "" { // the reader's explanation says all that the kind does
			return prefix(where, "syntax error: "+detail)
		}
	case "existence_error":
		if library := MissingLibrary(formal); library != nil {
			return "gochr does not have " + d.quoted(library) + " (" + missingLibraryHint + ")"
		}
		if len(args) == 2 && args[0] == term.Intern("procedure") {
			// The context only repeats the name, or is the caller.
			where, detail = "", cmp.Or(detail, procedureHints[d.indicator(args[1])])
		}
	}
	if name == term.Intern("unsupported") && len(args) == 2 && strings.HasPrefix(d.plain(args[0]), "CLP") {
		detail = libraryHint
	}
	text, ok := d.fill(errorTemplates, formal)
	if !ok {
		text = "error: " + d.quoted(formal)
	}
	if strings.HasPrefix(text, where+": ") {
		where = ""
	}
	if detail != "" {
		text += " (" + detail + ")"
	}
	return prefix(where, text)
}

// MissingLibrary returns the library that the first argument of an error/2 says was not
// found, or nil. chr(Name) is one too: it names a part of SWI-Prolog's CHR compiler.
func MissingLibrary(formal term.Term) term.Term {
	args, ok := term.Match(formal, term.Intern("existence_error"), 2)
	if !ok || args[0] != term.Intern("source_sink") {
		return nil
	}
	if pi := term.IndicatorOf(args[1]); pi != term.NewIndicator("library", 1) && pi != term.NewIndicator("chr", 1) {
		return nil
	}
	return args[1]
}

// jsonMistake explains the argument of a syntax error of library(json), and no other.
func jsonMistake(kind term.Term) string {
	args, ok := term.MatchKey(kind, "json/1")
	if !ok || !term.IsCallable(args[0]) {
		return ""
	}
	return jsonMistakes[term.Name(args[0])]
}

func prefix(where, text string) string {
	if where == "" {
		return text
	}
	return where + ": " + text
}

// context splits the second argument of error/2 into the predicate that raised
// the error and a remark. Either may be empty.
func (d describer) context(context term.Term) (where, detail string) {
	args, ok := term.Match(context, contextAtom, 2)
	if !ok {
		switch place := term.Args(context); term.Key(context) {
		case "file/4":
			return d.plain(place[0]) + ":" + d.plain(place[1]) + ":" + d.plain(place[2]), ""
		case "stream/4":
			return fmt.Sprintf("line %s, column %s of %s", d.plain(place[1]), d.plain(place[2]), d.plain(place[0])), ""
		}
		if _, isIndicator := term.Match(context, term.Slash, 2); isIndicator {
			return d.indicator(context), ""
		}
		return "", d.plain(context)
	}
	if _, unbound := args[0].(*term.Var); !unbound {
		where = d.indicator(args[0])
	}
	return where, d.plain(args[1])
}

// indicator writes Name/Arity without the modules that go without saying.
func (d describer) indicator(t term.Term) string {
	if args, ok := term.Match(t, term.Colon, 2); ok && (args[0] == term.System || args[0] == term.User) {
		t = args[1]
	}
	if args, ok := term.Match(t, term.Slash, 2); ok {
		if name, isAtom := args[0].(term.Atom); isAtom {
			text := d.quoted(name)
			if strings.Trim(text, symbolChars) == "" { // //2 would read as the operator //
				text = "(" + text + ")"
			}
			return text + "/" + d.quoted(args[1])
		}
	}
	return d.quoted(t)
}

// plain writes text as it is, a variable as nothing, and other terms quoted.
func (d describer) plain(t term.Term) string {
	switch t := t.(type) {
	case *term.Var:
		return ""
	case term.Atom:
		return t.String()
	case term.String:
		return string(t)
	}
	return d.quoted(t)
}

// words writes an atom such as not_less_than_zero with spaces.
func (d describer) words(t term.Term) string {
	if a, ok := t.(term.Atom); ok {
		return strings.ReplaceAll(a.String(), "_", " ")
	}
	return d.quoted(t)
}

func (d describer) quoted(t term.Term) string {
	var text clipped
	options := syntax.WriteOptions{Ops: d.ops, Quoted: true, NumberVars: true, MaxDepth: maxDepth, Digits: digits}
	if syntax.Write(&text, t, options) != nil {
		return strings.ToValidUTF8(string(text), "") + "..."
	}
	return string(text)
}

// kindOf says what sort of term t is.
func kindOf(t term.Term) string {
	switch t := t.(type) {
	case *term.Var:
		return "a variable"
	case term.Int, *term.BigInt:
		return "an integer"
	case *term.Rational:
		return "a rational number"
	case term.Float:
		return "a float"
	case term.String:
		return "a string"
	case *term.Compound:
		if term.IsDict(t) {
			return "a dict"
		}
		if _, tail := term.Items(t); tail != term.Nil {
			return "a compound"
		}
		return "a list"
	}
	if t == term.Nil {
		return "an empty list"
	}
	return "an atom"
}

// fill describes t by the template for its name, arity and first argument, or
// else by the one for its name and arity.
func (d describer) fill(templates map[string]string, t term.Term) (string, bool) {
	name, args, ok := term.Callable(t)
	if !ok {
		return "", false
	}
	key := fmt.Sprintf("%s/%d", name, len(args))
	if len(args) > 0 {
		if first, ok := args[0].(term.Atom); ok && templates[key+" "+first.String()] != "" {
			key += " " + first.String()
		}
	}
	template, ok := templates[key]
	parts := strings.Split(template, "%")
	for i, part := range parts[1:] {
		parts[i+1] = d.argument(part[0], args[part[1]-'1']) + part[2:]
	}
	return strings.Join(parts, ""), ok
}

func (d describer) argument(style byte, t term.Term) string {
	switch style {
	case 'w':
		return d.words(t)
	case 's':
		return d.plain(t)
	case 'p':
		return d.indicator(t)
	case 'k':
		return kindOf(t)
	}
	return d.quoted(t)
}
