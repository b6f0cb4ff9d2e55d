package rulebook

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Declared tells the store of the rules of a program whose directives have run.
func Declared(m *core.Machine, module term.Atom, program chrcompiler.Program) {
	rules := ByConstraint(Rules(m))
	for _, pi := range program.Constraints {
		name := chrcompiler.StoreName(module, pi)
		if t := m.Store.Type(name); t != nil {
			m.Store.SetRules(t, rules[name])
		}
	}
}

// ByConstraint lists the rules in whose heads each constraint is, by the name of its store.
func ByConstraint(rules []chrcompiler.Propagation) map[term.Atom][]store.Rule {
	lists := map[term.Atom][]store.Rule{}
	for _, rule := range rules {
		for i, pi := range rule.Heads {
			if name := chrcompiler.StoreName(rule.Module, pi); !slices.Contains(rule.Heads[:i], pi) {
				lists[name] = append(lists[name], store.Rule{ID: rule.ID, Alone: len(rule.Heads) == 1})
			}
		}
	}
	return lists
}

// Settle brings the store up to date with the programs that have been loaded
// since it last did, unless a query is open. If it panics, the store has not changed.
func Settle(m *core.Machine) {
	s := stateOf(m)
	if !s.unsettled && !m.Store.HasRetired() || len(m.Choices) > 1 {
		return
	}
	for id := range s.programs {
		s.adaptToStore(m, id)
	}
	moving := m.Open(m.User(), heap.Nil)
	defer moving.Close()
	m.Store.MoveRetired(&m.Heap)
	moving.Commit()
	m.Store.FreeRetired(&m.Heap)

	var names []term.Atom
	for _, p := range s.programs {
		for _, pi := range p.constraints {
			names = append(names, chrcompiler.StoreName(p.unit.Module, pi))
		}
	}
	m.Store.Arrange(names)
	s.unloaded, s.unsettled = slices.Clone(s.unloaded[:min(len(s.unloaded), maxUnloaded)]), false
}

// IsDeclared reports whether a module has this constraint.
func IsDeclared(m *core.Machine, module term.Atom, pi term.Indicator) bool {
	if t := m.Store.Type(chrcompiler.StoreName(module, pi)); t != nil && !m.Store.IsDormant(t) {
		return true
	}
	return stateOf(m).declares(module, pi)
}

func (s *state) declares(module term.Atom, pi term.Indicator) bool {
	return slices.ContainsFunc(s.programs, func(p program) bool {
		return p.unit.Module == module && slices.Contains(p.constraints, pi)
	})
}

// TypeOf returns the type in which to store a constraint that IsDeclared. One
// that the rules always remove at once has none until now, and the next Settle
// compiles them again to suit.
func TypeOf(m *core.Machine, module term.Atom, pi term.Indicator) *store.Type {
	s, name := stateOf(m), chrcompiler.StoreName(module, pi)
	t := m.Store.Type(name)
	if t != nil && !(m.Store.IsDormant(t) && s.declares(module, pi)) {
		return t
	}
	d := store.Declaration{Module: module, Indicator: pi, Watch: make([]store.Watch, pi.Arity)}
	if s.declares(module, pi) {
		// It is stored as it will be then, so that it inherits the right history.
		d.Wake, d.Watch = term.True, slices.Repeat([]store.Watch{store.WatchAll}, pi.Arity)
	}
	m.Store.Declare(&m.Heap, name, d)
	m.Store.MakeDormant(name)
	s.unsettled = true
	return m.Store.Type(name)
}

// Undeclared returns the types that hold constraints, but that no program declares any more.
func Undeclared(m *core.Machine) (types []*store.Type) {
	for _, t := range m.Store.Types() {
		if cursor, _ := t.Ready(&m.Heap); cursor != heap.Nil && !IsDeclared(m, t.Module, t.Indicator) {
			types = append(types, t)
		}
	}
	return types
}
