package filesys

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Wildcard compiles a pattern in which * is any text, ? any character, [a-z] one
// of those characters, {a,b} either pattern, and a backslash quotes what follows.
// Matching takes linear time.
func Wildcard(pattern string, ignoreCase bool) (*regexp.Regexp, error) {
	var re strings.Builder
	if ignoreCase {
		re.WriteString("(?i)")
	}
	re.WriteString("(?s)^")
	braces, inSet, quoted := 0, false, false
	for _, r := range pattern {
		text := fmt.Sprintf(`\x{%x}`, r)
		switch {
		case quoted:
			quoted = false
		case r == '\\':
			text, quoted = "", true
		case inSet && (r == ']' || r == '-'), !inSet && r == '[':
			text, inSet = string(r), r != ']'
		case inSet:
		case r == '*':
			text = ".*"
		case r == '?':
			text = "."
		case r == '{':
			text, braces = "(?:", braces+1
		case r == ',' && braces > 0:
			text = "|"
		case r == '}' && braces > 0:
			text, braces = ")", braces-1
		}
		re.WriteString(text)
	}
	switch {
	case inSet:
		return nil, patternError("Unmatched '['")
	case braces > 0:
		return nil, patternError("Unmatched '{'")
	}
	compiled, err := regexp.Compile(re.String() + "$")
	if err != nil {
		return nil, patternError("illegal wildcard pattern")
	}
	return compiled, nil
}

const wildcardCharacters = "*?[{"

// Glob returns, in order, the names that a pattern stands for. One without
// wildcards stands for itself, whether or not the file exists. A wildcard matches
// neither a slash nor a leading dot. Glob calls poll at each directory.
func (v *View) Glob(pattern string, poll func()) ([]string, error) {
	if !strings.ContainsAny(pattern, wildcardCharacters) {
		return []string{pattern}, nil
	}
	// Each prefix is empty or ends in a slash.
	prefixes := []string{""}
	for segment := range strings.SplitSeq(strings.TrimRight(pattern, "/"), "/") {
		var longer []string
		for _, prefix := range prefixes {
			poll()
			names, err := v.matches(prefix, segment)
			if err != nil {
				return nil, err
			}
			for _, name := range names {
				longer = append(longer, prefix+name+"/")
			}
		}
		prefixes = longer
	}
	var found []string
	for _, prefix := range prefixes {
		name := strings.TrimSuffix(prefix, "/")
		if _, err := v.Stat(name); err == nil {
			found = append(found, name)
		}
	}
	slices.Sort(found)
	return found, nil
}

func (v *View) matches(prefix, segment string) ([]string, error) {
	if !strings.ContainsAny(segment, wildcardCharacters) {
		return []string{segment}, nil
	}
	wildcard, err := Wildcard(segment, false)
	if err != nil {
		return nil, err
	}
	names, _ := v.List(prefix + ".") // What cannot be listed has no matches.
	return slices.DeleteFunc(names, func(name string) bool {
		return name[0] == '.' && segment[0] != '.' || !wildcard.MatchString(name)
	}), nil
}

// patternError has the words of SWI-Prolog, since programs see them in a syntax_error.
type patternError string

func (e patternError) Error() string { return string(e) }
