package builtin

import (
	"regexp"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file matches the regular expressions of lib/pcre.pl.

func installPatterns(m *core.Machine) { m.Define("$re_matches", 5, patternMatches) }

// groupBytes is about what each group of a match takes outside the heap.
const groupBytes = 48

// patternMatches is '$re_matches'(+Pattern, +String, +Most, -Matches, -Rest), with -1 for any number.
// A match is Before-Groups. Before is the text since the last match, and Groups has Key-Text
// for each group up to the last that took part. Key is its name or its number.
func patternMatches(m *core.Machine, a []heap.Word) bool {
	if !m.IsString(a[0]) || !m.IsString(a[1]) {
		panic(m.TypeError("string", m.NewList(a[:2], heap.Nil)))
	}
	pattern, err := regexp.Compile(m.Text(a[0]))
	if err != nil {
		panic(term.Raise(term.New("syntax_error", term.String(err.Error()))))
	}
	text, most, names := m.Text(a[1]), m.NeedInt(a[2]), pattern.SubexpNames()
	// The search stops at one match more than fits in memory. Reserve then raises the error.
	if room := (m.Limit()-m.Used())/int64(groupBytes*len(names)) + 1; most < 0 || most > room {
		most = max(room, 1)
	}
	found, end := pattern.FindAllStringSubmatchIndex(text, int(most)), 0
	m.Reserve(int64(len(found) * len(names) * groupBytes))
	var matches, groups []heap.Word
	for _, ends := range found {
		m.Poll()
		for ends[len(ends)-1] < 0 {
			ends = ends[:len(ends)-2]
		}
		groups = groups[:0]
		for i := range len(ends) / 2 {
			key := integer(i)
			if names[i] != "" {
				key = makeAtom(m, names[i])
			}
			groups = append(groups, m.NewStruct(term.Minus, key, m.NewString(text[max(ends[2*i], 0):max(ends[2*i+1], 0)])))
		}
		matches, end = append(matches, m.NewStruct(term.Minus, m.NewString(text[end:ends[0]]), m.NewList(groups, heap.Nil))), ends[1]
	}
	return m.Unify(a[3], m.NewList(matches, heap.Nil)) && m.Unify(a[4], m.NewString(text[end:]))
}
