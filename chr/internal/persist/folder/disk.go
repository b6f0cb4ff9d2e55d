package folder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/gofrs/flock"
)

// Disk is one folder of files. Tests have one that fails and crashes.
type Disk interface {
	// Lock takes the folder for one user, or fails at once.
	Lock() (io.Closer, error)
	List() ([]string, error)
	Open(name string) (io.ReadCloser, error)
	// Create makes an empty file, or empties one.
	Create(name string) (File, error)
	Rename(from, to string) error
	Remove(name string) error
	// Sync makes the names in the folder survive a crash.
	Sync() error
}

// File is a file that is being written.
type File interface {
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// Path is the Disk for a folder of the operating system. Lock creates it if need be.
type Path string

const lockName = "lock"

func (p Path) of(name string) string { return filepath.Join(string(p), name) }

// Lock implements Disk.
func (p Path) Lock() (io.Closer, error) {
	if err := p.create(); err != nil {
		return nil, err
	}
	// NFS locks only a file that is open for writing.
	lock := flock.New(p.of(lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = errors.New("it is locked: another system keeps its state there")
	}
	return lock, err
}

// create makes the folder and those above it, so that they survive a crash.
func (p Path) create() error {
	if p == "" {
		return errors.New("the folder has no name")
	}
	parent := Path(filepath.Dir(filepath.Clean(string(p))))
	if _, err := os.Stat(string(p)); !errors.Is(err, fs.ErrNotExist) || parent == p {
		return err
	}
	if err := parent.create(); err != nil {
		return err
	}
	if err := os.Mkdir(string(p), 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return parent.Sync()
}

// List implements Disk.
func (p Path) List() (names []string, err error) {
	entries, err := os.ReadDir(string(p))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

// Open implements Disk.
func (p Path) Open(name string) (io.ReadCloser, error) { return os.Open(p.of(name)) }

// Create implements Disk.
func (p Path) Create(name string) (File, error) { return os.Create(p.of(name)) }

// Rename implements Disk.
func (p Path) Rename(from, to string) error { return os.Rename(p.of(from), p.of(to)) }

// Remove implements Disk.
func (p Path) Remove(name string) error { return os.Remove(p.of(name)) }

// Sync implements Disk. Windows and some file systems have no such operation.
func (p Path) Sync() error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(string(p))
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
