package execmem

import (
	"syscall"
	"unsafe"

	"github.com/gochr/gochr/chr/internal/run/quota"
)

const (
	writable   = syscall.PROT_READ | syscall.PROT_WRITE
	executable = syscall.PROT_READ | syscall.PROT_EXEC
)

func reserve(size int) ([]byte, error) {
	// Go ends the process if it finds no address space left for itself.
	if quota.AddressSpace() == 0 {
		return nil, syscall.ENOMEM
	}
	return syscall.Mmap(-1, 0, size, syscall.PROT_NONE, syscall.MAP_PRIVATE|syscall.MAP_ANON|syscall.MAP_NORESERVE)
}

func protect(pages []byte, access int) error { return syscall.Mprotect(pages, access) }

// release lets the system have the pages back. If it declines, they are only wasted.
func release(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_DONTNEED) }

func addressOf(pages []byte) uintptr { return uintptr(unsafe.Pointer(&pages[0])) }
