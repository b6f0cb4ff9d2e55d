package derive

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Scheme is a recursive rule as a template, just as it is written.
type Scheme struct {
	Rule *rules.Rule
	// Original is the template, and Base the one that hands back to the plain rules.
	Original, Base Term
	// Rivals has a template for each other rule that might apply where a jump
	// lands. They hand back too.
	Rivals []Term
}

// Schemes returns the templates that the user's own scheme is given.
func Schemes(r *rules.Recursion) []Scheme {
	var all []Scheme
	for _, rule := range r.Rules {
		if !r.IsRecursive(rule) {
			continue
		}
		guard, body, _ := parts(r, rule)
		goals := term.Goals(body)
		at := slices.IndexFunc(goals, r.IsCall)
		end := at + r.CountCalls(rule.Body)
		if at < 0 || end > len(goals) || !rules.Every(goals[at:end], r.IsCall) || rules.HasCut(body) {
			r.Warn(rule, rules.Because("a scheme needs the recursive calls to stand next to each other, outside any if-then-else or disjunction, and no cut after the guard"))
			continue
		}
		template := rules.Template(rule.Head(), guard, term.And(goals[:at]...), term.And(goals[at:end]...), term.And(goals[end:]...))
		anything := term.General(r.Goal)
		s := Scheme{Rule: rule, Original: term.Substitution{}.Rename(template), Base: rules.BaseCase(anything, anything)}
		others := r.Earlier(rule)
		if _, _, commits := parts(r, rule); !commits {
			others = append(others, r.Later(rule)...)
		}
		for _, other := range others {
			test := other.Guard
			if other.IsClause {
				test = r.Test(other)
			}
			if other.IsClause || r.GuardsBind {
				test = onCopies(r, test, other.Head())
			}
			s.Rivals = append(s.Rivals, term.Substitution{}.Rename(rules.BaseCaseIf(other.Head(), test, other.Head())))
		}
		all = append(all, s)
	}
	return all
}

// onCopies returns the test that some goals succeed. They may bind the variables
// of a call, which a template's guard cannot, so they get copies.
func onCopies(r *rules.Recursion, goals, head Term) Term {
	if rules.Every(rules.Leaves(goals), r.IsTest) {
		return goals
	}
	args := term.List(slices.DeleteFunc(term.VarTerms(head), func(v Term) bool { return term.Count(v, goals) == 0 })...)
	copies := term.Substitution{}
	return term.And(rules.System("copy_term_nat", args, copies.Rename(args)), copies.Rename(goals))
}

// parts returns the guard of a rule. That of a clause is what stands before its
// cut or, without one, the tests that it starts with.
func parts(r *rules.Recursion, rule *rules.Rule) (guard, body Term, commits bool) {
	if !rule.IsClause {
		return rule.Guard, rule.Body, true
	}
	if guard, body, commits = rule.AtCut(); commits {
		return guard, body, true
	}
	goals := term.Goals(body)
	tests := slices.IndexFunc(goals, func(goal Term) bool { return !r.IsTest(goal) })
	return term.And(guard, term.And(goals[:tests]...)), term.And(goals[tests:]...), false
}

// useScheme leaves the unfolding of each recursive rule to the user's predicate. Its
// templates are not known here, so the library's rules run as they are.
func useScheme(r *rules.Recursion) {
	// Each recursion has a module of its own, in which unf/3 finds its simp_unf/2. Traces show the name.
	module := term.New("scheme of " + r.Text(rules.In(r.Name(), r.Request.Indicator.Term())))
	r.Define(schemeClause(r, module))
	schemes := Schemes(r)
	if len(schemes) == 1 {
		schemes[0].spareShallowCalls(r)
	}
	for _, s := range schemes {
		guards := []Term{guardOf(s.Original)}
		for _, earlier := range r.Earlier(s.Rule) {
			guards = append(guards, earlier.Guard)
		}
		if why := r.SideEffect(guards...); why != nil {
			r.Warn(s.Rule, why)
			continue
		}
		call := term.General(r.Goal)
		r.InFront(call, s.isNext(r, call), s.jump(r, module, call))
	}
	r.Gate()
}

// spareShallowCalls has a rule with several recursive calls run plain if each of them ends
// within a few steps. Such a rule cannot wait for its account, so its integer arithmetic is
// tried that far ahead.
func (s Scheme) spareShallowCalls(r *rules.Recursion) {
	// The plain rules make about as many calls as a jump costs at this depth times width.
	const breakEven = 24
	head, guard, body := term.Args(s.Original)[0], guardOf(s.Original), term.Args(term.Args(term.Args(s.Original)[1])[1])
	before, calls := body[0], term.Goals(term.Args(body[1])[0])
	isArithmetic := func(goal Term) bool { return goal == term.True || r.IsTest(goal) || r.IsAssignment(goal) }
	if r.Eager || len(calls) < 2 || !rules.Every(term.Goals(term.And(guard, before)), isArithmetic) || r.SideEffect(guard, before) != nil {
		return
	}
	var integers, all []Term
	for _, v := range term.VarTerms(head) {
		if term.Count(v, guard, before) > 0 {
			integers = append(integers, term.New("integer", v))
		}
	}
	call := term.General(r.Goal)
	for _, next := range calls {
		name, depth, less := r.Helper("ends"), term.Fresh(), term.Fresh()
		ends := func(goal, depth Term) Term { return term.New(name, append(slices.Clip(term.Args(goal)), depth)...) }
		step := term.And(term.New(">", depth, term.Int(0)), rules.Is(less, term.New("-", depth, term.Int(1))), before, ends(next, less))
		names := term.Substitution{}
		matches := rules.MatchGoals(call, head, names)
		r.Define(rules.Clause(ends(call, depth), term.And(matches...), names.Apply(term.And(term.And(integers...), term.If(guard, step, term.True)))))
		all = append(all, ends(call, term.Int(breakEven/len(calls))))
	}
	r.InFront(call, r.Runtime("attempt", rules.In(r.Name(), r.Apart("shallow", term.And(all...), call))), r.PlainCopy(call))
}

// isNext returns the test that the plain rules would solve a call by this one alone. It tries
// their guards ahead of time, so it must wake nothing, and leaves errors to them.
func (s Scheme) isNext(r *rules.Recursion, call Term) Term {
	var tests []Term
	for _, rival := range s.Rivals {
		tests = append(tests, rules.Not(applies(r, rival, call)))
	}
	tests = append(tests, rules.Not(rules.Not(applies(r, s.Original, call))))
	next := r.Runtime("attempt", rules.In(r.Name(), r.Apart("next", term.And(tests...), call)))
	if !r.IsConstraint() || r.GuardsBind {
		return term.And(r.Look(rules.Quiet, term.Args(call)...), next)
	}
	return next
}

// jump returns the goals that solve a call by unf/3 and mip/2.
func (s Scheme) jump(r *rules.Recursion, module, call Term) Term {
	unfolded, guarded, steps := term.Fresh(), term.Fresh(), term.Fresh()
	original := rules.Simplification(term.Args(s.Original)[0], rules.In(r.Name(), guardOf(s.Original)), term.Args(term.Args(s.Original)[1])[1])
	library, goal := term.New("rrru"), rules.In(r.Name(), call)
	interpret := rules.In(library, term.New("mip", goal, guarded))
	if r.Watched {
		interpret = rules.Watcher("interpreter", library, goal, guarded)
	}
	// An error in a template's goal is traced to this clause, so mip/2 must not be its last call.
	return term.And(s.Rule.Source(),
		r.Timed(rules.In(library, term.New("unf", rules.In(module, call), term.List(original, s.Base), unfolded))),
		r.Runtime("longest_rule", unfolded, steps), r.Runtime("preceded", unfolded, term.List(s.Rivals...), guarded),
		s.settle(r, steps), interpret, s.Rule.Source())
}

// interpretedRule is about how many plain steps of arithmetic it costs unf/3 and mip/2 to
// make and apply one rule.
const interpretedRule = 400

// settle returns the goals that count a jump of about so many steps, and charge what it has
// cost, less what those steps are taken to cost.
func (s Scheme) settle(r *rules.Recursion, steps Term) Term {
	var cost Term
	isCheap := func(goal Term) bool {
		return r.IsCall(goal) || r.IsAssignment(goal) || r.IsTest(goal) || r.RaisesNothing(goal)
	}
	switch {
	case r.CountCalls(s.Rule.Body) > 1:
		r.HasCostlySteps = true
		return term.And(r.Jumped(steps), r.Repaid())
	case !rules.Every(rules.Leaves(s.Rule.Body), isCheap): // It may go down a list at each step.
		r.HasCostlySteps, cost = true, term.New("-", term.New("^", term.New("min", steps, term.Int(1<<28)), term.Int(2)))
	default:
		cost = term.New("*", term.Int(interpretedRule), term.New("+", term.New("msb", term.New("max", steps, term.Int(1))), term.Int(3)))
	}
	return term.And(r.Charged(cost), r.Jumped(steps))
}

func guardOf(template Term) Term { return term.Args(term.Args(template)[1])[0] }

// applies returns the test that a template applies to a call, as unf/3 judges that.
func applies(r *rules.Recursion, template, call Term) Term {
	head, guard := term.Args(template)[0], guardOf(template)
	if !rules.Every(term.Goals(guard), r.IsTest) {
		guard = term.New("$chr_guard", guard)
	}
	return term.And(rules.Applied(head, guard, call)...)
}

// schemeClause passes rules to the user's scheme. For unf/3, which runs in
// module, their guards name the user's module; the scheme does not see that.
func schemeClause(r *rules.Recursion, module Term) Term {
	var bare, qualified [2]Term
	for i := range bare {
		head, guard, body := term.Fresh(), term.Fresh(), term.Fresh()
		bare[i], qualified[i] = rules.Simplification(head, guard, body), rules.Simplification(head, rules.In(r.Name(), guard), body)
	}
	return rules.Clause(rules.In(module, term.New("simp_unf", qualified[:]...)), rules.In(r.Name(), r.Request.Scheme[0].Name.Of(bare[:]...)))
}
