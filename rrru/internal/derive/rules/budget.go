package rules

import "github.com/gochr/gochr/internal/term"

// A unit of effort is about a microsecond, but is counted, so that a program
// always gets the same plans. What no directive has asked for gets less.
const directedEffort, undirectedEffort = 2_000_000, 500_000

// budget is the effort that a plan takes.
type budget struct {
	spent int
	// Past limit the plan makes do with what it has. Past allowance, if that is
	// positive, it is dropped.
	limit, allowance int
}

type overspent struct{}

// Spend charges some analysis to the plan.
func (b *budget) Spend(effort int) {
	if b.spent += effort; b.allowance > 0 && b.spent > b.allowance {
		panic(overspent{})
	}
}

// nodesPerEffort is how many nodes of a term can be copied for one unit of effort.
const nodesPerEffort = 4

// SpendOn charges for copying some terms, and returns how many nodes they have.
func (b *budget) SpendOn(terms ...Term) (nodes int) {
	for _, t := range terms {
		term.Walk(t, func(Term) bool { nodes++; return true })
	}
	b.Spend(nodes / nodesPerEffort)
	return nodes
}

// IsExhausted reports whether what has not been analysed by now must run plain.
func (b *budget) IsExhausted() bool { return b.spent > b.limit }

// Within runs plan, but stops it past the allowance. It returns the effort.
func (b *budget) Within(allowance int, plan func()) (spent int, done bool) {
	defer func() {
		if problem := recover(); problem != nil && problem != (overspent{}) {
			panic(problem)
		}
		spent, b.allowance = b.spent, 0
	}()
	b.spent, b.allowance = 0, allowance
	plan()
	return b.spent, true
}
