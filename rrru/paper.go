package rrru

import (
	"embed"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr"
)

//go:embed paper.pl
var paperFiles embed.FS

// PaperBenchmarks returns the summation, list reversal and sorting of the
// paper, at the sizes of its three tables.
func PaperBenchmarks() []Benchmark {
	program := Program{Files: []string{"paper.pl"}, Config: chr.Config{FS: paperFiles}}
	squared := []int{25, 50, 100, 200, 400, 800, 1600}
	return []Benchmark{
		{
			Name: "sum", Program: program, Goal: "sum(N, _)",
			Original: Series{powers(span(15, 22), ""), "n log(n)"},
			Unfolded: Series{slices.Concat(powers(squared, ""), powers(squared, "+1")), "log(n)^2"},
		},
		{
			Name: "reversal", Program: program, Setup: "numlist(1, N, L)", Goal: "reversal(L, _)",
			Original: Series{powers(span(9, 15), ""), "n^2"},
			Unfolded: Series{slices.Concat(powers(span(13, 19), "-1"), powers(span(13, 19), "")), "n"},
		},
		{
			Name: "sorting", Program: program, Setup: "permutation_of(N, L)", Goal: "sorting(L, _)",
			Original: Series{powers(span(9, 15), ""), "n^2"},
			Unfolded: Series{slices.Concat(powers(span(12, 19), "-1"), powers(span(12, 19), "")), "n log(n)"},
		},
	}
}

func span(first, last int) []int {
	var all []int
	for i := first; i <= last; i++ {
		all = append(all, i)
	}
	return all
}

func powers(exponents []int, offset string) []string {
	sizes := make([]string, len(exponents))
	for i, exponent := range exponents {
		sizes[i] = fmt.Sprintf("2^%d%s", exponent, offset)
	}
	return sizes
}
