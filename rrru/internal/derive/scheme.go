package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// useScheme makes a template of each recursive rule just as it is written, and
// leaves its unfolding to the user's predicate.
func (r *recursion) useScheme() {
	for i, rule := range r.rules {
		if !r.isRecursive(rule) {
			continue
		}
		original, why := r.templateOf(rule)
		if why != nil {
			r.warn(rule, why)
			continue
		}
		module := r.newModule()
		r.insert(rule, r.schemeClause(module))
		body := r.runScheme(module, rule.head(), original, r.rules[:i])
		r.Edits = append(r.Edits, Edit{Item: rule.item, Terms: []Term{rule.withBody(body)}, Replace: true})
	}
}

// schemeClause passes rules to the user's scheme. For unf/3, which runs in
// module, their guards name the user's module; the scheme does not see that.
func (r *recursion) schemeClause(module Term) Term {
	var bare, qualified [2]Term
	for i := range bare {
		head, guard, body := tree.Fresh(), tree.Fresh(), tree.Fresh()
		bare[i], qualified[i] = simplification(head, guard, body), simplification(head, in(r.Module, guard), body)
	}
	return clause(in(module, tree.New("simp_unf", qualified[:]...)), in(r.Module, tree.WithArgs(r.Scheme[0], bare[:])))
}

func (r *recursion) templateOf(rule *rule) (Term, *Message) {
	goals := tree.Goals(rule.body)
	at := slices.IndexFunc(goals, r.isCall)
	if at < 0 || countCalls(r.key, rule.body) > 1 {
		return nil, because("a scheme needs exactly one recursive call, outside any if-then-else or disjunction")
	}
	t := template(rule.head(), in(r.Module, rule.guard), tree.And(goals[:at]...), goals[at], tree.And(goals[at+1:]...))
	return tree.Substitution{}.Rename(t), nil
}

// runScheme returns the body of a rule that is known to apply. Wherever a jump
// lands, an earlier rule that applies there gets the call back.
func (r *recursion) runScheme(module, goal, original Term, earlier []*rule) Term {
	var exits []Term
	for _, rule := range earlier {
		exit := template(rule.head(), rule.guard, rule.head(), tree.True, tree.True)
		exits = append(exits, tree.Substitution{}.Rename(exit))
	}
	anything := general(r.Goal)
	unfolded, guarded := tree.Fresh(), tree.Fresh()
	return tree.And(
		runtime("unf_kept", in(module, goal), tree.List(original, baseCase(anything, anything)), unfolded),
		runtime("preceded", unfolded, tree.List(exits...), guarded),
		library("mip", in(r.Module, goal), guarded))
}
