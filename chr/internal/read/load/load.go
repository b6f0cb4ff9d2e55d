// Package load consults source files: it finds them, reads and expands their
// clauses, obeys their directives, keeps track of modules and hands CHR rules
// to the compiler. A mistake in a program becomes a Diagnostic, and loading
// goes on.
//
// Inside the package an error is a panic, as in a built-in: a *term.Exception
// ends the current clause or directive, and a core.Abort ends the whole load.
package load

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"

	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Config says where a machine finds files and where its messages go.
type Config struct {
	// FS, if not nil, is searched before the operating system's files.
	FS fs.FS
	// Sandbox allows no files but those of FS and the built-in libraries.
	Sandbox bool
	// Instrument compiles CHR rules for tracing and profiling.
	Instrument bool
	// Strict makes a call of what nothing defines an error of the load, and has
	// constraints check their declared types.
	Strict bool
	// Report, if not nil, receives each error and warning as it is found.
	Report func(Diagnostic)
}

// loader is what a machine remembers about its sources. Clones share the
// values in the maps, so those are replaced and never modified.
type loader struct {
	m      *core.Machine
	config Config

	files map[fileKey]loadedFile
	// owners is large, so clones share it until ownOwners is called.
	owners       map[procKey]owner
	ownersShared bool
	imports      map[procKey]procKey
	exportedOps  map[term.Atom][]syntax.Op
	// volatile holds the predicates that snapshots leave out.
	volatile map[procKey]bool
	loads    int
	// mainGoal is that of initialization(Goal, main).
	mainGoal term.Term

	// active holds the files being loaded, innermost last.
	active []*session
	// dryRun is set while programs are loaded without running their goals.
	dryRun bool
	// updating is set during Update.
	updating bool
	// survey is set while Check, or a strict load, looks for undefined predicates.
	survey *survey
}

// procKey names a predicate in a way that holds for clones too.
type procKey struct {
	module term.Atom
	term.Indicator
}

func keyOf(p *core.Proc) procKey { return procKey{p.Module.Name, p.Indicator} }

// String leaves out the module user, as its users do.
func (k procKey) String() string {
	name := fmt.Sprintf("%s/%d", show(k.Name), k.Arity)
	if k.module == term.User {
		return name
	}
	return show(k.module) + ":" + name
}

var loaderKey = core.NewKey()

func loaderOf(m *core.Machine) *loader { return m.Extension(loaderKey).(*loader) }

// Clone implements core.Extension.
func (l *loader) Clone(twin *core.Machine) core.Extension {
	l.ownersShared = true
	return &loader{
		m: twin, config: l.config, loads: l.loads, mainGoal: l.mainGoal,
		files: maps.Clone(l.files), owners: l.owners, ownersShared: true,
		imports: maps.Clone(l.imports), exportedOps: maps.Clone(l.exportedOps), volatile: maps.Clone(l.volatile),
	}
}

// ownOwners returns owners, to be changed.
func (l *loader) ownOwners() map[procKey]owner {
	if l.ownersShared {
		l.owners, l.ownersShared = maps.Clone(l.owners), false
	}
	return l.owners
}

// site is the place from which a declaration is made or a file is asked for.
type site struct {
	*loader
	ctx    context.Context
	module *core.Module
}

// in returns the same site in another module.
func (at site) in(module *core.Module) site {
	at.module = module
	return at
}

// Install defines the built-ins that load and declare, turns autoloading on,
// and loads the part of module system that is written in Prolog.
func Install(m *core.Machine) error {
	l := &loader{
		m: m, files: map[fileKey]loadedFile{}, owners: map[procKey]owner{},
		imports: map[procKey]procKey{}, exportedOps: map[term.Atom][]syntax.Op{}, volatile: map[procKey]bool{},
	}
	m.SetExtension(loaderKey, l)
	defineBuiltins(m)
	declareHooks(m)
	installLibraries(m)

	var failure error
	l.config.Report = func(d Diagnostic) { failure = fmt.Errorf("%s: %s", d.Pos, d.Message) }
	defer func() { l.config.Report = nil }()
	if err := enter(context.Background(), m, func(at site) { at.in(m.System()).load(librarySource(bootLibrary)) }); err != nil {
		return err
	}
	return failure
}

// Configure replaces the machine's configuration, and with it its view of files.
func Configure(m *core.Machine, config Config) {
	loaderOf(m).config = config
	filesys.Of(m).Configure(config.FS, config.Sandbox)
}

// File consults a file into module user. It returns an error only if the
// program halts or ctx ends; everything else goes to Config.Report.
func File(ctx context.Context, m *core.Machine, path string) error {
	return enter(ctx, m, func(at site) { at.use(at.mustFindPath(path), request{reload: true}) })
}

// Text is File for a program in memory. Loading under the same name again
// replaces it.
func Text(ctx context.Context, m *core.Machine, name, text string) error {
	return enter(ctx, m, func(at site) { at.use(textSource(name, text), request{reload: true}) })
}

// Update is Text for a caller that takes the load back after an error. So it is an
// error, and not a warning, to lose asserted clauses.
func Update(ctx context.Context, m *core.Machine, name, text string) error {
	l := loaderOf(m)
	l.updating = true
	defer func() { l.updating = false }()
	return Text(ctx, m, name, text)
}

// Check loads the files of a program, but of their directives obeys only the
// declarations. It then warns of calls to predicates that none of them defines, and of mistakes in rules.
func Check(ctx context.Context, m *core.Machine, paths ...string) error {
	return enterDry(ctx, m, func(at site) {
		at.survey = newSurvey()
		defer func() { at.survey = nil }()
		for _, path := range paths {
			at.reporting(func() { at.use(at.mustFindPath(path), request{reload: true}) })
		}
		at.reportUndefined(at.survey)
		at.reportMistakes(at.survey)
	})
}

// Listing loads a file without running its goals, and writes it as plain
// Prolog: its CHR rules compiled, and its other clauses expanded.
func Listing(ctx context.Context, m *core.Machine, path string, out io.Writer) error {
	return enterDry(ctx, m, func(at site) {
		src := at.mustFindPath(path)
		src.listing = &listing{out: out}
		at.use(src, request{reload: true})
	})
}

// enter runs a load for Go, and turns its panics into a diagnostic or an error.
func enter(ctx context.Context, m *core.Machine, load func(site)) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case core.Abort:
			err = r.Err
		case heap.Interrupted:
			err = cmp.Or(ctx.Err(), context.Canceled)
		default:
			panic(r)
		}
	}()
	at := site{loaderOf(m), ctx, m.User()}
	at.reporting(func() { load(at) })
	return nil
}

func enterDry(ctx context.Context, m *core.Machine, load func(site)) error {
	l := loaderOf(m)
	defer func(was bool) { l.dryRun = was }(l.dryRun)
	l.dryRun = true
	return enter(ctx, m, load)
}
