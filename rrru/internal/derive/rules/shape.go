package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// shaped has a path that takes the result of its call apart at once pass the
// pattern in the call instead, so that head and call agree on a structure.
func (r *Recursion) shaped(p Path) Path {
	at := slices.IndexFunc(p.Goals, r.IsCall)
	for i := at + 1; at >= 0 && i < len(p.Goals); i++ {
		v, t, ok := Equation(p.Goals[i])
		if !ok || term.Key(p.Goals[i]) != "=/2" {
			break
		}
		position := slices.Index(term.Args(p.Goals[at]), Term(v))
		isOpen := func(part Term) bool { return term.IsVar(part) && p.IsNew(part, i) && term.Count(part, t) == 1 }
		if position < 0 || term.Count(v, p.Head, term.And(p.Goals[:i]...)) != 1 ||
			!Every(term.Args(t), isOpen) || !r.alwaysBuilds(position, term.Key(t)) {
			break
		}
		p = p.With(v, t)
		p.Shaped = append(slices.Clip(p.Shaped), position)
	}
	return p
}

// alwaysBuilds reports whether all that any rule does with an argument is to
// unify it with a structure that has this name and arity.
func (r *Recursion) alwaysBuilds(position int, key string) bool {
	return Every(r.Rules, func(rule *Rule) bool {
		arg := term.Args(rule.Head())[position]
		builds := func(goal Term) bool {
			v, t, ok := Equation(goal)
			return term.Count(arg, goal) == 0 || ok && v == arg && term.Key(goal) == "=/2" && term.Key(t) == key
		}
		return term.IsVar(arg) && term.Count(arg, rule.Head()) == 1 && (rule.IsClause || term.Count(arg, rule.Guard) == 0) &&
			Every(term.Goals(term.And(rule.Guard, rule.Body)), builds)
	})
}
