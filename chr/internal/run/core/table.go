package core

// This file stores tables: it finds the table of a call, and adds an answer unless it is there already.

import (
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// table has the answers to a call and to all its variants.
//
// The call is the heap.Variant of its arguments, apart from those with a mode. An answer is a Variant too.
// Its key has the values of the call's variables, and its rest those of the arguments with a mode.
type table struct {
	predicate *tabled
	// next is in the same bucket.
	next *table
	// words has the call, and from first on the answers, each after its answerHeader.
	words       []heap.Word
	first, hash uint32
	// depth is the table's place in tables.incomplete, or else completeTable or droppedTable.
	depth int32
}

const (
	completeTable = -1
	droppedTable  = -2

	// tableBytes allows for a table's bucket, and incompleteBytes for its generator.
	tableBytes      = 80
	incompleteBytes = 160
	// maxTableWords lets an answerHeader hold two lengths.
	maxTableWords = 1<<29 - 1
	// unindexedAnswers is how many answers are searched one by one.
	unindexedAnswers = 4
	// An index of batchedIndex entries outgrows the processor's cache. Answers then enter it batchWords at a time.
	batchedIndex = 1 << 14
	batchWords   = 128
)

// answerHeader has an answer's length and its Split, and whether a better answer has replaced
// it. It is tagged as an integer, so that the search for live atoms passes over it.
type answerHeader heap.Word

const replacedAnswer answerHeader = 1 << heap.TagBits

func headerOf(v heap.Variant) answerHeader {
	return answerHeader(heap.Int(int64(len(v.Words))<<30 | int64(v.Split)<<1))
}

func (h answerHeader) size() int  { return int(h >> (30 + heap.TagBits)) }
func (h answerHeader) split() int { return int(h>>(1+heap.TagBits)) & maxTableWords }

// answerAt returns the answer whose header is words[at].
func (t *table) answerAt(at int) heap.Variant {
	h := answerHeader(t.words[at])
	return heap.Variant{Words: t.words[at+1:][:h.size()], Split: h.split()}
}

// skipReplaced returns where the first answer from at on is that still counts, or len(t.words).
func (t *table) skipReplaced(at int) int {
	for at < len(t.words) && answerHeader(t.words[at])&replacedAnswer != 0 {
		at += 1 + answerHeader(t.words[at]).size()
	}
	return at
}

// isProved reports whether the call has no variables and has succeeded. No other answer is then possible.
func (t *table) isProved() bool { return len(t.words) == int(t.first)+1 }

func hashWords(words []heap.Word) uint32 {
	var hash uint64
	// The processor works on the four words at once.
	for ; len(words) >= 8; words = words[4:] {
		hash = heap.Mix(hash, heap.Word(heap.Mix(1, words[0])+heap.Mix(2, words[1])*3+heap.Mix(3, words[2])*5+heap.Mix(4, words[3])*7))
	}
	for _, w := range words {
		hash = heap.Mix(hash, w)
	}
	return uint32(hash)
}

func (p *tabled) bucket(hash uint32) **table { return &p.buckets[int(hash)&(len(p.buckets)-1)] }

func (p *tabled) all(yield func(*table) bool) {
	for _, t := range p.buckets {
		for ; t != nil; t = t.next {
			if !yield(t) {
				return
			}
		}
	}
}

// rehash makes n buckets, which is a power of two or 0.
func (p *tabled) rehash(n int) {
	old := p.buckets
	p.buckets = make([]*table, n)
	for _, t := range old {
		for t != nil {
			next, bucket := t.next, p.bucket(t.hash)
			t.next, *bucket = *bucket, t
			t = next
		}
	}
}

// findTable returns the table of a call, or nil. It leaves the call and its variables in the scratch space.
func (m *Machine) findTable(p *tabled, args []heap.Word) (_ *table, hash uint32) {
	s, modes := m.tables, p.Modes
	s.terms = s.terms[:0]
	for n, arg := range args {
		if len(modes) > 0 && modes[0].Arg == n {
			modes = modes[1:]
		} else {
			s.terms = append(s.terms, m.Deref(arg))
		}
	}
	m.encode(p, s.terms, len(s.terms))
	if hash = hashWords(s.variant.Words); p.count > 0 {
		for t := *p.bucket(hash); t != nil; t = t.next {
			if t.hash == hash && slices.Equal(t.words[:t.first], s.variant.Words) {
				return t, hash
			}
		}
	}
	return nil, hash
}

// newTable makes the table that findTable did not find, with room for a small answer.
func (m *Machine) newTable(p *tabled, hash uint32, answerTerms int) *table {
	s := m.tables
	call := s.variant.Words
	room := len(call) + 1 + answerTerms
	if room > maxTableWords || len(s.incomplete) == math.MaxInt32 {
		panic(term.ResourceError("memory"))
	}
	m.chargeTables(tableBytes + incompleteBytes + room*wordBytes)
	if p.count++; p.count > len(p.buckets) {
		p.rehash(max(2*len(p.buckets), 8))
	}
	bucket := p.bucket(hash)
	t := &table{p, *bucket, append(make([]heap.Word, 0, room), call...), uint32(len(call)), hash, int32(len(s.incomplete))}
	*bucket, s.incomplete = t, append(s.incomplete, incomplete{table: t})
	return t
}

func (m *Machine) dropTable(t *table) {
	p := t.predicate
	link := p.bucket(t.hash)
	for *link != t {
		link = &(*link).next
	}
	*link, t.next, t.depth = t.next, nil, droppedTable
	m.chargeTables(-tableBytes - cap(t.words)*wordBytes)
	if p.count--; p.count < len(p.buckets)/16 {
		p.rehash(len(p.buckets) / 8)
	}
}

// incomplete is a table that may get more answers, with what it needs until then.
type incomplete struct {
	*table
	// index is an open hash table of the answers, once there are more than a few. An entry has the hash
	// of the key in its upper half, and in its lower half the place of the answer plus 1.
	index   []uint64
	answers int
	// read is the end of the answers that some consumer has had. Those after it may be overwritten.
	read int
	// waiting has the consumers that have had all answers. owned lists those that find answers for this table.
	waiting consumers
	owned   *consumer
	// hasReplaced says that some answers no longer count, and abolished that the table is to go when complete.
	hasReplaced, abolished bool
}

// place is where an answer is: at is -1 if there is none. If there is an index, entry is
// the answer's own, or the one that it would get.
type place struct {
	at, entry int
	hash      uint32
}

// find looks for the answer that has the key of v.
func (w *incomplete) find(v heap.Variant) place {
	key := v.Words[:v.Split]
	words := w.words
	hasKey := func(at int) bool {
		return answerHeader(words[at]).split() == len(key) && slices.Equal(words[at+1:][:len(key)], key)
	}
	if w.index == nil {
		for at := w.skipReplaced(int(w.first)); at < len(w.words); at = w.skipReplaced(at + 1 + answerHeader(w.words[at]).size()) {
			if hasKey(at) {
				return place{at: at}
			}
		}
		return place{at: -1}
	}
	hash, mask := hashWords(key), len(w.index)-1
	for n := int(hash) & mask; ; n = (n + 1) & mask {
		entry := w.index[n]
		if at := int(uint32(entry)) - 1; entry == 0 || uint32(entry>>32) == hash && hasKey(at) {
			return place{at, n, hash}
		}
	}
}

// putAnswer stores v in the place that find gave for it. The consumers are then due to take it.
func (m *Machine) putAnswer(w *incomplete, v heap.Variant, found place) {
	if w.waiting.first != nil {
		m.tables.newest().due.take(&w.waiting)
	}
	header, at := headerOf(v), len(w.words)
	// An old answer that no consumer has had is overwritten, if it is the last or has the same size.
	if found.at >= w.read && found.at+1+answerHeader(w.words[found.at]).size() == at {
		at = found.at
	} else if found.at >= w.read && answerHeader(w.words[found.at]) == header {
		copy(w.words[found.at+1:], v.Words)
		return
	}
	if need := at + 1 + len(v.Words); need > cap(w.words) {
		if need > maxTableWords {
			panic(term.ResourceError("memory"))
		}
		m.resizeTable(w.table, max(need, 2*len(w.words)))
	}
	w.words = w.words[:at+1+len(v.Words)]
	w.words[at] = heap.Word(header)
	copy(w.words[at+1:], v.Words)
	if w.index != nil {
		w.index[found.entry] = uint64(found.hash)<<32 | uint64(at+1)
	}
	if found.at < 0 {
		w.answers++
	} else if found.at != at {
		w.words[found.at] |= heap.Word(replacedAnswer)
		w.hasReplaced = true
	}
	// With few answers that are replaced often, the index spares a search through the old ones.
	if w.answers > max(len(w.index)/2, unindexedAnswers) || w.hasReplaced && w.index == nil {
		m.growIndex(w)
	}
}

// batchAnswer keeps an answer for storeBatch. That must be called before the newest generator
// changes, and before it takes its consumers to have had all answers.
func (m *Machine) batchAnswer(w *incomplete, v heap.Variant) {
	s := m.tables
	if s.batchDepth != w.depth || len(s.batch) >= batchWords {
		m.storeBatch()
	}
	s.batch, s.batchDepth = append(s.batch, heap.Word(headerOf(v))), w.depth
	s.batch = append(s.batch, v.Words...)
}

// storeBatch first reads the index entries of all the answers, so that the waits for memory overlap.
func (m *Machine) storeBatch() {
	s := m.tables
	if len(s.batch) == 0 {
		return
	}
	w, batch := &s.incomplete[s.batchDepth], table{words: s.batch}
	for at := 0; at < len(batch.words); {
		v := batch.answerAt(at)
		s.touched ^= w.index[int(hashWords(v.Words))&(len(w.index)-1)]
		at += 1 + len(v.Words)
	}
	for at := 0; at < len(batch.words); {
		v := batch.answerAt(at)
		if found := w.find(v); found.at < 0 {
			m.putAnswer(w, v, found)
		}
		at += 1 + len(v.Words)
	}
	s.batch = s.batch[:0]
}

func (m *Machine) resizeTable(t *table, words int) {
	m.chargeTables((words - cap(t.words)) * wordBytes)
	t.words = append(make([]heap.Word, 0, words), t.words...)
}

func (m *Machine) growIndex(w *incomplete) {
	size := max(2*len(w.index), 8*unindexedAnswers)
	m.chargeTables((size - len(w.index)) * wordBytes)
	index := make([]uint64, size)
	enter := func(entry uint64) {
		n := int(entry>>32) & (size - 1)
		for index[n] != 0 {
			n = (n + 1) & (size - 1)
		}
		index[n] = entry
	}
	for _, entry := range w.index {
		if entry != 0 {
			enter(entry)
		}
	}
	for at := w.skipReplaced(int(w.first)); w.index == nil && at < len(w.words); {
		v := w.answerAt(at)
		enter(uint64(hashWords(v.Words[:v.Split]))<<32 | uint64(at+1))
		at = w.skipReplaced(at + 1 + len(v.Words))
	}
	w.index = index
}

// closeTables ends the evaluation of the tables from a depth on. They are then complete, or else dropped.
func (m *Machine) closeTables(depth int, complete bool) {
	s := m.tables
	for n := depth; n < len(s.incomplete); n++ {
		w := &s.incomplete[n]
		freed := incompleteBytes + len(w.index)*wordBytes
		for c := w.owned; c != nil; c = c.sibling {
			freed += c.bytes()
			c.continuation = continuation{}
		}
		m.chargeTables(-freed)
		if w.depth = completeTable; complete {
			m.compact(w)
			w.orderAnswers()
		}
		if !complete || w.abolished {
			m.dropTable(w.table)
		}
		*w = incomplete{}
	}
	s.incomplete = s.incomplete[:depth]
}

// compact frees the replaced answers of a complete table, and most of its spare room.
func (m *Machine) compact(w *incomplete) {
	if w.hasReplaced {
		kept := w.words[:w.first]
		for at := w.skipReplaced(int(w.first)); at < len(w.words); {
			end := at + 1 + answerHeader(w.words[at]).size()
			kept = append(kept, w.words[at:end]...)
			at = w.skipReplaced(end)
		}
		w.words = kept
	}
	if n := len(w.words); cap(w.words) > n+n/2+16 {
		m.resizeTable(w.table, n)
	}
}
