package rules

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// Recursion is the work on one predicate or constraint.
type Recursion struct {
	*Program
	*Definition
	*Plan
	Request unfolding.Request
	// Evaluated lists the arguments that may be replaced by their values.
	Evaluated []int
	// ByRemainders has evaluations split into cases, as remainders.go says.
	ByRemainders bool
}

// Plan is the code that is being written for a recursion.
type Plan struct {
	unfolding.Plan
	// Refusals say why rules run plain.
	Refusals []Refusal
	// HasCostlySteps is set if a plain step may cost any amount, because it has several
	// recursive calls or runs another loop. Then no call can wait for a jump.
	HasCostlySteps bool
	// subject is the Name/Arity that generated names start with.
	subject string
	helpers int
	// plainCopy is the name that PlainCopy has made.
	plainCopy string
}

// NewRecursion starts the work on a request.
func (p *Program) NewRecursion(request unfolding.Request) *Recursion {
	if request.Pos != (term.Position{}) {
		p.limit = directedEffort
	}
	clear(p.prospects) // In a cycle, they depend on where the search starts.
	d := p.Callee(request.Name.Of(term.FreshVars(request.Arity)...))
	return &Recursion{Program: p, Definition: d, Plan: &Plan{subject: request.Indicator.String()}, Request: request}
}

// For returns a recursion over another definition, that adds to the same plan.
func (r *Recursion) For(d *Definition) *Recursion {
	return &Recursion{Program: r.Program, Definition: d, Plan: r.Plan, Request: r.Request}
}

// IsDirected reports whether a directive has asked for the plan.
func (r *Recursion) IsDirected() bool { return r.Request.Pos != term.Position{} }

// Helper names a generated predicate.
func (p *Plan) Helper(job string) string {
	p.helpers++
	return fmt.Sprintf("$rrru %s %s %d", p.subject, job, p.helpers)
}

// Define adds clauses of generated predicates.
func (p *Plan) Define(clauses ...Term) {
	for _, clause := range clauses {
		p.Support = append(p.Support, unfolding.Source{Term: clause})
	}
}

// DefineFrom adds a clause that runs goals of the user's rule.
func (p *Plan) DefineFrom(rule *Rule, clause Term) {
	p.Support = append(p.Support, unfolding.Source{Term: clause, Origin: rule.Origin})
}

// Apart returns a call that runs body in a clause of its own, for a caller that
// shares with it only the variables of known.
func (p *Plan) Apart(job string, body Term, known ...Term) Term {
	shared := slices.DeleteFunc(term.VarTerms(known...), func(v Term) bool { return term.Count(v, body) == 0 })
	call := term.New(p.Helper(job), shared...)
	p.Define(Clause(call, body))
	return call
}

// InFront has body solve the calls that match head and pass guard. The body gets
// a clause of its own, so that the calls that fail the guard have a small frame.
func (r *Recursion) InFront(head, guard, body Term) {
	call, names := term.General(head), term.Substitution{}
	tests := MatchGoals(call, head, names)
	body = r.Apart("jump", body, head, guard)
	r.Front = append(r.Front, Clause(call, term.And(tests...), names.Apply(term.And(guard, term.Cut, body))))
}

// Instead has these rules, which are variants of all the recursion's own, solve
// the calls that get past what is in front so far.
func (r *Recursion) Instead(rules []*Rule) {
	for _, rule := range rules {
		r.Front = append(r.Front, r.AsClause(rule))
	}
	r.Complete = !r.IsConstraint()
}

// AsClause returns a clause that does what a rule with one head does.
func (r *Recursion) AsClause(rule *Rule) Term {
	if rule.IsClause {
		return Clause(rule.Written(), rule.Source(), rule.Body)
	}
	call, names := term.General(r.Goal), term.Substitution{}
	if r.SideEffect(rule.Guard) != nil {
		// If no clause applied, the constraint's own rules would try this guard a second time.
		return Clause(call, term.Cut, r.PlainStep(call))
	}
	tests := MatchGoals(call, rule.Head(), names)
	return Clause(call, rule.Source(), term.And(tests...), names.Apply(term.And(r.Guarded(rule.Guard), term.Cut, Opaque(rule.Body))))
}

// Pattern returns the head of a clause or of a rule with one head, as the user wrote it.
func (r *Rule) Pattern() Term {
	if r.IsClause {
		return r.Written()
	}
	return r.Head()
}

// Written returns the head of a clause as the user wrote it.
func (r *Rule) Written() Term {
	formals := term.Substitution{}
	for _, goal := range term.Goals(r.Guard) {
		formals[term.Args(goal)[0].(*term.Var)] = term.Args(goal)[1]
	}
	return formals.Apply(r.Head())
}

// Guarded returns a goal that runs as the guard of a CHR rule does.
func (r *Recursion) Guarded(guard Term) Term {
	if r.GuardsBind || Every(term.Goals(guard), r.IsTest) {
		return guard
	}
	return term.New("$chr_guard", guard)
}

// Opaque returns a goal whose cuts do not reach the clause that it is put in.
func Opaque(goal Term) Term {
	if HasCut(goal) {
		return term.New("call", goal)
	}
	return goal
}

// PlainStep returns a call that goes straight to the recursion's own rules.
// Their recursive calls pass the front again.
func (r *Recursion) PlainStep(call Term) Term {
	if r.Plain == term.Nil {
		r.Plain = term.Intern(r.Helper("plain"))
	}
	return r.Plain.Of(term.Args(call)...)
}

// PlainCopy returns a call that runs plain to the end, and so never pays for the
// tests in front.
func (r *Recursion) PlainCopy(call Term) Term {
	copied := func(goal Term) Term {
		if r.IsCall(goal) {
			return term.New(r.plainCopy, term.Args(goal)...)
		}
		return goal
	}
	if r.plainCopy == "" {
		r.plainCopy = r.Helper("copy")
		for _, rule := range r.Rules {
			head, body := term.HeadAndBody(r.AsClause(rule.WithBody(MapLeaves(rule.Body, copied))))
			r.DefineFrom(rule, Clause(copied(head), body))
		}
		if r.IsConstraint() {
			r.Define(Clause(copied(r.Goal), r.PlainStep(r.Goal)))
		}
	}
	return copied(call)
}

// Shallow returns the depth below which unfolding does not pay, unless all
// calls are to be unfolded.
func (p *Program) Shallow(depth int) int {
	if p.Eager {
		return 0
	}
	return depth
}
