package symbolic

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/linear"
	"github.com/gochr/gochr/internal/term"
)

// Answer is the outcome of a test.
type Answer uint8

// The answers. Code relies on their order: of two that are not No, max gives the less certain.
const (
	No Answer = iota
	Yes
	// Maybe says that this package cannot tell.
	Maybe
	// Raises says that the test raises an error.
	Raises
)

func answer(holds bool) Answer {
	if holds {
		return Yes
	}
	return No
}

func (a Answer) not() Answer {
	if a == Yes || a == No {
		return answer(a == No)
	}
	return a
}

// Domain says what variables stand for.
type Domain uint8

// The domains.
const (
	// Concrete has no unknowns: a variable is just an unbound variable.
	Concrete Domain = iota
	// Integers takes an unknown for an integer once it is evaluated.
	Integers
	// Numbers takes it for anything that evaluates, such as 0.5 or 1+2.
	Numbers
)

// Setting is what holds in all cases.
type Setting struct {
	*Program
	*Budget
	Domain Domain
	// Changing says that rules may bind unknowns. What a test finds out about their form in one
	// state then need not hold in another, so only [World.Assume] splits on that.
	Changing bool
	// Mixed has the constraints that may hold other terms where a guard expects a number.
	// For these, only [World.Assume] takes a guard as a sign that an unknown is a number.
	Mixed map[term.Indicator]bool
}

// World is one case.
type World struct {
	Setting
	// Splits allows tests to split the case. Without it they answer Maybe.
	Splits bool
	// Obstacle is the last goal of a body that could not be run.
	Obstacle term.Term

	// choices has the way taken at each split. Those from made on are still to be replayed.
	choices []bool
	made    int
	// assuming is set during Assume, and wary while a guard on a Mixed constraint runs.
	assuming, wary bool

	// bound, classes, distinct and facts are the assumptions.
	bound    term.Substitution
	classes  map[*term.Var]class
	distinct [][2]term.Term
	facts    []linear.Fact
	// open has the variables that the running guard has introduced, and so may bind.
	open term.VarSet
	numbers
	// calc is nil until it is needed.
	calc *calculator
}

// maxSplits bounds the splits on the way to one case, since a recursion may split for ever.
const maxSplits = 40

// impossible is the panic that ends a case whose assumptions contradict each other.
type impossible struct{}

// Cases calls run for each case, until it returns false. run must do the same each time, as
// far as the answers that it gets are the same.
func (s Setting) Cases(run func(*World) (more bool)) {
	for choices := []bool{}; ; choices[len(choices)-1] = false {
		s.Spend(20)
		w := &World{
			Setting: s, Splits: true, choices: choices, bound: term.Substitution{}, classes: map[*term.Var]class{}, open: term.VarSet{},
			numbers: numbers{values: map[*term.Var]linear.Expr{}},
		}
		if !w.runs(run) {
			return
		}
		choices = w.choices
		for len(choices) > 0 && !choices[len(choices)-1] {
			choices = choices[:len(choices)-1]
		}
		if len(choices) == 0 {
			return
		}
	}
}

func (w *World) runs(run func(*World) bool) (more bool) {
	defer func() {
		if r := recover(); r == (impossible{}) {
			more = true
		} else if r != nil {
			panic(r)
		}
	}()
	return run(w)
}

// Depth counts the splits that have led to this case so far.
func (w *World) Depth() int { return w.made }

// split returns Yes in one case and No in another, or Maybe if it may not split.
func (w *World) split() Answer {
	if !w.Splits || w.made == maxSplits {
		return Maybe
	}
	if w.made++; w.made > len(w.choices) {
		w.choices = append(w.choices, true)
	}
	return answer(w.choices[w.made-1])
}

// splitOnForm is split for a question that binding a variable could answer anew.
func (w *World) splitOnForm() Answer {
	if w.Changing && !w.assuming {
		return Maybe
	}
	return w.split()
}

// decide tests an inequality.
func (w *World) decide(f linear.Fact) Answer {
	if n, ok := f.Value(); ok {
		return answer(n > 0 || n == 0 && !f.Strict)
	}
	switch {
	case f.TooLarge:
		return Maybe
	case w.refutes(f):
		return No
	case w.refutes(f.Not()):
		return Yes
	}
	a := w.split()
	if a == Yes {
		w.facts = append(w.facts, f)
	} else if a == No {
		w.facts = append(w.facts, f.Not())
	}
	return a
}

func (w *World) decideEqual(a, b linear.Expr) Answer {
	below := w.decide(linear.AtMost(a, b))
	if below == No {
		return No
	}
	if above := w.decide(linear.AtMost(b, a)); above != Yes {
		return above
	}
	return below
}

func (w *World) solver() linear.Solver {
	return linear.Solver{Spend: w.Spend, IsInteger: func(symbol int) bool {
		return w.symbols[symbol] == nil || w.Domain == Integers || w.classes[w.symbols[symbol]] == integer
	}}
}

func (w *World) refutes(more ...linear.Fact) bool {
	return w.solver().Refutes(slices.Concat(more, w.facts))
}

// Example returns small integers that fit the case, for those of the unknowns that have been evaluated.
func (w *World) Example(unknowns []*term.Var) term.Substitution {
	example := term.Substitution{}
	values, _ := w.solver().Example(w.facts) // whoever uses it runs it, and so finds out if it does not fit
	for _, v := range unknowns {
		if e, evaluated := w.values[v]; evaluated {
			n, _ := e.At(values).Value()
			example[v] = term.Int(n)
		}
	}
	return example
}
