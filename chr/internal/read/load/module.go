package load

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// startModule obeys the header :- module(Name, Exports).
func (s *session) startModule(nameTerm, exports term.Term) {
	if s.started {
		s.errorf("the module header must be the first term of its file")
		return
	}
	s.started = true
	src := s.open[0]
	if src.asModule != term.Nil {
		nameTerm = src.asModule
	} else if term.IsVar(nameTerm) {
		nameTerm = term.Intern(strings.TrimSuffix(filepath.Base(src.name), filepath.Ext(src.name)))
	}
	module := s.m.Module(needAtom(nameTerm))
	if src.replacesModule {
		for _, f := range s.programFiles() {
			if f.declares == module.Name && !s.isLoading(f.parts[0].source) {
				s.unload(f, s.m.Poll)
			}
		}
	}
	switch {
	case module == s.m.User():
		return
	case module.File != "" && s.isLibrary():
		// The program has a module of this name, and does not know of ours.
		module = s.m.Module(term.Intern(src.name))
	case module.File != "" || module == s.m.System():
		s.errorf("module %s already exists%s; give this one another name", show(module.Name), describeOrigin(module))
		s.abandoned = true
		return
	}
	delete(s.files, s.file.key())
	s.file.declares, s.header = module.Name, s.clause.Pos
	s.record()
	module.File, module.DoubleQuotes = src.name, syntax.QuotesString
	setLibrary(s.m, module, s.isLibrary())
	s.module = module
	for _, export := range needList(exports) {
		s.reporting(func() { s.export(export) })
	}
}

func describeOrigin(module *core.Module) string {
	if module.File == "" {
		return ""
	}
	return ", in " + module.File
}

// export adds a predicate or op(Priority, Kind, Names) to the module's exports.
func (at site) export(spec term.Term) {
	if args, ok := term.Match(spec, atomOp, 3); ok {
		at.exportOps(at.defineOps(args)...)
		return
	}
	at, pi := at.needIndicator(spec)
	at.exportPredicate(pi)
}

func (at site) exportPredicate(pi term.Indicator) {
	if !slices.Contains(at.module.Exports, pi) {
		at.module.Exports = append(at.module.Exports, pi)
	}
}

func (at site) exportOps(ops ...syntax.Op) {
	at.exportedOps[at.module.Name] = slices.Concat(at.exportedOps[at.module.Name], ops)
}

// checkExports reports the exports that the file has not defined.
func (s *session) checkExports() {
	if s.file.declares == term.Nil || s.isLibrary() {
		return
	}
	for _, pi := range s.module.Exports {
		key := procKey{s.module.Name, pi}
		if _, imported := s.imports[key]; !imported && s.m.Resolve(s.module, pi) == nil {
			s.report(Diagnostic{Pos: s.header, Message: key.String() + " is exported but not defined"})
		}
	}
}

// importFrom makes what a request selects of a module's exports visible here.
func (at site) importFrom(from *core.Module, r request) {
	if from == at.module {
		return
	}
	except, isExcept := term.Match(r.imports, term.Intern("except"), 1)
	switch {
	case r.imports == nil:
		at.importAllBut(from, nil, r.reexport)
	case isExcept:
		at.importAllBut(from, needList(except[0]), r.reexport)
	default:
		for _, spec := range needList(r.imports) {
			at.importListed(from, spec, r.reexport)
		}
	}
}

// renaming reads an element of an import list: PI or PI as Name.
func (at site) renaming(spec term.Term) (pi, as term.Indicator) {
	parts, renamed := term.Match(spec, atomAs, 2)
	if !renamed {
		_, pi = at.needIndicator(spec)
		return pi, pi
	}
	_, pi = at.needIndicator(parts[0])
	return pi, term.Indicator{Name: needAtom(parts[1]), Arity: pi.Arity}
}

func (at site) importAllBut(from *core.Module, exceptions []term.Term, reexport bool) {
	predicates, ops := slices.Clone(from.Exports), slices.Clone(at.exportedOps[from.Name])
	for _, spec := range exceptions {
		if pattern, ok := term.Match(spec, atomOp, 3); ok {
			ops = slices.DeleteFunc(ops, func(op syntax.Op) bool { return matchesOp(pattern, op) })
			continue
		}
		pi, as := at.renaming(spec)
		predicates = slices.DeleteFunc(predicates, func(export term.Indicator) bool { return export == pi })
		if as != pi {
			at.importAs(from, pi, as, reexport)
		}
	}
	for _, pi := range predicates {
		at.importAs(from, pi, pi, reexport)
	}
	at.importOps(ops, reexport)
}

func (at site) importListed(from *core.Module, spec term.Term, reexport bool) {
	if pattern, ok := term.Match(spec, atomOp, 3); ok {
		ops := slices.DeleteFunc(slices.Clone(at.exportedOps[from.Name]), func(op syntax.Op) bool { return !matchesOp(pattern, op) })
		if len(ops) == 0 && len(term.Vars(spec)) == 0 {
			ops = at.defineOps(pattern)
		}
		at.importOps(ops, reexport)
		return
	}
	pi, as := at.renaming(spec)
	if slices.Contains(from.Exports, pi) {
		at.importAs(from, pi, as, reexport)
		return
	}
	// Libraries are divided differently here, so any name that one can call will do.
	p := at.m.Resolve(from, pi)
	if isProgram := !from.Library && from != at.m.System(); isProgram || p == nil {
		at.warnf("%s does not export %s", describeModule(from), procKey{term.User, pi})
	}
	if p != nil {
		at.importAs(p.Module, p.Indicator, as, reexport)
	}
}

func describeModule(module *core.Module) string {
	if module.Name == term.System {
		return "this library"
	}
	return "module " + show(module.Name)
}

func matchesOp(pattern []term.Term, op syntax.Op) bool {
	return slices.EqualFunc(pattern, opArguments(op), func(p, t term.Term) bool { return term.IsVar(p) || p == t })
}

func opArguments(op syntax.Op) []term.Term {
	return []term.Term{term.Int(op.Priority), term.Intern(op.Kind), op.Name}
}

func (at site) importOps(ops []syntax.Op, reexport bool) {
	for _, op := range ops {
		check(at.module.Ops.Add(op.Priority, op.Kind, op.Name))
	}
	if reexport {
		at.exportOps(ops...)
	}
}

// importPredicate is import(Module:PI).
func (at site) importPredicate(spec term.Term) {
	if from, pi := at.needIndicator(spec); from.module != at.module {
		at.importAs(from.module, pi, pi, false)
	}
}

// importAs settles a clash of names in favour of the program over a library,
// and then of a local definition or the earlier import.
func (at site) importAs(from *core.Module, pi, as term.Indicator, reexport bool) {
	if reexport {
		at.exportPredicate(as)
	}
	here, there := procKey{at.module.Name, as}, at.home(procKey{from.Name, pi})
	_, imported := at.imports[here]
	switch earlier := at.home(here); {
	case earlier == there:
	case !imported && at.proc(here).IsDefined():
		if !at.isLibraryProc(there) {
			at.warnf("the local definition of %s overrides its import from module %s", here, show(from.Name))
		}
	case imported && at.isLibraryProc(there):
	case imported && !at.isLibraryProc(earlier):
		at.errorf("cannot import %s, because %s is already imported", there, earlier)
	default:
		at.imports[here] = there
		at.m.ImportProc(at.module, at.m.Module(there.module), there.Indicator, as)
	}
}

// home follows imports to the module that defines a predicate. They form no
// cycle, because importAs never points a predicate at itself.
func (l *loader) home(key procKey) procKey {
	for {
		next, ok := l.imports[key]
		if !ok {
			return key
		}
		key = next
	}
}

func (l *loader) isLibraryProc(key procKey) bool {
	return key.module == term.System || l.m.Module(key.module).Library
}

func (l *loader) proc(key procKey) *core.Proc { return l.m.Proc(l.m.Module(key.module), key.Indicator) }

// redefines reports whether the program has its own predicate pi in the
// site's module, written there or imported.
func (at site) redefines(pi term.Indicator) bool {
	key := at.home(procKey{at.module.Name, pi})
	return !at.isLibraryProc(key) && at.proc(key).IsDefined()
}
