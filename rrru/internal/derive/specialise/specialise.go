// Package specialise partially evaluates unf/3 and mip/2 for one kind of rule.
//
// The rules in lib/rrru.pl take any template, so at each level they copy a rule, unify it
// with the call and interpret its goals. All the rules that one scheme gives have the same
// form, and differ only in a few numbers: their parameters. So that work can be done
// once, here, and a rule can be kept as its parameters alone. For a sum, what is left is
//
//	unf(Rules, N, Unfolded) :- Rules = rule1(V, W, Shorter),
//	    ( N > V -> V2 is 2*V, W2 is 2*W+V*V, unf(rule1(V2, W2, Rules), N, Unfolded)
//	    ; Unfolded = Shorter ).
//	mip(Rules, N, S) :- Rules = rule1(V, W, Shorter),
//	    ( N > V -> M is N-V, mip(Shorter, M, T), S is V*N-W+T ; mip(Shorter, N, S) ).
//
// A list of rules in that form is a chain: each link has the parameters of one rule, and
// then the rest of the chain. The atom base ends it, and stands for the base case.
//
// Nothing here knows what the library's rules say. It runs them on terms whose
// variables are either still open or will have a value at run time, and writes down the
// goals that must wait for those values. The paper proposes this under "Possible
// Improvements".
package specialise

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Term is a Prolog term.
type Term = term.Term

// Template is a rule, Head <=> Guard | Before, Call, After, with variables for its
// parameters. Those must be ground at run time.
type Template struct {
	Parameters []Term
	Rule       Term
}

// Method is what the library's rules are specialised to.
type Method struct {
	// Library is the program of lib/rrru.pl.
	Library *rulemodel.Program
	// Templates are the forms that the rules of a chain have. Only the first is unfolded.
	Templates []Template
	// Base is the rule at the end of every chain. It has no parameters.
	Base Term
	// Scheme is the one clause of simp_unf/2.
	Scheme Term
	// Applied, unless nil, is for watching. Each link then has one more variable, its mark,
	// and mip/2 runs Applied(mark) when it applies the rule.
	Applied func(mark Term) Term
	// Code names and takes the specialised predicates.
	Code Code

	versions []version
}

// Code is where generated clauses go.
type Code interface {
	Helper(job string) string
	Define(clauses ...Term)
}

// version is a predicate that stands for the calls of unf/3 or mip/2 whose goal has an outline.
type version struct {
	constraint term.Indicator
	outline    Term
	name       string
}

// maxVersions stops a template whose call grows from one level to the next.
const maxVersions = 16

// Error is what the methods panic with if the library has a rule that cannot be specialised.
type Error struct{ Goal Term }

var (
	unf = term.NewIndicator("unf", 3)
	mip = term.NewIndicator("mip", 2)

	// chained wraps a variable whose value is a chain, where the library has a list.
	chained = term.Intern("$chain")
	// anyModule qualifies the goals. They all run in the module of the generated clauses.
	anyModule = term.Intern("$module")
)

// End is the chain that has only the base case.
var End Term = term.Intern("base")

// Link returns the chain that has a rule of a template, counted from 0, and then the rest.
func (m *Method) Link(template int, parameters []Term, rest Term) Term {
	return m.MarkedLink(template, parameters, term.Fresh(), rest)
}

// MarkedLink is Link for a caller that wants the mark.
func (m *Method) MarkedLink(template int, parameters []Term, mark, rest Term) Term {
	args := slices.Clone(parameters)
	if m.Applied != nil {
		args = append(args, mark)
	}
	return term.New(fmt.Sprint("rule", template+1), append(args, rest)...)
}

// Unf returns the call that does what unf(Goal, Chain, Unfolded) does.
func (m *Method) Unf(goal, chain, unfolded Term) Term { return m.call(unf, goal, chain, unfolded) }

// Mip returns the call that does what mip(Goal, Chain) does.
func (m *Method) Mip(goal, chain Term) Term { return m.call(mip, goal, chain) }

// call writes the version for a goal, unless there is one, and calls it.
func (m *Method) call(constraint term.Indicator, goal, chain Term, outputs ...Term) Term {
	var values []Term
	outline := outlineOf(goal, &values)
	at := slices.IndexFunc(m.versions, func(v version) bool { return v.constraint == constraint && term.Variants(v.outline, outline) })
	if at < 0 {
		if at = len(m.versions); at == maxVersions {
			panic(Error{goal})
		}
		m.versions = append(m.versions, version{constraint, outline, m.Code.Helper(constraint.Name.String())})
		m.define(m.versions[at])
	}
	return term.New(m.versions[at].name, slices.Concat([]Term{chain}, values, outputs)...)
}

// outlineOf returns a goal with a new variable for each variable and number, which it
// adds to values. The outline is known now, so only the values are passed at run time.
func outlineOf(t Term, values *[]Term) Term {
	if _, isAtom := t.(term.Atom); isAtom {
		return t
	}
	if !term.IsCompound(t) {
		*values = append(*values, t)
		return term.Fresh()
	}
	return term.MapArgs(t, func(_ int, arg Term) Term { return outlineOf(arg, values) })
}

// define writes a clause for each link that a chain may start with.
func (m *Method) define(v version) {
	if v.constraint == unf {
		m.Code.Define(m.clause(v, 0))
		return
	}
	var clauses []Term
	for template := range len(m.Templates) + 1 {
		clauses = append(clauses, m.clause(v, template))
	}
	m.Code.Define(clauses...)
}

// clause is for the chains that start with a template. The number after the last template stands for End.
func (m *Method) clause(v version, template int) Term {
	s := &state{Method: m, chain: term.Fresh(), list: term.List(term.Substitution{}.Rename(m.Base)),
		bound: term.Substitution{}, waiting: term.VarSet{}, parameters: term.VarSet{}}
	link := End
	if template < len(m.Templates) {
		names, mark, rest := term.Substitution{}, term.Fresh(), term.Fresh()
		parameters, rule := names.RenameAll(m.Templates[template].Parameters), names.Rename(m.Templates[template].Rule)
		if m.Applied != nil && v.constraint == mip {
			rule = withBefore(rule, m.Applied(mark))
		}
		link, s.list = m.MarkedLink(template, parameters, mark, rest), term.Cons.Of(rule, chained.Of(rest))
		s.parameters.Add(append(parameters, mark)...)
	}
	goal := term.Substitution{}.Rename(v.outline)
	head, args := append([]Term{s.chain}, term.VarTerms(goal)...), []Term{term.Colon.Of(anyModule, goal), s.list}
	if v.constraint == unf {
		unfolded := term.Fresh()
		head, args = append(head, unfolded), append(args, chained.Of(unfolded))
	}
	s.waiting.Add(append(head, link)...)
	return term.Neck.Of(term.New(v.name, head...), term.And(term.Equals.Of(s.chain, link), s.solve(v.constraint.Name.Of(args...))))
}

// withBefore returns a rule that runs a goal first when it is applied.
func withBefore(rule, goal Term) Term {
	head, guarded := term.Args(rule)[0], term.Args(term.Args(rule)[1])
	body := term.Args(guarded[1])
	return term.WithArgs(rule, []Term{head, term.Bar.Of(guarded[0], term.Comma.Of(term.Comma.Of(goal, body[0]), body[1]))})
}
