package snapshot

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// store writes the rules, the kinds of constraint, the constraints and their history.
func (s *saver) store() {
	rules := s.rules()
	h, numbers := &s.m.Heap, map[*store.Type]int{}
	types := slices.DeleteFunc(slices.Clone(s.m.Store.Types()), func(t *store.Type) bool {
		cursor, _ := t.Ready(h)
		return cursor == heap.Nil
	})
	s.number(len(types))
	for number, t := range types {
		numbers[t] = number
		s.atom(t.Module)
		s.indicator(t.Indicator)
		s.flag(t.Wakes())
	}
	s.number(len(s.constraints))
	for _, c := range s.constraints {
		h.Poll()
		t := s.m.Store.TypeOf(h, c.Susp)
		s.place = place{"the constraint", t.Module, t.Indicator}
		s.number(numbers[t])
		s.flag(store.Watched(h, c.Susp))
		for _, arg := range t.Args(h, c.Susp) {
			s.terms.write(arg)
		}
		s.history(c.Susp, t.Module, rules)
	}
}

type ruleKey struct {
	module term.Atom
	id     int64
}

// ruleNumbers gives the place of each rule in the snapshot.
type ruleNumbers map[ruleKey]int

func (s *saver) rules() ruleNumbers {
	rules, numbers := rulebook.Rules(s.m), ruleNumbers{}
	s.number(len(rules))
	for number, rule := range rules {
		numbers[ruleKey{rule.Module, rule.ID}] = number
		s.rule(rule)
	}
	return numbers
}

func (s *saver) rule(rule chrcompiler.Propagation) {
	s.atom(rule.Module)
	s.text(rule.Name)
	s.fixed(rule.Text)
	s.number(len(rule.Heads))
	for _, pi := range rule.Heads {
		s.indicator(pi)
	}
}

// entry is a firing or an exemption as it is written. docs/snapshot.md explains both,
// under "The history".
type entry struct {
	// rule is a place in the snapshot, or the negated ID of a rule that was loaded
	// as compiled Prolog.
	rule    int64
	numbers []int
}

func compareEntries(a, b entry) int {
	return cmp.Or(cmp.Compare(a.rule, b.rule), slices.Compare(a.numbers, b.numbers))
}

// history writes the firings of which a constraint is the youngest, and its
// exemptions. They are sorted, so that equal states give equal files.
func (s *saver) history(susp heap.Word, module term.Atom, rules ruleNumbers) {
	var firings, exemptions []entry
	for _, firing := range store.AppendFirings(nil, &s.m.Heap, susp) {
		s.m.Poll()
		if e, matters := s.entry(firing, module, rules); matters && firing.Exemption {
			exemptions = append(exemptions, e)
		} else if matters {
			firings = append(firings, e)
		}
	}
	for _, entries := range [...][]entry{firings, exemptions} {
		slices.SortFunc(entries, compareEntries)
		s.number(len(entries))
		for _, e := range entries {
			s.signed(e.rule)
			s.number(len(e.numbers))
			for _, number := range e.numbers {
				s.number(number)
			}
		}
	}
}

// entry leaves out the firings whose rule or one of whose constraints is gone for good.
func (s *saver) entry(firing store.Firing, module term.Atom, rules ruleNumbers) (e entry, matters bool) {
	number, known := rules[ruleKey{module, firing.Rule}]
	if e.rule = int64(number); !known {
		if rulebook.Forgotten(s.m, module, firing.Rule) {
			return e, false
		}
		e.rule = -firing.Rule
	}
	if firing.Exemption {
		existed, _ := s.numberOf(firing.Serial(0) + 1)
		e.numbers = []int{existed}
		return e, true
	}
	e.numbers = make([]int, firing.Len())
	for i := range e.numbers {
		if e.numbers[i], matters = s.numberOf(firing.Serial(i)); !matters {
			break
		}
	}
	return e, matters
}
