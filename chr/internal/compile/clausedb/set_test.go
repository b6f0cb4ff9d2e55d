package clausedb

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func noPoll() {}

func newHeap() *heap.Heap {
	h := &heap.Heap{}
	h.Init()
	return h
}

// modelled is a set beside a plain list of what it should hold.
type modelled struct {
	set     *Set
	clauses []modelClause
}

type modelClause struct {
	id   uint64
	head heap.Word
	runs int
}

// search is a cursor beside the clauses that unified with its call when it began.
type search struct {
	cursor Cursor
	args   []heap.Word
	want   []uint64
}

func randomArg(r *rand.Rand, h *heap.Heap, keys, varOdds, depth int) heap.Word {
	switch n := r.IntN(keys); {
	case r.IntN(varOdds) == 0:
		return h.NewVar()
	case n%7 == 1:
		return h.NewFloat(float64(n))
	case n%7 == 2 && depth > 0:
		return h.NewStruct(term.Plus, randomArg(r, h, keys, varOdds, depth-1))
	case n%7 == 3 && depth > 0:
		return h.NewCons(randomArg(r, h, keys, varOdds, depth-1), heap.Nil)
	default:
		return heap.Int(int64(n))
	}
}

func randomHead(r *rand.Rand, h *heap.Heap, keys, varOdds int) heap.Word {
	return h.NewStruct(term.Minus, randomArg(r, h, keys, varOdds, 1), randomArg(r, h, 5, varOdds, 1), randomArg(r, h, keys, varOdds, 1))
}

// originOf gives some clauses an origin of their own.
func originOf(head heap.Word) *term.Origin {
	if head.Addr()%3 == 0 {
		return nil
	}
	return &term.Origin{Position: term.Position{Line: head.Addr()}}
}

func (m *modelled) search(h *heap.Heap, call heap.Word) *search {
	s := &search{args: slices.Clone(h.Args(call))}
	for _, c := range m.clauses {
		if h.Trial(func() bool { return h.Unify(c.head, call) }) {
			s.want = append(s.want, c.id)
		}
	}
	m.set.Search(&s.cursor, h, s.args)
	return s
}

// step returns the next clause that unifies, having checked it against the model.
func (s *search) step(t *testing.T, h *heap.Heap) Clause {
	t.Helper()
	for s.cursor.More() {
		if c := s.cursor.Next(h, s.args); h.Trial(func() bool { return c.Unify(h, s.args) != 0 }) {
			if len(s.want) == 0 || c.ID() != s.want[0] {
				t.Fatalf("found clause %d, want %v", c.ID(), s.want)
			}
			s.want = s.want[1:]
			return c
		}
	}
	if len(s.want) > 0 {
		t.Fatalf("missed the clauses %v", s.want)
	}
	return Clause{}
}

// use changes the set at random, with searches running across the changes.
func (m *modelled) use(t *testing.T, r *rand.Rand, h *heap.Heap, keys int) {
	searches := make([]*search, 4)
	adds := 2 + r.IntN(12)
	for range r.IntN(1 << r.IntN(11)) {
		if r.IntN(20) < adds {
			head, front := randomHead(r, h, keys, 30), r.IntN(4) == 0
			c := modelClause{id: m.set.Add(h.Record(head), false, front, originOf(head), noPoll).ID(), head: head}
			if front {
				m.clauses = slices.Insert(m.clauses, 0, c)
			} else {
				m.clauses = append(m.clauses, c)
			}
			continue
		}
		n := r.IntN(len(searches))
		if searches[n] == nil || r.IntN(8) == 0 {
			searches[n] = m.search(h, randomHead(r, h, keys, 2))
		}
		found := searches[n].step(t, h)
		if !found.Exists() {
			searches[n] = nil
			continue
		}
		at := slices.IndexFunc(m.clauses, func(c modelClause) bool { return c.id == found.ID() })
		switch c := m.set.Current(found); {
		case c.Exists() != (at >= 0) || at >= 0 && c.Code().Runs != m.clauses[at].runs:
			t.Fatalf("clause %d is not as the model has it", found.ID())
		case at < 0:
		case c.Origin() != *cmp.Or(originOf(m.clauses[at].head), &term.Origin{}):
			t.Fatalf("clause %d has the origin %v", c.ID(), c.Origin())
		case r.IntN(2000) == 0:
			m.set.Clear()
			m.clauses = nil
		case r.IntN(4) == 0 && keys%3 == 1:
			m.clauses[at].runs++
			c.SetCode(Code{Runs: m.clauses[at].runs})
		default:
			m.set.Erase(c)
			m.set.Tidy(noPoll)
			if r.IntN(4) == 0 {
				clear(searches[r.IntN(2):])
			}
			inTheWay := func(s *search) bool { return s != nil && m.set.IsUsedBy(&s.cursor) }
			if m.set.own != nil && !slices.ContainsFunc(searches, inTheWay) {
				m.set.Compact(noPoll)
			}
			m.clauses = slices.Delete(m.clauses, at, at+1)
		}
	}
	var all []uint64
	for c := range m.set.All() {
		all = append(all, c.ID())
	}
	if m.set.Len() != len(all) || !slices.EqualFunc(all, m.clauses, func(id uint64, c modelClause) bool { return id == c.id }) {
		t.Fatalf("the set has %d clauses, %v; want %v", m.set.Len(), all, m.clauses)
	}
}

func TestSetsAndTheirForksMatchAList(t *testing.T) {
	for seed := range uint64(30) {
		r, h := rand.New(rand.NewPCG(seed, 2)), newHeap()
		family := []*modelled{{set: &Set{}}}
		for range 60 {
			m := family[len(family)-1-r.IntN(min(len(family), 3))]
			m.use(t, r, h, 4<<(seed%6))
			if r.IntN(3) > 0 {
				m.set.Share()
				family = append(family, &modelled{m.set.Fork(), slices.Clone(m.clauses)})
				m.set = m.set.Fork()
			}
		}
	}
}

func addFact(s *Set, h *heap.Heap, key, value int) Clause {
	return s.Add(h.Record(h.NewStruct(term.Minus, heap.Int(int64(key)), heap.Int(int64(value)))), false, false, nil, noPoll)
}

func first(s *Set, h *heap.Heap, args ...heap.Word) Clause {
	var cursor Cursor
	if s.Search(&cursor, h, args); !cursor.More() {
		return Clause{}
	}
	return cursor.Next(h, args)
}

// The atoms of those clauses must not be freed, wherever the search has got to.
func TestDroppedHasWhatASearchMayYetFind(t *testing.T) {
	s, h := &Set{}, newHeap()
	for n := range 12 {
		if addFact(s, h, n, n); n == 7 {
			s.Share()
			s = s.Fork()
		}
	}
	var cursor Cursor
	s.Search(&cursor, nil, nil)
	for s.Clear(); cursor.More(); {
		var words []heap.Word
		Dropped(slices.Values([]*Cursor{&cursor}), func(run []heap.Word) { words = append(words, run...) })
		for n := int64(cursor.Next(nil, nil).ID()) - 1; n < 12; n++ {
			if !slices.Contains(words, heap.Int(n)) {
				t.Fatalf("the clause for %d is not visited", n)
			}
		}
	}
}

func TestForksBuildEachIndexOnce(t *testing.T) {
	base, h := &Set{}, newHeap()
	for n := range 20000 {
		addFact(base, h, n, -n)
	}
	base.Share()
	var group sync.WaitGroup
	for n := range int64(8) {
		group.Go(func() {
			s, h := base.Fork(), newHeap()
			s.Erase(first(s, h, heap.Int(n), h.NewVar()))
			if first(s, h, h.NewVar(), heap.Int(-n)).Exists() || !first(s, h, h.NewVar(), heap.Int(-n-1)).Exists() {
				t.Errorf("fork %d does not see just its own change", n)
			}
		})
	}
	group.Wait()
	if n := len(base.shared[0].built()); n != 2 {
		t.Errorf("the shared layer has %d indexes, want 2", n)
	}
}

func TestRepeatedSharingKeepsFewLayers(t *testing.T) {
	s, h := &Set{}, newHeap()
	for n := range 5000 {
		addFact(s, h, n, n)
		s.Share()
		if s = s.Fork(); len(s.shared) > 13 {
			t.Fatalf("%d clauses are in %d layers", s.Len(), len(s.shared))
		}
	}
}

func TestDeadClausesDoNotPileUp(t *testing.T) {
	const facts = 10000
	s, h := &Set{}, newHeap()
	for n := range facts {
		addFact(s, h, n, 0)
	}
	// One key keeps its first clause, and its second comes and goes.
	for n := range 5 * facts {
		addFact(s, h, 0, 1)
		s.Erase(first(s, h, heap.Int(0), heap.Int(1)))
		s.Tidy(noPoll)
		for _, x := range s.own.built() {
			var c chain
			if group := x.bucket(hash(heap.Int(0))).group; group > 0 {
				c = x.chains[group]
			}
			if c.dead > c.live+1 || s.own.count > 3*facts {
				t.Fatalf("after %d changes a chain has %d dead clauses, and the layer %d in all", n, c.dead, s.own.count)
			}
		}
	}
	// A shared queue is taken over before stepping over its dead start gets costly.
	s.Share()
	s = s.Fork()
	for range facts / 20 {
		s.Erase(first(s, h, h.NewVar(), h.NewVar()))
	}
	if len(s.shared) > 0 {
		t.Errorf("searches have stepped over %d dead clauses", s.shared[0].wasted)
	}
}

func TestTwoArgumentsAreIndexedTogether(t *testing.T) {
	s, h := &Set{}, newHeap()
	for n := range 10000 {
		addFact(s, h, n/100, n%100)
	}
	if c := s.own.candidates(h, []heap.Word{heap.Int(7), heap.Int(9)}); c.keyed == 0 || c.index.cell(c.keyed).next != 0 {
		t.Error("a cell of a grid has several candidates")
	}
}

func TestChangingFactsAllocatesNothing(t *testing.T) {
	const facts = 1000
	s, h := &Set{}, newHeap()
	for n := range facts {
		addFact(s, h, n, 0)
	}
	record, args := h.Record(h.NewStruct(term.Minus, heap.Nil, heap.Nil)), []heap.Word{0, h.NewVar()}
	change := func() {
		for n := range int64(5 * facts) {
			args[0], record[2] = heap.Int(n%facts), heap.Int(n%facts)
			if s.Erase(first(s, h, args...)); s.WantsCompacting() {
				s.Compact(noPoll)
			}
			s.Add(record, false, false, nil, noPoll)
		}
	}
	if n := testing.AllocsPerRun(3, change); n > 0 || s.Len() != facts {
		t.Errorf("%v allocations, and %d facts", n, s.Len())
	}
}

// Whatever the step between keys, a look-up must find its bucket in few tries.
func TestKeysSpreadOverTheTable(t *testing.T) {
	const keys = 1 << 14
	for shift := range 46 {
		x, inPlace := index{buckets: make([]bucket, 2)}, 0
		for n := range int32(keys) {
			x.reserve(noPoll)
			x.add(heap.Int(int64(n)<<shift), n, false)
		}
		for n := range int64(keys) {
			if _, live := x.find(heap.Int(n << shift)); live != 1 {
				t.Fatalf("%d << %d has %d candidates", n, shift, live)
			}
			if h := hash(heap.Int(n << shift)); x.buckets[x.home(h)].hash == h {
				inPlace++
			}
		}
		if inPlace < keys/3 {
			t.Errorf("only %d keys that are 1 << %d apart are found at the first try", inPlace, shift)
		}
	}
}
