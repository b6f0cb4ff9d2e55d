// Package quota finds how much memory the system lets this process have.
package quota

import (
	"math"
	"sync"
)

const (
	unlimited = math.MaxInt64
	// A program can make the process hold three times its memory limit. It can take more
	// address space still, since Go cannot always reuse what a growing slice has left.
	residentFactor = 4
	addressFactor  = 8
	// least is enough for the libraries and a small program.
	least = 8 << 20
)

// Data returns the largest memory limit with which a runaway program gets an error before
// the process reaches a limit of its own or of its container. It asks the system once.
var Data = sync.OnceValue(func() int64 {
	return max(least, min(resident()/residentFactor, AddressSpace()/addressFactor)&^(1<<20-1))
})

// AddressSpace returns how many more bytes the process could map when it first asked.
var AddressSpace = sync.OnceValue(addressSpace)
