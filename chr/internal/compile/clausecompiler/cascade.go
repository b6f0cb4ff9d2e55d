package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// minCascade is how many tests it takes to be slower than a switch.
const minCascade = 4

// switchOnCascades finds runs of tests on one slot, each reached by the failure
// of the one before, and puts a switch in front. That is what the rules of a
// constraint come to when their heads differ in a constant or a functor.
func switchOnCascades(code []bytecode.Instr) {
	covered := map[*bytecode.Instr]bool{}
	for n := range code {
		head := &code[n]
		if covered[head] {
			continue
		}
		var tests []*bytecode.Instr
		for i := head; testedKey(i) != 0 && i.X == head.X; i = i.Alt {
			tests = append(tests, i)
		}
		if len(tests) < minCascade {
			continue
		}
		first, rest := *head, tests[len(tests)-1].Alt
		*head = bytecode.Instr{
			Op: bytecode.Switch, X: first.X, Next: rest, Alt: rest, List: rest, Detail: &bytecode.Detail{},
			Size: first.Size, Live: first.Live, Origin: first.Origin,
		}
		tests[0] = &first
		for _, test := range tests {
			covered[test] = true
			if key := testedKey(test); !slices.Contains(head.Keys, key) {
				if head.Keys, head.Targets = append(head.Keys, key), append(head.Targets, test); key == heap.ConsFunctor {
					head.List = test
				}
			}
		}
		head.SortKeys()
	}
}

// testedKey returns the key that x must have for a test to pass rather than go
// to alt, or 0.
func testedKey(i *bytecode.Instr) heap.Word {
	if i.Alt != nil && (i.Op == bytecode.Equal || i.Op == bytecode.Match || i.Op == bytecode.MatchPair || i.Op == bytecode.MatchList) {
		return i.K
	}
	return 0
}
