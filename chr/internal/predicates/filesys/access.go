package filesys

import (
	"errors"
	"io/fs"
	"os"
)

// Access is something that can be done with a file, as a bit of its mode.
type Access uint32

// The kinds of access.
const (
	Execute Access = 1 << iota
	Write
	Read
)

// Allows reports whether a file exists and this access to it would succeed.
func (v *View) Allows(name string, access Access) bool {
	if path, err := v.OnDisk(name); err == nil {
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return allows(path, access)
		}
	}
	info, err := v.Stat(name)
	return err == nil && (access == Read || access == Execute && info.IsDir())
}
