//go:build unix

package filesys

import "syscall"

func allows(path string, access Access) bool { return syscall.Access(path, uint32(access)) == nil }
