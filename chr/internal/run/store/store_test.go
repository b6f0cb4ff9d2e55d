package store

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var edge = term.Intern("edge")

func newStore(indexes ...[]int) (*heap.Heap, *Store, *Type) {
	h, s := &heap.Heap{}, &Store{}
	h.Init()
	return h, s, declare(h, s, indexes...)
}

func declare(h *heap.Heap, s *Store, indexes ...[]int) *Type {
	fields := make([][]Field, len(indexes))
	for i, positions := range indexes {
		for _, position := range positions {
			fields[i] = append(fields[i], Field{Position: position})
		}
	}
	s.Declare(h, edge, Declaration{
		Module: term.User, Indicator: term.Indicator{Name: edge, Arity: 2},
		Wake: edge, Watch: []Watch{WatchAll, WatchAll}, Indexes: fields,
	})
	return s.Type(edge)
}

// Random insertions, removals, bindings and backtracking, against a plain slice.
func TestLookupsFindEveryMatch(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		h, s, edges := newStore([]int{0}, []int{0, 1})
		var values, model []heap.Word
		for n := range int64(3 + seed) {
			v := h.NewVar()
			values = append(values, heap.Int(n), v, h.NewStruct(term.Minus, v), h.NewFloat(float64(n%2)))
		}
		pick := func() heap.Word { return h.Deref(values[r.IntN(len(values))]) }
		type saved struct {
			mark  heap.Mark
			model []heap.Word
		}
		var marks []saved
		for range 600 {
			switch n := r.IntN(20); {
			case n < 11:
				model = append(model, s.Insert(h, edges, []heap.Word{pick(), pick()}))
			case n < 15 && len(model) > 0:
				at := r.IntN(len(model))
				s.Remove(h, edges, model[at])
				model = slices.Delete(model, at, at+1)
			case n < 18:
				if v := pick(); v.IsVar() && h.UnifyOccursCheck(v, pick()) {
					for _, bound := range h.Woken {
						s.Rebind(h, bound, nil)
					}
					h.Woken = nil
				}
			case n == 18:
				marks, h.Bar = append(marks, saved{h.Mark(), slices.Clone(model)}), h.Top
			case len(marks) > 0:
				last := marks[len(marks)-1]
				h.Undo(last.mark)
				model, marks = last.model, marks[:len(marks)-1]
			}
			if all := live(h, s.All(h, edges), nil); len(all) != len(model) {
				t.Fatalf("seed %d: %d stored, want %d", seed, len(all), len(model))
			}
			for _, susp := range model[:min(len(model), 8)] {
				key := []heap.Word{h.Deref(edges.Args(h, susp)[0]), h.Deref(edges.Args(h, susp)[1])}
				for index := range 2 {
					found := live(h, s.Lookup(h, nil, edges, index, key[:index+1]), nil)
					if at := slices.Index(found, susp); at < 0 || slices.Contains(found[at+1:], susp) {
						t.Fatalf("seed %d: index %d does not yield a constraint exactly once", seed, index)
					}
				}
			}
		}
	}
}

func TestCursorOutlivesRemovalsAndGrowth(t *testing.T) {
	h, s, edges := newStore([]int{0})
	var susps []heap.Word
	for n := range int64(20) {
		susps = append(susps, s.Insert(h, edges, []heap.Word{heap.Nil, heap.Int(n)}))
	}
	cursor := s.Lookup(h, nil, edges, 0, []heap.Word{heap.Nil})
	for _, susp := range susps[10:] {
		s.Remove(h, edges, susp)
	}
	for n := range int64(1000) {
		s.Insert(h, edges, []heap.Word{heap.Int(n), heap.Nil})
		s.Insert(h, edges, []heap.Word{heap.Nil, heap.Nil})
	}
	got := live(h, cursor, nil)
	if slices.Reverse(got); !slices.Equal(got, susps[:10]) {
		t.Errorf("the cursor yields %d constraints, want the 10 oldest", len(got))
	}
}

func TestHistory(t *testing.T) {
	h, s, edges := newStore()
	ground := func() heap.Word { return s.Insert(h, edges, []heap.Word{heap.Nil, heap.Nil}) }
	older, younger, rule := ground(), ground(), heap.Int(1)
	if pair := []heap.Word{older, younger}; Novel(h, rule, older, pair) || !Novel(h, rule, younger, pair) {
		t.Error("of ground constraints, only the youngest should fire the rule")
	}
	var partners []heap.Word
	for range 100 {
		partners = append(partners, ground())
	}
	open := s.Insert(h, edges, []heap.Word{h.NewVar(), heap.Nil})
	for _, partner := range partners {
		Record(h, rule, []heap.Word{open, partner})
	}
	for _, partner := range partners {
		if Novel(h, rule, open, []heap.Word{open, partner}) || !Novel(h, rule, open, []heap.Word{partner, open}) ||
			!Novel(h, heap.Int(2), open, []heap.Word{open, partner}) {
			t.Fatal("the history should know exactly the recorded rule and order")
		}
	}
}

func TestRedeclaringKeepsConstraints(t *testing.T) {
	h, s, edges := newStore()
	s.Insert(h, edges, []heap.Word{heap.Int(1), heap.Int(2)})
	edges = declare(h, s, []int{1})
	if found := live(h, s.Lookup(h, nil, edges, 0, []heap.Word{heap.Int(2)}), nil); len(found) != 1 || len(s.Constraints(h)) != 1 {
		t.Errorf("found %d constraints of %d, want the one", len(found), len(s.Constraints(h)))
	}
}
