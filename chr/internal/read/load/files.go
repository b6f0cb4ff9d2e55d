package load

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// fileKey identifies one load of a file. A module file has one; any other can
// be loaded into several modules.
type fileKey struct {
	location
	// into is term.Nil for a module file.
	into term.Atom
}

// loadedFile is what is needed to use, unload or reload a file.
type loadedFile struct {
	// needs is what the file calls. Only a strict loader keeps it.
	needs *needs
	// order counts the loads of the machine.
	order int
	into  term.Atom
	// complete is unset while the file is loading, and if that was cut short.
	complete bool
	// dry is set if the file's goals were not run.
	dry bool
	// declares is the module of a module file, or else term.Nil.
	declares term.Atom
	// parts holds the file itself and then those that it includes.
	parts []part
	// procs holds the predicates to which the file added clauses.
	procs []procKey
	// declared holds what its directives say of predicates.
	declared []declared
	// users holds the imports to repeat when a module file is reloaded.
	users []user
	// rules is its CHR program, or nil. expandedRules says that goal expansion has changed what that runs.
	rules         *rulemodel.Program
	expandedRules bool
}

type part struct {
	source
	fingerprint uint64
}

type user struct {
	module term.Atom
	request
}

func (f loadedFile) key() fileKey {
	if f.declares != term.Nil {
		return fileKey{f.parts[0].location, term.Nil}
	}
	return fileKey{f.parts[0].location, f.into}
}

// request says how a file is to be used.
type request struct {
	// reload loads the file even if it has been loaded; refresh, if it has changed since.
	reload, refresh bool
	// imports is a list or except(List), as use_module/2 takes, or nil for everything.
	imports  term.Term
	reexport bool
	// optional passes over a file that does not exist, and needsModule refuses one that is no module.
	optional, needsModule bool
	settings
}

// settings are the options of load_files/2 that stay with a source when it is reloaded.
type settings struct {
	// asModule, unless it is term.Nil, is the module to load into, whatever the header says.
	asModule term.Atom
	// encoding is nil if the text is to tell.
	encoding term.Term
	// replacesModule unloads any other file that declares the same module.
	replacesModule bool
}

// loadedAs returns the record of an earlier load of src that counts here.
func (at site) loadedAs(src source) (loadedFile, bool) {
	if f, ok := at.files[fileKey{src.location, term.Nil}]; ok {
		return f, true
	}
	f, ok := at.files[fileKey{src.location, at.module.Name}]
	return f, ok
}

// useAll uses one file specification or a list of them. A missing library does not keep
// the rest from loading: the last is raised at the end, and any others are reported.
func (at site) useAll(specs term.Term, r request) {
	var missing *term.Exception
	at.each(specs, func(at site, spec term.Term) {
		if spec == term.User {
			at.consultInput()
		} else if src, ok := at.find(spec); ok {
			at.use(src, r)
		} else if isProvided(spec) {
			at.importFrom(at.m.System(), r)
		} else if e := notFound(spec); !r.optional {
			if !isMissingLibrary(e.Ball) {
				panic(e)
			}
			if missing != nil {
				at.reporting(func() { panic(missing) })
			}
			missing = e
		}
	})
	if missing != nil {
		panic(missing)
	}
}

func (at site) readStream(stream term.Term) string {
	solved, _ := at.in(at.m.System()).solve(term.New("read_string", stream, &term.Var{}, &term.Var{}))
	return needText(argument(solved, 2))
}

// use loads src if the request calls for it, and imports from it if it is a module.
func (at site) use(src source, r request) {
	src.settings = r.settings
	into := at
	if r.asModule != term.Nil {
		into = at.in(at.m.Module(r.asModule))
	}
	if r.needsModule {
		needModuleHeader(at.mustRead(src))
	}
	f, loaded := into.loadedAs(src)
	stale := r.reload || !f.complete || f.dry && !at.dryRun || r.refresh && slices.ContainsFunc(f.parts, at.hasChanged)
	if !loaded || stale && src.medium != inLibrary && !at.isLoading(src) {
		f = into.load(src)
	}
	if f.declares == term.Nil {
		return
	}
	at.importFrom(at.m.Module(f.declares), r)
	if src.medium != inLibrary {
		f.users = slices.DeleteFunc(slices.Clone(f.users), func(u user) bool { return u.module == at.module.Name })
		f.users = append(f.users, user{at.module.Name, r})
		at.files[f.key()] = f
	}
}

func (at site) ensureLoaded(src source) loadedFile {
	if f, ok := at.loadedAs(src); ok {
		return f
	}
	return at.load(src)
}

func (l *loader) isLoading(src source) bool {
	return slices.ContainsFunc(l.active, func(s *session) bool { return s.file.parts[0].location == src.location })
}

// unload removes the clauses that came from a file. If poll stops that, the file is
// still listed, and the next load of it removes the rest.
func (l *loader) unload(f loadedFile, poll func()) {
	l.m.AbolishTables()
	rulebook.Forget(l.m, cmp.Or(f.declares, f.into), f.wrote)
	unfoldlink.Forget(l.m, f.wrote)
	foreign := func(origin term.Origin) bool { return !f.wrote(origin) }
	for _, key := range f.procs {
		poll()
		p := l.proc(key)
		if l.m.RemoveClauses(p, foreign); p.Generated && p.NumClauses() == 0 {
			p.Generated, p.Hidden = false, false
		}
		if l.owners[key].file == f.parts[0].location {
			delete(l.ownOwners(), key)
		}
	}
	if f.declares != term.Nil {
		module := l.m.Module(f.declares)
		module.File, module.Exports = "", nil
		delete(l.exportedOps, f.declares)
	}
	delete(l.files, f.key())
	l.withdraw(f)
}

// programFiles returns the loaded files that are not libraries, oldest first.
func (l *loader) programFiles() []loadedFile {
	files := slices.Collect(maps.Values(l.files))
	files = slices.DeleteFunc(files, func(f loadedFile) bool { return f.parts[0].medium == inLibrary })
	slices.SortFunc(files, func(a, b loadedFile) int { return cmp.Compare(a.order, b.order) })
	return files
}

// reloadChanged is make/0.
func (at site) reloadChanged() {
	var reloaded []string
	for _, old := range at.programFiles() {
		// Reloading one file may already have reloaded the next.
		f, ok := at.files[old.key()]
		if !ok || !slices.ContainsFunc(f.parts, at.hasChanged) || at.isLoading(f.parts[0].source) {
			continue
		}
		reloaded = append(reloaded, f.parts[0].name)
		at.reporting(func() {
			if f = at.in(at.m.Module(f.into)).load(f.parts[0].source); f.declares == term.Nil {
				return
			}
			for _, u := range f.users {
				at.in(at.m.Module(u.module)).importFrom(at.m.Module(f.declares), u.request)
			}
		})
	}
	news := "No file has changed"
	if len(reloaded) > 0 {
		news = "Reloaded " + strings.Join(reloaded, ", ")
	}
	message := term.New("format", term.String("~s"), term.List(term.String(news)))
	at.in(at.m.System()).solve(term.New("print_message", term.Intern("informational"), message))
}

// hasChanged leaves alone a file that can no longer be read.
func (at site) hasChanged(p part) bool {
	if p.medium == inMemory {
		return false
	}
	text, err := at.read(p.source)
	return err == nil && fingerprint(text) != p.fingerprint
}
