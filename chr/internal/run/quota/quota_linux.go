package quota

import (
	"fmt"
	"os"
	"syscall"
)

// reserved is address space for what is not the program's data: machine code, threads,
// and the 64 MiB by which Go's heap grows.
const reserved = 192 << 20

func resident() int64 { return container(os.DirFS("/")) }

func addressSpace() int64 {
	var mapped, data, other int64
	// Without the file, the process counts as empty.
	_, _ = fmt.Sscan(read(os.DirFS("/"), "/proc/self/statm"), &mapped, &other, &other, &other, &other, &data)
	return min(room(syscall.RLIMIT_AS, mapped), room(syscall.RLIMIT_DATA, data))
}

// room returns what is left of a resource of which so many pages are used.
func room(resource int, pages int64) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= unlimited {
		return unlimited
	}
	return max(0, int64(limit.Cur)-pages*int64(os.Getpagesize())-reserved)
}
