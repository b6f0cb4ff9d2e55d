package chr

import (
	"cmp"
	"context"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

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
		err := r.read(ctx, func() (err error) {
			removed, hasConsequences, err = r.remove(r.query.Goal())
			return err
		})
		if err == nil && hasConsequences {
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
