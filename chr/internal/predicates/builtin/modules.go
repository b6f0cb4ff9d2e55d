package builtin

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var colonFunctor = heap.Functor(term.Colon, 2)

func installModules(m *core.Machine) {
	m.Define("strip_module", 3, func(m *core.Machine, a []heap.Word) bool {
		mod, plain := m.Strip(a[0])
		return m.Unify(a[1], heap.Atom(mod.Name)) && m.Unify(a[2], plain)
	})
	m.Define("context_module", 1, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[0], heap.Atom(m.Context().Name))
	})
	m.DefineNondet("current_module", 1, func(m *core.Machine, a []heap.Word) core.Redo {
		var rows [][]term.Term
		for _, mod := range modulesNamed(m, a[0]) {
			rows = append(rows, []term.Term{mod.Name})
		}
		return eachRow(rows)
	})
	m.DefineNondet("module_property", 2, func(m *core.Machine, a []heap.Word) core.Redo {
		var rows [][]term.Term
		for _, mod := range modulesNamed(m, a[0]) {
			for _, property := range propertyFilter(m, a[1])(moduleProperties(m, mod)) {
				rows = append(rows, []term.Term{mod.Name, property})
			}
		}
		return eachRow(rows)
	})
	m.DefineTest("$phrase_is_call", 3, phraseIsCall)
	m.DefineTest("$is_nonterminal", 1, func(m *core.Machine, a []heap.Word) bool { return isNonterminal(m, a[0]) })
	m.Define("$generation", 1, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[0], m.NewInt(int64(m.Generation()))) })
}

// qualified splits Module:Term, where Module may be unbound. Without a prefix,
// it is the calling module.
func qualified(m *core.Machine, w heap.Word) (module, plain heap.Word) {
	return qualifiedIn(m, heap.Atom(m.Context().Name), w)
}

func qualifiedIn(m *core.Machine, module, w heap.Word) (_, plain heap.Word) {
	plain = m.Deref(w)
	for budget := m.Top; m.HasFunctor(plain, colonFunctor); budget-- {
		if budget < 0 {
			panic(m.TypeError("acyclic_term", w))
		}
		module, plain = m.Arg(plain, 0), m.Arg(plain, 1)
	}
	return module, plain
}

// modulesNamed returns every module if name is unbound.
func modulesNamed(m *core.Machine, name heap.Word) []*core.Module {
	if name.IsVar() {
		return m.Modules()
	}
	if mod := m.FindModule(m.NeedLentAtom(name)); mod != nil {
		return []*core.Module{mod}
	}
	return nil
}

func moduleProperties(m *core.Machine, mod *core.Module) []term.Term {
	class := term.User
	switch {
	case mod == m.System():
		class = term.System
	case mod.Library:
		class = term.Intern("library")
	}
	exports := make([]term.Term, len(mod.Exports))
	for i, pi := range mod.Exports {
		exports[i] = pi.Term()
	}
	properties := []term.Term{term.New("class", class), term.New("exports", term.List(exports...))}
	if mod.File != "" {
		properties = append(properties, term.New("file", term.Intern(mod.File)))
	}
	return properties
}

// grammarControl holds the functors that mean more in a grammar body than a
// call with two more arguments.
var grammarControl = map[heap.Word]bool{
	heap.Functor(term.Comma, 2): true, heap.Functor(term.Semicolon, 2): true, heap.Functor(term.Bar, 2): true,
	heap.Functor(term.Arrow, 2): true, heap.Functor(term.SoftArrow, 2): true, heap.Functor(term.Not, 1): true,
	heap.Functor(term.Curly, 0): true, heap.Functor(term.Curly, 1): true, heap.Functor(term.Cut, 0): true,
	heap.Functor(term.Nil, 0): true, heap.ConsFunctor: true, colonFunctor: true,
}

// phraseIsCall checks the arguments of phrase/3, and holds if its body needs no
// translation.
func phraseIsCall(m *core.Machine, a []heap.Word) bool {
	for _, list := range a[1:3] {
		if !list.IsVar() && !list.IsList() && list != heap.Nil {
			panic(blame("phrase", 3, m.TypeError("list", list)))
		}
	}
	if !a[0].IsCallable() && !m.IsString(a[0]) {
		panic(blame("phrase", 3, m.TypeError("callable", a[0])))
	}
	return isNonterminal(m, a[0])
}

func isNonterminal(m *core.Machine, body heap.Word) bool {
	return body.IsCallable() && !grammarControl[m.FunctorOf(body)]
}
