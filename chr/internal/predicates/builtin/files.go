package builtin

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installFiles(m *core.Machine) {
	m.Define("exists_file", 1, exists(fs.FileMode.IsRegular))
	m.Define("exists_directory", 1, exists(fs.FileMode.IsDir))
	m.Define("size_file", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewInt(needFile(m, a[0]).Size()))
	})
	m.Define("time_file", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewFloat(epochSeconds(needFile(m, a[0]).ModTime())))
	})
	m.Define("same_file", 2, sameFile)
	m.Define("access_file", 2, accessFile)
	m.Define("read_link", 3, readLink)
	m.Define("directory_files", 2, func(m *core.Machine, a []heap.Word) bool {
		names, err := filesys.Of(m).List(fileName(m, a[0]))
		checkFile(m, "open", "file", a[0], err)
		return m.Unify(a[1], atomList(m, names))
	})
	m.Define("expand_file_name", 2, expandFileName)
	m.Define("wildcard_match", 2, func(m *core.Machine, a []heap.Word) bool { return wildcardMatch(m, a[0], a[1], heap.Nil) })
	m.Define("wildcard_match", 3, func(m *core.Machine, a []heap.Word) bool { return wildcardMatch(m, a[0], a[1], a[2]) })
	m.DefineReentrant("absolute_file_name", 2, absoluteFileName)
	m.Define("$working_directory", 2, workingDirectory)

	m.Define("delete_file", 1, onDisk("delete", "file", os.Remove))
	m.Define("delete_directory", 1, onDisk("delete", "directory", removeDirectory))
	m.Define("make_directory", 1, onDisk("create", "directory", func(name string) error { return os.Mkdir(name, 0o777) }))
	m.Define("rename_file", 2, func(m *core.Machine, a []heap.Word) bool {
		return onDisk("rename", "file", func(name string) error { return os.Rename(name, diskName(m, "rename", a[1])) })(m, a)
	})
	m.Define("$link_file", 3, linkFile)
	m.Define("$file_mode", 3, fileMode)
	m.Define("$set_time_file", 3, func(m *core.Machine, a []heap.Word) bool {
		at := func(w heap.Word) time.Time {
			if w.IsVar() {
				return time.Time{} // It stays as it is.
			}
			return time.Unix(0, 0).Add(needDuration(m, w))
		}
		return onDisk("modify", "file", func(name string) error { return os.Chtimes(name, at(a[1]), at(a[2])) })(m, a)
	})
	m.Define("$tmp_file", 2, temporaryName)
}

func fileName(m *core.Machine, w heap.Word) string { return needText(m, w, texts, "text") }

func checkFile(m *core.Machine, action, kind string, culprit heap.Word, err error) {
	if err != nil {
		panic(m.Blame(culprit, func(t term.Term) *term.Exception { return filesys.Error(action, kind, t, err) }))
	}
}

func needFile(m *core.Machine, w heap.Word) fs.FileInfo {
	info, err := filesys.Of(m).Stat(fileName(m, w))
	checkFile(m, "access", "file", w, err)
	return info
}

func diskName(m *core.Machine, action string, w heap.Word) string {
	name, err := filesys.Of(m).OnDisk(fileName(m, w))
	checkFile(m, action, "file", w, err)
	return name
}

// onDisk returns a built-in that changes the file named by its first argument.
func onDisk(action, kind string, change func(name string) error) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		name, err := filesys.Of(m).OnDisk(fileName(m, a[0]))
		if err == nil {
			err = change(name)
		}
		checkFile(m, action, kind, a[0], err)
		return true
	}
}

func atomList(m *core.Machine, names []string) heap.Word {
	items := make([]heap.Word, len(names))
	for i, name := range names {
		items[i] = m.NewAtom(name)
	}
	return m.NewList(items, heap.Nil)
}

func exists(isKind func(fs.FileMode) bool) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		info, err := filesys.Of(m).Stat(fileName(m, a[0]))
		return err == nil && isKind(info.Mode())
	}
}

func sameFile(m *core.Machine, a []heap.Word) bool {
	view, first, second := filesys.Of(m), fileName(m, a[0]), fileName(m, a[1])
	x, errX := view.Stat(first)
	y, errY := view.Stat(second)
	return errX == nil && errY == nil && os.SameFile(x, y) || absolute(m, a[0]) == absolute(m, a[1])
}

func accessFile(m *core.Machine, a []heap.Word) bool {
	view, name := filesys.Of(m), fileName(m, a[0])
	info, err := view.Stat(name)
	switch m.NeedLentAtom(a[1]).String() {
	case "none":
		return true
	case "exist":
		return err == nil
	case "read":
		return view.Allows(name, filesys.Read)
	case "search":
		return err == nil && info.IsDir() && view.Allows(name, filesys.Execute)
	case "execute":
		return view.Allows(name, filesys.Execute)
	case "write", "append", "update":
		if errors.Is(err, fs.ErrNotExist) {
			name = filepath.Dir(name)
		}
		return view.Allows(name, filesys.Write)
	}
	panic(m.DomainError("io_mode", a[1]))
}

// maxLinks ends a chain of links that leads back to itself.
const maxLinks = 20

// readLink is read_link(+File, -Link, -Target): what the link says, and where the
// chain that it starts ends.
func readLink(m *core.Machine, a []heap.Word) bool {
	view, target := filesys.Of(m), fileName(m, a[0])
	for n := range maxLinks {
		link, err := view.ReadLink(target)
		if err != nil {
			return n > 0 && m.Unify(a[2], m.NewAtom(target))
		}
		if link = filepath.ToSlash(link); n == 0 && !m.Unify(a[1], m.NewAtom(link)) {
			return false
		}
		if !filepath.IsAbs(link) {
			link = path.Join(path.Dir(target), link)
		}
		target = link
	}
	return false
}

func expandFileName(m *core.Machine, a []heap.Word) bool {
	view := filesys.Of(m)
	pattern := os.Expand(view.ExpandHome(fileName(m, a[0])), func(variable string) string {
		if c := variable[0] | 0x20; variable[0] != '_' && (c < 'a' || c > 'z') {
			return "$" + variable // The shell's special variables mean nothing here.
		}
		value, ok := os.LookupEnv(variable)
		if !ok || view.Sandboxed() {
			panic(term.ExistenceError("variable", m.NewAtom(variable).Atom()))
		}
		return value
	})
	if len(pattern) > maxPattern {
		panic(term.RepresentationError("pattern_length"))
	}
	names, err := view.Glob(pattern, m.Poll)
	checkPattern(err)
	return m.Unify(a[1], atomList(m, names))
}

func checkPattern(err error) {
	if err != nil {
		panic(term.Raise(term.New("syntax_error", term.Intern(err.Error()))))
	}
}

// maxPattern keeps compiling a wildcard quick. No file name is a tenth as long.
const maxPattern = 1 << 16

func wildcardMatch(m *core.Machine, pattern, text, options heap.Word) bool {
	sensitive, given := option(m, options, "case_sensitive")
	source := needText(m, pattern, anyForm, "text")
	if len(source) > maxPattern {
		panic(term.RepresentationError("pattern_length"))
	}
	wildcard, err := filesys.Wildcard(source, given && sensitive == heap.Atom(term.False))
	checkPattern(err)
	return wildcard.MatchReader(polledText{m, strings.NewReader(needText(m, text, anyForm, "text"))})
}

// polledText lets a long match be cancelled.
type polledText struct {
	m    *core.Machine
	text *strings.Reader
}

func (t polledText) ReadRune() (rune, int, error) {
	t.m.Poll()
	return t.text.ReadRune()
}

func absolute(m *core.Machine, w heap.Word) string {
	name, err := filesys.Of(m).Abs(fileName(m, w))
	checkFile(m, "access", "directory", w, err)
	return name
}

func absoluteFileName(m *core.Machine, a []heap.Word) bool {
	if a[0].IsStruct() {
		goal := m.NewStruct(term.Intern("absolute_file_name"), a[0], a[1], heap.Nil)
		query := m.Open(m.System(), goal)
		ok, err := query.Next(m.Ctx())
		if err != nil {
			core.Rethrow(err)
		}
		query.Commit()
		return ok
	}
	name := absolute(m, a[0])
	if strings.HasSuffix(fileName(m, a[0]), "/") && !filesys.Of(m).Sandboxed() {
		name = withSlash(name)
	}
	return m.Unify(a[1], m.NewAtom(name))
}

func withSlash(directory string) string { return strings.TrimSuffix(directory, "/") + "/" }

// workingDirectory is '$working_directory'(-Old, +New).
func workingDirectory(m *core.Machine, a []heap.Word) bool {
	view := filesys.Of(m)
	old, err := view.Dir()
	checkFile(m, "access", "directory", atom("."), err)
	if !m.Unify(a[0], m.NewAtom(withSlash(old))) {
		return false
	}
	if next := m.Deref(a[1]); fileName(m, next) != "" && fileName(m, next) != withSlash(old) {
		checkFile(m, "chdir", "directory", next, view.Chdir(fileName(m, next)))
	}
	return true
}

func removeDirectory(name string) error {
	if info, err := os.Lstat(name); err == nil && !info.IsDir() {
		return syscall.ENOTDIR
	}
	return os.Remove(name)
}

// linkFile is '$link_file'(+Link, +Target, +Type). A symbolic link keeps the
// target as it was written.
func linkFile(m *core.Machine, a []heap.Word) bool {
	return onDisk("create", "file", func(link string) error {
		if a[2] == atom("symbolic") {
			return os.Symlink(fileName(m, a[1]), link)
		}
		return os.Link(diskName(m, "access", a[1]), link)
	})(m, a)
}

// fileMode is '$file_mode'(+File, -Old, ?New), which changes nothing if New is Old.
func fileMode(m *core.Machine, a []heap.Word) bool {
	old := integer(int(needFile(m, a[0]).Mode().Perm()))
	return m.Unify(a[1], old) && (m.Deref(a[2]) == old || onDisk("modify", "file", func(name string) error {
		return os.Chmod(name, fs.FileMode(m.NeedInt(a[2])).Perm())
	})(m, a))
}

// temporaryName is '$tmp_file'(+Base, -Name). The name cannot be guessed, so no
// other user can have put a link there.
func temporaryName(m *core.Machine, a []heap.Word) bool {
	if filesys.Of(m).Sandboxed() {
		checkFile(m, "create", "file", a[0], fs.ErrPermission)
	}
	base := strings.NewReplacer("/", "_", `\`, "_").Replace(needText(m, a[0], anyForm, "text"))
	name := filepath.Join(os.TempDir(), "gochr_"+base+"_"+strings.ToLower(rand.Text()[:16]))
	return m.Unify(a[1], m.NewAtom(filepath.ToSlash(name)))
}
