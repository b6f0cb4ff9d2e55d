package rulebook

import (
	"context"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file keeps the derived constraints those of the loaded rules. A list of propagation rules
// has a mark for each kind that is derived, and so a snapshot says which were derived for it.

func isMark(rule chrcompiler.Propagation) bool { return rule.Name == chrcompiler.DerivedName }

func marksIn(rules []chrcompiler.Propagation) (marks []chrcompiler.Propagation) {
	for _, rule := range rules {
		if isMark(rule) && len(rule.Heads) == 1 {
			marks = append(marks, rule)
		}
	}
	return marks
}

func hasMark(marks []chrcompiler.Propagation, module term.Atom, pi term.Indicator) bool {
	return slices.ContainsFunc(marks, func(mark chrcompiler.Propagation) bool { return mark.Module == module && mark.Heads[0] == pi })
}

// WasDerived reports whether the stored constraints of a kind were derived.
func WasDerived(m *core.Machine, module term.Atom, pi term.Indicator) bool {
	return hasMark(stateOf(m).derivedBy, module, pi)
}

// Remover returns the predicate that removes a constraint of a type and sees to what follows, or
// Nil if nothing does.
func Remover(m *core.Machine, t *store.Type) term.Atom {
	for _, p := range stateOf(m).programs {
		if name, has := p.removers[t.Indicator]; has && p.unit.Module == t.Module {
			return name
		}
	}
	return term.Nil
}

// MayNeedRederiving reports whether rules or a snapshot have been loaded since Rederive last ran.
func MayNeedRederiving(m *core.Machine) bool { return stateOf(m).mayBeStale }

// Rederive makes the derived constraints of an idle machine those of its rules, if those have
// changed. Only deriving rules run. It calls beforeCommit before it keeps a change.
func Rederive(ctx context.Context, m *core.Machine, beforeCommit func() error) error {
	s := stateOf(m)
	marks := marksIn(s.loadedRules())
	// A rule may also have been changed in a predicate that its guard calls.
	if !s.hasReloaded && slices.EqualFunc(marks, s.derivedBy, func(a, b chrcompiler.Propagation) bool {
		return a.Module == b.Module && a.Heads[0] == b.Heads[0] && a.Text == b.Text
	}) || len(marks)+len(s.derivedBy) == 0 {
		s.mayBeStale, s.hasReloaded = false, false
		return nil
	}
	Settle(m)
	base := m.Open(m.User(), heap.Nil)
	defer base.Close()
	for _, t := range m.Store.Types() {
		if hasMark(s.derivedBy, t.Module, t.Indicator) && !hasMark(marks, t.Module, t.Indicator) {
			for susp, rest := store.Next(&m.Heap, m.Store.All(&m.Heap, t)); susp != 0; susp, rest = store.Next(&m.Heap, rest) {
				if err := Removing(m, susp); err != nil {
					return err
				}
				m.Store.Remove(&m.Heap, t, susp)
			}
		}
	}
	if err := s.deriveAnew(ctx, m); err != nil {
		return err
	}
	if err := beforeCommit(); err != nil {
		return err
	}
	base.Commit()
	s.derivedBy, s.mayBeStale, s.hasReloaded = marks, false, false
	return nil
}

func (s *state) deriveAnew(ctx context.Context, m *core.Machine) error {
	for _, p := range s.programs {
		if p.rederivation != nil {
			if _, err := m.Open(m.User(), m.Import(p.rederivation, nil)).Next(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}
