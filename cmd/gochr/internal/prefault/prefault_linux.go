package prefault

import (
	"syscall"
	"unsafe"
)

const (
	hugePageBytes = 2 << 20
	// madvCollapse, of Linux 6.1, turns pages that are already in use into a huge one.
	madvCollapse = 25
)

// frontier is too large for any span that Go has begun, so it lies where the heap grows.
var frontier *[33 << 10]byte

func init() {
	frontier = new([33 << 10]byte)
	page := uintptr(unsafe.Pointer(frontier)) &^ (hugePageBytes - 1)
	// Both are only advice, and a kernel may decline it.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, 2*hugePageBytes, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePageBytes, madvCollapse)
}
