package clausedb

import (
	"math/bits"
	"time"

	"github.com/gochr/gochr/chr/internal/heap"
)

const (
	// fewClauses is how many clauses are scanned rather than indexed.
	fewClauses = 8
	// maxIndexedArgs and maxIndexedInner bound the arguments, and the arguments of
	// each of those, that get an index.
	maxIndexedArgs  = 16
	maxIndexedInner = 4
	// maxIndexes is how many a segment may have and still get one that combines
	// arguments, of which there could be thousands.
	maxIndexes = 12
)

// path says what an index looks at: the arguments whose bits are set in args, or
// if inner is not 0 that argument, counting from 1, of the only one.
type path struct {
	args  uint16
	inner uint8
}

// key returns the key of a clause, which is 0 if it matches any.
func (p path) key(record heap.Record, e *entry) heap.Word {
	args := record[e.args:]
	if p.inner == 0 {
		return p.combine(record, args)
	}
	w := args[bits.TrailingZeros16(p.args)]
	if inner := record.Args(w); int(p.inner) <= len(inner) {
		w = inner[p.inner-1]
	}
	return heap.Key(record, w)
}

// combine returns the key of the arguments of a path that is not an inner one.
func (p path) combine(cells, args []heap.Word) heap.Word {
	key := heap.Key(cells, args[bits.TrailingZeros16(p.args)])
	for rest := p.args & (p.args - 1); rest != 0 && key != 0; rest &= rest - 1 {
		next := heap.Key(cells, args[bits.TrailingZeros16(rest)])
		if next == 0 {
			return 0
		}
		key = heap.Word(heap.Mix(heap.Mix(0, key), next)) | 1
	}
	return key
}

// index groups the clauses of a segment by key, in an open hash table.
type index struct {
	path path
	// buckets has a power of two for its length, and keys of them are in use.
	buckets []bucket
	keys    int
	// unkeyed has the clauses that match any key.
	unkeyed chain
	// links holds all the chains. The first is not used, so that 0 can end one.
	links []link
}

type bucket struct {
	key heap.Word
	chain
}

// chain is a list of clauses in order. Some may be dead, but not the first.
type chain struct{ head, tail, live, dead int32 }

// link is a cell of a chain. Once next is not 0 it never changes.
type link struct{ at, next int32 }

// bucket returns the one that has a key, or else the empty one that would get it.
func (x *index) bucket(key heap.Word) *bucket {
	buckets := x.buckets
	mask := uint64(len(buckets) - 1)
	for i := uint64(key) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i++ {
		if b := &buckets[i&mask]; b.key == key || b.key == 0 {
			return b
		}
	}
}

// chain returns the chain for a key that a clause has.
func (x *index) chain(key heap.Word) *chain {
	if key == 0 {
		return &x.unkeyed
	}
	b := x.bucket(key)
	if b.key == 0 {
		b.key = key
		x.keys++
	}
	return &b.chain
}

// reserve makes room for one more key.
func (x *index) reserve(poll func()) {
	if 3*x.keys >= 2*len(x.buckets) {
		x.grow(poll)
	}
}

func (x *index) grow(poll func()) {
	grown := index{buckets: make([]bucket, 2*len(x.buckets))}
	for n, b := range x.buckets {
		if n%pollClauses == pollClauses-1 {
			poll()
		}
		if b.live > 0 {
			*grown.chain(b.key) = b.chain
		}
	}
	x.buckets, x.keys = grown.buckets, grown.keys
}

func (x *index) add(record heap.Record, e *entry, at int32) {
	x.link(x.chain(x.path.key(record, e)), at, e.front)
}

// link puts a clause at the front or the end of a chain.
func (x *index) link(c *chain, at int32, front bool) {
	if len(x.links) == cap(x.links) {
		x.links = doubled(x.links, func() {})
		x.links = x.links[:max(len(x.links), 1)]
	}
	n := int32(len(x.links))
	x.links = x.links[:n+1]
	x.links[n] = link{at: at}
	switch c.live++; {
	case c.head == 0:
		c.head, c.tail = n, n
	case front:
		x.links[n].next, c.head = c.head, n
	default:
		x.links[c.tail].next, c.tail = n, n
	}
}

// unlink notes that a clause of a chain has died. Searches may be anywhere along
// the chain, so dead clauses go only by skipping its start or by copying the rest.
func (x *index) unlink(c *chain, entries []entry) {
	if c.live--; c.live == 0 {
		*c = chain{}
		return
	}
	for c.dead++; entries[x.links[c.head].at].died != 0; c.dead-- {
		c.head = x.links[c.head].next
	}
	if c.dead > c.live+1 {
		n := c.head
		for *c = (chain{}); n != 0; n = x.links[n].next {
			if at := x.links[n].at; entries[at].died == 0 {
				x.link(c, at, false)
			}
		}
	}
}

// index returns the index on a path, building it at its first use.
func (s *segment) index(h *heap.Heap, p path) *index {
	for _, x := range s.built() {
		if x.path == p {
			return x
		}
	}
	return s.build(h, p)
}

// build returns nil if the segment has too many indexes for this one.
func (s *segment) build(h *heap.Heap, p path) *index {
	if len(s.built()) >= maxIndexes && bits.OnesCount16(p.args) > 1 {
		return nil
	}
	// Waiting for another clone must not delay a cancellation.
	for !s.building.TryLock() {
		h.Poll()
		time.Sleep(100 * time.Microsecond)
	}
	defer s.building.Unlock()
	built := s.built()
	for _, x := range built {
		if x.path == p {
			return x
		}
	}
	live := int(s.all.unkeyed.live)
	x := &index{
		path: p, links: make([]link, 1, 1+cap(s.entries)),
		// The clauses may have as many keys, or very few.
		buckets: make([]bucket, 2<<bits.Len(uint(min(live, pollClauses-1)))),
	}
	poll := h.Poll
	for at := range s.entries {
		if e := &s.entries[at]; e.died == 0 {
			h.Poll()
			x.reserve(poll)
			x.add(s.record(e), e, int32(at))
		}
	}
	built = append(built[:len(built):len(built)], x)
	s.indexes.Store(&built)
	return x
}

// candidates are two chains of an index that together have every clause that a
// call may match.
type candidates struct {
	index          *index
	keyed, unkeyed int32
}

// choice is the best candidates so far.
type choice struct {
	candidates
	count int32
}

// consider takes the candidates for a key if they are fewer, and reports whether
// few are left.
func (c *choice) consider(x *index, key heap.Word) bool {
	if x != nil {
		if b := x.bucket(key); b.live+x.unkeyed.live < c.count {
			*c = choice{candidates{x, b.head, x.unkeyed.head}, b.live + x.unkeyed.live}
		}
	}
	return c.count <= fewClauses
}

// candidates tries one index after another until few clauses are left for the
// dereferenced args: the first that is bound, all of those together, and then each
// of them and its arguments.
func (s *segment) candidates(h *heap.Heap, args []heap.Word) candidates {
	best := choice{candidates{index: &s.all, keyed: s.all.unkeyed.head}, s.all.unkeyed.live}
	if best.count <= fewClauses {
		return best.candidates
	}
	var bound uint16
	for n, arg := range args[:min(len(args), maxIndexedArgs)] {
		if !arg.IsVar() {
			bound |= 1 << n
		}
	}
	for rest := bound; rest != 0; rest &= rest - 1 {
		arg, single := args[bits.TrailingZeros16(rest)], path{args: rest & -rest}
		if best.consider(s.index(h, single), heap.Key(h.Cells, arg)) {
			break
		}
		if all := (path{args: bound}); rest == bound && all != single && best.consider(s.index(h, all), all.combine(h.Cells, args)) {
			break
		}
		inner := h.Args(arg)
		for n, w := range inner[:min(len(inner), maxIndexedInner)] {
			if w = h.Deref(w); !w.IsVar() && best.consider(s.index(h, path{single.args, uint8(n + 1)}), heap.Key(h.Cells, w)) {
				return best.candidates
			}
		}
	}
	return best.candidates
}
