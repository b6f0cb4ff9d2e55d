package snapshot

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// ruleTable has the propagation rules of a journal's writer. A firing in a record names its rule
// by the writer's ID. A record has the table only if that has changed. It is never modified.
type ruleTable struct {
	// theirs and ours are the same rules, with the writer's IDs and with those of this machine.
	theirs, ours []chrcompiler.Propagation
	// byTheirs and byOurs give a rule's place in both.
	byTheirs, byOurs ruleNumbers
	// met has the rules in whose heads each constraint is.
	met map[term.Atom][]store.Rule
	// unsent says that no record has had the table yet.
	unsent bool
}

func newRuleTable(theirs, ours []chrcompiler.Propagation) ruleTable {
	t := ruleTable{theirs: theirs, ours: ours, byTheirs: ruleNumbers{}, byOurs: ruleNumbers{}, met: rulebook.ByConstraint(ours)}
	for place := range theirs {
		t.byTheirs[ruleKey{theirs[place].Module, theirs[place].ID}] = place
		t.byOurs[ruleKey{ours[place].Module, ours[place].ID}] = place
	}
	return t
}

func sameRules(a, b []chrcompiler.Propagation) bool {
	return slices.EqualFunc(a, b, func(a, b chrcompiler.Propagation) bool {
		return a.ID == b.ID && a.Module == b.Module && a.Name == b.Name && a.Text == b.Text && slices.Equal(a.Heads, b.Heads)
	})
}

// writeRules links each rule to its place in the table before, so that a reader can follow a
// rule whose name or text has changed.
func (s *saver) writeRules(t, before ruleTable) {
	s.number(len(t.theirs))
	for place, rule := range t.theirs {
		earlier, found := before.byOurs[ruleKey{rule.Module, t.ours[place].ID}]
		if earlier++; !found || before.unsent {
			earlier = 0
		}
		s.number(int(rule.ID))
		s.number(earlier)
		s.rule(rule)
	}
}

func (r *restorer) readRules(before ruleTable) ruleTable {
	var theirs, ours []chrcompiler.Propagation
	for range r.count() {
		r.m.Poll()
		id, earlier, rule := r.below(heap.MaxInt), r.below(len(before.ours)+1), r.rule()
		if earlier > 0 {
			rule.ID = before.ours[earlier-1].ID
		}
		ours = append(ours, rule)
		rule.ID = int64(id)
		theirs = append(theirs, rule)
	}
	rulebook.AdoptRules(r.m, ours)
	return newRuleTable(theirs, ours)
}

// ourID returns this machine's ID for one of the writer's. A rule that the table lacks was loaded
// as compiled Prolog, and has the same ID everywhere.
func (t ruleTable) ourID(module term.Atom, id int64) int64 {
	if place, found := t.byTheirs[ruleKey{module, id}]; found {
		return t.ours[place].ID
	}
	return id
}
