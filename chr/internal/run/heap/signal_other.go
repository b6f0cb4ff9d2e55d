//go:build !wasm

package heap

import "sync/atomic"

// signal is a flag that one goroutine sets and another polls.
type signal = atomic.Bool
