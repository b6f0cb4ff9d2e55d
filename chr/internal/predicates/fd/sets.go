package fd

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file treats whole domains as sets, and reads and writes them as terms.
// A set is a slice of spans that rise and do not touch.

// appendSpans appends a domain.
func (s *solver) appendSpans(set []span, st state) []span {
	r := s.boundsOf(st)
	switch holes := s.Cells[st+stateHoles]; {
	case holes == heap.Nil:
		set = append(set, r)
	case s.isBits(holes):
		start := len(set)
		for from := r.lo.Int(); from <= r.hi.Int(); from += wordBits {
			for members := s.window(st, from); members != 0; {
				lo := bits.TrailingZeros64(members)
				end := lo + bits.TrailingZeros64(^(members >> lo))
				if last := len(set) - 1; last >= start && set[last].hi.Int() == from+int64(lo)-1 {
					set[last].hi = heap.Int(from + int64(end) - 1)
				} else {
					set = append(set, span{heap.Int(from + int64(lo)), heap.Int(from + int64(end) - 1)})
				}
				members = members >> end << end
			}
		}
	default:
		for ends := s.Args(holes)[s.spanFrom(holes, r.lo):]; len(ends) > 0 && !s.less(r.hi, ends[0]); ends = ends[2:] {
			set = append(set, s.meet(r, span{ends[0], ends[1]}))
		}
	}
	return set
}

// appendDomain is appendSpans for an integer or a variable.
func (s *solver) appendDomain(set []span, w word) []span {
	w, st := s.look(w)
	if st == 0 {
		return append(set, span{w, w})
	}
	return s.appendSpans(set, st)
}

// appendValues appends each value of an integer or a variable, which must have few.
func (s *solver) appendValues(values []word, w word) []word {
	w, st := s.look(w)
	switch {
	case st == 0:
		values = append(values, w)
	case s.isNarrow(st):
		for r, from := s.boundsOf(st), s.Cells[st+stateMin].Int(); from <= r.hi.Int(); from += wordBits {
			for members := s.window(st, from); members != 0; members &= members - 1 {
				values = append(values, heap.Int(from+int64(bits.TrailingZeros64(members))))
			}
		}
	default:
		s.current = s.appendSpans(s.current[:0], st)
		for _, r := range s.current {
			for v := r.lo; !s.less(r.hi, v); v = s.add(v, one) {
				values = append(values, v)
			}
		}
	}
	return values
}

// unite makes a set of any spans, in place.
func (s *solver) unite(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return s.compare(a.lo, b.lo) })
	set := spans[:0]
	for _, r := range spans {
		switch last := len(set) - 1; {
		case s.isEmpty(r):
		case last >= 0 && !s.less(s.add(set[last].hi, one), r.lo):
			set[last].hi = s.most(set[last].hi, r.hi)
		default:
			set = append(set, r)
		}
	}
	return set
}

func (s *solver) appendIntersection(set, a, b []span) []span {
	for len(a) > 0 && len(b) > 0 {
		if r := s.meet(a[0], b[0]); !s.isEmpty(r) {
			set = append(set, r)
		}
		if s.less(a[0].hi, b[0].hi) {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return set
}

func (s *solver) appendComplement(set, of []span) []span {
	from := inf
	for _, r := range of {
		if r.lo != inf {
			set = append(set, span{from, s.sub(r.lo, one)})
		}
		from = s.add(r.hi, one)
	}
	if from != sup {
		set = append(set, span{from, sup})
	}
	return set
}

// intersect returns the values of w that are in a set, and whether those are all. The result
// is valid until the next call.
func (s *solver) intersect(w word, set []span) (common []span, all bool) {
	s.current = s.appendDomain(s.current[:0], w)
	s.common = s.appendIntersection(s.common[:0], s.current, set)
	return s.common, slices.Equal(s.common, s.current)
}

// restrict keeps the values of an integer or a variable that are in a set.
func (s *solver) restrict(w word, set []span) bool {
	if len(set) == 1 {
		return s.narrow(w, set[0])
	}
	set, all := s.intersect(w, set)
	if all || len(set) == 0 {
		return all
	}
	_, st := s.look(w)
	r := span{set[0].lo, set[len(set)-1].hi}
	switch {
	case len(set) == 1:
		return s.narrowState(st, r.lo, r.hi)
	case fitsBits(r):
		words := int(r.hi.Int()-r.lo.Int())/wordBits + 1
		cells := s.Fresh(s.newBits(st, r.lo, words).Addr()+bitsWords, words)
		for i, next := range set[1:] {
			for n, end := set[i].hi.Int()+1-r.lo.Int(), next.lo.Int()-r.lo.Int(); n < end; {
				count := min(end-n, wordBits-n%wordBits)
				cells[n/wordBits] &^= (1<<count - 1) << (n % wordBits) << heap.TagBits
				n += count
			}
		}
	default:
		s.Assign(st+stateHoles, s.newSpans(set))
	}
	return s.setBounds(st, r)
}

func (s *solver) newSpans(set []span) word {
	at := s.Alloc(1 + 2*len(set))
	cells := s.Fresh(at, 1+2*len(set))
	cells[0] = heap.Functor(atomSpans, 2*len(set))
	for i, r := range set {
		cells[1+2*i], cells[2+2*i] = r.lo, r.hi
	}
	return heap.Pointer(heap.TagStruct, at)
}

// overlaps reports whether x can be y plus an integer.
func (s *solver) overlaps(x, y, offset word) bool {
	x, xs := s.look(x)
	y, ys := s.look(y)
	switch {
	case ys == 0:
		return s.contains(x, s.add(y, offset))
	case xs == 0:
		return s.has(ys, s.sub(x, offset))
	}
	r := s.meet(s.boundsOf(xs), s.shift(s.boundsOf(ys), offset))
	switch {
	case s.isEmpty(r):
		return false
	case s.Cells[xs+stateHoles] == heap.Nil && s.Cells[ys+stateHoles] == heap.Nil:
		return true
	case offset.IsInt() && s.isNarrow(xs) && s.isNarrow(ys):
		for from := r.lo.Int(); from <= r.hi.Int(); from += wordBits {
			if s.window(xs, from)&s.window(ys, from-offset.Int()) != 0 {
				return true
			}
		}
		return false
	}
	s.given = s.appendSpans(s.given[:0], ys)
	for i, r := range s.given {
		s.given[i] = s.shift(r, offset)
	}
	common, _ := s.intersect(x, s.given)
	return len(common) > 0
}

// support collects the values of one variable that a constraint allows.
type support struct {
	*solver
	variable word
	// A narrow domain has its support in bits, from base on. Any other has spans.
	base  int64
	bits  []uint64
	spans []span
}

// supportOf returns an empty support, which is valid until the next call.
func (s *solver) supportOf(v word, st state) *support {
	u := &s.support
	u.solver, u.variable, u.bits, u.spans = s, v, u.bits[:0], u.spans[:0]
	if s.isNarrow(st) {
		r := s.boundsOf(st)
		u.base, u.bits = r.lo.Int(), resized(u.bits, int(r.hi.Int()-r.lo.Int())/wordBits+1)
	}
	return u
}

// allow adds the values of an integer or a variable.
func (u *support) allow(w word) {
	w, st := u.look(w)
	switch {
	case len(u.bits) == 0:
		u.spans = u.appendDomain(u.spans, w)
	case st == 0:
		if n := uint64(w.Int() - u.base); w.IsInt() && n < uint64(len(u.bits))*wordBits {
			u.bits[n/wordBits] |= 1 << (n % wordBits)
		}
	case u.isNarrow(st):
		for i := range u.bits {
			u.bits[i] |= u.window(st, u.base+int64(i)*wordBits)
		}
	default:
		u.spans = u.appendSpans(u.spans[:0], st)
		for _, r := range u.spans {
			if r = u.meet(r, u.bounds(u.variable)); !u.isEmpty(r) {
				for n := r.lo.Int() - u.base; n <= r.hi.Int()-u.base; n++ {
					u.bits[n/wordBits] |= 1 << (n % wordBits)
				}
			}
		}
	}
}

// keep removes the other values. The domain must not have changed since supportOf.
func (u *support) keep() bool {
	if len(u.bits) == 0 {
		return u.restrict(u.variable, u.unite(u.spans))
	}
	_, st := u.look(u.variable)
	return u.keepBits(st, u.base, u.bits)
}

// resized returns n zeros, in the storage of a slice if they fit.
func resized[T any](slice []T, n int) []T {
	slice = slices.Grow(slice[:0], n)[:n]
	clear(slice)
	return slice
}

var (
	rangeFunctor, unionFunctor, complementFunctor = functor("..", 2), functor(`\/`, 2), functor(`\`, 1)
	bracesFunctor, commaFunctor                   = functor("{}", 1), functor(",", 2)
)

// endOfComplement is no term. In the stack of readDomain it lies on the place in s.given at which the
// spans to be complemented start.
const endOfComplement word = 0

// readDomain returns the set of a domain such as 1..3 \/ 7, in the storage of s.given.
func (s *solver) readDomain(domain word) []span {
	s.given = s.given[:0]
	todo := append(s.values[:0], domain)
	for len(todo) > 0 {
		s.takeStep(cmp.Or(s.claimed, domain), len(todo)+len(s.given))
		d := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; d == endOfComplement {
			start := todo[len(todo)-1].Int()
			s.current = s.appendComplement(s.current[:0], s.unite(s.given[start:]))
			s.given, todo = append(s.given[:start], s.current...), todo[:len(todo)-1]
			continue
		}
		d = s.Deref(d)
		r := span{d, d}
		switch {
		case s.HasFunctor(d, unionFunctor):
			todo = append(todo, s.Args(d)...)
			continue
		case s.HasFunctor(d, complementFunctor):
			todo = append(todo, heap.Int(int64(len(s.given))), endOfComplement, s.Arg(d, 0))
			continue
		case s.HasFunctor(d, bracesFunctor):
			for d = s.Arg(d, 0); s.HasFunctor(d, commaFunctor); d = s.Arg(d, 1) {
				s.takeStep(cmp.Or(s.claimed, domain), len(todo))
				todo = append(todo, s.Arg(d, 0))
			}
			todo = append(todo, d)
			continue
		case s.HasFunctor(d, rangeFunctor):
			r = span{s.Arg(d, 0), s.Arg(d, 1)}
		}
		if r.lo.IsVar() || r.hi.IsVar() {
			panic(term.InstantiationError())
		}
		if r.lo != inf && !s.IsInteger(r.lo) || r.hi != sup && !s.IsInteger(r.hi) {
			panic(s.DomainError("clpfd_domain", domain))
		}
		s.given = append(s.given, r)
	}
	s.values = todo
	return s.unite(s.given)
}

// writeDomain is the reverse, for a set that is not empty.
func (s *solver) writeDomain(set []span) (domain word) {
	for _, r := range set {
		piece := r.lo
		if len(set) == 1 || !s.same(r.lo, r.hi) {
			piece = s.build(rangeFunctor, r.lo, r.hi)
		}
		if domain != 0 {
			piece = s.build(unionFunctor, domain, piece)
		}
		domain = piece
	}
	return domain
}
