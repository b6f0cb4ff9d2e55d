package symbolic

import (
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// calculator does the arithmetic of the Concrete domain. It is the machine's own evaluator, so
// floats, fractions and large integers come out as in a real run.
type calculator struct {
	heap.Heap
	arith.Evaluator
}

func (w *World) calculator() *calculator {
	const maxBytes = 1 << 18
	if w.calc == nil {
		w.Spend(50)
		w.calc = &calculator{Evaluator: arith.Evaluator{PreferRationals: w.PreferRationals}}
		w.calc.SetLimit(maxBytes)
	}
	return w.calc
}

// calculate returns the value of an expression without unknowns, if the answer is Yes.
func (w *World) calculate(s *State, t term.Term) (term.Term, Answer) {
	switch t = w.deref(s, t); {
	case term.IsVar(t):
		return nil, Raises
	case w.classOf(s, t)&number != 0:
		return t, Yes
	case !term.IsCallable(t):
		return nil, Maybe
	}
	pi := term.IndicatorOf(t)
	if _, exists := arith.Lookup(pi.Name, pi.Arity); !exists || traits.IsChangeable(pi) {
		return nil, Maybe
	}
	args := make([]term.Term, pi.Arity)
	for i, arg := range term.Args(t) {
		var ok Answer
		if args[i], ok = w.calculate(s, arg); ok != Yes {
			return nil, ok
		}
	}
	if len(args) > 0 {
		t = pi.Name.Of(args...)
	}
	var value term.Term
	ok := w.onHeap(func(c *calculator) { value = c.Export(c.Eval(&c.Heap, c.Import(t, nil)), nil) })
	return value, ok
}

// onHeap runs work, and spends steps for the memory that it takes. It answers Yes or Raises.
func (w *World) onHeap(work func(*calculator)) (ok Answer) {
	c := w.calculator()
	defer func(top int) {
		r := recover()
		if _, raised := r.(*term.Exception); raised {
			ok = Raises
		} else if r != nil {
			panic(r)
		}
		w.Spend(2 + 2*max(0, c.Top-top))
	}(c.Top)
	work(c)
	return Yes
}

// compareKnown is compare for the Concrete domain.
func (w *World) compareKnown(s *State, comparison string, a, b term.Term) Answer {
	a, ok := w.calculate(s, a)
	if ok != Yes {
		return ok
	}
	if b, ok = w.calculate(s, b); ok != Yes {
		return ok
	}
	var order int
	if ok = w.onHeap(func(c *calculator) { order = c.Evaluator.Compare(&c.Heap, c.Import(a, nil), c.Import(b, nil)) }); ok != Yes {
		return ok
	}
	switch comparison {
	case "</2":
		return answer(order == -1)
	case ">/2":
		return answer(order == 1)
	case "=</2":
		return answer(order == -1 || order == 0)
	case ">=/2":
		return answer(order == 1 || order == 0)
	case "=:=/2":
		return answer(order == 0)
	}
	return answer(order != 0)
}

// precedesKnown is precedes for the Concrete domain. The order of variables is not defined.
func (w *World) precedesKnown(s *State, a, b term.Term) Answer {
	a, b = w.Resolve(s, a), w.Resolve(s, b)
	var order int
	if !term.IsGround(a) || !term.IsGround(b) || w.onHeap(func(c *calculator) { order = c.Heap.Compare(c.Import(a, nil), c.Import(b, nil)) }) != Yes {
		return Maybe
	}
	return answer(order < 0)
}
