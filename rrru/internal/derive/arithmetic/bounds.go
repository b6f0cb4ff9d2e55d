package arithmetic

import (
	"maps"
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// phase is a region that the path, once in it, leaves only by running into one
// of its bounds.
type phase struct {
	region
	bounds []bound
	// naturalResults says that the base case must not give a negative result.
	naturalResults bool
}

// bound is a positive polynomial that falls in the next step by fall, and in
// each later one by bend more. Bend is not negative, so the slack is positive
// between any two steps at which it is.
type bound struct{ slack, fall, bend poly.Poly }

// after returns the slack some steps later.
func (b bound) after(steps int) poly.Poly {
	return b.slack.Sub(b.fall.Mul(poly.Int(steps))).Sub(b.bend.Mul(poly.Int(steps * (steps - 1) / 2)))
}

// early returns the bound that is met some steps before this one.
func (b bound) early(steps int) bound {
	return bound{b.after(steps), b.fall.Add(b.bend.Mul(poly.Int(steps))), b.bend}
}

// maxPhases bounds the code generated for one path. Further ones run plain.
const maxPhases = 16

func (l *loop) phases() ([]phase, *rules.Message) {
	var all []phase
	var why *rules.Message
	for _, r := range l.where {
		found, obstacle := l.phasesOf(r)
		if why == nil {
			why = obstacle
		}
		all = append(all, slices.DeleteFunc(found, func(p phase) bool { return len(p.bounds) == 0 })...)
	}
	switch {
	case len(all) > 0:
		return all[:min(len(all), maxPhases)], nil
	case why != nil:
		return nil, why
	}
	return nil, rules.Because("no counter moves by a fixed step towards a guard or a base case that stops it")
}

// phasesOf splits a region by the sign of each change that is not a constant.
func (l *loop) phasesOf(r region) ([]phase, *rules.Message) {
	start, why := l.steady(r)
	if why != nil {
		return nil, why
	}
	phases := []phase{start}
	for _, slack := range start.positive {
		courses := l.courses(slack)
		if courses == nil {
			return nil, rules.Because("a guard or another rule tests a value that does not move by a fixed step")
		}
		var split []phase
		for _, p := range phases[:min(len(phases), maxPhases)] {
			for _, course := range courses {
				if both, ok := p.and(course.region); ok {
					split = append(split, phase{both, slices.Concat(p.bounds, course.bounds), p.naturalResults})
				}
			}
		}
		phases = split
	}
	return phases, nil
}

// courses returns the ways in which a positive polynomial can go on: down to
// zero as a bound, or never.
func (l *loop) courses(slack poly.Poly) []phase {
	when := func(conditions ...poly.Poly) region { return region{positive: conditions} }
	one := poly.Int(1)
	if change, ok := l.change(slack); ok {
		return []phase{{region: when(change.Neg()), bounds: []bound{{slack: slack, fall: change.Neg()}}}, {region: when(change.Add(one))}}
	}
	next, ok := l.stepped(slack)
	if !ok || !slack.Only(l.isExact) {
		return nil
	}
	if next.Only(l.isConstant) {
		return []phase{{region: when(next)}}
	}
	if change, ok := l.change(next); ok { // It is a copy of a counter, one step behind.
		steady := next.Sub(change)
		return []phase{{region: when(change.Neg(), steady), bounds: []bound{{slack: steady, fall: change.Neg()}}}, {region: when(change.Add(one), next)}}
	}
	change := next.Sub(slack)
	if gain, ok := l.change(change); ok {
		return []phase{{region: when(gain.Neg()), bounds: []bound{{slack, change.Neg(), gain.Neg()}}}, {region: when(gain.Add(one), change.Add(one))}}
	}
	return nil
}

// steady turns a region's residues and signs into conditions that need only be
// tested on entry, or into polynomials.
func (l *loop) steady(r region) (phase, *rules.Message) {
	p := phase{region: r}
	for _, test := range r.residues {
		change, ok := l.change(test.of)
		if !ok || new(big.Int).Rem(change.Content(), test.modulus).Sign() != 0 {
			return p, rules.Because("a guard tests a remainder that changes from step to step")
		}
		p.region = p.checking(test.goal)
	}
	for _, s := range r.natural {
		ok := true
		if !l.isInput(s) {
			p.naturalResults = true
			ok = !slices.ContainsFunc(l.withRole(result), l.mayTurnNegative)
		} else if !l.isModular(s) {
			p.region, ok = p.above(poly.Var(s).Add(poly.Int(1)))
		}
		if !ok {
			return p, mayBeNegative
		}
	}
	if len(r.natural) > 0 {
		return l.naturalRemainders(p)
	}
	return p, nil
}

var mayBeNegative = rules.Because("rem or succ/2 is applied to a value that may be negative; use mod or +")

// mayTurnNegative reports whether a result may be, when those of the call are not.
func (l *loop) mayTurnNegative(s poly.Symbol) bool {
	return !l.isModular(s) && (l.updates[s].signed || slices.ContainsFunc(l.updates[s].Symbols(), l.isInput))
}

// naturalRemainders has every remainder start at zero or above, and stay there.
func (l *loop) naturalRemainders(p phase) (phase, *rules.Message) {
	for _, s := range slices.Sorted(maps.Keys(l.updates)) {
		if !l.isModular(s) {
			continue
		}
		ok := false
		if p.region, ok = p.above(l.moduli[s]); !ok || l.least(s).Offset().Sign() < 0 {
			return p, mayBeNegative
		}
		if l.isInput(s) {
			p.region = p.checking(term.New(">=", l.vars[s], term.Int(0)))
		}
	}
	return p, nil
}
