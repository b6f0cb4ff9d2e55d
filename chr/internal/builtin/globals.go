package builtin

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

func installGlobals(m *core.Machine) {
	m.Define("b_setval", 2, setValue((*heap.Heap).SetGlobal))
	m.Define("nb_setval", 2, setValue((*heap.Heap).SetGlobalForever))
	m.Define("nb_linkval", 2, setValue((*heap.Heap).SetGlobalForever))
	m.Define("b_getval", 2, getValue)
	m.Define("nb_getval", 2, getValue)
	m.DefineNondet("nb_current", 2, currentValue)
	m.Define("nb_delete", 1, func(m *core.Machine, a []heap.Word) bool {
		if root, ok := stateOf(m).globals[m.NeedAtom(a[0])]; ok {
			m.SetGlobalForever(root, 0)
		}
		return true
	})
	m.Define("get_flag", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], counter(m, a[0])) })
	m.Define("set_flag", 2, func(m *core.Machine, a []heap.Word) bool { return setCounter(m, a[0], a[1]) })
	m.Define("flag", 3, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], counter(m, a[0])) && setCounter(m, a[0], m.Deref(a[2]))
	})
}

func setValue(set func(h *heap.Heap, root int, value heap.Word)) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		globals, name := stateOf(m).globals, m.NeedAtom(a[0])
		root, ok := globals[name]
		if !ok {
			m.Charge(entryBytes)
			root = m.NewGlobal()
			globals[name] = root
		}
		set(&m.Heap, root, a[1])
		return true
	}
}

// valueOf returns the value of a global variable, or 0 if it has none.
func valueOf(m *core.Machine, name term.Atom) heap.Word {
	if root, ok := stateOf(m).globals[name]; ok {
		return m.Global(root)
	}
	return 0
}

func getValue(m *core.Machine, a []heap.Word) bool {
	name := m.NeedAtom(a[0])
	value := valueOf(m, name)
	if value == 0 {
		panic(term.ExistenceError("variable", name))
	}
	return m.Unify(a[1], value)
}

func currentValue(m *core.Machine, a []heap.Word) core.Redo {
	try := func(m *core.Machine, a []heap.Word, name term.Atom) bool {
		value := valueOf(m, name)
		return value != 0 && m.Unify(a[0], heap.Atom(name)) && m.Unify(a[1], value)
	}
	if !a[0].IsVar() {
		return m.Done(a[0].IsAtom() && try(m, a, a[0].Atom()))
	}
	return each(slices.SortedFunc(maps.Keys(stateOf(m).globals), byName), try)
}

// counterKey identifies a counter of flag/3. Of a compound, only the name and
// arity count.
func counterKey(m *core.Machine, key heap.Word) heap.Word {
	switch {
	case key.IsCallable():
		return m.FunctorOf(key)
	case !key.IsInt():
		panic(m.TypeError("key", key))
	}
	return key
}

func counter(m *core.Machine, key heap.Word) heap.Word {
	if value, ok := stateOf(m).counters[counterKey(m, key)]; ok {
		return m.Import(value, nil)
	}
	return integer(0)
}

func setCounter(m *core.Machine, key, value heap.Word) bool {
	counters, key := stateOf(m).counters, counterKey(m, key)
	if !value.IsAtom() {
		value = m.Arith.Eval(&m.Heap, value)
	}
	tree := m.Export(value, nil)
	m.Charge(treeBytes(tree) - treeBytes(counters[key]))
	counters[key] = tree
	return true
}

// treeBytes estimates the memory that a tree takes; a nil tree takes none.
func treeBytes(t term.Term) (bytes int64) {
	term.Walk(t, func(t term.Term) bool {
		switch t := t.(type) {
		case nil:
			return false
		case *term.BigInt:
			bytes += int64(t.Value().BitLen() / 8)
		case term.String:
			bytes += int64(len(t))
		}
		bytes += entryBytes
		return true
	})
	return bytes
}
