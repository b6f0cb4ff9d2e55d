package arithmetic

import (
	"maps"
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// A loop that only adds polynomials of its counters has a polynomial as its result.
// A call of it from another loop is read as that formula.
//
// The value after K steps is the sum of C(K, J) times the J-th forward difference
// of the values after 0, 1, 2... steps. A step acts linearly on such polynomials, so
// once a difference is zero, all the later ones are.

// maxDifferences bounds the degree of a formula in the number of steps.
const maxDifferences = 12

// closedForm is goals without a recursion that do what a call that matches head does.
type closedForm struct {
	head, goals Term
	// firstOnly is set if the call may have more solutions, as one without a guard has.
	firstOnly bool
}

func (r *recursion) hasClosedForm(goal Term) bool {
	return !r.IsCall(goal) && len(r.closedFormsOf(goal)) > 0
}

func (r *recursion) closedFormsOf(goal Term) []closedForm {
	d := r.Callee(goal)
	if _, known := r.closedForms[d]; known || !d.IsProcedure() || !d.CallsItself() {
		return r.closedForms[d]
	}
	r.closedForms[d] = nil // for the loops that it calls in turn
	inner := newRecursion(r.For(d))
	inner.shared = r.shared
	var forms []closedForm
	for _, p := range inner.RecursivePaths() {
		forms = append(forms, (&loop{recursion: inner, Path: p}).closed()...)
	}
	r.closedForms[d] = forms
	return forms
}

// runClosedForm runs the first form that some calls are known to pass.
func (m *machine) runClosedForm(goal Term) outcome {
	for _, form := range m.closedFormsOf(goal) {
		if form.firstOnly && !m.mayRetry {
			continue
		}
		twin := m.clone()
		twin.retries = twin.retries || form.firstOnly
		o := twin.run(term.And(rules.Applied(form.head, form.goals, goal)...))
		if len(o.yes) > 0 && rules.Every(term.Args(goal), isIntegerOrVar) {
			*m = *twin
			return outcome{yes: o.yes}
		}
	}
	return m.unknown("~w is a loop without a polynomial as its result")
}

// mayRetry reports whether backtracking into a jump could run the call again
// unnoticed, to find the solutions after the first.
func (r *recursion) mayRetry() bool { return r.setting == nil && len(r.Effects(r.own.Goal)) == 0 }

// closed returns a form for each phase that counts to its end in steps of one, and
// each base case that might follow.
func (l *loop) closed() []closedForm {
	if l.locate() != nil || len(l.where) == 0 || l.window != nil || len(l.fractions) > 0 || len(l.Shaped) > 0 {
		return nil
	}
	where := l.where
	if l.carryQuotients() != nil || slices.ContainsFunc(slices.Collect(maps.Keys(l.updates)), l.isModular) {
		return nil
	}
	l.where = where
	differences := l.differences()
	if differences == nil {
		return nil
	}
	var forms []closedForm
	phases, _ := l.phases()
	for _, p := range phases {
		if b := p.bounds[0]; len(p.bounds) > 1 || len(b.bend) > 0 || !b.fall.Equal(poly.Int(1)) {
			continue
		}
		for _, base := range l.Paths() {
			hasChoice := slices.ContainsFunc(base.Goals, func(goal Term) bool { return term.Key(goal) == ";/2" })
			if l.CountCalls(term.And(base.Goals...)) == 0 && !hasChoice {
				forms = append(forms, closedForm{l.shape, l.closedGoals(p, base, differences), l.retries})
				if earlier := len(l.Earlier(base.Rule)); earlier < len(base.Rivals) {
					base.Rivals = base.Rivals[:earlier]
					forms = append(forms, closedForm{l.shape, l.closedGoals(p, base, differences), true})
				}
			}
		}
	}
	return forms
}

// differences returns those of each state, or nil if they do not end. Results are
// in terms of the results after the last step.
func (l *loop) differences() []map[poly.Symbol]poly.Poly {
	present := map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		for m := range v.Poly {
			if inputs, results := m.Split(l.isInput); results.Degree() > 1 || results != "" && inputs != "" {
				return nil
			}
		}
		present[s] = poly.Var(s)
	}
	// The last entry of each row of the table of differences, from the values down.
	edge, firsts := []map[poly.Symbol]poly.Poly{present}, []map[poly.Symbol]poly.Poly{present}
	for len(firsts) <= maxDifferences {
		next, ok := l.oneMoreStep(edge[0])
		if !ok {
			return nil
		}
		for i, earlier := range edge {
			edge[i], next = next, map[poly.Symbol]poly.Poly{}
			for s := range l.updates {
				if difference := edge[i][s].Sub(earlier[s]); len(difference) > 0 {
					next[s] = difference
				}
			}
		}
		if len(next) == 0 {
			return firsts
		}
		edge, firsts = append(edge, next), append(firsts, next)
	}
	return nil
}

// oneMoreStep returns the values of the states with a further step at the outside.
func (l *loop) oneMoreStep(values map[poly.Symbol]poly.Poly) (map[poly.Symbol]poly.Poly, bool) {
	inputs, results, next := map[poly.Symbol]poly.Poly{}, map[poly.Symbol]poly.Poly{}, map[poly.Symbol]poly.Poly{}
	for s, v := range l.updates {
		if l.isInput(s) {
			inputs[s] = v.Poly
		}
	}
	ok := true
	for s := range l.updates {
		if next[s], ok = l.budget.Substitute(values[s], inputs); !ok {
			return nil, false
		}
		if !l.isInput(s) {
			results[s] = next[s]
		}
	}
	for s := range results {
		if next[s], ok = l.budget.Substitute(l.updates[s].Poly, results); !ok {
			return nil, false
		}
	}
	return next, true
}

func (l *loop) closedGoals(p phase, base rules.Path, differences []map[poly.Symbol]poly.Poly) Term {
	steps, slack, zero := term.Fresh(), p.bounds[0].slack, term.Int(0)
	goals := slices.Clone(p.checks)
	for _, v := range pick(l.vars, slices.Concat(p.integers, l.withRole(changing))) {
		goals = append(goals, isOwnValue(v)...)
	}
	for _, q := range l.quotients {
		goals = append(goals, rules.Is(l.vars[q.symbol], term.New(exactQuotient, sum(q.dividend, l.vars), term.Integer(q.divisor))))
	}
	for _, condition := range p.positive {
		if !condition.Equal(slack) {
			goals = append(goals, term.New(">", sum(condition, l.vars), zero))
		}
	}
	goals = append(goals, rules.Is(steps, sum(slack, l.vars)), term.New(">=", steps, zero))

	operands := renewed(l.vars, l.assigned)
	formula := func(s poly.Symbol) Term {
		var total, falling Term = zero, term.Int(1)
		for j, difference := range differences {
			if len(difference[s]) > 0 {
				ways := term.New(exactQuotient, falling, term.Integer(new(big.Int).MulRange(1, int64(j))))
				total = term.New("+", total, term.New("*", ways, sum(difference[s], operands)))
			}
			falling = term.New("*", falling, term.New("-", steps, term.Int(j)))
		}
		return total
	}
	last := renewed(operands, l.withRole(changing))
	for _, s := range l.withRole(changing) {
		goals = append(goals, rules.Is(last[s], formula(s)))
	}
	for _, rival := range base.Rivals {
		goals = append(goals, rival.Excluded(l.call(last)))
	}
	goals = append(goals, rules.Applied(base.Head, term.And(base.Goals...), l.call(last))...)
	for _, s := range l.assigned {
		if p.naturalResults {
			goals = append(goals, term.New(">=", last[s], zero))
		}
		goals = append(append(goals, isOwnValue(last[s])...), rules.Is(l.vars[s], formula(s)))
	}
	return term.And(goals...)
}

// isOwnValue returns the test for an integer. A formula would evaluate a term such as
// 1+2, where a loop that takes no step passes it on as it is.
func isOwnValue(t Term) []Term {
	value := term.Fresh()
	return []Term{rules.Is(value, t), term.New("==", value, t)}
}
