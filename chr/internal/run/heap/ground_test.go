package heap

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

// Terms grow, share, are bound, changed, moved and taken back. EachVar must always find what Vars does.
func TestEachVarAgreesWithVars(t *testing.T) {
	marks := 0
	for seed := range uint64(60) {
		r, h := rand.New(rand.NewPCG(seed, 0)), &Heap{}
		h.Init()
		roots := &choiceRoots{words: []Word{Nil, Nil, Nil, Nil}}
		for step := range 300 {
			at := r.IntN(len(roots.words))
			w, other := h.Deref(roots.words[at]), roots.words[r.IntN(len(roots.words))]
			switch n := r.IntN(20); {
			case n < 6:
				roots.words[at] = h.NewList(slices.Repeat([]Word{Int(1)}, r.IntN(90)), w)
			case n < 8:
				roots.words[at] = h.NewStruct(term.Plus, other, w)
			case n < 10:
				roots.words[at] = h.NewStruct(term.Plus, []Word{w, h.NewVar()}[r.IntN(2)], []Word{w, h.NewVar()}[r.IntN(2)])
			case n < 14 && !h.Ground(w):
				h.Bind(h.FirstVar(w), []Word{Nil, Nil, other}[r.IntN(3)])
			case n == 14 && w.IsCompound():
				h.SetArg(w, 0, []Word{Nil, h.NewVar()}[r.IntN(2)])
			case n == 15 && w.IsCompound():
				roots.words[at] = h.Arg(w, 1)
			case n == 16:
				roots.marks, h.Bar = append(roots.marks, h.Mark()), h.Top
				for _, w := range roots.words {
					h.Pin(w)
				}
			case n == 17 && len(roots.marks) > 0:
				last := len(roots.marks) - 1
				h.Undo(roots.marks[last])
				copy(roots.words, h.pins[4*last:])
				h.Unpin(4 * last)
				roots.marks, h.Bar = roots.marks[:last], h.Top
			case n == 18:
				h.RequestCollection()
				if err := h.Collect(roots); err != nil {
					t.Fatal(err)
				}
				h.Bar = h.Top
			}
			w = roots.words[r.IntN(len(roots.words))]
			var got []Word
			h.EachVar(w, func(v Word) bool {
				if !slices.Contains(got, v) {
					got = append(got, v)
				}
				return true
			})
			want := h.Vars(w)
			if !h.Acyclic(w) { // A cycle has no left and right.
				slices.Sort(got)
				slices.Sort(want)
			}
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d, step %d: got %x, want %x", seed, step, got, want)
			}
			marks += len(h.ground.log)
		}
	}
	if marks == 0 {
		t.Error("nothing was ever marked")
	}
}

type choiceRoots struct {
	words []Word
	marks []Mark
}

func (r *choiceRoots) Slots() ([]Word, Bitmap) { return r.words, Bitmap{1<<len(r.words) - 1} }
func (r *choiceRoots) Marks() int              { return len(r.marks) }
func (r *choiceRoots) MarkAt(i int) *Mark      { return &r.marks[i] }

// unmarkedArgs returns how many arguments a search of w would pass.
func unmarkedArgs(h *Heap, w Word) (args int) {
	for todo := []Word{w}; len(todo) > 0; {
		w, todo = h.Deref(todo[len(todo)-1]), todo[:len(todo)-1]
		if w.IsCompound() && !h.ground.has(w.Addr()) {
			args, todo = args+len(h.Args(w)), append(todo, h.Args(w)...)
		}
	}
	return args
}

func TestGroundTermsAreNotSearchedAgain(t *testing.T) {
	const n = 3000
	for name, next := range map[string]func(h *Heap, w Word) Word{
		"same":      func(_ *Heap, w Word) Word { return w },
		"growing":   func(h *Heap, w Word) Word { return h.NewCons(h.NewStruct(term.Plus, Nil), w) },
		"shrinking": func(h *Heap, w Word) Word { return h.Arg(w, 1) },
		"leftwards": func(h *Heap, w Word) Word { return h.NewStruct(term.Plus, w, Nil) },
	} {
		h := &Heap{}
		h.Init()
		w, args := h.NewList(slices.Repeat([]Word{Int(1)}, n), Nil), 0
		for range n {
			args += unmarkedArgs(h, w)
			h.EachVar(w, nil)
			w = next(h, w)
		}
		if args > n*longWalk {
			t.Errorf("%s: %d arguments were passed", name, args)
		}
	}
}
