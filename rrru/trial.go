package rrru

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/ichiban/prolog/engine"
)

// Limits on the testing of one subject.
const (
	testedLevels = 5 // up to the rule for 32 steps
	largestSize  = 160
	maxModes     = 729 // all the modes of six arguments
	usedModes    = 4
	// A made-up input may send a program into a loop. That trial is given up,
	// and after a few of them the subject.
	trialLimit  = 500 * time.Millisecond
	maxTimeouts = 6
)

// kind is a sort of value to make up.
type kind int

const (
	unbound kind = iota
	integer
	list
	orderedSet
	atom
)

// tester runs trials until one gives a counterexample.
type tester struct {
	subject
	ctx    context.Context
	sys    *chr.System
	random *rand.Rand

	agreements, timeouts int
	counterexample       string
}

func newTester(ctx context.Context, sys *chr.System, s subject) *tester {
	return &tester{subject: s, ctx: ctx, sys: sys, random: rand.New(rand.NewPCG(1, 2))}
}

func (t *tester) done() bool {
	return t.counterexample != "" || t.timeouts >= maxTimeouts || t.ctx.Err() != nil
}

type outcome struct{ Kind, Explanation string }

// trial runs one, and returns "unfit" if it cannot be finished.
func (t *tester) trial(name string, index int, values []engine.Term) outcome {
	if t.done() {
		return outcome{Kind: "unfit"}
	}
	ctx, cancel := context.WithTimeout(t.ctx, trialLimit)
	defer cancel()
	var result struct{ Verdict outcome }
	err := t.sys.QuerySolution(ctx, "call(rrru_check:(?), ?, ?, ?, Verdict)", chr.Atom(name), t.ID, index, values).Scan(&result)
	if errors.Is(err, context.DeadlineExceeded) {
		t.timeouts++
	}
	if err != nil {
		return outcome{Kind: "unfit"}
	}
	return result.Verdict
}

func (t *tester) record(v outcome) {
	switch v.Kind {
	case "agrees":
		t.agreements++
	case "differs":
		t.counterexample = v.Explanation
	}
}

func (t *tester) testScheme() {
	modes := t.workingModes()
	for level := range testedLevels {
		for size := 0; size <= largestSize; size += 1 + size/16 {
			for _, mode := range modes {
				for range 1 + len(mode) {
					t.record(t.trial("scheme_trial", level, t.values(mode, size)))
				}
			}
		}
	}
}

// workingModes finds which arguments of a recursion are integers, which lists
// and which results, by trying them all. It prefers results left unbound.
func (t *tester) workingModes() [][]kind {
	var working [][]kind
	for _, mode := range t.modes(t.Holes[0]) {
		for try := 0; try < 4+4*len(mode) && len(working) < usedModes; try++ {
			if t.trial("scheme_trial", 0, t.values(mode, 4+3*try)).Kind != "unfit" {
				working = append(working, mode)
				break
			}
		}
	}
	return working
}

func (t *tester) modes(arity int) [][]kind {
	modes := [][]kind{nil}
	for range arity {
		var longer [][]kind
		for _, mode := range modes {
			for _, k := range []kind{unbound, integer, list} {
				longer = append(longer, append(slices.Clip(mode), k))
			}
		}
		if modes = longer; len(modes) > maxModes {
			// Of very many arguments, most are integers.
			slices.SortStableFunc(modes, func(a, b []kind) int { return count(b, integer) - count(a, integer) })
			modes = modes[:maxModes]
		}
	}
	slices.SortStableFunc(modes, func(a, b []kind) int { return count(b, unbound) - count(a, unbound) })
	return modes
}

func count(mode []kind, k kind) int {
	return len(slices.DeleteFunc(slices.Clone(mode), func(other kind) bool { return other != k }))
}

func (t *tester) testOperation() {
	for size := range 24 {
		for shape, holes := range t.Holes {
			for _, k := range []kind{integer, orderedSet, atom} {
				for range 6 {
					mode := slices.Repeat([]kind{k}, holes)
					t.record(t.trial("operation_trial", shape, []engine.Term{t.operands(mode, size), t.operands(mode, size), t.operands(mode, size)}))
				}
			}
		}
	}
}

// operands returns the values for one operand, or for a few at larger sizes.
func (t *tester) operands(mode []kind, size int) engine.Term {
	operands := make([]engine.Term, 1+t.random.IntN(1+size/8))
	for i := range operands {
		operands[i] = engine.List(t.values(mode, size)...)
	}
	return engine.List(operands...)
}

func (t *tester) values(mode []kind, size int) []engine.Term {
	values := make([]engine.Term, len(mode))
	for i, k := range mode {
		values[i] = t.value(k, size)
	}
	return values
}

// value makes one up. A recursion is deep only when some arguments are large
// and others small, so it picks either often.
func (t *tester) value(k kind, size int) engine.Term {
	n := [...]int{size, size, t.random.IntN(size + 1), t.random.IntN(min(size, 3) + 1)}[t.random.IntN(4)]
	switch k {
	case unbound:
		return engine.NewVariable()
	case integer:
		if t.random.IntN(12) == 0 {
			n = -n
		}
		return engine.Integer(n)
	case atom:
		return engine.NewAtom(string(rune('a' + n%26)))
	}
	numbers := t.random.Perm(n + 1)[:n]
	for i := range numbers {
		if t.random.IntN(8) == 0 {
			numbers[i] = numbers[t.random.IntN(n)]
		}
	}
	if k == orderedSet {
		numbers = numbers[:n/2]
		slices.Sort(numbers)
		numbers = slices.Compact(numbers)
	}
	items := make([]engine.Term, len(numbers))
	for i, number := range numbers {
		items[i] = engine.Integer(number)
	}
	return engine.List(items...)
}
