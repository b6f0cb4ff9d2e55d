package load

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// maxNesting bounds files that load or include files, and so Go's recursion.
const maxNesting = 200

// session is the loading of one file and of those that it includes.
type session struct {
	// site's module is the one that clauses go to.
	site
	file    loadedFile
	listing *listing
	// places is where the clauses of an earlier load stood.
	places places

	// replaces is set for a reload or an update, and wasDynamic is then what leftDynamic said.
	replaces   bool
	wasDynamic []*core.Proc
	// open holds the file and the includes being read, innermost last.
	open []source
	// readers holds the reader of each of them so far, by name.
	readers map[string]*syntax.Reader
	// clause is the one being handled.
	clause syntax.Clause
	// header is the place of the module header.
	header term.Position
	// started is set once it is too late for a module header.
	started bool
	// wholeRead is set once it is too late for a clause or a rule.
	wholeRead bool
	// abandoned is set when the rest of the file must not be loaded.
	abandoned bool

	conditionals []conditional
	tests        testUnits
	style        style

	cache       hookCache
	defining    definitions
	items       []rulemodel.Item
	transparent []transparentProc
	unfolds     []unfoldRequest
	names       unfoldlink.Names
	// expandedRules is set if goal expansion has changed what a CHR rule does.
	expandedRules bool
	// surveyed receives the calls of the file, if there is a survey.
	surveyed *needs
	// afterwards holds the goals of initialization/1.
	afterwards []deferredGoal
}

// style holds the warnings that style_check/1 has turned off.
type style struct{ noSingletons, noDiscontiguous bool }

type deferredGoal struct {
	site
	goal term.Term
	pos  term.Position
}

// load reads src into the site's module, in place of any earlier load.
func (at site) load(src source) loadedFile {
	if len(at.active) >= maxNesting {
		panic(term.ResourceError("nested_loads"))
	}
	text := at.mustRead(src)
	old, loaded := at.loadedAs(src)
	places := at.placesOf(old)
	if loaded {
		at.unload(old, at.m.Poll)
	} else if src.medium != inLibrary {
		at.m.AbolishTables()
	}
	if src.medium != inLibrary {
		rulebook.DoubtCalls(at.m)
	}
	at.loads++
	s := &session{site: at, listing: src.listing, places: places, readers: map[string]*syntax.Reader{}}
	s.file = loadedFile{order: at.loads, into: at.module.Name, dry: at.dryRun, users: old.users}
	if s.replaces = loaded || at.updating; s.replaces && src.medium != inLibrary {
		s.wasDynamic = at.leftDynamic(old)
	}
	s.addPart(src, text)
	s.record()

	at.active = append(at.active, s)
	defer s.leave()
	s.run(src, text)
	s.file.complete = true
	s.record()
	return s.file
}

// record publishes what is known of the file, so that files that it loads can
// load it in turn.
func (s *session) record() {
	if known, ok := s.files[s.file.key()]; ok {
		s.file.users = known.users
	}
	s.files[s.file.key()] = s.file
}

// leave also runs when loading is cut short. A program's file is then recorded
// so that a reload removes its clauses, and a library is removed at once so
// that the next call loads all of it.
func (s *session) leave() {
	s.record()
	if !s.file.complete && s.isLibrary() {
		s.unload(s.file, func() {})
	}
	s.active = slices.Delete(s.active, len(s.active)-1, len(s.active))
}

func (s *session) addPart(src source, text string) {
	src.text, src.listing = "", nil
	s.file.parts = append(s.file.parts, part{src, fingerprint(text)})
}

// reading returns the file or include that is being read.
func (s *session) reading() source { return s.open[len(s.open)-1] }

func (s *session) isLibrary() bool { return s.open[0].medium == inLibrary }

func (s *session) run(src source, text string) {
	s.open = []source{src}
	surveys := s.config.Strict && s.survey == nil && !s.isLibrary()
	if surveys {
		s.survey = newSurvey()
		defer func() { s.survey = nil }()
	}
	s.clause.Pos = term.Position{File: src.name, Line: 1, Column: 1}
	s.reporting(func() { s.handle(atomBeginOfFile) })
	s.readAll(text)
	s.reporting(func() { s.handle(atomEndOfFile) })
	s.wholeRead = true
	s.closeConditionals()
	s.closeTests()
	s.reporting(s.settleKinds)
	s.reporting(s.compileCHR)
	s.shareWithTests()
	s.closeMatchingRules()
	s.reporting(s.inferMetaArguments)
	s.checkExports()
	s.reporting(s.restoreOrder)
	s.reporting(s.unfold)
	if surveys {
		v := s.survey
		s.survey = nil
		if s.reportUndefined(v) {
			return
		}
	}
	for i := 0; i < len(s.afterwards); i++ {
		later := s.afterwards[i]
		s.clause = syntax.Clause{Pos: later.pos}
		s.reporting(func() { later.runGoal(later.goal) })
	}
}

// include reads a file as if its text stood in place of the directive.
func (s *session) include(spec term.Term) {
	src := s.mustFind(spec)
	if slices.ContainsFunc(s.open, func(open source) bool { return open.location == src.location }) {
		s.errorf("%s includes itself", src.name)
		return
	}
	if len(s.open) >= maxNesting {
		panic(term.ResourceError("nested_loads"))
	}
	text := s.mustRead(src)
	s.addPart(src, text)
	s.open = append(s.open, src)
	defer func(outer syntax.Clause) { s.open, s.clause = s.open[:len(s.open)-1], outer }(s.clause)
	s.readAll(text)
}

// readAll handles the clauses of the innermost open source.
func (s *session) readAll(text string) {
	name := s.reading().name
	reader := syntax.NewReader(name, text)
	s.readers[name] = reader
	if encoding := s.reading().encoding; encoding != nil {
		s.setEncoding(encoding)
	}
	if s.survey != nil {
		s.survey.readers[name] = reader
	}
	implied := !s.isLibrary() && impliesCHR(name, text)
	// In a module file, CHR is for that module and not for the one that loads it.
	afterHeader := implied && hasDirective(text, "module(")
	for !s.abandoned {
		check(s.ctx.Err())
		if implied && (s.started || !afterHeader) && !s.usesCHR() {
			implied = false
			s.reporting(s.enableCHR)
		}
		clause, err := reader.Read(s.m.ReadOptions(s.module))
		if err == io.EOF || clause.Term == atomEndOfFile {
			return
		}
		if e, ok := errors.AsType[*syntax.Error](err); ok {
			s.syntaxError(e)
			continue
		}
		s.clause = clause
		s.reporting(s.consume)
	}
}

func (s *session) syntaxError(e *syntax.Error) {
	if !s.skipping() {
		s.report(Diagnostic{Pos: e.Pos, Message: "syntax error: " + e.Message, Ball: e.Exception().Ball, Cause: e})
	}
}

// consume deals with the clause that was just read.
func (s *session) consume() {
	if s.steer(s.clause.Term) || s.skipping() || s.skipsTest(s.clause.Term) {
		return
	}
	if w := s.clause.Warning; w != nil {
		s.report(Diagnostic{Pos: w.Pos, Warning: true, Message: w.Message})
	}
	s.warnSingletons()
	s.handle(s.clause.Term)
}

func (s *session) warnSingletons() {
	singletons := s.clause.Singletons
	if len(singletons) == 0 || s.style.noSingletons {
		return
	}
	text := "singleton variable "
	if len(singletons) > 1 {
		text = "singleton variables "
	}
	var names []string
	for _, v := range singletons[:min(len(singletons), shownDepth)] {
		names = append(names, v.Name)
	}
	if len(names) < len(singletons) {
		names = append(names, "...")
	}
	s.report(Diagnostic{Pos: s.clause.SingletonPos, Warning: true, Message: text + strings.Join(names, ", ")})
}

// handle expands a term and loads what comes of it. A list stands for its elements.
func (s *session) handle(t term.Term) {
	if _, isList := term.Match(t, term.Cons, 2); !isList && t != term.Nil && !s.expands() {
		s.take(t)
		return
	}
	for _, t := range s.expandTerm(t) {
		s.reporting(func() { s.take(t) })
	}
}

// take loads a term to which term_expansion/2 has been applied.
func (s *session) take(t term.Term) {
	if t == atomBeginOfFile || t == atomEndOfFile {
		return
	}
	dotted := t
	if s.clause.Dotted {
		t = s.expandClauseDots(t)
	}
	if goal, ok := directiveOf(t); s.isCHRItem(t) {
		s.started = true
		s.collect(t, dotted)
	} else if ok {
		s.directive(goal)
	} else {
		s.addSourceClause(s.asTest(t))
	}
}
