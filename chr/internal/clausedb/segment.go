package clausedb

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// chunkWords is the size up to which chunks double.
	chunkWords = 1 << 15
	// pollClauses is how many clauses are copied, indexed or tried between polls.
	pollClauses = 1 << 12
	// maxClauses leaves room in 31 bits for the links that erasing copies.
	maxClauses = 1 << 29
)

// segment holds clauses in the order in which they were added. Apart from their
// origins they have no Go pointers, and so give Go's collector nothing to do.
type segment struct {
	entries []entry
	chunks  [][]heap.Word
	origins []term.Origin
	// fronts says that some clause was added to the front.
	fronts bool

	// all is the index that has no keys. The others are built when a search first
	// needs them, by one goroutine at a time.
	all      index
	indexes  atomic.Pointer[[]*index]
	building sync.Mutex
}

type entry struct {
	// born and died are times on the set's clock. died is 0 until it is erased.
	born, died uint64
	// The record is chunks[chunk][start:end], and the arguments of its head start
	// at its cell args.
	chunk, start, end, args uint32
	// origin is one more than a position in origins, or 0.
	origin      uint32
	rule, front bool
}

func newSegment(clauses int) *segment {
	s := &segment{entries: make([]entry, 0, clauses)}
	s.all.links = make([]link, 1, 1+clauses)
	return s
}

func (s *segment) record(e *entry) heap.Record { return s.chunks[e.chunk][e.start:e.end:e.end] }

var noOrigin term.Origin

func (s *segment) origin(e *entry) *term.Origin {
	if e.origin == 0 {
		return &noOrigin
	}
	return &s.origins[e.origin-1]
}

func (s *segment) built() []*index {
	if indexes := s.indexes.Load(); indexes != nil {
		return *indexes
	}
	return nil
}

// add stores a clause of which e has the birth and the flags, and returns its
// position. Whatever may panic comes first.
func (s *segment) add(record heap.Record, e entry, origin *term.Origin, poll func()) int32 {
	if len(s.entries) == maxClauses || len(record) > math.MaxUint32 {
		panic(term.ResourceError("program_size"))
	}
	if len(s.entries) == cap(s.entries) {
		s.entries = doubled(s.entries, poll)
	}
	indexes := s.built()
	for _, x := range indexes {
		x.reserve(poll)
	}

	head := record[0]
	if e.rule {
		head = record.Args(head)[0]
	}
	if e.args = 0; head.IsStruct() {
		e.args = uint32(head.Addr() + 1)
	} else if head.IsList() {
		e.args = uint32(head.Addr())
	}
	if e.origin = 0; origin.Line != 0 || *origin != noOrigin {
		s.origins = append(s.origins, *origin)
		e.origin = uint32(len(s.origins))
	}
	s.store(record, &e)
	at := int32(len(s.entries))
	s.entries, s.fronts = append(s.entries, e), s.fronts || e.front

	s.all.link(&s.all.unkeyed, at, e.front)
	for _, x := range indexes {
		x.add(record, &e, at)
	}
	return at
}

// store copies a record to the last chunk, or to a new one.
func (s *segment) store(record heap.Record, e *entry) {
	last := len(s.chunks) - 1
	if last < 0 || cap(s.chunks[last])-len(s.chunks[last]) < len(record) {
		// The entries tell how many clauses are expected, and this one their size.
		size := min(len(record), 16) * (cap(s.entries) - len(s.entries))
		if last >= 0 {
			size = 2 * cap(s.chunks[last])
		}
		if size = min(size, chunkWords); len(record) > size/2 {
			size = len(record)
		}
		s.chunks, last = append(s.chunks, make([]heap.Word, 0, size)), last+1
	}
	chunk := &s.chunks[last]
	e.chunk, e.start, e.end = uint32(last), uint32(len(*chunk)), uint32(len(*chunk)+len(record))
	*chunk = (*chunk)[:e.end]
	copy((*chunk)[e.start:], record)
}

// doubled returns a copy with twice the room. Append would grow by a quarter at a
// time, and could not be cancelled.
func doubled[T any](s []T, poll func()) []T {
	grown := make([]T, 0, max(2*len(s), 2))
	for piece := range slices.Chunk(s, 16*pollClauses) {
		if len(grown) > 0 {
			poll()
		}
		grown = append(grown, piece...)
	}
	return grown
}

// erase marks a clause as dead in a segment that is not frozen.
func (s *segment) erase(at int32, clock uint64) {
	e := &s.entries[at]
	e.died = clock
	s.all.unlink(&s.all.unkeyed, s.entries)
	for _, x := range s.built() {
		x.unlink(x.chain(x.path.key(s.record(e), e)), s.entries)
	}
}

// find returns the position of the clause that was born at that time.
func (s *segment) find(born uint64) (int32, bool) {
	at, ok := slices.BinarySearchFunc(s.entries, born, func(e entry, born uint64) int { return cmp.Compare(e.born, born) })
	return int32(at), ok
}

// precedes reports whether the clause at a comes before that at b.
func (s *segment) precedes(a, b int32) bool {
	if a > b {
		return s.entries[a].front
	}
	return !s.entries[b].front
}

func (s *segment) records(visit func([]heap.Word)) {
	for _, chunk := range s.chunks {
		visit(chunk)
	}
}
