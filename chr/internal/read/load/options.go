package load

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// This file reads the options of load_files/2 and of dynamic/1,2.

// optionOf takes Name(Value) or Name = Value apart. A bare Name means Name(true).
func optionOf(option term.Term) (name string, value term.Term) {
	switch functor, args := needCallable(option); {
	case len(args) == 0:
		return functor.String(), term.True
	case len(args) == 1:
		return functor.String(), args[0]
	case len(args) == 2 && functor == term.Equals:
		return needAtom(args[0]).String(), args[1]
	}
	return "", nil
}

// loadFiles is load_files/2. The options that it passes over concern only messages and speed.
func (at site) loadFiles(specs, options term.Term) {
	r := request{reload: true}
	var stream term.Term
	expands := false
	// The first of a name counts.
	for _, option := range slices.Backward(needList(options)) {
		switch name, value := optionOf(option); name {
		case "if":
			condition := needAtom(value).String()
			if !wordSet("true changed not_loaded exists")[condition] {
				panic(term.DomainError("load_files_option", option))
			}
			r.reload, r.optional = condition == "true", condition == "exists"
			r.refresh = condition == "changed" || r.optional
		case "imports":
			if r.imports = value; value == term.Intern("all") {
				r.imports = nil
			}
		case "reexport":
			r.reexport = value == term.True
		case "must_be_module":
			r.needsModule = value == term.True
		case "module":
			r.asModule = needAtom(value)
		case "redefine_module":
			r.replacesModule = value == term.True
		case "encoding":
			r.encoding = value
		case "expand":
			expands = value == term.True
		case "stream":
			stream = value
		case "sandboxed", "format":
			if value != term.False && value != term.Intern("source") {
				panic(term.UnsupportedError("this option", option))
			}
		}
	}
	switch {
	case stream != nil:
		at, name := at.strip(specs)
		at.use(textSource(show(name), at.readStream(stream)), r)
	case expands:
		at.each(specs, func(at site, spec term.Term) { at.useAll(at.wildcardMatches(spec), r) })
	default:
		at.useAll(specs, r)
	}
}

// wildcardMatches returns the list of the files that a name with wildcards stands for.
func (at site) wildcardMatches(spec term.Term) term.Term {
	if _, isCompound := spec.(*term.Compound); isCompound {
		return spec
	}
	solved, _ := at.in(at.m.System()).solve(term.New("expand_file_name", spec, &term.Var{}))
	return argument(solved, 1)
}

// needModuleHeader raises an error unless a text starts with one, after any encoding or dialect.
func needModuleHeader(text string) {
	for reader := syntax.NewReader("", text); ; {
		clause, _ := reader.Read(syntax.Options{})
		switch goal, _ := directiveOf(clause.Term); term.IndicatorOf(goal) {
		case directiveEncoding, directiveDialect:
		case moduleHeader, dialectHeader:
			return
		default:
			panic(term.DomainError("module_header", cmp.Or[term.Term](clause.Term, atomEndOfFile)))
		}
	}
}

// declareProperties obeys the options of dynamic/2, and those of each "Specs as Options" among
// the specs. The ones that it passes over concern threads and incremental tables.
func (at site) declareProperties(specs term.Term, options []term.Term) {
	apply := func(specs term.Term, options []term.Term) {
		for _, option := range options {
			if name, value := optionOf(option); value == term.True && wordSet("multifile discontiguous volatile")[name] {
				declarations[term.NewIndicator(name, 1)](at, []term.Term{specs})
			}
		}
	}
	apply(specs, options)
	at, specs = at.strip(specs)
	term.Walk(specs, func(t term.Term) bool {
		if parts, ok := term.Match(t, atomAs, 2); ok {
			apply(parts[0], term.Conjuncts(parts[1]))
		}
		return true
	})
}
