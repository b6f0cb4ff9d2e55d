package fd

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file reads and narrows domains. A domain is two bounds, and a set that says which of the
// integers between them are left. Both bounds are. The set is called Holes, since its gaps are
// what it adds: 1..3 \/ 7 can be 1, 7 and spans(1, 3, 7, 7). It is one of:
//
//	[]                       every integer
//	bits(Var, Base, W0, ...) Base + 60*i + j for each bit j of the integer Wi; it changes in place
//	spans(Lo, Hi, ...)       those spans, which rise and do not touch; it never changes

const (
	wordBits = 60
	allBits  = 1<<wordBits - 1
	// maxBits is the width of the widest domain that is kept as bits.
	maxBits = 64 * wordBits

	bitsBase  = 2
	bitsWords = 3
)

var atomBits, atomSpans = term.Intern("bits"), term.Intern("spans")

func (s *solver) isBits(holes word) bool { return s.Cells[holes.Addr()].LentName() == atomBits }

// fitsBits reports whether a domain with these bounds can be kept as bits.
func fitsBits(r span) bool { return (r.lo & r.hi).IsInt() && r.hi.Int()-r.lo.Int() < maxBits }

// isNarrow reports whether a domain is narrow: its bounds fit as bits, and its holes are no spans.
func (s *solver) isNarrow(st state) bool {
	holes := s.Cells[st+stateHoles]
	return fitsBits(s.boundsOf(st)) && (holes == heap.Nil || s.isBits(holes))
}

// bitOf returns the cell and the bit of a value that lies between the bounds.
func (s *solver) bitOf(holes word, value int64) (cell int, bit uint64) {
	offset := uint64(value - s.Cells[holes.Addr()+bitsBase].Int())
	return holes.Addr() + bitsWords + int(offset/wordBits), offset % wordBits
}

// has reports whether an integer is in a domain.
func (s *solver) has(st state, value word) bool {
	c := s.Cells
	holes := c[st+stateHoles]
	switch {
	case s.less(value, c[st+stateMin]) || s.less(c[st+stateMax], value):
		return false
	case holes == heap.Nil:
		return true
	case s.isBits(holes):
		cell, bit := s.bitOf(holes, value.Int())
		return c[cell]>>heap.TagBits>>bit&1 != 0
	}
	return !s.less(value, s.Args(holes)[s.spanFrom(holes, value)])
}

// contains is has for an integer or a variable.
func (s *solver) contains(w, value word) bool {
	w, st := s.look(w)
	if st == 0 {
		return s.same(w, value)
	}
	return s.has(st, value)
}

// spanFrom returns the place of the first span that ends at the value or above.
func (s *solver) spanFrom(holes, value word) int {
	ends := s.Args(holes)
	low, high := 0, len(ends)/2
	for low < high {
		if middle := (low + high) / 2; s.less(ends[2*middle+1], value) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return 2 * low
}

// above returns the least member from a value on, given that there is one.
func (s *solver) above(holes, value word) word {
	if !s.isBits(holes) {
		return s.most(value, s.Args(holes)[s.spanFrom(holes, value)])
	}
	n := value.Int()
	for cell, bit := s.bitOf(holes, n); ; cell, bit = cell+1, 0 {
		if rest := uint64(s.Cells[cell]) >> heap.TagBits >> bit; rest != 0 {
			return heap.Int(n + int64(bits.TrailingZeros64(rest)))
		}
		n += int64(wordBits - bit)
	}
}

// below returns the greatest member up to a value, given that there is one.
func (s *solver) below(holes, value word) word {
	if !s.isBits(holes) {
		ends, at := s.Args(holes), s.spanFrom(holes, value)
		if s.less(value, ends[at]) {
			return ends[at-1]
		}
		return value
	}
	n := value.Int()
	for cell, bit := s.bitOf(holes, n); ; cell, bit = cell-1, wordBits-1 {
		if rest := uint64(s.Cells[cell]) >> heap.TagBits << (63 - bit); rest != 0 {
			return heap.Int(n - int64(bits.LeadingZeros64(rest)))
		}
		n -= int64(bit + 1)
	}
}

// window returns a bit for each of the 60 integers that start at from, set if it is in a narrow domain.
func (s *solver) window(st state, from int64) uint64 {
	c := s.Cells
	lo, hi := max(c[st+stateMin].Int()-from, 0), min(c[st+stateMax].Int()-from, wordBits-1)
	if lo > hi {
		return 0
	}
	members := uint64(1)<<(hi-lo+1) - 1
	if holes := c[st+stateHoles]; holes != heap.Nil {
		cell, bit := s.bitOf(holes, from+lo)
		set := uint64(c[cell]) >> heap.TagBits >> bit
		if int64(bit)+hi-lo >= wordBits {
			set |= uint64(c[cell+1]) >> heap.TagBits << (wordBits - bit)
		}
		members &= set
	}
	return members << lo
}

// size returns the number of values in a domain, or sup.
func (s *solver) size(st state) word {
	r := s.boundsOf(st)
	switch holes := s.Cells[st+stateHoles]; {
	case holes == heap.Nil:
		return s.add(s.sub(r.hi, r.lo), one)
	case s.isBits(holes):
		count := 0
		for from := r.lo.Int(); from <= r.hi.Int(); from += wordBits {
			count += bits.OnesCount64(s.window(st, from))
		}
		return heap.Int(int64(count))
	}
	count := zero
	s.current = s.appendSpans(s.current[:0], st)
	for _, r := range s.current {
		count = s.add(count, s.add(s.sub(r.hi, r.lo), one))
	}
	return count
}

// narrow keeps the values of an integer or a variable that lie in r.
func (s *solver) narrow(w word, r span) bool {
	w, st := s.look(w)
	if st == 0 {
		return s.covers(r, w)
	}
	return s.narrowState(st, r.lo, r.hi)
}

func (s *solver) narrowState(st state, lo, hi word) bool {
	old := s.boundsOf(st)
	rises, falls := s.less(old.lo, lo), s.less(hi, old.hi)
	switch {
	case !rises && !falls:
		return true
	case !rises:
		lo = old.lo
	case !falls:
		hi = old.hi
	}
	if s.less(hi, lo) {
		return false
	}
	if holes := s.Cells[st+stateHoles]; holes != heap.Nil {
		if rises {
			lo = s.above(holes, lo)
		}
		if falls {
			hi = s.below(holes, hi)
		}
		if s.less(hi, lo) {
			return false
		}
	}
	if s.same(lo, hi) {
		return s.bind(st, lo)
	}
	if rises {
		s.Assign(st+stateMin, lo)
	}
	if falls {
		s.Assign(st+stateMax, hi)
	}
	s.changed(st, true)
	return true
}

// remove takes a value from an integer or a variable.
func (s *solver) remove(w, value word) bool {
	w, st := s.look(w)
	if st == 0 {
		return !s.same(w, value)
	}
	return s.removeFrom(st, value)
}

func (s *solver) removeFrom(st state, value word) bool {
	cells := (*[onDomain + 1]word)(s.Cells[st:])
	r, holes := span{cells[stateMin], cells[stateMax]}, cells[stateHoles]
	switch {
	case !(r.lo & r.hi & value).IsInt():
		return s.cut(cells[stateVariable], span{value, value})
	case uint64(value-r.lo) > uint64(r.hi-r.lo):
		return true
	case value == r.lo:
		return s.narrowState(st, heap.Int(value.Int()+1), r.hi)
	case value == r.hi:
		return s.narrowState(st, r.lo, heap.Int(value.Int()-1))
	case holes == heap.Nil && fitsBits(r):
		holes = s.newBits(st, r.lo, int(r.hi.Int()-r.lo.Int())/wordBits+1)
	case holes == heap.Nil || !s.isBits(holes):
		return s.cut(cells[stateVariable], span{value, value})
	}
	cell, bit := s.bitOf(holes, value.Int())
	if old, mask := s.Cells[cell], word(1)<<heap.TagBits<<(bit&63); old&mask != 0 {
		s.Assign(cell, old&^mask)
		if watchers := s.Cells[st+onDomain]; watchers != heap.Nil {
			s.wake(watchers)
		}
	}
	return true
}

// cut takes a finite span of values from an integer or a variable.
func (s *solver) cut(w word, r span) bool {
	return s.isEmpty(s.meet(r, s.bounds(w))) || s.restrict(w, []span{{inf, s.sub(r.lo, one)}, {s.add(r.hi, one), sup}})
}

// newBits gives a state a set of so many fresh words, with every bit set.
func (s *solver) newBits(st state, base word, words int) word {
	at := s.Alloc(bitsWords + words)
	cells := s.Fresh(at, bitsWords+words)
	cells[0], cells[1], cells[bitsBase] = heap.Functor(atomBits, len(cells)-1), s.Cells[st+stateVariable], base
	for i := range words {
		cells[bitsWords+i] = heap.Int(allBits)
	}
	holes := heap.Pointer(heap.TagStruct, at)
	s.Assign(st+stateHoles, holes)
	return holes
}

// keepBits keeps those values of a narrow domain whose bits are in a set, which it overwrites.
// The first bit stands for base, and the set reaches the upper bound.
func (s *solver) keepBits(st state, base int64, set []uint64) bool {
	first, last, shrinks := -1, -1, false
	for i := range set {
		old := s.window(st, base+int64(i)*wordBits)
		if set[i] &= old; set[i] != 0 {
			if last = i; first < 0 {
				first = i
			}
		}
		shrinks = shrinks || set[i] != old
	}
	if !shrinks || first < 0 {
		return !shrinks
	}
	lo := heap.Int(base + int64(first*wordBits+bits.TrailingZeros64(set[first])))
	hi := heap.Int(base + int64(last*wordBits+bits.Len64(set[last])-1))
	if lo == hi {
		return s.bind(st, lo)
	}
	holes := s.newBits(st, heap.Int(base+int64(first*wordBits)), last-first+1)
	for i, members := range set[first : last+1] {
		s.Fill(holes.Addr()+bitsWords+i, heap.Int(int64(members)))
	}
	return s.setBounds(st, span{lo, hi})
}

// setBounds ends a change of the holes.
func (s *solver) setBounds(st state, r span) bool {
	old := s.boundsOf(st)
	if old.lo != r.lo {
		s.Assign(st+stateMin, r.lo)
	}
	if old.hi != r.hi {
		s.Assign(st+stateMax, r.hi)
	}
	s.changed(st, !s.same(old.lo, r.lo) || !s.same(old.hi, r.hi))
	return true
}
