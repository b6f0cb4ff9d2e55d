package fd

import (
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file has the propagators of the functions that are not linear.

// function is a place in functions. Snapshots hold these numbers, so each keeps its meaning.
type function int

const (
	times function = iota
	quotient
	floored
	modulo
	remainder
	raised
	minimum
	maximum
	absolute
	bitAnd
	bitOr
	bitXor
	shiftedLeft
	shiftedRight
)

type evaluable struct {
	functor word
	op      arith.Op
}

// The functions for which solver.function has no case, such as xor, only wait for their operands.
var functions = [...]evaluable{
	times: named("*", 2), quotient: named("//", 2), floored: named("div", 2), modulo: named("mod", 2), remainder: named("rem", 2),
	raised: named("^", 2), minimum: named("min", 2), maximum: named("max", 2), absolute: named("abs", 1),
	bitAnd: named(`/\`, 2), bitOr: named(`\/`, 2), bitXor: named("xor", 2), shiftedLeft: named("<<", 2), shiftedRight: named(">>", 2),
	named(`\`, 1), named("msb", 1), named("lsb", 1), named("popcount", 1),
}

func named(name string, arity int) evaluable {
	op, _ := arith.Lookup(term.Intern(name), arity)
	return evaluable{functor(name, arity), op}
}

func functor(name string, arity int) word { return heap.Functor(term.Intern(name), arity) }

func (f function) isDivision() bool { return f >= quotient && f <= remainder }

// evaluate returns 0 if a function has no value for these integers.
func (s *solver) evaluate(f function, x, y word) word {
	if f.isDivision() && y == zero || f == raised && s.isNegative(y) && !isUnit(x) {
		return 0
	}
	return s.apply(functions[f].op, x, y)
}

func (s *solver) function(p propagator) bool {
	o := s.operands(p)
	defined, f := s.Deref(o[0]), function(o[4].Int())
	z, _ := s.look(o[1])
	x, _ := s.look(o[2])
	y, _ := s.look(o[3])
	switch {
	case defined.IsVar():
		return true
	case defined == zero:
		// The result counts for nothing. Any value will do to end the constraints on it.
		return s.kill(p) && (!s.contains(z, zero) || s.fix(z, zero))
	case !x.IsVar() && !y.IsVar():
		value := s.evaluate(f, x, y)
		return s.kill(p) && value != 0 && s.fix(z, value)
	case f.isDivision() && !s.remove(y, zero):
		return false
	case f.isDivision() && x == y:
		return s.kill(p) && s.fix(z, s.evaluate(f, one, one))
	}
	switch f {
	case times:
		return s.product(p, z, x, y)
	case quotient, floored:
		if isUnit(y) {
			return s.kill(p) && s.postAffine(z, y, x, zero)
		}
		if !y.IsVar() {
			return s.divisionByInteger(f, z, x, y)
		}
		return s.division(f, z, x, y) && s.trim(f, z, x, y)
	case modulo, remainder:
		return s.residue(f, z, x, y) && s.trim(f, z, x, y)
	case raised:
		return s.exponentiation(p, z, x, y)
	case minimum, maximum:
		return s.extreme(p, f, z, x, y)
	case absolute:
		return s.magnitude(p, z, x)
	case shiftedLeft, shiftedRight:
		return s.shifting(p, f, z, x, y)
	}
	return true
}

// shifting multiplies or divides x by 2^y, once y is known not to be negative.
func (s *solver) shifting(p propagator, f function, z, x, y word) bool {
	if r := s.bounds(y); s.isNegative(r.lo) || s.power(two, r.lo, 0) == 0 || f == shiftedRight && r.hi != r.lo {
		return true // A long shift to the right is cheap, and its power of two is not.
	}
	power, by := s.NewVar(), times
	if f == shiftedRight {
		by = floored
	}
	s.post(kindFunction, onBounds, one, power, two, y, heap.Int(int64(raised)))
	s.post(kindFunction, onDomain, one, z, x, power, heap.Int(int64(by)))
	return s.kill(p)
}

// trim moves the bounds of the only unknown operand to values that give a possible result.
func (s *solver) trim(f function, z, x, y word) bool {
	fits := func(x, y word) bool {
		value := s.evaluate(f, x, y)
		return value != 0 && s.contains(z, value)
	}
	switch x, y := s.Deref(x), s.Deref(y); {
	case !x.IsVar():
		return s.shave(y, func(value word) bool { return fits(x, value) })
	case !y.IsVar():
		return s.shave(x, func(value word) bool { return fits(value, y) })
	}
	return true
}

// maxShaved is the size of the largest domain whose values shave tries one by one.
const maxShaved = 1024

// shave moves the bounds of a variable inwards until they pass a test.
func (s *solver) shave(w word, fits func(value word) bool) bool {
	_, st := s.look(w)
	if st == 0 || s.less(heap.Int(maxShaved), s.size(st)) {
		return true
	}
	r, holes := s.boundsOf(st), s.Cells[st+stateHoles]
	for !fits(r.lo) {
		if r.lo = s.add(r.lo, one); s.isEmpty(r) {
			return false
		} else if holes != heap.Nil {
			r.lo = s.above(holes, r.lo)
		}
	}
	for !fits(r.hi) {
		if r.hi = s.sub(r.hi, one); holes != heap.Nil {
			r.hi = s.below(holes, r.hi)
		}
	}
	return s.narrowState(st, r.lo, r.hi)
}

var (
	nothing     = span{one, zero}
	positive    = span{one, sup}
	notNegative = span{zero, sup}
)

func (s *solver) product(p propagator, z, x, y word) bool {
	switch {
	case x == y:
		return s.fixedPower(p, z, x, two)
	case !x.IsVar():
		return s.kill(p) && s.postAffine(z, x, y, zero)
	case !y.IsVar():
		return s.kill(p) && s.postAffine(z, y, x, zero)
	case z == x || z == y:
		if z == y {
			x, y = y, x
		}
		return (s.contains(x, zero) || s.fix(y, one)) && (s.contains(y, one) || s.fix(x, zero))
	case !s.contains(z, zero) && (!s.remove(x, zero) || !s.remove(y, zero)):
		return false
	}
	return s.narrow(z, s.corners((*solver).mul, s.bounds(x), s.bounds(y))) && s.factor(z, x, y) && s.factor(z, y, x) &&
		(z.IsVar() || z == zero || s.shave(x, func(value word) bool { return s.divides(value, z) && s.contains(y, s.floor(z, value)) }))
}

// factor narrows x, given that z is x*y.
func (s *solver) factor(z, x, y word) bool {
	if s.contains(y, zero) && s.contains(z, zero) {
		return true
	}
	by := func(z, y span) span {
		if y = s.meet(y, positive); s.isEmpty(y) {
			return nothing
		}
		// The second divisor may be infinite, and then tells nothing of an infinite product.
		return span{s.least(s.ceiling(z.lo, y.lo), s.ceiling(z.lo, y.hi)), s.most(s.floor(z.hi, y.lo), s.floor(z.hi, y.hi))}
	}
	zr, yr := s.bounds(z), s.bounds(y)
	return s.narrow(x, s.hull(by(zr, yr), by(s.mirror(zr), s.mirror(yr))))
}

// division treats the positive divisors, and then the negative ones as if both operands were negated.
func (s *solver) division(f function, z, x, y word) bool {
	zr, xr, yr := s.bounds(z), s.bounds(x), s.bounds(y)
	z1, x1, y1 := s.dividedByPositive(f, zr, xr, yr)
	z2, x2, y2 := s.dividedByPositive(f, zr, s.mirror(xr), s.mirror(yr))
	return s.narrow(z, s.hull(z1, z2)) && s.narrow(x, s.hull(x1, s.mirror(x2))) && s.narrow(y, s.hull(y1, s.mirror(y2)))
}

// divisionByInteger carries the holes of z over to x, and back.
func (s *solver) divisionByInteger(f function, z, x, y word) bool {
	divisor, all := span{s.abs(y), s.abs(y)}, span{inf, sup}
	signed := func(r span) span { return s.scale(r, s.floor(y, divisor.lo)) }
	s.given = s.appendDomain(s.given[:0], z)
	for i, r := range s.given {
		_, r, _ = s.dividedByPositive(f, r, all, divisor)
		s.given[i] = signed(r)
	}
	if !s.restrict(x, s.unite(s.given)) {
		return false
	}
	s.given = s.appendDomain(s.given[:0], x)
	for i, r := range s.given {
		s.given[i], _, _ = s.dividedByPositive(f, all, signed(r), divisor)
	}
	return s.restrict(z, s.unite(s.given))
}

func (s *solver) dividedByPositive(f function, z, x, y span) (_, _, _ span) {
	divide := (*solver).floor
	if f == quotient {
		divide = (*solver).truncate
	}
	if y = s.meet(y, positive); s.isEmpty(y) {
		return nothing, nothing, nothing
	}
	if z = s.meet(z, s.corners(divide, x, y)); s.isEmpty(z) {
		return nothing, nothing, nothing
	}
	// x lies between slope.lo*y + offset.lo and slope.hi*y + offset.hi.
	slope, offset := span{z.lo, s.add(z.hi, one)}, span{zero, minusOne}
	if f == quotient && !s.isPositive(z.lo) {
		slope.lo, offset.lo = s.sub(z.lo, one), one
	}
	if f == quotient && s.isNegative(z.hi) {
		slope.hi, offset.hi = z.hi, zero
	}
	if slope.lo != zero && slope.lo != inf {
		y = s.meet(y, s.unscale(span{inf, s.sub(x.hi, offset.lo)}, slope.lo))
	}
	if slope.hi != zero && slope.hi != sup {
		y = s.meet(y, s.unscale(span{s.sub(x.lo, offset.hi), sup}, slope.hi))
	}
	if s.isEmpty(y) {
		return nothing, nothing, nothing
	}
	r := s.corners((*solver).mul, slope, y)
	return z, span{s.add(r.lo, offset.lo), s.add(r.hi, offset.hi)}, y
}

// residue is for mod, whose result has the sign of y, and rem, whose result has that of x.
func (s *solver) residue(f function, z, x, y word) bool {
	xr, yr := s.bounds(x), s.bounds(y)
	limit := s.sub(s.magnitudes(yr).hi, one)
	r, signed := span{s.least(zero, s.add(yr.lo, one)), s.most(zero, s.sub(yr.hi, one))}, y
	if f == remainder {
		r, signed = span{s.neg(limit), limit}, x
	}
	sameSign := f == remainder || !s.isNegative(xr.lo) && !s.isNegative(yr.lo) || !s.isPositive(xr.hi) && !s.isPositive(yr.hi)
	if sameSign {
		r = s.meet(r, s.hull(xr, span{zero, zero}))
	}
	if !s.narrow(z, r) {
		return false
	}
	zr := s.bounds(z)
	beyond := span{inf, sup}
	if s.isPositive(zr.lo) {
		beyond.lo = zr.lo
	} else if s.isNegative(zr.hi) {
		beyond.hi = zr.hi
	}
	if least := s.magnitudes(zr).lo; !s.narrow(signed, beyond) || sameSign && !s.narrow(x, beyond) || !s.cut(y, span{s.neg(least), least}) {
		return false
	}
	xr, yr = s.bounds(x), s.bounds(y)
	if sameSign && s.less(s.magnitudes(xr).hi, s.magnitudes(yr).lo) {
		return s.equate(z, x)
	}
	switch modulus := yr.lo; {
	case !s.same(yr.lo, yr.hi):
		return true
	case f == modulo && s.isPositive(modulus) || f == remainder && !s.isNegative(xr.lo):
		zr, xr = s.congruent(zr, xr, s.abs(modulus))
	case f == modulo || !s.isPositive(xr.hi):
		zr, xr = s.congruent(s.mirror(zr), s.mirror(xr), s.abs(modulus))
		zr, xr = s.mirror(zr), s.mirror(xr)
	}
	return s.narrow(z, zr) && s.narrow(x, xr)
}

// congruent narrows z and x, given that z is x mod a positive integer.
func (s *solver) congruent(z, x span, modulus word) (_, _ span) {
	if z = s.meet(z, span{zero, s.sub(modulus, one)}); s.isEmpty(z) {
		return nothing, nothing
	}
	// Round n has the x from n*modulus on. These are the first and last in which x can meet z.
	rounds := s.unscale(span{s.sub(x.lo, z.hi), s.sub(x.hi, z.lo)}, modulus)
	starts := s.scale(rounds, modulus)
	if x = s.meet(x, span{s.add(starts.lo, z.lo), s.add(starts.hi, z.hi)}); s.same(rounds.lo, rounds.hi) {
		z = s.shift(x, s.neg(starts.lo))
	}
	return z, x
}

var units = []span{{minusOne, minusOne}, {one, one}}

func (s *solver) exponentiation(p propagator, z, x, y word) bool {
	switch {
	case y == zero || x == one:
		return s.kill(p) && s.fix(z, one)
	case y == one:
		return s.kill(p) && s.equate(z, x)
	case !y.IsVar() && s.isPositive(y):
		return s.fixedPower(p, z, x, y)
	case s.isNegative(s.bounds(y).hi) || x == minusOne:
		return s.restrict(x, units) && s.restrict(z, units) && s.trim(raised, z, x, y)
	case !s.contains(x, one) && !s.contains(x, minusOne) && !s.narrow(y, notNegative),
		!s.contains(z, one) && !s.remove(y, zero),
		!s.contains(z, zero) && s.isPositive(s.bounds(y).lo) && !s.remove(x, zero):
		return false
	}
	xr, yr := s.bounds(x), s.meet(s.bounds(y), notNegative)
	if s.isEmpty(yr) {
		return true
	}
	base := s.magnitudes(xr)
	top := s.most(one, s.power(base.hi, yr.hi, sup))
	r := span{s.neg(top), top}
	if s.isPositive(xr.lo) {
		r.lo = s.power(xr.lo, yr.lo, xr.lo)
	} else if xr.lo == zero {
		r.lo = zero
	}
	if !s.narrow(z, r) {
		return false
	}
	result, exponent := s.magnitudes(s.bounds(z)), span{inf, sup}
	if s.less(one, base.lo) {
		exponent.hi = s.logarithm(base.lo, result.hi)
	}
	if s.less(one, result.lo) {
		if exponent.lo = one; s.less(one, base.hi) && base.hi != sup {
			exponent.lo = s.add(s.logarithm(base.hi, s.sub(result.lo, one)), one)
		}
	}
	if !s.narrow(y, exponent) {
		return false
	}
	if least := s.bounds(y).lo; s.isPositive(least) {
		if most := s.root(result.hi, least); !s.narrow(x, span{s.neg(most), most}) {
			return false
		}
	}
	return result.hi == sup || s.trim(raised, z, x, y)
}

// fixedPower is for an exponent n above 1.
func (s *solver) fixedPower(p propagator, z, x, n word) bool {
	raise := func(r span) span { return span{s.power(r.lo, n, r.lo), s.power(r.hi, n, sup)} }
	roots := func(r span) span { return span{s.rootAbove(r.lo, n), s.root(r.hi, n)} }
	if s.divides(two, n) {
		if !s.narrow(z, raise(s.magnitudes(s.bounds(x)))) {
			return false
		}
		r := roots(s.bounds(z))
		inner := s.sub(r.lo, one)
		if !z.IsVar() {
			s.kill(p)
		}
		return s.narrow(x, span{s.neg(r.hi), r.hi}) && s.cut(x, span{s.neg(inner), inner})
	}
	odd := func(f func(span) span, r span) span {
		image := nothing
		if part := s.meet(r, notNegative); !s.isEmpty(part) {
			image = f(part)
		}
		if part := s.meet(s.mirror(r), notNegative); !s.isEmpty(part) {
			image = s.hull(image, s.mirror(f(part)))
		}
		return image
	}
	return s.narrow(z, odd(raise, s.bounds(x))) && s.narrow(x, odd(roots, s.bounds(z)))
}

// extreme is written for max. For min it sees every span in a mirror.
func (s *solver) extreme(p propagator, f function, z, x, y word) bool {
	seen := func(r span) span {
		if f == minimum {
			return s.mirror(r)
		}
		return r
	}
	xr, yr := seen(s.bounds(x)), seen(s.bounds(y))
	if !s.narrow(z, seen(span{s.most(xr.lo, yr.lo), s.most(xr.hi, yr.hi)})) {
		return false
	}
	if below := seen(span{inf, seen(s.bounds(z)).hi}); !s.narrow(x, below) || !s.narrow(y, below) {
		return false
	}
	switch {
	case x == y || !s.less(xr.lo, yr.hi):
		return s.kill(p) && s.equate(z, x)
	case !s.less(yr.lo, xr.hi):
		return s.kill(p) && s.equate(z, y)
	case !s.overlaps(z, x, zero):
		x, y = y, x
	case s.overlaps(z, y, zero):
		return true
	}
	// z is x, which only has to stay on the right side of y.
	if s.sum = append(s.sum[:0], addend{coefficient: one, variable: y}, addend{coefficient: minusOne, variable: x}); f == minimum {
		s.sum[0].variable, s.sum[1].variable = x, y
	}
	return s.kill(p) && s.equate(z, x) && s.postLinear(kindAtMost, one, s.sum, zero)
}

func (s *solver) magnitude(p propagator, z, x word) bool {
	switch r := s.bounds(x); {
	case !s.isNegative(r.lo):
		return s.kill(p) && s.equate(z, x)
	case !s.isPositive(r.hi):
		return s.kill(p) && s.postAffine(z, minusOne, x, zero)
	case z == x:
		return s.kill(p) && s.narrow(x, notNegative)
	case !z.IsVar():
		s.kill(p)
	}
	s.settled, s.given = p, s.appendDomain(s.given[:0], x)
	for i, r := range s.given {
		s.given[i] = s.magnitudes(r)
	}
	if !s.restrict(z, s.unite(s.given)) {
		return false
	}
	s.given = s.appendDomain(s.given[:0], z)
	for _, r := range s.given {
		s.given = append(s.given, s.mirror(r))
	}
	return s.restrict(x, s.unite(s.given))
}
