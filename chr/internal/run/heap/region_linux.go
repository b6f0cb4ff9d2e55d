package heap

import (
	"runtime"
	"syscall"
	"unsafe"

	"github.com/gochr/gochr/chr/internal/run/hugepage"
	"github.com/gochr/gochr/chr/internal/run/quota"
)

// addressBudget returns how much address space all regions together may take.
// Go ends the process if it finds none left for itself.
func addressBudget() int {
	budget := uint64(128 << 30) // a quarter of the 39 bits that some kernels have
	if runtime.GOARCH == "amd64" {
		budget = 16 << 40
	}
	return int(min(budget, uint64(quota.AddressSpace()/2)))
}

// reservePages maps address space that cannot be touched yet, and returns also
// the part of it, of that length, whose huge pages are aligned. It may return nil.
func reservePages(length int) (mapping, memory []byte) {
	mapping, err := syscall.Mmap(-1, 0, length+hugepage.Bytes, syscall.PROT_NONE,
		syscall.MAP_PRIVATE|syscall.MAP_ANON|syscall.MAP_NORESERVE)
	if err != nil {
		return nil, nil
	}
	start := uintptr(unsafe.Pointer(unsafe.SliceData(mapping)))
	memory = mapping[-(start+smallPagesBytes)%hugepage.Bytes:][:length]
	return mapping, memory
}

func openPages(pages []byte) bool {
	return syscall.Mprotect(pages, syscall.PROT_READ|syscall.PROT_WRITE) == nil
}

// If these two fail, the pages stay, which does no other harm.
func dropPages(pages []byte)   { _ = syscall.Madvise(pages, syscall.MADV_DONTNEED) }
func freePages(mapping []byte) { _ = syscall.Munmap(mapping) }
