package clausedb

// This file drops dead clauses without making a new layer. A predicate whose
// clauses come and go then gives Go's collector nothing to do.

import "github.com/gochr/gochr/chr/internal/run/heap"

// maxCompacted bounds the time of Compact, which cannot be cancelled.
const maxCompacted = 1 << 17

// WantsCompacting reports whether Compact would be worth its time. It says so a little before
// Tidy would copy the layer, so that there are several chances to find no search running.
func (s *Set) WantsCompacting() bool {
	return s != nil && s.own != nil && s.own.deadBytes > s.own.bytes+spareBytes/2
}

// IsUsedBy reports whether a search is in the way of Compact.
func (s *Set) IsUsedBy(c *Cursor) bool {
	return c.More() && (c.layer == s.own || c.route != nil && c.route.own.layer == s.own)
}

// Compact moves the set's own live clauses together, or else copies them if that
// frees much memory. Every Clause becomes invalid, and so does any search that uses the set.
func (s *Set) Compact(poll func()) {
	l := s.own
	if l.count > maxCompacted || l.code.root != nil || l.isOversized() {
		s.copyOwn(poll)
		return
	}
	count, origins := l.count, l.origins
	l.count, l.filling, l.origins, l.deadBytes = 0, 0, origins[:0], 0
	for n, chunk := range l.chunks {
		l.chunks[n] = chunk[:0]
	}
	l.all.clear()
	for _, x := range l.built() {
		x.clear()
	}
	// An entry, a record or an origin only ever moves down, so none is overwritten before it is read.
	for at := range count {
		e := *l.entry(at)
		if e.died != 0 {
			continue
		}
		record := heap.Record(l.chunks[e.chunk][e.start : uint32(e.start)+e.size])
		if e.origin != 0 {
			l.origins = append(l.origins, origins[e.origin-1])
			e.origin = uint32(len(l.origins))
		}
		l.enter(record, e)
	}
}

// isOversized reports whether the segment has far more memory than it has used
// since it was last compacted, or a chunk that only a large record should have.
func (s *segment) isOversized() bool {
	used, capacity := 0, 0
	for _, chunk := range s.chunks {
		if used, capacity = used+len(chunk), capacity+cap(chunk); cap(chunk) > chunkWords {
			return true
		}
	}
	return capacity > 4*used || s.room() > 3*int(s.count)
}

// clear empties an index, and keeps its memory.
func (x *index) clear() {
	clear(x.buckets)
	clear(x.chains)
	clear(x.links)
	*x = index{path: x.path, shape: x.shape, buckets: x.buckets, chains: x.chains[:0], links: x.links[:0]}
}
