package heap

import (
	"reflect"
	"syscall"
)

const hugePageBytes = 2 << 20

// newWords returns n zero words, on huge pages if they fill several. Taking
// memory a small page at a time can cost more than the program that fills it.
func newWords(n int) []Word {
	if n < 2*hugePageBytes/cellBytes {
		return make([]Word, n)
	}
	// Huge pages are aligned. The words that are skipped are never touched.
	words := make([]Word, n+hugePageBytes/cellBytes)
	start := reflect.ValueOf(words).Pointer()
	skip := -start % hugePageBytes
	// It is only advice, and a kernel may decline it.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start+skip, uintptr(n)*cellBytes&^(hugePageBytes-1), syscall.MADV_HUGEPAGE)
	return words[skip/cellBytes:][:n:n]
}
