package bridge

import (
	"context"
	"math"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/gochr/gochr/internal/term"
)

const (
	// checkBytes is how much the host may allocate between looks at its memory.
	checkBytes = 1 << 20
	// stepBytes and nodeBytes estimate what is allocated for one step of the
	// host, and for one node of a term.
	stepBytes = 4 << 10
	nodeBytes = 64
)

var closed = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// watch is the context of a host computation that the core started. The host calls Done
// before each step and offers no other hook, so Done also checks the memory limit. Each
// request for a solution has its own context, and watch passes on the current one's
// cancellation. Go predicates may share it with other goroutines.
//
// The nil watch belongs to the host's own queries, and does nothing.
type watch struct {
	outer   atomic.Pointer[context.Context]
	aborted atomic.Pointer[error]
	meter   *meter
}

func (w *watch) follow(ctx context.Context) { w.outer.Store(&ctx) }

// abort ends the computation with err at its next step.
func (w *watch) abort(err error) {
	if w != nil {
		w.aborted.CompareAndSwap(nil, &err)
	}
}

// spend accounts for a term that is being built for the host, which may be far
// more work than a step. It raises an error if the computation must end.
func (w *watch) spend(bytes int) {
	if w != nil && w.meter.spend(bytes) {
		e := term.ResourceError("memory")
		w.abort(e)
		panic(e)
	}
}

func (w *watch) Deadline() (time.Time, bool) { return (*w.outer.Load()).Deadline() }

func (w *watch) Value(key any) any { return (*w.outer.Load()).Value(key) }

func (w *watch) Done() <-chan struct{} {
	if w.meter.spend(stepBytes) {
		w.abort(term.ResourceError("memory"))
	}
	if w.aborted.Load() != nil {
		return closed
	}
	return (*w.outer.Load()).Done()
}

func (w *watch) Err() error {
	if err := w.aborted.Load(); err != nil {
		return *err
	}
	return (*w.outer.Load()).Err()
}

// meter estimates the memory that the host holds. The host keeps no account, so
// the measure is how much the live Go heap has grown since the host was called.
type meter struct {
	spent, limit atomic.Int64
	// least is the smallest live heap seen since then.
	least atomic.Int64
}

func (m *meter) reset(limit int64) {
	m.spent.Store(0)
	m.limit.Store(limit)
	m.least.Store(math.MaxInt64)
}

// spend notes an allocation and reports whether the limit is passed.
func (m *meter) spend(bytes int) (exhausted bool) {
	if m.spent.Add(int64(bytes)) < checkBytes {
		return false
	}
	m.spent.Store(0)
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live := int64(sample[0].Value.Uint64())
	// Go measures the live heap only when it collects, and the heap may double before
	// the next collection. So the error comes at half of the limit.
	least := m.least.Load()
	exhausted = live-least > m.limit.Load()/2
	if exhausted || live < least {
		// After an error the figure is stale, and must not count a second time.
		m.least.Store(live)
	}
	return exhausted
}
