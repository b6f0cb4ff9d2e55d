package rulebook

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// The compiler leaves out work that no store made by its own rules can need. This
// file tells it of the constraints that other rules have stored.

// holdingOf says what the store holds of a constraint.
func holdingOf(m *core.Machine, module term.Atom, pi term.Indicator) (held chrcompiler.Holding) {
	if m.Store.Type(chrcompiler.StoreName(module, pi)) == nil {
		return held
	}
	h, isBound := &m.Heap, func(w heap.Word) bool { return !w.IsVar() }
	// Retired types may hold some too.
	for _, t := range m.Store.Types() {
		if t.Module != module || t.Indicator != pi {
			continue
		}
		cursor, _ := t.Ready(h)
		for susp, rest := store.Next(h, cursor); susp != 0; susp, rest = store.Next(h, rest) {
			h.Poll()
			held.Any = true
			for i, arg := range t.Args(h, susp) {
				// A variable that was stored in spite of a mode is the program's own doing.
				if t.Watch[i] != store.WatchGround && !slices.Contains(held.Open, i) && !h.Walk(arg, isBound) {
					held.Open = append(held.Open, i)
				}
			}
		}
	}
	return held
}

// adaptToStore compiles a program again if the store has come to hold a
// constraint that its code takes to be never there.
func (s *state) adaptToStore(m *core.Machine, id int) {
	p, held, found := s.programs[id], answers[chrcompiler.Holding]{}, false
	for _, pi := range p.constraints {
		held[pi] = p.unit.Held(pi)
		if t := m.Store.Type(chrcompiler.StoreName(p.unit.Module, pi)); t != nil && m.Store.IsDormant(t) {
			if now := holdingOf(m, p.unit.Module, pi); now.Any {
				held[pi], found = now, true
			}
		}
	}
	if !found {
		return
	}
	p.unit.Held = held.replay
	module, compiled := m.Module(p.unit.Module), s.recompile(m, p)
	for _, goal := range compiled.Directives {
		if _, _, err := m.Solve(m.Ctx(), module, goal); err != nil {
			core.Rethrow(err)
		}
	}
	Declared(m, module.Name, compiled)
	p.swapped = slices.Concat(p.swapped, replace(m, module, compiled))
	s.programs[id] = p
}
