package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// kind classifies the built-ins that test their arguments and do nothing else.
type kind int

const (
	notPure kind = iota
	// lasting tests stay true when variables are bound.
	lasting
	// fleeting tests may become false when variables are bound.
	fleeting
	// comparisons are lasting, but evaluate their arguments and so may throw.
	comparison
)

func indicators(arity int, names ...string) map[term.Indicator]bool {
	set := map[term.Indicator]bool{}
	for _, name := range names {
		set[term.Indicator{Name: term.Intern(name), Arity: arity}] = true
	}
	return set
}

var (
	// functorTests look at no more than the principal functor.
	functorTests = indicators(1, "var", "nonvar", "atom", "number", "atomic", "compound", "callable", "integer", "float", "string")
	deepTests    = indicators(1, "ground", "is_list")
	orderTests   = indicators(2, `\==`, "@<", "@>", "@=<", "@>=")
	comparisons  = indicators(2, "=:=", `=\=`, "<", ">", "=<", ">=")
	constants    = indicators(0, "true", "fail", "false")
	connectives  = indicators(2, ",", ";", "->", "*->", "|")
	// impureFunctions have a different value each time.
	impureFunctions = map[term.Atom]bool{
		term.Intern("random"): true, term.Intern("random_float"): true, term.Intern("maybe"): true,
		term.Intern("cputime"): true, term.Intern("realtime"): true,
	}
)

func (c *compiler) pureKind(pi term.Indicator) kind {
	k := notPure
	switch {
	case orderTests[pi], functorTests[pi] && pi.Name.String() == "var":
		k = fleeting
	case functorTests[pi], deepTests[pi], constants[pi], pi == term.Indicator{Name: atomIdentical, Arity: 2}:
		k = lasting
	case comparisons[pi]:
		k = comparison
	}
	if k == notPure || c.redefined(pi) {
		return notPure
	}
	return k
}

// builtinArgs returns the arguments of a goal that calls the built-in name/2.
func (c *compiler) builtinArgs(goal term.Term, name term.Atom) ([]term.Term, bool) {
	args, ok := term.Match(goal, name, 2)
	return args, ok && !c.redefined(term.IndicatorOf(goal))
}

func isConnective(pi term.Indicator) bool {
	return connectives[pi] || pi == term.Indicator{Name: term.Not, Arity: 1}
}

func isControl(pi term.Indicator) bool {
	return isConnective(pi) || constants[pi] || pi == term.Indicator{Name: term.Cut} ||
		pi.Arity == 2 && (pi.Name == term.Colon || pi.Name == term.Neck)
}

// leafGoals returns the goals under the control constructs, in order.
func leafGoals(goals ...term.Term) []term.Term {
	var leaves []term.Term
	for _, goal := range goals {
		term.Walk(goal, func(t term.Term) bool {
			if isConnective(term.IndicatorOf(t)) {
				return true
			}
			leaves = append(leaves, t)
			return false
		})
	}
	return leaves
}

// isRepeatable reports whether evaluating t twice gives the same result.
func isRepeatable(t term.Term) bool {
	repeatable := true
	term.Walk(t, func(t term.Term) bool {
		repeatable = repeatable && !impureFunctions[term.IndicatorOf(t).Name]
		return repeatable
	})
	return repeatable
}

// logicalGoals are library predicates whose outcome depends only on their arguments.
var logicalGoals = []map[term.Indicator]bool{
	indicators(2, "=", `\=`, "is", "=..", "=@=", `\=@=`, "member", "memberchk", "length", "succ", "last", "subset",
		"msort", "sort", "reverse", "sum_list", "atom_length", "ord_memberchk", "ord_subset"),
	indicators(3, "append", "select", "nth0", "nth1", "between", "functor", "arg", "plus", "compare",
		"subtract", "intersection", "union", "delete", "atom_concat"),
}

// isLogical reports whether a guard's outcome depends on nothing but the heads.
func (c *compiler) isLogical(guard []term.Term) bool {
	for _, goal := range leafGoals(guard...) {
		pi := term.IndicatorOf(goal)
		listed := slices.ContainsFunc(logicalGoals, func(set map[term.Indicator]bool) bool { return set[pi] })
		if c.pureKind(pi) == notPure && (!listed || c.redefined(pi)) || !isRepeatable(goal) {
			return false
		}
	}
	return true
}

// isQuiet reports whether a body goal can neither see the store nor wake
// anything: it tests, or gives a value to a variable that is not yet seen.
func (c *compiler) isQuiet(goal term.Term, seen varSet) bool {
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
	return c.pureKind(term.IndicatorOf(goal)) != notPure
}
