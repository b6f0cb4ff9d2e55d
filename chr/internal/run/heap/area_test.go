package heap

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// A limit of 0 keeps an area on Go's heap, as on systems without regions, and a
// limit of 1 MiB makes it outgrow its region.
func TestAreaKeepsItsElements(t *testing.T) {
	for _, limit := range []int64{0, 1 << 20, 1 << 30} {
		r := rand.New(rand.NewPCG(5, uint64(limit)))
		var area Area[Word]
		var used, want []Word
		for step := range 120 {
			keep := r.IntN(len(used) + 1)
			old := used
			if used, want = used[:keep], want[:keep]; r.IntN(3) == 0 {
				if used = area.Rest(used, 16); len(used) > 2*keep+16+mapBytes/2/cellBytes {
					t.Fatalf("limit %d, step %d: %d elements rest in %d", limit, step, keep, len(used))
				}
			} else {
				used = area.Resize(used, keep+r.IntN(1<<r.IntN(21)), limit, nil)
				// Whatever it now holds, the old slice must not be a fault to read.
				_ = slices.Contains(old, 1)
			}
			if cap(used) != len(used) || !slices.Equal(used[:keep], want) {
				t.Fatalf("limit %d, step %d: the first %d elements changed", limit, step, keep)
			}
			for i := keep; i < len(used); i++ {
				used[i] = Word(step<<32 | i<<1)
			}
			want = append(want, used[keep:]...)
		}
		runtime.KeepAlive(&area)
	}
}

func TestLargeAreaGrowsInPlace(t *testing.T) {
	var area Area[Word]
	words := area.Resize(nil, 1<<16, 1<<30, nil)
	if area.region == nil {
		t.Skip("this system has no regions")
	}
	first := &words[0]
	for len(words) < 1<<24 {
		words = area.Resize(words, 2*len(words), 1<<30, nil)
	}
	if &words[0] != first {
		t.Error("the area moved")
	}
	if area.Rest(words[:100], 0); area.region != nil {
		t.Error("a small area rests in a region")
	}
}

func TestCancelledResizeChangesNothing(t *testing.T) {
	var area Area[Word]
	words := area.Resize(nil, 1<<20, 0, nil)
	defer func() {
		if recover() == nil || area.region != nil {
			t.Error("the copying was not cancelled")
		}
	}()
	area.Resize(words, 1<<21, 1<<30, func() { panic(Interrupted{}) })
}
