package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// traitsOf returns what is known of a goal: nothing, if the user has given its name a meaning.
func (c *compiler) traitsOf(goal term.Term) traits.Set {
	set := traits.OfGoal(goal)
	if set == 0 || c.redefined(term.IndicatorOf(goal)) {
		return 0
	}
	return set
}

// isTest reports whether a goal tests its arguments and does nothing else.
func (c *compiler) isTest(goal term.Term) bool { return c.traitsOf(goal).Has(traits.Test) }

// builtinArgs returns the arguments of a goal that calls the built-in name/2.
func (c *compiler) builtinArgs(goal term.Term, name term.Atom) ([]term.Term, bool) {
	args, ok := term.Match(goal, name, 2)
	return args, ok && !c.redefined(term.IndicatorOf(goal))
}

var otherControls = traits.Indicators("true/0 fail/0 false/0 !/0 :/2 :-/2")

func isControl(pi term.Indicator) bool { return pi.IsConnective() || otherControls[pi] }

// isLogical reports whether a guard's outcome depends on nothing but the heads.
func (c *compiler) isLogical(guard []term.Term) bool {
	return !slices.ContainsFunc(term.LeafGoals(guard...), func(goal term.Term) bool { return !c.traitsOf(goal).Has(traits.Pure) })
}

// isQuiet reports whether a body goal can neither see the store nor wake
// anything: it tests, or gives a value to a variable that is not yet seen.
func (c *compiler) isQuiet(goal term.Term, seen term.VarSet) bool {
	isFresh := func(t term.Term) bool {
		v, ok := t.(*term.Var)
		return ok && !seen[v]
	}
	if args, ok := c.builtinArgs(goal, atomIs); ok {
		return isFresh(args[0])
	}
	if args, ok := c.builtinArgs(goal, term.Equals); ok {
		return isFresh(args[0]) || isFresh(args[1])
	}
	return c.isTest(goal)
}
