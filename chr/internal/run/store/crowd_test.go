package store

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/testsize"
)

type markStack []heap.Mark

func (m markStack) Marks() int              { return len(m) }
func (m markStack) MarkAt(i int) *heap.Mark { return &m[i] }

// Hundreds of constraints on a few variables, amid removals, aliasing and backtracking.
func TestLookupsInACrowdFindEveryMatchInOrder(t *testing.T) {
	searches := 0
	for seed := range testsize.Pick[uint64](25, 400) {
		r := rand.New(rand.NewPCG(seed, 0))
		h, s, edges := newStore([]int{0, 1})
		vars := []heap.Word{h.NewVar(), h.NewVar(), h.NewVar(), h.NewVar()}
		key := func() []heap.Word {
			if r.IntN(300) == 0 {
				return []heap.Word{h.Deref(vars[r.IntN(4)]), h.Deref(vars[r.IntN(4)])}
			}
			return []heap.Word{h.Deref(vars[r.IntN(1+r.IntN(4))]), heap.Int(r.Int64N(300))}
		}
		marks := markStack{h.Mark()}
		for h.Bar = h.Top; s.Serial() < 2500; {
			switch n := r.IntN(1000); {
			case n < 900:
				s.Insert(h, edges, key())
			case n == 900 && h.Unify(vars[r.IntN(4)], vars[r.IntN(4)]):
				for _, bound := range h.Woken {
					s.Rebind(h, bound, nil)
				}
				h.Woken = nil
			case n < 915:
				marks, h.Bar = append(marks, h.Mark()), h.Top
			case n < 920 && len(marks) > 1:
				h.Undo(marks[len(marks)-1])
				marks = marks[:len(marks)-1]
				h.Bar = max(marks[len(marks)-1].Top, h.Floor)
			default:
				k := key()
				differs := func(susp heap.Word) bool {
					return h.Deref(edges.Args(h, susp)[0]) != k[0] || h.Deref(edges.Args(h, susp)[1]) != k[1]
				}
				want := slices.DeleteFunc(live(h, s.All(h, edges), nil), differs)
				if got := slices.DeleteFunc(live(h, s.Lookup(h, marks, edges, 0, k), nil), differs); !slices.Equal(got, want) {
					t.Fatalf("seed %d: found %v, want %v", seed, got, want)
				} else if len(got) > 0 {
					s.Remove(h, edges, got[0])
				}
			}
		}
		searches += s.Sorted.Searches
	}
	if searches < 500 {
		t.Errorf("only %d lookups went by a sorted index", searches)
	}
}
