package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func solver(integers bool) Solver {
	return Solver{IsInteger: func(int) bool { return integers }, Spend: func(int) {}}
}

func TestIntegersAndReals(t *testing.T) {
	x := Variable(0)
	between := []Fact{Less(Constant(17), x), Less(x, Constant(18))}
	if !solver(true).Refutes(between) || solver(false).Refutes(between) {
		t.Error("only a real number lies between 17 and 18")
	}
	if !solver(false).Refutes([]Fact{Less(x, Constant(0)), AtMost(Constant(0), x)}) {
		t.Error("no number is both below 0 and not")
	}
	if huge := x.Times(math.MaxInt32).Times(math.MaxInt32).Times(4); !huge.TooLarge {
		t.Errorf("%v has wrapped around", huge)
	}
}

func TestAgainstAllPoints(t *testing.T) {
	const reach, rounds = 3, 400
	random, missed := rand.New(rand.NewPCG(1, 1)), 0
	for range rounds {
		var facts []Fact
		for v := range 3 {
			sum := Constant(random.Int64N(13) - 6)
			for u := range 3 {
				sum = sum.Plus(random.Int64N(7)-3, Variable(u))
			}
			facts = append(facts, Fact{sum, v == 0}, AtMost(sum, Constant(random.Int64N(4))), AtMost(Constant(-reach), Variable(v)), AtMost(Variable(v), Constant(reach)))
		}
		fits := func(values map[int]int64) bool {
			return !slices.ContainsFunc(facts, func(f Fact) bool { n, _ := f.At(values).Value(); return n < 0 || n == 0 && f.Strict })
		}
		exists := false
		for i, side := int64(0), int64(2*reach+1); i < side*side*side; i++ {
			exists = exists || fits(map[int]int64{0: i%side - reach, 1: i/side%side - reach, 2: i/side/side - reach})
		}
		refuted := solver(true).Refutes(facts)
		if example, found := solver(true).Example(facts); found != exists || found && !fits(example) || refuted && exists {
			t.Fatalf("%v: a solution exists: %v; refuted: %v; example: %v, %v", facts, exists, refuted, example, found)
		}
		if !exists && !refuted {
			missed++
		}
	}
	if missed > rounds/10 {
		t.Errorf("%d contradictions were missed", missed)
	}
}
