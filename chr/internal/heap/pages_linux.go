package heap

import (
	"reflect"
	"syscall"
)

const hugePageBytes = 2 << 20

// newSlice returns n zero elements, on huge pages if they fill one. Taking memory
// a small page at a time can cost more than the program that fills it.
func newSlice[T Word | Change](n int) []T {
	size := reflect.TypeFor[T]().Size()
	if uintptr(n)*size < hugePageBytes {
		return make([]T, n)
	}
	// Huge pages are aligned. The elements that are skipped are never touched.
	elements := make([]T, uintptr(n)+hugePageBytes/size)
	start := reflect.ValueOf(elements).Pointer()
	skip := -start % hugePageBytes
	// It is only advice, and a kernel may decline it.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start+skip, uintptr(n)*size&^(hugePageBytes-1), syscall.MADV_HUGEPAGE)
	return elements[skip/size:][:n:n]
}
