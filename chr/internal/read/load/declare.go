package load

import (
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// declaration is a built-in that has only inputs, and succeeds or raises an error.
type declaration func(at site, args []term.Term)

// declarations is filled in by init because loading, which some of them do, consults it.
var declarations = map[term.Indicator]declaration{}

func init() {
	add := func(names string, arity int, d declaration) {
		for name := range wordSet(names) {
			declarations[term.NewIndicator(name, arity)] = d
		}
	}
	add("consult reconsult", 1, func(at site, a []term.Term) { at.useAll(a[0], request{reload: true}) })
	add("[|]", 2, func(at site, a []term.Term) { at.useAll(term.Cons.Of(a...), request{reload: true}) })
	add("use_module ensure_loaded autoload", 1, func(at site, a []term.Term) { at.useAll(a[0], request{}) })
	add("use_module autoload", 2, func(at site, a []term.Term) { at.useAll(a[0], request{imports: a[1]}) })
	add("reexport", 1, func(at site, a []term.Term) { at.useAll(a[0], request{reexport: true}) })
	add("reexport", 2, func(at site, a []term.Term) { at.useAll(a[0], request{imports: a[1], reexport: true}) })
	add("load_files", 1, func(at site, a []term.Term) { at.loadFiles(a[0], term.Nil) })
	add("load_files", 2, func(at site, a []term.Term) { at.loadFiles(a[0], a[1]) })
	add("unload_file", 1, func(at site, a []term.Term) { at.unloadFile(a[0]) })
	add("make", 0, func(at site, _ []term.Term) { at.reloadChanged() })
	add("initialization", 1, func(at site, a []term.Term) { at.initialization(a[0], term.Intern("after_load")) })
	add("initialization", 2, func(at site, a []term.Term) { at.initialization(a[0], a[1]) })

	add("export", 1, func(at site, a []term.Term) { at.each(a[0], site.export) })
	add("import", 1, func(at site, a []term.Term) { at.importPredicate(a[0]) })
	add("op", 3, func(at site, a []term.Term) { at.syntaxSite().defineOps(a) })
	add("style_check", 1, func(at site, a []term.Term) { at.each(a[0], site.styleCheck) })
	add("compile_aux_clauses", 1, func(at site, a []term.Term) { at.compileAux(a[0]) })

	dynamic := forProcs(func(at site, p *core.Proc) { core.CheckChangeable(p); at.declareDynamic(p) })
	add("dynamic thread_local", 1, func(at site, a []term.Term) { dynamic(at, a); at.declareProperties(a[0], nil) })
	add("dynamic", 2, func(at site, a []term.Term) { dynamic(at, a); at.declareProperties(a[0], needList(a[1])) })
	add("redefine_system_predicate", 1, func(at site, a []term.Term) { at.redefineSystem(a[0]) })
	add("discontiguous", 1, forProcs(func(at site, p *core.Proc) {
		at.m.Declare(p)
		at.noteDeclared(p, isDiscontiguous)
		p.Discontiguous = true
	}))
	add("multifile", 1, forProcs(func(at site, p *core.Proc) {
		at.m.Declare(p)
		at.noteDeclared(p, isMultifile)
		p.Multifile = true
	}))
	add("meta_predicate", 1, func(at site, a []term.Term) { at.each(a[0], site.metaPredicate) })
	add("volatile", 1, forProcs(site.declareVolatile))
	add("module_transparent", 1, forProcs(site.declareTransparent))
	add("table", 1, func(at site, a []term.Term) { at.table(a[0]) })
	add("untable", 1, func(at site, a []term.Term) { at.each(a[0], site.untable) })

	add("thread_initialization", 1, refuse("threads", "thread_initialization"))
	add("use_foreign_library", 1, refuse("foreign libraries", "use_foreign_library"))
}

func refuse(feature, name string) declaration {
	return func(_ site, args []term.Term) {
		panic(term.UnsupportedError(feature, term.NewIndicator(name, len(args)).Term()))
	}
}

// forProcs makes a declaration that sets a property of each listed predicate.
func forProcs(set func(site, *core.Proc)) declaration {
	return func(at site, args []term.Term) {
		at.each(args[0], func(at site, spec term.Term) {
			at, pi := at.needIndicator(spec)
			if p := at.m.Visible(at.module, pi); p != nil && (p.IsControl() || p.IsBuiltin() && p.Module == at.module) {
				panic(term.PermissionError("modify", "static_procedure", pi.Term()))
			}
			delete(at.imports, procKey{at.module.Name, pi})
			set(at, at.m.Proc(at.module, pi))
		})
	}
}

// redefineSystem is redefine_system_predicate/1. A program may define nearly every name without
// it. Of the rest, generated code relies on all but false/0.
func (at site) redefineSystem(head term.Term) {
	if at, head = at.strip(head); head == term.False && at.module != at.m.System() {
		at.m.Declare(at.m.Proc(at.module, term.IndicatorOf(head)))
	}
}

var modeSpecifiers = wordSet("+ - ? * : ^ // ++ -- @ !")

func (at site) metaPredicate(head term.Term) {
	_, args := needCallable(head)
	for _, arg := range args {
		n, isInt := arg.(term.Int)
		if name, isAtom := arg.(term.Atom); !(isInt && 0 <= n && n <= 9) && !(isAtom && modeSpecifiers[name.String()]) {
			panic(term.DomainError("meta_argument_specifier", arg))
		}
	}
	p := at.m.Proc(at.module, term.IndicatorOf(head))
	at.m.SetMeta(p, head)
	at.noteDeclared(p, isMeta)
}

// syntaxSite returns the module whose operators and expansions apply to text
// that is read now: that of the file being loaded, or else user.
func (at site) syntaxSite() site {
	if s := at.current(); s != nil {
		return at.in(s.module)
	}
	return at.in(at.m.User())
}

// defineOps obeys op(Priority, Kind, Names), and returns the operators that
// it defined in the site's own module.
func (at site) defineOps(args []term.Term) (own []syntax.Op) {
	priority, kind := needInt(args[0]), needAtom(args[1]).String()
	in, spec := at.strip(args[2])
	names := []term.Term{spec}
	if _, isList := term.Match(spec, term.Cons, 2); isList || spec == term.Nil {
		names = needList(spec)
	}
	for _, name := range names {
		in, name := in.strip(name)
		op := syntax.Op{Priority: int(priority), Kind: kind, Name: needAtom(name)}
		check(in.module.Ops.Add(op.Priority, op.Kind, op.Name))
		if in.module == at.module {
			own = append(own, op)
		}
	}
	return own
}

// styleCheck turns a warning on or off until the end of the file.
func (at site) styleCheck(spec term.Term) {
	sign, args := needCallable(spec)
	if len(args) != 1 || sign != term.Plus && sign != term.Minus {
		panic(term.DomainError("style_name", spec))
	}
	s := at.current()
	if s == nil {
		return
	}
	switch needAtom(args[0]).String() {
	case "singleton":
		s.style.noSingletons = sign == term.Minus
	case "discontiguous":
		s.style.noDiscontiguous = sign == term.Minus
	}
}

func (at site) unloadFile(spec term.Term) {
	if src, ok := at.find(spec); ok && src.medium != inLibrary && !at.isLoading(src) {
		if f, ok := at.loadedAs(src); ok {
			at.unload(f, at.m.Poll)
		}
	}
}

// compileAux adds clauses to the file being loaded, for goal_expansion/2.
func (at site) compileAux(clauses term.Term) {
	s := at.current()
	if s == nil {
		panic(term.PermissionError("compile", "auxiliary_clauses", clauses))
	}
	defer func(last *core.Proc) { s.defining.last = last }(s.defining.last)
	for _, clause := range term.ListOrOne(clauses) {
		s.take(clause)
	}
}
