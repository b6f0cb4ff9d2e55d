package chr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/traits"
)

// traitChecks try each predicate of the table on all combinations of some sample
// arguments, and name a goal that lacks the trait.
const traitChecks = `
sample(X) :- member(X, [_, 0, 2, 1.5, a, "s", [], [a,b], [1|_], f(_), 1+1]).
goal(Name, Arity, Goal) :- length(Args, Arity), maplist(sample, Args), Goal =.. [Name|Args].
holds(Goal) :- catch(Goal, error(_, _), fail).
lacks(deterministic, Goal) :- findnsols(2, x, holds(Goal), [_,_]).
lacks(test, Goal) :- copy_term(Goal, Before), holds(Goal), Goal \=@= Before.
lacks(errorless, Goal) :- catch((Goal, fail), error(_, _), true).
lacks(lasting, Goal) :- holds(Goal), term_variables(Goal, Vars), maplist(sample, Vars), \+ holds(Goal).
lacks(shallow, Goal) :- Goal =.. [Name, f(X)], Other =.. [Name, f(a)], var(X), ( holds(Goal) -> \+ holds(Other) ; holds(Other) ).
`

func TestTheTableOfTraitsIsTrue(t *testing.T) {
	sys, err := chr.New(chr.Config{})
	if err != nil {
		t.Fatal(err)
	}
	if err := sys.ConsultString(t.Context(), "traits.pl", traitChecks); err != nil {
		t.Fatal(err)
	}
	names := map[traits.Set]string{
		traits.Deterministic: "deterministic", traits.Test: "test", traits.Errorless: "errorless", traits.Lasting: "lasting", traits.Shallow: "shallow",
	}
	for pi, set := range traits.All() {
		if strings.HasPrefix(pi.Name.String(), "$") {
			continue
		}
		name := chr.Atom(pi.Name.String())
		if err := sys.QuerySolution(t.Context(), "functor(G, ?, ?), predicate_property(G, defined).", name, pi.Arity).Err(); err != nil {
			t.Errorf("%v is not defined: %v", pi, err)
		}
		for trait, word := range names {
			var found struct{ Goal string }
			query := fmt.Sprintf("goal(?, ?, _G), \\+ \\+ lacks(%s, _G), term_to_atom(_G, Goal).", word)
			if set.Has(trait) && sys.QuerySolution(t.Context(), query, name, pi.Arity).Scan(&found) != chr.ErrNoSolutions {
				t.Errorf("%v is not %s: %s", pi, word, found.Goal)
			}
		}
	}
}
