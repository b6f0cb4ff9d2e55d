package message

import (
	"math/big"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

func TestDescribe(t *testing.T) {
	for ball, want := range map[string]string{
		`error(instantiation_error, context(system:(is)/2, _))`:       "is/2: arguments are not sufficiently instantiated",
		`error(type_error(integer, a), context(m:foo/1, 'why'))`:      "m:foo/1: type error: expected integer, found a (an atom) (why)",
		`error(type_error(positive_integer, [1]), foo/1)`:             "foo/1: type error: expected positive integer, found [1] (a list)",
		`error(type_error(list, [a|b]), _)`:                           "type error: expected list, found [a|b] (a compound)",
		`error(type_error(evaluable, foo/0), _)`:                      "type error: foo/0 is not an arithmetic function",
		`error(domain_error(oneof([a, b]), "c"), _)`:                  `domain error: expected oneof([a,b]), found "c"`,
		`error(existence_error(procedure, user:foo/2), foo/2)`:        "unknown procedure foo/2",
		`error(existence_error(stream, s), _)`:                        "stream s does not exist",
		`error(permission_error(modify, static_procedure, f/1), _)`:   "no permission to modify static procedure f/1",
		`error(evaluation_error(zero_divisor), context((/)/2, _))`:    "(/)/2: arithmetic error: division by zero",
		`error(syntax_error(illegal_number), _)`:                      "syntax error: illegal number",
		`error(syntax_error(operator_expected), context(_, "no op"))`: "syntax error: no op",
		`error(unsupported('CLP(B)', library(clpb)), _)`:              "library(clpb): gochr does not support CLP(B) (but it runs SWI-Prolog's own: name that library folder with -p library=DIR, or from Go give it as Config.FS, and import the library)",
		`error(unsupported(threads, f/2), context(system:f/2, _))`:    "f/2: gochr does not support threads",
		`error(existence_error(procedure, (<=>)/2), _)`:               "unknown procedure (<=>)/2 (rules must be loaded from a file, or typed after the query [user])",
		`error(existence_error(procedure, user:label/1), _)`:          "unknown procedure label/1 (CLP(FD) needs :- use_module(library(clpfd)))",
		`error(format('100% wrong'), _)`:                              "format error: 100% wrong",
		`error(mine(1), somewhere(2))`:                                "error: mine(1) (somewhere(2))",
		`error(3, _)`:                                                 "error: 3",
		`time_limit_exceeded`:                                         "time limit exceeded",
		`'My ball'(1 + 2)`:                                            "unhandled exception: 'My ball'(1+2)",
	} {
		clause, err := syntax.Parse(ball, syntax.Options{Ops: syntax.DefaultOps()})
		if err != nil {
			t.Fatal(err)
		}
		if got := Describe(clause.Term, nil); got != want {
			t.Errorf("%s\n got %s\nwant %s", ball, got, want)
		}
	}
}

func TestHugeCulpritsAreAbbreviated(t *testing.T) {
	wide := term.Term(term.Int(0))
	for range 30 {
		wide = term.New("f", wide, wide, wide, wide, wide, wide, wide, wide)
	}
	for _, culprit := range []term.Term{
		wide,
		term.String(strings.Repeat("é", 1e6)),
		term.Integer(new(big.Int).Lsh(big.NewInt(1), 1<<26)),
	} {
		got := Describe(term.TypeError("atom", culprit).Ball, nil)
		if len(got) > 2*maxText || !strings.HasPrefix(got, "type error: expected atom, found ") {
			t.Errorf("got %d bytes: %.100s", len(got), got)
		}
	}
}

func TestTemplatesUseOnlyTheirArguments(t *testing.T) {
	for key, template := range errorTemplates {
		arity := key[strings.Index(key, "/")+1]
		for _, part := range strings.Split(template, "%")[1:] {
			if len(part) < 2 || !strings.Contains("qswpk", part[:1]) || part[1] < '1' || part[1] > arity {
				t.Errorf("%s: bad placeholder %%%s", key, part)
			}
		}
	}
}
