package builtin

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installReflection(m *core.Machine) {
	m.DefineNondet("current_predicate", 1, currentPredicate)
	m.DefineNondet("current_predicate", 2, currentPredicateHead)
	m.DefineNondet("predicate_property", 2, predicateProperty)
	m.DefineNondet("current_arithmetic_function", 1, func(m *core.Machine, a []heap.Word) core.Redo {
		_, head := qualified(m, a[0])
		return each(slices.DeleteFunc(slices.Clone(arith.Functions()), func(pi term.Indicator) bool {
			return !head.IsVar() && m.FunctorOf(m.NeedCallable(head)).LentIndicator() != pi
		}), func(m *core.Machine, a []heap.Word, pi term.Indicator) bool {
			_, head := qualified(m, a[0])
			return m.Unify(head, m.NewBlank(pi.Name, pi.Arity))
		})
	})
}

// A pattern selects predicates. Each part is a variable or a value.
type pattern struct{ module, name, arity heap.Word }

// A sighting is one answer to current_predicate/1: a predicate, and a module from which
// it is visible.
type sighting struct {
	module term.Atom
	term.Indicator
}

// sightings returns the predicates that fit a pattern, without loading any.
// Built-ins are found only by their full name, and imports only by name.
func (p pattern) sightings(m *core.Machine) (found []sighting) {
	for _, mod := range p.modules(m) {
		for _, pi := range p.candidates(m, mod) {
			proc := m.Visible(mod, pi)
			if proc != nil && !isPlaceholder(m, proc) && (p.arity.IsVar() || p.arity == integer(pi.Arity)) {
				found = append(found, sighting{mod.Name, pi})
			}
		}
	}
	return found
}

func (p pattern) modules(m *core.Machine) []*core.Module {
	if p.module.IsVar() {
		return slices.DeleteFunc(slices.Clone(m.Modules()), func(mod *core.Module) bool { return mod == m.System() })
	}
	if mod := m.FindModule(m.NeedLentAtom(p.module)); mod != nil {
		return []*core.Module{mod}
	}
	return nil
}

func (p pattern) candidates(m *core.Machine, mod *core.Module) (names []term.Indicator) {
	homes := []*core.Module{mod}
	if !p.name.IsVar() {
		if !p.arity.IsVar() {
			return []term.Indicator{{Name: p.name.LentAtom(), Arity: int(min(p.arity.Int(), heap.MaxArity))}}
		}
		homes = m.Modules()
	}
	for _, home := range homes {
		for _, proc := range m.Procs(home) {
			named := p.name.IsVar() && !proc.Hidden || p.name == heap.Atom(proc.Name)
			if named && m.Visible(mod, proc.Indicator) == proc && (home == mod || home != m.System()) {
				names = append(names, proc.Indicator)
			}
		}
	}
	return names
}

// isPlaceholder reports whether proc only says that a feature is unsupported.
func isPlaceholder(m *core.Machine, proc *core.Proc) bool {
	return proc.Module == m.System() && unsupportedFeatures[proc.Indicator] != ""
}

var (
	slashFunctor       = heap.Functor(term.Slash, 2)
	doubleSlashFunctor = heap.Functor(term.Intern("//"), 2)
)

// indicatorPattern takes Name/Arity or Name//Arity apart. The arity in the
// pattern is as written, and hidden is how many more arguments there are.
func indicatorPattern(m *core.Machine, w heap.Word) (p pattern, hidden int) {
	module, pi := qualified(m, w)
	switch {
	case pi.IsVar():
		return pattern{module, pi, pi}, 0
	case m.HasFunctor(pi, doubleSlashFunctor):
		hidden = 2
	case !m.HasFunctor(pi, slashFunctor):
		panic(m.TypeError("predicate_indicator", w))
	}
	p.module, p.name = qualifiedIn(m, module, m.Arg(pi, 0))
	p.arity = m.Arg(pi, 1)
	if !p.name.IsVar() && !p.name.IsAtom() || !p.arity.IsVar() && (!p.arity.IsInt() || p.arity.Int() < 0) {
		panic(m.TypeError("predicate_indicator", w))
	}
	return p, hidden
}

func currentPredicate(m *core.Machine, a []heap.Word) core.Redo {
	p, hidden := indicatorPattern(m, a[0])
	if p.arity.IsInt() {
		p.arity = integer(needSize(m, p.arity) + hidden)
	}
	return each(p.sightings(m), func(m *core.Machine, a []heap.Word, s sighting) bool {
		if _, pi := qualified(m, a[0]); pi.IsVar() && !m.Unify(pi, m.NewBlank(term.Slash, 2)) {
			return false
		}
		p, _ := indicatorPattern(m, a[0])
		return s.Arity >= hidden && m.Unify(p.module, heap.Atom(s.module)) &&
			m.Unify(p.name, heap.Atom(s.Name)) && m.Unify(p.arity, integer(s.Arity-hidden))
	})
}

// headPattern is the pattern for a head, which may be unbound.
func headPattern(m *core.Machine, w heap.Word) pattern {
	module, head := qualified(m, w)
	if head.IsVar() {
		return pattern{module, head, head}
	}
	f := m.FunctorOf(m.NeedCallable(head))
	return pattern{module, heap.Atom(f.LentName()), integer(f.Arity())}
}

func (s sighting) unifyHead(m *core.Machine, w heap.Word) bool {
	module, head := qualified(m, w)
	return m.Unify(module, heap.Atom(s.module)) && m.Unify(head, m.NewBlank(s.Name, s.Arity))
}

func currentPredicateHead(m *core.Machine, a []heap.Word) core.Redo {
	p := headPattern(m, a[1])
	if p.name.IsVar() && a[0].IsAtom() {
		p.name = a[0]
	}
	found := slices.DeleteFunc(p.sightings(m), func(s sighting) bool {
		return m.Visible(m.Module(s.module), s.Indicator).Module == m.System()
	})
	return each(found, func(m *core.Machine, a []heap.Word, s sighting) bool {
		return m.Unify(a[0], heap.Atom(s.Name)) && s.unifyHead(m, a[1])
	})
}

func predicateProperty(m *core.Machine, a []heap.Word) core.Redo {
	type answer struct {
		sighting
		property term.Term
	}
	p, wanted := headPattern(m, a[0]), propertyFilter(m, a[1])
	var found []sighting
	if p.module.IsVar() || p.name.IsVar() {
		found = p.sightings(m)
	} else {
		found = []sighting{{m.NeedLentAtom(p.module), term.Indicator{Name: p.name.LentAtom(), Arity: int(p.arity.Int())}}}
	}
	var answers []answer
	for _, s := range found {
		// A module that does not exist would see what user sees.
		proc := resolve(m, cmp.Or(m.FindModule(s.module), m.User()), s.Indicator)
		if proc == nil {
			continue
		}
		s.Name.Pin()
		for _, property := range wanted(procProperties(m, m.Module(s.module), proc)) {
			answers = append(answers, answer{s, property})
		}
	}
	return each(answers, func(m *core.Machine, a []heap.Word, found answer) bool {
		return found.unifyHead(m, a[0]) && m.Unify(a[1], m.Import(found.property, nil))
	})
}

// propertyFilter returns a function that drops the properties whose name is not
// that of w, so that asking for one leaves no choice point.
func propertyFilter(m *core.Machine, w heap.Word) func([]term.Term) []term.Term {
	if !w.IsCallable() {
		return func(properties []term.Term) []term.Term { return properties }
	}
	wanted := m.FunctorOf(w).LentName()
	return func(properties []term.Term) []term.Term {
		return slices.DeleteFunc(properties, func(property term.Term) bool {
			name, _, _ := term.Callable(property)
			return name != wanted
		})
	}
}

// builtinLibraries hold predicates that programs expect to be built in.
var builtinLibraries = []string{"bags", "records", "freeze", "attributes"}

// procProperties describes proc as seen from mod.
func procProperties(m *core.Machine, mod *core.Module, proc *core.Proc) (properties []term.Term) {
	if isPlaceholder(m, proc) {
		return nil
	}
	add := func(holds bool, name string, args ...term.Term) {
		if holds {
			properties = append(properties, term.New(name, args...))
		}
	}
	home := proc.Module
	builtIn := home == m.System() || home.Library && slices.Contains(builtinLibraries, home.Name.String())
	add(true, "defined")
	add(true, "visible")
	add(builtIn, "built_in")
	add(builtIn, "system")
	add(proc.IsBuiltin(), "foreign")
	add(!proc.IsBuiltin(), "interpreted")
	add(proc.Dynamic, "dynamic")
	add(!proc.Dynamic, "static")
	add(m.Tabling(proc) != nil, "tabled")
	add(m.Tabling(proc) != nil, "tabled", term.Intern("variant"))
	add(proc.Multifile, "multifile")
	add(proc.Discontiguous, "discontiguous")
	add(home == mod && slices.Contains(home.Exports, proc.Indicator), "exported")
	add(home != mod, "imported_from", home.Name)
	add(true, "implementation_module", home.Name)
	add(proc.Meta != nil, "meta_predicate", proc.Meta)
	add(!proc.IsBuiltin(), "number_of_clauses", term.Int(proc.NumClauses()))
	// Finding the first clause of a large dynamic predicate would be slow.
	if !proc.Dynamic && proc.NumClauses() > 0 {
		origin := m.Origins(proc)[0]
		add(origin.File != "", "file", term.Intern(origin.File))
		add(origin.File != "", "line_count", term.Int(origin.Line))
	}
	return properties
}
