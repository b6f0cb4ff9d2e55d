package fd

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file has the propagators of linear sums.

// addend is a coefficient times a variable.
type addend struct {
	coefficient, variable word
	// measure sets the rest.
	span
	state state
}

// postLinear relates the sum of some addends, which it overwrites, to a constant. Short sums get
// a cheaper kind of propagator, or none.
func (s *solver) postLinear(k kind, truth word, sum []addend, constant word) bool {
	k, truth = affirmed(k, s.Deref(truth))
	if len(sum) == 1 && k == kindEqual && truth == one && s.Deref(sum[0].variable).Tag() == heap.TagRef && sum[0].coefficient == one {
		return s.Unify(sum[0].variable, constant)
	}
	sum, constant = s.collect(sum, constant)
	divisor := zero
	for i := 0; i < len(sum) && divisor != one; i++ {
		divisor = s.gcd(sum[i].coefficient, divisor)
	}
	if s.less(one, divisor) {
		if k != kindAtMost && !s.divides(divisor, constant) {
			return s.fix(truth, truthOf(k == kindUnequal))
		}
		for i := range sum {
			sum[i].coefficient = s.floor(sum[i].coefficient, divisor)
		}
		constant = s.floor(constant, divisor)
	}
	if len(sum) > 2 && truth == one && k == kindEqual {
		if at, factor := s.commonFactor(sum); factor != one {
			// X = 2*Y + 4*Z shows that X is even, once it is split into X = 2*T and T = Y + 2*Z.
			odd, t := sum[at], s.NewVar()
			for i := range sum {
				sum[i].coefficient = s.floor(sum[i].coefficient, factor)
			}
			sum[at] = addend{coefficient: minusOne, variable: t}
			return s.postLinear(k, one, sum, zero) && s.postPair(addend{coefficient: factor, variable: t}, odd, constant)
		}
	}
	switch {
	case len(sum) == 2 && truth == one && k == kindEqual && (isUnit(sum[0].coefficient) || isUnit(sum[1].coefficient)):
		return s.postPair(sum[0], sum[1], constant)
	case len(sum) == 2 && truth == one && k == kindUnequal && s.add(sum[0].coefficient, sum[1].coefficient) == zero:
		if sum[0].coefficient != one {
			sum[0], sum[1] = sum[1], sum[0]
		}
		p := s.newPropagator(kindDiffer, 0, sum[0].variable, sum[1].variable, constant)
		s.watch(p, onValue, sum[0].variable, sum[1].variable)
		return true
	case len(sum) == 1 && truth.IsVar() && k != kindAtMost && sum[0].span == (span{zero, one}) && s.mul(constant, sum[0].coefficient) == truthOf(k == kindEqual):
		// For X in 0..1, the truth of X #= 1 and of X #\= 0 is X itself.
		return s.equate(truth, sum[0].variable)
	}
	p := s.newPropagator(k, 2*len(sum), truth, constant)
	cells := s.Fresh(p+propagatorOperands+2, 2*len(sum))
	for i, a := range sum {
		cells[2*i], cells[2*i+1] = a.coefficient, a.variable
	}
	if len(sum) == 0 || len(sum) == 1 && !truth.IsVar() {
		return s.linear(p)
	}
	event := onBounds
	if truth.IsVar() && k != kindAtMost {
		event = onDomain
	} else if k == kindUnequal {
		event = onValue
	}
	s.watch(p, onValue, truth)
	s.watch(p, event, s.operands(p)[2:]...)
	s.schedule(p)
	return true
}

// affirmed turns a false equation into a true disequation, and the other way round.
func affirmed(k kind, truth word) (kind, word) {
	switch {
	case truth == zero && k == kindEqual:
		return kindUnequal, one
	case truth == zero && k == kindUnequal:
		return kindEqual, one
	}
	return k, truth
}

// commonFactor returns the place of a coefficient 1 or -1, and the greatest factor of all the others.
// If there is none, the factor is 1.
func (s *solver) commonFactor(sum []addend) (at int, factor word) {
	if at = slices.IndexFunc(sum, func(a addend) bool { return isUnit(a.coefficient) }); at < 0 {
		return at, one
	}
	factor = zero
	for i := 0; i < len(sum) && factor != one; i++ {
		if i != at {
			factor = s.gcd(sum[i].coefficient, factor)
		}
	}
	return at, factor
}

func isUnit(w word) bool { return w == one || w == minusOne }

func truthOf(holds bool) word {
	if holds {
		return one
	}
	return zero
}

// collect gives each variable one addend, and takes the integers from the constant.
func (s *solver) collect(sum []addend, constant word) ([]addend, word) {
	open := sum[:0]
	for _, a := range sum {
		if a.variable, a.state = s.look(a.variable); a.state == 0 {
			constant = s.sub(constant, s.mul(a.coefficient, a.variable))
		} else {
			a.span = s.boundsOf(a.state)
			open = append(open, a)
		}
	}
	slices.SortFunc(open, func(a, b addend) int { return cmp.Compare(a.variable, b.variable) })
	sum = open[:0]
	for _, a := range open {
		if last := len(sum) - 1; last >= 0 && sum[last].variable == a.variable {
			sum[last].coefficient = s.add(sum[last].coefficient, a.coefficient)
		} else {
			sum = append(sum, a)
		}
	}
	return slices.DeleteFunc(sum, func(a addend) bool { return a.coefficient == zero }), constant
}

// addends returns those of a propagator, in the storage of s.sum.
func (s *solver) addends(p propagator) []addend {
	s.sum = s.sum[:0]
	for pairs := s.operands(p)[2:]; len(pairs) > 0; pairs = pairs[2:] {
		s.sum = append(s.sum, addend{coefficient: pairs[0], variable: pairs[1]})
	}
	return s.sum
}

// repost replaces a propagator by one in which no variable occurs twice.
func (s *solver) repost(p propagator) bool {
	o := s.operands(p)
	return s.kill(p) && s.postLinear(s.kindOf(p), o[0], s.addends(p), o[1])
}

// total describes a sum whose addends with unbound variables are in s.open.
type total struct {
	// span has the bounds of those, and rest is the constant less the others.
	span
	rest word
	// If no number comes near overflow, widest is the greatest distance between the bounds of an
	// addend. Otherwise it is negative.
	widest int64
}

// measure adds up the bounds of a sum in int64. It also gathers the bits of all the coefficients
// and of all the values. If those show that a sum could overflow, measureLarge starts again.
func (s *solver) measure(p propagator) total {
	c, o, open := s.Cells, s.operands(p), s.open[:0]
	var low, high, widest, coefficients, values int64
	rest, tags := o[1].Int(), o[1]
	for i := 3; i < len(o); i += 2 {
		coefficient, v := o[i-1], heap.Deref(c, o[i])
		a := coefficient.Int()
		tags, coefficients = tags&coefficient, coefficients|(a^a>>63)
		if v.IsInt() {
			x := v.Int()
			rest, values = rest-a*x, values|(x^x>>63)
			continue
		}
		v, st := s.look(v)
		if c = s.Cells; st == 0 {
			return s.measureLarge(p)
		}
		r := span{c[st+stateMin], c[st+stateMax]}
		lo, hi := r.lo.Int(), r.hi.Int()
		tags, values = tags&r.lo&r.hi, values|(lo^lo>>63)|(hi^hi>>63)
		least, most := min(a*lo, a*hi), max(a*lo, a*hi)
		low, high, widest = low+least, high+most, max(widest, most-least)
		open = append(open, addend{coefficient, v, r, st})
	}
	s.open = open
	if !tags.IsInt() || bits.Len64(uint64(coefficients))+bits.Len64(uint64(values))+bits.Len(uint(len(o))) > 58 || !heap.FitsInt(2*rest) {
		return s.measureLarge(p)
	}
	return total{span{heap.Int(low), heap.Int(high)}, heap.Int(rest), widest}
}

func (s *solver) measureLarge(p propagator) total {
	o := s.operands(p)
	t := total{span{zero, zero}, o[1], -1}
	s.open = s.open[:0]
	for i := 3; i < len(o); i += 2 {
		v, st := s.look(o[i])
		if st == 0 {
			t.rest = s.sub(t.rest, s.mul(o[i-1], v))
			continue
		}
		r := s.scale(s.boundsOf(st), o[i-1])
		t.lo, t.hi, s.open = s.add(t.lo, r.lo), s.add(t.hi, r.hi), append(s.open, addend{o[i-1], v, s.boundsOf(st), st})
	}
	return t
}

// decide ends a propagator whose truth is known.
func (s *solver) decide(p propagator, truth word, holds bool) bool {
	return s.kill(p) && s.fix(truth, truthOf(holds))
}

// precedence is a short cut of linear, for X - Y at most C on small integers.
func (s *solver) precedence(p propagator) bool {
	o := s.operands(p)
	// The coefficients o[2] and o[4] must be 1 and -1, in either order.
	if len(o) != 6 || !isUnit(o[2]) || o[2]^o[4] != one^minusOne {
		return s.linear(p)
	}
	x, y := o[3], o[5]
	if o[2] != one {
		x, y = y, x
	}
	_, xs := s.look(x)
	_, ys := s.look(y)
	if xs == 0 || ys == 0 {
		return s.linear(p)
	}
	xr, yr, c := s.boundsOf(xs), s.boundsOf(ys), o[1].Int()
	switch truth := s.Deref(o[0]); {
	case !(xr.lo & xr.hi & yr.lo & yr.hi & o[1]).IsInt():
		return s.linear(p)
	case xr.hi.Int()-yr.lo.Int() <= c:
		return s.decide(p, truth, true)
	case xr.lo.Int()-yr.hi.Int() > c:
		return s.decide(p, truth, false)
	case truth == zero:
		xs, ys, xr, yr, c = ys, xs, yr, xr, -c-1
	case truth != one:
		return true
	}
	s.settled = p
	highest, lowest := yr.hi.Int()+c, xr.lo.Int()-c
	return (highest >= xr.hi.Int() || s.narrowState(xs, xr.lo, heap.Int(highest))) &&
		(lowest <= yr.lo.Int() || s.narrowState(ys, heap.Int(lowest), yr.hi))
}

func (s *solver) linear(p propagator) bool {
	t, k := s.measure(p), s.kindOf(p)
	truth, open := s.Deref(s.Cells[p+propagatorOperands]), s.open
	if k == kindAtMost {
		switch {
		case !s.less(t.rest, t.hi):
			return s.decide(p, truth, true)
		case s.less(t.rest, t.lo):
			return s.decide(p, truth, false)
		case truth == one:
			return s.tighten(p, t, span{inf, t.rest})
		case truth == zero:
			return s.tighten(p, t, span{s.add(t.rest, one), sup})
		}
		return true
	}
	switch ifEqual := k == kindEqual; {
	case !s.covers(t.span, t.rest):
		return s.decide(p, truth, !ifEqual)
	case len(open) == 0:
		return s.decide(p, truth, ifEqual)
	case truth.IsVar():
		return s.mayReach(t.rest) || s.decide(p, truth, !ifEqual)
	case truth != truthOf(ifEqual):
		if len(open) > 1 {
			return true
		}
		value := s.floor(t.rest, open[0].coefficient)
		return s.kill(p) && (!s.same(s.mul(value, open[0].coefficient), t.rest) || s.removeFrom(open[0].state, value))
	case len(open) == 2 && isUnit(open[0].coefficient) && isUnit(open[1].coefficient):
		return s.kill(p) && s.postPair(open[0], open[1], t.rest)
	}
	return s.tighten(p, t, span{t.rest, t.rest})
}

// mayReach reports whether the holes of a short sum allow it a value.
func (s *solver) mayReach(value word) bool {
	switch open := s.open; {
	case len(open) == 1 && open[0].coefficient == one:
		return s.has(open[0].state, value)
	case len(open) == 1:
		return s.divides(open[0].coefficient, value) && s.has(open[0].state, s.floor(value, open[0].coefficient))
	case len(open) == 2 && isUnit(open[0].coefficient) && s.add(open[0].coefficient, open[1].coefficient) == zero:
		return s.overlaps(open[0].variable, open[1].variable, s.mul(value, open[0].coefficient))
	}
	return true
}

// tighten narrows the variables so that the sum can lie within goal.
func (s *solver) tighten(p propagator, t total, goal span) bool {
	if len(s.open) == 1 {
		r := s.unscale(goal, s.open[0].coefficient)
		return s.kill(p) && s.narrowState(s.open[0].state, r.lo, r.hi)
	}
	if t.widest < 0 {
		return s.tightenLarge(goal)
	}
	// No addend can be more than up above its least value, or more than down below its greatest.
	up, down := int64(math.MaxInt64), int64(math.MaxInt64)
	if goal.hi != sup {
		up = goal.hi.Int() - t.lo.Int()
	}
	if goal.lo != inf {
		down = t.hi.Int() - goal.lo.Int()
	}
	if t.widest <= min(up, down) {
		return true
	}
	// An equation needs another run only if rounding or a hole has moved a bound further than that.
	isEquation, exact := goal.lo == goal.hi, true
	s.settled = p
	for i := range s.open {
		x := &s.open[i]
		a, rise, fall := x.coefficient.Int(), up, down
		if a < 0 {
			a, rise, fall = -a, down, up
		}
		lo, hi := x.lo.Int(), x.hi.Int()
		width := a * (hi - lo)
		if width <= min(rise, fall) {
			continue
		}
		if a != 1 {
			rise, fall, exact = min(rise, width)/a, min(fall, width)/a, false
		}
		r := span{heap.Int(hi - min(fall, hi-lo)), heap.Int(lo + min(rise, hi-lo))}
		if !s.narrowState(x.state, r.lo, r.hi) {
			return false
		}
		exact = exact && s.boundsOf(x.state) == r
	}
	if isEquation && !exact {
		s.settled = 0
		s.schedule(p)
	}
	return true
}

func (s *solver) tightenLarge(goal span) bool {
	// The bounds of all the other addends are those before it plus those after it.
	after := resized(s.given, len(s.open)+1)
	s.given, after[len(s.open)] = after, span{zero, zero}
	for i, x := range slices.Backward(s.open) {
		r := s.scale(x.span, x.coefficient)
		after[i] = span{s.add(after[i+1].lo, r.lo), s.add(after[i+1].hi, r.hi)}
	}
	before := span{zero, zero}
	for i, x := range s.open {
		room := span{s.sub(goal.lo, s.add(before.hi, after[i+1].hi)), s.sub(goal.hi, s.add(before.lo, after[i+1].lo))}
		if r := s.unscale(room, x.coefficient); !s.narrowState(x.state, r.lo, r.hi) {
			return false
		}
		r := s.scale(x.span, x.coefficient)
		before = span{s.add(before.lo, r.lo), s.add(before.hi, r.hi)}
	}
	return true
}

// postPair posts that the sum of two addends, one of them with the coefficient 1 or -1, is a constant.
func (s *solver) postPair(y, x addend, constant word) bool {
	if !isUnit(x.coefficient) {
		x, y = y, x
	}
	return s.postAffine(x.variable, s.neg(s.mul(x.coefficient, y.coefficient)), y.variable, s.mul(x.coefficient, constant))
}

// postAffine posts that x is a*y + c.
func (s *solver) postAffine(x, a, y, c word) bool {
	switch {
	case a == zero:
		return s.fix(x, c)
	case a == one && c == zero:
		return s.equate(x, y)
	}
	s.post(kindAffine, onDomain, x, y, c, a)
	return true
}

// affine carries the holes of each variable over to the other.
func (s *solver) affine(p propagator) bool {
	o := s.operands(p)
	x, xs := s.look(o[0])
	y, ys := s.look(o[1])
	c, a := o[2], o[3]
	switch {
	case ys == 0:
		return s.kill(p) && s.fix(x, s.add(s.mul(a, y), c))
	case xs == 0:
		return s.kill(p) && s.narrow(y, s.unscale(s.shift(span{x, x}, s.neg(c)), a))
	case x == y:
		s.sum = append(s.sum[:0], addend{coefficient: s.sub(one, a), variable: x})
		return s.kill(p) && s.postLinear(kindEqual, one, s.sum, c)
	}
	s.settled = p
	if r := s.boundsOf(ys); isUnit(a) && c.IsInt() && s.isNarrow(xs) && s.isNarrow(ys) {
		if xr := s.boundsOf(xs); r.hi.Int()-r.lo.Int() < wordBits && xr.hi.Int()-xr.lo.Int() < wordBits {
			image := func(from, to state, c int64) bool {
				base := s.Cells[to+stateMin].Int()
				if a == one {
					return s.keepBits(to, base, []uint64{s.window(from, base-c)})
				}
				return s.keepBits(to, base, []uint64{bits.Reverse64(s.window(from, c-base-wordBits+1)) >> (64 - wordBits)})
			}
			return image(xs, ys, -a.Int()*c.Int()) && (s.settled == 0 || image(ys, xs, c.Int()))
		}
	}
	s.given = s.appendSpans(s.given[:0], xs)
	for i, r := range s.given {
		s.given[i] = s.unscale(s.shift(r, s.neg(c)), a)
	}
	if !s.restrict(y, s.unite(s.given)) {
		return false
	}
	s.given = s.appendDomain(s.given[:0], y)
	for i, r := range s.given {
		s.given[i] = s.shift(s.scale(r, a), c)
	}
	return s.restrict(x, s.unite(s.given))
}

// differ is for X #\= Y + C, and waits until one side is known. The first three cases are for small integers.
func (s *solver) differ(p propagator) bool {
	c := s.Cells
	o := c[p+propagatorOperands:][:3]
	switch x, y := heap.Deref(c, o[0]), heap.Deref(c, o[1]); {
	case (x & y & o[2]).IsInt():
		return x.Int() != y.Int()+o[2].Int()
	case (y & o[2]).IsInt() && heap.FitsInt(y.Int()+o[2].Int()):
		return s.remove(x, y+o[2]-heap.TagInt)
	case (x & o[2]).IsInt() && heap.FitsInt(x.Int()-o[2].Int()):
		return s.remove(y, x-o[2]+heap.TagInt)
	case !y.IsVar():
		return s.remove(x, s.add(s.needInteger(y), o[2]))
	case !x.IsVar():
		return s.remove(y, s.sub(s.needInteger(x), o[2]))
	case x == y:
		return s.kill(p) && o[2] != zero
	}
	return true
}
