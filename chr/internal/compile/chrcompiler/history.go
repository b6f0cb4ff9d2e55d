package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// history is what an occurrence does to keep a propagation rule from firing
// twice on the same constraints.
type history struct {
	needed bool
	// id is positive if the store may let the youngest constraint do all the
	// firing, and record nothing, among constraints that cannot be woken.
	id term.Int
}

func (c *compiler) historyOf(o *occurrence) history {
	r := o.rule
	if r.History != nil || r.remembered != nil {
		return history{needed: true, id: -r.historyID}
	}
	if !r.Propagates() || r.NoHistory || o.head.constraint.neverStored {
		return history{}
	}
	if !c.uses(LightHistory) || len(r.heads) > 1 && (r.HasPassive() || !c.isLogical(r.opaque)) {
		return history{needed: true, id: -r.historyID}
	}
	if len(r.heads) == 1 && !o.head.constraint.wakes() {
		return history{}
	}
	return history{needed: true, id: r.historyID}
}

// remembered returns the constraints of a match that the history keeps.
func (o *occurrenceEmitter) remembered(susp term.Term) []term.Term {
	heads := o.rule.rememberedHeads()
	susps := make([]term.Term, len(heads))
	for i, h := range heads {
		susps[i] = o.suspOf(h, susp)
	}
	return susps
}

// novel returns the test that the rule has not fired on a match.
func (o *occurrenceEmitter) novel(susp term.Term) term.Term {
	susps := o.remembered(susp)
	switch {
	case len(susps) == 0:
		return term.Not.Of(o.builtin(term.Intern("nb_current"), o.historyName(o.rule), term.True))
	case !slices.Contains(susps, susp):
		susp = susps[0]
	}
	return primNovel.Of(o.history.id, susp, atomTuple.Of(susps...))
}

// record returns the goal that adds a match to the history.
func (o *occurrenceEmitter) record(susp term.Term) term.Term {
	if susps := o.remembered(susp); len(susps) > 0 {
		return primRecord.Of(o.history.id, atomTuple.Of(susps...))
	}
	return o.builtin(term.Intern("b_setval"), o.historyName(o.rule), term.True)
}

// historyName names the history of a rule with pragma history/2. If that remembers no
// heads, a global variable of this name remembers the firing.
func (c *compiler) historyName(r *rule) term.Atom {
	return term.Intern(fmt.Sprintf("$chr_history %s:%s/%d", c.Module, show(r.History.Name), len(r.History.Heads)))
}
