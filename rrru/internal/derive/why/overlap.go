package why

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// overlap is for a recursion that solves the same call many times, and would not if it were tabled.
func (d *reading) overlap() (*rules.Rule, *rules.Message) {
	rule, why := d.repeats()
	if why == nil || d.culprit(d.Definition) != nil {
		return nil, nil
	}
	advice := "; :- table ~w would help"
	if d.IsConstraint() {
		advice = "; :- table ~w would help if its rules were written as Prolog clauses"
	}
	return rule, rules.Because(why.Format+advice, append(why.Args, d.Request.Indicator.Term())...)
}

func (d *reading) repeats() (*rules.Rule, *rules.Message) {
	for i, s := range d.steps {
		calls := slices.DeleteFunc(slices.Clone(s.calls), func(call Term) bool { return !d.IsCall(call) || !d.takesSmallSteps(s, call) })
		if len(calls) > 1 && d.sameInputs(s, calls[0], s, calls[1]) {
			return s.rule, rules.Because("~w and ~w solve the same problem twice, which can double the work at each level", calls[0], calls[1])
		}
		if len(calls) > 1 {
			return s.rule, rules.Because("~w and ~w can lead to the same calls, many times over", calls[0], calls[1])
		}
		for _, later := range d.steps[i+1:] {
			if len(calls) == 1 && d.retries(s, calls[0], later) {
				return s.rule, rules.Because("when a test after ~w fails, a later clause makes the same call again, which can double the work at each level", calls[0])
			}
		}
	}
	return nil, nil
}

// takesSmallSteps reports whether each input of a call is that of the head, or is moved in a
// way that does not depend on the others: to the rest of a list, by a difference, or by a
// division. Two such calls reach the same inputs in either order.
func (d *reading) takesSmallSteps(s step, call Term) bool {
	moves := false
	for i, arg := range term.Args(call) {
		own := term.Args(s.head)[i]
		switch {
		case term.Equal(s.shape(arg), s.part(i)) || s.isResult(call, i):
		case isTail(arg, s.part(i)) || isCountedDown(arg, s.part(i)) || s.isShift(s.value(arg), own):
			moves = true
		default:
			return false
		}
	}
	return moves
}

// isCountedDown reports whether part is N where whole is s(N), s(s(N)) or the like.
func isCountedDown(part, whole Term) bool {
	args := term.Args(whole)
	return len(args) == 1 && (term.Equal(args[0], part) || isCountedDown(part, args[0]))
}

var quotients = rules.KeySet("///2 //2 div/2 >>/2")

// isShift reports whether an expression is N plus or minus something else, or N divided by a number.
func (s step) isShift(expression, n Term) bool {
	key, args := term.Key(expression), term.Args(expression)
	if len(args) != 2 || !term.IsVar(n) || term.Count(n, s.value(args[1])) > 0 {
		return false
	}
	switch left := args[0]; {
	case quotients[key]:
		return left == n && term.IsInteger(args[1])
	case key != "+/2" && key != "-/2":
		return false
	case term.IsVar(left) && left != n: // as in A is N-1, B is A-1
		inner := term.Args(s.value(left))
		return len(inner) == 2 && inner[0] == n && s.isShift(s.value(left), n)
	default:
		return left == n
	}
}

// sameInputs reports whether two calls get the same inputs, if their heads do.
func (d *reading) sameInputs(s step, a Term, other step, b Term) bool {
	var ours, theirs []Term
	for i, arg := range term.Args(a) {
		if s.isResult(a, i) || other.isResult(b, i) {
			continue
		}
		ours = append(ours, s.part(i), s.value(arg))
		theirs = append(theirs, other.part(i), other.value(term.Args(b)[i]))
	}
	return term.Variants(term.List(ours...), term.List(theirs...))
}

// retries reports whether a clause tests the result of its call before it commits, and a later
// one starts in the same way and makes the same call.
func (d *reading) retries(s step, call Term, later step) bool {
	if !s.rule.IsClause || later.rule == s.rule || !d.IsCall(later.calls[0]) || !d.sameInputs(s, call, later, later.calls[0]) {
		return false
	}
	// The later clause must not rule itself out before its call, nor this one commit.
	isChoosy := func(goal Term) bool {
		isShared := func(own Term) bool { return term.Variants(own, goal) }
		return d.Builtin(goal) != "is/2" && !slices.ContainsFunc(s.before(call), isShared)
	}
	if slices.ContainsFunc(later.before(later.calls[0]), isChoosy) {
		return false
	}
	results := slices.DeleteFunc(term.VarTerms(call), func(v Term) bool {
		return term.Count(v, s.before(call)...) > 0 || s.source(v) == nil && !slices.Contains(term.Args(s.head), v)
	})
	goals := term.Goals(s.rule.Body)
	for i, goal := range goals {
		if rules.IsCut(goal) {
			break
		}
		if slices.Contains(goals[:i], call) && d.IsTest(goal) && term.CountAll(results, goal) > 0 {
			return true
		}
	}
	return false
}
