package load

import (
	"io/fs"
	"path"
	"path/filepath"

	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/internal/term"
)

// maxAliasDepth ends a file_search_path/2 that refers to itself.
const maxAliasDepth = 8

// fdLibrary is the built-in library(clpfd). It lies in a folder so that it is not autoloaded.
const fdLibrary = "clp/clpfd"

// find resolves a file specification: a path, a/b segments, or Alias(Path).
func (at site) find(spec term.Term) (source, bool) {
	if name, ok := libraryName(spec); ok {
		if name == "clpfd" || name == fdLibrary {
			// The snapshots of a program that brings its own need that one.
			if src, ok := at.findLibraryFile(name); ok {
				return src, true
			}
			name = fdLibrary
		}
		if src, ok := findLibrary(name); ok {
			return src, true
		}
		return at.findLibraryFile(name)
	}
	for _, path := range at.paths(spec, maxAliasDepth) {
		if src, ok := at.findNearby(path); ok {
			return src, true
		}
	}
	return source{}, false
}

func (at site) mustFind(spec term.Term) source {
	src, ok := at.find(spec)
	if !ok {
		panic(notFound(spec))
	}
	return src
}

// paths returns the paths that a specification may stand for.
func (at site) paths(spec term.Term, depth int) (paths []string) {
	alias, ok := spec.(*term.Compound)
	if !ok || len(alias.Args) != 1 {
		return []string{filesys.Of(at.m).ExpandHome(needPath(spec))}
	}
	if depth == 0 {
		return nil
	}
	for _, directory := range at.searchPath(alias.Name) {
		for _, path := range at.paths(directory, depth-1) {
			paths = append(paths, filepath.Join(path, needPath(alias.Args[0])))
		}
	}
	return paths
}

// searchPath asks the program for the directories of an alias.
func (at site) searchPath(alias term.Atom) []term.Term {
	directory := &term.Var{}
	goal := fileSearchPath.Name.Of(alias, directory)
	if alias == atomLibrary {
		goal = term.Semicolon.Of(goal, libraryDirectory.Name.Of(directory))
	}
	solved, _ := at.in(at.m.User()).solve(term.New("findall", directory, goal, &term.Var{}))
	return needList(argument(solved, 2))
}

// findLibraryFile looks for a library that is not built in: in the folders of the
// alias library, and then at the top of Config.FS and in its folder library.
// SWI-Prolog keeps its constraint libraries in the subfolder clp, so that counts too.
func (at site) findLibraryFile(name string) (source, bool) {
	search := func(find func(string) (source, bool), directories ...string) (source, bool) {
		for _, directory := range directories {
			_, isInstallation := find(path.Join(directory, installationMark))
			if isInstallation && !runsFromInstallation(name) {
				continue
			}
			for _, folder := range []string{"", "clp"} {
				if src, ok := find(path.Join(directory, folder, name)); ok {
					src.installed = isInstallation
					return src, true
				}
			}
		}
		return source{}, false
	}
	if src, ok := search(at.findNearby, at.paths(atomLibrary.Of(term.Intern(".")), maxAliasDepth)...); ok || at.config.FS == nil {
		return src, ok
	}
	return search(at.findInFS, ".", "library")
}

// findNearby takes a relative path first from the file that is being loaded.
func (at site) findNearby(path string) (source, bool) {
	if s := at.current(); s != nil && !filepath.IsAbs(path) {
		if src, ok := at.findPath(filesys.Of(at.m).FromProcess(filepath.Join(filepath.Dir(s.reading().name), path))); ok {
			return src, true
		}
	}
	return at.findPath(path)
}

func (l *loader) findInFS(stem string) (source, bool) {
	name := stem + ".pl"
	if !fs.ValidPath(name) {
		return source{}, false
	}
	info, err := fs.Stat(l.config.FS, name)
	return source{location: location{inFS, name}, name: name}, err == nil && !info.IsDir()
}
