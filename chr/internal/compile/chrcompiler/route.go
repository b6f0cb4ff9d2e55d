package chrcompiler

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Partners are searched in the order that SWI-Prolog uses, since that decides which match is
// found first. That order may be slow. Take this rule, with pc(L) active:
//
//	prog(L, inc(A)) \ mem(A, X), pc(L) <=> ...
//
// It must try mem first, and knows no argument of that. But only a mem whose A is in some
// prog(L, inc(A)) can match. So a "route" looks up prog by L and then mem by A, and the search
// tries only the candidates that it finds. This file plans routes, and scout.go writes their code.

// longestRoute is how many other partners a route may go through.
const longestRoute = 4

// mostRoutedHeads bounds the rules that get routes, whose planning grows with the cube of the heads.
const mostRoutedHeads = 20

// route leads to the candidates for a partner, its target, through partners that come later.
type route struct {
	hops []*partner
	// ranges are what a route without hops goes by: see ranges.go.
	ranges []fieldRange
	// narrows says that the last hop is the target, with a better key than it has on its own. If
	// not, the route only learns whether the later partners are missing, so that none can match.
	narrows bool
	// lasts says that a candidate which the route rules out need never be looked at again.
	lasts bool
	// inputs are the variables that it gets from the heads which are already matched.
	inputs []term.Term
	// more is what is left of the search when the partner's cursor runs out: see store.Narrow.
	more *term.Var
}

// findRoute returns a route to a partner through the later ones, or nil.
func (p *planner) findRoute(o *occurrence, target *partner, later []*partner) *route {
	own := p.rankOf(target)
	if own == unique || !p.uses(JoinOrder) || len(p.heads) > mostRoutedHeads {
		return nil
	}
	least := max(own, keyedByConstants)
	if own == keyedByVariables && len(target.key) == 0 {
		// There seems to be only one of its kind, which nothing short of a unique key can beat.
		least = unique
	}
	var probe *route
	for _, first := range p.byRank(later) {
		if p.rankOf(first) < least {
			break
		}
		r := p.routeFrom(first, target, later)
		if r.narrows {
			r.lasts, r.more = p.staysRuledOut(o), &term.Var{Name: "More"}
			return r
		}
		if probe == nil && p.rankOf(first) > own && !p.hasProbed(r) {
			probe = r
		}
	}
	return probe
}

func (p *planner) rankOf(candidate *partner) rank {
	return candidate.head.constraint.rankOf(p.keyFor(candidate.pattern))
}

// byRank returns the partners, with those that seem to have the fewest candidates first.
func (p *planner) byRank(partners []*partner) []*partner {
	ranks := map[*partner]rank{}
	for _, candidate := range partners {
		ranks[candidate] = p.rankOf(candidate)
	}
	return slices.SortedStableFunc(slices.Values(partners), func(a, b *partner) int { return cmp.Compare(ranks[b], ranks[a]) })
}

// hasProbed reports whether an earlier partner's route has already asked what this one asks.
func (p *planner) hasProbed(r *route) bool {
	return slices.ContainsFunc(p.partners, func(earlier *partner) bool {
		e := earlier.route
		return e != nil && !e.narrows && e.hops[0].head == r.hops[0].head && slices.Equal(e.inputs, r.inputs)
	})
}

// routeFrom plans a route from its first hop on, taking the easiest partner at each step.
func (p *planner) routeFrom(first, target *partner, later []*partner) *route {
	// The copy has no ground variables, so its matches bind nothing.
	scout := &planner{
		matcher: matcher{p.compiler, maps.Clone(p.known), term.VarSet{}}, plan: &plan{heads: p.heads}, rule: p.rule,
		waiting: slices.Clone(p.waiting), filters: slices.Clone(p.filters), equalities: p.equalities, relations: p.relations,
	}
	// A route costs code and indexes, so one that starts no better than its target must be direct.
	r, room := &route{}, longestRoute
	if p.rankOf(first) == p.rankOf(target) {
		room = 1
	}
	for next := first; ; {
		scout.hopTo(next)
		later = scout.byRank(slices.DeleteFunc(slices.Clone(later), func(other *partner) bool { return other == next }))
		r.narrows = !p.known.Covers(scout.keyFor(target.pattern).values()...)
		if len(later) == 0 || len(scout.partners) == room || scout.rankOf(later[0]) == unkeyed ||
			r.narrows && scout.rankOf(target) >= scout.rankOf(later[0]) {
			break
		}
		next = later[0]
	}
	if r.narrows {
		scout.hopTo(target)
	}
	r.hops, r.inputs = scout.partners, p.known.Among(termsOf(scout.partners)...)
	return r
}

// hopTo adds a copy of a partner to the plan of a route, with the tests that can run by then.
func (p *planner) hopTo(next *partner) {
	hop := newPartner(next.head, next.pattern)
	hop.key = p.keyFor(hop.pattern)
	var unmatched []pending
	hop.fields, unmatched = p.receive(term.Args(hop.pattern))
	p.partners, hop.promised = append(p.partners, hop), p.promised(hop)
	hop.tests = append(p.match(unmatched), p.earlyTests()...)
}

// promised returns the variables that have a value before a hop's tests, from an argument declared ground.
func (p *planner) promised(hop *partner) term.VarSet {
	promised := term.VarSet{}
	for i, h := range p.rule.heads {
		for j, arg := range h.constraint.args {
			if arg.ground {
				promised.Add(p.known.Among(term.Args(p.heads[i])[j])...)
			}
			if arg.ground && h == hop.head {
				promised.Add(hop.fields[j])
			}
		}
	}
	return promised
}

// staysRuledOut reports whether a candidate for the next partner that has no match when the
// search starts can be left out of it. That is so if the search ends at its first match.
// Otherwise a body runs in the middle of it, and may add the missing partner. But that one then
// finds the match itself, unless it is passive or the guard's answer can change.
func (p *planner) staysRuledOut(o *occurrence) bool {
	if o.head.Removed || slices.ContainsFunc(p.partners, func(earlier *partner) bool { return earlier.head.Removed }) {
		return true
	}
	r := o.rule
	return r.isMade || p.isLogical(r.opaque) && (r.isQuiet() || !r.HasPassive() && !r.NoHistory && r.History == nil)
}
