package ntt

import (
	"runtime"
	"syscall"
	"unsafe"

	"github.com/gochr/gochr/chr/internal/run/hugepage"
)

// mapBuffer returns a buffer outside Go's heap, or nil if the system gives none.
func mapBuffer(size int) *buffer {
	mapping, err := syscall.Mmap(-1, 0, 8*size+hugepage.Bytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil
	}
	aligned := mapping[-uintptr(unsafe.Pointer(&mapping[0]))%hugepage.Bytes:][:8*size]
	hugepage.Advise(aligned)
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
