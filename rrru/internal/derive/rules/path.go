package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Path is one way through a rule, or through several in turn, worded as the
// algebra takes it. It does what the rules do on integers.
type Path struct {
	// Rule is the first of them, and Head an instance of its head.
	Rule *Rule
	Head Term
	// Goals are the guard, then the body. They have no cut.
	Goals []Term
	// Commits is set if no later rule is tried once a recursive call has been
	// made, and CutsLate if a cut follows such a call.
	Commits, CutsLate bool
	// Rivals must not apply where the path is jumped over.
	Rivals []Rival
	// Shaped lists the results that the rule gets back as a variable, and the
	// path as a structure.
	Shaped []int
}

// Rival is another rule, which does nothing unless its head matches and its
// test succeeds.
type Rival struct{ Head, Test Term }

// Paths returns the paths through the rules, as far as those are worth the effort.
func (r *Recursion) Paths() []Path {
	var found []Path
	tests := map[*Rule]Term{}
	for _, rule := range r.Rules {
		if r.IsExhausted() || r.IsHopeless(rule) {
			continue
		}
		test, body, commits := rule.Guard, rule.Body, true
		if rule.IsClause {
			test, body, commits = rule.AtCut()
		}
		test, body = r.SpelledOut(test), r.SpelledOut(body)
		goals := slices.Concat(committed(test), term.Goals(body))
		if rule.IsClause && commits && (r.recurs(test) || HasCut(test)) {
			goals, commits = term.Goals(term.And(test, term.Cut, body)), false
		}
		for _, goals := range r.branches(goals, true) {
			if at := slices.IndexFunc(goals, r.blocks); at >= 0 && !r.IsDirected() {
				if r.recurs(term.And(goals...)) {
					r.Warn(rule, Because("~w is not arithmetic that unfolding can follow", goals[at]))
				}
				continue
			}
			p := r.withoutCuts(Path{Rule: rule, Head: rule.Head(), Goals: goals, Commits: commits})
			p.Rivals = r.rivals(p, tests)
			r.Spend(len(goals) * len(goals))
			found = append(found, r.Specialised(r.shaped(p)))
		}
	}
	return found
}

// PathsOf returns the paths through goals that say themselves where no other rule
// applies.
func (r *Recursion) PathsOf(rule *Rule, head Term, goals []Term) []Path {
	var found []Path
	for _, goals := range r.branches(term.Goals(r.SpelledOut(term.And(goals...))), true) {
		found = append(found, r.Specialised(Path{Rule: rule, Head: head, Goals: goals, Commits: true}))
	}
	return found
}

// RecursivePaths returns the Paths that have a recursive call.
func (r *Recursion) RecursivePaths() []Path {
	return slices.DeleteFunc(r.Paths(), func(p Path) bool { return r.CountCalls(term.And(p.Goals...)) == 0 })
}

// recurs reports whether a goal leads to a recursive call, perhaps through a partner.
func (r *Recursion) recurs(goal Term) bool {
	return slices.ContainsFunc(Leaves(goal), func(leaf Term) bool { return r.Reaches(leaf, r.Definition) })
}

// withoutCuts drops the cuts. That is right because the goals of a path that is
// jumped over have one solution each. A cut between two recursive calls stays,
// which leaves the path plain: it would take further solutions from just one.
func (r *Recursion) withoutCuts(p Path) Path {
	if !slices.ContainsFunc(p.Goals, IsCut) {
		return p
	}
	called, between := false, false
	for _, goal := range p.Goals {
		if r.recurs(goal) {
			called, between = true, p.CutsLate
		} else if IsCut(goal) {
			p.Commits, p.CutsLate, between = p.Commits || !called, p.CutsLate || called, false
		}
	}
	if !between {
		p.Goals = slices.DeleteFunc(slices.Clone(p.Goals), IsCut)
	}
	return p
}

// rivals keeps the Test of each rule in tests, for the other paths.
func (r *Recursion) rivals(p Path, tests map[*Rule]Term) []Rival {
	others := r.Earlier(p.Rule)
	if !p.Commits {
		others = append(others, r.Later(p.Rule)...)
	}
	rivals := make([]Rival, len(others))
	for i, rule := range others {
		if tests[rule] == nil {
			tests[rule] = r.Test(rule)
		}
		rivals[i] = Rival{rule.Head(), tests[rule]}
	}
	return rivals
}

// Excluded returns the goal that a rival does not apply to a call.
func (v Rival) Excluded(call Term) Term { return Not(term.And(Applied(v.Head, v.Test, call)...)) }

// Test returns goals without which a rule does nothing.
func (r *Recursion) Test(rule *Rule) Term {
	if !rule.IsClause {
		return r.SpelledOut(rule.Guard)
	}
	guard, _, commits := rule.AtCut()
	if !commits {
		guard = term.And(rule.Guard, rule.Body)
	}
	return r.opening(r.SpelledOut(guard))
}

// opening returns the goals before the first that cuts, recurs or has an effect.
func (r *Recursion) opening(body Term) Term {
	goals := term.Goals(body)
	for i, goal := range goals {
		if HasCut(goal) || r.CountCalls(goal) > 0 || r.SideEffect(goal) != nil {
			return term.And(goals[:i]...)
		}
	}
	return body
}

// MaxBranches bounds the code generated for one rule. Further paths run plain.
const MaxBranches = 32

// Branches returns the ways through the if-then-elses and disjunctions of goals,
// each a plain sequence in which the conditions appear as tests.
func (r *Recursion) Branches(goals []Term) [][]Term { return r.branches(goals, false) }

// branches, if exclusive, has each side of a disjunction test that the other fails.
func (r *Recursion) branches(goals []Term, exclusive bool) [][]Term {
	for i, goal := range goals {
		first, second, ok := r.sides(goal, exclusive)
		if !ok || exclusive && r.testsResults(goals[:i], goal) {
			continue
		}
		before, after := goals[:i], goals[i+1:]
		all := r.branches(slices.Concat(before, first, after), exclusive)
		if len(all) < MaxBranches && !slices.Contains(second, Term(term.Fail)) {
			all = append(all, r.branches(slices.Concat(before, second, after), exclusive)...)
		}
		return all[:min(len(all), MaxBranches)]
	}
	return [][]Term{goals}
}

// testsResults reports whether a choice may turn on the type of what a recursive call
// before it has given. A path cannot stand for that: the algebra takes all results to be
// integers, and finds out only after the jump if they are not.
func (r *Recursion) testsResults(before []Term, choice Term) bool {
	at := slices.IndexFunc(before, r.recurs)
	if at < 0 {
		return false
	}
	return slices.ContainsFunc(Leaves(choice), func(goal Term) bool {
		return r.Traits(goal).Has(traits.Inspection) && slices.ContainsFunc(term.VarTerms(goal), func(v Term) bool {
			return term.Count(v, before[:at]...) == 0 && term.Count(v, before[at:]...) > 0
		})
	})
}

func (r *Recursion) sides(goal Term, exclusive bool) (first, second []Term, ok bool) {
	if condition, then, otherwise, ok := term.MatchIf(goal); ok {
		first, second = committed(condition), term.Goals(term.And(Not(condition), otherwise))
		if exclusive && r.recurs(condition) {
			// That is a late cut, and the other side runs if the call fails.
			if first = append(first, term.Cut); otherwise != term.Fail {
				first = slices.Insert(first, 0, Not(r.opening(otherwise)))
			}
		}
		return slices.Concat(first, term.Goals(then)), second, !HasCut(condition)
	}
	sides, ok := term.MatchKey(goal, ";/2")
	if !ok || term.Key(sides[0]) == "*->/2" {
		return nil, nil, false
	}
	left, right := sides[0], sides[1]
	if !exclusive {
		return term.Goals(left), term.Goals(right), true
	}
	leftTest, rightTest := r.opening(left), r.opening(right)
	if !r.withoutCuts(Path{Goals: term.Goals(left)}).Commits {
		ok, left = rightTest != term.True, term.And(Not(rightTest), left)
	}
	return term.Goals(left), term.Goals(term.And(Not(leftTest), right)), ok && leftTest != term.True
}

// committed returns the goals of a guard or condition, marking its
// disjunctions as ones that give a single solution.
func committed(test Term) []Term {
	goals := term.Goals(test)
	for i, goal := range goals {
		if IsControl(goal) && term.Key(goal) != `\+/1` {
			goals[i] = term.New("once", goal)
		}
	}
	return goals
}

// Specialised moves the structures and tags that a path unifies its arguments
// with into its head and its calls, where a layout finds them.
func (r *Recursion) Specialised(p Path) Path {
	p = r.withoutAliases(p)
	first := slices.IndexFunc(p.Goals, r.IsCall)
	for i := 0; first >= 0 && i < len(p.Goals); i++ {
		v, t, ok := Equation(p.Goals[i])
		if !ok {
			continue
		}
		at := slices.Index(term.Args(p.Head), Term(v))
		if at >= 0 && term.Key(term.Args(p.Goals[first])[at]) == term.Key(t) {
			p = p.With(v, term.General(t))
		}
	}
	return p
}

// withoutAliases replaces each variable that first occurs as one side of a unification
// by the other side.
func (r *Recursion) withoutAliases(p Path) Path {
	aliases, seen, goals := term.Substitution{}, term.VarSet{}, slices.Clone(p.Goals)
	seen.Add(p.Head)
	for i, goal := range p.Goals {
		if goals[i] = aliases.Apply(goal); !Shallow(goals[i]) {
			return p
		}
		r.SpendOn(goals[i])
		sides, _ := term.MatchKey(goals[i], "=/2")
		at := slices.IndexFunc(sides, func(side Term) bool { return term.IsVar(side) && !seen.Covers(side) && term.Count(side, sides...) == 1 })
		if seen.Add(goal); at >= 0 {
			aliases[sides[at].(*term.Var)], goals[i] = sides[1-at], Unify(sides[1-at], sides[1-at])
		}
	}
	if Shallow(term.List(goals...)) {
		p.Goals = goals
	}
	return p
}

// Equation reads a goal as equating a variable with an atom or a structure.
func Equation(goal Term) (v *term.Var, t Term, ok bool) {
	if key := term.Key(goal); key != "=/2" && key != "==/2" && key != "$chr_match/2" {
		return nil, nil, false
	}
	left, t := term.Args(goal)[0], term.Args(goal)[1]
	if !term.IsVar(left) {
		left, t = t, left
	}
	v, ok = left.(*term.Var)
	return v, t, ok && term.Key(t) != "" && term.Count(v, t) == 0
}

// IsNew reports whether goal i is the first that has v.
func (p Path) IsNew(v Term, i int) bool {
	return term.Count(v, p.Head) == 0 && term.Count(v, p.Goals[:i]...) == 0
}

// With returns the path with t in place of v.
func (p Path) With(v *term.Var, t Term) Path { return p.Map(term.Substitution{v: t}.Apply) }

// Map returns the path with its head and each goal replaced.
func (p Path) Map(with func(Term) Term) Path {
	p.Head, p.Goals = with(p.Head), slices.Clone(p.Goals)
	for i, goal := range p.Goals {
		p.Goals[i] = with(goal)
	}
	return p
}
