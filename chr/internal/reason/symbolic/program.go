// Package symbolic runs CHR rules on unknown values, to learn what they do for all values at once.
//
// An unknown is a variable that stands for any term. When a test on unknowns could go either way,
// as X > 0 can, the run splits into two cases. A [World] is one case: it holds what has been
// assumed so far. [Setting.Cases] goes through them all, by running the same function again
// with other assumptions. Without unknowns, the same code is a plain interpreter.
//
// The functions here recur on terms. Each visit spends a step of a [Budget], which bounds their depth.
package symbolic

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Program is the rules of one file, with what is needed to read their goals.
type Program struct {
	*rulemodel.Program
	// Redefined reports whether the user has given a name a meaning of their own.
	Redefined func(term.Indicator) bool
	Ops       *syntax.Ops
	// Expanded says that goal expansion has changed the rules, so that other goals run than they show.
	Expanded bool
	// PreferRationals is the flag of that name.
	PreferRationals bool
}

// Show writes a term for a message.
func (p *Program) Show(t term.Term) string {
	const depth = 8
	t = term.Substitute(t, func(v *term.Var) term.Term { return &term.Var{Name: cmp.Or(v.Name, "_")} })
	return syntax.Format(t, syntax.WriteOptions{Ops: p.Ops, Quoted: true, SpaceArgs: true, MaxDepth: depth})
}

// IsConstraint reports whether a goal is a constraint of this program.
func (p *Program) IsConstraint(goal term.Term) bool {
	_, declared := p.Arguments[term.IndicatorOf(goal)]
	return declared && term.IsCallable(goal)
}

// Builtin returns the name and arity of a goal, as in "is/2", unless the user has defined it.
func (p *Program) Builtin(goal term.Term) string {
	if !term.IsCallable(goal) || p.IsConstraint(goal) || p.Redefined(term.IndicatorOf(goal)) {
		return ""
	}
	return term.Key(goal)
}

// Traits returns what is known of a goal.
func (p *Program) Traits(goal term.Term) traits.Set {
	if p.Builtin(goal) == "" {
		return 0
	}
	return traits.OfGoal(goal)
}

// Writes reports whether a goal does nothing but write.
func (p *Program) Writes(goal term.Term) bool {
	return slices.Contains([]string{"nl/0", "write/1", "writeln/1", "writeq/1", "print/1", "tab/1", "format/1", "format/2"}, p.Builtin(goal))
}

// Introduces reports whether a goal is an =/2 or is/2 that only gives a value to a variable not seen before.
func (p *Program) Introduces(goal term.Term, seen term.VarSet) bool {
	isNew := func(t term.Term) bool { return term.IsVar(t) && !seen.Covers(t) }
	name, args := p.Builtin(goal), term.Args(goal)
	return name == "is/2" && isNew(args[0]) || name == "=/2" && slices.ContainsFunc(args, isNew)
}

// IsSmall reports whether a rule is small enough to reason about.
func IsSmall(r *rulemodel.Rule) bool {
	const maxDepth, maxArguments = 500, 5000
	return term.Within(r.Term, maxDepth, maxArguments)
}

// DropsDuplicates reports whether a rule has the form c(X) \ c(X) <=> true, whatever the arguments are.
func DropsDuplicates(r *rulemodel.Rule) bool {
	if len(r.Heads) != 2 || r.Kept() != 1 || len(r.Guard)+len(r.Body)+len(r.Absences) > 0 || !term.Equal(r.Heads[0].Term, r.Heads[1].Term) {
		return false
	}
	return term.Variants(r.Heads[0].Term, term.General(r.Heads[0].Term))
}
