package chrcompiler

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// storeReaders are the library predicates that look into the store.
var storeReaders = []string{"find_chr_constraint", "current_chr_constraint", "chr_show_store"}

// maxClosure is how many arguments a meta-call is taken to add to a goal.
const maxClosure = 3

// findInspectingGuards marks the rules whose guard may read the store or call a
// constraint, itself or through the user's predicates. Such a guard must find
// the active constraint stored.
//
// A goal that is put together at run time escapes this, or every guard that
// interprets a term would make its constraint be stored.
func (c *compiler) findInspectingGuards() {
	readsStore := func(pi term.Indicator) bool {
		return c.declared[pi] != nil || slices.Contains(storeReaders, pi.Name.String())
	}
	for _, r := range c.rulesReaching(func(r *rule) []term.Term { return r.opaque }, readsStore) {
		r.inspects = true
	}
	// A constraint of another file is known by the helper that wakes it.
	posts := func(pi term.Indicator) bool {
		return c.declared[pi] != nil && !c.declared[pi].isTrigger() || strings.HasSuffix(pi.Name.String(), wakeSuffix) || pi == term.Indicator{Name: term.Call, Arity: 1}
	}
	for _, r := range c.rulesReaching(func(r *rule) []term.Term { return r.opaque }, posts) {
		r.posts = true
	}
}

// rulesReaching returns the rules whose given part may call a target, itself or
// through the user's predicates.
func (c *compiler) rulesReaching(part func(*rule) []term.Term, isTarget func(term.Indicator) bool) []*rule {
	var reached, leading []term.Indicator
	callers, seen := map[term.Indicator][]term.Indicator{}, map[term.Indicator]bool{}
	reach := func(pi term.Indicator) {
		if !seen[pi] {
			seen[pi], reached = true, append(reached, pi)
		}
	}
	for _, r := range polled(c, c.rules) {
		for _, pi := range mentioned(part(r)) {
			reach(pi)
		}
	}
	for ; len(reached) > 0; reached = reached[1:] {
		switch pi := reached[0]; {
		case isTarget(pi):
			leading = append(leading, pi)
		case c.Bodies != nil && c.declared[pi] == nil:
			for _, callee := range mentioned(c.Bodies(pi)) {
				callers[callee] = append(callers[callee], pi)
				reach(callee)
			}
		}
	}
	leads := map[term.Indicator]bool{}
	for ; len(leading) > 0; leading = leading[1:] {
		if pi := leading[0]; !leads[pi] {
			leads[pi], leading = true, append(leading, callers[pi]...)
		}
	}
	return slices.DeleteFunc(slices.Clone(c.rules), func(r *rule) bool {
		return !slices.ContainsFunc(mentioned(part(r)), func(pi term.Indicator) bool { return leads[pi] })
	})
}

// metaPredicates are the well-known predicates that call their arguments.
var metaPredicates = []string{
	":", "^", ">>", "call", "once", "ignore", "not", "catch", "forall", "findall", "bagof", "setof", "aggregate_all",
	"maplist", "foldl", "include", "exclude", "partition",
}

// mentioned returns the predicates that the goals may call.
func mentioned(goals []term.Term) []term.Indicator {
	var found []term.Indicator
	for _, goal := range goals {
		term.Walk(goal, func(t term.Term) bool {
			pi := term.IndicatorOf(t)
			if t == goal && term.IsVar(t) {
				pi = term.Indicator{Name: term.Call, Arity: 1}
			}
			if slices.Contains(metaPredicates, pi.Name.String()) {
				found = append(append(found, pi), closures(term.Args(t))...)
				return true
			}
			found = append(found, pi)
			return pi.IsConnective()
		})
	}
	return found
}

func closures(args []term.Term) []term.Indicator {
	var found []term.Indicator
	for _, arg := range args {
		for pi, extra := term.IndicatorOf(arg), 1; extra <= maxClosure && term.IsCallable(arg); extra++ {
			found = append(found, term.Indicator{Name: pi.Name, Arity: pi.Arity + extra})
		}
	}
	return found
}
