package chrc_test

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
)

// environment gives values to variables. It is never modified.
type environment map[*term.Var]term.Term

func (e environment) with(v *term.Var, value term.Term) environment {
	e = maps.Clone(e)
	e[v] = value
	return e
}

func (e environment) apply(t term.Term) term.Term {
	if len(e) == 0 {
		return t
	}
	return term.Substitute(t, func(v *term.Var) term.Term {
		if value, ok := e[v]; ok {
			return e.apply(value)
		}
		return v
	})
}

// isLocal reports whether t is a variable of a rule that has no value yet.
func (r *reference) isLocal(t term.Term) bool {
	_, ok := t.(*term.Var)
	return ok && !slices.Contains(r.queryVars, t)
}

// match unifies two terms without binding a variable of the query.
func (r *reference) match(a, b term.Term, env environment) (environment, bool) {
	if v, ok := a.(*term.Var); ok && env[v] != nil {
		a = env[v]
	}
	x, isCompound := a.(*term.Compound)
	switch {
	case r.isLocal(a):
		return env.with(a.(*term.Var), b), true
	case r.isLocal(b):
		return env.with(b.(*term.Var), a), true
	case !isCompound:
		return env, term.Equal(a, b)
	}
	args, ok := term.Match(b, x.Name, len(x.Args))
	for i := 0; ok && i < len(args); i++ {
		env, ok = r.match(x.Args[i], args[i], env)
	}
	return env, ok
}

// holds runs a guard from left to right.
func (r *reference) holds(guard term.Term, env environment) (environment, bool) {
	ok := true
	for _, goal := range term.Conjuncts(guard) {
		switch name, args, _ := term.Callable(env.apply(goal)); name.String() {
		case "=":
			env, ok = r.match(args[0], args[1], env)
		case "is":
			env, ok = r.match(args[0], evaluate(args[1]), env)
		default:
			ok = r.test(name.String(), args)
		}
		if !ok {
			break
		}
	}
	return env, ok
}

func (r *reference) test(name string, args []term.Term) bool {
	holds := func(goal term.Term) bool {
		_, ok := r.holds(goal, environment{})
		return ok
	}
	switch name {
	case "true":
		return true
	case ";":
		return slices.ContainsFunc(args, holds)
	case `\+`:
		return !holds(args[0])
	case `\=`:
		return !holds(term.Equals.Of(args...))
	case "member":
		items, _ := term.Items(args[1])
		return slices.ContainsFunc(items, func(item term.Term) bool { return term.Equal(item, args[0]) })
	case "==", `\==`:
		return term.Equal(args[0], args[1]) == (name == "==")
	case "ground":
		return len(term.Vars(args[0])) == 0
	case "var", "nonvar":
		_, isVar := args[0].(*term.Var)
		return isVar == (name == "var")
	case "integer", "number":
		_, isInt := args[0].(term.Int)
		_, isFloat := args[0].(term.Float)
		return isInt || isFloat && name == "number"
	}
	x, y := float(evaluate(args[0])), float(evaluate(args[1]))
	return map[string]bool{"<": x < y, ">": x > y, ">=": x >= y, "=:=": x == y}[name]
}

func float(number term.Term) float64 {
	if n, ok := number.(term.Int); ok {
		return float64(n)
	}
	return float64(number.(term.Float))
}

func evaluate(t term.Term) term.Term {
	e, ok := t.(*term.Compound)
	if !ok {
		return t
	}
	a, b := evaluate(e.Args[0]), evaluate(e.Args[1])
	result := map[string]float64{"+": float(a) + float(b), "-": float(a) - float(b), "*": float(a) * float(b)}[e.Name.String()]
	_, leftInt := a.(term.Int)
	if _, rightInt := b.(term.Int); leftInt && rightInt {
		return term.Int(result)
	}
	return term.Float(result)
}
