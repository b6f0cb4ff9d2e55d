package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// An argument that has more parts than these, or deeper ones, is watched whole.
const mostParts, deepestPart = 32, 16

// findParts adds to the arguments of k the places that an occurrence looks at. Each is
// Path-top or Path-yes, where the path starts with the argument's position.
func (c *compiler) findParts(k *constraint, o *occurrence, inHeads map[*term.Var]int) {
	shapes, others := c.shapesInGuard(o.rule)
	inGuard := c.guardWatches(others)
	// look reports whether it has found a part. Watching one covers the way to it.
	var look func(arg *argument, pattern term.Term, path []term.Term) bool
	look = func(arg *argument, pattern term.Term, path []term.Term) (found bool) {
		if arg.isWhole = arg.isWhole || len(path) > deepestPart; arg.isWhole {
			return true
		}
		w := watchTop
		if v, ok := pattern.(*term.Var); ok {
			if w = inGuard[v]; inHeads[v] > 1 {
				w = watchAll
			}
			for _, shape := range shapes[v] {
				found = look(arg, shape, path) || found
			}
		}
		for i, inner := range term.Args(pattern) {
			found = look(arg, inner, append(slices.Clip(path), term.Int(i+1))) || found
		}
		if w == watchAll || w == watchTop && !found {
			arg.addPart(path, w)
		}
		return found || w != watchNothing
	}
	for i, pattern := range term.Args(o.head.Term) {
		look(&k.args[i], pattern, []term.Term{term.Int(i + 1)})
	}
}

func (a *argument) addPart(path []term.Term, w watch) {
	part := term.Minus.Of(term.List(path...), term.Intern(argument{watch: w}.watchName()))
	if !slices.ContainsFunc(a.parts, func(other term.Term) bool { return term.Equal(part, other) }) {
		a.parts = append(a.parts, part)
	}
	a.isWhole = a.isWhole || len(a.parts) > mostParts || len(path) == 1 && w == watchAll
}

// shapesInGuard finds the goals such as L = [X|_], which only take a known variable apart. It returns
// their patterns by variable, and the other goals.
func (c *compiler) shapesInGuard(r *rule) (shapes map[*term.Var][]term.Term, others []term.Term) {
	shapes = map[*term.Var][]term.Term{}
	known := term.VarSet{}
	known.Add(r.HeadTerms()...)
	for _, goal := range r.guard {
		if sides, ok := c.builtinArgs(goal, term.Equals); ok && !c.guardsMayBind {
			v, _ := sides[0].(*term.Var)
			isNew := !term.IsVar(sides[1])
			for inner, count := range term.CountVars(sides[1]) {
				isNew = isNew && count == 1 && !known[inner]
			}
			if known[v] && isNew {
				shapes[v] = append(shapes[v], sides[1])
				known.Add(goal)
				continue
			}
		}
		others = append(others, goal)
		known.Add(goal)
	}
	return shapes, others
}

// watchTerm says to the store what wakes in the argument.
func (a argument) watchTerm() term.Term {
	if a.watch == watchAll && !a.ground && !a.isWhole && len(a.parts) > 0 {
		return term.List(a.parts...)
	}
	return term.Intern(a.watchName())
}
