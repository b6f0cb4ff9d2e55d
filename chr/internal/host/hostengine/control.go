package hostengine

import (
	"context"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// directSteps is how many continuations may be called one inside another before
// returning to the host's loop, which unwinds the Go stack.
const directSteps = 32

var (
	hostMetaCall = engine.NewAtom("call")
	// cutsThrough holds the goals that may cut the conjunction around them.
	cutsThrough = []engine.Atom{hostCut, hostterm.Colon, hostterm.Or, engine.NewAtom("|"), hostterm.If, engine.NewAtom("*->")}
)

// activation is one call of a routine.
type activation struct {
	hostterm.Opaque
	args []engine.Term
	// choices is what the session had before the call.
	choices bool
	// committed says that a soft cut has ruled out the remaining clauses.
	committed bool
	// cut cuts back to the barrier, sets a new one, and goes on with next.
	cut, next engine.Cont
}

// proceed goes on with k, after whatever the latest bindings have woken.
func (s *session) proceed(k engine.Cont, env *engine.Env) *engine.Promise {
	if s.MayWake() {
		return engine.Delay(func(context.Context) *engine.Promise { return s.Wake(k, env) })
	}
	if s.steps++; s.steps%directSteps != 0 {
		return k(env)
	}
	return engine.Delay(func(context.Context) *engine.Promise { return k(env) })
}

func (s *session) activate(e *entry, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	self := &activation{args: args, choices: s.Choices}
	// The host has no last calls, so a deep recursion returns through nested Go calls.
	// proceed keeps those from overflowing the stack.
	exit := func(env *engine.Env) *engine.Promise { return s.proceed(k, env) }
	if !e.barrier {
		return e.vm.Arrive(e.name, []engine.Term{self}, exit, env)
	}
	self.next = func(env *engine.Env) *engine.Promise {
		return e.vm.Arrive(e.name, []engine.Term{self}, exit, env)
	}
	return e.vm.Arrive(hostBarrier, []engine.Term{self}, engine.Failure, env)
}

// enterClause is '$enter'(Self, Head, Last).
func enterClause(_ *engine.VM, self, head, last engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	s, a := sessionOf(env), env.Resolve(self).(*activation)
	if a.committed {
		return engine.Bool(false)
	}
	s.Choices = a.choices || last != hostterm.True
	for i, arg := range a.args {
		var ok bool
		if env, ok = s.Unify(head.(engine.Compound).Arg(i), arg, env); !ok {
			return engine.Bool(false)
		}
	}
	return s.proceed(k, env)
}

// underBarrier is '$under'/1. The host can cut only by running a ! in a clause, so a
// routine that needs several cuts runs inside the first goal of the clause below.
// underBarrier saves the continuation that leads to the !. Calling it removes the
// routine's choice points, and sets up a new barrier for the next cut.
//
//	'$barrier'(Self) :- '$under'(Self), !, '$barrier'(Self).
func underBarrier(_ *engine.VM, self engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	a := env.Resolve(self).(*activation)
	next := a.next
	a.cut, a.next = k, nil
	return next(env)
}

func (s *session) cutToBarrier(self engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	a := env.Resolve(self).(*activation)
	s.Choices, a.next = a.choices, k
	return a.cut(env)
}

func (s *session) afterCut(self engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	s.Choices = env.Resolve(self).(*activation).choices
	return k(env)
}

func (s *session) softCut(self engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	env.Resolve(self).(*activation).committed = true
	return k(env)
}

// call runs any goal. What is not a plain call, or is in error, goes to the core.
func (s *session) call(from bridge.Caller, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	name, args, ok := callable(env.Resolve(goal))
	switch {
	case !ok:
	case name == hostterm.Colon && len(args) == 2:
		if module, ok := env.Resolve(args[0]).(engine.Atom); ok {
			from.Module = s.m.Module(hostterm.ToAtom(module))
			return s.callLater(from, args[1], k, env)
		}
	case name == hostMetaCall && len(args) > 0:
		if goal, ok := extend(args[0], args[1:], env); ok {
			return s.callLater(from, goal, k, env)
		}
	case name == hostterm.Comma && len(args) == 2:
		if goals, ok := plainConjuncts(goal, env); ok {
			return s.callAll(from, goals, k, env)
		}
	default:
		return s.callPredicate(from, name, args, k, env)
	}
	return s.CallCore(from, goal, k, env)
}

func (s *session) callLater(from bridge.Caller, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	return engine.Delay(func(context.Context) *engine.Promise { return s.call(from, goal, k, env) })
}

func (s *session) callAll(from bridge.Caller, goals []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	if len(goals) == 0 {
		return k(env)
	}
	return s.call(from, goals[0], func(env *engine.Env) *engine.Promise { return s.callAll(from, goals[1:], k, env) }, env)
}

func (s *session) callPredicate(from bridge.Caller, name engine.Atom, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	var t target
	if err := bridge.Attempt(func() { t = programOf(s.m).target(callee{from.Module, name, len(args)}) }); err != nil {
		return s.Fail(err)
	}
	if t.entry != nil {
		for _, i := range t.qualified {
			if _, ok := hostterm.Match(env.Resolve(args[i]), hostterm.Colon, 2); !ok {
				args[i] = hostterm.Colon.Apply(hostterm.FromAtom(from.Module.Name), args[i])
			}
		}
		return s.activate(t.entry, args, k, env)
	}
	if t.refused {
		pi := term.Indicator{Name: hostterm.ToAtom(name), Arity: len(args)}
		return s.Fail(term.PermissionError("call", "procedure_on_host_engine", pi.Term()))
	}
	if t.native != nil {
		switch solved, v := t.native.try(s, args, env); v {
		case succeeded:
			return s.proceed(k, solved)
		case failed:
			return engine.Bool(false)
		}
	}
	return s.CallCore(from, name.Apply(args...), k, env)
}

func callable(t engine.Term) (name engine.Atom, args []engine.Term, ok bool) {
	if c, ok := t.(engine.Compound); ok {
		return c.Functor(), hostterm.Arguments(c), true
	}
	name, ok = t.(engine.Atom)
	return name, nil, ok
}

// extend adds arguments to a closure that has at most one module.
func extend(closure engine.Term, extra []engine.Term, env *engine.Env) (goal engine.Term, ok bool) {
	if len(extra) == 0 {
		return closure, true
	}
	closure = env.Resolve(closure)
	qualified, hasModule := hostterm.Match(closure, hostterm.Colon, 2)
	if hasModule {
		closure = env.Resolve(qualified.Arg(1))
	}
	name, args, ok := callable(closure)
	if !ok || name == hostterm.Colon {
		return nil, false
	}
	if goal = name.Apply(append(args, extra...)...); hasModule {
		goal = hostterm.Colon.Apply(qualified.Arg(0), goal)
	}
	return goal, true
}

// plainConjuncts flattens a conjunction in which nothing can cut.
func plainConjuncts(goal engine.Term, env *engine.Env) (goals []engine.Term, ok bool) {
	for todo := []engine.Term{goal}; len(todo) > 0; {
		goal, todo = env.Resolve(todo[len(todo)-1]), todo[:len(todo)-1]
		name, args, ok := callable(goal)
		_, unbound := goal.(engine.Variable)
		switch {
		case !ok && !unbound, slices.Contains(cutsThrough, name), len(goals)+len(todo) > hostterm.MaxDepth: // perhaps cyclic
			return nil, false
		case name == hostterm.Comma && len(args) == 2:
			todo = append(todo, args[1], args[0])
		default:
			goals = append(goals, goal)
		}
	}
	return goals, true
}
