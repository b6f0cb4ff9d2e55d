package builtin

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installCompounds(m *core.Machine) {
	m.Define("functor", 3, functor)
	m.DefineNondet("arg", 3, arg)
	m.Define("=..", 2, univ)
	m.Define("compound_name_arity", 3, compoundNameArity)
	m.Define("compound_name_arguments", 3, compoundNameArguments)
	m.Define("$outline", 5, outline)
	m.Define("setarg", 3, assignArg((*heap.Heap).SetArg))
	m.Define("nb_setarg", 3, assignArg((*heap.Heap).SetArgForever))
	m.Define("nb_linkarg", 3, assignArg((*heap.Heap).LinkArg))
	m.DefineTest("same_term", 2, func(m *core.Machine, a []heap.Word) bool {
		return a[0] == a[1] || a[0].IsBox() && m.Equal(a[0], a[1])
	})
	m.DefineTest("cyclic_term", 1, func(m *core.Machine, a []heap.Word) bool { return !m.Acyclic(a[0]) })
	m.DefineTest("acyclic_term", 1, func(m *core.Machine, a []heap.Word) bool { return m.Acyclic(a[0]) })
	m.Define("term_size", 2, termSize)
	m.Define("blob", 2, blob)
}

func functor(m *core.Machine, a []heap.Word) bool {
	switch {
	case a[0].IsCompound():
		f := m.FunctorOf(a[0])
		return m.Unify(a[1], heap.Atom(f.LentName())) && m.Unify(a[2], integer(f.Arity()))
	case a[0].IsAtomic():
		return m.Unify(a[1], a[0]) && m.Unify(a[2], integer(0))
	case !a[1].IsAtomic():
		panic(m.TypeError("atomic", a[1]))
	}
	arity := needNatural(m, a[2])
	if arity == 0 {
		return m.Unify(a[0], a[1])
	}
	return m.Unify(a[0], m.NewBlank(m.NeedLentAtom(a[1]), arity))
}

func arg(m *core.Machine, a []heap.Word) core.Redo {
	arity := m.FunctorOf(needCompound(m, a[1])).Arity()
	if !a[0].IsVar() {
		n := needNatural(m, a[0])
		return m.Done(1 <= n && n <= arity && m.Unify(a[2], m.Arg(a[1], n-1)))
	}
	return eachArg(arity)
}

func eachArg(arity int) core.Redo {
	n := 0
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		n++
		return m.Unify(a[2], m.Arg(a[1], n-1)) && m.Unify(a[0], integer(n)), n < arity
	}
}

func univ(m *core.Machine, a []heap.Word) bool {
	if !a[0].IsVar() {
		needPartialList(m, a[1])
		name := a[0]
		if name.IsCompound() {
			name = heap.Atom(m.FunctorOf(name).LentName())
		}
		return m.Unify(a[1], m.NewCons(name, argumentList(m, a[0])))
	}
	n := needLength(m, a[1])
	if n == 0 {
		panic(m.DomainError("non_empty_list", a[1]))
	}
	name := m.Head(a[1])
	if n > 1 {
		return m.Unify(a[0], compoundOf(m, m.NeedLentAtom(name), m.Tail(a[1]), n-1))
	}
	if !name.IsAtomic() {
		panic(m.TypeError("atomic", name))
	}
	return m.Unify(a[0], name)
}

// argumentList returns the list of the arguments of w, which is empty if w is
// not a compound.
func argumentList(m *core.Machine, w heap.Word) heap.Word {
	list, cells := newList(m, len(m.Args(w)), heap.Nil)
	for i, arg := range m.Args(w) {
		cells[2*i] = m.Deref(arg)
	}
	return list
}

// compoundOf applies name to the first arity elements of list.
func compoundOf(m *core.Machine, name term.Atom, list heap.Word, arity int) heap.Word {
	w := m.NewBlank(name, arity)
	args := m.Fresh(m.Top-arity, arity)
	for i := range args {
		args[i], list = m.Head(list), m.Tail(list)
	}
	return w
}

func compoundNameArity(m *core.Machine, a []heap.Word) bool {
	if a[0].IsVar() {
		return m.Unify(a[0], m.NewBlank(m.NeedLentAtom(a[1]), needNatural(m, a[2])))
	}
	needCompound(m, a[0])
	return functor(m, a)
}

func compoundNameArguments(m *core.Machine, a []heap.Word) bool {
	if a[0].IsVar() {
		return m.Unify(a[0], compoundOf(m, m.NeedLentAtom(a[1]), a[2], needLength(m, a[2])))
	}
	name := m.FunctorOf(needCompound(m, a[0])).LentName()
	return m.Unify(a[1], heap.Atom(name)) && m.Unify(a[2], argumentList(m, a[0]))
}

func assignArg(assign func(h *heap.Heap, compound heap.Word, i int, value heap.Word)) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		n := needNatural(m, a[0])
		if a[1].IsVar() {
			panic(term.InstantiationError())
		}
		if n < 1 || n > len(m.Args(a[1])) {
			return false
		}
		m.Store.NoteChange(&m.Heap, a[1])
		assign(&m.Heap, a[1], n-1, a[2])
		return true
	}
}

// termSize counts the cells that a term takes, shared ones once.
func termSize(m *core.Machine, a []heap.Word) bool {
	cells, seen := 0, heap.Visited{}
	for todo := []heap.Word{a[0]}; len(todo) > 0; {
		w := m.Deref(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		if (w.IsCompound() || w.IsBox()) && seen.Add(&m.Heap, w) {
			m.Poll()
			cells += ownCells(m, w)
			// The last argument waits, so that the elements of a list do not pile up.
			for _, arg := range slices.Backward(m.Args(w)) {
				if arg.IsPointer() {
					todo = append(todo, arg)
				}
			}
		}
	}
	return m.Unify(a[1], integer(cells))
}

// ownCells returns the size of a compound or box, without its subterms.
func ownCells(m *core.Machine, w heap.Word) int {
	switch {
	case w.IsList():
		return 2
	case w.IsStruct():
		return 1 + len(m.Args(w))
	}
	// Whatever the kind of box, this is a view of its content.
	content, _ := m.Limbs(w)
	return 1 + len(content)
}

func blob(m *core.Machine, a []heap.Word) bool {
	if a[0] == heap.Nil {
		return m.Unify(a[1], atom("reserved_symbol"))
	}
	return a[0].IsAtom() && m.Unify(a[1], atom("text"))
}
