package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// SpelledOut returns goals with helpers inlined, and with the built-ins that
// hide a choice written as that choice. A partner in a mutual recursion that
// does not call itself is a helper too, so the recursion becomes a direct one.
func (r *Recursion) SpelledOut(goals Term) Term {
	room := maxGrowth
	for range maxCycle {
		inlined := MapLeaves(goals, func(call Term) Term {
			if room < 0 {
				return call
			}
			body := r.Inlined(call)
			if body != call {
				room -= r.SpendOn(body)
			}
			return body
		})
		if room < 0 || !Shallow(inlined) || term.Equal(inlined, goals) {
			break
		}
		goals = inlined
	}
	return MapLeaves(r.withoutSoftCuts(goals), r.spellOut)
}

// withoutSoftCuts has -> for *-> where the condition cannot succeed twice.
func (r *Recursion) withoutSoftCuts(goal Term) Term {
	if !IsControl(goal) {
		return goal
	}
	goal = term.MapArgs(goal, func(_ int, part Term) Term { return r.withoutSoftCuts(part) })
	isSimple := func(test Term) bool { return r.IsTest(test) || r.RaisesNothing(test) }
	if parts, ok := term.MatchKey(goal, "*->/2"); ok && Every(term.Goals(parts[0]), isSimple) {
		return term.New("->", parts...)
	}
	return goal
}

const (
	// maxInlined is how many rules a helper may have and still be inlined.
	maxInlined = 6
	// maxGrowth is how many nodes inlining may add to a rule. Helpers that each call
	// several others would make it grow exponentially.
	maxGrowth = 2000
	// maxHelpers is how many helpers are searched for a cycle.
	maxHelpers = 16
)

// libraries are the modules that a program may name when it calls a built-in.
var libraries = KeySet("system/0 lists/0")

// waits stands for a constraint to which no rule applies. Nothing is known of it.
var waits = term.New("$rrru waits")

// Inlined returns the rules of a helper as one goal, or else the call itself.
func (r *Recursion) Inlined(call Term) Term {
	if parts, ok := term.MatchKey(call, ":/2"); ok && libraries[term.Key(parts[0])] && r.Traits(parts[1]).Has(traits.Pure) {
		return parts[1]
	}
	d := r.Callee(call)
	if r.IsExhausted() || r.IsCall(call) || r.IsDeclared(call) || !d.isSmallHelper() || r.isInOtherCycle(d) {
		return call
	}
	var rest Term
	if d.IsConstraint() {
		rest = waits
	}
	for _, rule := range slices.Backward(d.Rules) {
		test, body, commits := rule.Guard, rule.Body, true
		if rule.IsClause {
			test, body, commits = rule.AtCut()
		}
		if HasCut(test, body) || !rule.IsClause && !r.BindsNothing(rule) {
			return call
		}
		applied := Applied(rule.Head(), term.New("parts", test, r.Signed(rule, body)), call)
		parts := term.Args(applied[len(applied)-1])
		r.SpendOn(parts...)
		test, body = term.And(append(applied[:len(applied)-1], parts[0])...), parts[1]
		switch {
		case commits && rest == nil:
			rest = term.If(test, body, term.Fail)
		case commits:
			rest = term.If(test, body, rest)
		case rest == nil:
			rest = term.And(test, body)
		default:
			rest = term.Or(term.And(test, body), rest)
		}
	}
	return rest
}

func (d *Definition) isSmallHelper() bool {
	return d.IsProcedure() && len(d.Rules) <= maxInlined && !d.CallsItself()
}

// isInOtherCycle reports whether a helper leads back to itself through other helpers alone.
// Inlining it would never come to an end.
func (r *Recursion) isInOtherCycle(d *Definition) bool {
	seen := []*Definition{d}
	for i := 0; i < len(seen) && i < maxHelpers; i++ {
		for _, callee := range r.Callees(seen[i]) {
			if callee == d {
				return true
			}
			if callee != r.Definition && callee.isSmallHelper() && !slices.Contains(seen, callee) {
				seen = append(seen, callee)
			}
		}
	}
	r.Spend(2 * len(seen))
	return false
}

// AtCut splits a clause at its first cut. Without one, the test is the head's.
func (r *Rule) AtCut() (test, body Term, commits bool) {
	goals := term.Goals(r.Body)
	at := slices.IndexFunc(goals, IsCut)
	if at < 0 {
		return r.Guard, r.Body, false
	}
	return term.And(r.Guard, term.And(goals[:at]...)), term.And(goals[at+1:]...), true
}

// BindsNothing reports whether a guard means the same outside a guard, where
// the variables of the heads are not protected.
func (p *Program) BindsNothing(rule *Rule) bool {
	return Every(Leaves(rule.Guard), func(goal Term) bool {
		isLocal := p.Builtin(goal) == "is/2" && term.CountAll(rule.Heads, term.Args(goal)[0]) == 0
		return isLocal || goal == term.True || p.IsTest(goal)
	})
}

// maxSplits bounds the cases made of the min, max and abs in one goal.
const maxSplits = 4

func (r *Recursion) spellOut(goal Term) Term {
	args := term.Args(goal)
	switch key := r.Builtin(goal); {
	case r.IsCall(goal):
		return r.evaluatingArguments(goal)
	case key == "is/2" && r.ByRemainders:
		return MapLeaves(byRemainders(goal), func(goal Term) Term { return piecewise(goal, maxSplits) })
	case r.Traits(goal).Has(traits.Evaluates):
		return piecewise(goal, maxSplits)
	case key == "compare/3":
		order := func(name string) Term { return Unify(args[0], term.New(name)) }
		return term.If(term.New("@<", args[1:]...), order("<"), term.If(term.New("@>", args[1:]...), order(">"), order("=")))
	case key == "member/2" && alternatives(args[0], args[1]) != nil:
		return alternatives(args[0], args[1])
	case key == "memberchk/2" && alternatives(args[0], args[1]) != nil:
		return term.New("once", alternatives(args[0], args[1]))
	}
	return goal
}

// evaluatingArguments returns a call after the goals that evaluate its expressions.
func (r *Recursion) evaluatingArguments(call Term) Term {
	var goals []Term
	call = term.MapArgs(call, func(i int, arg Term) Term {
		if len(term.Args(arg)) == 0 || !slices.Contains(r.Evaluated, i) {
			return arg
		}
		value := term.Fresh()
		goals = append(goals, piecewise(Is(value, arg), maxSplits))
		return value
	})
	return term.And(append(goals, call)...)
}

// alternatives returns the disjunction that x is one of a list, or nil if the
// list is not written out.
func alternatives(x, list Term) Term {
	cell, ok := term.Match(list, term.Cons, 2)
	if !ok {
		return nil
	}
	if cell[1] == term.Nil {
		return Unify(x, cell[0])
	}
	if others := alternatives(x, cell[1]); others != nil {
		return term.New(";", Unify(x, cell[0]), others)
	}
	return nil
}

// piecewise splits an arithmetic goal by the cases of min, max and abs.
func piecewise(goal Term, splits int) Term {
	choice := innermostChoice(goal)
	if choice == nil || splits == 0 {
		return goal
	}
	args := term.Args(choice)
	with := func(value Term) Term { return piecewise(term.Replaced(goal, choice, value), splits-1) }
	switch term.Name(choice) {
	case "min":
		return term.If(term.New("=<", args...), with(args[0]), with(args[1]))
	case "max":
		return term.If(term.New("=<", args...), with(args[1]), with(args[0]))
	}
	return term.If(term.New("<", args[0], term.Int(0)), with(term.New("-", args[0])), with(args[0]))
}

var choices = KeySet("min/2 max/2 abs/1")

func innermostChoice(t Term) Term {
	for _, arg := range term.Args(t) {
		if choice := innermostChoice(arg); choice != nil {
			return choice
		}
	}
	if choices[term.Key(t)] {
		return t
	}
	return nil
}
