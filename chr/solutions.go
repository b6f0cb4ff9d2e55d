package chr

import (
	"cmp"
	"context"
	"iter"
	"sync/atomic"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Solutions is an open query. Its System is busy until Next returns false,
// Close is called or the query's context ends.
//
//	defer sols.Close()
//	for sols.Next() {
//		if err := sols.Scan(&out); err != nil { ... }
//	}
//	if err := sols.Err(); err != nil { ... }
type Solutions struct {
	gate    *gate
	ctx     context.Context
	err     error // guarded by gate.mu
	failure atomic.Pointer[Failure]

	// The rest belongs to whoever has passed the gate.
	unwatch func() bool // nil if ctx cannot end
	run     *run
	current *current // nil before the first solution
}

// current is what has been copied of the current solution. Nothing is until it
// is asked for, since bindings and the store may be large.
type current struct {
	// vars keeps the variables of solution and constraints the same. Its words
	// are good only until the machine runs, so both are copied before it does.
	vars        map[heap.Word]*term.Var
	solution    *Solution
	constraints []term.Term
}

// Next finds the next solution. It returns false, and closes the query, when
// there is none or after an error.
func (q *Solutions) Next() (found bool) {
	if err := q.resume(); err != nil {
		if err == ErrBusy {
			q.fail(err)
		}
		return false
	}
	defer func() { q.leave(found) }()
	found, err := q.run.next(q.ctx)
	if q.current = (&current{}); !found && err == nil {
		q.failure.Store(q.run.failure())
	}
	q.fail(err)
	return found
}

// More reports whether Next might find another solution. If it returns false,
// Next certainly will not.
func (q *Solutions) More() bool {
	if q.resume() != nil {
		return false
	}
	defer q.leave(true)
	return q.current == nil || q.run.query.More()
}

// Err returns the error that made Next return false. Running out of solutions
// is not one.
func (q *Solutions) Err() error {
	if q == nil || q.gate == nil {
		return nil
	}
	q.gate.mu.Lock()
	defer q.gate.mu.Unlock()
	return q.err
}

// Close ends the query and undoes its changes to the store. It returns the error,
// if any, of a handler of setup_call_cleanup/3 that was still to run. Closing twice
// is harmless. To stop a Next that is running, cancel the context instead: Close
// would return [ErrBusy].
func (q *Solutions) Close() (err error) {
	switch resumed := q.resume(); resumed {
	case nil:
		defer q.gate.leave(nil)
		defer func() { err = joined(err, q.end()) }()
		if err := q.run.cut(); q.ctx.Err() == nil {
			return err
		}
	case ErrBusy:
		return resumed
	}
	return nil
}

// Commit ends the query and keeps the store of its current solution, as
// [System.Post] does for the first. After an error the store is as it was.
func (q *Solutions) Commit() error {
	if err := q.resume(); err != nil {
		return cmp.Or(q.Err(), err)
	}
	defer q.leave(false)
	if q.current == nil {
		return errNoSolution
	}
	if err := cmp.Or(q.run.cut(), q.ctx.Err()); err != nil {
		return err
	}
	return q.run.commit(q.ctx)
}

// All returns the remaining solutions, for use with range. An error comes as
// the last pair. The query is closed when the loop ends, however it ends.
func (q *Solutions) All() iter.Seq2[*Solution, error] {
	return func(yield func(*Solution, error) bool) {
		defer q.Close()
		for q.Next() {
			solution := q.solution()
			if !yield(solution, solution.err) || solution.err != nil {
				return
			}
		}
		if err := q.Err(); err != nil {
			yield(&Solution{err: err}, err)
		}
	}
}

// Scan is [Solution.Scan] for the current solution. The query's context can stop it.
func (q *Solutions) Scan(dest any) error {
	solution := q.solution()
	if solution.err != nil {
		return solution.err
	}
	return solution.scan(q.ctx, dest)
}

// Constraints returns the store as the current solution leaves it, posted
// constraints included. Its variables are the ones that Scan gives. A
// constraint that its module does not export comes as Module:Constraint.
func (q *Solutions) Constraints() ([]engine.Term, error) {
	var constraints []engine.Term
	err := q.inspect(func() error {
		q.copyConstraints()
		s := q.current.solution
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, c := range q.current.constraints {
			constraints = append(constraints, s.converter.ToHost(c))
		}
		return nil
	})
	return constraints, err
}

func (q *Solutions) solution() (solution *Solution) {
	err := q.inspect(func() error {
		q.copySolution()
		solution = q.current.solution
		return nil
	})
	if err != nil {
		return &Solution{err: err}
	}
	return solution
}

func (q *Solutions) copySolution() {
	if c := q.current; c.solution == nil {
		c.vars = map[heap.Word]*term.Var{}
		c.solution = q.run.solution(c.vars)
	}
}

func (q *Solutions) copyConstraints() {
	q.copySolution()
	if c := q.current; c.constraints == nil {
		c.constraints = q.run.export(q.run.constraints(), c.vars)
	}
}

// inspect lets look read the machine at the current solution.
func (q *Solutions) inspect(look func() error) error {
	if err := q.resume(); err != nil {
		return cmp.Or(q.Err(), err)
	}
	defer q.leave(true)
	if q.current == nil {
		return errNoSolution
	}
	q.run.system.allowSteps()
	return q.run.converter.publicError(q.run.read(q.ctx, look))
}

func (q *Solutions) resume() error {
	if q == nil || q.gate == nil {
		return errNoSolution
	}
	return q.gate.resume(q)
}

// leave follows resume. Unless the query stays open, it ends it.
func (q *Solutions) leave(staysOpen bool) {
	if staysOpen {
		q.gate.leave(q)
		return
	}
	defer q.gate.leave(nil)
	_ = q.end()
}

// end undoes the query, and lets go of all that it holds. It returns the journal's error, which Err gives too.
func (q *Solutions) end() error {
	if q.unwatch != nil {
		q.unwatch()
	}
	q.current = nil
	q.run.undo()
	err := q.run.system.recordRest(q.ctx)
	q.fail(err)
	return err
}

// fail notes the first error.
func (q *Solutions) fail(err error) {
	if err == nil {
		return
	}
	q.gate.mu.Lock()
	defer q.gate.mu.Unlock()
	if q.err == nil {
		q.err = err
	}
}
