package filesys

import (
	"context"
	"io/fs"
	"os"
)

// OpenFile is os.OpenFile, but stops waiting for the other end of a named pipe when ctx ends.
func OpenFile(ctx context.Context, name string, flags int, permissions fs.FileMode) (*os.File, error) {
	if ctx.Done() != nil && isPipe(os.Stat(name)) {
		return openPipe(ctx, name, flags, permissions)
	}
	return os.OpenFile(name, flags, permissions)
}

// OpenIn is OpenFile for reading a file of an FS.
func OpenIn(ctx context.Context, files fs.FS, name string) (fs.File, error) {
	if files, ok := files.(fs.StatFS); ok && ctx.Done() != nil && isPipe(files.Stat(name)) {
		return awaitOpen(ctx, func() (fs.File, error) { return files.Open(name) })
	}
	return files.Open(name)
}

func isPipe(info fs.FileInfo, err error) bool { return err == nil && info.Mode()&fs.ModeNamedPipe != 0 }

// awaitOpen waits for an open that cannot be stopped. If ctx ends first, the open goes
// on, and its file is closed.
func awaitOpen[F fs.File](ctx context.Context, open func() (F, error)) (none F, _ error) {
	var file F
	opened := make(chan error)
	go func() {
		var err error
		file, err = open()
		select {
		case opened <- err:
		case <-ctx.Done():
			if err == nil {
				file.Close()
			}
		}
	}()
	select {
	case err := <-opened:
		return file, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
