package chrc

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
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
	var reached, inspecting []term.Indicator
	callers, seen := map[term.Indicator][]term.Indicator{}, map[term.Indicator]bool{}
	reach := func(pi term.Indicator) {
		if !seen[pi] {
			seen[pi], reached = true, append(reached, pi)
		}
	}
	for _, r := range c.rules {
		for _, pi := range mentioned(r.opaque) {
			reach(pi)
		}
	}
	for ; len(reached) > 0; reached = reached[1:] {
		switch pi := reached[0]; {
		case c.declared[pi] != nil || slices.Contains(storeReaders, pi.Name.String()):
			inspecting = append(inspecting, pi)
		case c.Bodies != nil:
			for _, callee := range mentioned(c.Bodies(pi)) {
				callers[callee] = append(callers[callee], pi)
				reach(callee)
			}
		}
	}
	inspects := map[term.Indicator]bool{}
	for ; len(inspecting) > 0; inspecting = inspecting[1:] {
		if pi := inspecting[0]; !inspects[pi] {
			inspects[pi], inspecting = true, append(inspecting, callers[pi]...)
		}
	}
	for _, r := range c.rules {
		r.inspects = slices.ContainsFunc(mentioned(r.opaque), func(pi term.Indicator) bool { return inspects[pi] })
	}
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
			pi := indicatorOf(t)
			if slices.Contains(metaPredicates, pi.Name.String()) {
				found = append(found, closures(argsOf(t))...)
				return true
			}
			found = append(found, pi)
			return isConnective(pi)
		})
	}
	return found
}

func closures(args []term.Term) []term.Indicator {
	var found []term.Indicator
	for _, arg := range args {
		for pi, extra := indicatorOf(arg), 1; extra <= maxClosure && isCallable(arg); extra++ {
			found = append(found, term.Indicator{Name: pi.Name, Arity: pi.Arity + extra})
		}
	}
	return found
}
