package rules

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

// IsExhausted reports whether what has not been analysed by now must run plain.
func (b *budget) IsExhausted() bool { return b.spent > b.limit }

// Within runs plan, but stops it past the allowance. It returns the effort.
func (b *budget) Within(allowance int, plan func()) (spent int) {
	defer func() {
		if problem := recover(); problem != nil && problem != (overspent{}) {
			panic(problem)
		}
		spent = b.spent
	}()
	b.allowance = allowance
	plan()
	return
}
