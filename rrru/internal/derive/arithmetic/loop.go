package arithmetic

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// loop is a path as algebra.
type loop struct {
	*recursion
	*layout
	rules.Path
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
	// passengers are the results that the path only hands back, so that they need
	// not be integers.
	passengers []poly.Symbol
	// divisor, unless nil, divides the update of the only state that grows.
	divisor poly.Poly
	// retries is set if a loop that the path calls may have further solutions.
	retries bool
	// list is set if the path goes down one.
	list *list
	// where has the calls to which the path applies, before any earlier rule.
	where regions
}

// call is what one recursive call is given and gives back, by slot.
type call struct {
	inputs  map[poly.Symbol]value
	results map[poly.Symbol]poly.Symbol
}

func (r *recursion) jumpPath(p rules.Path) turn {
	if walked, ok := r.downList(p); ok {
		before := len(r.Front)
		why := walked.jumpList(p)
		return turn{Path: p, why: why, jumped: len(r.Front) > before}
	}
	l, t, before := &loop{recursion: r, Path: p}, turn{Path: p}, len(r.Front)
	if t.why = l.locate(); t.why != nil || len(l.where) == 0 {
		t.joins = r.CountCalls(term.And(p.Goals...)) == 1 && slices.ContainsFunc(p.Goals, r.IsCall) && r.isPossible(p)
		t.retags = t.joins
		return t
	}
	if t.why = cmp.Or(l.carryFraction(), l.carryQuotients()); t.why != nil {
		return t
	}
	phases, why := l.phases()
	for _, p := range phases {
		if t.why = l.jump(p); t.why != nil {
			return t
		}
	}
	t.why, t.jumped, t.joins = why, len(r.Front) > before, l.window == nil
	for _, region := range l.where {
		for _, test := range region.residues {
			t.moduli = append(t.moduli, test.modulus)
		}
	}
	return t
}

// locate finds the updates, and the calls that take the path.
func (l *loop) locate() *rules.Message {
	if why := l.execute(); why != nil || len(l.where) == 0 {
		return why
	}
	if why := l.findModuli(); why != nil {
		return why
	}
	for _, rival := range l.Rivals {
		m := l.newMachine(l.layout)
		applies := m.match(rival.Head).and(m.run(rival.Test))
		if l.where = l.where.and(applies.no); len(l.where) == 0 && m.why != nil {
			return rules.Because("another rule might apply at any step: "+m.why.Format, m.why.Args...)
		}
	}
	return nil
}

// execute runs the path on unknowns.
func (l *loop) execute() *rules.Message {
	calls := slices.DeleteFunc(slices.Clone(l.Goals), func(goal Term) bool { return !l.IsCall(goal) })
	if why := l.obstacle(len(calls)); why != nil {
		return why
	}
	l.layout = newLayout(l.Head, calls)
	idle := l.idleSlots(len(calls))
	l.findRoles(idle)
	if l.list != nil {
		l.markList()
	}
	m := l.newMachine(l.layout)
	m.mayDivide, m.mayRetry = true, l.mayRetry()
	l.where = m.match(l.Head).yes
	for _, goal := range l.Goals {
		if len(l.where) == 0 {
			break
		}
		if l.Spend(len(l.where) * (1 + len(l.where[0].positive) + len(l.where[0].residues)/2)); l.IsCall(goal) {
			l.where = l.where.and(l.recur(m, goal))
		} else {
			l.where = l.where.and(m.run(goal).yes)
		}
	}
	if len(l.where) == 0 {
		return m.why
	}
	l.retries = m.retries
	return l.findUpdates(m)
}

// obstacle says what in the path is beyond algebra whatever its arguments are.
func (l *loop) obstacle(calls int) *rules.Message {
	if why := l.SideEffect(slices.DeleteFunc(slices.Clone(l.Goals), l.hasClosedForm)...); why != nil {
		return why
	}
	if calls != l.CountCalls(term.And(l.Goals...)) {
		return rules.Because("a recursive call is inside a disjunction, a negation or a condition")
	}
	for _, goal := range l.Goals {
		if term.Key(goal) == ";/2" {
			return rules.Because("~w may succeed more than once", goal)
		}
	}
	return nil
}

// findRoles runs the path as far as its calls, to see what is passed on.
func (l *loop) findRoles(idle map[poly.Symbol]bool) {
	m := l.newMachine(l.layout)
	m.mayRetry = l.mayRetry()
	m.match(l.Head)
	var passed []Term
	roles := make([]role, l.slots)
	for _, goal := range l.Goals {
		if !l.IsCall(goal) {
			m.run(goal)
			continue
		}
		first := passed == nil
		passed = l.slotsOf(m.resolve(goal))
		for s, arg := range passed {
			now := changing
			if idle[poly.Symbol(s)] || term.Equal(arg, l.vars[s]) {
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

func (l *loop) findUpdates(m *machine) *rules.Message {
	l.assigned, l.updates = m.assigned, l.calls[0].inputs
	if len(l.assigned) < len(l.withRole(result)) {
		return rules.Because("~w leaves a result without a value", l.Head)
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
		v, ok := m.numbers[l.vars[s].(*term.Var)], false
		if v.Poly, ok = l.budget.Substitute(v.Poly, renaming); !ok {
			return tooLarge
		}
		if l.updates[s] = v; l.handsBack(s) {
			l.passengers = append(l.passengers, s)
		}
	}
	for i, f := range l.fractions {
		ok := false
		if l.fractions[i].dividend, ok = l.budget.Substitute(f.dividend, renaming); !ok {
			return tooLarge
		}
	}
	return nil
}

func (l *loop) isPassenger(s poly.Symbol) bool { return slices.Contains(l.passengers, s) }

// handsBack reports whether all that the path does with a result is to unify it
// with that of the call.
func (l *loop) handsBack(s poly.Symbol) bool {
	if l.window != nil {
		return false
	}
	outer, inner := l.slotsOf(l.Head)[s], l.slotsOf(l.Goals[slices.IndexFunc(l.Goals, l.IsCall)])[s]
	unifies := func(goal Term) bool {
		return term.Equal(goal, rules.Unify(outer, inner)) || term.Equal(goal, rules.Unify(inner, outer))
	}
	return slices.ContainsFunc(l.Goals, unifies) && term.Count(inner, l.Head) == 0 &&
		term.Count(inner, l.Goals...) == 2 && term.Count(outer, l.Goals...) == 1
}

var tooLarge = rules.Because("its polynomials are too large")
