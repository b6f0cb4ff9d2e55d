package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr"
)

// printProfile prints the counts of each rule, the most tried first.
func (s *session) printProfile() {
	rules, err := s.sys.Profile()
	if err != nil {
		s.complain("gochr: ", err)
		return
	}
	if len(rules) == 0 {
		s.stderr.line("gochr: there are no CHR rules to profile")
		return
	}
	slices.SortStableFunc(rules, func(a, b chr.RuleProfile) int { return cmp.Compare(b.Tries, a.Tries) })
	width := len("rule")
	for _, r := range rules {
		width = max(width, utf8.RuneCountInString(r.Rule))
	}
	var table strings.Builder
	fmt.Fprintf(&table, "%12s %12s  %-*s  %s\n", "tries", "firings", width, "rule", "source")
	for _, r := range rules {
		fmt.Fprintf(&table, "%12d %12d  %-*s  %s:%d\n", r.Tries, r.Firings, width, r.Rule, r.Pos.File, r.Pos.Line)
	}
	s.stderr.begin(table.String())
}
