package confluence

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// survey reads the rules, and notes doubts about what critical pairs do not cover. It reports
// false if the rules cannot even be run in the way that a witness needs.
func (c *checker) survey() bool {
	if !c.isPlain() {
		return false
	}
	c.Domain, c.Mixed, c.remembered = symbolic.Integers, map[term.Indicator]bool{}, map[term.Indicator]bool{}
	for _, arguments := range c.Arguments {
		if slices.ContainsFunc(arguments, func(a rulemodel.Argument) bool {
			return term.Key(a.Type) == "float/0" || term.Key(a.Type) == "number/0"
		}) {
			c.Domain = symbolic.Numbers
		}
	}
	var propagations []*rulemodel.Rule
	for _, r := range c.Rules {
		c.Poll()
		if r.HasPassive() {
			c.doubt("it has a passive head, so it may not fire although it could", r)
		}
		if !r.Propagates() {
			c.rules = append(c.rules, r)
		} else {
			propagations = append(propagations, r)
			for _, h := range r.Heads {
				c.remembered[term.IndicatorOf(h.Term)] = true
			}
		}
		c.surveyGoals(r)
	}
	c.rules, c.Changing = append(c.rules, propagations...), len(c.binders) > 0
	c.surveyNumbers()
	c.collectSamples()
	return true
}

func (c *checker) isPlain() bool {
	known := len(c.Doubts)
	for _, r := range c.Rules {
		switch {
		case r.Priority != nil:
			c.doubt("it has a priority, and the check knows only rules that may fire in any order", r)
		case len(r.Absences) > 0:
			c.doubt("it has an absence, so adding a constraint can keep it from firing", r)
		case r.History != nil || r.NoHistory:
			c.doubt("a pragma changes its propagation history", r)
		case !symbolic.IsSmall(r):
			c.doubt("it is too large", r)
		}
	}
	if c.Settles && len(c.Doubts) == known {
		c.doubt("the program has derived constraints")
	}
	if c.Expanded {
		c.doubt("goal expansion has changed the rules")
	}
	for _, pi := range c.Constraints {
		if c.HasClauses[pi] {
			c.doubt(fmt.Sprintf("the constraint %s has Prolog clauses too", pi))
		}
	}
	return len(c.Doubts) == known
}

// reading is what is known at a goal of a rule.
type reading struct {
	*checker
	rule *rulemodel.Rule
	// seen has the variables that have occurred, and ground those that cannot be bound any further.
	seen, ground      term.VarSet
	isFickle, binding bool
}

func (c *checker) surveyGoals(r *rulemodel.Rule) {
	at := &reading{checker: c, rule: r, seen: term.VarSet{}, ground: term.VarSet{}}
	for _, head := range r.HeadTerms() {
		at.seen.Add(head)
		for i, declared := range c.Arguments[term.IndicatorOf(head)] {
			if declared.Ground {
				at.ground.Add(term.Args(head)[i])
			}
		}
	}
	for _, part := range r.Guard {
		at.guard(part.Term)
	}
	for _, part := range r.Body {
		at.body(part.Term)
	}
	if at.isFickle {
		c.fickle = append(c.fickle, r)
	}
	if at.binding {
		c.binders = append(c.binders, r)
	}
}

func (at *reading) guard(goal term.Term) {
	leaves := term.LeafGoals(goal)
	for _, leaf := range leaves {
		if has := at.Traits(leaf); !has.Has(traits.Pure) || at.GuardsBind && !has.Has(traits.Test) && !at.Introduces(leaf, at.seen) {
			at.doubt(at.cannotRun(leaf), at.rule)
		}
	}
	// Once true, a lasting test stays so. Under \+ or -> it would also have to stay false.
	isPlain := !term.IndicatorOf(goal).IsConnective()
	lasts := at.Traits(goal).Has(traits.Lasting) || at.Builtin(goal) == "=/2" || at.Builtin(goal) == "is/2"
	if !isPlain && isPositive(goal) && at.seen.Covers(goal) {
		lasts = !slices.ContainsFunc(leaves, func(leaf term.Term) bool { return !at.Traits(leaf).Has(traits.Lasting) && at.Builtin(leaf) != "=/2" })
	}
	at.isFickle = at.isFickle || !lasts && !at.isSettled(goal)
	if isPlain && (at.Traits(goal).Has(traits.Evaluates) || slices.Contains([]string{"ground/1", "atom/1", "atomic/1", "number/1", "integer/1"}, at.Builtin(goal))) {
		at.ground.Add(goal)
	}
	at.seen.Add(goal)
}

// isPositive reports whether a goal has no connectives but conjunction and disjunction.
func isPositive(goal term.Term) bool {
	if key := term.Key(goal); key == ",/2" || key == ";/2" {
		return isPositive(term.Args(goal)[0]) && isPositive(term.Args(goal)[1])
	}
	return !term.IndicatorOf(goal).IsConnective()
}

// isSettled reports whether no later binding can change the answer of a test.
func (at *reading) isSettled(goal term.Term) bool {
	return !slices.ContainsFunc(term.LeafGoals(goal), func(leaf term.Term) bool {
		return !at.Traits(leaf).Has(traits.Evaluates) && !at.ground.Covers(at.seen.Among(leaf)...)
	})
}

func (at *reading) body(goal term.Term) {
	defer at.seen.Add(goal)
	if condition, then, otherwise, ok := term.MatchIf(goal); ok && at.IsTest(condition) {
		at.body(condition)
		before := maps.Clone(at.seen)
		at.body(then)
		clear(at.seen)
		maps.Copy(at.seen, before)
		at.body(otherwise)
		return
	}
	switch name := at.Builtin(goal); {
	case at.IsConstraint(goal):
	case name == ",/2":
		at.body(term.Args(goal)[0])
		at.body(term.Args(goal)[1])
	case name == "=/2" || name == "is/2" && at.Traits(goal) != 0:
		at.binding = at.binding || !at.Introduces(goal, at.seen)
	case at.IsTest(goal):
		at.isFickle = at.isFickle || !at.isSettled(goal)
	case at.Writes(goal):
		at.doubt("it writes, and the check does not compare output", at.rule)
	default:
		at.doubt(at.cannotRun(goal), at.rule)
	}
}

// surveyNumbers finds out whether the rules keep to integers, and which constraints may hold
// something else in an argument that a guard evaluates.
func (c *checker) surveyNumbers() {
	type argument struct {
		term.Indicator
		place int
	}
	numeric, other := map[argument]bool{}, map[argument]bool{}
	evaluates, makesExpressions := false, false
	for _, r := range c.Rules {
		goals := term.LeafGoals(rulemodel.Terms(slices.Concat(r.Guard, r.Body))...)
		// tested has the variables that a goal allows to be something other than a number.
		evaluated, tested := term.VarSet{}, term.VarSet{}
		for _, goal := range goals {
			switch has, args := c.Traits(goal), term.Args(goal); {
			case has.Has(traits.Evaluates):
				evaluated.Add(goal)
				if evaluates = true; !symbolic.IsExact(args[0]) || !symbolic.IsExact(args[1]) {
					c.Domain = symbolic.Numbers
				}
			case c.Builtin(goal) == "float/1":
				c.Domain = symbolic.Numbers
			case c.IsConstraint(goal) || c.Builtin(goal) == "=/2":
				makesExpressions = makesExpressions || slices.ContainsFunc(args, func(t term.Term) bool { return term.IsCompound(t) && symbolic.IsExact(t) })
			}
			if !c.IsConstraint(goal) && !c.Traits(goal).Has(traits.Evaluates) && (c.Traits(goal).Has(traits.Shallow) || slices.ContainsFunc(term.Args(goal), isOther)) {
				tested.Add(goal)
			}
		}
		for _, goal := range slices.Concat(r.HeadTerms(), goals) {
			for i, arg := range term.Args(goal) {
				at := argument{term.IndicatorOf(goal), i}
				numeric[at] = numeric[at] || len(evaluated.Among(arg)) > 0
				other[at] = other[at] || isOther(arg) || len(tested.Among(arg)) > 0
				c.Mixed[at.Indicator] = c.Mixed[at.Indicator] || numeric[at] && other[at]
			}
		}
		term.Walk(r.Bare.Term, func(t term.Term) bool {
			switch t.(type) {
			case term.Float, *term.Rational:
				c.Domain = symbolic.Numbers
			}
			return true
		})
	}
	if evaluates && makesExpressions {
		c.Domain = symbolic.Numbers
	}
}

func isOther(t term.Term) bool { return !term.IsVar(t) && !term.IsInteger(t) }
