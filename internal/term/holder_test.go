package term

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"time"
)

func never() bool { return false }

// Goroutines with holders of their own meet on the same few names, so that atoms
// are freed and made again all the time.
func TestHeldAtomsKeepTheirNames(t *testing.T) {
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			r := rand.New(rand.NewPCG(seed, 1))
			var h Holder
			held, pinned := map[Atom]string{}, map[Atom]string{}
			for step := range 20000 {
				switch name := fmt.Sprint("held ", r.IntN(2000)); r.IntN(100) {
				case 0:
					for a := range held {
						if r.IntN(2) == 0 {
							delete(held, a)
						}
					}
					left := r.IntN(4)
					h.Sweep(Everything, func(a Atom) bool { return held[a] != "" }, func() bool { left--; return left < 0 })
				case 1:
					h = h.Share()
				case 2:
					pinned[Intern(name)] = name
				default:
					a, _ := h.Intern(name)
					held[a] = name
				}
				if step%100 > 0 {
					continue
				}
				for _, names := range []map[Atom]string{held, pinned} {
					for a, name := range names {
						if again, _ := h.Intern(name); a.String() != name || again != a {
							t.Errorf("the atom %q has become %q", name, a)
							return
						}
					}
				}
			}
		})
	}
	group.Wait()
}

func TestSweepSparesOlderAtomsAndRefundsNoPinnedOne(t *testing.T) {
	var h Holder
	older, _ := h.Intern("older than the mark")
	mark := h.Mark()
	dead, cost := h.Intern("dead")
	pinned, _ := h.Intern(fmt.Sprint("pinned at ", time.Now()))
	name := pinned.Pin().String()
	if saved := h.Sweep(mark, func(Atom) bool { return false }, never); saved != cost {
		t.Errorf("saved %d bytes, want %d", saved, cost)
	}
	if older.String() != "older than the mark" || dead.String() != freedName || pinned.String() != name {
		t.Errorf("the atoms are now %q, %q and %q", older, dead, pinned)
	}
	h.Clear()
}

func TestAtomsGoWithTheirLastHolder(t *testing.T) {
	first := new(Holder)
	for n := range 10000 {
		first.Intern(fmt.Sprint("shared ", n))
	}
	a, _ := first.Intern("shared 0")
	last, before := first.Share(), AtomCount()
	first.Clear()
	if runtime.GC(); a.String() != "shared 0" {
		t.Error("an atom was freed while it had a holder")
	}
	runtime.KeepAlive(&last)
	for tries := 0; AtomCount() > before-10000; tries++ {
		if runtime.GC(); tries == 1000 {
			t.Fatalf("%d of %d atoms are left", AtomCount(), before)
		}
		time.Sleep(time.Millisecond)
	}
}
