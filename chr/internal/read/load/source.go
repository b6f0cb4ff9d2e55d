package load

import (
	"context"
	"fmt"
	"hash/maphash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

const (
	// maxSourceSize stops an endless device from filling memory, and keeps
	// offsets within the 32 bits that terms have for them.
	maxSourceSize = 256 << 20
)

// medium is where a source is kept.
type medium uint8

const (
	onDisk medium = iota
	inFS
	inLibrary
	inMemory
)

// location identifies a source, however it was named.
type location struct {
	medium medium
	path   string
}

// source is a program text that has been found.
type source struct {
	location
	// name is the path in the user's own words, for messages.
	name string
	// text is set only for a source in memory.
	text string
	// installed marks a library of a SWI-Prolog installation.
	installed bool
	// listing, if not nil, receives what the source is translated to.
	listing *listing
	settings
}

func textSource(name, text string) source {
	return source{location: location{inMemory, name}, name: name, text: text}
}

// read returns the decoded text of a source.
func (at site) read(src source) (string, error) {
	var file fs.File
	var err error
	switch src.medium {
	case inMemory:
		return syntax.Decode([]byte(src.text)), nil
	case inLibrary:
		return readLibrary(src.path)
	case inFS:
		if at.config.FS == nil {
			return "", fs.ErrNotExist
		}
		file, err = filesys.OpenIn(at.ctx, at.config.FS, src.path)
	case onDisk:
		if at.config.Sandbox {
			return "", fs.ErrPermission
		}
		file, err = filesys.OpenFile(at.ctx, src.path, os.O_RDONLY, 0)
	}
	if err != nil {
		return "", err
	}
	defer file.Close()
	if pipe, ok := file.(*os.File); ok {
		defer context.AfterFunc(at.ctx, func() { _ = pipe.SetReadDeadline(time.Now()) })()
	}
	data, err := io.ReadAll(io.LimitReader(file, maxSourceSize+1))
	if len(data) > maxSourceSize {
		return "", fmt.Errorf("it is larger than %d MiB", maxSourceSize>>20)
	}
	return syntax.Decode(data), err
}

func (at site) mustRead(src source) string {
	text, err := at.read(src)
	if err != nil {
		check(at.ctx.Err())
		formal := term.New("permission_error", term.Intern("load"), term.Intern("source_sink"), term.Intern(src.name))
		panic(&term.Exception{Ball: term.Error.Of(formal, term.New("context", &term.Var{}, term.String(err.Error()))), Cause: err})
	}
	return text
}

var fingerprintSeed = maphash.MakeSeed()

// fingerprint tells whether a file has changed, more surely than its time does.
func fingerprint(text string) uint64 { return maphash.String(fingerprintSeed, text) }

func notFound(spec term.Term) *term.Exception {
	e := term.ExistenceError("source_sink", spec)
	e.Cause = fs.ErrNotExist
	return e
}

// mustFindPath finds a file that was named from Go.
func (l *loader) mustFindPath(path string) source {
	src, ok := l.findPath(filesys.Of(l.m).FromProcess(path))
	if ok {
		return src
	}
	if !l.config.Sandbox {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			panic(term.PermissionError("load", "directory", term.Intern(path)))
		}
	}
	panic(notFound(term.Intern(path)))
}

// findPath looks for a file with or without its extension.
func (l *loader) findPath(path string) (source, bool) {
	extensions := []string{".pl", ".prolog", "", ".chr"}
	if filepath.Ext(path) != "" {
		extensions = slices.Insert(extensions, 0, "")
	}
	view := filesys.Of(l.m)
	if l.config.FS != nil {
		for _, extension := range extensions {
			name, ok := view.InFS(path + extension)
			if !ok {
				continue
			}
			if info, err := fs.Stat(l.config.FS, name); err == nil && !info.IsDir() {
				return source{location: location{inFS, name}, name: name}, true
			}
		}
	}
	if l.config.Sandbox {
		return source{}, false
	}
	for _, extension := range extensions {
		name := view.ToProcess(path + extension)
		if info, err := os.Stat(name); err == nil && !info.IsDir() {
			return source{location: location{onDisk, canonicalPath(name)}, name: name}, true
		}
	}
	return source{}, false
}

// canonicalPath gives a file one name whatever the route to its directory.
// The file itself may be a link that cannot be followed by name, like /dev/stdin.
func canonicalPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if directory, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(directory, filepath.Base(path))
	}
	return path
}

// fileName returns the name by which the program knows a source, in any working directory.
func (l *loader) fileName(src source) string {
	if src.medium == inFS {
		return filesys.Of(l.m).FromProcess(src.path)
	}
	return src.path
}

// needPath returns the text of an atom, a string or segments joined by /.
func needPath(t term.Term) string {
	var segments []string
	for {
		parts, ok := term.Match(t, term.Slash, 2)
		if !ok {
			break
		}
		segments, t = append(segments, needText(parts[1])), parts[0]
	}
	segments = append(segments, needText(t))
	slices.Reverse(segments)
	return strings.Join(segments, "/")
}
