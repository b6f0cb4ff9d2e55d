package rulebook

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// The compiler leaves out work that no store made by its own rules can need. This
// file tells it of the constraints that other rules have stored.

// holdings returns the Held of a unit that is about to be loaded.
func (s *state) holdings(m *core.Machine, unit chrcompiler.Unit) func(term.Indicator) chrcompiler.Holding {
	return func(pi term.Indicator) chrcompiler.Holding {
		types := holding(m, unit.Module, pi)
		if len(types) == 0 {
			return chrcompiler.Holding{}
		}
		for _, old := range slices.Backward(s.replaced) {
			if old.unit.Module == unit.Module && slices.Contains(old.constraints, pi) {
				if !addsTo(unit.Items, old.unit.Items, pi) {
					return chrcompiler.Holding{Any: true, Open: old.unit.Held(pi).Open}
				}
				break
			}
		}
		return chrcompiler.Holding{Any: true, Open: openArguments(m, types)}
	}
}

// holding returns the types, present and retired, that hold a constraint.
func holding(m *core.Machine, module term.Atom, pi term.Indicator) (types []*store.Type) {
	if m.Store.Type(chrcompiler.StoreName(module, pi)) == nil {
		return nil
	}
	for _, t := range m.Store.Types() {
		if t.Module == module && t.Indicator == pi && t.Count(&m.Heap, 1) > 0 {
			types = append(types, t)
		}
	}
	return types
}

// addsTo reports whether items have a rule or a declaration for a constraint that old lacks.
func addsTo(items, old []rulemodel.Item, pi term.Indicator) bool {
	about := func(items []rulemodel.Item) (terms []term.Term) {
		for _, item := range items {
			if spec := chrcompiler.Declaration(item, pi); spec != nil {
				terms = append(terms, spec)
			} else if slices.Contains(chrcompiler.Heads(item), pi) {
				terms = append(terms, item.Term)
			}
		}
		return terms
	}
	known := about(old)
	return slices.ContainsFunc(about(items), func(t term.Term) bool {
		return !slices.ContainsFunc(known, func(k term.Term) bool { return term.Variants(t, k) })
	})
}

// openArguments returns those in which a stored constraint has a variable, unless
// it was put there in spite of a mode.
func openArguments(m *core.Machine, types []*store.Type) (open []int) {
	isBound := func(w heap.Word) bool { return !w.IsVar() }
	for _, t := range types {
		cursor, _ := t.Ready(&m.Heap)
		for susp, rest := store.Next(&m.Heap, cursor); susp != 0; susp, rest = store.Next(&m.Heap, rest) {
			m.Poll()
			for i, arg := range t.Args(&m.Heap, susp) {
				if t.Watch[i] != store.WatchGround && !slices.Contains(open, i) && !m.Walk(arg, isBound) {
					open = append(open, i)
				}
			}
		}
	}
	return open
}

// admitStrangers compiles a program again if the store has come to hold a
// constraint that its code takes to be never there.
func (s *state) admitStrangers(m *core.Machine, id int) {
	p, held, found := s.programs[id], answers[chrcompiler.Holding]{}, false
	for _, pi := range p.constraints {
		held[pi] = p.unit.Held(pi)
		if t := m.Store.Type(chrcompiler.StoreName(p.unit.Module, pi)); t != nil && m.Store.IsDormant(t) {
			if types := holding(m, p.unit.Module, pi); len(types) > 0 {
				held[pi], found = chrcompiler.Holding{Any: true, Open: openArguments(m, types)}, true
			}
		}
	}
	if !found {
		return
	}
	p.unit.Held = held.replay
	module, compiled := m.Module(p.unit.Module), s.variant(p.unit)
	for i, c := range compiled.Clauses {
		if head, body := term.HeadAndBody(c.Term); p.expand != nil {
			compiled.Clauses[i].Term = term.Neck.Of(head, p.expand(m, module, body))
		}
	}
	for _, goal := range compiled.Directives {
		if _, _, err := m.Solve(m.Ctx(), module, goal); err != nil {
			core.Rethrow(err)
		}
	}
	Declared(m, module.Name, compiled)
	p.swapped = slices.Concat(p.swapped, replace(m, module, compiled))
	s.programs[id] = p
}
