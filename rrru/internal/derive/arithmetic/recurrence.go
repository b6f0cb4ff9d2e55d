package arithmetic

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// window turns several recursive calls into one. Each call moves the counters
// by a multiple of one unit, so a single call that moves by the unit and
// returns the results of the last few positions has them all.
type window struct {
	unit map[poly.Symbol]poly.Poly
	// lags[k] maps each result slot to its symbol k units further on.
	lags []map[poly.Symbol]poly.Symbol
	// leastDepth is a depth from which the plain rules call every position of
	// the last window too.
	leastDepth int
	// distances says how many units each call moves.
	distances []int
}

// depthFor returns the depth from which the plain rules make more calls than cost
// gives for that depth.
func (w *window) depthFor(cost func(depth int) int) int {
	calls := []int{1}
	for depth := 1; ; depth++ {
		total := 1
		for _, distance := range w.distances {
			total += calls[max(depth-distance, 0)]
		}
		if calls = append(calls, total); total > cost(depth) {
			return depth
		}
	}
}

// maxLag bounds a window, whose scheme grows with the cube of its width.
const maxLag = 25

// slide sets up the window, and says in renaming where each call's results are.
func (l *loop) slide(renaming map[poly.Symbol]poly.Poly) *rules.Message {
	if why := l.repeatable(); why != nil {
		return why
	}
	unit, distances, why := l.distances()
	if why != nil {
		return why
	}
	width := slices.Max(distances)
	w := &window{unit: unit, leastDepth: width + gapless(distances), distances: distances}
	l.window, l.updates = w, map[poly.Symbol]value{}
	for s, step := range unit {
		l.updates[s] = value{Poly: poly.Var(s).Add(step)}
	}
	for k := range width {
		lag := map[poly.Symbol]poly.Symbol{}
		for _, s := range l.withRole(result) {
			if lag[s] = s; k > 0 {
				lag[s] = l.newSymbol(result)
				l.updates[lag[s]] = value{Poly: poly.Var(w.lags[k-1][s])}
				l.extra = append(l.extra, lag[s])
			}
		}
		w.lags = append(w.lags, lag)
	}
	for i, c := range l.calls {
		for s, inner := range c.results {
			renaming[inner] = poly.Var(w.lags[distances[i]-1][s])
		}
	}
	return nil
}

// gapless returns the position from which on every one is a sum of distances,
// which have no common divisor.
func gapless(distances []int) int {
	reached, first := []bool{true}, 0
	for n := 1; n < first+slices.Min(distances); n++ {
		reached = append(reached, slices.ContainsFunc(distances, func(d int) bool { return d <= n && reached[n-d] }))
		if !reached[n] {
			first = n + 1
		}
	}
	return first
}

// repeatable checks that one call is as good as many with the same arguments.
func (l *loop) repeatable() *rules.Message {
	if effects := slices.DeleteFunc(l.Effects(l.Goal), l.isThrow); len(effects) > 0 {
		return rules.Because("it has several recursive calls, and ~w is not known to be free of side effects", effects[0])
	}
	return nil
}

func (r *recursion) isThrow(goal Term) bool { return r.Builtin(goal) == "throw/1" }

// distances returns the longest step of the counters that divides that of each
// call, and how many times it does.
func (l *loop) distances() (unit map[poly.Symbol]poly.Poly, distances []int, why *rules.Message) {
	uneven := rules.Because("its recursive calls do not all move the counters by multiples of one fixed step")
	var direction map[poly.Symbol]poly.Poly
	var lengths []*big.Int
	divisor := new(big.Int)
	for _, c := range l.calls {
		steps, length := l.stepsOf(c)
		if length.Sign() == 0 {
			return nil, nil, uneven
		}
		for s, step := range steps {
			if steps[s] = step.Quo(length); direction != nil && !direction[s].Equal(steps[s]) {
				return nil, nil, uneven
			}
		}
		direction, lengths = steps, append(lengths, length)
		divisor.GCD(nil, nil, divisor, length)
	}
	for _, length := range lengths {
		if length.Quo(length, divisor).Cmp(big.NewInt(maxLag)) > 0 {
			return nil, nil, rules.Because("a recursive call reaches more than ~w steps back", term.Int(maxLag))
		}
		distances = append(distances, int(length.Int64()))
	}
	for s, step := range direction {
		direction[s] = step.Mul(poly.Const(divisor))
	}
	return direction, distances, nil
}

// stepsOf returns how far a call moves each counter, and the greatest common
// divisor of that, which is 0 if the call does anything else.
func (l *loop) stepsOf(c call) (steps map[poly.Symbol]poly.Poly, length *big.Int) {
	steps, length = map[poly.Symbol]poly.Poly{}, new(big.Int)
	for s, v := range c.inputs {
		steps[s] = v.Sub(poly.Var(s))
		if v.modulus != nil || !steps[s].Only(l.isUnchanged) {
			return nil, new(big.Int)
		}
		length.GCD(nil, nil, length, steps[s].Content())
	}
	return steps, length
}

// idleSlots finds the arguments that a rule with several calls may shuffle
// freely, like the pegs of the towers of Hanoi: no rule does anything with them
// but pass them on in such places.
func (l *loop) idleSlots(calls int) map[poly.Symbol]bool {
	args := term.Args(l.shape)
	idle := slices.Repeat([]bool{calls > 1}, len(args))
	for range args {
		for _, rule := range l.Rules {
			busy := l.withoutIdle(term.And(rule.Head(), rule.Guard, rule.Body), idle)
			for i, arg := range term.Args(rule.Head()) {
				idle[i] = idle[i] && term.IsVar(arg) && term.Count(arg, busy) == 0 && term.Count(arg, rule.Head()) == 1
			}
		}
	}
	slots := map[poly.Symbol]bool{}
	for i, arg := range args {
		if s, ok := l.slot(arg); ok && idle[i] {
			slots[s] = true
		}
	}
	return slots
}

// withoutIdle blanks the idle arguments of the head and calls of a rule.
func (l *loop) withoutIdle(goals Term, idle []bool) Term {
	return rules.MapLeaves(goals, func(goal Term) Term {
		if !l.IsCall(goal) {
			return goal
		}
		return term.MapArgs(goal, func(i int, arg Term) Term {
			if idle[i] {
				return term.True
			}
			return arg
		})
	})
}
