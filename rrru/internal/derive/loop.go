package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/poly"
	"github.com/gochr/gochr/rrru/internal/tree"
)

// loop is a path as algebra.
type loop struct {
	*recursion
	*layout
	path
	// updates gives each changing slot its value in the recursive call, and
	// each result its value from the inputs and from the results of the call,
	// which go by the same symbols.
	updates map[poly.Symbol]value
	// moduli has the modulus of each symbol that is reduced by one.
	moduli map[poly.Symbol]poly.Poly
	// assigned lists the results in the order in which the rule binds them.
	assigned []poly.Symbol
	// calls has one entry for each recursive call.
	calls []call
	// window is set if there are several.
	window *window
	// extra lists the symbols with updates that are not slots.
	extra []poly.Symbol
	// where has the calls to which the path applies, before any earlier rule.
	where regions
}

// call is what one recursive call is given and gives back, by slot.
type call struct {
	inputs  map[poly.Symbol]value
	results map[poly.Symbol]poly.Symbol
}

// jumpArithmetic handles each path with a recursive call on its own. Where one
// stops applying it hands back to the plain rules, so they can take turns.
func (r *recursion) jumpArithmetic() {
	var reworded []Edit
	for _, rule := range r.rules {
		if r.shapeResults(rule) {
			reworded = append(reworded, Edit{Item: rule.item, Terms: []Term{rule.withBody(rule.body)}, Replace: true})
		}
	}
	r.findEvaluated()
	var turns []turn
	for _, p := range r.recursivePaths() {
		turns = append(turns, r.jumpPath(p))
	}
	// Rounds go first, or a short jump of their first turn would break them up.
	singles := len(r.Edits)
	r.jumpRounds(turns)
	r.Edits = slices.Concat(r.Edits[singles:], r.Edits[:singles])
	for _, t := range turns {
		// A single step between jumps, like the swap in a gcd, is no loss.
		if t.why != nil && (!t.joins || len(r.Modules) == 0 || r.repeats(t.path)) {
			r.warn(t.rule, t.why)
		}
	}
	if len(r.Modules) > 0 {
		r.evaluateOnEntry()
		r.Edits = append(r.Edits, reworded...)
	}
}

func (r *recursion) jumpPath(p path) turn {
	l, t, before := &loop{recursion: r, path: p}, turn{path: p}, len(r.Modules)
	if t.why = l.locate(); t.why != nil || len(l.where) == 0 {
		t.joins = countCalls(r.key, tree.And(p.goals...)) == 1 && slices.ContainsFunc(p.goals, r.isCall) && r.isPossible(p)
		t.retags = t.joins
		return t
	}
	if t.why = l.carryQuotients(); t.why != nil {
		return t
	}
	phases, why := l.phases()
	for _, p := range phases {
		if t.why = l.jump(p); t.why != nil {
			return t
		}
	}
	t.why, t.jumped, t.joins = why, len(r.Modules) > before, l.window == nil
	for _, region := range l.where {
		for _, test := range region.residues {
			t.moduli = append(t.moduli, test.modulus)
		}
	}
	return t
}

// locate finds the updates, and the calls that take the path.
func (l *loop) locate() *Message {
	if why := l.execute(); why != nil || len(l.where) == 0 {
		return why
	}
	if why := l.findModuli(); why != nil {
		return why
	}
	for _, rule := range l.earlier(l.rule) {
		m := l.newMachine(l.layout)
		applies := m.match(rule.head()).and(m.run(l.spelledOut(rule.guard)))
		if l.where = l.where.and(applies.no); len(l.where) == 0 && m.why != nil {
			return because("an earlier rule might apply at any step: "+m.why.Format, m.why.Args...)
		}
	}
	return nil
}

// execute runs the path on unknowns.
func (l *loop) execute() *Message {
	calls := slices.DeleteFunc(slices.Clone(l.goals), func(goal Term) bool { return !l.isCall(goal) })
	if why := l.obstacle(len(calls)); why != nil {
		return why
	}
	l.layout = newLayout(l.head, calls)
	idle := l.idleSlots(len(calls))
	l.findRoles(idle)
	m := l.newMachine(l.layout)
	l.where = m.match(l.head).yes
	for _, goal := range l.goals {
		if len(l.where) == 0 {
			break
		}
		if l.isCall(goal) {
			l.where = l.where.and(l.recur(m, goal))
		} else {
			l.where = l.where.and(m.run(goal).yes)
		}
	}
	if len(l.where) == 0 {
		return m.why
	}
	return l.findUpdates(m)
}

// obstacle says what in the path is beyond algebra whatever its arguments are.
func (l *loop) obstacle(calls int) *Message {
	if why := l.sideEffect(l.goals...); why != nil {
		return why
	}
	if calls != countCalls(l.key, tree.And(l.goals...)) {
		return because("a recursive call is inside a disjunction, a negation or a condition")
	}
	for _, goal := range l.goals {
		if tree.Key(goal) == ";/2" {
			return because("~w may succeed more than once", goal)
		}
	}
	if slices.ContainsFunc(tree.Args(l.head), func(arg Term) bool { return walksList(arg, l.goals) }) {
		return because("it goes down a list without append/3, merge/3 or an operation declared associative")
	}
	return nil
}

// findRoles runs the path as far as its calls, to see what is passed on.
func (l *loop) findRoles(idle map[poly.Symbol]bool) {
	m := l.newMachine(l.layout)
	m.match(l.head)
	var passed []Term
	roles := make([]role, l.slots)
	for _, goal := range l.goals {
		if !l.isCall(goal) {
			m.run(goal)
			continue
		}
		first := passed == nil
		passed = l.slotsOf(m.resolve(goal))
		for s, arg := range passed {
			now := changing
			if idle[poly.Symbol(s)] || tree.Same(arg, l.vars[s]) {
				now = unchanged
			} else if m.isFresh(arg) {
				now = result
			}
			if !first && roles[s] != now {
				now = changing
			}
			roles[s] = now
		}
		m.blur(goal)
	}
	// A slot that receives one of the rule's own results is a result as well.
	for range roles {
		for s, arg := range passed {
			if from, ok := l.slot(arg); ok && roles[from] == result {
				roles[s] = result
			}
		}
	}
	copy(l.roles, roles)
}

// recur notes a recursive call, and returns where it is given integers.
func (l *loop) recur(m *machine, goal Term) regions {
	m.goal = goal
	args, e := l.slotsOf(m.resolve(goal)), m.newEvaluation()
	c := call{map[poly.Symbol]value{}, map[poly.Symbol]poly.Symbol{}}
	for _, s := range l.withRole(changing) {
		if !isIntegerOrVar(args[s]) {
			return m.unknown("~w passes on a new term that is not an integer").yes
		}
		v, ok := e.evaluate(args[s])
		if !ok {
			return nil
		}
		if !v.Only(l.isInput) {
			return m.unknown("~w is given the result of another recursive call").yes
		}
		c.inputs[s] = v
	}
	for _, s := range l.withRole(result) {
		if !m.isOpen(args[s]) {
			return m.unknown("~w is given a result that it should compute").yes
		}
		c.results[s] = l.newSymbol(result)
		m.define(args[s], value{Poly: poly.Var(c.results[s])})
	}
	m.called = true
	l.calls = append(l.calls, c)
	return e.needs
}

func (l *loop) findUpdates(m *machine) *Message {
	l.assigned, l.updates = m.assigned, l.calls[0].inputs
	if len(l.assigned) < len(l.withRole(result)) {
		return because("~w leaves a result without a value", l.head)
	}
	renaming := map[poly.Symbol]poly.Poly{}
	for s, inner := range l.calls[0].results {
		renaming[inner] = poly.Var(s)
	}
	if len(l.calls) > 1 {
		if why := l.slide(renaming); why != nil {
			return why
		}
	}
	for _, s := range l.assigned {
		v, ok := m.numbers[l.vars[s].(tree.Var)], false
		if v.Poly, ok = l.budget.Substitute(v.Poly, renaming); !ok {
			return tooLarge
		}
		l.updates[s] = v
	}
	return nil
}

// isPassenger reports whether s is a result that the path only hands back, so
// that it need not be an integer.
func (l *loop) isPassenger(s poly.Symbol) bool {
	if l.window != nil || l.isInput(s) {
		return false
	}
	outer, inner := l.slotsOf(l.head)[s], l.slotsOf(l.goals[slices.IndexFunc(l.goals, l.isCall)])[s]
	handsBack := func(goal Term) bool {
		return tree.Same(goal, unify(outer, inner)) || tree.Same(goal, unify(inner, outer))
	}
	return slices.ContainsFunc(l.goals, handsBack) && tree.Count(inner, l.head) == 0 &&
		tree.Count(inner, l.goals...) == 2 && tree.Count(outer, l.goals...) == 1
}

var tooLarge = because("its polynomials are too large")

// findModuli finds the values that depend on a remainder. Jumps know them only
// modulo its modulus, so each must be such a remainder itself, or become one
// after a few steps by being a copy of one.
func (l *loop) findModuli() *Message {
	l.moduli = map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		l.moduli[s] = v.modulus
	}
	for range l.updates {
		for s := range l.updates {
			if from, copied := l.copyOf(s); copied {
				l.moduli[s] = l.moduli[from]
			}
		}
	}
	for s, v := range l.updates {
		_, copied := l.copyOf(s)
		agrees := func(t poly.Symbol) bool { return !l.isModular(t) || l.moduli[t].Equal(l.moduli[s]) }
		if !v.Only(agrees) || l.isModular(s) && !v.reduced && !copied {
			return because("a value is computed from a remainder but not reduced by the same modulus itself")
		}
	}
	return nil
}

func (l *loop) isModular(s poly.Symbol) bool { return l.moduli[s] != nil }

// isExact reports whether s is an input that jumps know not just by a remainder.
func (l *loop) isExact(s poly.Symbol) bool { return l.isInput(s) && !l.isModular(s) }

// copyOf returns the other symbol whose value s takes, if that is all it does.
func (l *loop) copyOf(s poly.Symbol) (poly.Symbol, bool) {
	from, ok := l.updates[s].Symbol()
	return from, ok && from != s && l.updates[s].modulus == nil
}

// least returns the lowest value to which a modular symbol is reduced.
func (l *loop) least(s poly.Symbol) poly.Poly {
	for range l.updates {
		if from, copied := l.copyOf(s); copied {
			s = from
		}
	}
	return l.updates[s].least
}

// change returns how much p grows in a step, if it is the same in every step.
func (l *loop) change(p poly.Poly) (poly.Poly, bool) {
	if !p.Only(l.isExact) {
		return nil, false
	}
	next, ok := l.stepped(p)
	change := next.Sub(p)
	return change, ok && change.Only(l.isConstant)
}

// isConstant reports whether an input keeps its value, even if by a copy of it.
func (l *loop) isConstant(s poly.Symbol) bool {
	return l.isUnchanged(s) || l.isExact(s) && l.updates[s].Equal(poly.Var(s))
}

// stepped returns a polynomial in the inputs as it is one step later.
func (l *loop) stepped(p poly.Poly) (poly.Poly, bool) {
	step := map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		step[s] = v.Poly
	}
	return l.budget.Substitute(p, step)
}
