package chrc

import (
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr/internal/term"
)

// adviseOnHead guesses what an undeclared head was meant to be.
func (c *compiler) adviseOnHead(pi term.Indicator) string {
	var names, sameName []string
	for _, k := range c.constraints {
		names = append(names, k.Name.String())
		if k.Name == pi.Name {
			sameName = append(sameName, showIndicator(k.Indicator))
		}
	}
	switch {
	case len(sameName) > 0:
		return didYouMean(strings.Join(sameName, " or "))
	case c.redefined(pi) || c.pureKind(pi) != notPure:
		return "; it is a Prolog predicate, so it belongs in the guard"
	}
	near := nearest(pi.Name.String(), names)
	var best *constraint
	for _, k := range c.constraints {
		if near != "" && k.Name.String() == near && (best == nil || k.Arity == pi.Arity) {
			best = k
		}
	}
	if best != nil {
		return didYouMean(showIndicator(best.Indicator))
	}
	return fmt.Sprintf("; declare it with :- chr_constraint %s.", showIndicator(pi))
}

func didYouMean(name string) string {
	if name == "" {
		return ""
	}
	return "; did you mean " + name + "?"
}

// longestName bounds the names that are compared for spelling.
const longestName = 64

// nearest returns the first candidate that is closest to name, or "" if none is
// within a slip of the fingers.
func nearest(name string, candidates []string) string {
	word := []rune(strings.ToLower(name))
	if len(word) > longestName {
		return ""
	}
	best, limit := "", min((len(word)+1)/3, 2)
	for _, candidate := range candidates {
		other := []rune(strings.ToLower(candidate))
		if max(len(word)-len(other), len(other)-len(word)) > limit {
			continue
		}
		if d := editDistance(word, other); d <= limit {
			best, limit = candidate, d-1
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(old[j], row[j-1], old[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = old[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
