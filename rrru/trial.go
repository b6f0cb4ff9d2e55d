package rrru

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/ichiban/prolog/engine"
)

// Limits on the testing of one subject.
const (
	testedLevels = 5 // up to the rule for 32 steps
	// Where there are only integers, longer rules are tried at their boundaries.
	boundaryLevels = 12
	largestSize    = 160
	// No made-up list is longer, and no larger integer is run to the end.
	largestRun = 10_000
	maxModes   = 729 // all the modes of six arguments
	usedModes  = 4
	// A made-up input may send a program into a loop. That trial is given up,
	// and after a few of them the subject.
	trialLimit  = 500 * time.Millisecond
	maxTimeouts = 6
	// inputLimit is for an input that the program supplies.
	inputLimit = 5 * time.Second
)

// Fuel is how many steps deep the plain rules may go to finish a trial. With none, a trial only compares guards.
const (
	noFuel    = 0
	usualFuel = 2000
	longFuel  = 2 * largestRun
	inputFuel = 100_000
)

// kind is a sort of value to make up. A mode has one for each argument: for sum/2, integer and unbound.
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
	// unusable has the supplied inputs that showed nothing.
	unusable []string
	// tooLarge is the least size at which a trial of a scheme ran out of time.
	tooLarge int
}

func newTester(ctx context.Context, sys *chr.System, s subject) *tester {
	return &tester{subject: s, ctx: ctx, sys: sys, random: rand.New(rand.NewPCG(1, 2)), tooLarge: largestRun + 1}
}

func (t *tester) done() bool {
	return t.counterexample != "" || t.timeouts >= maxTimeouts || t.ctx.Err() != nil
}

type outcome struct{ Kind, Explanation string }

// ask calls a predicate of check.pl on the subject, and reports whether it has succeeded in time.
func (t *tester) ask(limit time.Duration, result any, name string, index int, values []engine.Term) bool {
	if t.done() {
		return false
	}
	ctx, cancel := context.WithTimeout(t.ctx, limit)
	defer cancel()
	err := t.sys.QuerySolution(ctx, "call(rrru_check:"+name+", ?, ?, ?, Result)", t.ID, index, values).Scan(result)
	if errors.Is(err, context.DeadlineExceeded) {
		t.timeouts++
	}
	return err == nil
}

// trial runs a trial of check.pl. Its outcome is "unfit" if it cannot be finished.
func (t *tester) trial(limit time.Duration, name string, index int, values []engine.Term) outcome {
	var found struct{ Result outcome }
	if !t.ask(limit, &found, name, index, values) {
		return outcome{Kind: "unfit"}
	}
	return found.Result
}

// schemeTrial compares the rule of a level, which takes 2^level steps, with the next.
// Sizes that take too long get no fuel.
func (t *tester) schemeTrial(level, size, fuel int, values []engine.Term) outcome {
	if size >= t.tooLarge {
		fuel = noFuel
	}
	before := t.timeouts
	result := t.trial(trialLimit, fmt.Sprintf("scheme_trial(%d)", fuel), level, values)
	if t.timeouts > before {
		t.tooLarge = min(t.tooLarge, size/2)
	}
	return result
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
	for i, input := range t.Inputs {
		result := t.trial(inputLimit, fmt.Sprintf("input_trial(%d)", inputFuel), i, nil)
		if t.record(result); result.Kind == "unfit" {
			t.unusable = append(t.unusable, input)
		}
	}
	t.timeouts = 0
	modes := t.workingModes()
	for level := range testedLevels {
		for size := 0; size <= largestSize; size += 1 + size/16 {
			for _, mode := range modes {
				for range 1 + len(mode) {
					t.record(t.schemeTrial(level, size, usualFuel, t.values(mode, size)))
				}
			}
		}
	}
	for level := range boundaryLevels {
		if level == testedLevels { // A template for lists doubles in size.
			modes = slices.DeleteFunc(modes, func(mode []kind) bool { return slices.Contains(mode, list) })
		}
		if len(modes) == 0 {
			break
		}
		points := t.boundaries(level)
		for _, mode := range modes {
			for _, point := range points {
				t.testAround(level, mode, point, points)
			}
		}
	}
}

// boundaries returns the integers at which the rule of a level may change its behaviour.
func (t *tester) boundaries(level int) []int64 {
	var found struct{ Result []int64 }
	t.ask(inputLimit, &found, "boundaries", level, nil)
	return found.Result
}

// testAround gives each argument in turn the values next to a point.
func (t *tester) testAround(level int, mode []kind, point int64, points []int64) {
	tries := 1 + 3*max(count(mode, integer)-1, 0) + 3*count(mode, list)
	for _, at := range slices.Concat(places(mode, integer), places(mode, list)) {
		for n := point - 1; n <= point+2; n++ {
			for try := range tries {
				values := t.values(mode, 3)
				for _, i := range places(mode, list) {
					values[i] = engine.List(t.elements(list, 2<<level+1)...)
				}
				// The other integers are small, or beyond n as the end of a count is, or at boundaries too.
				size := max(n, -n)
				for _, i := range places(mode, integer) {
					if i != at && try > 0 && (try <= 3 || t.random.IntN(2) == 0) {
						other := [...]int64{points[t.random.IntN(len(points))], n + 8<<level, n - 8<<level}[try%3]
						values[i], size = engine.Integer(other), max(size, other, -other)
					}
				}
				values[at] = t.valueAt(mode[at], n, level, try)
				// Long runs are few, except where answers are remembered.
				fuel := noFuel
				if size <= largestSize || t.Several && level < testedLevels || level == 0 && try == 0 && n == point+2 {
					fuel = longFuel
				}
				t.record(t.schemeTrial(level, int(min(size, largestRun+1)), fuel, values))
			}
		}
	}
}

// valueAt returns n, a list of that length, or one that has n where the second step of a level starts.
func (t *tester) valueAt(k kind, n int64, level, try int) engine.Term {
	switch {
	case k == integer:
		return engine.Integer(n)
	case try%2 == 0 && 0 <= n && n <= largestRun:
		return engine.List(t.elements(list, int(n))...)
	}
	items := t.elements(list, 2<<level+1)
	items[1<<level] = engine.Integer(n)
	return engine.List(items...)
}

// workingModes finds which arguments of a recursion are integers, which lists
// and which results, by trying them all. It prefers results left unbound.
func (t *tester) workingModes() [][]kind {
	var working [][]kind
	// A recursion may take no step below its greatest boundaries.
	points := t.boundaries(0)
	for _, mode := range t.modes(t.Holes[0]) {
		tries := 4 + 4*len(mode)
		for try := 0; try < tries+min(len(points), 4) && len(working) < usedModes; try++ {
			values := t.values(mode, 4+3*(try%tries))
			if try >= tries {
				integers := places(mode, integer)
				if len(integers) == 0 {
					break
				}
				values[integers[try%len(integers)]] = engine.Integer(points[len(points)-1-(try-tries)] + 4)
			}
			if t.trial(trialLimit, fmt.Sprintf("scheme_trial(%d)", usualFuel), 0, values).Kind != "unfit" {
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

func count(mode []kind, k kind) int { return len(places(mode, k)) }

// places returns the indexes of the arguments of a kind.
func places(mode []kind, k kind) (all []int) {
	for i, other := range mode {
		if other == k {
			all = append(all, i)
		}
	}
	return all
}

func (t *tester) testOperation() {
	for size := range 24 {
		for shape, holes := range t.Holes {
			for _, k := range []kind{integer, orderedSet, atom} {
				for range 6 {
					mode := slices.Repeat([]kind{k}, holes)
					t.record(t.trial(trialLimit, "operation_trial", shape, []engine.Term{t.operands(mode, size), t.operands(mode, size), t.operands(mode, size)}))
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
	return engine.List(t.elements(k, n)...)
}

// elements returns those of a list of length n, or of a set of about half that.
func (t *tester) elements(k kind, n int) []engine.Term {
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
	return items
}
