package builtin

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installSystem(m *core.Machine) {
	m.Define("statistics", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], statistic(m, a[0])) })
	m.Define("get_time", 1, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[0], m.NewFloat(epochSeconds(time.Now())))
	})
	m.Define("sleep", 1, sleep)
	m.DefineReentrant("call_with_time_limit", 2, callWithTimeLimit)
	m.Define("set_random", 1, setRandom)
	m.Define("abort", 0, func(*core.Machine, []heap.Word) bool { panic(&term.Exception{Ball: term.Intern("$aborted")}) })
}

var started = time.Now()

// clocks holds the last reading of each statistic that also reports the time
// since it was last read.
type clocks struct{ runtime, walltime, realTime int64 }

func epochSeconds(t time.Time) float64 { return float64(t.UnixMicro()) / 1e6 }

func statistic(m *core.Machine, key heap.Word) heap.Word {
	pair := func(x, y int64) heap.Word { return m.NewList([]heap.Word{m.NewInt(x), m.NewInt(y)}, heap.Nil) }
	lap := func(last *int64, now int64) heap.Word {
		since := now - *last
		*last = now
		return pair(now, since)
	}
	clocks, stats := &stateOf(m).clocks, m.Stats()
	switch m.NeedLentAtom(key).String() {
	case "cputime", "process_cputime":
		return m.NewFloat(arith.CPUTime().Seconds())
	case "runtime":
		return lap(&clocks.runtime, arith.CPUTime().Milliseconds())
	case "walltime":
		return lap(&clocks.walltime, time.Since(started).Milliseconds())
	case "real_time":
		clocks.realTime = max(clocks.realTime, started.Unix())
		return lap(&clocks.realTime, time.Now().Unix())
	case "epoch", "process_epoch":
		return m.NewFloat(epochSeconds(started))
	case "inferences":
		return m.NewInt(int64(stats.Inferences))
	case "collections":
		return integer(stats.Collections)
	case "globalused":
		return m.NewInt(stats.HeapBytes)
	case "localused":
		return m.NewInt(stats.UsedBytes - stats.HeapBytes)
	case "stack":
		return m.NewInt(stats.UsedBytes)
	case "stack_limit":
		return m.NewInt(m.Limit())
	case "garbage_collection":
		// Only the count is known, and not the bytes freed or the time taken.
		return m.NewList([]heap.Word{integer(stats.Collections), integer(0), integer(0), m.NewInt(m.Limit() - stats.UsedBytes)}, heap.Nil)
	case "stacks":
		return pair(stats.HeapBytes, stats.UsedBytes-stats.HeapBytes)
	case "local_stack":
		return pair(stats.UsedBytes-stats.HeapBytes, m.Limit()-stats.UsedBytes)
	case "memory", "core":
		return pair(stats.UsedBytes, m.Limit()-stats.UsedBytes)
	case "global_stack":
		return pair(stats.HeapBytes, m.Limit()-stats.UsedBytes)
	}
	panic(m.DomainError("statistics_key", key))
}

// longestWait is beyond any wait that matters, and fits in a time.Duration.
const longestWait = 100 * 365 * 24 * time.Hour

// needDuration returns a number of seconds as a duration that is not negative.
func needDuration(m *core.Machine, w heap.Word) time.Duration {
	var seconds float64
	switch {
	case m.IsFloat(w) && !math.IsNaN(m.Float(w)):
		seconds = m.Float(w)
	case m.IsRational(w):
		seconds, _ = term.Rat(m.Parts(w)).Float64()
	default:
		panic(m.TypeError("float", w))
	}
	return time.Duration(max(0, min(seconds, longestWait.Seconds())) * float64(time.Second))
}

func sleep(m *core.Machine, a []heap.Word) bool {
	select {
	case <-time.After(needDuration(m, a[0])):
		return true
	case <-m.Ctx().Done():
		panic(core.Abort{Err: m.Ctx().Err()})
	}
}

func callWithTimeLimit(m *core.Machine, a []heap.Word) bool {
	outer := m.Ctx()
	ctx, cancel := context.WithTimeout(outer, needDuration(m, a[0]))
	defer cancel()
	q := m.Open(m.Context(), a[1])
	ok, err := q.Next(ctx)
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil && outer.Err() == nil:
		panic(&term.Exception{Ball: term.Intern("time_limit_exceeded")})
	case err != nil:
		core.Rethrow(err)
	}
	q.Commit()
	return ok
}

var seedFunctor = heap.Functor(term.Intern("seed"), 1)

func setRandom(m *core.Machine, a []heap.Word) bool {
	if !m.HasFunctor(m.NeedCallable(a[0]), seedFunctor) {
		panic(m.DomainError("random_option", a[0]))
	}
	switch seed := m.Arg(a[0], 0); {
	case seed.IsVar():
		panic(term.InstantiationError())
	case seed == atom("random"):
		m.Arith.Seed(rand.Uint64())
	default:
		sum := variantDigest(m, seed)
		m.Arith.Seed(binary.BigEndian.Uint64(sum[:]))
	}
	return true
}
