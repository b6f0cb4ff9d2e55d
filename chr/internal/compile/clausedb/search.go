package clausedb

import (
	"iter"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Cursor is a search under way. It looks one clause ahead, so that a call of the
// last clause that may match leaves no choice point.
type Cursor struct {
	walk
	clock uint64
	// ahead is the position in the walk's layer of the next clause, or -1.
	ahead int32
	// route is nil if the set has only one layer.
	route *route
}

// walk is a place among the candidates of one layer.
type walk struct {
	layer *layer
	candidates
}

// route is the way through several layers. The clauses that were added to the
// front come first, newest layer first, and then the others, oldest layer first.
type route struct {
	shared []*layer
	// own is chosen at the start, because its chains may lose clauses that the
	// search must see. Those of frozen layers stay as they are.
	own walk
	// stage counts from -len(shared), for the front of own, through 0, for all of
	// the oldest layer, to len(shared), for the rest of own.
	stage int
}

// part says which clauses of a layer a walk takes: all, those of asserta/1, or the others.
type part int8

const (
	whole part = iota
	fronts
	backs
)

// Search starts c on the clauses whose heads may unify with the dereferenced args.
// With no args it takes them all, and h may be nil.
func (s *Set) Search(c *Cursor, h *heap.Heap, args []heap.Word) {
	c.clock, c.route = s.clock, nil
	switch {
	case s.live == 0:
		c.ahead = -1
		return
	case len(s.shared) == 0:
		if c.startLone(s.own, h, args) {
			return
		}
		c.walk = s.own.start(h, args)
	case len(s.shared) == 1 && s.own == nil && s.shared[0].erased.root == nil && c.startLone(s.shared[0], h, args):
		return
	default:
		s.searchShared(c, h, args)
	}
	c.advance(h, args)
}

// startLone starts c on a layer that has all the clauses, if segment.lone applies.
func (c *Cursor) startLone(l *layer, h *heap.Heap, args []heap.Word) (ok bool) {
	if len(args) == 0 {
		return false
	}
	c.layer, c.keyed, c.unkeyed = l, 0, 0
	c.ahead, ok = l.lone(h.Cells, args)
	return ok
}

func (s *Set) searchShared(c *Cursor, h *heap.Heap, args []heap.Word) {
	if h != nil {
		s.Tidy(h.Poll)
	}
	var own walk
	if s.own != nil {
		own = s.own.start(h, args)
	}
	switch {
	case len(s.shared) == 0:
		c.walk = own
	case len(s.shared) == 1 && own.keyed == 0 && own.unkeyed == 0:
		c.walk = s.shared[0].start(h, args)
	default:
		c.walk, c.route = own, &route{shared: s.shared, stage: -len(s.shared)}
	}
}

func (l *layer) start(h *heap.Heap, args []heap.Word) walk { return walk{l, l.candidates(h, args)} }

// More reports whether there is another clause.
func (c *Cursor) More() bool { return c.ahead >= 0 }

// Next returns the next clause, of which there must be one. The arguments must
// be as they were for Search, though they may have moved.
func (c *Cursor) Next(h *heap.Heap, args []heap.Word) Clause {
	next := Clause{c.layer, c.ahead}
	if c.keyed|c.unkeyed == 0 && c.route == nil {
		c.ahead = -1
	} else {
		c.advance(h, args)
	}
	return next
}

func (c *Cursor) advance(h *heap.Heap, args []heap.Word) {
	r := c.route
	if r == nil {
		c.ahead = c.next(h, args, c.clock, whole)
		return
	}
	for c.ahead = c.next(h, args, c.clock, r.part()); c.ahead < 0 && r.stage < len(r.shared); {
		if r.stage == -len(r.shared) {
			r.own = c.walk
		}
		switch r.stage++; {
		case r.stage == len(r.shared):
			c.walk = r.own
		case r.stage >= 0:
			c.walk = r.shared[r.stage].start(h, args)
		case r.shared[-r.stage].fronts:
			c.walk = r.shared[-r.stage].start(h, args)
		default:
			continue
		}
		c.ahead = c.next(h, args, c.clock, r.part())
	}
}

func (r *route) part() part {
	switch {
	case r.stage < 0:
		return fronts
	case r.stage > 0:
		return backs
	}
	return whole
}

// next returns the position of the next clause that was there at clock and may
// match args, or -1.
func (w *walk) next(h *heap.Heap, args []heap.Word, clock uint64, part part) int32 {
	l := w.layer
	for steps := 1; w.keyed|w.unkeyed != 0; steps++ {
		x, place := w.index, &w.keyed
		if w.unkeyed != 0 && (w.keyed == 0 || l.precedes(x.cell(w.unkeyed).at, x.cell(w.keyed).at)) {
			place = &w.unkeyed
		}
		link := x.cell(*place)
		e := l.entry(link.at)
		if part == fronts && !e.front {
			break
		}
		if steps%pollClauses == 0 && h != nil {
			h.Poll()
		}
		switch *place = link.next; {
		case e.born > clock:
			// This clause is newer than the search, and so is the rest of its chain.
			*place = 0
		// For a live clause died is 0, and died-1 wraps around to the largest number.
		case e.died-1 < clock, part == backs && e.front:
		case l.erased.root != nil && l.erased.get(link.at)-1 < clock:
			l.wasted++
		case len(args) == 0 || mayMatch(l.record(e), e, h.Cells, args):
			return link.at
		case steps%fewClauses == 0:
			l.miss(fewClauses)
		}
	}
	return -1
}

// mayMatch compares the outermost nodes of a head's arguments and a call's.
func mayMatch(record heap.Record, e *entry, cells, args []heap.Word) bool {
	for n, formal := range e.args(record)[:len(args)] {
		switch actual := args[n]; {
		case formal.IsVar() || actual.IsVar():
		case formal.Tag() != actual.Tag():
			return false
		case !formal.IsPointer():
			if formal != actual {
				return false
			}
		case formal.IsList():
		case record[formal.Addr()] != cells[actual.Addr()]:
			return false
		case formal.IsBox() && heap.Key(record, formal) != heap.Key(cells, actual):
			return false
		}
	}
	return true
}

// Dropped is Set.Records for the clauses that searches may yet find, but that
// their sets have dropped.
func Dropped(cursors iter.Seq[*Cursor], visit func([]heap.Word)) {
	seen := map[*layer]bool{}
	for c := range cursors {
		layers := []*layer{c.layer}
		if c.route != nil {
			layers = append(append(layers, c.route.own.layer), c.route.shared...)
		}
		for _, l := range layers {
			if l != nil && l.retired && !seen[l] {
				seen[l] = true
				l.records(visit)
			}
		}
	}
}
