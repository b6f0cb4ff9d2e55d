package heap

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

// Marking, copying and unifying each have a quick way along lists. These tests give them lists
// that leave that way at every point.

// mixedList returns a list that is too long to count as small. It has stretches of constants, of
// variables that live in its own cells, and of earlier variables, which it adds to vars.
func mixedList(r *rand.Rand, h *Heap, vars *[]Word) Word {
	earlier := func() Word { return (*vars)[r.IntN(len(*vars))] }
	list := []Word{Nil, earlier()}[r.IntN(2)]
	for range 3 {
		n, usual := SmallCopyCells/6+r.IntN(20), r.IntN(3)
		pair := h.NewStruct(term.Plus, earlier(), h.NewFloat(0.5))
		addr := h.Alloc(2 * n)
		for at := addr; at < h.Top; at += 2 {
			kind := usual
			if r.IntN(8) == 0 {
				kind = r.IntN(5)
			}
			h.Cells[at], h.Cells[at+1] = []Word{Int(int64(r.IntN(2))), Pointer(TagRef, at), earlier(), pair, list}[kind], Pointer(TagList, at+2)
			if kind == 1 {
				*vars = append(*vars, h.Cells[at])
			}
		}
		h.Cells[h.Top-1], list = list, Pointer(TagList, addr)
		if r.IntN(4) == 0 {
			// A variable that is bound to the rest of the list.
			link := h.NewVar()
			h.Bind(link, list)
			list = link
		}
	}
	return list
}

// mixedLists returns a term with two such lists, some of whose variables are bound or attributed.
func mixedLists(seed int, h *Heap) Word {
	r, vars := rand.New(rand.NewPCG(uint64(seed), 5)), []Word{h.NewVar()}
	h.NewString("garbage")
	lists := []Word{mixedList(r, h, &vars), mixedList(r, h, &vars)}
	for range r.IntN(6) {
		if v := h.Deref(vars[r.IntN(len(vars))]); v.IsVar() {
			h.Unify(v, []Word{Int(1), h.NewFloat(1), h.AttVar(h.NewVar()), vars[0]}[r.IntN(4)])
		}
	}
	h.Trail, h.Woken = nil, nil
	first := r.IntN(2)
	return h.NewStruct(term.Plus, lists[first], lists[1-first], h.Tail(h.Deref(lists[0])))
}

func TestListsSurviveCopyingAndCollection(t *testing.T) {
	for seed := range 300 {
		h := newHeap()
		w := mixedLists(seed, h)
		want, roots := h.Record(w), &testRoots{words: []Word{w, h.CopyPlain(w)}}
		if both := h.NewStruct(term.Plus, roots.words...); len(h.Vars(both)) != 2*len(h.Vars(w)) {
			t.Fatalf("seed %d: the copy shares a variable", seed)
		}
		if err := h.Collect(roots); err != nil {
			t.Fatal(err)
		}
		for i, w := range roots.words {
			if !h.Variant(w, h.Load(want)) {
				t.Fatalf("seed %d: version %d differs", seed, i)
			}
		}
	}
}

func TestListsUnifyAsAnyTermsDo(t *testing.T) {
	unified := 0
	for seed := range 600 {
		quick, plain := newHeap(), newHeap()
		var a, b Word
		for _, h := range []*Heap{quick, plain} {
			r := rand.New(rand.NewPCG(uint64(seed), 6))
			a = mixedLists(seed, h)
			b = h.Duplicate(a)
			for _, v := range h.Vars(b) {
				if r.IntN(4) > 0 {
					h.Unify(v, Int(int64(r.IntN(2))))
				}
			}
			if r.IntN(3) == 0 {
				h.Unify(h.Vars(a)[0], Int(0))
			}
			h.Bar = r.IntN(h.Top)
		}
		got := quick.Unify(a, b)
		want := plain.zip(a, b, true, func(a, b Word) int {
			if a.IsCompound() && b.IsCompound() || !plain.unifyLeaves(a, b) {
				return 1
			}
			return 0
		}) == 0
		if got != want || !slices.Equal(quick.Cells[:quick.Top], plain.Cells[:plain.Top]) || !slices.Equal(quick.Trail, plain.Trail) || !slices.Equal(quick.Woken, plain.Woken) {
			t.Fatalf("seed %d: got %v, want %v, or the heaps differ", seed, got, want)
		}
		if got {
			unified++
		}
	}
	if unified < 300 {
		t.Errorf("only %d pairs unify", unified)
	}
}

func TestCyclicListsUnify(t *testing.T) {
	h := newHeap()
	ring := func(n int) Word {
		list := h.NewList(make1000(Nil)[:n], Nil)
		h.Cells[h.Top-1] = list
		return list
	}
	if !h.Unify(ring(7), ring(11)) {
		t.Error("two endless lists of the same element differ")
	}
}
