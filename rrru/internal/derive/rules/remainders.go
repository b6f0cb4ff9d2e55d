package rules

import (
	"github.com/gochr/gochr/internal/term"
)

// N mod 3, N // 3 and (-1)^N are no polynomials. But each is one for every
// remainder of N, and the cases come round in turn.

// maxDivisor bounds the cases of one goal.
const maxDivisor = 8

// HasRemainders reports whether ByRemainders would reword a rule.
func (r *Recursion) HasRemainders() bool {
	return !Every(r.Rules, func(rule *Rule) bool {
		return Every(Leaves(r.SpelledOut(rule.Body)), func(goal Term) bool {
			part, _, _ := periodicPart(goal)
			return term.Key(goal) != "is/2" || part == nil
		})
	})
}

// byRemainders splits an evaluation by the cases of one such function.
func byRemainders(goal Term) Term {
	part, of, period := periodicPart(goal)
	if part == nil {
		return goal
	}
	var cases Term
	for remainder := period - 1; remainder >= 0; remainder-- {
		var value Term = remainder
		switch term.Name(part) {
		case "^", "**":
			value = 1 - 2*remainder
		case "//", "div":
			value = term.New("div", term.New("-", of, remainder), period)
		}
		if taken := term.Replaced(goal, part, value); cases == nil {
			cases = taken
		} else {
			cases = term.If(term.New("=:=", term.New("mod", of, period), remainder), taken, cases)
		}
	}
	if name := term.Name(part); name == "//" || name == "rem" {
		return term.If(term.New(">=", of, term.Int(0)), cases, goal)
	}
	return cases
}

var (
	divisions = KeySet("mod/2 rem/2 ///2 div/2")
	powers    = KeySet("^/2 **/2")
)

// periodicPart finds an innermost such function, of an expression.
func periodicPart(t Term) (part, of Term, period term.Int) {
	args := term.Args(t)
	for _, arg := range args {
		if part, of, period = periodicPart(arg); part != nil {
			return part, of, period
		}
	}
	switch key := term.Key(t); {
	case powers[key] && args[0] == Term(term.Int(-1)):
		return t, args[1], 2
	case divisions[key]:
		if divisor, ok := args[1].(term.Int); ok && divisor > 1 && divisor <= maxDivisor {
			return t, args[0], divisor
		}
	}
	return nil, nil, 0
}
