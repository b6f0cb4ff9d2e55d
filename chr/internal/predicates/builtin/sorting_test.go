package builtin

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func TestSortingMatchesAStableSortByComparison(t *testing.T) {
	r, m := rand.New(rand.NewPCG(8, 9)), core.New()
	small := func() heap.Word { return heap.Int(r.Int64N(200) - 100) }
	text := func() heap.Word { return m.NewAtom(fmt.Sprintf("part %d of the whole %d", r.IntN(12), r.IntN(9))) }
	keys := []func() heap.Word{
		small, text,
		func() heap.Word { return heap.Int(r.Int64N(heap.MaxInt) - r.Int64N(heap.MaxInt)) },
		func() heap.Word { return heap.Int(heap.MaxInt*r.Int64N(2) - r.Int64N(50)) },
		func() heap.Word {
			return []heap.Word{heap.Nil, atom("[]"), atom(""), atom("é"), atom("a\x00"), atom("a")}[r.IntN(6)]
		},
		func() heap.Word { return m.NewStruct(term.Plus, small(), text()) },
		func() heap.Word { return m.NewCons(m.NewStruct(term.Plus, text()), small()) },
		func() heap.Word { return m.NewStruct([]term.Atom{term.Plus, term.Minus}[min(r.IntN(20), 1)], small()) },
		func() heap.Word { return []func() heap.Word{small, text, m.NewVar}[r.IntN(3)]() },
	}
	for round := range 600 {
		o := ordering{descending: r.IntN(2) == 0, unique: r.IntN(2) == 0}
		if r.IntN(2) == 0 {
			o.path = []heap.Word{heap.Int(2)}
		}
		top, items := m.Top, make([]heap.Word, r.IntN(1<<r.IntN(13)))
		for i := range items {
			if items[i] = keys[round%len(keys)](); o.path != nil {
				items[i] = m.NewStruct(term.Minus, heap.Nil, items[i])
			}
		}
		got := m.Items(o.sorted(m, m.NewList(items, heap.Nil)))
		order := func(x, y heap.Word) int { return o.compare(m, x, y) }
		if slices.SortStableFunc(items, order); o.unique {
			items = slices.CompactFunc(items, func(x, y heap.Word) bool { return order(x, y) == 0 })
		}
		if !slices.Equal(got, items) {
			t.Fatalf("round %d: %d items are sorted wrongly by %+v", round, len(items), o)
		}
		m.Top = top
	}
}
