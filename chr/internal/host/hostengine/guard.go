package hostengine

import (
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// lock says which variables a guard cannot bind. The host numbers its variables
// in order of creation.
type lock struct {
	// entry is newer than every variable from before the guard.
	entry  engine.Variable
	locals []engine.Term
}

// listedLock locks the variables of one term.
type listedLock map[engine.Variable]*term.Var

func (l listedLock) Locks(v engine.Variable) bool { return l[v] != nil }

func newLock(locals engine.Term, env *engine.Env) bridge.Guard {
	l := &lock{entry: engine.NewVariable()}
	for items := (engine.ListIterator{List: locals, Env: env}); items.Next(); {
		if only, ok := hostterm.Match(items.Current(), hostterm.FromAtom(atomGuard), 1); ok {
			listed := listedLock{}
			hostterm.ToTree(&hostterm.Names{}, only, env, listed, nil)
			return listed
		}
		l.locals = append(l.locals, env.Resolve(items.Current()))
	}
	return l
}

func (l *lock) Locks(v engine.Variable) bool {
	return v < l.entry && !slices.Contains(l.locals, engine.Term(v))
}

// guard calls e once, under the lock that the locals of its step describe.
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
