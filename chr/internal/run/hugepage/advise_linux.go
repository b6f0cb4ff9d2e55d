package hugepage

import (
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// slowFault is about twice what small pages take for as much memory.
	slowFault = 3 * time.Millisecond
	// pause is how long one slow page speaks for the others.
	pause = time.Second
)

// lastSlow is when a huge page last came slowly.
var lastSlow atomic.Pointer[time.Time]

// Advise asks for huge pages for mapped memory that is aligned to them and has not
// been used yet. It reports false if small ones are quicker for now.
func Advise(fresh []byte) bool {
	if len(fresh) < Bytes {
		return true
	}
	if last := lastSlow.Load(); last != nil && time.Since(*last) < pause {
		return false
	}
	// This is only advice, and a kernel may decline it.
	_ = syscall.Madvise(fresh, syscall.MADV_HUGEPAGE)
	start := time.Now()
	if fresh[0] = 0; time.Since(start) < slowFault {
		return true
	}
	lastSlow.Store(&start)
	_ = syscall.Madvise(fresh[Bytes:], syscall.MADV_NOHUGEPAGE)
	return false
}
