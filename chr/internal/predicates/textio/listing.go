package textio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installListing(m *core.Machine) {
	m.Define("portray_clause", 1, writer(portrayClause).onCurrent)
	m.Define("portray_clause", 2, writer(portrayClause).onNamed)
	m.DefineReentrant("portray_clause", 3, writer(portrayWithOptions).onNamed)
	DefineListing(m, func(_ *core.Machine, procs []*core.Proc) (string, []*core.Proc) { return "", procs })
}

// Sources returns the source of those predicates that were not written as
// clauses, and the other predicates.
type Sources func(m *core.Machine, procs []*core.Proc) (text string, others []*core.Proc)

// DefineListing defines listing/0,1, to show what sources gives in place of clauses.
func DefineListing(m *core.Machine, sources Sources) {
	m.Define("listing", 0, writer(sources.listModule).onCurrent)
	m.DefineReentrant("listing", 1, writer(sources.listing).onCurrent) // finding a predicate may load a library
}

func portrayClause(p printer, a []heap.Word) {
	// The only names that this keeps are those of the knots of a cyclic term.
	p.check(syntax.PortraySource(p, export(p.m, a[0], map[heap.Word]*term.Var{}), p.cancellable(syntax.ClauseStyle(p.m.Context().Ops))))
}

// portrayWithOptions takes the options of write_term/2, and indent(Columns).
func portrayWithOptions(p printer, a []heap.Word) {
	m, vars := p.m, map[heap.Word]*term.Var{}
	request, indent := writeRequest{WriteOptions: syntax.ClauseStyle(m.Context().Ops)}, 0
	eachOption(m, a[1], func(name string, value heap.Word) {
		if request.set(m, name, value, vars); name == "indent" {
			indent = needCount(m, value)
		}
	})
	for _, v := range m.Vars(a[0]) {
		if m.Poll(); vars[v] == nil {
			vars[v] = &term.Var{}
		}
	}
	clause := export(m, a[0], vars)
	if request.portray {
		request.Portray = portrayHook(m)
	}
	text := render(m, func(p printer) { p.check(syntax.PortrayNamed(p, clause, p.cancellable(request.WriteOptions))) })
	for line := range strings.Lines(text) {
		p.repeat(' ', indent)
		p.print(line)
	}
}

var doubleSlash = term.Intern("//")

// anyArity is the arity of a specification that gives only a name.
const anyArity = -1

func (sources Sources) listModule(p printer, _ []heap.Word) {
	module := p.m.Context()
	sources.list(p, module, procedures(p.m, module, func(proc *core.Proc) bool {
		return !proc.Hidden && !strings.HasPrefix(proc.Name.String(), "$")
	}))
}

// listing takes a name, Name/Arity, Name//Arity, or a list of those.
func (sources Sources) listing(p printer, a []heap.Word) {
	type specification struct {
		module *core.Module
		term.Indicator
	}
	m := p.m
	outer, w := m.Strip(a[0])
	items := []heap.Word{w}
	if w.IsList() || w == heap.Nil {
		items = m.Items(w)
	}
	var specifications []specification
	for _, item := range items {
		module, w := m.Strip(m.NewStruct(term.Colon, heap.Atom(outer.Name), item))
		specifications = append(specifications, specification{module, needSpecification(m, w)})
	}
	for _, s := range specifications {
		sources.list(p, s.module, matching(m, s.module, s.Indicator))
	}
}

func needSpecification(m *core.Machine, w heap.Word) term.Indicator {
	if w.IsAtom() {
		return term.Indicator{Name: w.LentAtom(), Arity: anyArity}
	}
	grammar := m.HasFunctor(w, heap.Functor(doubleSlash, 2))
	if !grammar && !m.HasFunctor(w, heap.Functor(term.Slash, 2)) {
		panic(m.TypeError("predicate_indicator", w))
	}
	pi := term.Indicator{Name: m.NeedLentAtom(m.Arg(w, 0)), Arity: anyArity}
	if arity := m.Arg(w, 1); !arity.IsVar() {
		if pi.Arity = int(m.NeedInt(arity)); pi.Arity < 0 || pi.Arity > heap.MaxArity {
			panic(m.DomainError("arity", arity))
		}
		if grammar {
			pi.Arity += 2
		}
	}
	return pi
}

// matching returns the predicates that pi stands for in a module: at least one.
func matching(m *core.Machine, module *core.Module, pi term.Indicator) []*core.Proc {
	if pi.Arity != anyArity {
		if proc := m.Resolve(module, pi); proc != nil {
			return []*core.Proc{proc}
		}
		panic(term.ExistenceError("procedure", pi.Term()))
	}
	for _, candidate := range append([]*core.Module{module}, m.Modules()...) {
		if found := procedures(m, candidate, func(proc *core.Proc) bool { return proc.Name == pi.Name }); len(found) > 0 {
			return found
		}
	}
	panic(term.ExistenceError("procedure", pi.Name))
}

// procedures returns some of a module's own predicates, by name and arity.
func procedures(m *core.Machine, module *core.Module, wanted func(*core.Proc) bool) []*core.Proc {
	procs := slices.DeleteFunc(m.Procs(module), func(proc *core.Proc) bool {
		return !wanted(proc)
	})
	slices.SortFunc(procs, func(a, b *core.Proc) int {
		return cmp.Or(strings.Compare(a.Name.String(), b.Name.String()), cmp.Compare(a.Arity, b.Arity))
	})
	return procs
}

// list prints predicates as they look from a module.
func (sources Sources) list(p printer, from *core.Module, procs []*core.Proc) {
	text, procs := sources(p.m, procs)
	p.print(text)
	for _, proc := range procs {
		l := lister{p, proc, from}
		if proc.IsBuiltin() {
			l.line("%   Foreign: ", proc.Indicator.Term(), "\n")
		} else {
			l.declarations()
			l.clauses()
		}
		p.print("\n")
	}
}

type lister struct {
	printer
	proc *core.Proc
	from *core.Module
}

func (l lister) qualified(t term.Term) term.Term {
	if l.proc.Module == l.from {
		return t
	}
	return term.Colon.Of(l.proc.Module.Name, t)
}

func (l lister) line(before string, t term.Term, after string) {
	l.print(before)
	l.tree(l.qualified(t), quotedStyle)
	l.print(after)
}

func (l lister) declarations() {
	proc, before := l.proc, l.at()
	if proc.Dynamic {
		l.line(":- dynamic ", proc.Indicator.Term(), ".\n")
	}
	if how := l.m.Tabling(proc); how != nil {
		l.line(":- table ", how.Spec, ".\n")
	}
	if proc.Multifile {
		l.line(":- multifile ", proc.Indicator.Term(), ".\n")
	}
	if proc.Meta != nil {
		l.line(":- meta_predicate ", proc.Meta, ".\n")
	}
	if l.at() != before {
		l.print("\n")
	}
}

func (l lister) clauses() {
	for _, clause := range l.m.Clauses(l.proc) {
		if parts, isRule := term.Match(clause, term.Neck, 2); isRule {
			clause = term.Neck.Of(l.qualified(parts[0]), parts[1])
		} else {
			clause = l.qualified(clause)
		}
		l.check(syntax.PortrayClause(l.printer, clause, l.cancellable(syntax.ClauseStyle(l.from.Ops))))
	}
}
