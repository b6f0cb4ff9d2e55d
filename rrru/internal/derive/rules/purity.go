package rules

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// KeySet returns the set of the names with arities in a text.
func KeySet(keys string) map[string]bool {
	set := map[string]bool{}
	for key := range strings.FieldsSeq(keys) {
		set[key] = true
	}
	return set
}

// Built-in and library predicates without side effects.
var (
	TypeTests = KeySet(`var/1 nonvar/1 integer/1 number/1 rational/1 float/1 atomic/1 atom/1 string/1
		compound/1 callable/1 is_list/1 ground/1`)
	OrderTests    = KeySet(`==/2 \==/2 @</2 @>/2 @=</2 @>=/2`)
	Comparisons   = KeySet(`</2 >/2 =</2 >=/2 =:=/2 =\=/2`)
	unifications  = KeySet(`true/0 !/0 =/2 \=/2 $chr_match/2`)
	pureFunctions = KeySet(`true/0 fail/0 false/0 =/2 \=/2 $chr_match/2 is/2 succ/2 plus/3 compare/3`)
	pureOtherwise = KeySet(`between/3 functor/3 arg/3 =../2 length/2 append/2 append/3 merge/3 member/2
		memberchk/2 nth0/3 nth1/3 last/2 reverse/2 msort/2 sort/2 sort/4 keysort/2 sum_list/2 sumlist/2
		max_list/2 min_list/2 numlist/3 flatten/2 list_to_set/2 union/3 intersection/3 subtract/3 delete/3
		select/3 ord_union/3 ord_subtract/3 ord_memberchk/2 list_to_ord_set/2 atom_length/2 atom_codes/2
		atom_chars/2 char_code/2 atom_number/2 number_codes/2 atom_string/2 atom_concat/3 sub_atom/5
		atomic_list_concat/2 atomic_list_concat/3 upcase_atom/2 downcase_atom/2 string_concat/3
		string_chars/2 string_codes/2 string_length/2 string_upper/2 string_lower/2 char_type/2 code_type/2
		must_be/2 type_error/2 domain_error/2`)
	impureFunctions = KeySet(`random/1 random/0 random_float/0 cputime/0 realtime/0`)
)

// Builtin returns the name/arity of a goal, unless the user has a predicate or
// constraint of that name.
func (p *Program) Builtin(goal Term) string {
	if !IsControl(goal) && p.Callee(goal).Kind != unfolding.Foreign {
		return ""
	}
	return tree.Key(goal)
}

// IsTest reports whether goal is a built-in that never binds a variable.
func (p *Program) IsTest(goal Term) bool {
	key := p.Builtin(goal)
	return TypeTests[key] || OrderTests[key] || Comparisons[key]
}

// RaisesNothing reports whether goal is a built-in that never raises an error.
func (p *Program) RaisesNothing(goal Term) bool {
	key := p.Builtin(goal)
	return TypeTests[key] || OrderTests[key] || unifications[key]
}

// isPureBuiltin reports whether goal is a built-in without side effects.
func (p *Program) isPureBuiltin(goal Term) bool {
	key := p.Builtin(goal)
	if key == "is/2" || Comparisons[key] {
		return !readsTheWorld(goal)
	}
	return TypeTests[key] || OrderTests[key] || pureFunctions[key] || pureOtherwise[key]
}

func readsTheWorld(expression Term) bool {
	return impureFunctions[tree.Key(expression)] || slices.ContainsFunc(term.Args(expression), readsTheWorld)
}

// IsPure reports whether a goal has no side effect, and calls no constraint.
func (p *Program) IsPure(goal Term) bool {
	d := p.Callee(goal)
	pure, known := p.pure[d]
	if !known {
		if pure = len(p.effects(goal, false)) == 0; d.Kind == unfolding.Predicate && !IsControl(goal) {
			p.pure[d] = pure
		}
	}
	return pure
}

// Effects returns the goals that a goal may lead to and that may have a side
// effect. To leave a constraint waiting for one of its own rules does not count.
func (p *Program) Effects(goal Term) []Term { return p.effects(goal, true) }

func (p *Program) effects(goal Term, mayWait bool) (found []Term) {
	var seen []*Definition
	for todo := []Term{goal}; len(todo) > 0; todo = todo[1:] {
		d := p.Callee(todo[0])
		switch {
		case slices.Contains(seen, d) || p.isPureBuiltin(todo[0]):
		case d.Kind == unfolding.Predicate || mayWait && d.IsProcedure():
			seen = append(seen, d)
			for _, rule := range d.Rules {
				todo = append(todo, slices.DeleteFunc(Leaves(tree.And(rule.Guard, rule.Body)), IsCut)...)
			}
		default:
			found = append(found, todo[0])
		}
	}
	return found
}

// IsDeclared reports whether goal calls an operation that is declared associative.
func (r *Recursion) IsDeclared(goal Term) bool {
	return slices.Contains(r.Request.Associative, term.IndicatorOf(goal))
}

// SideEffect says which of goals, other than the recursive calls and the
// declared operations, may have one.
func (r *Recursion) SideEffect(goals ...Term) *Message {
	for _, goal := range Leaves(tree.And(goals...)) {
		if !IsCut(goal) && !r.IsCall(goal) && !r.IsDeclared(goal) && !r.IsPure(goal) {
			return Because("~w may have a side effect", goal)
		}
	}
	return nil
}
