package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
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
	// joins has the formula of each parameter in the rule that joins two others.
	joins []poly.Poly
}

func (j jump) longJump(d *doubling) *longJump {
	if len(j.growing()) == 0 {
		return nil
	}
	joins, ok := d.joined()
	if !ok {
		return nil
	}
	return &longJump{j, d, joins}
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

// half returns the parameters of the rule for half the steps, and the goals that find them
// from those of the original rule. That is unf/3 with a scheme that goes down the binary digits
// of the number: it doubles the rule for each, and joins one more step where the digit is 1.
func (l *longJump) half(original, moduli []Term) (halves []Term, unfold Term) {
	d, goal := l.doubling, term.New("half")
	fresh := func() []Term { return term.FreshVars(len(d.parameters)) }
	left, fewer, wanted, first, present, next, anyModuli := term.Fresh(), term.Fresh(), term.Fresh(), fresh(), fresh(), fresh(), d.generalModuli()
	aimed := func(left Term, parameters []Term) specialise.Template {
		all := slices.Concat([]Term{left, wanted}, first, d.packed(parameters, anyModuli))
		return specialise.Template{Parameters: all, Rule: rules.BaseCaseIf(goal, term.New(">=", left, term.Int(0)), term.New("rule", all...))}
	}
	become := func(values []Term) Term { return rules.Unify(term.List(next...), term.List(values...)) }
	doubled, doubling := d.doubledFrom(present, anyModuli)
	joined, joining := d.computed(func(i int) poly.Poly { return l.joins[i] }, slices.Concat(term.FreshVars(int(d.firstParameter)), doubled, first), anyModuli)
	scheme := rules.Clause(term.New("simp_unf", aimed(left, present).Rule, aimed(fewer, next).Rule),
		rules.Is(fewer, term.New("-", left, term.Int(1))),
		term.If(term.New("<", fewer, term.Int(0)), become(present), term.And(term.And(doubling...),
			term.If(term.New("=:=", term.New("getbit", wanted, fewer), term.Int(1)), term.And(term.And(joining...), become(joined)), become(doubled)))))

	u, halves := d.NewUnfolder(scheme, rules.BaseCase(goal, term.True), aimed(left, present)), fresh()
	steps, digits, unfolded := term.Fresh(), term.Fresh(), term.Fresh()
	start := u.Link(0, slices.Concat([]Term{digits, steps}, original, d.packed(original, moduli)), specialise.End)
	last := u.Link(0, slices.Concat(term.FreshVars(2+len(original)), d.packed(halves, d.generalModuli())), term.Fresh())
	return halves, term.And(rules.Is(steps, term.New(">>", l.steps, term.Int(1))), rules.Is(digits, term.New("msb", steps)),
		d.Timed(u.Unf(goal, start, unfolded)), rules.Unify(unfolded, last))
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
		halves, unfold := l.half(values, moduli)
		// The outer half need not compute the results that only a window remembers.
		u := d.unfolder(nil, base, d.general(nil), d.general(slices.DeleteFunc(slices.Clone(d.extra), d.isInput)))
		half := d.packed(halves, moduli)
		chain, halfway := u.Link(1, half, u.Link(0, half, u.Link(0, d.packed(values, moduli), specialise.End))), term.New(">>", l.steps, term.Int(1))
		return term.And(term.And(goals...), unfold, u.Interpret(goal, chain, term.List(halfway, halfway, term.Int(1))))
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
