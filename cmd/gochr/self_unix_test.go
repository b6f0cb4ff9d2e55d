//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sync"
	"syscall"
)

// selfCommand runs the test binary again, with arguments.
func selfCommand(args ...string) *exec.Cmd {
	words := slices.Concat(selfWords(), args)
	return exec.Command(words[0], words[1:]...)
}

// selfWords starts with QEMU if the system cannot run the binary by itself.
var selfWords = sync.OnceValue(func() []string {
	self, _ := os.Executable()
	if err := exec.Command(self, "-test.list=^$").Run(); errors.Is(err, syscall.ENOEXEC) && runtime.GOARCH == "arm64" {
		return []string{"qemu-aarch64", self}
	}
	return []string{self}
})
