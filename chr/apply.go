package chr

import (
	"context"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Change is what a call of [System.Apply] did. It is a copy, which stays valid
// whatever its System does next.
type Change struct {
	// Added and Removed are the net change to the store, oldest first. A
	// constraint that came and went is in neither, nor is one that an identical
	// one replaced, nor one that only had a variable bound. They are written as
	// by [Solutions.Constraints], and share the variables that Scan gives.
	Added, Removed []engine.Term

	solution *Solution
}

// Scan is [Solution.Scan] for the solution that made the change.
func (c *Change) Scan(dest any) error {
	if c == nil || c.solution == nil {
		return errNoChange
	}
	return c.solution.Scan(dest)
}

// Apply is [System.Post] with results: the query's bindings, and the constraints
// that it added and removed. Its cost does not depend on the rest of the store.
func (s *System) Apply(ctx context.Context, query string, args ...any) (*Change, error) {
	var change *Change
	err := s.withQuery(ctx, query, args, func(r *run) error {
		if err := r.once(ctx); err != nil {
			return err
		}
		if err := r.read(ctx, func() error { change = r.change(); return nil }); err != nil {
			return err
		}
		return r.commit(ctx)
	})
	if err != nil {
		return nil, err
	}
	return change, nil
}

func (r *run) change() *Change {
	m, vars := r.m, map[heap.Word]*term.Var{}
	change := &Change{solution: r.solution(vars)}
	goals := func(constraints []store.Stored) []heap.Word {
		words := make([]heap.Word, len(constraints))
		for i, c := range constraints {
			words[i] = r.goal(m.Store.Entry(&m.Heap, c.Susp))
		}
		return words
	}
	toHost := func(words []heap.Word) (terms []engine.Term) {
		for _, tree := range r.export(words, vars) {
			terms = append(terms, change.solution.converter.ToHostSparingly(tree, m.Poll))
		}
		return terms
	}
	added, removed := cancelOut(&m.Heap, goals(m.Store.Since(&m.Heap, r.serial)), goals(m.Store.RemovedUpTo(&m.Heap, r.serial)))
	change.Added, change.Removed = toHost(added), toHost(removed)
	return change
}

// cancelOut drops each term of a that has an identical one in b, and that one.
func cancelOut(h *heap.Heap, a, b []heap.Word) (_, _ []heap.Word) {
	if len(a) == 0 || len(b) == 0 {
		return a, b
	}
	sorted := func(words []heap.Word) []*heap.Word {
		places := make([]*heap.Word, len(words))
		for i := range words {
			places[i] = &words[i]
		}
		slices.SortFunc(places, func(x, y *heap.Word) int {
			h.Poll()
			return h.Compare(*x, *y)
		})
		return places
	}
	for x, y := sorted(a), sorted(b); len(x) > 0 && len(y) > 0; {
		switch order := h.Compare(*x[0], *y[0]); {
		case order < 0:
			x = x[1:]
		case order > 0:
			y = y[1:]
		default:
			*x[0], *y[0] = 0, 0
			x, y = x[1:], y[1:]
		}
	}
	dropped := func(w heap.Word) bool { return w == 0 }
	return slices.DeleteFunc(a, dropped), slices.DeleteFunc(b, dropped)
}
