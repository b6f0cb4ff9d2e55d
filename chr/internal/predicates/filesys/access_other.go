//go:build !unix

package filesys

import "os"

// allows goes by the owner's permissions, where the system cannot be asked.
func allows(path string, access Access) bool {
	const ownerShift = 6
	info, err := os.Stat(path)
	return err == nil && Access(info.Mode().Perm()>>ownerShift)&access != 0
}
