package derive

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive/arithmetic"
	"github.com/gochr/gochr/rrru/internal/derive/lists"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
	"github.com/gochr/gochr/rrru/internal/derive/stores"
	"github.com/gochr/gochr/rrru/internal/derive/why"
)

// Term is a Prolog term.
type Term = term.Term

// Plan derives the unfolded form of one predicate or constraint. If a directive has asked for
// it, it has a warning for what stays plain, unless that is as quick as it can be.
func Plan(program *rules.Program, request unfolding.Request) (finished unfolding.Plan) {
	defer func() {
		problem := recover()
		if e, ok := problem.(specialise.Error); ok {
			finished.Warning.Why = "the rules of library(rrru) cannot be specialised at " + program.Text(e.Goal)
		} else if problem != nil {
			panic(problem)
		}
	}()
	var r *rules.Recursion
	var tried why.Class
	effort, done := program.Within(request.Allowance, func() {
		r = program.NewRecursion(request)
		tried = plan(r)
	})
	if done {
		if finished = r.Plan.Plan; len(r.Front) == 0 {
			finished.Support = nil
		}
		if r.IsDirected() || r.Explained {
			finished.Warning = why.Plain(r, tried)
		}
	}
	finished.Effort = effort
	return finished
}

// plan returns the class whose refusals r has.
func plan(r *rules.Recursion) why.Class {
	switch {
	case len(r.Rules) == 0:
	case !r.IsProcedure() && r.Request.Early: // By then the store shows what the partners are.
		r.Postponed = true
	case !r.IsProcedure():
		throughStore(r)
		return why.Store
	case !r.Reenters(r.Definition):
	case len(r.Request.Scheme) > 0:
		useScheme(r)
		return why.Scheme
	case lists.Unfold(r):
		return why.Lists
	case slices.ContainsFunc(r.Rules, func(rule *rules.Rule) bool { return r.ReentersBy(rule) && r.IsPromising(rule) }):
		arithmetic.Unfold(r)
		r.Gate()
	}
	return why.Arithmetic
}

// throughStore plans a constraint that has a rule which looks at more than the
// call. Its loop may also be one that a partner drives.
func throughStore(r *rules.Recursion) {
	if stores.Unfold(r); len(r.Front) == 0 && r.IsDirected() {
		for _, pi := range stores.Partners(r) {
			partner := r.NewRecursion(unfolding.Request{Indicator: pi})
			if stores.Unfold(partner); len(partner.Front) > 0 {
				r.Partners = append(r.Partners, pi)
			}
		}
	}
	if len(r.Front) > 0 || len(r.Partners) > 0 {
		r.Refusals = nil
		r.Gate()
	}
}
