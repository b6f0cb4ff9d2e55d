package arithmetic

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// region is a set of calls: those that meet all of its conditions.
type region struct {
	// integers are the arguments that must be integers.
	integers []poly.Symbol
	// positive are polynomials that must be above zero.
	positive []poly.Poly
	// checks are goals about unchanged arguments, to be run in order.
	checks []Term
	// residues are tests of changing values under a modulus.
	residues []residue
	// natural are the symbols that must not be negative, for rem or succ/2.
	natural []poly.Symbol
}

// residue is a goal whose outcome depends only on a value modulo a constant.
type residue struct {
	of      poly.Poly
	modulus *big.Int
	goal    Term
	// passes has the outcome for each remainder, if those are few and known.
	passes []bool
}

// maxPeriod bounds the remainders that are tried one by one.
const maxPeriod = 360

// meets reports whether some value might pass this test and the others.
func (t residue) meets(others []residue) bool {
	if t.passes == nil {
		return true
	}
	open, distance := slices.Clone(t.passes), new(big.Int)
	for _, other := range others {
		if other.passes == nil || !other.of.Parallel(t.of, false) {
			continue
		}
		for period := open; len(open)%len(other.passes) != 0; open = append(open, period...) {
			if len(open) > maxPeriod {
				return true
			}
		}
		shift := int(distance.Mod(distance.Sub(other.of.Offset(), t.of.Offset()), other.modulus).Int64())
		for i := range open {
			open[i] = open[i] && other.passes[(i+shift)%len(other.passes)]
		}
	}
	return slices.Contains(open, true)
}

// regions is a union. It may leave out calls, which then run plain, but never
// holds a call that it should not.
type regions []region

var everywhere = regions{{}}

// maxRegions bounds the work on a guard with many disjunctions.
const maxRegions = 64

func positive(p poly.Poly) regions {
	if r, ok := (region{}).above(p); ok {
		return regions{r}
	}
	return nil
}

func check(goals ...Term) regions { return regions{{checks: goals}} }

func (rs regions) or(others regions) regions {
	union := slices.Concat(rs, others)
	return union[:min(len(union), maxRegions)]
}

func (rs regions) and(others regions) regions {
	var both regions
	for _, r := range rs {
		for _, s := range others {
			if len(both) == maxRegions {
				return both
			}
			if meet, ok := r.and(s); ok {
				both = append(both, meet)
			}
		}
	}
	return both
}

// and returns the intersection, unless it is plainly empty.
func (r region) and(s region) (region, bool) {
	r.integers = slices.Concat(r.integers, s.integers)
	r.natural = slices.Concat(r.natural, s.natural)
	r.residues = slices.Concat(r.residues, s.residues)
	if len(s.residues) > 0 && !s.residues[0].meets(r.residues) {
		return r, false
	}
	for _, goal := range s.checks {
		r = r.checking(goal)
	}
	ok := true
	for _, p := range s.positive {
		if r, ok = r.above(p); !ok {
			break
		}
	}
	return r, ok
}

func (r region) checking(goal Term) region {
	if !slices.ContainsFunc(r.checks, func(old Term) bool { return term.Equal(old, goal) }) {
		r.checks = append(slices.Clip(r.checks), goal)
	}
	return r
}

// above adds p > 0. Of conditions that differ by a constant it keeps the
// strongest, and it notices when two leave no integer between them.
func (r region) above(p poly.Poly) (region, bool) {
	if c, ok := p.Constant(); ok {
		return r, c.Sign() > 0
	}
	var kept []poly.Poly
	for _, q := range r.positive {
		if p.Parallel(q, true) && new(big.Int).Add(p.Offset(), q.Offset()).Cmp(big.NewInt(2)) < 0 {
			return r, false
		}
		parallel := p.Parallel(q, false)
		if parallel && p.Offset().Cmp(q.Offset()) >= 0 {
			return r, true
		}
		if !parallel {
			kept = append(kept, q)
		}
	}
	r.positive = append(kept, p)
	return r, true
}

// outcome says where a goal is known to succeed, and where to fail, without
// raising an error or having an effect.
type outcome struct {
	yes, no regions
	// harmless goals do neither anywhere, so a later failure decides alone.
	harmless bool
}

var (
	always = outcome{yes: everywhere, harmless: true}
	never  = outcome{no: everywhere, harmless: true}
)

func (o outcome) not() outcome { return outcome{o.no, o.yes, o.harmless} }

func (o outcome) and(next outcome) outcome {
	no := o.no.or(o.yes.and(next.no))
	if o.harmless {
		// Where the second goal fails whatever the first has bound, it decides alone.
		alone := slices.DeleteFunc(slices.Clone(next.no), region.seesBindings)
		others := slices.DeleteFunc(slices.Clone(next.no), func(r region) bool { return !r.seesBindings() })
		no = slices.Concat(alone.or(o.no), o.yes.and(others)).withoutRepeats()
	}
	return outcome{o.yes.and(next.yes), no, o.harmless && next.harmless}
}

// seesBindings reports whether binding a variable could take a call out of r.
func (r region) seesBindings() bool {
	return slices.ContainsFunc(r.checks, func(goal Term) bool {
		return !traits.OfGoal(goal).Has(traits.Evaluates) && term.Key(goal) != "==/2" && !isClash(goal)
	})
}

// only reports whether the comparisons of a region are all about allowed symbols.
func (r region) only(allowed func(poly.Symbol) bool) bool {
	return rules.Every(r.natural, allowed) && rules.Every(r.positive, func(p poly.Poly) bool { return p.Only(allowed) }) &&
		rules.Every(r.residues, func(test residue) bool { return test.of.Only(allowed) })
}

// withoutRepeats leaves out each region that plainly lies within another.
func (rs regions) withoutRepeats() regions {
	var kept regions
	for _, r := range rs {
		if !slices.ContainsFunc(kept, r.within) {
			kept = append(slices.DeleteFunc(kept, func(s region) bool { return s.within(r) }), r)
		}
	}
	return kept
}

func (r region) within(s region) bool {
	isInteger := func(symbol poly.Symbol) bool { return slices.Contains(r.integers, symbol) }
	isPositive := func(p poly.Poly) bool {
		return slices.ContainsFunc(r.positive, func(q poly.Poly) bool {
			slack, parallel := p.Sub(q).Constant()
			return parallel && slack.Sign() >= 0
		})
	}
	return len(s.checks)+len(s.residues)+len(s.natural) == 0 && rules.Every(s.integers, isInteger) && rules.Every(s.positive, isPositive)
}

// or needs both sides known, since a later failure backtracks into the second.
func (o outcome) or(other outcome) outcome {
	yes := o.yes.and(other.yes.or(other.no)).or(o.no.and(other.yes))
	return outcome{yes, o.no.and(other.no), o.harmless && other.harmless}
}

func (o outcome) choose(then, otherwise outcome) outcome {
	return outcome{
		yes: o.yes.and(then.yes).or(o.no.and(otherwise.yes)),
		no:  o.yes.and(then.no).or(o.no.and(otherwise.no)),
	}
}

// given restricts what is known to where the needs are met.
func (o outcome) given(needs regions) outcome {
	return outcome{yes: needs.and(o.yes), no: needs.and(o.no)}
}

// compare returns the outcome of "difference operator 0" on integers.
func compare(operator string, difference poly.Poly) outcome {
	one := poly.Int(1)
	switch operator {
	case ">":
		return outcome{yes: positive(difference), no: positive(one.Sub(difference))}
	case "<":
		return compare(">", difference.Neg())
	case ">=":
		return compare("<", difference).not()
	case "=<":
		return compare(">", difference).not()
	case "=:=":
		return compare(">=", difference).and(compare("=<", difference))
	default:
		return compare("=:=", difference).not()
	}
}
