package bridge

import (
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file is what the host engine needs of a session besides calls to the core.

// Lowered returns a built-in that runs lowered clauses, beginning with start.
// They must keep the session's Choices up to date.
func Lowered(start Starter) core.Nondet { return callHost(true, start) }

// Machine returns the machine that the session belongs to.
func (s *Session) Machine() *core.Machine { return s.b.m }

// Guard says which variables the guard of a rule cannot bind.
type Guard interface{ Locks(engine.Variable) bool }

func (s *Session) locks(v engine.Variable) bool { return s.Guard != nil && s.Guard.Locks(v) }

// locksAll reports whether there is a guard, and it locks all of these variables,
// none of which has been bound.
func (s *Session) locksAll(vars []engine.Variable, env *engine.Env) bool {
	return s.Guard != nil && !slices.ContainsFunc(vars, func(v engine.Variable) bool {
		return !s.Guard.Locks(v) || env.Resolve(v) != v
	})
}

// Unify unifies two terms. It fails rather than bind a variable that the guard locks,
// and notes the oldest variable that it binds, for MayWake.
func (s *Session) Unify(a, b engine.Term, env *engine.Env) (*engine.Env, bool) {
	env, oldest, ok := hostterm.Unify(a, b, env, s.locks)
	if oldest != 0 && (s.oldestBound == 0 || oldest < s.oldestBound) {
		s.oldestBound = oldest
	}
	return env, ok
}

// MayWake reports whether the unifications since it was last asked may have
// bound a watched variable.
func (s *Session) MayWake() bool {
	oldest := s.oldestBound
	s.oldestBound = 0
	return oldest != 0 && oldest <= s.newestWatched
}

// Watched returns the variables whose binding in env must wake something.
func (s *Session) Watched(env *engine.Env) []engine.Variable {
	s.rewind(env)
	return s.links().watched
}

// Once runs a search inside the present one, as far as its first solution.
func (s *Session) Once(start func() *engine.Promise) (bool, error) {
	if s.b.nesting >= maxNesting {
		return false, term.ResourceError("host_nesting")
	}
	s.b.nesting++
	defer func() { s.b.nesting-- }()
	return start().Force(s.watch)
}

// Words builds two terms on top of the heap.
func (s *Session) Words(a, b engine.Term, env *engine.Env) (_, _ heap.Word) {
	in := inbound{b: s.b, env: env}
	return in.word(a), in.word(b)
}

// Spend accounts for nodes of terms that are being built in the host. It raises
// an error if the computation must end.
func (s *Session) Spend(nodes int) { s.watch.spend(nodeBytes * nodes) }

// Exception returns an error of the host of m as one that catch/3 can catch.
func Exception(m *core.Machine, err error) *term.Exception { return of(m).exception(err) }
