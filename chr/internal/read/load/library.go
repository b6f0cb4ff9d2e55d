package load

import (
	"bytes"
	"cmp"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/lib"
)

// bootLibrary is part of module system, not a module of its own.
const bootLibrary = "boot"

// providedLibraries are libraries of SWI-Prolog that have no file here. What
// programs call of them is built in or belongs to another library, or else they
// only serve SWI-Prolog's own tools.
var providedLibraries = wordSet(`apply_macros chr/chr_runtime codesio dialect editline files listing make pio pldoc
	predicate_options prolog_stack read_util readline system time`)

// refusedLibraries names the feature that each library would bring, by its
// whole name or its first directory.
var refusedLibraries = func() map[string]string {
	features := map[string]string{}
	for feature, names := range map[string]string{
		"CLP(bounds)":            "bounds clp/bounds clp_distinct clp/clp_distinct",
		"CLP(Q)":                 "clpq clp/clpq",
		"CLP(R)":                 "clpr clp/clpr",
		"CLP(B)":                 "clpb clp/clpb",
		"XSB's access to tables": "tables",
		"well-founded tabling":   "wfs",
		"incremental tabling":    "increval",
		"threads":                "thread thread_pool threadutil",
		"XPCE graphics":          "pce",
		"HTTP":                   "http",
		"foreign libraries":      "shlib",
	} {
		for name := range wordSet(names) {
			features[name] = feature
		}
	}
	return features
}()

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// libraryName returns the Name of library(Name).
func libraryName(spec term.Term) (string, bool) {
	args, ok := term.Match(spec, atomLibrary, 1)
	if !ok {
		return "", false
	}
	return strings.TrimSuffix(needPath(args[0]), ".pl"), true
}

// isProvided reports whether spec is a library that needs no loading.
func isProvided(spec term.Term) bool {
	name, _ := libraryName(spec)
	return providedLibraries[name]
}

// installationMark is a file that tells the library folder of SWI-Prolog from a program's own.
const installationMark = "apply_macros"

// runsFromInstallation reports whether a library may be taken from SWI-Prolog's
// folder. The others are built in here, or need what gochr lacks.
func runsFromInstallation(name string) bool {
	feature := featureOf(name)
	return !providedLibraries[name] && (feature == "" || strings.HasPrefix(feature, "CLP"))
}

// featureOf returns the feature that a refused library would bring, or "".
func featureOf(name string) string {
	directory, _, _ := strings.Cut(name, "/")
	return cmp.Or(refusedLibraries[name], refusedLibraries[directory])
}

// isMissingLibrary reports whether ball is the error for a library that was not found. A
// load only warns of that, because programs often import what they never call.
func isMissingLibrary(ball term.Term) bool {
	parts, ok := term.Match(ball, term.Error, 2)
	return ok && message.MissingLibrary(parts[0]) != nil
}

func findLibrary(name string) (source, bool) {
	_, err := fs.Stat(lib.Files, name+".pl")
	return librarySource(name), err == nil && name != bootLibrary
}

func librarySource(name string) source {
	return source{location: location{inLibrary, name + ".pl"}, name: "library(" + name + ")"}
}

func readLibrary(path string) (string, error) {
	data, err := lib.Files.ReadFile(path)
	return syntax.Decode(data), err
}

// libraryHeader is the start of a library, which has its module header.
type libraryHeader struct {
	name, text string
	// exports parses the text. Most programs need that of only a few libraries.
	exports func() []term.Indicator
}

// libraryHeaders holds those of the libraries that are loaded on demand.
var libraryHeaders = sync.OnceValue(func() (headers []libraryHeader) {
	entries, _ := lib.Files.ReadDir(".") // the files are embedded
	var start [2048]byte
	for _, entry := range entries {
		name, isSource := strings.CutSuffix(entry.Name(), ".pl")
		if !isSource {
			continue
		}
		file, _ := lib.Files.Open(entry.Name())
		n, _ := file.Read(start[:])
		header, _, _ := bytes.Cut(start[:n], []byte("/**"))
		text := string(header)
		headers = append(headers, libraryHeader{name, text, sync.OnceValue(func() []term.Indicator { return exportsIn(text) })})
	}
	return headers
})

// exportsIn returns the predicates that the module header in a text exports, if it has one.
func exportsIn(text string) (exports []term.Indicator) {
	header, _ := syntax.NewReader("", text).Read(syntax.Options{})
	goal, _ := directiveOf(header.Term)
	if term.IndicatorOf(goal) != moduleHeader {
		return nil
	}
	for _, export := range needList(argument(goal, 1)) {
		if term.IndicatorOf(export).Name != atomOp {
			_, pi := site{}.needIndicator(export)
			exports = append(exports, pi)
		}
	}
	return exports
}

// libraryOf returns the library that exports a predicate.
func libraryOf(pi term.Indicator) (name string, found bool) {
	for _, header := range libraryHeaders() {
		if strings.Contains(header.text, pi.Name.String()) && slices.Contains(header.exports(), pi) {
			return header.name, true
		}
	}
	return "", false
}

// libraryExports returns every predicate that is loaded on demand.
func libraryExports() (all []term.Indicator) {
	for _, header := range libraryHeaders() {
		all = append(all, header.exports()...)
	}
	return all
}

// installLibraries turns autoloading on. Programs call lists:last/2 and the like
// without importing anything, often from their own predicate of that name, so
// those modules must not fall back on user even before they are loaded.
func installLibraries(m *core.Machine) {
	m.Autoload = autoload
	for _, name := range []string{"lists", "apply"} {
		setLibrary(m, m.Module(term.Intern(name)), true)
	}
}

// setLibrary decides whether a module sees the predicates and operators of user.
func setLibrary(m *core.Machine, module *core.Module, library bool) {
	parent := m.User()
	if library {
		parent = m.System()
	}
	module.Library, module.Ops = library, module.Ops.Clone(parent.Ops)
}

// autoload loads the library that exports pi, if any, and returns the predicate.
func autoload(m *core.Machine, pi term.Indicator) *core.Proc {
	name, ok := libraryOf(pi)
	if !ok {
		return nil
	}
	at := site{loaderOf(m), m.Ctx(), m.User()}
	module := at.ensureLoaded(librarySource(name)).declares
	if p := at.proc(at.home(procKey{module, pi})); p.IsDefined() {
		return p
	}
	return nil
}
