package clausedb

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// index groups the clauses of a segment by key, in an open hash table. Keys with
// the same hash share a group, which is harmless: a search tests each clause.
type index struct {
	// An index has either a path or a shape.
	path  path
	shape shape
	// buckets has a power of two for its length, and used of them have a group.
	buckets []bucket
	used    int
	// unkeyed has the clauses that match any key.
	unkeyed chain
	// The first of the chains and of the links is not used, so that 0 can mean none.
	chains []chain
	links  []link
}

// bucket is small, and holds a lone clause itself, because in a large table each
// step of a look-up waits for memory.
type bucket struct {
	hash uint32
	// group is 0 in a bucket that was never used, and vacated once its clauses have
	// died. Otherwise it is a place in chains, or ^at for a lone clause.
	group int32
}

const vacated = math.MaxInt32

// chain is a list of clauses in order. Some may be dead, but not the first.
type chain struct{ head, tail, live, dead int32 }

// link is a cell of a chain. Once next is not 0 it never changes.
type link struct{ at, next int32 }

const golden = 0x9e3779b97f4a7c15

// hash keeps consecutive integers, and atoms, consecutive.
func hash(key heap.Word) uint32 {
	const low = math.MaxUint32 << heap.TagBits
	return uint32(key>>heap.TagBits) + uint32(uint64(key&^low)*golden>>32)
}

// home returns where the search for a hash starts. It keeps neighbours together,
// for the programs that count through their keys.
func (x *index) home(hash uint32) uint32 {
	mask := uint32(len(x.buckets) - 1)
	return (hash + scatter(scatter(hash&^mask))) & mask
}

func scatter(n uint32) uint32 { return uint32(uint64(n) * golden >> 32) }

// bucket returns the one that has a hash, or else the unused one that would get it.
// After a collision it jumps far, since consecutive keys fill long runs of buckets.
func (x *index) bucket(hash uint32) *bucket {
	for i := x.home(hash); ; i = (i + (scatter(hash) | 1)) & uint32(len(x.buckets)-1) {
		if b := &x.buckets[i]; b.hash == hash || b.group == 0 {
			return b
		}
	}
}

// find returns where the clauses with a key start, for cell, and how many are alive.
func (x *index) find(key heap.Word) (head, live int32) {
	switch group := x.bucket(hash(key)).group; {
	case group < 0:
		return group, 1
	case group == 0 || group == vacated:
		return 0, 0
	default:
		return x.chains[group].head, x.chains[group].live
	}
}

// cell returns link n. A lone clause has none stored, so for its negative n one is made up.
func (x *index) cell(n int32) link {
	if n < 0 {
		return link{at: ^n}
	}
	return x.links[n]
}

// reserve makes room for one more key.
func (x *index) reserve(poll func()) {
	if 2*x.used >= len(x.buckets) {
		x.grow(poll)
	}
}

func (x *index) grow(poll func()) {
	grown := index{buckets: make([]bucket, 2*len(x.buckets))}
	for n, b := range x.buckets {
		if n%pollClauses == pollClauses-1 {
			poll()
		}
		if b.group != 0 && b.group != vacated {
			*grown.bucket(b.hash) = b
			grown.used++
		}
	}
	x.buckets, x.used = grown.buckets, grown.used
}

// add enters a clause, for which reserve has made room.
func (x *index) add(key heap.Word, at int32, front bool) {
	if key == 0 {
		x.link(&x.unkeyed, at, front)
		return
	}
	b := x.bucket(hash(key))
	switch lone := ^b.group; {
	case b.group == 0:
		x.used++
		fallthrough
	case b.group == vacated:
		*b = bucket{hash(key), ^at}
		return
	case b.group < 0:
		b.group = extend(&x.chains)
		x.link(&x.chains[b.group], lone, false)
	}
	x.link(&x.chains[b.group], at, front)
}

// remove notes that a clause with this key has died.
func (x *index) remove(key heap.Word, s *segment) {
	if key == 0 {
		x.unlink(&x.unkeyed, s)
		return
	}
	b := x.bucket(hash(key))
	if b.group < 0 || x.chains[b.group].live == 1 {
		b.group = vacated
	} else {
		x.unlink(&x.chains[b.group], s)
	}
}

// extend adds a zero element and returns its place, which is never 0.
func extend[T any](s *[]T) int32 {
	n := max(len(*s), 1)
	if n >= cap(*s) {
		// Append would grow by only a quarter at a time.
		*s = append(make([]T, 0, 2*n), *s...)
	}
	*s = (*s)[:n+1]
	return int32(n)
}

// link puts a clause at the front or the end of a chain.
func (x *index) link(c *chain, at int32, front bool) {
	n := extend(&x.links)
	x.links[n].at = at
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
func (x *index) unlink(c *chain, s *segment) {
	if c.live--; c.live == 0 {
		*c = chain{}
		return
	}
	for c.dead++; s.entry(x.links[c.head].at).died != 0; c.dead-- {
		c.head = x.links[c.head].next
	}
	if c.dead > c.live+1 {
		n := c.head
		for *c = (chain{}); n != 0; n = x.links[n].next {
			if at := x.links[n].at; s.entry(at).died == 0 {
				x.link(c, at, false)
			}
		}
	}
}
