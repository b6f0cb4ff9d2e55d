//go:build perfmap

package jit

import (
	"fmt"
	"os"
	"sync"
)

// perfMap is where the Linux profiler perf looks for the names of generated code.
var perfMap = sync.OnceValues(func() (*os.File, error) {
	return os.Create(fmt.Sprintf("/tmp/perf-%d.map", os.Getpid()))
})

func nameCode(address uintptr, size int, name string) {
	if file, err := perfMap(); err == nil {
		fmt.Fprintf(file, "%x %x %s\n", address, size, name)
	}
}
