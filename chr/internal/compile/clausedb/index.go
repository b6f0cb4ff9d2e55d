package clausedb

import (
	"math/bits"
	"slices"
	"time"

	"github.com/gochr/gochr/chr/internal/run/heap"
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

// path says what an index looks at. args has a bit for each argument that is part of the key.
// If inner is not 0, args has just one, and the key is an argument of that, counting from 1.
// In p(a, f(b, c)), the path {0b11, 0} looks at a and f/2, and {0b10, 2} at c.
type path struct {
	args  uint16
	inner uint8
}

// key returns the key of a clause, which is 0 if it matches any.
func (x *index) key(record heap.Record, e *entry) heap.Word {
	p, args := x.path, e.args(record)
	if x.hasShape() {
		return x.shape.key(1, record, args)
	}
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

// index returns the index on a path, building it at its first use.
func (s *segment) index(h *heap.Heap, p path) *index {
	for _, x := range s.built() {
		if x.path == p {
			return x
		}
	}
	return s.build(h, p, nil)
}

// build makes the index with a path, or else with a shape. It returns nil if the segment has
// too many indexes for this one.
func (s *segment) build(h *heap.Heap, p path, deep shape) *index {
	if len(s.built()) >= maxIndexes && bits.OnesCount16(p.args) > 1 {
		return nil
	}
	// Waiting for another clone must not delay a cancellation.
	for !s.building.TryLock() {
		h.Poll()
		time.Sleep(100 * time.Microsecond)
	}
	defer s.building.Unlock()
	built, shapes := s.built(), 0
	for _, x := range built {
		if x.path == p && x.shape.equal(deep) {
			return x
		} else if x.hasShape() {
			shapes++
		}
	}
	live := int(s.all.unkeyed.live)
	// Each clause may have a key of its own, or all may share a few, so a large table starts
	// smaller and grows.
	x := &index{path: p, shape: deep, buckets: make([]bucket, 2<<bits.Len(uint(min(live+s.room(), pollClauses-1))))}
	poll := h.Poll
	for at := range s.count {
		if e := s.entry(at); e.died == 0 {
			h.Poll()
			x.reserve(poll)
			x.add(x.key(s.record(e), e), at, e.front)
		}
	}
	if deep == nil {
		built = append(slices.Clip(built), x)
	} else {
		// Those with a shape come first, newest first. A search can go on in one that is dropped.
		built = slices.Concat([]*index{x}, built[:min(shapes, maxShapes-1)], built[shapes:])
	}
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
		if head, live := x.find(key); live+x.unkeyed.live < c.count {
			*c = choice{candidates{x, head, x.unkeyed.head}, live + x.unkeyed.live}
		}
	}
	return c.count <= fewClauses
}

// lone is a short cut for the usual look-up of a fact by its key. If an index on one bound
// argument leaves at most one clause, it returns the position of that, or -1, and true.
func (s *segment) lone(cells, args []heap.Word) (at int32, ok bool) {
	for _, x := range s.built() {
		n := bits.TrailingZeros16(x.path.args)
		if x.path == (path{args: 1 << n}) && !x.hasShape() && x.unkeyed.live == 0 && n < len(args) && !args[n].IsVar() {
			group := x.bucket(hash(heap.Key(cells, args[n]))).group
			if group == 0 || group == vacated {
				return -1, true
			}
			return ^group, group < 0
		}
	}
	return 0, false
}

// candidates tries one index after another until few clauses are left for the
// dereferenced args: those with a shape, the first argument that is bound, all of those
// together, each of them and its arguments, and at last a new shape.
func (s *segment) candidates(h *heap.Heap, args []heap.Word) candidates {
	best := choice{candidates{index: &s.all, keyed: s.all.unkeyed.head}, s.all.unkeyed.live}
	if best.count <= fewClauses || len(args) == 0 {
		return best.candidates
	}
	for _, x := range s.built() {
		if !x.hasShape() {
			break
		}
		if key := x.shape.key(1, h.Cells, args); key != 0 && best.consider(x, key) {
			return best.candidates
		}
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
	if best.count > fewClauses && s.patience.Load() <= 0 && slices.ContainsFunc(args, func(w heap.Word) bool { return !w.IsVar() }) {
		s.deepen(h, args, &best)
	}
	return best.candidates
}
