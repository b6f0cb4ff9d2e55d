package stores

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// setting goes between the store and the state of a made-up recursion.
//
// A jump stops some steps short of the end. Those remove every constraint that a
// skipped step has stored, so no skipped activation would have had more to do, and
// the constraints that are left are made by the plain rules, in their order.
type setting struct {
	*rules.Recursion
	census, absent census
	// suspensions has a variable for each constraint of the census.
	suspensions []Term
}

func newSetting(r *rules.Recursion, c, absent census) *setting {
	return &setting{r, c, absent, term.FreshVars(len(c))}
}

// Margin implements arithmetic.Setting. Within its kind, a constraint that a step
// stores moves back with each later step until it is removed.
func (s *setting) Margin() int { return len(s.census) + 1 }

// constraints takes a state apart.
func (s *setting) constraints(state Term) (active Term, stored []Term) {
	args := term.Args(state)
	next := func(d *rules.Definition) Term {
		own := args[:len(term.Args(d.Goal))]
		args = args[len(own):]
		return term.WithArgs(d.Goal, own)
	}
	active = next(s.Definition)
	for _, d := range s.census {
		stored = append(stored, next(d))
	}
	return active, stored
}

// Spelled implements arithmetic.Setting. The active constraint comes last, as in a body.
func (s *setting) Spelled(state Term) Term {
	active, stored := s.constraints(state)
	return term.Conjunction(append(stored, active)...)
}

// Enter implements arithmetic.Setting. It looks at each kind of constraint only
// when the guard needs it, since most calls fail the first tests.
func (s *setting) Enter(head Term, guard []Term, body Term) {
	active, stored := s.constraints(head)
	unread, names := slices.Compact(slices.Clone(s.census)), term.Substitution{}
	var goals []Term
	readIf := func(isNeeded func(constraint Term) bool) {
		unread = slices.DeleteFunc(unread, func(d *rules.Definition) bool {
			needed := slices.ContainsFunc(stored, func(c Term) bool { return d.IsCall(c) && isNeeded(c) })
			if needed {
				goals = append(goals, s.read(d, stored, names)...)
			}
			return needed
		})
	}
	for _, goal := range guard {
		readIf(func(constraint Term) bool { return term.CountAll([]Term{constraint}, goal) > 0 })
		goals = append(goals, names.Apply(goal))
	}
	readIf(func(Term) bool { return true })
	for _, d := range s.absent {
		if d.Store != term.Nil {
			goals = append(goals, rules.Not(term.New("$chr_any", d.Store)))
		}
	}
	s.InFront(active, term.And(goals...), names.Apply(body))
}

// read returns the test that the store has just these constraints of one kind, and
// adds to names what it makes of their variables.
func (s *setting) read(d *rules.Definition, stored []Term, names term.Substitution) []Term {
	member := func(cursor, suspension, rest, constraint Term) Term {
		return term.New("$chr_member", cursor, term.Int(0), suspension, rest, constraint)
	}
	cursor := term.Fresh()
	goals := []Term{term.New("$chr_lookup", d.Store, term.Int(0), term.New("k"), cursor)}
	for i, pattern := range stored {
		if rest, found := term.Fresh(), term.General(pattern); d.IsCall(pattern) {
			goals = append(goals, term.If(member(cursor, s.suspensions[i], rest, found), term.True, term.Fail))
			goals, cursor = append(goals, rules.MatchGoals(found, pattern, names)...), rest
		}
	}
	return append(goals, rules.Not(member(cursor, term.Fresh(), term.Fresh(), term.General(d.Goal))))
}

// Leave implements arithmetic.Setting. It replaces each constraint that has
// changed, and the newer ones of its kind, without activating them.
func (s *setting) Leave(from, to Term) Term {
	_, old := s.constraints(from)
	active, stored := s.constraints(to)
	var goals []Term
	changed := map[*rules.Definition]bool{}
	for i, d := range slices.Backward(s.census) {
		if changed[d] = changed[d] || !term.Equal(old[i], stored[i]); changed[d] {
			goals = append(goals, term.New("$chr_remove", d.Store, s.suspensions[i]),
				term.New("$chr_insert", d.Store, term.New("new"), stored[i], term.Fresh()))
		}
	}
	return term.And(append(goals, active)...)
}
