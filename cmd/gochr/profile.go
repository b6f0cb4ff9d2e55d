package main

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru"
)

// printProfile prints the counts of each rule, and of each recursion that may be unfolded.
func (s *session) printProfile() {
	rules, err := s.sys.Profile()
	recursions, unfoldingErr := rrru.Profile(s.sys)
	if err := cmp.Or(err, unfoldingErr); err != nil {
		s.complain("gochr: ", err)
		return
	}
	// Derived unfolding runs a specialised form of the library's rules, which counts as jumps.
	rules = slices.DeleteFunc(rules, func(r chr.RuleProfile) bool { return r.Pos.File == "library(rrru)" && r.Tries == 0 })
	var tables []string
	if len(rules) > 0 {
		tables = append(tables, ruleTable(rules))
	}
	if len(recursions) > 0 {
		tables = append(tables, recursionTable(recursions))
	}
	if len(tables) == 0 {
		s.stderr.line("gochr: there are no CHR rules to profile")
		return
	}
	s.stderr.begin(strings.Join(tables, "\n"))
}

// ruleTable has the most tried rule first.
func ruleTable(rules []chr.RuleProfile) string {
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
	return table.String()
}

func recursionTable(recursions []rrru.RecursionProfile) string {
	width := len("recursion")
	for _, r := range recursions {
		width = max(width, utf8.RuneCountInString(r.Name))
	}
	var table strings.Builder
	fmt.Fprintf(&table, "%12s %12s  %-*s  %s\n", "jumps", "skipped", width, "recursion", "source")
	for _, r := range recursions {
		skipped := r.Skipped.String()
		if len(skipped) > 12 {
			skipped = new(big.Float).SetInt(r.Skipped).Text('e', 2)
		}
		fmt.Fprintf(&table, "%12d %12s  %-*s  %s:%d", r.Jumps, skipped, width, r.Name, r.Pos.File, r.Pos.Line)
		if r.Why != "" {
			table.WriteString(", plain: " + r.Why)
		}
		table.WriteString("\n")
	}
	return table.String()
}
