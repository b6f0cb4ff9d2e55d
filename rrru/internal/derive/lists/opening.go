package lists

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// opening rewrites one way through a clause for the open version of its predicate.
type opening struct {
	*treeWalk
	// result is what the clause's head has for the result, which is given back as front and ends.
	result, front Term
	ends          ends
	// seen has the variables that have occurred so far, and open those of them that hold an open list.
	seen term.VarSet
	open map[*term.Var]ends
}

func (p *opening) branch() *opening {
	twin := *p
	twin.seen, twin.open = maps.Clone(p.seen), maps.Clone(p.open)
	return &twin
}

// sequence rewrites the goals up to the end of the clause.
func (p *opening) sequence(goals []Term) Term {
	var code []Term
	for i, goal := range goals {
		if condition, then, otherwise, ok := term.MatchIf(goal); ok && i == len(goals)-1 {
			closing, taken := p.closed(condition), p.branch()
			taken.seen.Add(condition)
			return term.And(term.And(code...), closing, term.If(condition, taken.sequence(term.Goals(then)), p.sequence(term.Goals(otherwise))))
		}
		code = append(code, p.goal(goal, append(slices.Clip(goals[i+1:]), p.result)))
		p.seen.Add(goal)
	}
	// The result is given back by binding new variables. That can come before the last goal,
	// which so stays a last call.
	elements, tail := term.Items(p.result)
	if !term.IsVar(tail) {
		elements = append(elements, tail)
	}
	closing := p.closed(elements...)
	back := term.And(rules.Unify(p.front, p.ends.hole), rules.Unify(p.ends.suffix, p.result))
	if e, isOpen := p.endsOf(tail); isOpen {
		back = term.And(rules.Unify(p.front, p.result), rules.Unify(p.ends.hole, e.hole), rules.Unify(p.ends.suffix, e.suffix))
	}
	if last := len(code) - 1; closing == term.True && last >= 0 && p.walkerOf(goals[last]) != nil {
		return term.And(slices.Insert(code, last, back)...)
	}
	return term.And(append(code, closing, back)...)
}

func (p *opening) endsOf(t Term) (ends, bool) {
	v, _ := t.(*term.Var)
	e, isOpen := p.open[v]
	return e, isOpen
}

// closed returns the goals that close the open lists in some terms.
func (p *opening) closed(terms ...Term) Term {
	var goals []Term
	for _, v := range term.Vars(terms...) {
		if e, isOpen := p.open[v]; isOpen {
			goals = append(goals, e.closing())
			delete(p.open, v)
		}
	}
	return term.And(goals...)
}

// goal rewrites one goal. Later has all that comes after it.
func (p *opening) goal(goal Term, later []Term) Term {
	args := term.Args(goal)
	if w := p.walkerOf(goal); w != nil && isNew(args[w.position], goal, p.seen) {
		closing, e := p.closed(goal), newEnds()
		p.open[args[w.position].(*term.Var)] = e
		return term.And(closing, w.call(goal, e))
	}
	operands, result := p.appended(goal)
	if p.Builtin(goal) == "=/2" {
		operands, result = args[1:], args[0]
	}
	if operands == nil || !isNew(result, goal, p.seen) {
		return term.And(p.closed(goal), goal)
	}
	// Only a list that is used here alone, and at the end of an operand, can stay open.
	var shared []Term
	for _, v := range term.VarTerms(goal) {
		if term.Count(v, goal)+term.Count(v, later...) > 1 || !slices.ContainsFunc(operands, func(list Term) bool { return tailOf(list) == v }) {
			shared = append(shared, v)
		}
	}
	closing := p.closed(shared...)
	if !slices.ContainsFunc(term.Vars(goal), func(v *term.Var) bool { return p.open[v] != ends{} }) {
		return term.And(closing, goal)
	}
	return term.And(closing, p.join(goal, operands, result.(*term.Var)))
}

// join returns the goals that append open lists. If a suffix that must be copied is not a
// proper list, they close them all and run the program's own goal.
func (p *opening) join(goal Term, operands []Term, result *term.Var) Term {
	fronts, all := make([]Term, len(operands)), make([]ends, len(operands))
	for i, operand := range operands {
		e, isOpen := p.endsOf(tailOf(operand))
		if fronts[i], all[i] = operand, e; !isOpen {
			all[i] = ends{term.Fresh(), operand}
			fronts[i] = all[i].hole
		}
		p.spares = p.spares || isOpen && i < len(operands)-1
	}
	last := all[len(all)-1]
	closing := p.closed(goal)
	if len(operands) == 1 {
		p.open[result] = last
		return goal
	}
	var links, counted []Term
	for i, e := range all[:len(all)-1] {
		links = append(links, p.link(e, fronts[i+1]))
	}
	if p.Request.Profiled {
		counted = append(counted, p.Jumped(term.Int(1)))
	}
	e := newEnds()
	p.open[result] = e
	return term.If(term.And(links...),
		term.And(term.And(counted...), rules.Unify(result, fronts[0]), rules.Unify(e.hole, last.hole), rules.Unify(e.suffix, last.suffix)),
		term.And(closing, term.Substitution{result: e.suffix}.Apply(goal), rules.Unify(result, e.hole)))
}

// link returns the goal that puts a list after an open one, and fails unless the suffix is a
// proper list. Most suffixes are short, and those are copied without a call of a built-in.
func (t *treeWalk) link(e ends, next Term) Term {
	const short = 16
	if t.copier == "" {
		t.copier = t.Helper("copy")
		suffix, list, hole, room := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
		element, rest, copied, less := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
		cell := term.And(term.New("nonvar", suffix), rules.Unify(suffix, term.Cons.Of(element, rest)), rules.Unify(hole, term.Cons.Of(element, copied)),
			rules.Is(less, term.New("-", room, term.Int(1))), term.New(t.copier, rest, list, copied, less))
		t.Define(rules.Clause(term.New(t.copier, suffix, list, hole, room), term.If(term.New("==", suffix, term.Nil), rules.Unify(hole, list),
			term.If(term.New("==", room, term.Int(0)), term.And(rules.System("is_list", suffix), rules.System("append", suffix, list, hole)), cell))))
	}
	return term.If(term.New("==", e.suffix, term.Nil), rules.Unify(e.hole, next), term.New(t.copier, e.suffix, next, e.hole, term.Int(short)))
}
