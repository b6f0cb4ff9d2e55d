package derive

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/rrru/internal/tree"
)

func keySet(keys string) map[string]bool {
	set := map[string]bool{}
	for _, key := range strings.Fields(keys) {
		set[key] = true
	}
	return set
}

// Built-in and library predicates without side effects.
var (
	typeTests = keySet(`var/1 nonvar/1 integer/1 number/1 rational/1 float/1 atomic/1 atom/1 string/1
		compound/1 callable/1 is_list/1 ground/1`)
	orderTests    = keySet(`==/2 \==/2 @</2 @>/2 @=</2 @>=/2`)
	comparisons   = keySet(`</2 >/2 =</2 >=/2 =:=/2 =\=/2`)
	unifications  = keySet(`true/0 =/2 \=/2 $chr_match/2`)
	pureFunctions = keySet(`true/0 fail/0 false/0 =/2 \=/2 is/2 succ/2 plus/3 compare/3`)
	pureOtherwise = keySet(`between/3 functor/3 arg/3 =../2 length/2 append/2 append/3 merge/3 member/2
		memberchk/2 nth0/3 nth1/3 last/2 reverse/2 msort/2 sort/2 sort/4 keysort/2 sum_list/2 sumlist/2
		max_list/2 min_list/2 numlist/3 flatten/2 list_to_set/2 union/3 intersection/3 subtract/3 delete/3
		select/3 ord_union/3 ord_subtract/3 ord_memberchk/2 list_to_ord_set/2 atom_length/2 atom_codes/2
		atom_chars/2 char_code/2 atom_number/2 number_codes/2 atom_string/2 atom_concat/3 sub_atom/5
		atomic_list_concat/2 atomic_list_concat/3 upcase_atom/2 downcase_atom/2 string_concat/3
		string_chars/2 string_codes/2 string_length/2 string_upper/2 string_lower/2 char_type/2 code_type/2
		must_be/2 type_error/2 domain_error/2`)
	impureFunctions = keySet(`random/1 random/0 random_float/0 cputime/0 realtime/0`)
)

// builtin returns the name/arity of a goal, unless the user has a predicate or
// constraint of that name.
func (r *recursion) builtin(goal Term) string {
	key := tree.Key(goal)
	if _, own := r.defined[key]; own {
		return ""
	}
	return key
}

// isTest reports whether goal is a built-in that never binds a variable.
func (r *recursion) isTest(goal Term) bool {
	key := r.builtin(goal)
	return typeTests[key] || orderTests[key] || comparisons[key]
}

// raisesNothing reports whether goal is a built-in that never raises an error.
func (r *recursion) raisesNothing(goal Term) bool {
	key := r.builtin(goal)
	return typeTests[key] || orderTests[key] || unifications[key]
}

// isFunction reports whether goal is a built-in with at most one solution and
// no side effect.
func (r *recursion) isFunction(goal Term) bool {
	key := r.builtin(goal)
	if (key == "is/2" || comparisons[key]) && readsTheWorld(goal) {
		return false
	}
	return r.isTest(goal) || pureFunctions[key]
}

func readsTheWorld(expression Term) bool {
	return impureFunctions[tree.Key(expression)] || slices.ContainsFunc(tree.Args(expression), readsTheWorld)
}

// sideEffect says which of goals, other than the recursive calls and the
// declared operations, may have one.
func (r *recursion) sideEffect(goals ...Term) *Message {
	for _, goal := range leaves(tree.And(goals...)) {
		if !r.isCall(goal) && !r.isDeclared(goal) && !r.isPure(goal) {
			return because("~w may have a side effect", goal)
		}
	}
	return nil
}

func (r *recursion) isPure(goal Term) bool {
	seen := map[string]bool{}
	for todo := []Term{goal}; len(todo) > 0; todo = todo[1:] {
		goal, key := todo[0], tree.Key(todo[0])
		if seen[key] || r.isFunction(goal) || pureOtherwise[r.builtin(goal)] {
			continue
		}
		if len(r.defined[key]) == 0 {
			return false
		}
		seen[key] = true
		for _, c := range r.defined[key] {
			todo = append(todo, slices.DeleteFunc(leaves(tree.Args(c)[1]), isCut)...)
		}
	}
	return true
}

func isCut(goal Term) bool { return tree.Key(goal) == "!/0" }

// maxInlining is how many predicates deep inline looks.
const maxInlining = 3

// inline replaces calls of the user's one-clause predicates by their bodies.
func (r *recursion) inline(body Term) Term {
	for range maxInlining {
		inlined := mapLeaves(body, r.inlineGoal)
		if !tree.Shallow(inlined) {
			break
		}
		body = inlined
	}
	return body
}

func (r *recursion) inlineGoal(goal Term) Term {
	clauses := r.defined[tree.Key(goal)]
	if len(clauses) != 1 {
		return goal
	}
	head, body := tree.Args(clauses[0])[0], tree.Args(clauses[0])[1]
	if slices.ContainsFunc(leaves(body), isCut) || r.sideEffect(body) != nil || countCalls(r.key, body) > 0 {
		return goal
	}
	renaming, actual := tree.Substitution{}, tree.Args(goal)
	var goals []Term
	for i, formal := range tree.Args(head) {
		if v, ok := formal.(tree.Var); ok && renaming[v] == nil {
			renaming[v] = actual[i]
		} else {
			goals = append(goals, unify(actual[i], renaming.Rename(formal)))
		}
	}
	return tree.And(append(goals, renaming.Rename(body))...)
}
