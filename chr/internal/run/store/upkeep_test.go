package store

import (
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

func TestOnlyRepeatedSearchesBuildAnIndex(t *testing.T) {
	h, s, edges := newStore([]int{0, 1})
	for i := range int64(1000) {
		s.Insert(h, edges, []heap.Word{heap.Int(i), heap.Int(0)})
	}
	small := AnyNumber(Field{})
	small.Below(2, true)
	for n := range 2 * scansFirst {
		state := Search{Rest: s.All(h, edges), Before: heap.Nil, Tried: heap.Nil, Budget: glance}
		got, want := len(live(h, s.Between(h, markStack{}, 0, edges, -1, nil, []Range{small}, &state), nil)), 1000
		if n >= scansFirst {
			want = 2
		}
		if got != want {
			t.Fatalf("search %d has %d candidates, want %d", n+1, got, want)
		}
	}
}
