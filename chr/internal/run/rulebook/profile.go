package rulebook

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// RuleProfile has the counts of one rule.
type RuleProfile struct {
	// Name is the rule's name, or else its number in its file.
	Name string
	Pos  term.Position
	// Tries counts the searches for a match that active constraints began or
	// resumed. Firings counts those that found one.
	Tries, Firings int64
}

// Profile returns the counts of the instrumented rules, in source order.
func Profile(m *core.Machine) []RuleProfile {
	var rules []RuleProfile
	for _, p := range stateOf(m).programs {
		for i, n := range p.counts {
			rules = append(rules, RuleProfile{ruleName(p.rules[i].Label), p.rules[i].Position, n.tries, n.firings})
		}
	}
	return rules
}

// ruleAt returns the rule that a hook's first two arguments name, and where to
// count for it. The rule is unknown if its file was reloaded while it ran.
func (s *state) ruleAt(m *core.Machine, a []heap.Word) (*term.Origin, *count) {
	id, i := m.NeedInt(a[0]), m.NeedInt(a[1])-1
	if id < 0 || id >= int64(len(s.programs)) || i < 0 || i >= int64(len(s.programs[id].rules)) {
		return &term.Origin{Label: "an unloaded rule"}, nil
	}
	p := &s.programs[id]
	if len(p.counts) == 0 || s.isMuted {
		return &p.rules[i], nil
	}
	return &p.rules[i], &p.counts[i]
}

// onTry is '$chr_on_try'(+Program, +Rule).
func onTry(m *core.Machine, a []heap.Word) bool {
	if _, n := stateOf(m).ruleAt(m, a); n != nil {
		n.tries++
	}
	return true
}

// countFiring returns the rule that a hook's first two arguments name.
func (s *state) countFiring(m *core.Machine, a []heap.Word) *term.Origin {
	rule, n := s.ruleAt(m, a)
	if n != nil {
		n.firings++
	}
	return rule
}
