// Package mistakes finds rules that cannot do what they seem to be meant for.
//
// A warning must be true. So a number need not be an integer here, a goal that is not
// understood may do anything, and a proof that takes too long is dropped.
package mistakes

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Steps is a budget for all the files of a program, of about a second. ruleSteps bounds one proof.
const Steps, ruleSteps = 5_000_000, 200_000

// Warning is one mistake.
type Warning struct {
	Pos     term.Position
	Message string
}

type finder struct {
	symbolic.Setting
	// rulesOf has the rules that have a constraint in their heads, and place the number of each rule.
	rulesOf map[term.Indicator][]*rulemodel.Rule
	place   map[*rulemodel.Rule]int
	found   []Warning
}

// Find returns the mistakes in a program. Of a rule that starts at a place which has been
// faulted already, it checks only the name.
func Find(p *symbolic.Program, budget *symbolic.Budget, faulted []term.Position) []Warning {
	f := &finder{
		Setting: symbolic.Setting{Program: p, Budget: budget, Domain: symbolic.Numbers},
		rulesOf: map[term.Indicator][]*rulemodel.Rule{}, place: map[*rulemodel.Rule]int{},
	}
	for i, r := range p.Rules {
		f.place[r] = i
		for _, h := range r.Heads {
			pi := term.IndicatorOf(h.Term)
			if rules := f.rulesOf[pi]; len(rules) == 0 || rules[len(rules)-1] != r {
				f.rulesOf[pi] = append(rules, r)
			}
		}
	}
	f.repeatedNames()
	if p.Expanded || slices.ContainsFunc(p.Rules, func(r *rulemodel.Rule) bool { return !symbolic.IsSmall(r) }) {
		return f.found
	}
	f.arithmeticInHeads()
	for _, r := range p.Rules {
		// One mistake often causes the next, so the first is enough.
		if f.Poll(); !slices.Contains(faulted, r.Pos) && !f.evaluatesUnbound(r) {
			f.Within(Steps, func() { _ = f.neverFires(r) || f.neverEnds(r) || f.dropsTooLate(r) })
		}
	}
	return f.found
}

func (f *finder) warnf(pos term.Position, format string, args ...any) bool {
	f.found = append(f.found, Warning{pos, fmt.Sprintf(format, args...)})
	return true
}

func (f *finder) repeatedNames() {
	first := map[string]*rulemodel.Rule{}
	for _, r := range f.Rules {
		// An expansion may well make several rules of one.
		if earlier := first[r.Label]; earlier == nil {
			first[r.Label] = r
		} else if r.Name != nil && r.Text != "" && earlier.Pos != r.Pos && term.Equal(earlier.Name, r.Name) {
			f.warnf(r.Pos, "the name %s is taken: the rule at %s has it too", f.Show(r.Name), earlier.Pos)
		}
	}
}

// evaluatesUnbound looks for arithmetic on a variable that is new, or that var/1 has just tested.
func (f *finder) evaluatesUnbound(r *rulemodel.Rule) bool {
	seen, tested := term.VarSet{}, term.VarSet{}
	seen.Add(r.HeadTerms()...)
	for _, part := range slices.Concat(r.Guard, r.Body) {
		has, name, evaluated := f.Traits(part.Term), f.Builtin(part.Term), term.Args(part.Term)
		if name == "is/2" {
			evaluated = evaluated[1:]
		}
		for _, v := range term.Vars(evaluated...) {
			if has.Has(traits.Evaluates) && (!seen[v] || tested[v]) {
				return f.warnf(r.Span(part).Start, "%s in %s always raises an instantiation error: %s is unbound there", f.Show(part.Term), r.Label, f.Show(v))
			}
		}
		if name == "var/1" && term.IsVar(evaluated[0]) {
			tested.Add(part.Term)
		} else if !has.Has(traits.Test) {
			clear(tested)
		}
		seen.Add(part.Term)
	}
	return false
}

// arithmeticInHeads looks for a head such as fib(N+1, _), in an argument where the rules otherwise
// have numbers. A program that works on formulas shows it by posting one, or by testing types.
func (f *finder) arithmeticInHeads() {
	type argument struct {
		term.Indicator
		place int
	}
	numbers, formulas := map[argument]bool{}, map[argument]bool{}
	for _, r := range f.Rules {
		goals := term.LeafGoals(rulemodel.Terms(slices.Concat(r.Guard, r.Body))...)
		evaluated, inspected := term.VarSet{}, term.VarSet{}
		for _, goal := range goals {
			if has := f.Traits(goal); has.Has(traits.Evaluates) {
				evaluated.Add(goal)
			} else if has.Has(traits.Shallow) || f.Builtin(goal) == "=/2" {
				inspected.Add(goal)
			}
		}
		for n, goal := range slices.Concat(r.HeadTerms(), goals) {
			for i, arg := range term.Args(goal) {
				at := argument{term.IndicatorOf(goal), i}
				v, _ := arg.(*term.Var)
				numbers[at] = numbers[at] || evaluated[v] && !inspected[v]
				formulas[at] = formulas[at] || evaluated[v] && inspected[v] || term.IsCompound(arg) && (n >= len(r.Heads) || !isOffset(arg))
			}
		}
	}
	for _, r := range f.Rules {
		for _, h := range r.Heads {
			for i, arg := range term.Args(h.Term) {
				at := argument{term.IndicatorOf(h.Term), i}
				if isOffset(arg) && !formulas[at] && (numbers[at] || slices.ContainsFunc(r.HeadTerms(), func(other term.Term) bool {
					// The same place of another head has the plain variable.
					return i < len(term.Args(other)) && term.IsVar(term.Args(other)[i]) && slices.Contains(term.Args(arg), term.Args(other)[i])
				})) {
					f.warnf(r.Span(h.Arg(i)).Start, "a head does not evaluate %s, so %s matches no number there: write a variable, and compare it by =:= in the guard", f.Show(arg), r.Label)
				}
			}
		}
	}
}

// isOffset reports whether a term is arithmetic with a variable and an integer, such as N+1 or 2*N.
func isOffset(t term.Term) bool {
	return term.IsCompound(t) && symbolic.IsExact(t) && !term.IsGround(t) && slices.ContainsFunc(term.Args(t), term.IsInteger)
}

// dropsTooLate looks for a rule that drops duplicates, below one that propagates from them.
func (f *finder) dropsTooLate(r *rulemodel.Rule) bool {
	if !symbolic.DropsDuplicates(r) || f.Settles {
		return false
	}
	pi := term.IndicatorOf(r.Heads[0].Term)
	for _, earlier := range f.above(r, pi) {
		starts := slices.ContainsFunc(earlier.Heads, func(h rulemodel.Head) bool { return !h.Passive && term.IndicatorOf(h.Term) == pi })
		if earlier.Propagates() && starts && earlier.History == nil && slices.ContainsFunc(term.LeafGoals(rulemodel.Terms(earlier.Body)...), f.IsConstraint) {
			return f.warnf(r.Pos, "%s drops a duplicate %s only after %s has propagated from it: move it above that rule", r.Label, pi, named(earlier))
		}
		if !earlier.Propagates() && len(earlier.Heads) > 1 && !slices.ContainsFunc(earlier.HeadTerms(), func(h term.Term) bool { return term.IndicatorOf(h) != pi }) {
			break // That rule may drop the duplicate in time.
		}
	}
	return false
}

// above returns the rules for some constraints that stand before a rule, in order.
func (f *finder) above(r *rulemodel.Rule, constraints ...term.Indicator) (rules []*rulemodel.Rule) {
	for _, pi := range constraints {
		f.Spend(len(f.rulesOf[pi]))
		for _, other := range f.rulesOf[pi] {
			if f.place[other] < f.place[r] {
				rules = append(rules, other)
			}
		}
	}
	slices.SortFunc(rules, func(a, b *rulemodel.Rule) int { return f.place[a] - f.place[b] })
	return slices.Compact(rules)
}

func named(r *rulemodel.Rule) string { return fmt.Sprintf("%s (line %d)", r.Label, r.Pos.Line) }
