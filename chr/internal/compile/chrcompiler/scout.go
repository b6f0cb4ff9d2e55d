package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// A "scout" is the code that follows a route: a loop for each hop, which collects the candidates
// that the last hop finds. It fires no rule and binds nothing. It gives up, by failing, when it
// has looked at as many constraints as its budget allows, so a route that is badly chosen costs
// little. store.Narrow says what happens then.
//
// It also gives up on a variable in an argument that is declared ground. The real search may
// unify that with anything, so the scout cannot tell what will match.

// enterRoute returns the goal that sets the cursor of a partner's loop, by its route if the list is long.
func (o *occurrenceEmitter) enterRoute(level int) term.Term {
	p, wide := o.plan.partners[level], &term.Var{Name: "Wide"}
	long, whole := []term.Term{primLong.Of(wide)}, o.builtin(term.Equals, p.cursor, wide)
	if !p.route.narrows {
		return sequence(o.lookup(p, wide), ifThenElse(o.ruledOut(level, wide), o.builtin(term.Equals, p.cursor, term.Nil), whole))
	}
	search := newSearch(wide)
	if p.route.ranges != nil {
		long = append(long, primGrown.Of(o.storeOf(p.head.constraint)))
		if o.head.Removed {
			search = atomSearch.Of(term.Int(1), wide, term.Nil, term.Nil)
		}
	}
	return sequence(o.lookup(p, wide), ifThenElse(long,
		o.narrow(level, search, p.cursor, p.route.more), sequence(whole, o.builtin(term.Equals, p.route.more, term.Nil))))
}

// cursors is enterRoute for a partner that has no loop. It gives each cursor on backtracking.
func (o *occurrenceEmitter) cursors(level int) []term.Term {
	p, wide := o.plan.partners[level], &term.Var{Name: "Wide"}
	if !p.route.narrows {
		return []term.Term{o.lookup(p, p.cursor), term.Not.Of(term.Conjunction(o.ruledOut(level, p.cursor)...))}
	}
	return []term.Term{o.lookup(p, wide),
		term.If(primLong.Of(wide), o.turns(level, newSearch(wide), p.cursor), o.builtin(term.Equals, p.cursor, wide))}
}

// ruledOut returns the test, by a route that does not narrow, that no candidate at a cursor can match.
func (o *occurrenceEmitter) ruledOut(level int, cursor term.Term) []term.Term {
	return []term.Term{primLong.Of(cursor), o.enterHop(level, 0, term.Int(store.FirstBudget), term.Nil, &term.Var{})}
}

func newSearch(cursor term.Term) term.Term {
	return atomSearch.Of(term.Int(store.FirstBudget), cursor, term.Nil, term.Nil)
}

// turns returns the call that gives, on backtracking, each cursor that narrow would.
func (o *occurrenceEmitter) turns(level int, search, cursor term.Term) term.Term {
	name := o.helper(fmt.Sprintf("#%d route %d turns", o.number, level+1))
	return name.Of(append(slices.Clip(o.plan.partners[level].route.inputs), search, cursor)...)
}

// narrow returns the call that takes the next candidates from a search, and leaves more.
func (o *occurrenceEmitter) narrow(level int, search, cursor, more term.Term) term.Term {
	name := o.helper(fmt.Sprintf("#%d route %d", o.number, level+1))
	return name.Of(append(slices.Clip(o.plan.partners[level].route.inputs), search, cursor, more)...)
}

func (o *occurrenceEmitter) emitRoute(level int) {
	r := o.plan.partners[level].route
	if r.ranges != nil {
		o.emitRanges(level)
	} else if r.narrows {
		o.emitNarrow(level)
	}
	if r.narrows && level >= o.plan.loops {
		search, cursor, first := &term.Var{Name: "Search"}, &term.Var{Name: "Cursor"}, &term.Var{Name: "First"}
		this := o.builtin(term.Equals, cursor, first)
		o.addClause(o.turns(level, search, cursor), o.narrow(level, search, first, r.more),
			term.If(o.builtin(atomIdentical, r.more, term.Nil), this, term.Semicolon.Of(this, o.turns(level, r.more, cursor))))
	}
	for n := range r.hops {
		o.emitHop(level, n)
	}
}

func (o *occurrenceEmitter) emitNarrow(level int) {
	r := o.plan.partners[level].route
	search, budget, before := &term.Var{Name: "Search"}, &term.Var{Name: "Budget"}, &term.Var{Name: "Before"}
	found, cursor := &term.Var{Name: "Found"}, &term.Var{Name: "Cursor"}
	head := o.narrow(level, search, cursor, r.more)
	site, first, wide := term.IndicatorOf(head).Name, r.hops[0], &term.Var{Name: "Wide"}
	turn := func(found, lasts term.Term) term.Term {
		return primNarrow.Of(search, found, lasts, cursor, r.more, site)
	}
	only := func(list term.Term) term.Term {
		return sequence(o.builtin(term.Equals, cursor, list), o.builtin(term.Equals, r.more, term.Nil))
	}
	scouted, isFirst := turn(found, term.False), o.builtin(atomIdentical, before, term.Nil)
	if r.lasts {
		// Most often the first turn finds one candidate or none, and there is nothing to sort.
		several := o.builtin(term.Equals, found, term.Cons.Of(&term.Var{}, term.Cons.Of(&term.Var{}, &term.Var{})))
		scouted = ifThenElse([]term.Term{isFirst, term.Not.Of(several)}, only(found), turn(found, term.True))
	}
	scout := sequence(o.keptPromises(first, first.key.values()), o.hop(level, 0, first.cursor, budget, term.Nil, found))
	o.addClause(head,
		o.builtin(term.Equals, search, atomSearch.Of(budget, wide, before, &term.Var{})), o.lookup(first, first.cursor),
		ifThenElse([]term.Term{primLong.Of(first.cursor), isFirst, primRespite.Of(site)}, only(wide), term.If(scout, scouted, turn(atomUnknown, term.False))))
}

// hop returns a call of the loop of a route's n-th hop. It adds to soFar, and ends with found.
func (o *occurrenceEmitter) hop(level, n int, cursor, budget, soFar, found term.Term) term.Term {
	r := o.plan.partners[level].route
	args := slices.Clone(r.inputs)
	for i, outer := range r.hops[:n] {
		used := term.VarSet{}
		used.Add(termsOf(r.hops[i+1:])...)
		for _, v := range used.Among(slices.Concat(outer.fields, outer.tests)...) {
			if !slices.Contains(args, v) {
				args = append(args, v)
			}
		}
		args = append(args, outer.rest)
	}
	name := o.helper(fmt.Sprintf("#%d route %d hop %d", o.number, level+1, n+1))
	return name.Of(append(args, cursor, budget, soFar, found)...)
}

func (o *occurrenceEmitter) enterHop(level, n int, budget, soFar, found term.Term) term.Term {
	h := o.plan.partners[level].route.hops[n]
	return sequence(o.keptPromises(h, h.key.values()), o.lookup(h, h.cursor), o.hop(level, n, h.cursor, budget, soFar, found))
}

func (o *occurrenceEmitter) emitHop(level, n int) {
	r := o.plan.partners[level].route
	h := r.hops[n]
	budget, left := &term.Var{Name: "Budget"}, &term.Var{Name: "Left"}
	soFar, found := &term.Var{Name: "SoFar"}, &term.Var{Name: "Found"}
	var accept term.Term
	switch {
	case n+1 < len(r.hops):
		accept = o.enterHop(level, n+1, left, soFar, found)
	case r.narrows:
		accept = o.hop(level, n, h.rest, left, term.Cons.Of(h.susp, soFar), found)
	default:
		// The later partners are there, so nothing is ruled out.
		accept = term.Fail
	}
	if len(h.tests) > 0 {
		accept = ifThenElse(h.tests, accept, sequence(o.keptPromises(h, h.tests), o.hop(level, n, h.rest, left, soFar, found)))
	}
	exhausted := o.builtin(term.Equals, found, soFar)
	if n > 0 {
		exhausted = o.hop(level, n-1, r.hops[n-1].rest, budget, soFar, found)
	}
	spend := sequence(o.builtin(atomGreater, budget, term.Int(0)), o.builtin(atomIs, left, term.Minus.Of(budget, term.Int(1))))
	o.addClause(o.hop(level, n, h.cursor, budget, soFar, found),
		ifThenElse([]term.Term{member(h.cursor, h.susp, h.rest, h.head.constraint.Name.Of(h.fields...))}, sequence(spend, accept), exhausted))
}

// keptPromises returns a test that the terms of a hop have nothing unbound which is declared ground.
func (o *occurrenceEmitter) keptPromises(h *partner, terms []term.Term) term.Term {
	var goals []term.Term
	for _, v := range h.promised.Among(terms...) {
		goals = append(goals, o.builtin(atomGround, v))
	}
	return sequence(goals...)
}
