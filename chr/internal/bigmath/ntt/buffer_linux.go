package ntt

import (
	"runtime"
	"syscall"
	"unsafe"
)

const hugePageBytes = 2 << 20

// mapBuffer returns a buffer outside Go's heap, or nil if the system gives none.
func mapBuffer(size int) *buffer {
	mapping, err := syscall.Mmap(-1, 0, 8*size+hugePageBytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil
	}
	aligned := mapping[-uintptr(unsafe.Pointer(&mapping[0]))%hugePageBytes:][:8*size]
	_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only advice
	b := &buffer{x: unsafe.Slice((*float64)(unsafe.Pointer(&aligned[0])), size)}
	cleanup := runtime.AddCleanup(b, unmap, mapping)
	b.unmap = func() {
		cleanup.Stop()
		runtime.KeepAlive(b)
		unmap(mapping)
	}
	return b
}

// If unmap fails, the pages stay, which does no other harm.
func unmap(mapping []byte) { _ = syscall.Munmap(mapping) }
