//go:build unix

package main

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives a file the owner and the group of a model.
func copyOwner(file *os.File, model fs.FileInfo) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	has, want := info.Sys().(*syscall.Stat_t), model.Sys().(*syscall.Stat_t)
	if has.Uid == want.Uid && has.Gid == want.Gid {
		return nil
	}
	return file.Chown(int(want.Uid), int(want.Gid))
}
