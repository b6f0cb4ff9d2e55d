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

// Unbound returns the test that nothing can tell when or to what v is bound.
func Unbound(v Term) Term { return term.And(term.New("var", v), Not(System("attvar", v))) }

// Runtime calls library(rrru_runtime). Without a directive that is loaded at the first such call.
func (r *Recursion) Runtime(name string, args ...Term) Term {
	call := In(term.New("rrru_runtime"), term.New(name, args...))
	if r.IsDirected() {
		return call
	}
	return term.And(term.New("$rrru_load"), call)
}

// Watcher calls the Prolog side of the tool that a Watched plan is for.
func Watcher(name string, args ...Term) Term {
	return In(term.New("rrru_watch"), term.New(name, args...))
}

// Timed returns a call whose time counts as the unfolder's.
func (p *Program) Timed(call Term) Term {
	if p.Watched {
		return Watcher("unfolder", In(p.Name(), call))
	}
	return call
}
