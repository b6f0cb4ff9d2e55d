package chr

import (
	"cmp"
	"context"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// Query opens a query in module user. The final full stop is optional. Each ?
// stands for the next of args, converted as by [TermOf]; write '?' for the atom.
//
// The query sees the constraints that [System.Post] has left, and whatever it
// does to the store is undone when it ends. Until then the system is busy, so
// read every solution or call Close. The context governs all calls of Next.
func (s *System) Query(ctx context.Context, query string, args ...any) (*Solutions, error) {
	return s.open(ctx, func() (*run, error) { return s.startQuery(query, args) })
}

// QueryText is [System.Query] for text that a person typed, in which ? is an
// ordinary atom. The text can do whatever a program can.
func (s *System) QueryText(ctx context.Context, query string) (*Solutions, error) {
	return s.open(ctx, func() (*run, error) {
		parsed, err := syntax.Parse(query, s.readOptions())
		if err != nil {
			return nil, s.publicError(err)
		}
		return s.start(parsed, nil)
	})
}

// QuerySolution runs a query as far as its first solution, and ends it.
// The arguments are those of [System.Query].
func (s *System) QuerySolution(ctx context.Context, query string, args ...any) *Solution {
	var solution *Solution
	err := s.withQuery(ctx, query, args, func(r *run) error {
		if err := r.first(ctx); err != nil {
			return err
		}
		if err := r.read(ctx, func() error { solution = r.solution(map[heap.Word]*term.Var{}); return nil }); err != nil {
			return err
		}
		return r.cut()
	})
	if _, explained := err.(*Failure); explained {
		err = ErrNoSolutions
	}
	if err != nil {
		return &Solution{err: err}
	}
	return solution
}

// Post runs a query as far as its first solution and keeps the constraint
// store that results, for later queries and clones. The arguments are those of
// [System.Query].
//
// If the query fails ([ErrNoSolutions]), throws or is cancelled, the store is
// exactly as it was. As always in Prolog, assert/1 and output are not undone.
func (s *System) Post(ctx context.Context, query string, args ...any) error {
	return s.withQuery(ctx, query, args, func(r *run) error {
		err := r.once(ctx)
		if _, halted := err.(*HaltError); err == nil || halted && s.m.HaltCommits() {
			return cmp.Or(r.commit(ctx), err)
		}
		return err
	})
}

// withQuery takes the system, and gives use a query that has not run yet. Whatever use does not commit is undone.
func (s *System) withQuery(ctx context.Context, query string, args []any, use func(*run) error) (err error) {
	if err := s.enter(ctx); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	defer func() { err = joined(err, s.recordRest(ctx)) }()
	r, err := s.startQuery(query, args)
	if err != nil {
		return err
	}
	defer r.undo()
	return r.converter.publicError(use(r))
}

// open gives the system to the query that start makes.
func (s *System) open(ctx context.Context, start func() (*run, error)) (solutions *Solutions, _ error) {
	if err := s.enter(ctx); err != nil {
		return nil, err
	}
	defer func() { s.gate.leave(solutions) }()
	r, err := start()
	if err != nil {
		return nil, err
	}
	if err := s.m.Attempt(func() { rulebook.KeepRemoved(s.m) }); err != nil {
		r.undo()
		return nil, s.publicError(err)
	}
	q := &Solutions{gate: &s.gate, ctx: ctx, run: r}
	if ctx.Done() != nil {
		q.unwatch = context.AfterFunc(ctx, s.gate.reap)
	}
	return q, nil
}

func (s *System) startQuery(query string, args []any) (*run, error) {
	parsed, err := s.queries.parse(query, s.readOptions())
	if err != nil {
		return nil, s.publicError(err)
	}
	return s.start(parsed, args)
}

// readOptions are for a query that is started at once.
func (s *System) readOptions() syntax.Options {
	options := s.m.ReadOptions(s.m.User())
	options.Atoms = s.m
	return options
}
