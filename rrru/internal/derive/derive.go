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
)

// Term is a Prolog term.
type Term = term.Term

// Plan derives the unfolded form of one predicate or constraint. A plan that
// unfolds nothing has a warning, unless the recursion is as quick as it can be.
func Plan(module unfolding.Module, request unfolding.Request, options rules.Options) (finished unfolding.Plan) {
	program := rules.NewProgram(module, options)
	defer func() {
		problem := recover()
		if e, ok := problem.(specialise.Error); ok {
			why := "the rules of library(rrru) cannot be specialised at " + module.Text(e.Goal)
			finished = unfolding.Plan{Warnings: []unfolding.Warning{{Why: why}}}
		} else if problem != nil {
			panic(problem)
		}
	}()
	effort := program.Within(request.Allowance, func() { finished = plan(program.NewRecursion(request)) })
	finished.Effort = effort
	return finished
}

func plan(r *rules.Recursion) unfolding.Plan {
	switch obstacle := slices.IndexFunc(r.Rules, func(rule *rules.Rule) bool { return rule.Obstacle() != nil }); {
	case r.Kind == unfolding.Opaque:
		r.Warn(nil, rules.Because("it is dynamic, multifile, imported, a meta-predicate, changed by goal expansion, or too large to analyse"))
	case len(r.Rules) == 0:
		r.Warn(nil, rules.Because("there are no rules or clauses for it"))
	case obstacle >= 0 && r.Request.Early: // By then the store shows what the partners are.
		r.Postponed = true
	case obstacle >= 0:
		throughStore(r, r.Rules[obstacle])
	case !r.Reenters(r.Definition):
		r.Warn(nil, rules.Because("none of its rules calls it again"))
	case len(r.Request.Scheme) > 0:
		useScheme(r)
	case lists.Unfold(r):
	case slices.ContainsFunc(r.Rules, func(rule *rules.Rule) bool { return r.ReentersBy(rule) && r.IsPromising(rule) }):
		if arithmetic.Unfold(r); len(r.Front) == 0 && len(r.Warnings) == 0 {
			r.Warn(nil, rules.Because("no counter moves by a fixed step from one call to the next"))
		}
		r.Gate()
	}
	if len(r.Front) == 0 {
		r.Support = nil
	}
	return r.Plan.Plan
}

// throughStore plans a constraint that has a rule which looks at more than the
// call. Its loop may also be one that a partner drives.
func throughStore(r *rules.Recursion, watcher *rules.Rule) {
	if stores.Unfold(r); len(r.Front) == 0 && r.IsDirected() {
		for _, pi := range stores.Partners(r) {
			partner := r.NewRecursion(unfolding.Request{Indicator: pi})
			if stores.Unfold(partner); len(partner.Front) > 0 {
				r.Partners = append(r.Partners, pi)
			}
		}
	}
	switch {
	case len(r.Front) > 0 || len(r.Partners) > 0:
		r.Warnings = nil
		r.Gate()
	case len(r.Warnings) == 0:
		r.Warn(watcher, watcher.Obstacle())
	}
}
