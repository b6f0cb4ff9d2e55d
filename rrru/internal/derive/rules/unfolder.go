package rules

import (
	"sync/atomic"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
)

// Unfolder is unf/3 and mip/2, specialised to the rules of one scheme.
type Unfolder struct {
	*specialise.Method
	r *Recursion
	// Shown, unless nil, says how a tool shows the rule of the first template with some
	// parameters. It returns a goal that binds rule.
	Shown func(parameters []Term, rule Term) Term
	// Spelled, unless nil, turns a goal without its last argument into what a tool shows for it.
	Spelled func(goal Term) Term
}

// NewUnfolder takes the clause of simp_unf/2, the base case, and the templates that the
// rules have. The goal of each has a last argument that tools do not show.
func (r *Recursion) NewUnfolder(scheme, base Term, templates ...specialise.Template) *Unfolder {
	u := &Unfolder{r: r, Method: &specialise.Method{Library: r.Library(), Templates: templates, Base: base, Scheme: scheme, Code: r.Plan}}
	if r.Watched {
		u.Applied = func(mark Term) Term { return term.If(term.New("var", mark), term.True, Watcher("applied", mark)) }
	}
	return u
}

// Solve returns the goals that unfold the rule with these parameters, and solve a goal by
// the rules that this gives.
func (u *Unfolder) Solve(goal Term, parameters []Term) Term {
	unfolded := term.Fresh()
	return term.And(u.r.Timed(u.Unf(goal, u.Link(0, parameters, specialise.End), unfolded)), u.Interpret(goal, unfolded, term.New("doubling")))
}

// keys tell apart the rules that the plans of a process keep.
var keys atomic.Int64

// keptFrom is the depth from which rules are kept for later calls. Up to there the
// parameters are mostly small integers, and to compute them is quicker than to fetch them.
const keptFrom = 1 << 32

// SolveByKept is Solve for rules that do not depend on the call, which is so many steps deep.
func (u *Unfolder) SolveByKept(goal Term, parameters []Term, steps Term) Term {
	if u.r.Watched {
		return u.Solve(goal, parameters)
	}
	key, levels, start, unfolded := term.Int(keys.Add(1)), term.Fresh(), term.Fresh(), term.Fresh()
	first := u.Link(0, parameters, specialise.End)
	long := term.And(Is(levels, term.New("+", term.New("msb", steps), term.Int(1))),
		term.If(term.New("$rrru_kept", key, levels, start), term.True, Unify(start, first)),
		u.Unf(goal, start, unfolded), term.New("$rrru_keep", key, unfolded))
	return term.And(term.If(term.New("<", steps, term.Int(keptFrom)), u.Unf(goal, first, unfolded), long), u.Mip(goal, unfolded))
}

// Interpret is Mip, which first shows the rules to a tool that watches. For that tool, steps lists
// how many each rule takes, or is the atom doubling if each takes twice those of the next.
func (u *Unfolder) Interpret(goal, chain, steps Term) Term {
	if !u.r.Watched {
		return u.Mip(goal, chain)
	}
	name, marked := u.r.Helper("shown"), term.Fresh()
	u.r.Define(term.New(name, specialise.End, term.Nil))
	for i, template := range u.Templates {
		mark, rest, others := term.Fresh(), term.Fresh(), term.Fresh()
		rule, describe := u.shownRule(template.Rule), Term(term.True)
		if u.Shown != nil {
			rule = term.Fresh()
			describe = u.Shown(template.Parameters, rule)
		}
		u.r.Define(Clause(term.New(name, u.MarkedLink(i, template.Parameters, mark, rest), term.Cons.Of(term.Minus.Of(mark, rule), others)),
			describe, term.New(name, rest, others)))
	}
	show := term.And(term.New(name, chain, marked), Watcher("round", u.shownGoal(goal), marked, steps))
	return term.And(term.If(Watcher("showing"), show, term.True), u.Mip(goal, chain))
}

// shownGoal returns a template's goal as tools show it.
func (u *Unfolder) shownGoal(goal Term) Term {
	if goal = term.IndicatorOf(goal).Name.Of(term.Args(goal)[:len(term.Args(goal))-1]...); u.Spelled != nil {
		return u.Spelled(goal)
	}
	return goal
}

func (u *Unfolder) shownRule(template Term) Term {
	head, guarded := term.Args(template)[0], term.Args(term.Args(template)[1])
	before, rest := term.Args(guarded[1])[0], term.Args(term.Args(guarded[1])[1])
	return Template(u.shownGoal(head), guarded[0], before, u.shownGoal(rest[0]), rest[1])
}

// SizedTemplate returns the scheme and the template of rules whose one parameter is the
// number of steps that they take.
func SizedTemplate(rule func(size Term) Term) (scheme Term, template specialise.Template) {
	size, twice := term.Fresh(), term.Fresh()
	scheme = Clause(term.New("simp_unf", rule(size), rule(twice)), Is(twice, term.New("*", term.Int(2), size)))
	return scheme, specialise.Template{Parameters: []Term{size}, Rule: rule(size)}
}
