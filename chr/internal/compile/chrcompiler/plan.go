package chrcompiler

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// plan is the way an occurrence finds a match. It has its own copy of the
// rule's variables, in which the constraint's params stand for the active head's.
type plan struct {
	// heads are the rule's heads, in its order.
	heads []term.Term
	// handle is that of the active head, or nil.
	handle term.Term
	// entry tests the active constraint before any partner is looked for.
	entry    []term.Term
	partners []*partner
	// loops is how many of the first partners have a loop predicate, because
	// the search must be resumed there. The others are found in one condition.
	loops int
	// opaque is the rest of the guard, with what protects the heads from it.
	opaque, body []term.Term
}

// partner is one step of a join.
type partner struct {
	head    *head
	pattern term.Term
	key     key
	// route, if there is one, narrows down the candidates that the key finds.
	route *route
	// fields receive a candidate's arguments, and tests accept or reject it.
	fields, tests []term.Term
	// susp is the candidate, cursor leads to it and rest comes after it.
	susp, cursor, rest *term.Var
	// handle is that of its head, or nil. isGiven says that it is known before the search.
	handle  term.Term
	isGiven bool
	// isTwin says that it takes its candidates from the rest of the partner before.
	isTwin bool
	// promised has, for a hop of a route, the variables that the modes say are ground.
	promised term.VarSet
}

func newPartner(h *head, pattern term.Term) *partner {
	return &partner{
		head: h, pattern: pattern,
		susp: &term.Var{Name: "Partner"}, cursor: &term.Var{Name: "Cursor"}, rest: &term.Var{Name: "Rest"},
	}
}

// hops returns the hops of the partner's route, if it has one.
func (p *partner) hops() []*partner {
	if p.route == nil {
		return nil
	}
	return p.route.hops
}

// more returns the variable for the rest of the search, or nil if the cursor has all the candidates.
func (p *partner) more() *term.Var {
	if p.route == nil {
		return nil
	}
	return p.route.more
}

// termsOf returns the keys and tests by which the partners are found.
func termsOf(partners []*partner) (terms []term.Term) {
	for _, p := range partners {
		terms = slices.Concat(terms, p.key.values(), p.tests)
	}
	return terms
}

// planner builds one plan.
type planner struct {
	matcher
	*plan
	rule *rule
	// waiting has the tests and filters that are not yet placed.
	waiting []test
	filters []relation
	// equalities and relations are where keys come from.
	equalities map[*term.Var][]term.Term
	relations  []relation
	// comparisons is relations without the demand that they raise no error. Ranges come from it.
	comparisons []relation
	// early has the tests that are placed before the last partner, by the
	// number of partners found before them.
	early [][]test
}

func (c *compiler) planOccurrences() {
	c.guessIdentities()
	for _, k := range c.constraints {
		k.params = paramsOf(k)
		for _, o := range polled(c, k.occurrences) {
			o.plan = c.planOccurrence(o)
		}
	}
}

func (c *compiler) planOccurrence(o *occurrence) *plan {
	p := &planner{matcher: c.newMatcher(), plan: &plan{}, rule: o.rule}
	unmatched, candidates := p.instantiate(o)
	p.entry = p.match(unmatched)
	tests := &p.entry
	for len(candidates) > 0 {
		*tests = append(*tests, p.earlyTests()...)
		i := p.choosePartner(candidates)
		next := candidates[i]
		candidates = slices.Delete(candidates, i, i+1)
		if !next.isGiven {
			next.key = p.keyFor(next.pattern)
			if next.route = p.findRoute(o, next, candidates); next.route == nil || !next.route.narrows {
				next.route = cmp.Or(p.rangeRoute(o, next), next.route)
			}
		}
		if next.handle != nil && !next.isGiven {
			next.susp = next.handle.(*term.Var)
			p.known.Add(next.handle)
		}
		next.fields, unmatched = p.receive(term.Args(next.pattern))
		if !o.head.Removed {
			// SWI-Prolog's loop over a partner knows nothing of the other heads' modes.
			clear(p.ground)
		}
		p.declare(next.head.constraint, next.fields)
		next.tests = p.match(unmatched)
		p.partners = append(p.partners, next)
		tests = &next.tests
	}
	p.loops = p.countLoops(o)
	p.waiting = slices.DeleteFunc(p.waiting, func(t test) bool { return t.isTrial })
	*tests = slices.Concat(*tests, p.staleTests(), goalsOf(p.waiting))
	p.findTwins()
	return p.plan
}

// instantiate copies the rule. It returns what is left to match in the active
// head, and the partners in the order of search.
func (p *planner) instantiate(o *occurrence) (unmatched []pending, partners []*partner) {
	r, params, twins := o.rule, o.head.constraint.params, term.Substitution{}
	for i, pattern := range term.Args(o.head.Term) {
		if v, ok := pattern.(*term.Var); ok && twins[v] == nil {
			twins[v] = params[i]
		}
	}
	p.known.Add(params...)
	p.declare(o.head.constraint, params)
	for i, pattern := range twins.RenameAll(term.Args(o.head.Term)) {
		if pattern != params[i] {
			unmatched = append(unmatched, pending{params[i], pattern})
		}
	}
	p.heads, p.body = twins.RenameAll(r.HeadTerms()), twins.RenameAll(r.body)
	order := r.SearchOrder()
	if p.reorders() {
		// Of partners that seem equally good, choosePartner then takes the first in the text.
		slices.Sort(order)
	}
	for _, i := range order {
		h, handle := r.heads[i], term.Term(nil)
		if h.handle != nil {
			handle = twins.Rename(h.handle)
		}
		if h == o.head {
			p.handle = handle
			continue
		}
		next := newPartner(h, p.heads[i])
		next.handle, next.isGiven = handle, handle != nil && p.known.Covers(handle)
		partners = append(partners, next)
	}
	if !p.uses(PureGuards) {
		p.opaque = twins.RenameAll(p.protect(r, r.guard, r.lockedHeads()))
		return unmatched, partners
	}
	p.opaque = twins.RenameAll(p.protect(r, r.opaque, r.locked))
	for _, t := range r.tests {
		t.goal, t.inputs, t.equates = twins.Rename(t.goal), twins.Rename(t.inputs), twins.RenameAll(t.equates)
		if t.binds && !t.late && !t.mayThrow {
			p.waiting = append(p.waiting, t.trial())
		}
		t.late = t.late || t.binds
		p.waiting = append(p.waiting, t)
	}
	if len(partners) > 0 {
		p.equalities, p.relations = equalitiesOf(p.waiting), relationsOf(p.waiting, traits.Total)
		p.comparisons = relationsOf(p.waiting, isCheap)
		for _, bound := range twins.RenameAll(r.bounds) {
			p.comparisons = append(p.comparisons, relationsOf([]test{{goal: bound}}, isCheap)...)
		}
		p.filters = slices.Clone(p.relations)
	}
	return unmatched, partners
}

// earlyTests places what can be tested with the partners found so far.
func (p *planner) earlyTests() []term.Term {
	if !p.uses(EarlyGuards) {
		return nil
	}
	var placed []test
	p.waiting = slices.DeleteFunc(p.waiting, func(t test) bool {
		if t.mayThrow || t.late || !p.known.Covers(t.inputs) {
			return false
		}
		p.known.Add(t.goal)
		placed = append(placed, t)
		return true
	})
	p.early = append(p.early, placed)
	goals := goalsOf(placed)
	p.filters = slices.DeleteFunc(p.filters, func(r relation) bool {
		if !p.known.Covers(r.left, r.right) {
			return false
		}
		if !p.justSolved(r) {
			goals = append(goals, p.filter(r))
		}
		return true
	})
	return goals
}

// justSolved reports whether the last look-up has all but ensured the relation.
func (p *planner) justSolved(r relation) bool {
	return len(p.partners) > 0 && slices.ContainsFunc(p.partners[len(p.partners)-1].key, func(part keyPart) bool { return part.solves == r })
}

// staleTests returns the early tests that must be repeated before each firing,
// because they are outside the innermost loop and a body may falsify them.
func (p *planner) staleTests() []term.Term {
	var goals []term.Term
	for _, placed := range p.early[:min(p.loops, len(p.early))] {
		for _, t := range placed {
			if t.fleeting && !t.isTrial {
				goals = append(goals, withFreshOutputs(t))
			}
		}
	}
	return goals
}

func withFreshOutputs(t test) term.Term {
	same := term.Substitution{}
	for _, v := range term.Vars(t.inputs) {
		same[v] = v
	}
	return same.Rename(t.goal)
}

// reorders reports whether the program lets the compiler choose the order of partners.
func (p *planner) reorders() bool { return (p.asksForSpeed || p.rule.isMade) && p.uses(JoinOrder) }

// choosePartner returns the place of the candidate to search next. That is the first, as in
// SWI-Prolog, unless the program asks for speed: then it is the first of those likely to have
// the fewest matches.
func (p *planner) choosePartner(candidates []*partner) (best int) {
	if i := slices.IndexFunc(candidates, func(candidate *partner) bool { return candidate.isGiven }); i >= 0 {
		return i
	}
	if !p.reorders() {
		return 0
	}
	bestRank := unkeyed
	for i, candidate := range candidates {
		if rank := p.rankOf(candidate); rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// countLoops finds the innermost partner at which a search is ever resumed.
// After a firing that is the first removed partner, since those found through
// it have lost their match. A computed key or a range needs a loop for another reason: its
// look-up is an if-then-else, which is slow inside a condition.
func (p *planner) countLoops(o *occurrence) int {
	loops := 0
	resumes := !o.head.Removed
	for i, next := range p.partners {
		if resumes || next.key.isComputed() || next.route != nil && next.route.ranges != nil {
			loops = i + 1
		}
		resumes = resumes && !next.head.Removed
	}
	return loops
}

// findTwins marks the partners that nothing tells from the one before, as in
// coin, coin, coin. Where one match is enough they are tried in one order only,
// and not in every permutation.
func (p *planner) findTwins() {
	if len(p.partners) < p.loops+2 || !p.uses(JoinOrder) || len(p.rule.handles()) > 0 {
		return
	}
	counts, blank := term.CountVars(slices.Concat(p.rule.HeadTerms(), p.rule.guard)...), &term.Var{}
	outline := func(next *partner) term.Term {
		return term.Substitute(next.head.Term, func(v *term.Var) term.Term {
			if counts[v] == 1 {
				return blank
			}
			return v
		})
	}
	for i := p.loops + 1; i < len(p.partners); i++ {
		before, next := p.partners[i-1], p.partners[i]
		if before.more() == nil && term.Equal(outline(before), outline(next)) && term.Equal(before.key.fields(), next.key.fields()) {
			next.isTwin, next.cursor, next.route = true, before.rest, nil
		}
	}
}
