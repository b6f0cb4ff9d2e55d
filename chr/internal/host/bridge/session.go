package bridge

import (
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// sessionVar is bound, in the environments of a host computation, to its session.
var sessionVar = engine.NewVariable()

var rootName = term.Intern("$roots")

// Session is the core's side of one computation of the host: a call that the
// core made, or a query of the host's own.
//
// The host never says that it has backtracked. So each change to the core's state is
// recorded as a frame, and a new variable, the frame's marker, is bound in the host.
// Backtracking in the host unbinds it. At the host's next call to the core, every frame
// whose marker is unbound is undone.
type Session struct {
	hostterm.Opaque
	b      *Bridge
	frames []frame
	// watch is nil for the host's own queries.
	watch *watch
	// lowered says that the host is running lowered clauses.
	lowered bool
	// counted says that Choices accounts for every choice point of the host.
	counted bool
	// alert says that the host's clauses have been made to wake constraints.
	alert bool
	// overtaken says that the frames were undone for the sake of another query.
	overtaken bool
	// thrown is the last exception of the core, and thrownAs its form in the host.
	thrown   *term.Exception
	thrownAs engine.Exception
	// Choices says whether lowered clauses may have choice points left. It is set
	// afresh wherever the host can resume after backtracking.
	Choices bool
	// Guard is the guard that they are in, if any.
	Guard Guard
	// oldestBound is the oldest variable bound since the last call of MayWake, or 0.
	// newestWatched is the newest variable that a constraint waits on. The host numbers
	// variables by age, so nothing can wake if oldestBound is the larger.
	oldestBound, newestWatched engine.Variable
}

// frame is a change to the core's state that closing its query undoes.
type frame struct {
	marker engine.Variable
	query  *core.Query
	links  *links
}

// links pairs variables of the host with those of the core that were unbound on
// both sides when a frame was made. Bindings cross along them, in both ways.
type links struct {
	hosts []engine.Variable
	// words holds the core's variable for each of hosts, and then the handles.
	words roots
	// watched are the hosts whose binding must wake something.
	watched []engine.Variable
}

// roots protects words from the collector, and follows them when it moves them, until
// the machine backtracks past this point. It holds them as the goal of a query that is
// never run.
type roots struct{ query *core.Query }

func newRoots(m *core.Machine, words []heap.Word) roots {
	return roots{m.Open(m.User(), m.NewStruct(rootName, words...))}
}

func (r roots) at(m *core.Machine, i int) heap.Word { return m.Arg(m.Deref(r.query.Goal()), i) }

// handle stands in the host for a stored constraint or a cursor.
type handle struct {
	hostterm.Opaque
	links *links
	index int
}

// names returns the table of foreign terms, which lowered clauses have no use for.
func (s *Session) names() *hostterm.Names {
	if s.lowered {
		return nil
	}
	return &s.b.foreign
}

// sessionOf returns the session that env belongs to, or nil.
func sessionOf(env *engine.Env) *Session {
	s, _ := env.Resolve(sessionVar).(*Session)
	return s
}

// push adds a frame, and returns env with the frame's marker bound.
func (s *Session) push(query *core.Query, l *links, env *engine.Env) *engine.Env {
	if len(s.frames) == 0 && hostterm.IsUnbound(sessionVar, env) {
		env = hostterm.Bind(env, sessionVar, s)
	}
	marker := engine.NewVariable()
	s.frames = append(s.frames, frame{marker, query, l})
	return hostterm.Bind(env, marker, hostterm.True)
}

// rewind brings the core back to the state that belongs to env.
func (s *Session) rewind(env *engine.Env) {
	n := len(s.frames)
	for n > 0 && hostterm.IsUnbound(s.frames[n-1].marker, env) {
		n--
	}
	s.undo(n)
}

// undo closes all frames but the first n.
func (s *Session) undo(n int) {
	if n < len(s.frames) {
		query := s.frames[n].query
		clear(s.frames[n:])
		s.frames = s.frames[:n]
		query.Close()
	}
}

// links returns the links of the current state.
func (s *Session) links() *links {
	if len(s.frames) == 0 {
		return &links{}
	}
	return s.frames[len(s.frames)-1].links
}

// watchesNothing reports whether no variable has ever been watched.
func (s *Session) watchesNothing() bool { return s.newestWatched == 0 }

// due reports whether constraints must wake: the host has bound a watched variable, or
// unified two of them.
func (l *links) due(env *engine.Env) bool {
	moved := false
	for _, v := range l.watched {
		now, unbound := env.Resolve(v).(engine.Variable)
		if !unbound {
			return true
		}
		moved = moved || now != v
	}
	if !moved {
		return false
	}
	distinct := make(map[engine.Term]bool, len(l.watched))
	for _, v := range l.watched {
		distinct[env.Resolve(v)] = true
	}
	return len(distinct) < len(l.watched)
}
