package store

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Whichever turns the route wins, a search gives out each candidate that the route finds exactly
// once, and none that was added after it began. The list is shuffled, as that of an index may be.
func TestSearchGivesEachCandidateOnce(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		h, s, edges := newStore()
		add := func() heap.Word { return s.Insert(h, edges, []heap.Word{heap.Nil, heap.Nil}) }
		var all []heap.Word
		for range 20 + r.IntN(200) {
			all = append(all, add())
		}
		r.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		wanted := slices.DeleteFunc(slices.Clone(all), func(heap.Word) bool { return r.IntN(10) > 0 })
		found := slices.Concat(wanted, wanted)
		search := Search{Budget: FirstBudget, Rest: h.NewList(all, heap.Nil), Before: heap.Nil, Tried: heap.Nil}
		var given []heap.Word
		for search.Rest != heap.Nil {
			if r.IntN(3) == 0 {
				given = live(h, s.Advance(h, 0, &search), given)
			} else {
				given = live(h, s.Narrow(h, 0, &search, h.NewList(found, heap.Nil), seed%2 == 0), given)
			}
			found = append(found, add())
		}
		slices.Sort(given)
		isMissing := func(susp heap.Word) bool { return !slices.Contains(given, susp) }
		isNew := func(susp heap.Word) bool { return !slices.Contains(all, susp) }
		if len(slices.Compact(slices.Clone(given))) < len(given) || slices.ContainsFunc(wanted, isMissing) || slices.ContainsFunc(given, isNew) {
			t.Errorf("seed %d: gave out %v, want each of %v once", seed, given, wanted)
		}
	}
}
