package hugepage

import "syscall"

// Advise asks for huge pages for mapped memory that is aligned to them. A kernel may decline.
func Advise(fresh []byte) { _ = syscall.Madvise(fresh, syscall.MADV_HUGEPAGE) }
