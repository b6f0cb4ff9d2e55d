//go:build !unix

package arith

import "time"

var started = time.Now()

// CPUTime returns the time since the process started, which stands in for
// processor time on this platform.
func CPUTime() time.Duration { return time.Since(started) }
