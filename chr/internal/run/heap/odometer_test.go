package heap

import (
	"testing"

	"github.com/gochr/gochr/internal/term"
)

// tangles make small terms that are endless or huge as trees. Each has leaf as a subterm.
var tangles = map[string]func(h *Heap, leaf Word) Word{
	"cycle": func(h *Heap, leaf Word) Word {
		v := h.NewVar()
		h.Bind(v, h.NewStruct(term.Plus, v, leaf))
		return h.Deref(v)
	},
	"ring": func(h *Heap, leaf Word) Word {
		v := h.NewVar()
		h.Bind(v, h.NewList([]Word{leaf, leaf, leaf, leaf, leaf}, v))
		return h.Deref(v)
	},
	"doubling": func(h *Heap, w Word) Word {
		for range 60 {
			w = h.NewStruct(term.Plus, w, w)
		}
		return w
	},
}

func TestWalksOfTanglesIgnoreTheSizeOfTheHeap(t *testing.T) {
	for name, tangle := range tangles {
		h := &Heap{}
		h.Init()
		v := h.NewVar()
		open, ground, twin := tangle(h, v), tangle(h, Int(1)), tangle(h, Int(1))
		clear(h.Fresh(h.Alloc(1<<20), 1<<20))
		// A copier that went on for as long as the heap is would not fit.
		h.SetLimit(h.Used() + 1<<20)
		h.resize(h.Top + 1<<17)
		if copy := h.Copy(open); copy == open || !h.Variant(copy, open) || !h.Variant(h.Load(h.Record(open)), open) {
			t.Errorf("%s: a copy differs", name)
		}
		if h.Copy(ground) != ground {
			t.Errorf("%s: a ground term is not shared", name)
		}
		// The other walks allocate nothing, so the heap can claim a size that they would never reach.
		h.Top = 1 << 30
		visits := 0
		h.Walk(open, func(Word) bool { visits++; return true })
		if args, isTree := h.treeSize(open); isTree || max(visits, args) > 2*repeatFactor*130 {
			t.Fatalf("%s: %d visits, and %d arguments", name, visits, args)
		}
		if !h.Equal(ground, twin) || h.Compare(ground, twin) != 0 || !h.Unify(ground, twin) || h.Hash(ground) != h.Hash(twin) ||
			!h.Ground(ground) || len(h.Vars(open)) != 1 || h.Acyclic(open) != (name == "doubling") || h.Export(open, nil) == nil ||
			!h.Unify(open, ground) || h.Deref(v) != Int(1) {
			t.Errorf("%s: a wrong answer", name)
		}
	}
}

func TestATangleDoesNotMakeALargeTermRepeat(t *testing.T) {
	h := &Heap{}
	h.Init()
	shared := Int(1)
	for range 12 {
		shared = h.NewStruct(term.Plus, shared, shared)
	}
	if _, isTree := h.treeSize(h.NewStruct(term.Plus, shared, h.NewBlank(term.Plus, 1))); isTree {
		t.Error("a much shared term counts as a tree")
	}
	large := h.NewStruct(term.Plus, shared, h.NewBlank(term.Plus, 1000))
	h.Top = 1 << 30
	if args, isTree := h.treeSize(large); !isTree || args != 2+2*(1<<12-1)+1000 {
		t.Errorf("the term has %d arguments, and isTree is %v", args, isTree)
	}
}
