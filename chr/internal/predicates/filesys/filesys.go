// Package filesys is one system's view of files: its working directory, the
// fs.FS that it was given, and its sandbox. Every file name that a program
// gives passes through here, so the sandbox is enforced in one place.
//
// The files of the FS appear, read-only, in the directory in which the process runs. A
// file on disk hides one of the same name in the FS. In a sandbox the FS is all there
// is, and its root is "/".
package filesys

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/gochr/gochr/chr/internal/run/core"
)

// View is the files that one machine can see.
type View struct {
	fs      fs.FS
	sandbox bool
	// dir is the working directory, and mount the directory at which the FS
	// appears. Both are absolute, or empty until the program first asks about
	// its directory. Till then it is the process's, and a sandbox knows only
	// relative names.
	dir, mount string
	// BeforeReading, if not nil, is called before a file is looked at, so that the
	// program's buffered output can be flushed first.
	BeforeReading func()
}

var key = core.NewKey()

// Of returns the view of m.
func Of(m *core.Machine) *View {
	v, _ := m.Extension(key).(*View)
	if v == nil {
		v = &View{}
		m.SetExtension(key, v)
	}
	return v
}

// Configure gives the view an FS, which may be nil, and says whether that is all it has.
func (v *View) Configure(files fs.FS, sandbox bool) { v.fs, v.sandbox = files, sandbox }

// Clone implements core.Extension. The twin starts in the same directory.
func (v *View) Clone(*core.Machine) core.Extension {
	return &View{fs: v.fs, sandbox: v.sandbox, dir: v.dir, mount: v.mount}
}

// Sandboxed reports whether the operating system's files are out of reach.
func (v *View) Sandboxed() bool { return v.sandbox }

// isRooted is filepath.IsAbs, but also holds on Windows for a name without a drive.
func isRooted(name string) bool {
	return filepath.IsAbs(name) || name != "" && os.IsPathSeparator(name[0])
}

// locate puts the working directory before a relative name. It keeps a ".."
// within the name, which after a link does not undo the step before it.
func (v *View) locate(name string) string {
	if v.dir == "" || name == "" || isRooted(name) {
		return name
	}
	dir := v.dir
	for name == ".." || strings.HasPrefix(name, "../") {
		dir, name = filepath.Dir(dir), name[min(len("../"), len(name)):]
	}
	return dir + string(filepath.Separator) + name
}

// OnDisk returns the name by which the operating system knows a file.
// In a sandbox it returns fs.ErrPermission.
func (v *View) OnDisk(name string) (string, error) {
	if v.sandbox {
		return "", fs.ErrPermission
	}
	return v.locate(name), nil
}

// InFS returns the name by which the FS would know a file. It does not trust the
// FS to refuse names that lead out of it.
func (v *View) InFS(name string) (path string, ok bool) {
	path = filepath.Clean(v.locate(name))
	if v.mount != "" {
		var err error
		if path, err = filepath.Rel(v.mount, path); err != nil {
			return "", false
		}
	}
	path = filepath.ToSlash(path)
	return path, name != "" && fs.ValidPath(path)
}

// FromProcess returns the view's name for a file that was named relative to the
// process's directory or to the root of the FS.
func (v *View) FromProcess(name string) string {
	if v.dir == v.mount || isRooted(name) {
		return name
	}
	return filepath.Join(v.mount, name)
}

// ToProcess returns a name that the process would take for the same file.
func (v *View) ToProcess(name string) string {
	if v.dir == v.mount || isRooted(name) {
		return name
	}
	return filepath.Join(v.dir, name)
}

// Abs returns a name that stands for the same file in any working directory.
func (v *View) Abs(name string) (string, error) {
	if v.sandbox {
		return filepath.ToSlash(filepath.Clean(v.locate(name))), nil
	}
	if name == "" {
		name = "."
	}
	name, err := filepath.Abs(v.locate(name))
	return filepath.ToSlash(name), err
}

// Dir returns the working directory.
func (v *View) Dir() (string, error) {
	if v.dir == "" {
		dir := string(filepath.Separator)
		if !v.sandbox {
			var err error
			if dir, err = os.Getwd(); err != nil {
				return "", err
			}
		}
		v.dir = v.withoutLinks(dir)
		v.mount = v.dir
	}
	return filepath.ToSlash(v.dir), nil
}

// Chdir changes the working directory of this view, and never the process's.
func (v *View) Chdir(name string) error {
	if _, err := v.Dir(); err != nil {
		return err
	}
	info, err := v.Stat(name)
	if err != nil {
		return err
	}
	if !info.IsDir() {
		return syscall.ENOTDIR
	}
	v.dir = v.withoutLinks(v.locate(name))
	return nil
}

// withoutLinks resolves the symbolic links in the name of a directory, so that dropping
// the last part of the name gives its parent.
func (v *View) withoutLinks(dir string) string {
	if !v.sandbox {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			return resolved
		}
	}
	return filepath.Clean(dir)
}

// look tries a name on disk, and then in the FS.
func look[T any](v *View, name string, onDisk func(string) (T, error), inFS func(fs.FS, string) (T, error)) (found T, err error) {
	if v.BeforeReading != nil {
		v.BeforeReading()
	}
	if !v.sandbox {
		if found, err = onDisk(v.locate(name)); !errors.Is(err, fs.ErrNotExist) {
			return found, err
		}
	}
	switch path, ok := v.InFS(name); {
	case !ok && v.sandbox:
		return found, fs.ErrPermission
	case !ok || v.fs == nil:
		return found, fs.ErrNotExist
	default:
		return inFS(v.fs, path)
	}
}

// Stat describes a file.
func (v *View) Stat(name string) (fs.FileInfo, error) { return look(v, name, os.Stat, fs.Stat) }

// ReadLink returns what a symbolic link points to.
func (v *View) ReadLink(name string) (string, error) { return look(v, name, os.Readlink, fs.ReadLink) }

// Open opens a file for reading.
func (v *View) Open(ctx context.Context, name string) (fs.File, error) {
	return look(v, name,
		func(name string) (fs.File, error) { return OpenFile(ctx, name, os.O_RDONLY, 0) },
		func(files fs.FS, name string) (fs.File, error) { return OpenIn(ctx, files, name) })
}

// Create opens a file for writing, with the flags of os.OpenFile.
func (v *View) Create(ctx context.Context, name string, flags int, permissions fs.FileMode) (*os.File, error) {
	name, err := v.OnDisk(name)
	if err != nil {
		return nil, err
	}
	if v.BeforeReading != nil {
		v.BeforeReading()
	}
	return OpenFile(ctx, name, os.O_WRONLY|os.O_CREATE|flags, permissions)
}

// List returns the names in a directory in order, with "." and "..".
func (v *View) List(dir string) ([]string, error) {
	entries, err := look(v, dir, os.ReadDir, fs.ReadDir)
	if err != nil {
		return nil, err
	}
	if path, ok := v.InFS(dir); ok && v.fs != nil && !v.sandbox {
		behind, _ := fs.ReadDir(v.fs, path) // The directory need not be in both.
		entries = append(entries, behind...)
	}
	names := []string{".", ".."}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// ExpandHome replaces a leading ~ with the user's home directory, which a
// sandbox does not reveal.
func (v *View) ExpandHome(name string) string {
	if (name == "~" || strings.HasPrefix(name, "~/")) && !v.sandbox {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.ToSlash(home) + name[1:]
		}
	}
	return name
}
