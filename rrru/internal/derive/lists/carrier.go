// Package lists regroups an associative operation, such as the append/3 of naive
// reversal, so that it is applied to operands of like size.
//
// operation.go says which goals are such operations, and recognise.go proves it
// of a program's own predicates. carrier.go finds the arguments that they build.
// walk.go takes the plain steps but puts the operations off, and regroup.go
// applies them to many operands at once. tree.go is for several recursive calls.
package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Term is a Prolog term.
type Term = term.Term

// fold is a recursion that builds results or accumulators by associative
// operations.
type fold struct {
	*rules.Recursion
	// own has the rules, reworded to show their operations.
	own      []*rules.Rule
	forms    map[*rules.Definition]*form
	carriers []*carrier
	// steps has the recursive paths through each rule that the walk can take.
	steps map[*rules.Rule][]step
	walk  string
}

// carrier is an argument that is built by one operation.
type carrier struct {
	position int
	// accumulates is set if it is built before the call, and not after.
	accumulates bool
	operation
	// singletons is set if every operand is written [X]; then only X is held.
	singletons bool
	// exposed is set if other goals might bind variables in the operands while
	// those are held.
	exposed bool
	// These name the predicates that regroup.go generates.
	force, review, merge, ordered string
}

// step is a path through a rule with one recursive call, at goals[call].
type step struct {
	rule  *rules.Rule
	goals []Term
	call  int
}

// link is a goal that takes a carrier from one variable to the next.
type link struct {
	goal, from, to Term
	// operand is nil for a goal that just unifies the two.
	operand Term
	operation
}

// Unfold plans a recursion that builds a value by an associative operation, and
// reports whether it is one.
func Unfold(r *rules.Recursion) bool {
	f := &fold{Recursion: r, forms: map[*rules.Definition]*form{}, steps: map[*rules.Rule][]step{}}
	for _, rule := range r.Rules {
		f.own = append(f.own, rule.WithBody(rules.MapLeaves(rules.MapLeaves(rule.Body, f.unwrap), f.consApart)))
	}
	if f.openLists() {
		return true
	}
	if !slices.ContainsFunc(f.own, f.combines) {
		return false
	}
	f.deferOperations()
	return true
}

// combines reports whether a rule is recursive and has an associative operation.
func (f *fold) combines(rule *rules.Rule) bool {
	return f.IsRecursive(rule) && slices.ContainsFunc(rules.Leaves(rule.Body), f.isOperation)
}

func (f *fold) deferOperations() {
	for _, rule := range f.own {
		if why := f.SideEffect(rule.Guard); why != nil {
			f.Warn(rule, why)
			return
		}
	}
	for _, rule := range f.own {
		if steps, why := f.stepsOf(rule); why != nil {
			f.Warn(rule, why)
		} else if len(steps) > 0 {
			f.steps[rule] = steps
		}
	}
	prepended := false
	for position := range term.Args(f.Goal) {
		c, prepends := f.findCarrier(position)
		if prepended = prepended || prepends; c != nil {
			f.carriers = append(f.carriers, c)
		}
	}
	if prepended && len(f.carriers) == 0 {
		f.Warn(nil, &rules.Message{Format: "it appends only to the front of what it builds, which copies nothing twice", NoLoss: true})
		return
	}
	f.dropMisfits()
	if len(f.steps) > 0 && f.sparesAccumulators() && f.holdsAcrossNoChoice() {
		f.describeOperands()
		f.generate()
	}
}

func (f *fold) stepsOf(rule *rules.Rule) ([]step, *rules.Message) {
	var steps []step
	all := f.Branches(term.Goals(rule.Body))
	for _, goals := range all {
		s := step{rule, goals, slices.IndexFunc(goals, f.IsCall)}
		switch calls := f.CountCalls(term.And(goals...)); {
		case calls == 0:
			continue
		case len(all) == rules.MaxBranches:
			return nil, rules.Because("it has too many branches")
		case calls > 1:
			return nil, rules.Because("it has several recursive calls, and does not just append their results")
		case s.call < 0:
			return nil, rules.Because("a recursive call is inside a disjunction, a negation or a condition")
		}
		if why := f.SideEffect(slices.DeleteFunc(slices.Clone(goals), f.isOperation)...); why != nil {
			return nil, why
		}
		steps = append(steps, s)
	}
	return steps, nil
}

func (f *fold) allSteps() []step {
	var all []step
	for _, rule := range f.own {
		all = append(all, f.steps[rule]...)
	}
	return all
}

// findCarrier looks for the first operation that builds an argument and is worth
// putting off. Without one, it reports whether the argument is appended to in front.
func (f *fold) findCarrier(position int) (found *carrier, prepended bool) {
	for _, s := range f.allSteps() {
		for _, accumulates := range []bool{false, true} {
			c := &carrier{position: position, accumulates: accumulates}
			links, _ := f.chain(s, c)
			for _, l := range links {
				if l.operand != nil && !l.prepends() {
					c.operation = l.operation
					return c, false
				}
				prepended = prepended || l.prepends() && l.kind != consing
			}
		}
	}
	return nil, prepended
}

// chain returns the goals that take a carrier from the head to the call, or
// from the call to the head, if nothing else in the step touches it.
func (f *fold) chain(s step, c *carrier) (links []link, ok bool) {
	head, call := s.rule.Head(), s.goals[s.call]
	from, to := term.Args(call)[c.position], term.Args(head)[c.position]
	if c.accumulates {
		from, to = to, from
	}
	if !term.IsVar(from) || !term.IsVar(to) {
		return nil, false
	}
	vars := []Term{from, to}
	for i, goal := range s.goals {
		if i == s.call || term.CountAll(vars, goal) == 0 {
			continue
		}
		l, ok := f.linkOf(goal, from)
		if !ok || c.accumulates != (i < s.call) || term.Count(l.to, s.goals[:i]...) > 0 {
			return nil, false
		}
		if from, vars = l.to, append(vars, l.to); term.CountAll(vars, goal) != 2 {
			return nil, false
		}
		links = append(links, l)
	}
	if !term.Equal(from, to) || term.CountAll(vars, head) != 1 || term.CountAll(vars, call) != 1 || term.CountAll(vars, s.rule.Guard) > 0 {
		return nil, false
	}
	return links, true
}

// dropMisfits leaves to the plain rules those that treat a carrier differently.
func (f *fold) dropMisfits() {
	for _, s := range f.allSteps() {
		fits := len(f.carriers) > 0
		for _, c := range f.carriers {
			links, ok := f.chain(s, c)
			other := func(l link) bool {
				return l.operand != nil && l.operation != c.operation && !(c.kind == appending && l.prepends())
			}
			fits = fits && ok && !slices.ContainsFunc(links, other) && (!c.mayFail() || f.mayFailLate(s, c))
		}
		if !fits {
			delete(f.steps, s.rule)
			why := rules.Because("a step looks at the value that is being built, or builds it in another way")
			if i := slices.IndexFunc(s.goals, f.isOperation); i >= 0 {
				why = rules.Because("~w cannot be regrouped, since its result does not just pass from step to step, unread and always on the same side", s.goals[i])
			}
			f.Warn(s.rule, why)
		}
	}
}

// holdsAcrossNoChoice checks that the steps do not enumerate solutions while operands are
// held for an accumulator. Each solution would combine the same operands again.
func (f *fold) holdsAcrossNoChoice() bool {
	if len(f.accumulatorsOf(f.Goal)) == 0 {
		return true
	}
	for _, s := range f.allSteps() {
		before := slices.DeleteFunc(slices.Clone(s.goals[:s.call]), f.isOperation)
		for i, goal := range slices.Backward(before) {
			if rules.IsCut(goal) {
				before = before[i+1:]
				break
			}
		}
		if f.Enumerates(before...) || f.Overlap(f.own) {
			f.Warn(s.rule, rules.Because("it gives several solutions, and each would have to regroup the accumulator again"))
			return false
		}
	}
	return true
}

// mayFailLate reports whether a rule would do the same if an operation failed only
// when it is forced: no cut depends on it, and no base case ignores its value.
func (f *fold) mayFailLate(s step, c *carrier) bool {
	carried := term.Args(s.rule.Head())[c.position]
	first := slices.IndexFunc(s.goals, func(goal Term) bool { return f.IsCall(goal) || f.isOperation(goal) })
	forces := func(goals []Term) bool {
		i := slices.IndexFunc(goals, func(goal Term) bool { return term.Count(carried, goal) > 0 })
		return i >= 0 && !rules.IsControl(goals[i])
	}
	return !rules.HasCut(s.goals[first:]...) && (!c.accumulates || rules.Every(f.Branches(term.Goals(s.rule.Body)), forces))
}

func (f *fold) describeOperands() {
	for _, c := range f.carriers {
		c.singletons = true
		for _, s := range f.allSteps() {
			links, _ := f.chain(s, c)
			for _, l := range links {
				if l.operation == c.operation && elementOf(l.operand) == nil {
					c.singletons = false
				}
			}
			c.exposed = c.exposed || f.GuardsBind || s.rule.IsClause || slices.ContainsFunc(s.goals, func(goal Term) bool {
				isLink := slices.ContainsFunc(links, func(l link) bool { return term.Equal(l.goal, goal) })
				return !isLink && !f.IsCall(goal) && !f.IsTest(goal) && term.Key(goal) != `\+/1`
			})
		}
	}
}

// elementOf returns X for [X], and otherwise nil.
func elementOf(list Term) Term {
	if cell, ok := term.MatchKey(list, "[|]/2"); ok && cell[1] == term.Nil {
		return cell[0]
	}
	return nil
}
