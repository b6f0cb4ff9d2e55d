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
		tests := cascadeFrom(head)
		if len(tests) < minCascade {
			continue
		}
		first, rest := *head, tests[len(tests)-1].refused
		*head = bytecode.Instr{
			Op: bytecode.Switch, X: tests[0].slot, Next: rest, Alt: rest, List: rest, Detail: &bytecode.Detail{},
			Size: first.Size, Live: first.Live, Origin: first.Origin,
		}
		tests[0].start = &first
		for _, test := range tests {
			if covered[test.start] = true; test.start.Op == bytecode.Mark {
				covered[test.start.Next] = true
			}
			if test.binds {
				head.Alt = &first
			}
			if !slices.Contains(head.Keys, test.key) {
				if head.Keys, head.Targets = append(head.Keys, test.key), append(head.Targets, test.start); test.key == heap.ConsFunctor {
					head.List = test.start
				}
			}
		}
		head.SortKeys()
	}
}

// keyTest is code that goes to refused, having done nothing, if a slot has a bound term with
// another key. It does the same for a variable, unless it binds.
type keyTest struct {
	start, refused *bytecode.Instr
	slot           bytecode.Slot
	key            heap.Word
	binds          bool
}

func cascadeFrom(i *bytecode.Instr) (tests []keyTest) {
	for t := keyTestAt(i); t.refused != nil && (tests == nil || t.slot == tests[0].slot); t = keyTestAt(t.refused) {
		tests = append(tests, t)
	}
	return tests
}

// keyTestAt returns the zero keyTest if none starts there.
func keyTestAt(start *bytecode.Instr) keyTest {
	i := start
	if i.Op == bytecode.Mark {
		i = i.Next
	}
	if i.Alt == nil || i.K == 0 || i.Op != bytecode.Equal && i.Op != bytecode.Match && i.Op != bytecode.MatchPair && i.Op != bytecode.MatchList {
		return keyTest{}
	}
	t := keyTest{start: start, refused: i.Alt, slot: i.X, key: i.K}
	if alt := i.Alt; i.Op == bytecode.Equal && i.Low != 0 || alt.Op == bytecode.Tag && alt.X == i.X && alt.K == bytecode.VarTags {
		t.refused, t.binds = alt.Alt, true
	}
	if start != i && (t.refused == nil || start.Z == i.X || t.refused.Live.Has(int(start.Z))) {
		return keyTest{}
	}
	return t
}

// markUnifications sets Low in each Equal that is the first half of unifying with a constant.
func markUnifications(code []bytecode.Instr) {
	for n := range code {
		if i, alt := &code[n], code[n].Alt; i.Op == bytecode.Equal && i.K != 0 && alt != nil && alt.Op == bytecode.MayUnify && alt.X == i.X && alt.K == i.K {
			i.Low = 1
		}
	}
}
