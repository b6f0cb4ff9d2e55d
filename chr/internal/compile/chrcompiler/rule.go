package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/internal/term"
)

// maxHeads bounds the heads of a rule, whose code grows with their cube.
const maxHeads = 100

// rule is a parsed rule and what the analysis finds out about it.
type rule struct {
	item Item
	// number counts from 1 and includes rules with errors.
	number int
	label  string
	heads  []*head
	// guard and body are conjunctions, without their true goals.
	guard, body []term.Term
	noHistory   bool
	// named is set by pragma history/2.
	named *namedHistory
	// historyID stands for a propagation rule in the history.
	historyID term.Int

	// tests are the guard's leading pure goals, and opaque is the rest.
	tests  []test
	opaque []term.Term
	// locked has the variables of the heads and tests that the guard must not bind.
	locked varSet
	// inspects says that the guard may look into the store, and posts that it may add to it.
	inspects, posts bool
	// prints says that the body may write something.
	prints bool
	// calls are the constraints that the body calls, if it is not open.
	calls []*constraint
	// isOpen says that the body may run goals that the compiler cannot see
	// into, or bind variables of constraints.
	isOpen bool
}

// head is one head of a rule.
type head struct {
	constraint *constraint
	term       term.Term
	id         term.Term
	removed    bool
	passive    bool
}

func (r *rule) origin() term.Origin { return term.Origin{Position: r.item.Pos, Label: r.label} }

func (r *rule) isPropagation() bool { return r.keptHeads() == len(r.heads) }

func (r *rule) headTerms() []term.Term {
	terms := make([]term.Term, len(r.heads))
	for i, h := range r.heads {
		terms[i] = h.term
	}
	return terms
}

func (r *rule) removedTerms() []term.Term { return r.headTerms()[r.keptHeads():] }

// keptHeads counts the heads that stay, which come first.
func (r *rule) keptHeads() int {
	if i := slices.IndexFunc(r.heads, func(h *head) bool { return h.removed }); i >= 0 {
		return i
	}
	return len(r.heads)
}

func isRule(t term.Term) bool {
	pi := term.IndicatorOf(t)
	return pi.Arity == 2 && (pi.Name == atomAt || pi.Name == atomPragma || pi.Name == atomSimplify || pi.Name == atomPropagate)
}

func (c *compiler) parseRules() {
	written := 0
	for i, item := range polled(c, c.Items) {
		if declarationOf(item.Term) != nil {
			continue
		}
		// A named rule that an expansion put before another must not shift the
		// numbers by which messages call the rules in the file.
		_, named := term.Match(item.Term, atomAt, 2)
		if inserted := named && item.Pos.Line > 0 && i+1 < len(c.Items) && c.Items[i+1].Pos == item.Pos; !inserted {
			written++
		}
		r := &rule{item: item, number: len(c.out.Rules) + 1, label: fmt.Sprintf("rule %d", written)}
		if c.parseRule(r) {
			c.rules = append(c.rules, r)
		}
		c.out.Rules = append(c.out.Rules, r.origin())
	}
}

// parseRule reports every error in the rule, and whether there was none.
func (c *compiler) parseRule(r *rule) bool {
	t := r.item.Term
	if named, ok := term.Match(t, atomAt, 2); ok {
		r.label, t = "rule "+show(named[0]), named[1]
	}
	var pragmas []term.Term
	if parts, ok := term.Match(t, atomPragma, 2); ok {
		t, pragmas = parts[0], term.Conjuncts(parts[1])
	}
	sides, simplifies := term.Match(t, atomSimplify, 2)
	if !simplifies {
		if sides, _ = term.Match(t, atomPropagate, 2); sides == nil {
			c.errorf(r.item.Pos, "%s has no <=> or ==>", r.label)
			return false
		}
	}
	headsOK := c.parseHeads(r, sides[0], simplifies)
	goalsOK := c.parseGoals(r, sides[1])
	if !headsOK || !goalsOK {
		return false
	}
	for _, pragma := range pragmas {
		c.applyPragma(r, pragma)
	}
	return true
}

func (c *compiler) parseHeads(r *rule, heads term.Term, simplifies bool) bool {
	var kept, removed []term.Term
	parts, simpagation := term.Match(heads, atomBackslash, 2)
	switch {
	case simpagation && !simplifies:
		c.errorf(r.item.Pos, `%s has both \ and ==>: a rule that removes constraints is written with <=>`, r.label)
		return false
	case simpagation:
		kept, removed = term.Conjuncts(parts[0]), term.Conjuncts(parts[1])
	case simplifies:
		removed = term.Conjuncts(heads)
	default:
		kept = term.Conjuncts(heads)
	}
	if heads := slices.Concat(kept, removed); len(withoutTrue(heads)) > 0 {
		kept, removed = withoutTrue(kept), withoutTrue(removed)
	}
	if len(kept)+len(removed) > maxHeads {
		c.errorf(r.item.Pos, "%s has more than %d heads", r.label, maxHeads)
		return false
	}
	ok := true
	for i, t := range slices.Concat(kept, removed) {
		h := &head{term: t, removed: i >= len(kept)}
		ok = c.resolveHead(r, h) && ok
		r.heads = append(r.heads, h)
	}
	return ok
}

func (c *compiler) resolveHead(r *rule, h *head) bool {
	if parts, ok := term.Match(h.term, atomHash, 2); ok && c.isIdentified(h.term) {
		h.term, h.id, h.passive = parts[0], parts[1], parts[1] == atomPassive
		if !h.passive && !term.IsVar(h.id) {
			c.warnf(r.item.at(h.term), "#%s in %s is ignored: only a variable or passive may follow #", show(h.id), r.label)
		}
	}
	if !isCallable(h.term) {
		c.errorf(r.item.Pos, "head %s of %s is not a constraint", show(h.term), r.label)
		return false
	}
	pi := term.IndicatorOf(h.term)
	if h.constraint = c.declared[pi]; h.constraint == nil {
		c.errorf(r.item.at(h.term), "undeclared constraint %s in the head of %s%s", showIndicator(pi), r.label, c.adviseOnHead(pi))
	}
	return h.constraint != nil
}

// isIdentified tells Head#Id from a constraint whose own name is #.
func (c *compiler) isIdentified(t term.Term) bool {
	return c.declared[term.IndicatorOf(t)] == nil || c.declared[term.IndicatorOf(term.Args(t)[0])] != nil
}

func (c *compiler) parseGoals(r *rule, t term.Term) bool {
	var guard, body term.Term = term.True, t
	if parts, ok := term.Match(t, term.Bar, 2); ok {
		guard, body = parts[0], parts[1]
	}
	ok := true
	for _, goal := range slices.Concat(leafGoals(guard), leafGoals(body)) {
		if !isCallable(goal) && !term.IsVar(goal) {
			c.errorf(r.item.Pos, "%s in %s is not a goal", show(goal), r.label)
			ok = false
		}
	}
	for _, goal := range leafGoals(guard) {
		if k := c.declared[term.IndicatorOf(goal)]; k != nil {
			c.warnf(r.item.at(goal), "the guard of %s calls constraint %s: a guard should only test", r.label, showIndicator(k.Indicator))
		}
	}
	r.guard, r.body = withoutTrue(term.Conjuncts(guard)), withoutTrue(term.Conjuncts(body))
	return ok
}

func withoutTrue(goals []term.Term) []term.Term {
	return slices.DeleteFunc(goals, func(goal term.Term) bool { return goal == term.True })
}

func (c *compiler) applyPragma(r *rule, pragma term.Term) {
	switch term.IndicatorOf(pragma).String() {
	case "passive/1":
		makePassive(c.identified(r, pragma, term.Args(pragma)))
	case "mpassive/1":
		makePassive(c.identified(r, pragma, specifications(term.Args(pragma)[0])))
	case "history/2":
		c.nameHistory(r, pragma)
	case "no_history/0":
		r.noHistory = true
	case "already_in_heads/0", "already_in_head/1", "line_number/1", "source_location/1":
		// Hints for other compilers.
	default:
		c.warnf(r.item.at(pragma), "unknown pragma %s in %s is ignored%s", show(pragma), r.label,
			didYouMean(spelling.Nearest(term.IndicatorOf(pragma).Name.String(), []string{"passive", "no_history"})))
	}
}

func makePassive(heads []*head) {
	for _, h := range heads {
		h.passive = true
	}
}

// identified returns the heads that a pragma names by their identifiers.
func (c *compiler) identified(r *rule, pragma term.Term, ids []term.Term) (heads []*head) {
	for _, id := range ids {
		before := len(heads)
		for _, h := range r.heads {
			if h.id == id {
				heads = append(heads, h)
			}
		}
		if len(heads) == before {
			c.errorf(r.item.at(pragma), "pragma %s names no head of %s: mark one as Head#%s", show(pragma), r.label, show(id))
		}
	}
	return heads
}
