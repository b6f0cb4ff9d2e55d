package chr

import (
	"cmp"
	"context"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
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
		if err := r.read(ctx, func() { change = r.change() }); err != nil {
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

// Remove takes the constraints that match a pattern out of the store, and
// returns how many there were. No rule fires, except as the store settles in a
// program with absences or derived constraints. The pattern is written as a query
// of one constraint, with the arguments of [System.Query]:
//
//	n, err := sys.Remove(ctx, "stock(?, _).", "tea")
//
// It matches as the head of a rule does, so it binds no variable of the store.
// Module:Pattern looks in one module only, and _ matches everything. After an
// error the store is as it was.
func (s *System) Remove(ctx context.Context, pattern string, args ...any) (removed int, err error) {
	err = s.withQuery(ctx, pattern, args, func(r *run) error {
		var hasConsequences bool
		var refusal error
		err := r.read(ctx, func() { removed, hasConsequences, refusal = r.remove(r.query.Goal()) })
		if err = cmp.Or(err, refusal); err == nil && hasConsequences {
			err = r.once(ctx)
		}
		if err != nil {
			return err
		}
		return r.commit(ctx)
	})
	if err != nil {
		return 0, err
	}
	return removed, nil
}

var atomOuterCall = term.Intern("$chr_outer")

// remove removes the constraints that nothing depends on. If there are others, it makes the query
// one that removes them, and then settles the store.
func (r *run) remove(pattern heap.Word) (removed int, hasConsequences bool, err error) {
	m, h, goals := r.m, &r.m.Heap, heap.Word(0)
	pattern, types := r.typesMatching(pattern)
	for _, t := range types {
		if rulebook.WasDerived(m, t.Module, t.Indicator) {
			if pattern.IsVar() {
				continue
			}
			panic(term.PermissionError("remove", "derived_constraint", t.Indicator.Term()))
		}
		remover := rulebook.Remover(m, t)
		r.eachMatch(t, pattern, r.top, func(susp heap.Word) {
			if err == nil {
				err = rulebook.Removing(m, susp)
			}
			if removed++; remover == term.Nil {
				m.Store.Remove(h, t, susp)
			} else {
				goal := h.NewStruct(term.Colon, heap.Atom(t.Module), h.NewStruct(remover, susp))
				goals = h.NewStruct(term.Comma, goal, cmp.Or(goals, heap.Atom(term.True)))
			}
		})
	}
	if goals != 0 {
		r.query = m.Open(m.User(), h.NewStruct(atomOuterCall, goals))
	}
	return removed, goals != 0, err
}

// eachMatch calls found with each suspension of a type that matches a pattern, whose own variables lie above top.
func (r *run) eachMatch(t *store.Type, pattern heap.Word, top int, found func(susp heap.Word)) {
	m, h := r.m, &r.m.Heap
	for search := (store.Search{}); search.Rest != heap.Nil; {
		cursor := m.Store.Find(h, m.Marks(), t, pattern, &search)
		for susp, rest := store.Next(h, cursor); susp != 0; susp, rest = store.Next(h, rest) {
			if m.Poll(); pattern.IsVar() || matches(h, top, h.Args(pattern), t.Args(h, susp)) {
				found(susp)
			}
		}
	}
}

// typesMatching returns a pattern without its module, and the types that it is for.
func (r *run) typesMatching(qualified heap.Word) (pattern heap.Word, types []*store.Type) {
	m, pattern := r.m, qualified
	inModule := func(term.Atom) bool { return true }
	if m.HasFunctor(pattern, heap.Functor(term.Colon, 2)) {
		if module := m.Arg(pattern, 0); !module.IsVar() {
			name := m.NeedLentAtom(module)
			inModule = func(other term.Atom) bool { return other == name }
		}
		pattern = m.Arg(pattern, 1)
	}
	var pi term.Indicator
	if !pattern.IsVar() {
		pi = m.FunctorOf(m.NeedCallable(pattern)).LentIndicator()
	}
	for _, t := range m.Store.Types() {
		if inModule(t.Module) && (pattern.IsVar() || t.Indicator == pi) {
			types = append(types, t)
		}
	}
	if pattern.IsVar() || len(types) > 0 {
		return pattern, types
	}
	// A constraint that the rules never store has no type.
	for _, module := range m.Modules() {
		if inModule(module.Name) && rulebook.IsDeclared(m, module.Name, pi) {
			return pattern, nil
		}
	}
	e := term.ExistenceError("chr_constraint", pi.Term())
	e.Atoms.Hold(pi.Name)
	panic(e)
}

// matches reports whether the patterns unify with the terms without binding a
// variable below top. It leaves nothing bound.
func matches(h *heap.Heap, top int, patterns, terms []heap.Word) bool {
	return h.Trial(func() bool {
		before := heap.Mark{Top: top, Trail: len(h.Trail)}
		for i, pattern := range patterns {
			if !h.Unify(pattern, terms[i]) {
				return false
			}
		}
		return !h.ChangedSince(before)
	})
}
