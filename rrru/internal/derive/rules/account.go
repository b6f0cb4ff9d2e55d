package rules

import "github.com/gochr/gochr/internal/term"

// A recursion runs plain until its steps have cost about what it takes to look for a jump.
// Package unfoldlink keeps that account, and these goals use it.

// missCost is how many plain steps follow a look that finds no jump. It is a prime, so that
// where rules take turns the looks come at each of them.
const missCost = 509

func (r *Recursion) account() Term { return term.Int(r.Request.Account) }

// IsPaidUp returns the test that the account allows a look. It counts as a plain step.
func (r *Recursion) IsPaidUp() Term { return term.New("$countdown", r.account()) }

// Gate puts one clause in place of those in front, which tries them only when the account allows it.
func (r *Recursion) Gate() {
	if r.Eager || r.HasCostlySteps || len(r.Front) == 0 {
		return
	}
	name, call := r.Helper("try"), term.General(r.Goal)
	for _, clause := range r.Front {
		head, body := term.HeadAndBody(clause)
		r.Define(Clause(term.New(name, term.Args(head)...), body))
	}
	try := term.New(name, term.Args(call)...)
	r.Define(Clause(try, r.Missed(term.Int(0)), r.PlainStep(call)))
	r.Front = []Term{Clause(call, r.IsPaidUp(), term.Cut, try)}
}

// Missed returns the goal that charges a look which has found no jump, and has cost
// about as much as so many steps besides.
func (r *Recursion) Missed(steps Term) Term {
	if r.Eager {
		return term.True
	}
	if steps == Term(term.Int(0)) {
		return term.New("$rrru_charge", r.account(), term.Int(missCost))
	}
	return r.Charged(term.New("+", term.New("*", term.Int(8), steps), term.Int(missCost)))
}

// Charged returns the goals that add the value of an expression to the steps that are owed.
func (r *Recursion) Charged(steps Term) Term {
	if r.Eager {
		return term.True
	}
	cost := term.Fresh()
	return term.And(Is(cost, steps), term.New("$rrru_charge", r.account(), cost))
}

// Jumped returns the goal that counts a jump over so many steps.
func (r *Recursion) Jumped(steps Term) Term { return term.New("$rrru_jumped", r.account(), steps) }

// Property is something that Look can ask of terms.
type Property string

const (
	// Quiet terms have no variable whose binding wakes a goal.
	Quiet Property = "quiet"
	// Inert terms have no variable, and no function such as random/1.
	Inert Property = "inert"
	// Integral terms are inert, and all their leaves are integers.
	Integral Property = "integral"
	// Proper is for Within alone: the term is a list that ends in [], and only its cells count.
	Proper Property = "list"
)

// Look returns the test that terms have a property. It charges what it takes, and fails
// while the account is in debt.
func (r *Recursion) Look(property Property, terms ...Term) Term {
	subject := term.New("all", terms...)
	if len(terms) == 1 {
		subject = terms[0]
	}
	return term.New("$rrru_look", r.account(), term.New(string(property)), subject)
}

// Within returns the test that a term has a property, and no more than so many nodes.
func Within(nodes Term, property Property, t Term) Term {
	return term.New("$rrru_within", nodes, term.New(string(property)), t)
}

// Repaid returns the goal that clears the account, for a jump that has saved any amount of work.
func (r *Recursion) Repaid() Term { return term.New("$rrru_charge", r.account(), term.Int(-1<<58)) }
