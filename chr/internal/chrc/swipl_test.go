package chrc_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the generated programs")
	programs  = flag.Uint64("programs", 160, "how many programs to generate")
	swipl     = flag.String("swipl", "", "also run the generated programs on this SWI-Prolog")
)

// TestSWIProlog surveys where SWI-Prolog leaves the refined semantics, which is
// also a check on the reference interpreter.
func TestSWIProlog(t *testing.T) {
	if *swipl == "" {
		t.Skip("needs -swipl=PATH")
	}
	file := filepath.Join(t.TempDir(), "generated.pl")
	verdicts := map[verdict]int{}
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		program := generate(seed)
		if err := os.WriteFile(file, []byte(useCHR+program+harness+uncrowded), 0o600); err != nil {
			t.Fatal(err)
		}
		output, err := exec.CommandContext(t.Context(), *swipl, "-q", "-g", "main", "-t", "halt", file).Output()
		v := judge(t, program, string(output))
		if verdicts[v]++; v == rejected {
			t.Logf("seed %d is outside the semantics (%v):\n%s%s", seed, err, program, output)
		}
	}
	t.Log(verdicts)
	if verdicts[allowed] <= verdicts[rejected] {
		t.Error("the reference interpreter rejects most of what SWI-Prolog does")
	}
}
