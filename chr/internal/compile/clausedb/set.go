// Package clausedb stores the clauses of a predicate, and finds those that a call
// may match.
//
// # Layers
//
// A set is a sequence of layers, oldest first. New clauses go to the last, which
// the set owns. Cloning a machine freezes that layer, so that both sides can
// share it, along with every index that either builds on it later. What they
// erase or compile in a frozen layer, each notes for itself. Thus neither a clone
// nor its first change costs more for a large predicate than for a small one.
//
// # The logical update view
//
// A search sees the clauses that existed when it began. Each clause has the times
// of its birth and death on the set's clock, and nothing that a search may yet
// follow is ever overwritten: dead clauses are dropped by copying the others to a
// new layer, while running searches keep the old one. Only when the machine knows
// that no search is running are they dropped in place.
package clausedb

import (
	"iter"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// clauseOverhead is what a clause costs in bytes besides its record.
	clauseOverhead = 128
	// spareBytes is how much of dead clauses is not worth copying the others for.
	spareBytes = 16 << 10
)

// Set is the clauses of one predicate. The zero value is empty. A set that has
// been shared is frozen: any goroutine may count or fork it, and do no more.
type Set struct {
	// shared is replaced rather than changed, since searches hold it.
	shared []*layer
	own    *layer
	clock  uint64
	live   int
	bytes  int64
	frozen bool
}

// layer is one set's view of a segment.
type layer struct {
	*segment
	live             int
	bytes, deadBytes int64
	// erased has the times of death of those that died after the segment froze,
	// and wasted counts how often searches have had to step over them.
	erased sparse[uint64]
	wasted int
	code   sparse[Code]
	// retired says that the set has since copied or dropped these clauses.
	retired bool
}

// Code is what a machine notes about running a rule.
type Code struct {
	// Entry is nil until the rule is compiled, and Runs counts its calls till then.
	Entry *bytecode.Instr
	Runs  int
}

// Cost returns the bytes that a clause with this record counts for.
func Cost(record heap.Record) int64 { return record.Bytes() + clauseOverhead }

// Len returns the number of clauses. s may be nil.
func (s *Set) Len() int {
	if s == nil {
		return 0
	}
	return s.live
}

// Bytes returns the Cost of all the clauses.
func (s *Set) Bytes() int64 { return s.bytes }

// Frozen reports whether the set must be forked before it is used.
func (s *Set) Frozen() bool { return s.frozen }

// Share freezes the set.
func (s *Set) Share() {
	if s.frozen {
		return
	}
	layers := slices.DeleteFunc(s.layers(), func(l *layer) bool { return l.live == 0 })
	// Each layer is kept over twice as large as all later ones, so there are few.
	from, later := len(layers), 0
	for ; from > 0 && (later == 0 || layers[from-1].live <= 2*later); from-- {
		later += layers[from-1].live
	}
	if from < len(layers)-1 {
		layers = append(layers[:from], merge(layers[from:], 0, func() {}))
		clear(layers[len(layers):cap(layers)])
	}
	// What every fork would soon have to tidy is tidied once.
	for n, l := range layers {
		if l.deadBytes > l.bytes/2 || l.wasted > l.live {
			layers[n] = merge(layers[n:n+1], 0, func() {})
		}
	}
	s.shared, s.own, s.frozen = layers, nil, true
}

// Fork returns a set with the clauses of a frozen one, that can be changed.
// s may be nil.
func (s *Set) Fork() *Set {
	if s == nil {
		return &Set{}
	}
	twin := &Set{shared: make([]*layer, len(s.shared)), clock: s.clock, live: s.live, bytes: s.bytes}
	for n, l := range s.shared {
		view := *l
		view.erased, view.code = l.erased.fork(), l.code.fork()
		twin.shared[n] = &view
	}
	return twin
}

// layers returns a new slice of all the layers.
func (s *Set) layers() []*layer {
	layers := append(make([]*layer, 0, len(s.shared)+1), s.shared...)
	if s.own != nil {
		layers = append(layers, s.own)
	}
	return layers
}

// Add copies a clause to the front or the end of the set. The record is that of a
// head, or if rule is set of Head :- Body. origin may be nil. If poll panics,
// nothing is added.
func (s *Set) Add(record heap.Record, rule, front bool, origin *term.Origin, poll func()) Clause {
	if s.own == nil {
		s.own = &layer{segment: newSegment(1)}
	}
	l := s.own
	at := l.add(record, s.clock+1, rule, front, origin, poll)
	cost := Cost(record)
	s.clock, s.live, s.bytes = s.clock+1, s.live+1, s.bytes+cost
	l.live, l.bytes = l.live+1, l.bytes+cost
	return Clause{l, at}
}

// Find returns the clause with this ID, or the zero Clause if it has been erased.
func (s *Set) Find(id uint64) Clause {
	for _, l := range s.layers() {
		if at, ok := l.find(id); ok && l.died(at) == 0 {
			return Clause{l, at}
		}
	}
	return Clause{}
}

// Current returns a clause that a search has found as the set has it now, which
// is the zero Clause if it has been erased since.
func (s *Set) Current(c Clause) Clause {
	switch {
	case c.layer.retired:
		return s.Find(c.ID())
	case c.layer.died(c.at) != 0:
		return Clause{}
	}
	return c
}

// Erase removes a current clause and returns its Cost. A later Tidy frees its memory.
func (s *Set) Erase(c Clause) (cost int64) {
	l, e := c.layer, c.entry()
	cost = Cost(l.record(e))
	s.clock, s.live, s.bytes = s.clock+1, s.live-1, s.bytes-cost
	l.live, l.bytes, l.deadBytes = l.live-1, l.bytes-cost, l.deadBytes+cost
	if l == s.own {
		l.erase(e, s.clock)
	} else {
		l.erased.set(c.at, s.clock)
	}
	return cost
}

// Clear removes all the clauses.
func (s *Set) Clear() {
	retire(s.layers())
	*s = Set{clock: s.clock}
}

// Tidy drops the dead clauses if they outweigh the others, or if searches have
// spent more on them than copying the others takes. If poll panics, it is as if
// Tidy had not been called.
func (s *Set) Tidy(poll func()) {
	var deadBytes int64
	wasted := 0
	for _, l := range s.shared {
		deadBytes, wasted = deadBytes+l.deadBytes, wasted+l.wasted
	}
	if deadBytes > s.bytes+spareBytes || wasted > 4*s.live+fewClauses {
		layers := s.layers()
		s.own, s.shared = merge(layers, 0, poll), nil
		retire(layers)
	} else if l := s.own; l != nil && l.deadBytes > l.bytes+l.bytes/8+spareBytes {
		s.copyOwn(poll)
	}
}

func (s *Set) copyOwn(poll func()) {
	l := s.own
	// A set whose clauses come and go will soon be as long again.
	s.own = merge([]*layer{l}, min(l.live+2*spareBytes/clauseOverhead, int(l.count)-l.live)+1, poll)
	l.retired = true
}

func retire(layers []*layer) {
	for _, l := range layers {
		l.retired = true
	}
}

// merge returns a layer with the live clauses of others, and room for some more.
func merge(layers []*layer, room int, poll func()) *layer {
	merged := &layer{}
	for _, l := range layers {
		merged.live, merged.bytes = merged.live+l.live, merged.bytes+l.bytes
	}
	merged.segment = newSegment(merged.live + room)
	for _, l := range layers {
		for at := range l.count {
			if at%pollClauses == pollClauses-1 {
				poll()
			}
			if l.died(at) != 0 {
				continue
			}
			e := l.entry(at)
			to := merged.add(l.record(e), e.born, e.rule, e.front, l.origin(e), poll)
			if code := l.code.get(at); code != (Code{}) {
				merged.code.set(to, code)
			}
		}
	}
	return merged
}

// died returns when a clause was erased, or 0.
func (l *layer) died(at int32) uint64 {
	if died := l.entry(at).died; died != 0 || l.erased.root == nil {
		return died
	}
	return l.erased.get(at)
}

// HasCode reports whether any rule has a Code. It may be asked of a frozen set.
func (s *Set) HasCode() bool {
	return slices.ContainsFunc(s.layers(), func(l *layer) bool { return l.code.root != nil })
}

// DropCode resets the Code of every rule.
func (s *Set) DropCode() {
	for _, l := range s.layers() {
		l.code = sparse[Code]{}
	}
}

// All yields the clauses in order, as a search would. They may be erased meanwhile.
func (s *Set) All() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		var cursor Cursor
		for s.Search(&cursor, nil, nil); cursor.More() && yield(cursor.Next(nil, nil)); {
		}
	}
}

// Clock returns a number that is at least the ID of every clause so far, and below that of any
// later one. s may be nil.
func (s *Set) Clock() uint64 {
	if s == nil {
		return 0
	}
	return s.clock
}

// Since yields the clauses that were added after a time of the Clock, in the order of their IDs.
func (s *Set) Since(clock uint64) iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for _, l := range s.layers() {
			for at, _ := l.find(clock + 1); at < l.count; at++ {
				if l.died(at) == 0 && !yield(Clause{l, at}) {
					return
				}
			}
		}
	}
}

// Records visits all the words that the set holds, as runs of whole records. It
// may be asked of a frozen set.
func (s *Set) Records(visit func([]heap.Word)) {
	for _, l := range s.layers() {
		l.records(visit)
	}
}
