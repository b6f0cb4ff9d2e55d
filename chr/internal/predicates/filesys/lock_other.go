//go:build !unix

package filesys

import (
	"errors"
	"os"
)

func tryLock(*os.File, bool) error {
	return errors.New("gochr does not support the option lock on this operating system")
}
