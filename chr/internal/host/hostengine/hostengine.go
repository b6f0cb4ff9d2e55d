// Package hostengine runs the program's clauses on the virtual machine of the host, for
// --engine=host. It first rewrites, or "lowers", them to avoid the host's faults: see
// lower.go. Their built-ins and store primitives are calls back to the core.
package hostengine

import (
	"context"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
)

var key = core.NewKey()

// Configure says whether the host runs the clauses of m, which must have a bridge.
func Configure(m *core.Machine, enabled bool) {
	if m.Divert = nil; enabled {
		m.Divert = divert
	}
}

// runsOnHost reports whether the host engine takes over p. The database and
// the tabled predicates stay in the core.
func runsOnHost(m *core.Machine, p *core.Proc) bool {
	return !p.Dynamic && !p.IsBuiltin() && p.NumClauses() > 0 && m.Tabling(p) == nil && bridge.IsProgram(m, p.Module)
}

// divert makes the core's calls of p run on the host.
func divert(m *core.Machine, p *core.Proc) core.Nondet {
	if !runsOnHost(m, p) {
		return nil
	}
	return bridge.Lowered(func(link *bridge.Session, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		s := &session{Session: link, m: link.Machine()}
		e, env := programOf(s.m).entry(p), hostterm.Bind(env, sessionVar, s)
		return engine.Delay(func(context.Context) *engine.Promise { return s.activate(e, args, k, env) })
	})
}

// programOf returns the lowered form of the program as it is now.
func programOf(m *core.Machine) *loweredProgram {
	p, _ := m.Extension(key).(*loweredProgram)
	if p == nil || p.generation != m.Generation() {
		p = newLoweredProgram(m)
		m.SetExtension(key, p)
	}
	return p
}

// Clone implements core.Extension. The twin lowers its clauses for itself.
func (*loweredProgram) Clone(*core.Machine) core.Extension { return (*loweredProgram)(nil) }

// session is one call of the core to lowered clauses.
type session struct {
	*bridge.Session
	m *core.Machine
	// steps counts the continuations that have been called.
	steps int
}

// sessionVar is bound, in the environments of a session, to that session.
var sessionVar = engine.NewVariable()

func sessionOf(env *engine.Env) *session { return env.Resolve(sessionVar).(*session) }
