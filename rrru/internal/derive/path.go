package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// path is one way through a recursive rule, or through several in turn, worded
// as the algebra takes it. It does what the rules do on integers.
type path struct {
	// rule is the first of them, and head an instance of its head.
	rule *rule
	head Term
	// goals are the guard, then the body.
	goals []Term
}

func (r *recursion) recursivePaths() []path {
	var found []path
	for _, rule := range r.rules {
		for _, goals := range paths(slices.Concat(committed(r.spelledOut(rule.guard)), tree.Goals(r.spelledOut(rule.body)))) {
			if countCalls(r.key, tree.And(goals...)) > 0 {
				found = append(found, r.specialised(path{rule, rule.head(), goals}))
			}
		}
	}
	return found
}

// earlier returns the rules that are tried before this one.
func (r *recursion) earlier(rule *rule) []*rule { return r.rules[:slices.Index(r.rules, rule)] }

// spelledOut returns goals with helpers inlined, and with the built-ins that
// hide a choice written as that choice.
func (r *recursion) spelledOut(goals Term) Term { return mapLeaves(r.inline(goals), r.spellOut) }

// maxSplits bounds the cases made of the min, max and abs in one goal.
const maxSplits = 4

func (r *recursion) spellOut(goal Term) Term {
	args := tree.Args(goal)
	switch key := r.builtin(goal); {
	case r.isCall(goal):
		return r.evaluatingArguments(goal)
	case key == "is/2" || comparisons[key]:
		return piecewise(goal, maxSplits)
	case key == "compare/3":
		order := func(name string) Term { return unify(args[0], tree.New(name)) }
		return tree.If(tree.New("@<", args[1:]...), order("<"), tree.If(tree.New("@>", args[1:]...), order(">"), order("=")))
	case key == "member/2" && alternatives(args[0], args[1]) != nil:
		return alternatives(args[0], args[1])
	case key == "memberchk/2" && alternatives(args[0], args[1]) != nil:
		return tree.New("once", alternatives(args[0], args[1]))
	}
	return goal
}

// alternatives returns the disjunction that x is one of a list, or nil if the
// list is not written out.
func alternatives(x, list Term) Term {
	cell, ok := tree.Match(list, "./2")
	if !ok {
		return nil
	}
	if tree.Key(cell[1]) == "[]/0" {
		return unify(x, cell[0])
	}
	if others := alternatives(x, cell[1]); others != nil {
		return tree.New(";", unify(x, cell[0]), others)
	}
	return nil
}

// piecewise splits an arithmetic goal by the cases of min, max and abs.
func piecewise(goal Term, splits int) Term {
	choice := innermostChoice(goal)
	if choice == nil || splits == 0 {
		return goal
	}
	name, args := tree.Split(choice)
	with := func(value Term) Term { return piecewise(replaced(goal, choice, value), splits-1) }
	switch name {
	case "min":
		return tree.If(tree.New("=<", args...), with(args[0]), with(args[1]))
	case "max":
		return tree.If(tree.New("=<", args...), with(args[1]), with(args[0]))
	}
	return tree.If(tree.New("<", args[0], tree.Int(0)), with(tree.New("-", args[0])), with(args[0]))
}

var choices = keySet("min/2 max/2 abs/1")

func innermostChoice(t Term) Term {
	for _, arg := range tree.Args(t) {
		if choice := innermostChoice(arg); choice != nil {
			return choice
		}
	}
	if choices[tree.Key(t)] {
		return t
	}
	return nil
}

func replaced(t, part, with Term) Term {
	if tree.Same(t, part) {
		return with
	}
	args := tree.Args(t)
	for i, arg := range args {
		args[i] = replaced(arg, part, with)
	}
	return tree.WithArgs(t, args)
}

// specialised moves the structures and tags that a path unifies its arguments
// with into its head and its calls, where a layout finds them.
func (r *recursion) specialised(p path) path {
	for i := 0; i < len(p.goals); i++ {
		if v, t, ok := p.equation(i); ok && p.isNew(v, i) && tree.Key(p.goals[i]) == "=/2" {
			if next := p.with(v, t); tree.Shallow(tree.List(next.goals...)) {
				p = next
			}
		}
	}
	first := slices.IndexFunc(p.goals, r.isCall)
	for i := 0; first >= 0 && i < len(p.goals); i++ {
		v, t, ok := p.equation(i)
		if !ok {
			continue
		}
		at := slices.IndexFunc(tree.Args(p.head), func(arg Term) bool { return tree.Same(arg, v) })
		if at >= 0 && tree.Key(tree.Args(p.goals[first])[at]) == tree.Key(t) {
			p = p.with(v, general(t))
		}
	}
	return p
}

// equation reads a goal as equating a variable with an atom or a structure.
func (p path) equation(i int) (v tree.Var, t Term, ok bool) {
	if key := tree.Key(p.goals[i]); key != "=/2" && key != "==/2" {
		return v, nil, false
	}
	sides := tree.Args(p.goals[i])
	if !tree.IsVar(sides[0]) {
		slices.Reverse(sides)
	}
	v, ok = sides[0].(tree.Var)
	return v, sides[1], ok && tree.Key(sides[1]) != "" && tree.Count(v, sides[1]) == 0
}

// isNew reports whether goal i is the first that has v.
func (p path) isNew(v tree.Var, i int) bool {
	return tree.Count(v, p.head) == 0 && tree.Count(v, p.goals[:i]...) == 0
}

func (p path) with(v tree.Var, t Term) path {
	s := tree.Substitution{v: t}
	return path{p.rule, s.Apply(p.head), tree.Args(s.Apply(tree.New("goals", p.goals...)))}
}

// shapeResults has a rule that takes the result of its call apart at once pass
// the pattern in the call instead, so that head and call agree on a structure.
// It reports whether that changed the rule.
func (r *recursion) shapeResults(rule *rule) (changed bool) {
	p := path{rule, rule.head(), tree.Goals(rule.body)}
	at := slices.IndexFunc(p.goals, r.isCall)
	for i := at + 1; at >= 0 && i < len(p.goals); i++ {
		v, t, ok := p.equation(i)
		if !ok || tree.Key(p.goals[i]) != "=/2" {
			break
		}
		position := slices.IndexFunc(tree.Args(p.goals[at]), func(arg Term) bool { return tree.Same(arg, v) })
		isOpen := func(part Term) bool {
			return tree.IsVar(part) && tree.Count(part, rule.head(), rule.guard, tree.And(p.goals[:i+1]...)) == 1
		}
		if position < 0 || tree.Count(v, rule.head(), rule.guard, tree.And(p.goals[:i]...)) != 1 ||
			!every(tree.Args(t), isOpen) || !r.alwaysBuilds(position, tree.Key(t)) {
			break
		}
		p.goals[at], p.goals[i], changed = replaced(p.goals[at], v, t), tree.True, true
		p = p.with(v, t)
	}
	if changed {
		rule.body = tree.And(p.goals...)
	}
	return changed
}

// alwaysBuilds reports whether all that any rule does with an argument is to
// unify it with a structure that has this name and arity.
func (r *recursion) alwaysBuilds(position int, key string) bool {
	return every(r.rules, func(rule *rule) bool {
		p, arg := path{goals: leaves(rule.body)}, tree.Args(rule.head())[position]
		for i, goal := range p.goals {
			v, t, ok := p.equation(i)
			if tree.Count(arg, goal) > 0 && !(ok && tree.Same(v, arg) && tree.Key(goal) == "=/2" && tree.Key(t) == key) {
				return false
			}
		}
		isCondition := func(goal Term) bool { return isControl(goal) && tree.Count(arg, goal) > 0 }
		return tree.IsVar(arg) && tree.Count(arg, rule.head(), rule.guard) == 1 && !slices.ContainsFunc(tree.Goals(rule.body), isCondition)
	})
}

func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
