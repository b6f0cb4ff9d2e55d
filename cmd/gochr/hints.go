package main

import (
	"errors"
	"regexp"
	"strings"

	"github.com/gochr/gochr/chr"
)

const howToDefine = "type [user]. then the clauses or rules, then end_of_file. on a line of its own"

var (
	// quotedText matches what may hold symbols that are not the query's own.
	quotedText = regexp.MustCompile(`0'.|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|%.*`)
	// bracketed matches an innermost pair of brackets.
	bracketed = regexp.MustCompile(`\([^()]*\)`)
	// programText matches a neck, the arrow of a rule, or a declaration that only a file can make.
	programText = regexp.MustCompile(`(^|[^-+*/\\^<>=~:.?@#&$])(:-|-->|=>|<=>|==>)($|[^-+*/\\^<>=~:.?@#&$])|` +
		`^(chr_constraint|chr_type|chr_option|module|include|begin_tests)\b`)
	singleGoal = regexp.MustCompile(`^([a-z]\w*)\s*\.?$`)
)

// withHint adds to the error of a query that seems meant as a part of the program.
func withHint(query string, err error) error {
	e, ok := errors.AsType[*chr.Error](err)
	if !ok || !strings.Contains(e.Message, "syntax error") && !strings.HasPrefix(e.Message, "unknown procedure") {
		return err
	}
	outline := quotedText.ReplaceAllString(query, "")
	hasArguments := strings.Contains(outline, "(")
	for bracketed.MatchString(outline) {
		outline = bracketed.ReplaceAllString(outline, "")
	}
	goal := singleGoal.FindStringSubmatch(outline)
	switch {
	case programText.MatchString(outline):
		return errors.New("this is a clause, a rule or a declaration, and the prompt takes queries; to add it, " + howToDefine)
	case goal != nil && hasArguments && strings.HasPrefix(e.Message, "unknown procedure "+goal[1]+"/") && !strings.Contains(e.Message, "did you mean"):
		return errors.New(e.Error() + "; to define it, " + howToDefine)
	}
	return err
}
