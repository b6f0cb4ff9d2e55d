package heap

import (
	"reflect"
	"syscall"
)

const hugePageBytes = 2 << 20

// preferHugePages advises the kernel about the memory of a large, new slice.
// Taking it a small page at a time can cost more than the program that fills it.
func preferHugePages(words []Word) {
	start := reflect.ValueOf(words).Pointer()
	// The first pages stay small, so that a small program does too.
	from := (start + 2*hugePageBytes - 1) &^ (hugePageBytes - 1)
	if to := (start + uintptr(len(words))*cellBytes) &^ (hugePageBytes - 1); from < to {
		// It is only advice, and a kernel may decline it.
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
	}
}
