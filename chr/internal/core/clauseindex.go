package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
)

const (
	// fewClauses is how many clauses are scanned rather than indexed.
	fewClauses = 8
	// maxIndexedArgs bounds the indexes that one predicate can get.
	maxIndexedArgs = 8
	// maxUnkeyed is how many clauses with a variable an index copies into every
	// bucket before it is given up.
	maxUnkeyed = 16
)

// argPath is an argument, or with sub >= 0 an argument of that argument.
type argPath struct{ arg, sub int }

// clauseIndex groups clauses by the key at one path.
type clauseIndex struct {
	path argPath
	// buckets is nil if the index has been given up.
	buckets map[heap.Word]clauseList
	// unkeyed has the clauses that match any key.
	unkeyed clauseList
}

func (x *clauseIndex) key(c *clause) heap.Word {
	w := c.record.Args(c.head)[x.path.arg]
	if inner := c.record.Args(w); x.path.sub >= 0 && x.path.sub < len(inner) {
		w = inner[x.path.sub]
	}
	return heap.Key(c.record, w)
}

func (x *clauseIndex) add(c *clause, first bool) {
	switch key := x.key(c); {
	case x.buckets == nil:
	case key != 0:
		bucket, ok := x.buckets[key]
		if !ok {
			bucket = clauseList{buffer: slices.Clone(x.unkeyed.items()), dead: x.unkeyed.dead}
		}
		bucket.add(c, first)
		x.buckets[key] = bucket
	case x.unkeyed.len() == maxUnkeyed:
		*x = clauseIndex{path: x.path}
	default:
		x.unkeyed.add(c, first)
		for key, bucket := range x.buckets {
			bucket.add(c, first)
			x.buckets[key] = bucket
		}
	}
}

func (x *clauseIndex) erased(c *clause) {
	switch key := x.key(c); {
	case x.buckets == nil:
	case key != 0:
		bucket := x.buckets[key]
		if bucket.erased(); bucket.len() == x.unkeyed.len() {
			delete(x.buckets, key)
		} else {
			x.buckets[key] = bucket
		}
	default:
		x.unkeyed.erased()
		for key, bucket := range x.buckets {
			bucket.erased()
			x.buckets[key] = bucket
		}
	}
}

// index returns the index of p on a path, building it at its first use.
func (m *Machine) index(p *Proc, path argPath) *clauseIndex {
	for _, x := range p.clauses.indexes {
		if x.path == path {
			return x
		}
	}
	set := m.own(p)
	x := &clauseIndex{path: path, buckets: map[heap.Word]clauseList{}}
	for _, c := range set.all.items() {
		if c.died == 0 {
			x.add(c, false)
		}
	}
	set.indexes = append(set.indexes, x)
	return x
}

// candidates returns at least the clauses of p that match the dereferenced args.
// It tries one index after another until few are left.
func (m *Machine) candidates(p *Proc, args []heap.Word) []*clause {
	if p.clauses == nil {
		return nil
	}
	best := p.clauses.all.items()
	for n, arg := range args[:min(len(args), maxIndexedArgs)] {
		best = m.narrow(p, best, argPath{n, -1}, arg)
		if len(best) <= fewClauses {
			break
		}
		inner := m.Args(arg)
		for sub, w := range inner[:min(len(inner), maxIndexedArgs/2)] {
			best = m.narrow(p, best, argPath{n, sub}, m.Deref(w))
		}
	}
	return best
}

func (m *Machine) narrow(p *Proc, best []*clause, path argPath, w heap.Word) []*clause {
	if len(best) <= fewClauses || w.IsVar() {
		return best
	}
	x := m.index(p, path)
	if x.buckets == nil {
		return best
	}
	bucket, ok := x.buckets[heap.Key(m.Cells, w)]
	if !ok {
		bucket = x.unkeyed
	}
	if items := bucket.items(); len(items) < len(best) {
		return items
	}
	return best
}
