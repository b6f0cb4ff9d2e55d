package store

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Variables are unified in several orders. The cells and references needed must stay near n log n.
func TestAliasingStaysShallowAndInOrder(t *testing.T) {
	const n, logN = 1 << 11, 11
	r := rand.New(rand.NewPCG(1, 0))
	for name, pair := range map[string]func(i int) (int, int){
		"forward":  func(i int) (int, int) { return 0, i },
		"backward": func(i int) (int, int) { return n - 1, n - 1 - i },
		"random":   func(int) (int, int) { return r.IntN(n), r.IntN(n) },
	} {
		for _, batch := range []int{1, 100} {
			h, s, edges := newStore()
			edges.ListsMeetings = true
			var vars, susps []heap.Word
			for i := range n {
				vars = append(vars, h.NewVar())
				susps = append(susps, s.Insert(h, edges, []heap.Word{vars[i], vars[i/2*2]}))
			}
			h.Bar = h.Top
			start := h.Mark()
			for i := range n {
				a, b := pair(i)
				if h.Unify(vars[a], vars[b]); i%batch == 0 || i == n-1 {
					for _, v := range h.Woken {
						s.Rebind(h, v, nil)
					}
					h.Woken = nil
				}
			}
			if cells := h.Top - start.Top; cells > 4*n*logN {
				t.Errorf("%s, %d at once: took %d cells", name, batch, cells)
			}
			check := func() {
				want := map[heap.Word][]heap.Word{}
				for i, v := range slices.Backward(vars) {
					for _, on := range slices.Compact([]heap.Word{h.Deref(v), h.Deref(vars[i/2*2])}) {
						want[on] = append(want[on], susps[i])
					}
					for depth := 0; h.Cells[v.Addr()] != v; v = h.Cells[v.Addr()] {
						if depth++; depth > logN+4 {
							t.Fatalf("%s, %d at once: variable %d has a long chain", name, batch, i)
						}
					}
				}
				for v, list := range want {
					if !slices.Equal(slices.Collect(Watchers(h, v, 0)), list) || !slices.Equal(live(h, watchers(h, groupOn(h, v, edges)), nil), list) {
						t.Fatalf("%s, %d at once: a variable has the wrong constraints", name, batch)
					}
				}
			}
			check()
			h.Undo(start)
			check()
		}
	}
}
