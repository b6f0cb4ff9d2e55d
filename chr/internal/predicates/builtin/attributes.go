package builtin

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

var attributeFunctor = heap.Functor(term.Intern("att"), 3)

func installAttributes(m *core.Machine) {
	m.DefineTest("attvar", 1, func(m *core.Machine, a []heap.Word) bool { return isConstrained(m, a[0]) })
	m.Define("get_attr", 3, getAttr)
	m.Define("put_attr", 3, func(m *core.Machine, a []heap.Word) bool {
		needVar(m, a[0])
		PutAttribute(m, a[0], heap.Atom(m.NeedLentAtom(a[1])), a[2])
		return true
	})
	m.Define("del_attr", 2, func(m *core.Machine, a []heap.Word) bool {
		if module := heap.Atom(m.NeedLentAtom(a[1])); a[0].IsAttVar() {
			replaceAttr(m, a[0], module, 0)
		}
		return true
	})
	m.Define("get_attrs", 2, func(m *core.Machine, a []heap.Word) bool {
		chain := m.Attrs(a[0])
		return chain != heap.Nil && m.Unify(a[1], chain)
	})
	m.Define("put_attrs", 2, func(m *core.Machine, a []heap.Word) bool {
		needVar(m, a[0])
		appendLinks(m, nil, a[1])
		m.SetAttrs(a[0], a[1])
		noteResidue(m, a[0])
		return true
	})
	m.Define("del_attrs", 1, func(m *core.Machine, a []heap.Word) bool {
		if a[0].IsAttVar() {
			m.SetAttrs(a[0], heap.Nil)
		}
		return true
	})
	m.Define("term_attvars", 2, termAttVars)
	stateOf(m).residueRoot = m.NewGlobal()
	// '$residue'(-Old, +New) exchanges the list that noteResidue adds to. off is no list.
	m.Define("$residue", 2, func(m *core.Machine, a []heap.Word) bool {
		root := stateOf(m).residueRoot
		old := cmp.Or(m.Global(root), atom("off"))
		if a[1] == atom("off") {
			m.SetGlobal(root, 0)
		} else {
			m.SetGlobal(root, a[1])
		}
		return m.Unify(a[0], old)
	})
	m.Define("$chr_variables", 1, watchedVariables)
}

// PutAttribute is put_attr/3, for an unbound variable.
func PutAttribute(m *core.Machine, v, module, value heap.Word) {
	replaceAttr(m, v, module, value)
	noteResidue(m, v)
}

// noteResidue remembers, within call_residue_vars/2, that v was given an attribute.
func noteResidue(m *core.Machine, v heap.Word) {
	root := stateOf(m).residueRoot
	if noted := m.Global(root); noted != 0 {
		m.SetGlobal(root, m.NewCons(m.Deref(v), noted))
	}
}

// watchedVariables lists the variables of the stored constraints.
func watchedVariables(m *core.Machine, a []heap.Word) bool {
	var args []heap.Word
	for _, t := range m.Store.Types() {
		cursor, _ := t.Ready(&m.Heap)
		for susp, rest := store.Next(&m.Heap, cursor); susp != 0; susp, rest = store.Next(&m.Heap, rest) {
			args = append(args, t.Args(&m.Heap, susp)...)
		}
	}
	return m.Unify(a[0], m.NewList(m.Vars(m.NewList(args, heap.Nil)), heap.Nil))
}

// isConstrained reports whether w is a variable with attributes, or one that a
// CHR constraint waits on.
func isConstrained(m *core.Machine, w heap.Word) bool {
	return w.IsAttVar() && (m.Attrs(w) != heap.Nil || store.IsWatched(&m.Heap, w))
}

func needVar(m *core.Machine, w heap.Word) {
	if !w.IsVar() {
		panic(m.Blame(w, term.UninstantiationError))
	}
}

// usualAttributes is how many attributes a variable can have before handling
// them takes a Go allocation.
const usualAttributes = 8

// appendLinks appends each att(Module, Value, More) of a chain to links.
func appendLinks(m *core.Machine, links []heap.Word, chain heap.Word) []heap.Word {
	for link := chain; link != heap.Nil; link = m.Arg(link, 2) {
		if !m.HasFunctor(link, attributeFunctor) || !m.Arg(link, 0).IsAtom() || len(links) > m.Top {
			panic(m.TypeError("attributes", chain))
		}
		links = append(links, link)
	}
	return links
}

func getAttr(m *core.Machine, a []heap.Word) bool {
	if !a[0].IsAttVar() {
		return false
	}
	module := heap.Atom(m.NeedLentAtom(a[1]))
	for _, link := range appendLinks(m, make([]heap.Word, 0, usualAttributes), m.Attrs(a[0])) {
		if m.Arg(link, 0) == module {
			return m.Unify(a[2], m.Arg(link, 1))
		}
	}
	return false
}

// replaceAttr sets the attribute of a module, or removes it if value is 0. It
// builds a new chain, because copies of v may share the old one.
func replaceAttr(m *core.Machine, v, module, value heap.Word) {
	links := appendLinks(m, make([]heap.Word, 0, usualAttributes), m.Attrs(v))
	at := 0
	for at < len(links) && m.Arg(links[at], 0) != module {
		at++
	}
	chain := heap.Nil
	if at < len(links) {
		chain = m.Arg(links[at], 2)
	}
	if value != 0 {
		chain = m.NewStruct(attributeFunctor.Name(), module, value, chain)
	}
	for at--; at >= 0; at-- {
		chain = m.NewStruct(attributeFunctor.Name(), m.Arg(links[at], 0), m.Arg(links[at], 1), chain)
	}
	m.SetAttrs(v, chain)
}

// termAttVars also finds the variables that are inside attributes.
func termAttVars(m *core.Machine, a []heap.Word) bool {
	var found []heap.Word
	seen := map[heap.Word]bool{}
	collect := func(w heap.Word) bool {
		if isConstrained(m, w) && !seen[w] {
			seen[w] = true
			found = append(found, w)
		}
		return true
	}
	m.Walk(a[0], collect)
	for i := 0; i < len(found); i++ {
		m.Poll()
		m.Walk(m.Attrs(found[i]), collect)
	}
	return m.Unify(a[1], m.NewList(found, heap.Nil))
}
