package term

import "slices"

// Goals returns the goals of a conjunction however it is nested, without true.
func Goals(t Term) []Term {
	return slices.DeleteFunc(Conjuncts(t), func(goal Term) bool { return goal == True })
}

// And joins goals with commas, leaving out true.
func And(goals ...Term) Term {
	return Conjunction(slices.DeleteFunc(slices.Clone(goals), func(goal Term) bool { return goal == True })...)
}

// If returns ( condition -> then ; otherwise ).
func If(condition, then, otherwise Term) Term {
	return Semicolon.Of(Arrow.Of(condition, then), otherwise)
}

// Or returns ( a ; b ), which is a disjunction even if a is an if-then.
func Or(a, b Term) Term {
	if pi := IndicatorOf(a); pi.Arity == 2 && (pi.Name == Arrow || pi.Name == SoftArrow) {
		a = Semicolon.Of(a, Fail)
	}
	return Semicolon.Of(a, b)
}

// MatchIf takes an if-then-else apart. Without an else branch it fails there.
func MatchIf(t Term) (condition, then, otherwise Term, ok bool) {
	otherwise = Fail
	if branches, ok := Match(t, Semicolon, 2); ok {
		t, otherwise = branches[0], branches[1]
	}
	if parts, ok := Match(t, Arrow, 2); ok {
		return parts[0], parts[1], otherwise, true
	}
	return nil, nil, nil, false
}

// IsConnective reports whether a goal only combines the goals that are its arguments.
func (p Indicator) IsConnective() bool {
	switch p.Name {
	case Comma, Semicolon, Bar, Arrow, SoftArrow:
		return p.Arity == 2
	}
	return p == Indicator{Not, 1}
}

// LeafGoals returns the goals under the connectives, in order.
func LeafGoals(goals ...Term) []Term {
	var leaves []Term
	for _, goal := range goals {
		Walk(goal, func(t Term) bool {
			if IndicatorOf(t).IsConnective() {
				return true
			}
			leaves = append(leaves, t)
			return false
		})
	}
	return leaves
}
