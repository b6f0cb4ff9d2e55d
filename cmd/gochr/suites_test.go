package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkSuites runs the rows of testdata/bench, for profiling. The compare
// script there times the same rows beside SWI-Prolog.
func BenchmarkSuites(b *testing.B) {
	const dir = "../../testdata/bench"
	table, err := os.ReadFile(filepath.Join(dir, "suites.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	for line := range strings.Lines(string(table)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		row := strings.Split(strings.TrimSpace(line), "\t")
		args := []string{"-g", row[2]}
		for _, file := range strings.Fields(row[3]) {
			args = append(args, filepath.Join(dir, file))
		}
		for _, jit := range []string{"auto", "off"} {
			b.Run(row[0]+"/"+row[1]+"/"+jit, func(b *testing.B) {
				for b.Loop() {
					status := run(append([]string{"--jit=" + jit}, args...), strings.NewReader(""), io.Discard, os.Stderr)
					if status != exitSuccess {
						b.Fatalf("exit status %d", status)
					}
				}
			})
		}
	}
}
