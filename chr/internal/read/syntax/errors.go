package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/internal/term"
)

// Error is a mistake in Prolog text.
type Error struct {
	Pos term.Position
	// Kind is the atom inside syntax_error(_), such as operator_expected.
	Kind string
	// Message explains the mistake, without the position.
	Message string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s: syntax error: %s", strings.TrimPrefix(e.Pos.String(), ":"), e.Message)
}

// Exception returns error(syntax_error(Kind), context(_, Message)), caused by e.
func (e *Error) Exception() *term.Exception {
	formal := term.New("syntax_error", term.Intern(e.Kind))
	context := term.New("context", &term.Var{}, term.String(e.Message))
	return &term.Exception{Ball: term.Error.Of(formal, context), Cause: e}
}

// abbreviate shortens a piece of source for a message.
func abbreviate(text string) string {
	const most = 40
	line, _, cut := strings.Cut(text, "\n")
	if line = repair(line); utf8.RuneCountInString(line) > most {
		line, cut = string([]rune(line)[:most]), true
	}
	if cut {
		return line + "..."
	}
	return line
}

func (p *parser) describe(t token) string {
	switch t.kind {
	case tokEOF:
		return "the end of the text"
	case tokEnd:
		return "the full stop"
	}
	return "`" + abbreviate(p.text[t.start:t.end]) + "`"
}

func (p *parser) clash(offset int, first, second term.Atom) {
	advice := "add parentheses"
	if first.String() == "@" && (second.String() == "=>" || second.String() == "-->" || second == term.Neck) {
		advice = arrowHint
	}
	p.fail(offset, "operator_clash", "operator priority clash between `%s` and `%s`; %s", first, second, advice)
}

func (p *parser) missingOperand() {
	switch {
	case p.tok.kind == tokEOF && !p.stopOptional:
		p.unbalanced()
	case p.pending() != nil:
		p.fail(p.tok.start, "operator_balance", "expected a term after %s, found %s", p.describe(p.previous), p.describe(p.tok))
	case p.tok.kind == tokEnd || p.tok.kind == tokEOF:
		p.fail(p.tok.start, "end_of_clause", "expected a term, found %s", p.describe(p.tok))
	default:
		p.fail(p.tok.start, "cannot_start_term", "expected a term, found %s", p.describe(p.tok))
	}
}

func (p *parser) missingOperator() {
	if p.tok.kind == tokName && p.text[p.tok.start:p.tok.end] == "." {
		if next, size := decodeRune(p.text[p.tok.end:]); size > 0 && !unicode.IsPrint(next) {
			p.fail(p.tok.end, "illegal_character", "unexpected character %s", describeChar(next))
			return
		}
		p.fail(p.tok.start, "dict", "a full stop must be followed by white space")
		return
	}
	p.fail(p.tok.start, "operator_expected", "operator expected before %s%s", p.describe(p.tok), p.operatorHint())
}

// operatorHint guesses why two operands stand side by side.
func (p *parser) operatorHint() string {
	before, after := p.text[p.previous.start:p.previous.end], p.text[p.tok.start:p.tok.end]
	gap := p.text[p.previous.end:p.tok.start]
	if after == "<=" && p.ops.IsOp(term.Intern("<=>")) {
		return "; " + operatorHints[after] + ", and " + arrowHint
	}
	if line, _, _ := strings.Cut(p.text[p.tok.end:], "\n"); after == "in" && strings.Contains(line, "..") {
		return "; " + operatorHints["ins"]
	}
	for _, name := range []string{before, after} {
		if hint, ok := operatorHints[name]; ok {
			return "; " + hint
		}
	}
	switch {
	case strings.HasSuffix(gap, "\n") && len(p.frames) == 1:
		return "; is a full stop missing on the line before?"
	case strings.Contains(gap, "\n"):
		return "; is a comma missing on the line before?"
	case after == "(" && p.previous.kind == tokName:
		return "; there must be no space between a name and its arguments"
	case after == "(" && p.previous.kind == tokVar:
		return "; a variable cannot have arguments, use call/N"
	}
	return ""
}

const arrowHint = "a CHR rule is written with <=> or ==>"

// operatorHints explains names that people expect to be operators.
var operatorHints = func() map[string]string {
	hints := map[string]string{"<=": "less-or-equal is written =<"}
	for name := range strings.FieldsSeq("<=> ==> @ chr_constraint chr_derived chr_type") {
		hints[name] = "CHR needs :- use_module(library(chr))."
	}
	for name := range strings.FieldsSeq(`#= #\= #< #> #=< #>= ins`) {
		hints[name] = "CLP(FD) needs :- use_module(library(clpfd))."
	}
	return hints
}()

// unbalanced reports a closing bracket or an end that does not fit.
func (p *parser) unbalanced() {
	f := p.frame()
	switch {
	case p.tok.kind == tokEOF && f.kind == inClause:
		p.fail(p.previous.end, "end_of_file", "the text ends in the middle of a clause%s", p.stopHint())
	case p.tok.kind == tokEOF:
		p.fail(f.open, "end_of_file", "this `%c` is never closed", p.text[f.open])
	case f.kind == inClause:
		p.fail(p.tok.start, "cannot_start_term", "%s closes nothing", p.describe(p.tok))
	case p.tok.kind == tokEnd:
		p.fail(f.open, "operator_expected", "this `%c` is not closed before the full stop", p.text[f.open])
	default:
		p.fail(p.tok.start, "cannot_start_term", "expected `%c`, found %s", closers[f.kind], p.describe(p.tok))
	}
}

func (p *parser) stopHint() string {
	if p.wantOperand {
		return ""
	}
	return "; is a full stop missing?"
}
