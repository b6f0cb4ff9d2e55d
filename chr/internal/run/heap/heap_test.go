package heap

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

func newHeap() *Heap {
	h := &Heap{}
	h.Init()
	return h
}

func randomTree(r *rand.Rand, vars []*term.Var, depth int) term.Term {
	switch n := r.IntN(5 + 4*min(depth, 1)); n {
	case 0:
		return vars[r.IntN(len(vars))]
	case 1:
		return term.Int(r.Int64() >> r.IntN(64))
	case 2:
		return term.Integer(new(big.Int).Lsh(big.NewInt(r.Int64N(9)-4), 100))
	case 3:
		return term.Float(r.NormFloat64())
	case 4:
		return term.String("sixteen letters!"[:r.IntN(17)])
	default:
		args := make([]term.Term, 1+r.IntN(3))
		for i := range args {
			args[i] = randomTree(r, vars, depth-1)
		}
		return []term.Atom{term.Cons, term.Plus}[n%2].Of(args...)
	}
}

type testRoots struct {
	words []Word
	marks []Mark
}

func (r *testRoots) Slots() (words []Word, live Bitmap) {
	live.Reset(len(r.words))
	live.AddRange(0, len(r.words))
	return r.words, live
}
func (r *testRoots) Marks() int         { return len(r.marks) }
func (r *testRoots) MarkAt(i int) *Mark { return &r.marks[i] }

func TestTermsSurviveCopyingAndCollection(t *testing.T) {
	r, h := rand.New(rand.NewPCG(3, 4)), newHeap()
	vars := []*term.Var{{}, {}, {}}
	for range 2000 {
		tree := randomTree(r, vars, 5)
		h.Import(randomTree(r, vars, 3), nil)
		w := h.Import(tree, nil)
		roots := &testRoots{words: []Word{w, h.Copy(w), h.Duplicate(w), h.Load(h.Record(w))}}
		if err := h.Collect(roots); err != nil {
			t.Fatal(err)
		}
		want := h.Import(tree, nil)
		for i, w := range roots.words {
			if !h.Variant(w, want) || h.Hash(w) != h.Hash(want) || !h.Variant(h.Import(h.Export(w, nil), nil), want) {
				t.Fatalf("version %d of %#v differs", i, tree)
			}
		}
		if a, b := roots.words[0], roots.words[1]; h.Equal(a, b) != h.Ground(a) || !h.Unify(a, b) || h.Compare(a, b) != 0 {
			t.Fatalf("%#v does not meet its copy", tree)
		}
	}
}

func TestCopySharesGroundParts(t *testing.T) {
	h := newHeap()
	list := h.NewList(make1000(Int(7)), Nil)
	w, before := h.NewStruct(term.Plus, list, h.NewVar(), list), h.Top
	if c := h.Copy(w); h.Arg(c, 0) != list || h.Arg(c, 2) != list || h.Top-before > 8 {
		t.Errorf("the copy took %d cells", h.Top-before)
	}
}

func make1000(w Word) []Word {
	words := make([]Word, 1000)
	for i := range words {
		words[i] = w
	}
	return words
}

func TestDeepSharedAndCyclicTerms(t *testing.T) {
	h := newHeap()
	deep, shared, cyclic := h.NewVar(), h.NewVar(), h.NewVar()
	for range 100000 {
		deep = h.NewStruct(term.Plus, deep, Nil)
	}
	for range 200 {
		shared = h.NewStruct(term.Plus, shared, shared)
	}
	h.Unify(cyclic, h.NewStruct(term.Plus, cyclic, h.NewVar()))
	for name, w := range map[string]Word{"deep": deep, "shared": shared, "cyclic": cyclic} {
		c := h.Load(h.Record(h.Copy(w)))
		if h.Acyclic(c) == (name == "cyclic") || len(h.Vars(c)) != 1 || !h.Variant(w, c) || !h.Unify(w, c) || !h.Equal(w, c) {
			t.Errorf("the %s term does not meet its copy", name)
		}
	}
}

func TestCollectionTidiesTheTrail(t *testing.T) {
	h := newHeap()
	h.NewString("garbage")
	roots := &testRoots{words: []Word{h.NewStruct(term.Plus, Int(0), h.NewVar())}}
	roots.marks, h.Bar = []Mark{h.Mark()}, h.Top
	for n := range int64(1000) {
		h.SetArg(roots.words[0], 0, h.NewFloat(float64(n)))
	}
	h.Unify(h.Arg(roots.words[0], 1), Nil)
	if err := h.Collect(roots); err != nil || len(h.Trail) != 2 || h.Float(h.Arg(roots.words[0], 0)) != 999 {
		t.Fatalf("error %v, %d changes kept", err, len(h.Trail))
	}
	h.Undo(roots.marks[0])
	if w := roots.words[0]; h.Arg(w, 0) != Int(0) || !h.Arg(w, 1).IsVar() {
		t.Error("backtracking after the collection did not restore the term")
	}
}

func TestLockedVariablesCannotBeBound(t *testing.T) {
	h := newHeap()
	old, other := h.NewVar(), h.AttVar(h.NewVar())
	h.Bar, h.Lock = h.Top, h.Top
	if h.Unify(old, Nil) || h.Unify(old, other) || h.Unify(other, old) {
		t.Error("a locked variable was bound")
	}
	for _, locked := range []Word{old, other} {
		if !h.Unify(locked, h.NewVar()) || !h.Unify(h.NewVar(), locked) || !h.Unify(locked, h.AttVar(h.NewVar())) {
			t.Error("a local variable could not be aliased to a locked one")
		}
	}
}

func TestOnlyARoutineCollectionSparesItsGarbage(t *testing.T) {
	const live = nurseryCells
	for name, c := range map[string]struct {
		garbage int
		prepare func(*Heap)
		spared  bool
	}{
		"little garbage": {live / 4, func(*Heap) {}, true},
		"much garbage":   {live, func(*Heap) {}, false},
		"asked for":      {live / 4, (*Heap).RequestCollection, false},
		"under stress":   {live / 4, func(h *Heap) { h.SetStress(true) }, false},
		"near the limit": {live / 4, func(h *Heap) { h.limit = 3 * h.Used() }, false},
	} {
		h := newHeap()
		h.NewString(strings.Repeat("x", c.garbage*cellBytes))
		roots := &testRoots{words: []Word{h.NewString(strings.Repeat("y", live*cellBytes))}}
		c.prepare(h)
		before := h.Top
		if err := h.Collect(roots); err != nil || (h.Top == before) != c.spared || h.Text(roots.words[0])[0] != 'y' {
			t.Errorf("%s: error %v, and %d of %d cells are left", name, err, h.Top, before)
		}
		if h.collectAt <= h.Top || h.collectAt > ampleCells {
			t.Errorf("%s: the next collection is at %d cells, with %d in use", name, h.collectAt, h.Top)
		}
	}
}

func TestAddingEachMember(t *testing.T) {
	const members = 1<<63 | 1<<40 | 0b1011
	for from := range 130 {
		var got, want Bitmap
		got.Reset(from + 63)
		want.Reset(from + 63)
		got.AddEach(from, members)
		for _, n := range []int{0, 1, 3, 40, 63} {
			want.Add(from + n)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("from %d: got %x, want %x", from, got, want)
		}
	}
}
