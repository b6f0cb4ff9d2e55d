// Package rules is what all the classes of recursion share: Prolog clauses and
// CHR rules in one form, the paths through them, and the writing of a plan.
//
//   - program.go and rule.go read definitions, calls.go follows what they call, and
//     purity.go and prospect.go judge their goals.
//   - inline.go and path.go reword a rule into straight sequences of goals.
//   - recursion.go collects the plan, and code.go has its building blocks. message.go
//     collects the reasons for what stays plain.
package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// Term is a Prolog term.
type Term = term.Term

// Options say what a plan is for.
type Options struct {
	// Watched plans are for showing and timing the unfolder. They unfold even
	// shallow calls, keep no rules, and report to module rrru_watch.
	Watched bool
	// Eager plans unfold even the calls that are quicker when run plain.
	Eager bool
	// Explained plans say why a recursion runs plain, even if no directive has asked for them.
	Explained bool
}

// Program is the definitions of one module.
type Program struct {
	unfolding.Module
	Options
	definitions map[term.Indicator]*Definition
	// converted keeps one Rule for each CHR rule, however many constraints it has.
	converted map[*rulemodel.Rule]*Rule
	prospects map[*Definition]prospect
	// pure remembers IsPure for the program's own predicates.
	pure map[*Definition]bool
	// visits counts the definitions whose cycles have been looked for.
	visits int
	budget
}

// NewProgram returns a Program that reads definitions as they are needed.
func NewProgram(module unfolding.Module, options Options) *Program {
	return &Program{
		Module: module, Options: options, budget: budget{limit: undirectedEffort},
		definitions: map[term.Indicator]*Definition{}, converted: map[*rulemodel.Rule]*Rule{},
		prospects: map[*Definition]prospect{}, pure: map[*Definition]bool{},
	}
}

// Definition is a predicate or a constraint.
type Definition struct {
	Kind unfolding.Kind
	// Opacity says why it is Opaque, in words that follow "it is".
	Opacity string
	// Goal has variables as arguments.
	Goal Term
	// Rules are the clauses, or the rules that have the constraint as a head.
	Rules []*Rule
	// Store is Nil unless this is a constraint that may be stored.
	Store term.Atom
	// Stored is how many of it the store has now, up to unfolding.Crowd.
	Stored int
	// GuardsBind is set if the file lets guards bind the constraint's variables.
	GuardsBind bool
	// IsNoOperation is set by package lists, once it has found that this does not append, insert or merge.
	IsNoOperation bool
	// callees remembers what the rules call, and near what a few more calls lead to.
	callees []*Definition
	near    map[*Definition]bool
	// visit and cycle are for InCycle.
	visit int
	cycle *Definition
}

// IsConstraint reports whether d has CHR rules.
func (d *Definition) IsConstraint() bool { return d.Kind == unfolding.Constraint }

// Callee returns what a goal calls.
func (p *Program) Callee(goal Term) *Definition {
	if _, _, callable := term.Callable(goal); !callable {
		return &Definition{Kind: unfolding.Opaque, Goal: goal}
	}
	pi := term.IndicatorOf(goal)
	d := p.definitions[pi]
	if d == nil {
		d = p.read(pi)
		p.definitions[pi] = d
		p.Spend(2 + 10*len(d.Rules))
	}
	p.Spend(1)
	return d
}

func (p *Program) read(pi term.Indicator) *Definition {
	found := p.Lookup(pi)
	d := &Definition{Kind: found.Kind, Opacity: found.Opacity, Goal: pi.Name.Of(term.FreshVars(pi.Arity)...), Store: found.Store, Stored: found.Stored}
	if found.Kind == unfolding.Constraint {
		p.readRules(d, found.Rules)
		return d
	}
	for _, source := range found.Sources {
		if !Shallow(source.Term) {
			return &Definition{Kind: unfolding.Opaque, Opacity: "too large to analyse", Goal: d.Goal}
		}
		d.Rules = append(d.Rules, parseClause(source))
	}
	return d
}

// Hidden returns the clauses with a body of an Opaque predicate. No plan may rest on them.
func (p *Program) Hidden(d *Definition) []*Rule {
	var all []*Rule
	for _, source := range p.Module.Rules(term.IndicatorOf(d.Goal)) {
		if Shallow(source.Term) {
			all = append(all, parseClause(source))
		}
	}
	return all
}

func (p *Program) readRules(d *Definition, program *rulemodel.Program) {
	d.GuardsBind = program.GuardsBind
	for _, model := range program.Rules {
		if !model.HasHead(term.IndicatorOf(d.Goal)) {
			continue
		}
		if p.converted[model] == nil {
			p.converted[model] = fromModel(model)
		}
		d.Rules = append(d.Rules, p.converted[model])
	}
}

// IsCall reports whether a goal calls d.
func (d *Definition) IsCall(goal Term) bool {
	return term.IndicatorOf(goal) == term.IndicatorOf(d.Goal)
}

// CountCalls returns how many goals under the control constructs of body call d.
func (d *Definition) CountCalls(body Term) int {
	return len(slices.DeleteFunc(Leaves(body), func(goal Term) bool { return !d.IsCall(goal) }))
}

// IsRecursive reports whether a rule calls d.
func (d *Definition) IsRecursive(rule *Rule) bool { return d.CountCalls(rule.Body) > 0 }

// CallsItself reports whether d is recursive without the help of another.
func (d *Definition) CallsItself() bool { return slices.ContainsFunc(d.Rules, d.IsRecursive) }

// IsProcedure reports whether d is called like a predicate: it has clauses, or
// rules that look at nothing but the call.
func (d *Definition) IsProcedure() bool {
	return len(d.Rules) > 0 && Every(d.Rules, func(rule *Rule) bool { return rule.Obstacle() == nil })
}

// Earlier returns the rules that are tried before this one.
func (d *Definition) Earlier(rule *Rule) []*Rule {
	return slices.Clip(d.Rules[:max(slices.Index(d.Rules, rule), 0)])
}

// Later returns the rules that are tried after this one.
func (d *Definition) Later(rule *Rule) []*Rule { return d.Rules[slices.Index(d.Rules, rule)+1:] }

// Invent makes a predicate of one clause known, without adding it to the program.
func (p *Program) Invent(head, body Term) *Definition {
	rule := &Rule{Heads: []Term{head}, Guard: term.True, Body: body, IsClause: true}
	d := &Definition{Kind: unfolding.Predicate, Goal: term.General(head), Rules: []*Rule{rule}}
	p.definitions[term.IndicatorOf(head)] = d
	return d
}
