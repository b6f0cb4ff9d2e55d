package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// Where values grow exponentially, nearly all the time of a long jump goes into
// its few largest products. Two things keep those few.
//
// The rule is unfolded to exactly half the steps, by doubling and now and then
// joining one more step, and is then applied twice. No larger rule is built.
//
// A jump over n steps that multiply a value by B computes B^n. That is no more
// than the value itself takes, unless it stands still, as 0 does. So a cycle that
// stands still is given the rule that leaves it alone.

// longDepth is the depth from which that saves more than it takes.
const longDepth = 512

// longJump is the code for such a jump. It is nil where nothing grows.
type longJump struct {
	jump
	*doubling
	module Term
}

func (j jump) longJump(d *doubling, module Term) *longJump {
	if len(j.growing()) == 0 {
		return nil
	}
	join, ok := d.joinScheme(module)
	if !ok {
		return nil
	}
	j.Define(join)
	return &longJump{j, d, module}
}

// orElse returns the goals of a long jump, for a call that is deep enough.
func (l *longJump) orElse(long func() Term, short Term) Term {
	if l == nil {
		return short
	}
	return term.If(term.New(">", l.steps, term.Int(longDepth)), long(), short)
}

// joined returns the formula of each parameter in the rule that takes the steps
// of two rules. The inner one has a second set of parameters, after the first.
func (d *doubling) joined() ([]poly.Poly, bool) {
	second := map[poly.Symbol]poly.Poly{}
	for i := range d.parameters {
		second[d.symbolOf(i)] = poly.Var(d.symbolOf(len(d.parameters) + i))
	}
	inner := make([]row, len(d.rows))
	for i, r := range d.rows {
		renamed, ok := d.budget.Substitute(r.poly(), second)
		if inner[i] = renamed.Collect(d.isVariable); !ok {
			return nil, false
		}
	}
	both, ok := d.compose(d.rows, inner)
	if !ok {
		return nil, false
	}
	formulas := make([]poly.Poly, len(d.parameters))
	for i, p := range d.parameters {
		formulas[i] = both[p.row][p.monomial].Mul(poly.Const(d.signOf(i)))
		both[p.row][p.monomial] = d.rows[p.row][p.monomial]
	}
	for i, r := range d.rows {
		ok = ok && r.poly().Equal(both[i].poly())
	}
	return formulas, ok
}

// joinScheme returns the clause of simp_join(+Outer, +Inner, -Both).
func (d *doubling) joinScheme(module Term) (Term, bool) {
	formulas, ok := d.joined()
	if !ok {
		return nil, false
	}
	count := len(d.parameters)
	terms, moduli := term.FreshVars(int(d.symbolOf(2*count))), term.FreshVars(len(d.states))
	both, goals := d.computed(func(i int) poly.Poly { return formulas[i] }, terms, moduli)
	outer, inner := terms[d.symbolOf(0):d.symbolOf(count)], terms[d.symbolOf(count):]
	head := term.New("simp_join", d.template(outer, moduli), d.template(inner, moduli), d.template(both, moduli))
	return rules.Clause(rules.In(module, head), goals...), true
}

// runner takes the results at the far end from seeds. Without seeds, it is for a
// caller that has no use for results.
func (l *longJump) runner(seeds []Term) runner {
	d := l.doubling
	return func(goal, base Term) Term {
		moving, moduli, goals := d.original()
		values := slices.Clone(moving)
		for _, c := range d.growing() {
			var still, moves []Term
			for i, p := range d.parameters {
				if p.row < len(d.states) && slices.Contains(c, d.states[p.row]) {
					values[i] = term.Fresh()
					still, moves = append(still, rules.Unify(values[i], d.atRest(i))), append(moves, rules.Unify(values[i], moving[i]))
				}
			}
			goals = append(goals, term.If(d.standsStill(c, seeds), term.And(still...), term.And(moves...)))
		}
		original, half, halves := d.template(values, moduli), term.Fresh(), term.FreshVars(len(values))
		lags := slices.DeleteFunc(slices.Clone(d.extra), d.isInput)
		goal = rules.In(l.module, goal)
		return term.And(term.And(goals...), d.Timed(rules.Runtime("unf_half", goal, l.steps, original, half)),
			rules.Unify(half, d.template(halves, moduli)),
			d.Interpret(goal, term.List(d.templateWithout(lags, halves, moduli), half, original, base)))
	}
}

// standsStill returns the test that a step leaves a cycle as it is, and all that
// it is computed from.
func (d *doubling) standsStill(c cycle, seeds []Term) Term {
	if seeds == nil && !d.isInput(c[0]) {
		return term.True
	}
	if seeds == nil {
		seeds = d.vars
	}
	var goals []Term
	for _, s := range d.states {
		if d.dependsOn(c[0], s) {
			goals = append(goals, term.New("=:=", seeds[s], sum(d.updates[s].Poly, seeds)))
		}
	}
	return term.And(goals...)
}

// atRest returns the value of a parameter in the rule that leaves its state alone.
func (d *doubling) atRest(parameter int) Term {
	p := d.parameters[parameter]
	return sum(identityEntry(d.states[p.row], p.monomial).Mul(poly.Const(d.signOf(parameter))), nil)
}
