// Package derive rewrites plain CHR recursions so that they run through unf/3
// and mip/2, and derives their unfolding schemes.
//
// The plain rules stay. Generated code only ever takes steps that they would
// have taken, and hands everything else back to them: base cases, errors,
// waiting, and inputs that the algebra does not cover.
//
//   - Arithmetic: symbolic.go runs a rule on unknowns, loop.go turns that into
//     polynomial updates, doubling.go composes those with themselves into a
//     template and its scheme, and jump.go writes the rec_unfold rule.
//     Before that, path.go and argument.go reword the rules. recurrence.go
//     reduces several recursive calls to one, and cycle.go several rules.
//   - Lists: fold.go finds the values built by an associative operation,
//     walk.go puts that operation off, and regroup.go applies it to all its
//     operands at once.
//   - scheme.go makes templates for the user's own scheme.
//
// The last argument of every generated template carries data between the
// rec_unfold rule and the base case, and is of no interest to readers.
package derive

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// Term is a Prolog term.
type Term = tree.Term

// Program is the CHR part of one file.
type Program struct {
	Module Term
	Items  []Item
	// Definitions are the user's predicates that the rules can reach.
	Definitions []Definition
	// Eager unfolds even the shallow calls that are quicker when run plain.
	Eager bool
}

// Item is a CHR rule or directive, and where it was read.
type Item struct {
	Term Term
	File Term
	Line int
}

// Definition is a predicate of the user's. Clauses are Head :- Body terms, and
// none are given for one that may change or is too long to look into.
type Definition struct {
	Head    Term
	Clauses []Term
}

// Edit puts rules and clauses before an item, or in its place.
type Edit struct {
	Item    int
	Terms   []Term
	Replace bool
}

// Message is a text for format/2, so that the caller can write the terms in it
// with the user's variable names.
type Message struct {
	Format string
	Args   []Term
}

func because(format string, args ...Term) *Message { return &Message{format, args} }

// Warning says why rules run plain. Item is -1 if no one rule is the cause.
type Warning struct {
	Item int
	Why  *Message
}

// Result is the rewriting of one constraint.
type Result struct {
	Edits    []Edit
	Warnings []Warning
	// Modules are those that hold the generated schemes.
	Modules []Term
}

// Request is a directive. Goal is the constraint with variables as arguments.
type Request struct {
	Goal Term
	// Associative has goals like Goal for the operations declared associative.
	Associative []Term
	// Scheme holds a goal like Goal for the user's own scheme, or nothing.
	Scheme []Term
}

// recursion is the work on one Request.
type recursion struct {
	*Program
	Request
	Result
	key     string // name/arity
	rules   []*rule
	defined map[string][]Term
	helpers int
	// evaluated lists the arguments that may be replaced by their values.
	evaluated []int
	budget    poly.Budget
}

// Rewrite derives the unfolded form of one constraint.
func (p *Program) Rewrite(request Request) Result {
	r := &recursion{Program: p, Request: request, key: tree.Key(request.Goal)}
	if warning := r.collect(); warning != nil {
		return Result{Warnings: []Warning{*warning}}
	}
	switch {
	case len(r.Scheme) > 0:
		r.useScheme()
	case slices.ContainsFunc(r.rules, r.combines):
		r.deferOperations()
	default:
		r.jumpArithmetic()
	}
	return r.Result
}

// Constraints returns a goal for each constraint that a rule calls recursively,
// with the first item that does.
func (p *Program) Constraints() (goals []Term, items []int) {
	seen := map[string]bool{}
	for i, item := range p.Items {
		r, ok := parseRule(item.Term)
		if !ok || len(r.heads) != 1 || !tree.Shallow(item.Term) {
			continue
		}
		if key := tree.Key(r.heads[0]); !seen[key] && countCalls(key, r.body) > 0 {
			seen[key] = true
			goals, items = append(goals, general(r.heads[0])), append(items, i)
		}
	}
	return goals, items
}

// collect finds the constraint's rules, or says why none of them may be touched.
func (r *recursion) collect() *Warning {
	r.defined = map[string][]Term{}
	for _, d := range r.Definitions {
		r.defined[tree.Key(d.Head)] = nil
		if tree.Shallow(tree.List(d.Clauses...)) {
			r.defined[tree.Key(d.Head)] = d.Clauses
		}
	}
	number := 0
	for i, item := range r.Items {
		rule, ok := parseRule(item.Term)
		if !ok {
			continue
		}
		number++
		for _, head := range rule.heads {
			r.defined[tree.Key(head)] = nil
		}
		if !slices.ContainsFunc(rule.heads, r.isCall) {
			continue
		}
		if why := rule.obstacle(item.Term); why != nil {
			return &Warning{i, why}
		}
		rule.item, rule.number = i, number
		r.rules = append(r.rules, rule)
	}
	if len(r.rules) == 0 {
		return &Warning{-1, because("this file has no rules for it")}
	}
	if !slices.ContainsFunc(r.rules, r.isRecursive) {
		return &Warning{-1, because("none of its rules calls it directly")}
	}
	return nil
}

func (r *recursion) isCall(goal Term) bool { return tree.Key(goal) == r.key }

func (r *recursion) isRecursive(rule *rule) bool { return countCalls(r.key, rule.body) > 0 }

// warn records the first reason why a rule runs plain.
func (r *recursion) warn(rule *rule, why *Message) {
	if !slices.ContainsFunc(r.Warnings, func(w Warning) bool { return w.Item == rule.item }) {
		r.Warnings = append(r.Warnings, Warning{rule.item, why})
	}
}

func (r *recursion) insert(before *rule, terms ...Term) {
	r.Edits = append(r.Edits, Edit{Item: before.item, Terms: terms})
}

// helper names a generated predicate. The $ hides it from listings.
func (r *recursion) helper(job string) string {
	r.helpers++
	return fmt.Sprintf("$rrru %s %s %d", r.key, job, r.helpers)
}

// newModule names a module for one scheme, where unf/3 will find its simp_unf/2.
func (r *recursion) newModule() Term {
	name, _ := tree.Split(r.Module)
	module := tree.New(fmt.Sprintf("$rrru %s:%s %d", name, r.key, len(r.Modules)+1))
	r.Modules = append(r.Modules, module)
	return module
}

// entry returns the rec_unfold rule for the latest module.
func (r *recursion) entry(head, guard, body Term) Term {
	name := tree.New("rec_unfold", r.indicator(), tree.Int(len(r.Modules)))
	return tree.New("@", name, simplification(head, guard, body))
}

func (r *recursion) indicator() Term {
	name, args := tree.Split(r.Goal)
	return tree.New("/", tree.New(name), tree.Int(len(args)))
}

// shallow returns the depth below which unfolding does not pay, unless all
// calls are to be unfolded.
func (r *recursion) shallow(depth int) int {
	if r.Eager {
		return 0
	}
	return depth
}

func general(goal Term) Term { return tree.WithArgs(goal, tree.FreshN(len(tree.Args(goal)))) }

func in(module, goal Term) Term { return tree.New(":", module, goal) }

func clause(head Term, body ...Term) Term { return tree.New(":-", head, tree.And(body...)) }

func unify(a, b Term) Term { return tree.New("=", a, b) }

func is(result, expression Term) Term { return tree.New("is", result, expression) }

func simplification(head, guard, body Term) Term {
	return tree.New("<=>", head, tree.New("|", guard, body))
}

// template returns a rule in the form that unf/3 and mip/2 take.
func template(head, guard, before, recursive, after Term) Term {
	return simplification(head, guard, tree.New(",", before, tree.New(",", recursive, after)))
}

// baseCase returns the template that runs body, whatever the arguments.
func baseCase(head, body Term) Term { return template(head, tree.True, body, tree.True, tree.True) }

// system calls a built-in that programs sometimes define for themselves.
func system(name string, args ...Term) Term { return in(tree.New("system"), tree.New(name, args...)) }

func runtime(name string, args ...Term) Term {
	return in(tree.New("rrru_runtime"), tree.New(name, args...))
}

func library(name string, args ...Term) Term { return in(tree.New("rrru"), tree.New(name, args...)) }
