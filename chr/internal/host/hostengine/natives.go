package hostengine

import (
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/internal/term"
)

// native is a built-in of lowered clauses that works on the host's own terms, which
// spares copying them to the core and back. It handles the usual modes. For any other,
// or for an error, it declines, and the core runs the goal.
type native func(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict)

type verdict uint8

const (
	declined verdict = iota
	failed
	succeeded
)

func decide(env *engine.Env, ok bool) (*engine.Env, verdict) {
	if ok {
		return env, succeeded
	}
	return nil, failed
}

func (n native) try(s *session, a []engine.Term, env *engine.Env) (solved *engine.Env, v verdict) {
	for i := range a {
		a[i] = env.Resolve(a[i])
	}
	if bridge.Attempt(func() { solved, v = n(s, a, env) }) != nil {
		return nil, declined
	}
	return solved, v
}

var natives = map[term.Indicator]native{
	term.NewIndicator("true", 0):  test(func([]engine.Term, *engine.Env) bool { return true }),
	term.NewIndicator("fail", 0):  test(func([]engine.Term, *engine.Env) bool { return false }),
	term.NewIndicator("false", 0): test(func([]engine.Term, *engine.Env) bool { return false }),

	term.NewIndicator("=", 2):   unifyNative,
	term.NewIndicator("==", 2):  test(func(a []engine.Term, env *engine.Env) bool { return hostterm.Identical(a[0], a[1], env) }),
	term.NewIndicator(`\==`, 2): test(func(a []engine.Term, env *engine.Env) bool { return !hostterm.Identical(a[0], a[1], env) }),

	term.NewIndicator("var", 1):      typeTest(hostterm.Is[engine.Variable]),
	term.NewIndicator("nonvar", 1):   typeTest(func(t engine.Term) bool { return !hostterm.Is[engine.Variable](t) }),
	term.NewIndicator("compound", 1): typeTest(hostterm.Is[engine.Compound]),
	term.NewIndicator("integer", 1):  typeTest(isInteger),
	term.NewIndicator("number", 1):   typeTest(isNumber),

	term.NewIndicator("is", 2):  evaluate,
	term.NewIndicator("<", 2):   comparison(-1),
	term.NewIndicator("=<", 2):  comparison(-1, 0),
	term.NewIndicator("=:=", 2): comparison(0),
	term.NewIndicator(">=", 2):  comparison(0, 1),
	term.NewIndicator(">", 2):   comparison(1),
	term.NewIndicator(`=\=`, 2): comparison(-1, 1, arith.Unordered),

	term.NewIndicator("functor", 3):    functor,
	term.NewIndicator("arg", 3):        argument,
	term.NewIndicator("copy_term", 2):  copyTerm,
	term.NewIndicator("append", 3):     appendLists,
	term.NewIndicator("$chr_match", 2): matchOneWay,
}

func isInteger(t engine.Term) bool {
	return hostterm.Is[engine.Integer](t) || hostterm.Is[hostterm.BigInt](t)
}

func isNumber(t engine.Term) bool {
	return isInteger(t) || hostterm.Is[engine.Float](t) || hostterm.Is[hostterm.Fraction](t)
}

func test(holds func(a []engine.Term, env *engine.Env) bool) native {
	return func(_ *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
		return decide(env, holds(a, env))
	}
}

func typeTest(holds func(engine.Term) bool) native {
	return test(func(a []engine.Term, _ *engine.Env) bool { return holds(a[0]) })
}

func unifyNative(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	return decide(s.Unify(a[0], a[1], env))
}

// evaluate is is/2. It borrows the core's evaluator, and the top of its heap.
func evaluate(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	m := s.m
	defer m.Undo(m.Mark())
	expression, _ := s.Words(a[1], hostterm.Nil, env)
	value := m.Arith.Eval(&m.Heap, expression)
	return decide(s.Unify(a[0], s.Constant(value), env))
}

// comparison returns the arithmetic test that accepts these orders.
func comparison(orders ...int) native {
	return func(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
		m := s.m
		defer m.Undo(m.Mark())
		left, right := s.Words(a[0], a[1], env)
		return decide(env, slices.Contains(orders, m.Arith.Compare(&m.Heap, left, right)))
	}
}

func functor(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	c, ok := a[0].(engine.Compound)
	if !ok {
		return nil, declined
	}
	if env, ok = s.Unify(a[1], hostterm.FromAtom(hostterm.ToFunctor(c)), env); !ok {
		return nil, failed
	}
	return decide(s.Unify(a[2], engine.Integer(c.Arity()), env))
}

func argument(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	n, _ := a[0].(engine.Integer)
	c, ok := a[1].(engine.Compound)
	if !ok || n < 1 || int(n) > c.Arity() {
		return nil, declined
	}
	return decide(s.Unify(a[2], c.Arg(int(n)-1), env))
}

func copyTerm(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	fresh := map[engine.Term]engine.Term{}
	leaf := func(t engine.Term) engine.Term {
		if !hostterm.Is[engine.Variable](t) {
			return t
		}
		if fresh[t] == nil {
			fresh[t] = engine.NewVariable()
		}
		return fresh[t]
	}
	copied, _ := hostterm.Rebuild(hostterm.HostSource{Env: env}, a[0], leaf, func(c engine.Term, args []engine.Term) engine.Term {
		s.m.Poll()
		s.Spend(len(args))
		return c.(engine.Compound).Functor().Apply(slices.Clone(args)...)
	})
	for _, v := range s.Watched(env) {
		if fresh[env.Resolve(v)] != nil {
			return nil, declined // Only the core can copy attributes.
		}
	}
	return decide(s.Unify(a[1], copied, env))
}

func appendLists(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	var items []engine.Term
	for list := a[0]; list != hostterm.Nil; {
		cell, ok := hostterm.Match(list, hostterm.Cons, 2)
		if !ok || len(items) > hostterm.MaxDepth { // perhaps cyclic
			return nil, declined
		}
		items, list = append(items, cell.Arg(0)), env.Resolve(cell.Arg(1))
	}
	s.Spend(len(items))
	joined := a[1]
	for _, item := range slices.Backward(items) {
		joined = engine.Cons(item, joined)
	}
	return decide(s.Unify(a[2], joined, env))
}

func matchOneWay(s *session, a []engine.Term, env *engine.Env) (*engine.Env, verdict) {
	if hostterm.Is[engine.Variable](a[0]) {
		return nil, failed
	}
	return unifyNative(s, a, env)
}
