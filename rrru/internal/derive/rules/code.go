package rules

import (
	"github.com/gochr/gochr/internal/term"
)

// In returns Module:Goal.
func In(module, goal Term) Term { return term.Colon.Of(module, goal) }

// Clause returns Head :- Body.
func Clause(head Term, body ...Term) Term { return term.Neck.Of(head, term.And(body...)) }

// Unify returns A = B.
func Unify(a, b Term) Term { return term.New("=", a, b) }

// Is returns Result is Expression.
func Is(result, expression Term) Term { return term.New("is", result, expression) }

// Not returns \+ Goal.
func Not(goal Term) Term { return term.Not.Of(goal) }

// Simplification returns Head <=> Guard | Body.
func Simplification(head, guard, body Term) Term {
	return term.New("<=>", head, term.New("|", guard, body))
}

// Template returns a rule in the form that unf/3 and mip/2 take.
func Template(head, guard, before, recursive, after Term) Term {
	return Simplification(head, guard, term.Conjunction(before, recursive, after))
}

// BaseCase returns the template that runs body, whatever the arguments.
func BaseCase(head, body Term) Term { return BaseCaseIf(head, term.True, body) }

// BaseCaseIf is BaseCase with a guard.
func BaseCaseIf(head, guard, body Term) Term {
	return Template(head, guard, body, term.True, term.True)
}

// System calls a built-in that programs sometimes define for themselves.
func System(name string, args ...Term) Term { return In(term.New("system"), term.New(name, args...)) }

// Runtime calls library(rrru_runtime). Load must have run.
func Runtime(name string, args ...Term) Term {
	return In(term.New("rrru_runtime"), term.New(name, args...))
}

// Watcher calls the Prolog side of the tool that a Watched plan is for.
func Watcher(name string, args ...Term) Term {
	return In(term.New("rrru_watch"), term.New(name, args...))
}

// Load returns a goal that autoloads the libraries, unless the directive has
// brought them. A program whose calls all stay shallow never loads them.
func (r *Recursion) Load() Term {
	if r.IsDirected() {
		return term.True
	}
	return term.New("$rrru_load")
}

// Unfold returns a call of unf/3.
func (p *Program) Unfold(goal, rules, unfolded Term) Term {
	return p.Timed(In(term.New("rrru"), term.New("unf", goal, rules, unfolded)))
}

// Timed returns a call whose time counts as the unfolder's.
func (p *Program) Timed(call Term) Term {
	if p.Watched {
		return Watcher("unfolder", call)
	}
	return call
}

// UnfoldKept is Unfold by one of the runtime's variants that keep rules between
// calls. Those may take a depth after the goal.
func (p *Program) UnfoldKept(variant string, goal, depth, rules, unfolded Term) Term {
	switch {
	case p.Watched:
		return p.Unfold(goal, rules, unfolded)
	case depth == nil:
		return Runtime(variant, goal, rules, unfolded)
	}
	return Runtime(variant, goal, depth, rules, unfolded)
}

// Interpret returns a call of mip/2.
func (p *Program) Interpret(goal, rules Term) Term {
	if p.Watched {
		return Watcher("interpreter", term.New("rrru"), goal, rules)
	}
	return In(term.New("rrru"), term.New("mip", goal, rules))
}

// Unbound returns the test that nothing can tell when or to what v is bound.
func Unbound(v Term) Term { return term.And(term.New("var", v), Not(System("attvar", v))) }
