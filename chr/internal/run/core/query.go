package core

import (
	"context"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// maxNesting bounds how deep queries may run within queries, as when the core
// and the host call each other in turn. Each level takes Go stack.
const maxNesting = 10000

// Query is a goal being solved. Queries nest like a stack: resuming or ending
// one ends those opened after it.
type Query struct {
	m      *Machine
	module term.Atom
	// barrier is the index of its first choice point, and pin that of its goal.
	barrier, pin, bags int
	started, ended     bool
}

// Open returns a query for a goal, which has not run yet. The machine must be
// idle, or running a reentrant or nondeterministic built-in. Like an allocation,
// Open panics if memory has run out.
func (m *Machine) Open(mod *Module, goal heap.Word) *Query {
	q := &Query{m: m, module: mod.Name, barrier: len(m.Choices), bags: len(m.bags)}
	m.pushExtra(bytecode.ChoiceBarrier, m.pc, extra{query: q})
	q.pin = m.Pin(goal)
	return q
}

// open is Open that returns its error.
func (m *Machine) open(module term.Atom, goal heap.Word) (q *Query, err error) {
	defer m.catchException(&err)
	return m.Open(m.Module(module), goal), nil
}

// Attempt runs f, which uses the machine while it is not running, and returns
// what it raised.
func (m *Machine) Attempt(f func()) (err error) {
	defer m.catchException(&err)
	f()
	return nil
}

func (m *Machine) catchException(err *error) {
	switch problem := recover().(type) {
	case nil:
	case *term.Exception:
		*err = problem
	case heap.Interrupted:
		*err = m.interruption()
	default:
		panic(problem)
	}
}

func (q *Query) end() {
	q.ended = true
	q.m.Unpin(q.pin)
}

// Live reports whether the query has not ended.
func (q *Query) Live() bool { return !q.ended }

// Goal returns the goal of a live query, with the bindings of its solution.
func (q *Query) Goal() heap.Word { return q.m.Deref(q.m.Pinned(q.pin)) }

// More reports whether there may be another solution.
func (q *Query) More() bool { return !q.ended && (!q.started || len(q.m.Choices) > q.barrier+1) }

// Touched reports whether the query has changed anything older than itself.
func (q *Query) Touched() bool { return !q.ended && q.m.ChangedSince(q.m.Choices[q.barrier].Mark) }

// Next looks for the next solution. If there is none, or an error, it closes the
// query. The error is a *term.Exception, a *Halt, the context's, or that of an
// Abort.
func (q *Query) Next(ctx context.Context) (ok bool, err error) {
	if q.ended {
		return false, nil
	}
	m := q.m
	frame, pc, caller := m.Frame, m.pc, m.caller
	if err = ctx.Err(); err == nil && len(m.contexts) >= maxNesting {
		err = term.ResourceError("nested_queries")
	}
	if err == nil {
		ok, err = q.solve(ctx)
	}
	m.Frame, m.pc, m.caller = frame, pc, caller
	if !ok {
		if _, halted := err.(*Halt); halted && m.HaltCommits() {
			q.Commit()
		}
		q.Close()
	}
	return ok, err
}

func (q *Query) solve(ctx context.Context) (bool, error) {
	m := q.m
	if len(m.contexts) > 0 {
		defer m.RestoreAtoms(m.ProtectAtoms())
	}
	m.cleanups.begin(ctx, len(m.contexts) == 0)
	m.watch(ctx)
	defer m.unwatch()
	var thrown *ball
	for {
		ok, problem := q.attempt(thrown)
		if problem == nil {
			return ok, nil
		}
		if problem.final {
			return false, problem.err
		}
		thrown = problem
	}
}

// attempt starts or resumes the query, or goes on at the handler for thrown.
func (q *Query) attempt(thrown *ball) (ok bool, problem *ball) {
	m := q.m
	defer func() {
		if p := recover(); p != nil {
			problem = m.toBall(p)
		}
	}()
	i := failInstr
	switch {
	case thrown != nil:
		if i = m.unwind(thrown, q.barrier); i == nil {
			return false, m.uncaught(thrown)
		}
	case !q.started:
		q.started = true
		f := m.pushFrame(m.pc.Size, header(0, bytecode.StopSite))
		f[0], f[1], f[2] = q.Goal(), heap.Atom(q.module), heap.Nil
		i = m.boot.enter
	default:
		q.closeInner()
	}
	if ok = m.run(i, q.barrier); m.thrown == nil {
		return ok, nil
	}
	problem = &ball{record: m.thrown, exception: term.Exception{Origin: m.Origin()}, from: throwPoint{m.Frame, m.pc}}
	m.thrown = nil
	return false, problem
}

// closeInner drops the queries that were opened since q's last solution.
func (q *Query) closeInner() {
	m := q.m
	for n := len(m.extras) - 1; m.extras[n].choice > q.barrier; n-- {
		if x := m.extras[n]; x.redo != nil && x.first != x.choice {
			// The queries below this choice point were left open by a built-in, which will
			// want them when it is tried again: see Machine.retry.
			break
		} else if m.Choices[x.choice].Kind == bytecode.ChoiceBarrier {
			m.pc = failInstr
			m.mustCut(x.choice)
		}
	}
}

// Commit ends the query and keeps what it did.
func (q *Query) Commit() {
	if q.ended {
		return
	}
	m := q.m
	// A cleanup handler's error has nobody left to report to.
	_ = m.cut(q.barrier)
	q.tidy()
	if len(m.Choices) == 1 {
		m.DropTrail()
	}
}

// Close ends the query and undoes what it did.
func (q *Query) Close() {
	if q.ended {
		return
	}
	m := q.m
	_ = m.cut(q.barrier + 1)
	m.Undo(m.Choices[q.barrier].Mark)
	_ = m.cut(q.barrier)
	q.tidy()
}

func (q *Query) tidy() {
	q.m.dropBags(q.bags)
	if len(q.m.Choices) == 1 {
		q.m.shrinkStacks()
	}
}

// Solve returns goal as its first solution instantiates it, and then undoes
// that solution.
func (m *Machine) Solve(ctx context.Context, mod *Module, goal term.Term) (solved term.Term, ok bool, err error) {
	defer m.catchException(&err)
	outer := m.Open(mod, heap.Nil)
	defer outer.Close()
	q := m.Open(mod, m.Import(goal, nil))
	if ok, err = q.Next(ctx); !ok {
		return nil, false, err
	}
	return m.Export(q.Goal(), nil), true, nil
}
