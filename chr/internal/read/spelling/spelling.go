// Package spelling finds the name that a misspelt one was meant to be.
package spelling

import "strings"

// longestName bounds the names that are compared for spelling.
const longestName = 64

// Nearest returns the first candidate that is closest to name, or "" if none is
// within a slip of the fingers.
func Nearest(name string, candidates []string) string {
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

// OneSlip reports whether one slip of the fingers, or none, turns a into b.
func OneSlip(a, b string) bool {
	x, y := []rune(a), []rune(b)
	return max(len(x)-len(y), len(y)-len(x)) <= 1 && editDistance(x, y) <= 1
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
