package difftest

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/chr/internal/verify/difftest/naive"
)

var swipl = flag.String("swipl", "", "check the naive interpreters against this SWI-Prolog")

// onSWIProlog returns what a goal prints, and whether it succeeds.
func onSWIProlog(t *testing.T, harness, program, goal string) (string, bool) {
	if *swipl == "" {
		t.Skip("needs -swipl=PATH")
	}
	folder := t.TempDir()
	defer os.RemoveAll(folder)
	for name, text := range map[string]string{"harness.pl": harness, "generated.pl": program} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// Version 9.0.4 miscompiles some unifications that it moves into the head.
	load := "set_prolog_flag(optimise_unify, false), consult([harness, generated])"
	command := exec.CommandContext(t.Context(), *swipl, "-q", "-g", load, "-g", goal, "-t", "halt")
	command.Dir = folder
	output, err := command.Output()
	return string(output), err == nil
}

// The two tests below are surveys. SWI-Prolog has faults of its own, and leaves the
// refined semantics where docs/differences.md says, so a few programs may differ.

func TestSWIAgreesOnPlainPrograms(t *testing.T) {
	var differing uint64
	for seed := range seeds() {
		program, goal, want := prologCase(seed)
		if got, _ := onSWIProlog(t, generate.PrologHarness, program, goal); got != want {
			differing++
			t.Logf("seed %d: %s\nfrom %s in\n%s", seed, difference(got, want), goal, program)
		}
	}
	if t.Logf("%d of %d differ", differing, *programs); differing > *programs/50 {
		t.Error("the naive interpreter is too far from SWI-Prolog")
	}
}

func TestSWIAgreesOnConstraints(t *testing.T) {
	verdicts := map[naive.Verdict]int{}
	for seed := range seeds() {
		program := generate.Rules(seed)
		reference := naive.NewRules(generate.RulesHelpers + program)
		sample, ok := reference.Sample()
		if !ok {
			continue
		}
		output, ok := onSWIProlog(t, ":- use_module(library(chr)).\n"+generate.RulesHarness, program, "main")
		if !ok {
			verdicts["an error"]++
			continue
		}
		verdict := reference.Judge(output)
		if verdicts[verdict]++; verdict == naive.Rejected {
			t.Logf("seed %d is outside the semantics: %s\nin\n%s", seed, difference(output, sample), program)
		}
	}
	if t.Log(verdicts); verdicts[naive.Allowed] <= verdicts[naive.Rejected] {
		t.Error("the naive interpreter rejects most of what SWI-Prolog does")
	}
}
