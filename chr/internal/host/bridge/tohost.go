package bridge

import (
	"cmp"
	"context"
	"reflect"
	"runtime"
	"sync"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/answer/pull"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// maxNesting bounds the calls to the host that are running inside one
	// another, since each holds some Go stack.
	maxNesting = 10_000
	// searchBytes is charged for a call whose goroutine waits to be retried.
	searchBytes = 8 << 10
)

// Starter begins a computation of the host.
type Starter func(s *Session, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise

// solution is what a host computation reports each time it stops. It has no env
// if there is no solution.
type solution struct {
	env *engine.Env
	err error
}

// hostCall is a goal of the core that the host solves.
type hostCall struct {
	Session
	start Starter
	// search makes the host's search, which cannot be suspended, give a solution
	// at a time.
	search pull.Source[solution]
	// exit is the promise made by the latest solution, and last that solution.
	exit *engine.Promise
	last solution
	// charged is what the memory limit has been charged for the search.
	charged int64
	// unwatch cancels what abandonWhenUnwanted has set up.
	unwatch func()
}

// unknown finds a predicate that only the host has.
func unknown(m *core.Machine, _ *core.Module, pi term.Indicator) *core.Proc {
	b := of(m)
	if b == nil || b.published[pi] || !defines(&b.Interpreter().VM, pi) {
		return nil
	}
	return m.NewForeign(pi, hostPredicate(pi.Name))
}

// hostPredicate returns a built-in that calls the host's predicate of that name.
func hostPredicate(name term.Atom) core.Nondet {
	hostName := hostterm.FromAtom(name)
	return callHost(false, func(s *Session, args []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return s.b.Interpreter().Arrive(hostName, args, k, env)
	})
}

// defines reports whether vm has a predicate of any kind. The host has no such
// test, but retract/1 fails at once only if there is none, and does nothing
// until its promise is forced.
func defines(vm *engine.VM, pi term.Indicator) bool {
	// The host would keep the name for good. Listing its predicates pins the names that it has.
	if pi.Name.Transient() {
		if procedures(vm, func(term.Indicator, reflect.Value) {}); pi.Name.Transient() {
			return false
		}
	}
	clause := hostterm.Neck.Apply(mostGeneral(pi), engine.NewVariable())
	return engine.Retract(vm, clause, engine.Failure, nil) != engine.Bool(false)
}

// mostGeneral returns a goal for pi whose arguments are fresh variables.
func mostGeneral(pi term.Indicator) engine.Term {
	args := make([]engine.Term, pi.Arity)
	for i := range args {
		args[i] = engine.NewVariable()
	}
	return hostterm.Compound(pi.Name, args)
}

func callHost(lowered bool, start Starter) core.Nondet {
	return func(m *core.Machine, _ []heap.Word) core.Redo {
		b := of(m)
		c := &hostCall{start: start, Session: Session{b: b, lowered: lowered, counted: lowered, watch: &watch{meter: &b.meter}}}
		m.OnDiscard(c.discard)
		return c.redo
	}
}

func (c *hostCall) redo(m *core.Machine, a []heap.Word) (ok, more bool) {
	b := c.b
	if b.nesting >= maxNesting {
		panic(term.ResourceError("host_nesting"))
	}
	if b.nesting == 0 {
		b.meter.reset(m.Limit())
	}
	b.nesting++
	defer func() { b.nesting-- }()
	if !c.lowered {
		b.flush()
	}
	c.watch.follow(m.Ctx())
	for {
		var found solution
		if c.start != nil {
			found, more = c.begin(a)
		} else {
			found, more = c.search.Next()
		}
		if found.env != nil && c.deliver(found.env) {
			c.settle(more)
			return true, more
		}
		if !more {
			c.undo(0)
			// A search that was abandoned for its context has not failed.
			if err := cmp.Or(found.err, m.Ctx().Err()); err != nil {
				c.raise(err)
			}
			return false, false
		}
	}
}

// begin hands the arguments over and finds the first solution. A Go predicate
// that calls its continuation at once needs no goroutine and no choice point.
func (c *hostCall) begin(a []heap.Word) (_ solution, more bool) {
	out := newOutbound(&c.Session)
	args := make([]engine.Term, len(a))
	for i, w := range a {
		args[i] = out.term(w)
	}
	l := out.seal()
	start := c.start
	c.start = nil
	switch p := start(&c.Session, args, c.succeed, c.push(l.words.query, l, nil)); p {
	case engine.Bool(false):
		return solution{}, false
	case nil:
		return solution{err: errNoPromise}, false
	case c.exit:
		return c.last, false
	default:
		return c.search.Start(func() solution { return c.force(p) }, solution{err: errGoexit})
	}
}

// force runs the search to its end. Solutions that others may follow are yielded on the
// way, and the last one is returned.
func (c *hostCall) force(p *engine.Promise) solution {
	var found bool
	var err error
	if crash := Attempt(func() { found, err = p.Force(c.watch) }); crash != nil || !found {
		return solution{err: cmp.Or(crash, err)}
	}
	return c.last
}

// succeed is the continuation of the whole call.
func (c *hostCall) succeed(env *engine.Env) *engine.Promise {
	c.last = solution{env: env}
	c.exit = engine.Delay(func(context.Context) *engine.Promise {
		if c.counted && !c.Choices {
			return engine.Bool(true)
		}
		return engine.Bool(!c.search.Yield(solution{env: env}))
	})
	return c.exit
}

// deliver repeats in the core the bindings of a solution.
func (c *hostCall) deliver(env *engine.Env) bool {
	m := c.b.m
	c.rewind(env)
	l := c.links()
	// The marker is dropped, so the host's next move undoes this frame.
	c.push(m.Open(m.User(), heap.Atom(term.True)), l, env)
	in := inbound{b: c.b, env: env}
	return m.Unify(in.follow(l))
}

// settle keeps the frames open for a retry, or else merges them into the caller.
func (c *hostCall) settle(more bool) {
	switch {
	case !more:
		c.frames[0].query.Commit()
	case c.charged == 0:
		c.b.m.Charge(searchBytes)
		c.charged = searchBytes
		c.unwatch = c.abandonWhenUnwanted()
	}
}

// abandonWhenUnwanted sees to it that a waiting search does not outlive its
// query, even if the machine is never used again.
func (c *hostCall) abandonWhenUnwanted() (unwatch func()) {
	stop := context.AfterFunc(c.b.m.Ctx(), c.abandon)
	visit := c.b.visiting
	if visit == nil {
		return func() { stop() }
	}
	// The host does not report that a query of its own has ended or cut. In both cases
	// it drops the coreCall, so a cleanup on that stops the search.
	cleanup, waiting := runtime.AddCleanup(visit, (*hostCall).abandon, c), visit.waiting()
	waiting.Store(c, nil)
	return func() {
		stop()
		cleanup.Stop()
		waiting.Delete(c)
	}
}

// searches is a set of *hostCall.
type searches struct{ sync.Map }

func (s *searches) abandon() {
	for c := range s.Range {
		c.(*hostCall).abandon()
	}
}

// discard is called when the core has no more use for the call, and has dealt
// with its frames.
func (c *hostCall) discard() {
	c.overtaken = true
	if c.unwatch != nil {
		c.unwatch()
	}
	c.abandon()
	c.b.m.Charge(-c.charged)
}

// abandon ends the call's goroutine, and leaves the machine alone.
func (c *hostCall) abandon() {
	c.watch.abort(context.Canceled)
	c.search.Stop()
}
