package rulebook

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// maxUnloaded is how many rules are remembered after their program has dropped
// them. One that comes back, as when a typo is mended, finds its history again.
const maxUnloaded = 256

// ledger keeps the IDs of propagation rules from one load to the next. Clones
// share its parts, so those are replaced and never modified.
type ledger struct {
	// unloaded holds the rules of the programs that are gone, latest first.
	unloaded []chrcompiler.Propagation
	// last is the highest ID of each module. None is given out twice, since the
	// history may still hold it.
	last map[term.Atom]int64
}

// identify gives each rule the ID of the unloaded one that it follows, or a new one.
func (l *ledger) identify(rules []chrcompiler.Propagation) {
	l.last = maps.Clone(l.last)
	followed := make([]bool, len(l.unloaded))
	for i, place := range predecessors(rules, l.unloaded) {
		if place >= 0 {
			rules[i].ID, followed[place] = l.unloaded[place].ID, true
		} else {
			rules[i].ID = l.newID(rules[i].Module, rules[i].ID)
		}
	}
	var left []chrcompiler.Propagation
	for place, rule := range l.unloaded {
		if !followed[place] {
			left = append(left, rule)
		}
	}
	l.unloaded = left
}

func (l *ledger) newID(module term.Atom, wanted int64) int64 {
	l.last[module] = max(l.last[module]+1, wanted)
	return l.last[module]
}

// predecessors returns, for each rule, the place of the earlier rule that it is a
// version of, or -1. The two have the same constraints in their heads, and the
// same name or else the same text. No earlier rule is followed twice.
func predecessors(rules, earlier []chrcompiler.Propagation) []int {
	type key struct {
		heads, name string
		text        uint64
	}
	places, taken := slices.Repeat([]int{-1}, len(rules)), make([]bool, len(earlier))
	for _, by := range []struct{ name, text bool }{{true, true}, {true, false}, {false, true}} {
		keyOf := func(rule chrcompiler.Propagation) key {
			k := key{heads: fmt.Sprint(rule.Module, rule.Heads)}
			if by.name {
				k.name = rule.Name
			}
			if by.text || rule.Name == "" {
				k.text = rule.Text
			}
			return k
		}
		waiting := map[key][]int{}
		for place, rule := range earlier {
			if !taken[place] {
				k := keyOf(rule)
				waiting[k] = append(waiting[k], place)
			}
		}
		for i, rule := range rules {
			if places[i] >= 0 {
				continue
			}
			if k := keyOf(rule); len(waiting[k]) > 0 {
				places[i], waiting[k] = waiting[k][0], waiting[k][1:]
				taken[places[i]] = true
			}
		}
	}
	return places
}

func (s *state) loadedRules() (rules []chrcompiler.Propagation) {
	for _, p := range s.programs {
		rules = append(rules, p.propagations...)
	}
	return rules
}

// Rules returns the propagation rules whose history is kept, the loaded ones first. Until Rederive has
// run, their marks fit no rules, so that whoever restores this state derives anew.
func Rules(m *core.Machine) []chrcompiler.Propagation {
	s := stateOf(m)
	rules := append(s.loadedRules(), s.unloaded...)
	if s.isStale() {
		for i := range rules {
			if isMark(rules[i]) {
				rules[i].Text = 0
			}
		}
	}
	return rules
}

// Forgotten reports whether an ID that Rules lacks was that of a rule. If not, it
// comes from a program that was loaded as compiled Prolog.
func Forgotten(m *core.Machine, module term.Atom, id int64) bool {
	return id <= stateOf(m).last[module]
}

// AdoptRules sets the IDs of the Rules of another machine, whose history is to replace or extend
// that of m. A rule that comes with an ID, from an earlier call, keeps it unless it is loaded here.
func AdoptRules(m *core.Machine, saved []chrcompiler.Propagation) {
	s := stateOf(m)
	loaded := s.loadedRules()
	for i, place := range predecessors(loaded, saved) {
		if place >= 0 {
			saved[place].ID = loaded[i].ID
		}
	}
	for i, place := range predecessors(s.unloaded, saved) {
		if place >= 0 && saved[place].ID == 0 {
			saved[place].ID = s.unloaded[i].ID
		}
	}
	type key struct {
		module term.Atom
		id     int64
	}
	isLoaded := map[key]bool{}
	for _, rule := range loaded {
		isLoaded[key{rule.Module, rule.ID}] = true
	}
	s.unloaded, s.last, s.unsettled = nil, maps.Clone(s.last), true
	for place, rule := range saved {
		if rule.ID == 0 {
			saved[place].ID = s.newID(rule.Module, 1)
		}
		if !isLoaded[key{rule.Module, saved[place].ID}] && !isMark(rule) {
			s.unloaded = append(s.unloaded, saved[place])
		}
	}
	s.derivedBy, s.mayBeStale = marksIn(saved), true
	met := ByConstraint(Rules(m))
	for _, t := range m.Store.Types() {
		m.Store.SetRules(t, met[chrcompiler.StoreName(t.Module, t.Indicator)])
	}
}
