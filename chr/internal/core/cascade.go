package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
)

// minCascade is how many tests it takes to be slower than a switch.
const minCascade = 4

// switchOnCascades finds runs of tests on one slot, each reached by the failure
// of the one before, and puts a switch in front. That is what the rules of a
// constraint come to when their heads differ in a constant or a functor.
func switchOnCascades(code []instr) {
	covered := map[*instr]bool{}
	for n := range code {
		head := &code[n]
		if covered[head] {
			continue
		}
		var tests []*instr
		for i := head; i.testedKey() != 0 && i.x == head.x; i = i.alt {
			tests = append(tests, i)
		}
		if len(tests) < minCascade {
			continue
		}
		first, rest := *head, tests[len(tests)-1].alt
		*head = instr{
			op: opSwitch, x: first.x, next: rest, alt: rest, list: rest, detail: &detail{},
			size: first.size, live: first.live, origin: first.origin,
		}
		tests[0] = &first
		for _, test := range tests {
			covered[test] = true
			if key := test.testedKey(); !slices.Contains(head.keys, key) {
				if head.keys, head.targets = append(head.keys, key), append(head.targets, test); key == heap.ConsFunctor {
					head.list = test
				}
			}
		}
	}
}

// testedKey returns the key that x must have for a test to pass rather than go
// to alt, or 0.
func (i *instr) testedKey() heap.Word {
	if i.alt != nil && (i.op == opEqual || i.op == opMatch || i.op == opMatchPair || i.op == opMatchList) {
		return i.k
	}
	return 0
}
