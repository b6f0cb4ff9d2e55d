package heap

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

type atomRoots struct {
	testRoots
	records []Record
	// keeper stands for Go code that has taken terms out of the heap.
	keeper Keeper
}

func (r *atomRoots) EachRecord(visit func([]Word)) {
	for _, record := range r.records {
		visit(record)
	}
}

var atomsMade int

// newName returns a name that no atom has had. An atom that is freed loses its name.
func newName() string {
	atomsMade++
	return fmt.Sprint("transient ", atomsMade)
}

// collectAll collects cells and atoms. Under stress, one new atom is reason enough for that.
func collectAll(t *testing.T, h *Heap, roots *atomRoots) {
	t.Helper()
	h.SetStress(true)
	h.NewAtom(newName())
	if err := h.Collect(roots); err != nil {
		t.Fatal(err)
	}
}

// Each case leaves a new atom in exactly one place.
func TestWhatKeepsAnAtom(t *testing.T) {
	root := func(r *atomRoots, w Word) Word { r.words = append(r.words, w); return w }
	choose := func(h *Heap, r *atomRoots) { r.marks, h.Bar = append(r.marks, h.Mark()), h.Top }
	fold := func(h *Heap, r *atomRoots, end Word) {
		if _, ok := r.keeper.Export(h, h.NewList(slices.Repeat([]Word{Nil}, 1<<15), end), map[Word]*term.Var{}).(term.Folded); !ok {
			t.Fatal("the list is too short to be folded")
		}
	}
	for _, c := range []struct {
		place string
		keeps bool
		put   func(h *Heap, r *atomRoots, a Word)
	}{
		{"a root", true, func(h *Heap, r *atomRoots, a Word) { root(r, a) }},
		{"the first cell", true, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewCons(a, Nil)) }},
		{"the last cell", true, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewCons(Nil, a)) }},
		{"a functor", true, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewStruct(a.LentAtom(), Nil)) }},
		{"the cell after a box", true, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewCons(a, h.NewString("nine bytes"))) }},
		{"the end of a long list", true, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewList(slices.Repeat([]Word{Nil}, pollSteps), a)) }},
		{"a global", true, func(h *Heap, r *atomRoots, a Word) { h.SetGlobalForever(h.NewGlobal(), a) }},
		{"a pin", true, func(h *Heap, r *atomRoots, a Word) { h.Pin(a) }},
		{"an attribute", true, func(h *Heap, r *atomRoots, a Word) { h.SetAttrs(root(r, h.NewVar()), a) }},
		{"a record", true, func(h *Heap, r *atomRoots, a Word) { r.records = []Record{{Nil}, {a}} }},
		{"the old value of a cell", true, func(h *Heap, r *atomRoots, a Word) {
			w := root(r, h.NewCons(a, Nil))
			choose(h, r)
			h.SetArg(w, 0, Nil)
		}},
		{"the old value of a global", true, func(h *Heap, r *atomRoots, a Word) {
			global := h.NewGlobal()
			h.SetGlobalForever(global, a)
			choose(h, r)
			h.SetGlobal(global, Nil)
		}},
		{"an exported tree", true, func(h *Heap, r *atomRoots, a Word) { h.ExportFor(&r.keeper.Atoms, h.NewCons(a, Nil), nil) }},
		{"an exported functor", true, func(h *Heap, r *atomRoots, a Word) { h.ExportFor(&r.keeper.Atoms, h.NewStruct(a.LentAtom(), Nil), nil) }},
		{"a folded tree", true, func(h *Heap, r *atomRoots, a Word) { fold(h, r, a) }},
		{"a folded functor", true, func(h *Heap, r *atomRoots, a Word) { fold(h, r, h.NewStruct(a.LentAtom(), Nil)) }},
		{"an outer query", true, func(h *Heap, r *atomRoots, a Word) { h.ProtectAtoms() }},

		{"a query that has ended", false, func(h *Heap, r *atomRoots, a Word) { h.RestoreAtoms(h.ProtectAtoms()) }},
		{"garbage", false, func(h *Heap, r *atomRoots, a Word) { h.NewCons(a, a) }},
		{"the bits of a float", false, func(h *Heap, r *atomRoots, a Word) { root(r, h.NewFloat(math.Float64frombits(uint64(a)))) }},
		{"the bits of an integer", false, func(h *Heap, r *atomRoots, a Word) { root(r, Int(int64(a.LentAtom()))) }},
	} {
		h, roots, name := newHeap(), &atomRoots{}, newName()
		a := h.NewAtom(name)
		c.put(h, roots, a)
		collectAll(t, h, roots)
		if kept := a.LentAtom().String() == name; kept != c.keeps {
			t.Errorf("%s: kept is %v, want %v", c.place, kept, c.keeps)
		}
		runtime.KeepAlive(roots)
	}
}

func TestFreedAtomsGiveBackTheirCharge(t *testing.T) {
	h, name := newHeap(), newName()
	roots := &atomRoots{testRoots: testRoots{words: []Word{h.NewAtom(name)}}}
	for range 100 {
		h.NewAtom(newName())
	}
	if collectAll(t, h, roots); h.charged != term.AtomCost(name) {
		t.Errorf("%d bytes are charged, want the %d of one atom", h.charged, term.AtomCost(name))
	}
}

func TestAnAtomLastsWhileAnyHeapHasIt(t *testing.T) {
	h, name := newHeap(), newName()
	a := h.NewAtom(name)
	h.Pin(a)
	clone, importer := &Heap{}, newHeap()
	clone.CopyFrom(h)
	importer.Pin(importer.Import(h.Lend(a, nil), nil))
	for _, next := range []*Heap{h, clone, importer} {
		if collectAll(t, next, &atomRoots{}); a.LentAtom().String() != name {
			t.Fatal("the atom was freed while a heap had it")
		}
		next.Unpin(0)
		collectAll(t, next, &atomRoots{})
	}
}
