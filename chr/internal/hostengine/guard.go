package hostengine

import (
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

func (l *lock) Locks(v engine.Variable) bool {
	return v < l.entry && !slices.Contains(l.locals, engine.Term(v))
}

// guard calls e once, with all existing variables locked except the locals.
func (s *session) guard(e *entry, locals engine.Term, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	outer, choices := s.Guard, s.Choices
	s.Guard = newLock(locals, env)
	ok, err := s.Once(func() *engine.Promise {
		return s.activate(e, args, func(solved *engine.Env) *engine.Promise {
			env = solved
			return engine.Bool(true)
		}, env)
	})
	s.Guard, s.Choices = outer, choices
	switch {
	case err != nil:
		return s.Fail(err)
	case !ok:
		return engine.Bool(false)
	}
	return s.proceed(k, env)
}
