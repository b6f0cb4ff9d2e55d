package message

// A template's key is Name/Arity, then optionally the first argument. In its
// text, % is followed by a style and the number of an argument:
//
//	q  quoted               s  text as it is     w  an atom as words
//	p  predicate indicator  k  the kind of term

// errorTemplates describe the first argument of error/2.
var errorTemplates = map[string]string{
	"instantiation_error/0":   "arguments are not sufficiently instantiated",
	"uninstantiation_error/1": "expected an unbound variable, found %q1",

	"type_error/2":                "type error: expected %w1, found %q2 (%k2)",
	"type_error/2 evaluable":      "type error: %p2 is not an arithmetic function",
	"type_error/2 free_of_attvar": "type error: found an attributed variable in %p2",
	"type_error/2 []":             "type error: %q2 is not a number",
	"domain_error/2":              "domain error: expected %w1, found %q2",

	"domain_error/2 not_less_than_zero": "domain error: expected an integer that is not negative, found %q2",
	"domain_error/2 not_less_than_one":  "domain error: expected a positive integer, found %q2",

	"existence_error/2":                  "%w1 %q2 does not exist",
	"existence_error/2 procedure":        "unknown procedure %p2",
	"existence_error/2 source_sink":      "file %q2 does not exist",
	"existence_error/2 variable":         "global variable %q2 does not exist",
	"existence_error/2 format_character": "format error: unknown directive ~%s2",
	"existence_error/3":                  "%w1 %q2 does not exist in %q3",
	"permission_error/3":                 "no permission to %w1 %w2 %p3",
	"permission_error/3 output":          "no permission to write to %w2 %q3",
	"permission_error/3 input":           "no permission to read from %w2 %q3",

	"evaluation_error/1":                "arithmetic error: %w1",
	"evaluation_error/1 zero_divisor":   "arithmetic error: division by zero",
	"evaluation_error/1 undefined":      "arithmetic error: the result is undefined",
	"evaluation_error/1 float_overflow": "arithmetic error: the result is too large for a float",
	"representation_error/1":            "cannot represent the value as %q1",

	"resource_error/1":                     "resource error: the limit on %w1 was reached",
	"representation_error/1 acyclic_term":  "cannot use a cyclic term here",
	"evaluation_error/1 rational_overflow": "arithmetic error: infinity is not a rational number",
	"resource_error/1 steps":               "resource error: the limit on steps was reached",
	"resource_error/1 memory":              "resource error: the memory limit was reached",
	"resource_error/1 integer_size":        "resource error: the integer is too large",

	"syntax_error/1":              "syntax error: %w1",
	"duplicate_key/1":             "the key %q1 is there twice",
	"format/1":                    "format error: %s1",
	"format_argument_type/2":      "format error: ~%s1 cannot print %q2 (%k2)",
	"io_error/2":                  "cannot %w1 stream %q2",
	"system_error/0":              "system error",
	"system_error/1":              "system error: %s1",
	"occurs_check/2":              "cannot unify %q1 with %q2: the term would be cyclic",
	"assertion_error/2":           "assertion failed: %p2",
	"context_error/2 nodirective": "%q2 may only be used as a directive",
	"load_error/1":                "%s1",
	"assertion_failed/1":          "assertion failed: %q1",
	"opt_error/1":                 "bad command line: %q1",
	"unsupported/2":               "%p2: gochr does not support %s1",
}

var jsonMistakes = map[string]string{
	"illegal_json":           `JSON needs a value here, or in an object "key": value; it has no comments, single quotes or bare words`,
	"illegal_array":          "a JSON array needs , or ] after each value",
	"illegal_object":         "a JSON object needs , or } after each value",
	"illegal_string_escape":  `a JSON string has an unknown escape; a backslash is written \\`,
	"eof_in_string":          "a JSON string is never closed",
	"json_expected":          "the only bare words of JSON are true, false and null",
	"unexpected_end_of_file": "the text ends before its JSON value does",
}

// bareTemplates describe balls that are not wrapped in error/2.
var bareTemplates = map[string]string{
	"time_limit_exceeded/0": "time limit exceeded",
	"$aborted/0":            "execution aborted",
}

const (
	rulesHint = "rules must be loaded from a file, or typed after the query [user]"
	fdHint    = "CLP(FD) needs :- use_module(library(clpfd))"
	// missingLibraryHint follows the name of a library that was not found.
	missingLibraryHint = "`gochr check` finds any calls that need it; -p library=DIR, or Config.FS from Go, adds a folder of libraries"
	// libraryHint follows the refusal of a constraint library.
	libraryHint = "but it runs SWI-Prolog's own: name that library folder with -p library=DIR, or from Go give it as Config.FS, and import the library"
)

// procedureHints say why people call these unknown procedures. Programs are
// free to define them, so they cannot be built-ins that say it.
var procedureHints = map[string]string{
	"(:-)/2": rulesHint, "(-->)/2": rulesHint, "(<=>)/2": rulesHint, "(==>)/2": rulesHint, "(@)/2": rulesHint,
	"label/1": fdHint, "labeling/2": fdHint, "in/2": fdHint, "ins/2": fdHint, "all_different/1": fdHint, "all_distinct/1": fdHint,
	"{}/1": "CLP(R) needs :- use_module(library(clpr)), and CLP(Q) library(clpq)",
}
