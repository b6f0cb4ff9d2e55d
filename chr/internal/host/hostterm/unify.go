package hostterm

import (
	"math"

	"github.com/ichiban/prolog/engine"
)

// Bind binds the unbound variable v, which cannot fail.
func Bind(env *engine.Env, v engine.Variable, t engine.Term) *engine.Env {
	env, _ = env.Unify(v, t)
	return env
}

func IsUnbound(v engine.Variable, env *engine.Env) bool {
	_, unbound := env.Resolve(v).(engine.Variable)
	return unbound
}

// Unify is the host's unification, but without recursion, safe on cyclic terms,
// and binding the newer of two variables. It binds none that is locked, and also
// returns the oldest that it bound, or 0.
func Unify(a, b engine.Term, env *engine.Env, locked func(engine.Variable) bool) (_ *engine.Env, oldest engine.Variable, ok bool) {
	env, ok = zip(a, b, env, func(a, b engine.Term, env *engine.Env) (*engine.Env, bool) {
		x, canBindA := a.(engine.Variable)
		y, canBindB := b.(engine.Variable)
		canBindA, canBindB = canBindA && !locked(x), canBindB && !locked(y)
		switch {
		case canBindB && (!canBindA || y > x):
			x, b = y, a
		case !canBindA:
			return nil, false
		}
		if oldest == 0 || x < oldest {
			oldest = x
		}
		return Bind(env, x, b), true
	})
	return env, oldest, ok
}

// Identical is ==/2.
func Identical(a, b engine.Term, env *engine.Env) bool {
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
		if compounds++; compounds == Small {
			visited = map[[2]any]bool{}
		}
		if visited != nil {
			key := [2]any{HostSource{}.Identity(pair[0], x), HostSource{}.Identity(pair[1], y)}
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
