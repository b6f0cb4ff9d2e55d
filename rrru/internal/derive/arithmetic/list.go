package arithmetic

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// A product may take its coefficients from a list, as Horner's rule does. The
// algebra sees the first few elements as slots. Nothing tells how long its
// conditions hold, so a jump first goes down the list and tests them at each step.

// lookahead is how many further elements a step is known to have, so that a base
// case such as [X] is known not to apply.
const lookahead = 2

// list is the argument that a path goes down.
type list struct {
	position int
	// stride is how many elements a step takes.
	stride int
	// elements are the slots of the first elements, and rest is that of the others.
	elements []poly.Symbol
	rest     poly.Symbol
}

var noProduct = rules.Because("a step goes down a list, whose elements have to be visited one by one")

// downList returns the loop of a path that passes on the tail of a list. In that,
// head and call have lists of one length, with zeros for the elements that come
// into view.
func (r *recursion) downList(p rules.Path) (*loop, bool) {
	at := slices.IndexFunc(p.Goals, r.IsCall)
	if at < 0 {
		return nil, false
	}
	for position, tail := range term.Args(p.Goals[at]) {
		walked := p
		for _, goal := range p.Goals[:at] {
			if v, t, ok := rules.Equation(goal); ok && Term(v) == term.Args(walked.Head)[position] {
				walked = walked.With(v, t)
			}
		}
		taken, end := term.Items(term.Args(walked.Head)[position])
		left, _ := term.Items(tail)
		stride := len(taken) - len(left)
		if stride <= 0 || !term.IsVar(end) || !term.Equal(tail, term.PartialList(taken[stride:], end)) {
			continue
		}
		ahead, rest := term.FreshVars(lookahead), term.Fresh()
		walked = walked.With(end.(*term.Var), term.PartialList(ahead, rest))
		args := slices.Clone(term.Args(walked.Goals[at]))
		args[position] = term.PartialList(slices.Concat(left, ahead, slices.Repeat([]Term{term.Int(0)}, stride)), rest)
		walked.Goals[at] = term.WithArgs(p.Head, args)
		return &loop{recursion: r, Path: walked, list: &list{position: position, stride: stride}}, true
	}
	return nil, false
}

// markList finds the slots of the list, and keeps its rest from passing as unchanged.
func (l *loop) markList() {
	elements, rest := term.Items(term.Args(l.shape)[l.list.position])
	for _, element := range elements {
		s, _ := l.slot(element)
		l.list.elements = append(l.list.elements, s)
	}
	l.list.rest, _ = l.slot(rest)
	l.roles[l.list.rest] = cursor
}

// take returns the goals that find the elements in the list, whose variable is
// that of its rest, and the list of the next step. They fail where the list is open.
func (c *list) take(vars []Term, next Term) (goals []Term) {
	cell := vars[c.rest]
	for i, element := range pick(vars, c.elements) {
		tail := term.Fresh()
		goals, cell = append(goals, term.New("$chr_match", cell, term.Cons.Of(element, tail))), tail
		if i+1 == c.stride {
			goals = append(goals, rules.Unify(next, tail))
		}
	}
	return goals
}

// jumpList puts the clause for a product over a list in front. The path is the
// loop's own as it was written.
func (l *loop) jumpList(written rules.Path) *rules.Message {
	if l.CutsLate {
		return rules.Because("it goes down a list, and has a cut after its recursive call")
	}
	if l.setting != nil || l.CountCalls(term.And(l.Goals...)) > 1 {
		return noProduct
	}
	if why := l.locate(); why != nil || len(l.where) == 0 {
		return cmp.Or(l.SideEffect(l.Goals...), noProduct)
	}
	for _, s := range l.list.elements {
		delete(l.updates, s)
	}
	if len(l.quotients) > 0 || l.carryFraction() != nil {
		return inexact
	}
	if len(l.multiplied()) == 0 {
		return noProduct
	}
	l.Path = written
	l.shape = term.Replaced(l.shape, term.Args(l.shape)[l.list.position], l.vars[l.list.rest])
	p, why := jump{loop: l, phase: phase{region: l.where[0]}, steps: term.Fresh()}.newProduct()
	if why != nil {
		return why
	}
	if !p.only(p.isGiven) || len(p.natural) > 0 || slices.Contains(p.integers, l.list.rest) {
		return rules.Because("a guard or another rule tests a value that grows")
	}
	p.define()
	p.enterList()
	return nil
}

func (p *product) enterList() {
	var guard, eachStep []Term
	for _, s := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.integers, p.withRole(changing))))) {
		if test := term.New("integer", p.vars[s]); slices.Contains(p.list.elements, s) {
			eachStep = append(eachStep, test)
		} else {
			guard = append(guard, test)
		}
	}
	for _, slack := range p.positive {
		eachStep = append(eachStep, exceedsZero(addends(slack, p.vars)))
	}
	for _, test := range p.residues {
		eachStep = append(eachStep, test.goal)
	}
	// A walk down the list goes no further than the plain rules would. It ends on a cyclic list too.
	const longest = term.Int(1 << 28)
	walk := func(limit, steps Term, next []Term) Term {
		left := term.Fresh()
		return term.And(p.skip(limit, left, next, term.And(eachStep...)), rules.Is(steps, term.New("-", limit, left)))
	}
	var total, count Term = longest, term.True
	if len(p.accumulators()) == 0 && !p.Eager {
		total = term.Fresh()
		count = walk(longest, total, renewed(p.vars, p.counters))
	}
	limit, next := term.Fresh(), renewed(p.vars, p.counters)
	least := term.Int(max(p.neededDepth(), p.Shallow(shallowProduct)))
	reach := term.And(count, rules.Is(limit, p.share(total)), walk(limit, p.steps, next))
	p.enter(append(append(guard, p.checks...), p.isLarge(p.vars, p.accumulators())), term.And(reach,
		term.If(term.New(">=", p.steps, least), p.oneCall(term.True, next), term.And(p.Missed(p.steps), p.plain()))))
}
