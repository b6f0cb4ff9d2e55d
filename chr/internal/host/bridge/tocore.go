package bridge

import (
	"context"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Caller is the place that a goal is called from.
type Caller struct {
	Module *core.Module
	Origin term.Origin
}

// coreCall is a goal of the host that the core solves.
type coreCall struct {
	s *Session
	Caller
	goal engine.Term
	k    engine.Cont
	env  *engine.Env
	// choices is what the session had before the call.
	choices bool

	// scope is an empty query opened before the call builds anything, so closing it
	// undoes the whole call. query runs the goal.
	scope, query *core.Query
	// hosts and words pair the variables that the core could bind. Those before index
	// linked came from the session's links, and the rest from the goal.
	hosts  []engine.Variable
	words  roots
	linked int
	// locked says that the call has locked the heap on behalf of a guard.
	locked bool
	// framed says that scope has become a frame.
	framed bool
	// searches, if not nil, are the calls to the host that the query has left open.
	searches *searches
}

func (c *coreCall) waiting() *searches {
	if c.searches == nil {
		c.searches = &searches{}
	}
	return c.searches
}

// CallCore solves goal in the core, after repeating the host's bindings there.
func (s *Session) CallCore(from Caller, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	c := &coreCall{s: s, Caller: from, goal: goal, k: k, env: env, choices: s.Choices}
	return engine.Delay(c.next)
}

// Wake runs what the host's bindings have woken, and then k.
func (s *Session) Wake(k engine.Cont, env *engine.Env) *engine.Promise {
	if s.watchesNothing() {
		return k(env)
	}
	due := false
	err := s.withMachine(func() {
		s.rewind(env)
		due = s.links().due(env)
	})
	switch {
	case err != nil:
		return s.Fail(err)
	case due:
		return s.CallCore(Caller{Module: s.b.m.User()}, hostterm.True, k, env)
	}
	return k(env)
}

// next finds the next solution, and continues the host with it.
func (c *coreCall) next(ctx context.Context) *engine.Promise {
	var env *engine.Env
	var ok, more bool
	if err := c.s.withMachine(func() { env, ok, more = c.solve(ctx) }); err != nil {
		if e, ok := err.(*term.Exception); ok && e.Origin == (term.Origin{}) {
			e.Origin = c.Origin
		}
		return c.s.Fail(err)
	}
	c.s.Choices, c.s.oldestBound = c.choices || more, 0
	if s := c.s; ok && s.watch == nil && !s.alert && !s.watchesNothing() {
		s.alert = true
		s.b.alertClauses(env)
		wrapGoPredicates(&s.b.Interpreter().VM)
	}
	switch {
	case !ok:
		return engine.Bool(false)
	case !more:
		return c.k(env)
	}
	return engine.Delay(func(context.Context) *engine.Promise { return c.offer(env) }, c.next)
}

// offer continues the host with a solution that others may follow. If that
// succeeds outright, the host's search is over and will not ask for them.
func (c *coreCall) offer(env *engine.Env) *engine.Promise {
	p := c.k(env)
	if p == engine.Bool(true) && c.searches != nil {
		c.searches.abandon()
	}
	return p
}

func (c *coreCall) solve(ctx context.Context) (env *engine.Env, ok, more bool) {
	c.s.rewind(c.env)
	if b := c.s.b; c.s == b.visitor {
		b.visiting = c
		defer func() { b.visiting = nil }()
	}
	defer func() {
		if c.scope != nil && !c.framed {
			c.scope.Close()
		}
	}()
	if c.query == nil {
		c.open()
	}
	if w, ok := ctx.(*watch); ok {
		ctx = *w.outer.Load()
	}
	for !ok {
		found, err := c.query.Next(ctx)
		if err != nil {
			panic(core.Abort{Err: err})
		}
		if !found {
			return nil, false, false
		}
		more = c.query.More()
		env, ok = c.answer(more)
	}
	return env, true, more
}

func (c *coreCall) open() {
	m := c.s.b.m
	if c.locked = m.Lock == 0 && c.s.locksAll(c.s.links().hosts, c.env); c.locked {
		// With the heap locked, a forbidden binding fails in the core before it wakes
		// anything. A collection lifts the lock. The binding is then refused later, in
		// answer.
		m.Lock = m.Top
	}
	c.scope = m.Open(c.Module, heap.Atom(term.True))
	in := inbound{b: c.s.b, env: c.env}
	variables, values := in.follow(c.s.links())
	c.linked = len(in.hosts)
	goal := in.word(c.goal)
	if variables != heap.Nil {
		goal = m.NewStruct(term.Comma, m.NewStruct(term.Equals, variables, values), goal)
	}
	c.hosts, c.words = in.hosts, newRoots(m, in.words)
	c.query = m.Open(c.Module, goal)
}

// answer takes a solution to the host. It fails if a guard forbids its bindings.
func (c *coreCall) answer(more bool) (*engine.Env, bool) {
	s := c.s
	if more && !c.framed {
		c.env, c.framed = s.push(c.scope, s.links(), c.env), true
	}
	out := newOutbound(s)
	env, ok := out.follow(c.hosts, c.words, c.env)
	if !ok {
		return nil, false
	}
	matters := c.framed || out.novel || c.leftTrace()
	if !more {
		// The scope alone is enough to undo the call.
		c.words.query.Commit()
	}
	if c.locked {
		s.b.m.Lock = 0
	}
	switch {
	case c.framed:
		l := out.seal()
		env = s.push(l.words.query, l, env)
	case matters:
		env, c.framed = s.push(c.scope, out.seal(), env), true
	}
	return env, true
}

// leftTrace reports whether the call changed the core's state, or constrained a new
// variable. Most tests and all output do neither, and so need no frame and no links.
func (c *coreCall) leftTrace() bool {
	for i := c.linked; i < len(c.hosts); i++ {
		if c.words.at(c.s.b.m, i).IsAttVar() {
			return true
		}
	}
	return c.scope.Touched()
}

// withMachine runs f, which uses the machine, and returns what it raised.
func (s *Session) withMachine(f func()) error {
	if !s.lowered {
		// The host writes unbuffered, so the core's output must be flushed before the
		// host goes on.
		work := f
		f = func() {
			defer s.b.flush()
			work()
		}
	}
	if s.watch == nil {
		leave, err := s.b.enter()
		if err != nil {
			return err
		}
		defer leave()
	}
	if s.overtaken || len(s.frames) > 0 && !s.frames[0].query.Live() {
		return errOvertaken
	}
	if s.watch == nil && s.b.visitor != s {
		s.b.Release()
		s.b.visitor = s
		if err := s.b.Refresh(); err != nil {
			return err
		}
	}
	return Attempt(f)
}
