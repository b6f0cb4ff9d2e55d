//go:build !linux

package execmem

import "errors"

const writable, executable = 0, 1

func reserve(int) ([]byte, error) { return nil, errors.ErrUnsupported }
func protect([]byte, int) error   { return errors.ErrUnsupported }
func release([]byte)              {}
func addressOf([]byte) uintptr    { return 0 }
