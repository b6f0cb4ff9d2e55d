package lists

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// trial runs a definition on operands with unknown parts, up to its recursive calls.
type trial struct {
	*hypothesis
	operands [2]Term
	// unknown has the variables that stand for some value, and cannot be bound.
	unknown []Term
	// sign says how the first of keys compares with the second.
	keys [2]Term
	sign int
	// results has what the unknown result of each recursive call stands for.
	results term.Substitution
	// fuel is how many more goals may run. It is negative once the outcome has
	// depended on something unknown.
	fuel int
}

type bindings = term.Substitution

func (h *hypothesis) newTrial() *trial {
	const mostGoals = 200
	return &trial{hypothesis: h, results: bindings{}, fuel: mostGoals}
}

// result returns nil unless the operands are known to have one solution.
func (t *trial) result(left, right Term) Term {
	t.operands, t.unknown = [2]Term{left, right}, term.VarTerms(left, right)
	args := term.FreshVars(len(t.places))
	args[t.places[0]], args[t.places[1]] = left, right
	solutions := t.call(term.WithArgs(t.definition.Goal, args), bindings{})
	if t.fuel < 0 || len(solutions) != 1 {
		return nil
	}
	return t.results.Apply(solutions[0].Resolve(args[t.places[2]]))
}

func (t *trial) giveUp() []bindings {
	t.fuel = -1
	return nil
}

func (t *trial) call(goal Term, b bindings) (solutions []bindings) {
	d := t.Callee(goal)
	if !d.IsProcedure() {
		return t.giveUp()
	}
	for _, rule := range d.Rules {
		body := term.And(rule.Guard, rule.Body)
		if !rule.IsClause {
			if body = term.And(rule.Guard, term.Cut, rule.Body); !t.BindsNothing(rule) {
				return t.giveUp()
			}
		}
		more, cut := t.solve(term.And(rules.Applied(rule.Head(), body, goal)...), b)
		if solutions = append(solutions, more...); cut {
			return solutions
		}
	}
	if d.IsConstraint() {
		return t.giveUp()
	}
	return solutions
}

// solve also reports whether the goal has run a cut.
func (t *trial) solve(goal Term, b bindings) (solutions []bindings, cut bool) {
	t.Spend(2)
	if t.fuel--; t.fuel < 0 {
		return nil, false
	}
	if condition, then, otherwise, ok := term.MatchIf(goal); ok {
		if passed, _ := t.solve(condition, b); len(passed) > 0 {
			return t.solve(then, passed[0])
		}
		return t.solve(otherwise, b)
	}
	switch args := term.Args(goal); term.Key(goal) {
	case "!/0":
		return []bindings{b}, true
	case ",/2":
		first, cut := t.solve(args[0], b)
		for _, b := range first {
			more, cutLater := t.solve(args[1], b)
			if solutions = append(solutions, more...); cutLater {
				return solutions, true
			}
		}
		return solutions, cut
	case ";/2":
		if solutions, cut = t.solve(args[0], b); cut {
			return solutions, true
		}
		more, cut := t.solve(args[1], b)
		return append(solutions, more...), cut
	case `\+/1`, "not/1":
		return t.solve(term.If(args[0], term.Fail, term.True), b)
	}
	if goal = b.Resolve(goal); !rules.Shallow(goal) {
		return t.giveUp(), false
	}
	return t.simple(goal, b), false
}

// signs gives the outcomes of a comparison for less, equal and greater.
var signs = map[string][3]bool{
	"<": {true, false, false}, "=<": {true, true, false}, "=:=": {false, true, false},
	">": {false, false, true}, ">=": {false, true, true}, `=\=`: {true, false, true},
}

func (t *trial) simple(goal Term, b bindings) []bindings {
	passIf := func(passes bool) []bindings {
		if passes {
			return []bindings{b}
		}
		return nil
	}
	args := term.Args(goal)
	switch key := t.Builtin(goal); {
	case t.definition.IsCall(goal):
		return t.recur(args, b)
	case key == "":
		return t.call(goal, b)
	case key == "true/0" || key == "fail/0" || key == "false/0":
		return passIf(key == "true/0")
	case key == "=/2" || key == "$chr_match/2" && !t.isFree(args[0]):
		return t.unify(args[0], args[1], b)
	case key == `\=/2`:
		return passIf(t.unify(args[0], args[1], b) == nil)
	case key == "==/2" || key == `\==/2`:
		unified := t.unify(args[0], args[1], b)
		return passIf((unified != nil && len(unified[0]) == len(b)) == (key == "==/2"))
	case t.IsComparison(goal):
		return passIf(signs[term.Name(goal)][t.compare(args[0], args[1], ground)+1])
	case t.IsTest(goal) && key[0] == '@':
		return passIf(signs[term.Name(goal)[1:]][t.compare(args[0], args[1], numbers)+1])
	case key == "compare/3":
		return t.unify(args[0], term.New([]string{"<", "=", ">"}[t.compare(args[1], args[2], numbers)+1]), b)
	}
	return t.giveUp()
}

// compare compares the keys, unless the domain is the one that does not allow it.
func (t *trial) compare(a, b Term, unfit domain) int {
	switch {
	case t.domain != unfit && a == t.keys[0] && b == t.keys[1]:
		return t.sign
	case t.domain != unfit && a == t.keys[1] && b == t.keys[0]:
		return -t.sign
	}
	t.giveUp()
	return 0
}

// recur assumes the hypothesis for a call with a shorter list.
func (t *trial) recur(args []Term, b bindings) []bindings {
	shorter := false
	for i, operand := range t.operands {
		cell, isList := term.Match(operand, term.Cons, 2)
		if arg := args[t.places[i]]; isList && !t.element[i] && arg == cell[1] {
			shorter = true
		} else if !term.Equal(arg, operand) {
			return t.giveUp()
		}
	}
	if !shorter {
		return t.giveUp()
	}
	result := &term.Var{}
	t.unknown, t.results[result] = append(t.unknown, result), again(args[t.places[0]], args[t.places[1]])
	if !t.isFree(args[t.places[2]]) {
		return t.giveUp()
	}
	return t.unify(args[t.places[2]], result, b)
}

func (t *trial) isFree(v Term) bool { return term.IsVar(v) && !slices.Contains(t.unknown, v) }

func (t *trial) unify(x, y Term, b bindings) []bindings {
	if x, y = b.Resolve(x), b.Resolve(y); t.isFree(y) {
		x, y = y, x
	}
	switch {
	case term.Equal(x, y):
		return []bindings{b}
	case t.isFree(x) && term.Count(x, y) == 0 && rules.Shallow(y):
		b = maps.Clone(b)
		b[x.(*term.Var)] = y
		return []bindings{b}
	case term.IsVar(x) || term.IsVar(y):
		t.compare(x, y, numbers) // Two keys differ. Of anything else, nothing is known.
		return nil
	case term.Key(x) == "" || term.Key(x) != term.Key(y):
		return nil
	}
	for i, arg := range term.Args(x) {
		unified := t.unify(arg, term.Args(y)[i], b)
		if unified == nil {
			return nil
		}
		b = unified[0]
	}
	return []bindings{b}
}
