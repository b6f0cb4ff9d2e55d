package bridge

import (
	"math"
	"slices"

	"github.com/ichiban/prolog/engine"
)

// lock says which variables a guard cannot bind. The host numbers its variables
// in order of creation.
type lock struct {
	// entry is newer than every variable from before the guard.
	entry  engine.Variable
	locals []engine.Term
}

func newLock(locals engine.Term, env *engine.Env) *lock {
	l := &lock{entry: engine.NewVariable()}
	for items := (engine.ListIterator{List: locals, Env: env}); items.Next(); {
		l.locals = append(l.locals, env.Resolve(items.Current()))
	}
	return l
}

func (l *lock) holds(v engine.Variable) bool {
	return l != nil && v < l.entry && !slices.Contains(l.locals, engine.Term(v))
}

// holdsAll reports whether there is a guard, and it locks all of these variables,
// none of which has been bound.
func (l *lock) holdsAll(vars []engine.Variable, env *engine.Env) bool {
	return l != nil && !slices.ContainsFunc(vars, func(v engine.Variable) bool {
		return !l.holds(v) || env.Resolve(v) != v
	})
}

// unify is the host's unification, but without recursion, safe on cyclic terms,
// binding the newer of two variables, and minding guards and wake-ups.
func (s *session) unify(a, b engine.Term, env *engine.Env) (*engine.Env, bool) {
	return zip(a, b, env, func(a, b engine.Term, env *engine.Env) (*engine.Env, bool) {
		x, canBindA := a.(engine.Variable)
		y, canBindB := b.(engine.Variable)
		canBindA, canBindB = canBindA && !s.lock.holds(x), canBindB && !s.lock.holds(y)
		switch {
		case canBindB && (!canBindA || y > x):
			x, b = y, a
		case !canBindA:
			return nil, false
		}
		if s.oldestBound == 0 || x < s.oldestBound {
			s.oldestBound = x
		}
		return bind(env, x, b), true
	})
}

// identical is ==/2.
func identical(a, b engine.Term, env *engine.Env) bool {
	_, ok := zip(a, b, env, func(_, _ engine.Term, _ *engine.Env) (*engine.Env, bool) { return nil, false })
	return ok
}

// zip walks two terms side by side. Where they differ, other than as two
// compounds, it asks reconcile.
func zip(a, b engine.Term, env *engine.Env, reconcile func(a, b engine.Term, env *engine.Env) (*engine.Env, bool)) (*engine.Env, bool) {
	var visited map[[2]any]bool
	var buffer [8][2]engine.Term
	todo := append(buffer[:0], [2]engine.Term{a, b})
	for compounds := 0; len(todo) > 0; {
		pair := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		a, b = env.Resolve(pair[0]), env.Resolve(pair[1])
		x, isCompoundA := a.(engine.Compound)
		y, isCompoundB := b.(engine.Compound)
		if !isCompoundA || !isCompoundB {
			if !sameLeaf(a, b) {
				var ok bool
				if env, ok = reconcile(a, b, env); !ok {
					return nil, false
				}
			}
			continue
		}
		if x.Functor() != y.Functor() || x.Arity() != y.Arity() {
			return nil, false
		}
		if compounds++; compounds == smallTerm {
			visited = map[[2]any]bool{}
		}
		if visited != nil {
			key := [2]any{hostSource{}.identity(pair[0], x), hostSource{}.identity(pair[1], y)}
			if visited[key] {
				continue
			}
			visited[key] = key[0] != nil && key[1] != nil
		}
		for i := x.Arity() - 1; i >= 0; i-- {
			todo = append(todo, [2]engine.Term{x.Arg(i), y.Arg(i)})
		}
	}
	return env, true
}

// sameLeaf compares two terms that are not both compounds.
func sameLeaf(a, b engine.Term) bool {
	if x, ok := a.(engine.Float); ok {
		y, ok := b.(engine.Float)
		return ok && math.Float64bits(float64(x)) == math.Float64bits(float64(y))
	}
	return a == b
}
