package chrcompiler

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

const (
	// subsumptionWindow is how many earlier occurrences each one is compared
	// with, which keeps compile time linear.
	subsumptionWindow = 16
	// subsumptionSteps bounds one comparison, which is a search.
	subsumptionSteps = 200
)

// findDeadOccurrences marks the occurrences that an active constraint cannot
// reach with a match, because an earlier one would have removed it.
func (c *compiler) findDeadOccurrences(k *constraint) {
	// failed has removing occurrences that found no match in the present store.
	var failed []*occurrence
	for _, o := range polled(c, k.occurrences) {
		r := o.rule
		if o.whyDead = whyDead(o, failed); o.whyDead != "" {
			continue
		}
		switch {
		case !o.head.Removed:
			if !r.isQuiet() || len(r.opaque) > 0 {
				failed = nil
			}
		case len(r.heads) == 1 && len(r.guard) == 0 && distinctVars(term.Args(o.head.Term)):
			k.consumer = r
		case len(r.opaque) == 0:
			failed = append(failed[max(0, len(failed)+1-subsumptionWindow):], o)
		}
	}
}

func whyDead(o *occurrence, failed []*occurrence) string {
	if k := o.head.constraint; k.consumer != nil {
		return consumedBy(k) + " first"
	}
	if slices.ContainsFunc(o.rule.tests, func(t test) bool { return t.goal == term.Fail || t.goal == term.False }) {
		return "its guard always fails"
	}
	for _, earlier := range failed {
		if subsumes(earlier, o) {
			o.stillWakes = earlier.rule.HasPassive()
			return fmt.Sprintf("%s (line %d) always applies first", earlier.rule.Label, earlier.rule.Pos.Line)
		}
	}
	return ""
}

// subsumes reports whether general has a match whenever specific has one: its
// heads and tests, suitably instantiated, are among those of specific.
func subsumes(general, specific *occurrence) bool {
	bindings := term.Substitution{}
	if len(general.rule.heads) > len(specific.rule.heads) || !bindings.Match(general.head.Term, specific.head.Term) {
		return false
	}
	for _, h := range general.rule.heads {
		if !slices.ContainsFunc(specific.rule.heads, func(other *head) bool { return other.constraint == h.constraint }) {
			return false
		}
	}
	s := embedding{steps: subsumptionSteps}
	s.wanted, s.wantedHeads = general.conditions()
	s.given, s.givenHeads = specific.conditions()
	s.taken = make([]bool, len(s.given))
	return s.search(0, bindings)
}

// conditions returns the partner heads followed by the tests.
func (o *occurrence) conditions() (terms []term.Term, heads int) {
	for _, h := range o.rule.heads {
		if h != o.head {
			terms = append(terms, h.Term)
		}
	}
	return append(terms, goalsOf(o.rule.tests)...), len(terms)
}

// embedding is the search for the conditions of one occurrence in another's.
type embedding struct {
	wanted, given           []term.Term
	wantedHeads, givenHeads int
	// taken marks the given heads in use: one constraint cannot serve twice.
	taken []bool
	steps int
}

func (s *embedding) search(i int, bindings term.Substitution) bool {
	if i == len(s.wanted) {
		return true
	}
	isHead := i < s.wantedHeads
	for j, given := range s.given {
		if s.taken[j] || isHead != (j < s.givenHeads) {
			continue
		}
		forms := []term.Term{given}
		if mirror, ok := mirrored(given); ok && !isHead {
			forms = append(forms, mirror)
		}
		for _, form := range forms {
			if s.steps--; s.steps < 0 {
				return false
			}
			s.taken[j] = isHead
			if extended := maps.Clone(bindings); extended.Match(s.wanted[i], form) && s.search(i+1, extended) {
				return true
			}
			s.taken[j] = false
		}
	}
	return false
}

var mirrors = map[string]string{
	"==": "==", `\==`: `\==`, "=:=": "=:=", `=\=`: `=\=`,
	"<": ">", ">": "<", "=<": ">=", ">=": "=<",
	"@<": "@>", "@>": "@<", "@=<": "@>=", "@>=": "@=<",
}

// mirrored returns the same test with its arguments swapped.
func mirrored(goal term.Term) (term.Term, bool) {
	name, args, _ := term.Callable(goal)
	mirror, ok := mirrors[name.String()]
	if !ok || len(args) != 2 {
		return nil, false
	}
	return term.New(mirror, args[1], args[0]), true
}
