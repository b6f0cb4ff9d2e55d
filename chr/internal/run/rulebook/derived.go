package rulebook

import (
	"context"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file derives the derived constraints anew when the rules have changed.
//
// For each derived kind, such as can/2, the compiler adds a mark to its list of propagation rules: an entry
// that is no rule, whose one head is the kind and whose Text is a hash of the deriving rules. A snapshot saves
// that list. So if the marks of the loaded rules differ from those of the store, the store is stale.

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

// DoubtCalls notes that the predicates which deriving rules call may not be those by which the stored
// constraints were derived. The marks cannot tell that.
func DoubtCalls(m *core.Machine) {
	if s := stateOf(m); slices.ContainsFunc(s.programs, func(p program) bool { return p.derivesByCalls }) {
		s.mayBeStale, s.mustRederive = true, true
	}
}

// MayNeedRederiving reports whether rules or a snapshot have been loaded since Rederive last ran.
func MayNeedRederiving(m *core.Machine) bool { return stateOf(m).mayBeStale }

// isStale reports whether the stored derived constraints may not be those of the loaded rules.
func (s *state) isStale() bool {
	marks := marksIn(s.loadedRules())
	return s.mustRederive && len(marks) > 0 || !slices.EqualFunc(marks, s.derivedBy, func(a, b chrcompiler.Propagation) bool {
		return a.Module == b.Module && a.Heads[0] == b.Heads[0] && a.Text == b.Text
	})
}

// Rederive makes the derived constraints of an idle machine those of its rules, if those have
// changed. Only deriving rules run. It calls beforeCommit before it keeps a change.
func Rederive(ctx context.Context, m *core.Machine, beforeCommit func() error) error {
	s := stateOf(m)
	marks := marksIn(s.loadedRules())
	if !s.isStale() {
		s.mayBeStale, s.mustRederive = false, false
		return nil
	}
	Settle(m)
	// The tasks for a whole store take more room than the store, which may be nearly full.
	limit, serial := m.Limit(), m.Store.Serial()
	m.SetLimit(limit + 2*min(limit, (math.MaxInt64-limit)/2))
	defer func() {
		if m.SetLimit(limit); m.Used() > limit/2 {
			_ = m.Attempt(m.CollectNow) // If memory is still short, the next query will say so.
		}
	}()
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
	if hasGrown := m.Store.Serial() > serial || s.follows(); hasGrown && m.Used() > limit {
		if _, err := m.Open(m.System(), atomCollect).Next(ctx); err != nil {
			return err
		} else if m.Used() > limit {
			return term.ResourceError("memory")
		}
	}
	before := s.derivedBy
	s.derivedBy, s.mustRederive = marks, false
	if err := beforeCommit(); err != nil {
		s.derivedBy, s.mustRederive = before, true
		return err
	}
	base.Commit()
	s.mayBeStale = false
	return nil
}

var atomCollect = heap.Atom(term.Intern("garbage_collect"))

// deriveAnew does at once what a call for each stored constraint may have done, and so has the steps of them all.
func (s *state) deriveAnew(ctx context.Context, m *core.Machine) error {
	if s.maxSteps > 0 {
		calls := uint64(len(m.Store.Since(&m.Heap, 0)) + 1)
		m.LimitSteps(calls * min(s.maxSteps, math.MaxUint64/calls))
		defer m.LimitSteps(s.maxSteps)
	}
	for _, p := range s.programs {
		if p.rederivation != nil {
			if _, err := m.Open(m.User(), m.Import(p.rederivation, nil)).Next(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}
