package bigmath

import (
	"math/big"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

// watcher is a host that counts, and stops a computation at a poll or at a size.
type watcher struct {
	polls           atomic.Int64
	lastPoll        int64
	reserved, limit int64
}

type stopped struct{}

func (w *watcher) Poll() {
	if polls := w.polls.Add(1); w.lastPoll > 0 && polls >= w.lastPoll {
		panic(stopped{})
	}
}

func (w *watcher) Reserve(bytes int64) {
	if w.reserved = max(w.reserved, bytes); w.limit > 0 && bytes > w.limit {
		panic(stopped{})
	}
}

// stops reports whether the host stopped the operation.
func (w *watcher) stops(run func(Calculator)) (did bool) {
	defer func() {
		switch cause := recover().(type) {
		case stopped:
			did = true
		case nil:
		default:
			panic(cause)
		}
	}()
	run(Calculator{host: w, method: &vectorMethod})
	return false
}

// sharedWords is a size at which every operation works on several cores.
const sharedWords = 10_000

func TestCancellation(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, op := range operations {
		t.Run(op.name, func(t *testing.T) {
			run, goroutines := op.prepare(sharedWords), runtime.NumGoroutine()
			var whole watcher
			whole.stops(run)
			polls := whole.polls.Load()
			if polls < 30 {
				t.Fatalf("only %d polls", polls)
			}
			for _, last := range []int64{1, polls / 7, polls / 2, polls} {
				w := watcher{lastPoll: last}
				if !w.stops(run) {
					t.Fatalf("not stopped at poll %d of %d", last, polls)
				}
				// Each of the other goroutines comes to a poll of its own.
				if late := w.polls.Load() - last; late > 8 {
					t.Errorf("%d more polls after poll %d", late, last)
				}
			}
			// A goroutine that has given its answer may still be on its way out.
			for tries := 0; runtime.NumGoroutine() > goroutines; tries++ {
				if runtime.Gosched(); tries == 1e8 {
					t.Fatal("a goroutine is left")
				}
			}
		})
	}
}

func TestScratchSpaceIsReserved(t *testing.T) {
	for _, op := range operations {
		run := op.prepare(sharedWords)
		var whole watcher
		whole.stops(run)
		if words := whole.reserved / wordBytes; words < sharedWords || words > 100*sharedWords {
			t.Errorf("%s reserves %d words for operands of %d", op.name, words, sharedWords)
		}
		if short := (watcher{limit: whole.reserved - 1}); !short.stops(run) {
			t.Errorf("%s is not stopped by a limit", op.name)
		}
	}
}

func TestCalculatorsSideBySide(t *testing.T) {
	var group sync.WaitGroup
	for seed := range uint64(6) {
		group.Go(func() {
			r, c := rand.New(rand.NewPCG(seed, 7)), with(ntt.Fastest, vectorMethod.thresholds)
			x, y := dense(r, sharedWords), dense(r, sharedWords/2)
			// What a stopped computation leaves in the pools must harm no other.
			(&watcher{lastPoll: 5 + int64(seed)}).stops(func(c Calculator) { c.Mul(new(big.Int), x, y) })
			if !multiplies(c, r, x, y) || !divides(c, r, x, y) {
				t.Errorf("differs from math/big for seed %d", seed)
			}
		})
	}
	group.Wait()
}
