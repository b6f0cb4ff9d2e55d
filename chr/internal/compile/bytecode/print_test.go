package bytecode

import (
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// The golden tests of package clausecompiler show the operands of most instructions.
func TestOperationsHaveDistinctNames(t *testing.T) {
	seen := map[string]bool{"": true}
	for op := range Ops {
		if seen[op.String()] {
			t.Errorf("operation %d has the name %q", op, op)
		}
		seen[op.String()] = true
	}
}

func TestInstructionsPrintAlone(t *testing.T) {
	for want, i := range map[string]*Instr{
		"Equal s1 == -7; else @4": {Op: Equal, X: 1, K: heap.Int(-7), Alt: &Instr{Index: 4}},
		"Call proc9(s2, [])":      {Op: Call, Proc: 9, Args: []Arg{{Slot: 2}, {K: heap.Nil}}},
		"Qualify user:(s0)":       {Op: Qualify, Module: term.User, Args: []Arg{{}}},
	} {
		if got := i.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
