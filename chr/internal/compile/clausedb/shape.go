package clausedb

// This file indexes clauses that differ only deep inside their arguments. There are too many
// places to try each, so it compares a call with a sample of the clauses that it cannot tell apart.

import (
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// sampleClauses is how many clauses a shape is made from.
	sampleClauses = 16
	// maxShapes is how many indexes with a shape a segment keeps. A new one replaces the oldest.
	maxShapes = 8
	// maxParts bounds the parts of a shape, and so the recursion on it.
	maxParts = 512
	// minKeyNodes and maxKeyNodes bound how much of a ground subterm goes into a key.
	minKeyNodes = 1 << 6
	maxKeyNodes = 1 << 16
)

// shape says which parts of some arguments make up a key. For the call p(f(X, [a, 1]), Y) it
// might take the functor of the first argument, and all of the second argument of that.
type shape []piece

// piece takes the first nodes of one argument, depth-first, and then goes on inside it.
type piece struct {
	arg, nodes int
	inner      shape
	// functor, unless it is 0, is the only one that inner applies to.
	functor heap.Word
}

func (s shape) equal(t shape) bool {
	return slices.EqualFunc(s, t, func(p, q piece) bool {
		return p.arg == q.arg && p.nodes == q.nodes && p.functor == q.functor && p.inner.equal(q.inner)
	})
}

// key folds the parts of args into a key that is not 0. It returns 0 if it meets a variable.
// Otherwise terms that unify have the same key. cells are those of a record or of the heap.
func (s shape) key(key heap.Word, cells heap.Record, args []heap.Word) heap.Word {
	for n := 0; n < len(s) && s[n].arg < len(args) && key != 0; n++ {
		p := &s[n]
		w := heap.Deref(cells, args[p.arg])
		key = foldNodes(key, cells, w, p.nodes)
		if p.inner != nil && (p.functor == 0 || p.functor == heap.Key(cells, w)) {
			key = p.inner.key(key, cells, cells.Args(w))
		}
	}
	return key
}

// foldNodes is shape.key for the first nodes of one term.
func foldNodes(key heap.Word, cells heap.Record, w heap.Word, nodes int) heap.Word {
	var buffer [8][]heap.Word
	var rest []heap.Word
	for todo := buffer[:0]; ; w, rest = rest[0], rest[1:] {
		if w = heap.Deref(cells, w); w.IsVar() {
			return 0
		}
		key = heap.Word(heap.Mix(uint64(key), heap.Key(cells, w))) | 1
		switch nodes--; {
		case nodes == 0:
			return key
		case w.IsCompound():
			if len(rest) > 0 {
				todo = append(todo, rest)
			}
			rest = cells.Args(w)
		}
		if len(rest) == 0 {
			if len(todo) == 0 {
				return key
			}
			rest, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
	}
}

// specimen is the arguments of a clause's head, or of a compound inside that.
type specimen struct {
	record heap.Record
	args   []heap.Word
}

// shaper makes a shape of the parts that are bound both in a call and in a sample of clauses.
type shaper struct {
	h *heap.Heap
	// nodes is how much is taken of a ground subterm, and parts how many more may be looked at.
	nodes, parts int
	// tolerant takes a part although a minority of the clauses have a variable there.
	tolerant bool
	// specific looks only into compounds with the call's functors.
	specific bool
}

func (m *shaper) shape(args []heap.Word, sample []specimen) (s shape) {
	cells := heap.Record(m.h.Cells)
	for n := 0; n < len(args) && m.parts > 0; n++ {
		w := m.h.Deref(args[n])
		if w.IsVar() {
			continue
		}
		m.h.Poll()
		m.parts--
		var alike []specimen
		unbound, ground := 0, foldNodes(1, cells, w, m.nodes) != 0
		for _, c := range sample {
			formal := c.args[n]
			if formal.IsVar() {
				unbound++
				continue
			}
			ground = ground && foldNodes(1, c.record, formal, m.nodes) != 0
			if w.IsCompound() && heap.Key(c.record, formal) == heap.Key(cells, w) {
				alike = append(alike, specimen{c.record, c.record.Args(formal)})
			}
		}
		p := piece{arg: n, nodes: 1}
		switch {
		case unbound > 0 && (!m.tolerant || 2*unbound > len(sample)):
			continue
		case ground:
			p.nodes = m.nodes
		case len(alike) > 0:
			if p.inner = m.shape(cells.Args(w), alike); m.specific {
				p.functor = heap.Key(cells, w)
			}
		}
		s = append(s, p)
	}
	return s
}

// miss notes that searches have tried n clauses in vain.
func (s *segment) miss(n int) {
	// Clones share the count, so it is left alone when it can be.
	if s.patience.Load() > 0 {
		s.patience.Add(-int64(n))
	}
}

// deepen builds an index that rules out at least half of the candidates of a call, if it finds
// a shape for one. The next try waits until searches have wasted about as much as this one took.
func (s *segment) deepen(h *heap.Heap, args []heap.Word, best *choice) {
	sample, nodes := s.sample(h, best), minKeyNodes
	for _, c := range sample {
		nodes = max(nodes, min(1<<bits.Len(uint(len(c.record))), maxKeyNodes))
	}
	s.patience.Store(int64(best.count) + int64(sampleClauses*nodes))
	for _, m := range []shaper{{}, {specific: true}, {tolerant: true}, {tolerant: true, specific: true}} {
		m.h, m.nodes, m.parts = h, nodes, maxParts
		found := m.shape(args, sample)
		key, others := found.key(1, h.Cells, args), 0
		for _, c := range sample {
			if own := found.key(1, c.record, c.args); own != 0 && own != key {
				others++
			}
		}
		if key != 0 && 2*others >= len(sample) && !slices.ContainsFunc(s.built(), func(x *index) bool { return x.shape.equal(found) }) {
			s.patience.Add(int64(s.count))
			best.consider(s.build(h, path{}, found), key)
			return
		}
	}
}

// sample returns live candidates, spread over all of them.
func (s *segment) sample(h *heap.Heap, c *choice) (sample []specimen) {
	// Each is taken from a stretch of its own, at a place that follows no period of the clauses.
	stretch, passed := max(uint32(c.count)/sampleClauses, 1), uint32(0)
	for _, n := range [...]int32{c.keyed, c.unkeyed} {
		for ; n != 0; n = c.index.cell(n).next {
			h.Poll()
			if e := s.entry(c.index.cell(n).at); e.died == 0 {
				if passed%stretch == scatter(passed/stretch+1)%stretch {
					sample = append(sample, specimen{s.record(e), e.args(s.record(e))})
				}
				passed++
			}
		}
	}
	return sample
}

// HasDeepKeys reports whether searches have needed an index with a shape.
func (s *Set) HasDeepKeys() bool {
	return slices.ContainsFunc(s.layers(), func(l *layer) bool { return slices.ContainsFunc(l.built(), (*index).hasShape) })
}

func (x *index) hasShape() bool { return x.shape != nil }
