package clausedb

import (
	"cmp"
	"math"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// chunkWords is the size up to which chunks double.
	chunkWords = 1 << 15
	// pageEntries is how many entries a page has. Only the first grows to that by copying.
	pageEntries = 1 << 11
	// pollClauses is how many clauses are copied, indexed or tried between polls.
	pollClauses = 1 << 12
	// maxClauses leaves room in 31 bits for the links that erasing copies.
	maxClauses = 1 << 29
)

// segment holds clauses in the order in which they were added. Apart from their
// origins they have no Go pointers, and so give Go's collector nothing to do.
type segment struct {
	pages  [][]entry
	count  int32
	chunks [][]heap.Word
	// filling is the chunk that takes the next record. Later ones are empty.
	filling int
	origins []term.Origin
	// fronts says that some clause was added to the front.
	fronts bool

	// all is the index that has no keys. The others are built when a search first
	// needs them, by one goroutine at a time.
	all      index
	indexes  atomic.Pointer[[]*index]
	building sync.Mutex
	// patience is how many more clauses may be tried in vain before deepen is worth its time.
	patience atomic.Int64
}

type entry struct {
	// born and died are times on the set's clock. died is 0 until it is erased.
	born, died uint64
	// origin is one more than a position in origins, or 0.
	origin uint32
	// The record is chunks[chunk][start:][:size].
	chunk, size uint32
	start       uint16
	rule, front bool
}

// args returns the record from the arguments of its head on.
func (e *entry) args(record heap.Record) []heap.Word {
	head := record[0]
	if e.rule {
		head = record[head.Addr()+1]
	}
	switch head.Tag() {
	case heap.TagStruct:
		return record[head.Addr()+1:]
	case heap.TagList:
		return record[head.Addr():]
	}
	return nil
}

func newSegment(clauses int) *segment {
	s := &segment{pages: [][]entry{make([]entry, min(clauses, pageEntries))}}
	s.all.links = make([]link, 1, 1+clauses)
	return s
}

func (s *segment) entry(at int32) *entry {
	return &s.pages[uint32(at)/pageEntries][uint32(at)%pageEntries]
}

// room returns how many more entries fit in the pages.
func (s *segment) room() int {
	last := len(s.pages) - 1
	return last*pageEntries + len(s.pages[last]) - int(s.count)
}

func (s *segment) record(e *entry) heap.Record { return s.chunks[e.chunk][e.start:][:e.size:e.size] }

// origin returns nil for a clause that has none.
func (s *segment) origin(e *entry) *term.Origin {
	if e.origin == 0 {
		return nil
	}
	return &s.origins[e.origin-1]
}

func (s *segment) built() []*index {
	if indexes := s.indexes.Load(); indexes != nil {
		return *indexes
	}
	return nil
}

// add stores a clause and returns its position. Whatever may panic comes first.
func (s *segment) add(record heap.Record, born uint64, rule, front bool, origin *term.Origin, poll func()) int32 {
	if s.count == maxClauses || len(record) > math.MaxUint32 {
		panic(term.ResourceError("program_size"))
	}
	for _, x := range s.built() {
		x.reserve(poll)
	}
	switch {
	case s.room() > 0:
	case s.count < pageEntries:
		page := make([]entry, min(2*s.count+1, pageEntries))
		copy(page, s.pages[0])
		s.pages[0] = page
	default:
		s.pages = append(s.pages, make([]entry, pageEntries))
	}

	e := entry{born: born, rule: rule, front: front}
	if origin != nil {
		s.origins = append(s.origins, *origin)
		e.origin = uint32(len(s.origins))
	}
	return s.enter(record, e)
}

// enter is add once there is room, for an entry that lacks only the record's place.
func (s *segment) enter(record heap.Record, e entry) int32 {
	at := s.count
	record = s.store(record, &e)
	*s.entry(at), s.count, s.fronts = e, at+1, s.fronts || e.front
	s.all.link(&s.all.unkeyed, at, e.front)
	for _, x := range s.built() {
		x.add(x.key(record, &e), at, e.front)
	}
	return at
}

// store copies a record to the chunk that is being filled, or to a later one.
func (s *segment) store(record heap.Record, e *entry) heap.Record {
	for ; s.filling < len(s.chunks); s.filling++ {
		if chunk := s.chunks[s.filling]; cap(chunk)-len(chunk) >= len(record) {
			break
		}
	}
	if s.filling == len(s.chunks) {
		// Guess that the free entries will be filled with clauses of this size.
		size := min(len(record), 16) * s.room()
		if s.filling > 0 {
			size = 2 * cap(s.chunks[s.filling-1])
		}
		if size = min(size, chunkWords); len(record) > size/2 {
			size = len(record)
		}
		s.chunks = append(s.chunks, make([]heap.Word, 0, size))
	}
	chunk := &s.chunks[s.filling]
	start := len(*chunk)
	e.chunk, e.start, e.size = uint32(s.filling), uint16(start), uint32(len(record))
	*chunk = (*chunk)[:start+len(record)]
	copy((*chunk)[start:], record)
	return (*chunk)[start:]
}

// erase marks a clause as dead in a segment that is not frozen.
func (s *segment) erase(e *entry, clock uint64) {
	e.died = clock
	s.all.unlink(&s.all.unkeyed, s)
	for _, x := range s.built() {
		x.remove(x.key(s.record(e), e), s)
	}
}

// find returns the position of the clause that was born at that time.
func (s *segment) find(born uint64) (int32, bool) {
	at, ok := sort.Find(int(s.count), func(at int) int { return cmp.Compare(born, s.entry(int32(at)).born) })
	return int32(at), ok
}

// precedes reports whether the clause at a comes before that at b.
func (s *segment) precedes(a, b int32) bool {
	if a > b {
		return s.entry(a).front
	}
	return !s.entry(b).front
}

func (s *segment) records(visit func([]heap.Word)) {
	for _, chunk := range s.chunks {
		visit(chunk)
	}
}
