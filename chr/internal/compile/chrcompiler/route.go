package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Partners are always searched in the order that SWI-Prolog uses, since that decides which
// match is found first. Where the order starts with a partner that has a poor key or none,
// a "route" spares the search most of its candidates: it looks up later partners first, and
// through their arguments those candidates that have a chance. store.Narrow has an example.

// longestRoute is how many other partners a route may go through.
const longestRoute = 3

// routeLimit bounds the steps on a route if the search ends at its first match, which it
// might find at once without one.
const routeLimit = 64

// hop is one look-up of a route. The last is that of the partner itself.
type hop struct {
	constraint *constraint
	key        key
	// from has, for each part of the key, the argument of the hop before that gives it, or 0.
	from []int
}

// findRoute returns a route to a partner through the later ones, or nil.
func (p *planner) findRoute(o *occurrence, target *partner, later []*partner) []hop {
	own := target.head.constraint.rankOf(target.key)
	if own == unique || target.key.isComputed() || !p.uses(JoinOrder) || !p.skipsNothing(o) {
		return nil
	}
	var best []hop
	bestRank := max(own, keyedByConstants) - 1
	for i, first := range later {
		by := p.keyFor(first.pattern).without(keyPart.isComputed)
		rank := first.head.constraint.rankOf(by)
		if rank <= bestRank {
			continue
		}
		if rest := p.routeOnward(first, target, slices.Delete(slices.Clone(later), i, i+1), longestRoute-1); rest != nil {
			best, bestRank = append([]hop{{first.head.constraint, by, make([]int, len(by))}}, rest...), rank
		}
	}
	return best
}

// skipsNothing reports whether a candidate that has no match when a search starts can be
// left out of it. A body that runs during the search may add the missing partner, but that
// one then finds the match itself, unless it is passive or the guard is fickle.
func (p *planner) skipsNothing(o *occurrence) bool {
	r := o.rule
	return p.isLogical(r.opaque) && (o.head.Removed || r.isQuiet() || !r.HasPassive() && !r.NoHistory && r.History == nil)
}

// routeOnward returns the hops from one partner to the target, through at most so many others.
func (p *planner) routeOnward(from, target *partner, others []*partner, room int) []hop {
	if last, ok := p.hopBetween(from, target); ok {
		return []hop{last}
	}
	// The search for a route is exponential, and rules may have a hundred heads.
	if room == 0 || len(others) > 2*longestRoute {
		return nil
	}
	for i, next := range others {
		if step, ok := p.hopBetween(from, next); ok {
			if rest := p.routeOnward(next, target, slices.Delete(slices.Clone(others), i, i+1), room-1); rest != nil {
				return append([]hop{step}, rest...)
			}
		}
	}
	return nil
}

// hopBetween returns the look-up of a partner by what is known and by arguments of another.
// It reports whether the other adds anything.
func (p *planner) hopBetween(from, to *partner) (h hop, ok bool) {
	h.constraint = to.head.constraint
	for i, arg := range term.Args(to.pattern) {
		part, source := p.keyPartFor(arg), 0
		if part.value == nil || part.isComputed() {
			if source = 1 + slices.Index(term.Args(from.pattern), arg); source == 0 || !term.IsVar(arg) {
				continue
			}
			part, ok = keyPart{value: arg}, true
		}
		part.position = i + 1
		h.key, h.from = append(h.key, part), append(h.from, source)
	}
	return h, ok && p.uses(Indexes)
}

// narrowing returns the goal that narrows a cursor down to the partner's own by its route.
func (o *occurrenceEmitter) narrowing(p *partner, cursor term.Term) term.Term {
	var steps []term.Term
	for _, h := range p.route {
		var values, sources []term.Term
		for i, part := range h.key {
			if values, sources = append(values, part.value), append(sources, term.Int(h.from[i])); h.from[i] > 0 {
				values[i] = term.Nil
			}
		}
		steps = append(steps, atomStep.Of(o.storeOf(h.constraint), term.Int(h.constraint.indexFor(h.key)), atomKey.Of(values...), atomFrom.Of(sources...)))
	}
	var limit term.Term = term.Nil
	if level := slices.Index(o.plan.partners, p); o.head.Removed || level > o.resumeLevel() {
		limit = term.Int(routeLimit)
	}
	return primNarrow.Of(cursor, atomRoute.Of(steps...), limit, p.cursor)
}
