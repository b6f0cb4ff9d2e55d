package chrcompiler

import (
	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// rule is a parsed rule and what the analysis finds out about it.
type rule struct {
	*rulemodel.Rule
	// number counts from 1 and includes rules with errors.
	number int
	heads  []*head
	// guard and body start as the goals of the model.
	guard, body []term.Term
	// historyID stands for a propagation rule in the history.
	historyID term.Int
	// remembered, if not nil, has the heads whose firings must be recorded in any case.
	remembered []*head

	// conclusions are the derived constraints in the body, and probes test the absences.
	conclusions, probes []term.Term
	// isMade marks a rule of the translation. shown has its heads that a trace shows, or is nil if
	// it is not to appear there. warns says that the user is to hear if it can never fire.
	isMade, isSketch, warns bool
	shown                   []*head
	// from is the rule that it was made from. If a match is one of that rule too, premises has the heads for it.
	from     *rule
	premises []*head
	// bounds are comparisons that its guard implies if they have numbers.
	bounds []term.Term

	// tests are the guard's leading pure goals, and opaque is the rest.
	tests  []test
	opaque []term.Term
	// locked has the variables of the heads and tests that the guard must not bind.
	locked term.VarSet
	// inspects says that the guard may look into the store, and posts that it may add to it.
	inspects, posts bool
	// calls are the constraints that the body calls, if it is not open.
	calls []*constraint
	// isOpen says that the body may run goals that the compiler cannot see
	// into, or bind variables of constraints.
	isOpen bool
}

// head is one head of a rule, and its constraint.
type head struct {
	rulemodel.Head
	constraint *constraint
	// handle, if not nil, is a variable for the stored constraint: see settling.go.
	handle term.Term
	// isWatched says that its constraint wakes for what this head looks at.
	isWatched bool
}

func (r *rule) handles() (all []term.Term) {
	for _, h := range r.heads {
		if h.handle != nil {
			all = append(all, h.handle)
		}
	}
	return all
}

func (r *rule) removedTerms() []term.Term { return r.HeadTerms()[r.Kept():] }

func (c *compiler) parseRules() {
	written := 0
	for i, item := range polled(c, c.Items) {
		if declarationOf(item.Term) != nil {
			continue
		}
		// A named rule that an expansion put before another must not shift the
		// numbers by which messages call the rules in the file.
		_, named := term.Match(item.Term, rulemodel.At, 2)
		if inserted := named && item.Pos.Line > 0 && i+1 < len(c.Items) && c.Items[i+1].Pos == item.Pos; !inserted {
			written++
		}
		model, ok := rulemodel.Parse(item, written, parsing{c})
		r := &rule{Rule: model, number: len(c.out.Rules) + 1, guard: rulemodel.Terms(model.Guard), body: rulemodel.Terms(model.Body)}
		if c.resolve(r) && ok && c.checkExtensions(r) {
			c.rules, c.out.Source.Rules = append(c.rules, r), append(c.out.Source.Rules, model)
		}
		c.out.Rules = append(c.out.Rules, model.Origin())
	}
}

// resolve finds the constraint of each head, and reports whether all are declared.
func (c *compiler) resolve(r *rule) (ok bool) {
	ok = true
	for _, h := range r.Heads {
		pi := term.IndicatorOf(h.Term)
		if c.declared[pi] == nil {
			c.errorf(r.Span(h.Part).Start, "undeclared constraint %s in the head of %s%s", showIndicator(pi), r.Label, c.adviseOnHead(pi))
			ok = false
		}
		r.heads = append(r.heads, &head{Head: h, constraint: c.declared[pi]})
	}
	for _, absence := range r.Absences {
		for _, blocker := range absence.Heads {
			switch pi := term.IndicatorOf(blocker.Term); {
			case c.declared[pi] != nil:
			case isControl(pi) || pi.IsConnective() || pi.Name.String() == "#":
				c.errorf(r.Span(blocker).Start, `%s cannot follow \+ in %s: write constraints and then any tests, with commas between them`, show(blocker.Term), r.Label)
				ok = false
			default:
				c.errorf(r.Span(blocker).Start, `undeclared constraint %s after \+ in %s%s`, showIndicator(pi), r.Label, c.adviseOnHead(pi))
				ok = false
			}
		}
	}
	for _, goal := range term.LeafGoals(r.guard...) {
		if k := c.declared[term.IndicatorOf(goal)]; k != nil {
			c.warnf(r.At(goal), "the guard of %s calls constraint %s: a guard should only test", r.Label, showIndicator(k.Indicator))
		}
	}
	return ok
}

// parsing is the compiler as a [rulemodel.Context].
type parsing struct{ c *compiler }

func (p parsing) Declared(pi term.Indicator) bool { return p.c.declared[pi] != nil }
func (parsing) Show(t term.Term) string           { return show(t) }

func (parsing) Suggest(mistyped string, names []string) string {
	return didYouMean(spelling.Nearest(mistyped, names))
}

func (p parsing) Errorf(pos term.Position, format string, args ...any) {
	p.c.errorf(pos, format, args...)
}
func (p parsing) Warnf(pos term.Position, format string, args ...any) {
	p.c.warnf(pos, format, args...)
}

// Heads returns the constraints in the heads of an item, if it is a rule.
func Heads(item rulemodel.Item) (heads []term.Indicator) {
	if !rulemodel.Is(item.Term) {
		return nil
	}
	r, _ := rulemodel.Parse(item, 0, parsing{&compiler{}})
	for _, h := range r.Heads {
		heads = append(heads, term.IndicatorOf(h.Term))
	}
	for _, absence := range r.Absences {
		for _, blocker := range absence.Heads {
			heads = append(heads, term.IndicatorOf(blocker.Term))
		}
	}
	return heads
}
