//go:build !linux

package filesys

import (
	"context"
	"io/fs"
	"os"
)

func openPipe(ctx context.Context, name string, flags int, permissions fs.FileMode) (*os.File, error) {
	return awaitOpen(ctx, func() (*os.File, error) { return os.OpenFile(name, flags, permissions) })
}
