package ntt

import (
	"runtime"
	"sync/atomic"
)

// sharedSize is the smallest node that is worth waking another core for.
const sharedSize = 1 << 13

// working counts the goroutines of the process that are busy with large
// transforms, so that systems which compute side by side take no cores from
// each other.
var working atomic.Int32

// share calls do for each number from first up to end, on other cores as well
// if some are idle. Every call has ended when it returns or panics.
func share(first, end int, do func(int)) {
	for ; first < end; first++ {
		if end-first > 1 && int(working.Load()) < runtime.GOMAXPROCS(0) {
			fork(first, end, do)
			return
		}
		do(first)
	}
}

func fork(first, end int, do func(int)) {
	middle, panicked := (first+end)/2, make(chan any)
	working.Add(1)
	go func() {
		defer func() {
			working.Add(-1)
			panicked <- recover()
		}()
		share(middle, end, do)
	}()
	defer func() {
		// While this goroutine waits, the other may hand work to its core.
		working.Add(-1)
		cause := <-panicked
		working.Add(1)
		if cause != nil {
			panic(cause)
		}
	}()
	share(first, middle, do)
}
