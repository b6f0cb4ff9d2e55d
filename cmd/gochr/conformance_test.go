package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
)

// Each case NAME.pl in testdata/conformance must print NAME.out when main/0 runs.

// tooLargeForStress are the cases that keep so much data alive, for so many
// steps, that collecting at each step would take too long.
var tooLargeForStress = append([]string{"chr/deep_loop", "chr/deep_recursion"}, largeCases...)

// tooLargeForHost are the cases that take more steps than ichiban's VM, whose
// bindings only grow, can make in a test.
var tooLargeForHost = []string{"chr/deep_loop", "chr/deep_recursion"}

// largeCases take about a second each. The quick run tries them with the default flags only.
var largeCases = []string{
	"prolog/large_lists", "unfolding/declared_operation", "unfolding-wider/insertion_textbook",
	"unfolding-wider/listfold_horner", "unfolding-wider/product_factorial", "unfolding-wider/prolog_reverse",
	"unfolding-exact/slow_backtracking_regroups", "unfolding-exact/slow_large_elements", "unfolding-exact/slow_lexer_quadratic",
	"unfolding-exact/slow_medium_depth", "unfolding-exact/slow_product_through_zero", "unfolding-exact/slow_unevaluated_float_quadratic",
	"unfolding-exact/inner_loop_wake", "unfolding-exact/tree_flatten", "unfolding-exact/tree_inorder",
}

// These take seconds under collector stress, or on the host engine. The quick run leaves them out there.
var (
	slowUnderStress = []string{"unfolding-wider/precursive_derangements"}
	slowOnHost      = []string{"chr/search_queens"}
)

func unlessLong(cases []string) []string { return testsize.Pick(cases, nil) }

func TestConformance(t *testing.T) {
	for _, when := range jitNames {
		t.Run("jit="+when, func(t *testing.T) {
			var except []string
			if when != "auto" {
				except = unlessLong(largeCases)
			}
			eachCase(t, "*", except, func(t *testing.T, file string) result {
				return gochr(t, "", "--jit="+when, "-g", "main", file)
			})
		})
	}
}

func TestConformanceWithEverythingUnfolded(t *testing.T) {
	eachCase(t, "*", unlessLong(largeCases), func(t *testing.T, file string) result {
		return gochr(t, "", "--unfold", "-g", "main", file)
	})
}

func TestConformanceOnTheHostEngine(t *testing.T) {
	for _, folder := range []string{"chr", "extensions"} {
		eachCase(t, folder, slices.Concat(tooLargeForHost, unlessLong(slowOnHost)), func(t *testing.T, file string) result {
			return gochr(t, "", "--engine=host", "-g", "main", file)
		})
	}
}

func TestConformanceUnderCollectorStress(t *testing.T) {
	eachCase(t, "*", slices.Concat(tooLargeForStress, unlessLong(slowUnderStress)), withHooks(private.Inside.Stress))
}

func TestConformanceInCheckedMachineCode(t *testing.T) {
	t.Run("plain", func(t *testing.T) { eachCase(t, "*", unlessLong(largeCases), withHooks(private.Inside.CheckAccesses)) })
	t.Run("stress", func(t *testing.T) {
		eachCase(t, "*", slices.Concat(tooLargeForStress, unlessLong(slowUnderStress)), withHooks(private.Inside.CheckAccesses, private.Inside.Stress))
	})
}

// withHooks runs a case in a system that is interpreted, unless a hook changes that.
func withHooks(hooks ...func(private.Inside)) func(*testing.T, string) result {
	return func(t *testing.T, file string) result {
		var stdout, stderr strings.Builder
		s := newSession(&options{files: []string{file}, goals: []string{"main"}, jit: jitFlag(chr.JITOff)}, &stdout, &stderr)
		if err := s.start(nil); err != nil {
			t.Fatal(err)
		}
		for _, hook := range hooks {
			hook(private.Open(s.sys))
		}
		status := s.exit(s.runBatch(t.Context()))
		return result{stdout.String(), stderr.String(), status}
	}
}

func eachCase(t *testing.T, folder string, except []string, runCase func(t *testing.T, file string) result) {
	files, _ := filepath.Glob(filepath.Join(root, "testdata", "conformance", folder, "*.pl"))
	if len(files) == 0 {
		t.Fatal("no cases were found")
	}
	for _, file := range files {
		stem := strings.TrimSuffix(file, ".pl")
		name := filepath.Base(filepath.Dir(stem)) + "/" + filepath.Base(stem)
		if slices.Contains(except, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got, want := runCase(t, file), readFile(t, stem+".out")
			if got.status != exitSuccess || got.stdout != want {
				t.Errorf("exit status %d\n%s\nstandard output:\n%s\nwant:\n%s", got.status, got.stderr, got.stdout, want)
			}
		})
	}
}
