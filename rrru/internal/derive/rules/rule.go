package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/internal/unfolding"
)

// Rule is a CHR rule or a Prolog clause, taken apart.
//
// A clause has a head of distinct variables. What its own head would unify is
// its Guard, which does not commit; cuts stay in the Body.
type Rule struct {
	Origin term.Origin
	// Heads has the Kept ones first.
	Heads       []Term
	Kept        int
	Guard, Body Term
	IsClause    bool
	// Propagates is set for ==>.
	Propagates bool
	// Passive lists the heads that the active constraint does not try.
	Passive []int
	// annotated is set for any other pragma.
	annotated, tooLarge bool
}

// fromModel returns a CHR rule in the form that it shares with clauses.
func fromModel(model *rulemodel.Rule) *Rule {
	r := &Rule{
		Origin: model.Origin(), Heads: model.HeadTerms(), Kept: model.Kept(), Propagates: model.Propagates(),
		Guard: term.And(rulemodel.Terms(model.Guard)...), Body: term.And(rulemodel.Terms(model.Body)...),
		annotated: model.NoHistory || model.History != nil, tooLarge: !Shallow(model.Term),
	}
	for i, h := range model.Heads {
		if h.Passive {
			r.Passive = append(r.Passive, i)
		}
	}
	if r.tooLarge {
		r.Guard, r.Body = term.True, term.Fail
	}
	return r
}

func parseClause(source unfolding.Source) *Rule {
	nameVariables(source.Term)
	head, body := term.HeadAndBody(source.Term)
	body = reworded(head, body)
	var guard []Term
	formals := term.Args(head)
	head = term.MapArgs(head, func(i int, formal Term) Term {
		if term.IsVar(formal) && !slices.Contains(formals[:i], formal) {
			return formal
		}
		v := term.Fresh()
		guard = append(guard, Unify(v, formal))
		return v
	})
	return &Rule{Origin: source.Origin, Heads: []Term{head}, Guard: term.And(guard...), Body: body, IsClause: true}
}

// reworded spells out the matching of a => rule, which the loader has left to
// subsumes_term/2.
func reworded(head, body Term) Term {
	goals := append(term.Goals(body), term.True, term.True)
	subsumes, ok := term.MatchKey(goals[0], "subsumes_term/2")
	if !ok || !term.Equal(subsumes[1], head) || !term.Equal(goals[1], Unify(subsumes[0], head)) || term.CountAll([]Term{head}, subsumes[0]) > 0 {
		return body
	}
	names := term.Substitution{}
	tests := MatchGoals(head, subsumes[0], names)
	return term.And(term.And(tests...), names.Apply(term.And(goals[2:]...)))
}

// Obstacle says why a rule cannot be read like a clause, or returns nil. A propagation rule, for
// example, watches calls and does not solve them.
func (r *Rule) Obstacle() *Message {
	switch {
	case r.Propagates:
		return Because("a propagation rule watches every call of it, so none can be skipped")
	case len(r.Heads) > 1:
		return Because("a rule with several heads looks at every call of it, so none can be skipped")
	case len(r.Passive) > 0:
		return Because("one of its rules is passive")
	}
	return r.Obscurity()
}

// Obscurity says why the analysis cannot tell when a rule applies, or returns nil.
func (r *Rule) Obscurity() *Message {
	switch {
	case r.annotated:
		return Because("one of its rules has a pragma")
	case r.tooLarge:
		return Because("one of its rules is too large to analyse")
	}
	return nil
}

// Head returns the head of a rule that has only one.
func (r *Rule) Head() Term { return r.Heads[0] }

// WithBody returns the rule with another body.
func (r *Rule) WithBody(body Term) *Rule {
	changed := *r
	changed.Body = body
	return &changed
}

// Source returns the goal that makes errors in the goals after it name the rule.
func (r *Rule) Source() Term {
	origin := r.Origin
	if !r.IsClause {
		origin.Column = 0 // Errors in a compiled CHR rule have only its line.
	}
	return origin.Marker()
}

// assignments are the built-ins by which a step computes its results. They raise an error if
// a base case has given them something other than a number.
var assignments = KeySet("is/2 succ/2 plus/3")

// IsAssignment reports whether goal is one of those.
func (p *Program) IsAssignment(goal Term) bool { return assignments[p.Builtin(goal)] }

// Signed returns goals of a rule that are to stand in the path of another. Each assignment
// gets the rule's Source before it, so that its errors can still name their place.
func (r *Recursion) Signed(rule *Rule, goals Term) Term {
	return MapLeaves(goals, func(goal Term) Term {
		if r.IsAssignment(goal) && !r.IsDeclared(goal) {
			return term.And(rule.Source(), goal)
		}
		return goal
	})
}

// IsSource reports whether goal is the Source of a rule.
func IsSource(goal Term) bool { return term.Key(goal) == "$source/3" }

// IsControl reports whether all the arguments of goal are goals.
func IsControl(goal Term) bool {
	pi := term.IndicatorOf(goal)
	return pi.IsConnective() || wrappers[pi]
}

var wrappers = traits.Indicators("not/1 once/1")

// IsCut reports whether goal is a cut.
func IsCut(goal Term) bool { return goal == term.Cut }

// HasCut reports whether there is a cut under the control constructs of goals.
func HasCut(goals ...Term) bool { return slices.ContainsFunc(Leaves(term.And(goals...)), IsCut) }

// Leaves returns the goals under the control constructs of body.
func Leaves(body Term) []Term {
	var goals []Term
	term.Walk(body, func(goal Term) bool {
		if IsControl(goal) {
			return true
		}
		goals = append(goals, goal)
		return false
	})
	return goals
}

// MapLeaves replaces each goal under the control constructs of body.
func MapLeaves(body Term, with func(Term) Term) Term {
	if !IsControl(body) {
		return with(body)
	}
	return term.MapArgs(body, func(_ int, part Term) Term { return MapLeaves(part, with) })
}

// MatchGoals returns the tests that t is an instance of pattern, and adds to
// names what they make of the pattern's variables.
func MatchGoals(t, pattern Term, names term.Substitution) []Term {
	if v, ok := pattern.(*term.Var); ok && names[v] == nil {
		names[v] = t
		return nil
	}
	if len(term.Args(pattern)) == 0 {
		return []Term{term.New("==", t, names.Apply(pattern))}
	}
	var goals []Term
	if term.IsVar(t) {
		outline := term.General(pattern)
		goals, t = []Term{term.New("$chr_match", t, outline)}, outline
	} else if term.Key(t) != term.Key(pattern) {
		return []Term{term.Fail}
	}
	for i, inner := range term.Args(pattern) {
		goals = append(goals, MatchGoals(term.Args(t)[i], inner, names)...)
	}
	return goals
}

// Applied returns the tests that call matches head, and then a copy of goals
// for that call.
func Applied(head, goals, call Term) []Term {
	names := term.Substitution{}
	tests := MatchGoals(call, head, names)
	return append(tests, names.Rename(goals))
}

// Shallow reports whether t is small enough for the functions here that recur.
func Shallow(t Term) bool {
	const maxDepth, maxNodes = 500, 20_000
	return term.Within(t, maxDepth, maxNodes)
}

// Every reports whether all the items pass a test.
func Every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
