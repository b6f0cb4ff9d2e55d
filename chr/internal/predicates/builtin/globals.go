package builtin

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installGlobals(m *core.Machine) {
	m.Define("b_setval", 2, setTrailed)
	m.Define("nb_setval", 2, func(m *core.Machine, a []heap.Word) bool {
		setLasting(m, rootOf(m, m.NeedAtom(a[0])), m.Keep(a[1]))
		return true
	})
	m.Define("nb_linkval", 2, func(m *core.Machine, a []heap.Word) bool {
		setLasting(m, rootOf(m, m.NeedAtom(a[0])), a[1])
		return true
	})
	m.DefineReentrant("b_getval", 2, getValue)
	m.DefineReentrant("nb_getval", 2, getValue)
	m.DefineNondet("nb_current", 2, currentValue)
	m.Define("nb_delete", 1, func(m *core.Machine, a []heap.Word) bool {
		if root, ok := stateOf(m).globals[m.NeedAtom(a[0])]; ok {
			setLasting(m, root, 0)
		}
		return true
	})
	m.Define("get_flag", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], counter(m, a[0])) })
	m.Define("set_flag", 2, func(m *core.Machine, a []heap.Word) bool { return setCounter(m, a[0], a[1]) })
	m.Define("flag", 3, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], counter(m, a[0])) && setCounter(m, a[0], m.Deref(a[2]))
	})
}

// A global variable is four consecutive roots of the heap: the value from nb_setval/2,
// the value from b_setval/2, and two counts that say which is newer. Each nb_setval/2
// adds one to currentEpoch, and b_setval/2 copies that to trailedEpoch. The trailed
// value counts only while the two are equal. So backtracking cannot bring back a value
// from before the last nb_setval/2.
const (
	lastingValue = iota
	currentEpoch
	trailedValue
	trailedEpoch
	globalRoots
)

// rootOf returns the first root of a global variable, creating it if need be.
func rootOf(m *core.Machine, name term.Atom) int {
	globals := stateOf(m).globals
	root, ok := globals[name]
	if !ok {
		m.Charge(entryBytes)
		for range globalRoots {
			root = m.NewGlobal() - (globalRoots - 1)
		}
		m.SetGlobalForever(root+currentEpoch, heap.Int(0))
		globals[name] = root
	}
	return root
}

func setTrailed(m *core.Machine, a []heap.Word) bool {
	root := rootOf(m, m.NeedAtom(a[0]))
	if epoch := m.Global(root + currentEpoch); m.Global(root+trailedEpoch) != epoch {
		m.SetGlobal(root+trailedEpoch, epoch)
	}
	m.SetGlobal(root+trailedValue, a[1])
	return true
}

// setLasting unsets the variable if value is 0.
func setLasting(m *core.Machine, root int, value heap.Word) {
	m.LinkGlobal(root+lastingValue, value)
	m.SetGlobalForever(root+currentEpoch, heap.Int(m.Global(root+currentEpoch).Int()+1))
	m.SetGlobalForever(root+trailedValue, 0)
}

// valueOf returns the value of a global variable, or 0 if it has none.
func valueOf(m *core.Machine, name term.Atom) heap.Word {
	root, ok := stateOf(m).globals[name]
	switch {
	case !ok:
		return 0
	case m.Global(root+trailedEpoch) == m.Global(root+currentEpoch):
		return m.Global(root + trailedValue)
	}
	return m.Global(root + lastingValue)
}

var undefinedGlobal = term.Intern("undefined_global_variable")

// getValue lets user:exception/3 create a variable that has no value.
func getValue(m *core.Machine, a []heap.Word) bool {
	name := m.NeedAtom(a[0])
	value := valueOf(m, name)
	if value != 0 {
		return m.Unify(a[1], value)
	}
	switch m.AskHook(undefinedGlobal, heap.Atom(name)) {
	case "retry":
		if value = valueOf(m, name); value != 0 {
			return m.Unify(m.Argument(1), value)
		}
	case "fail":
		return false
	}
	panic(term.ExistenceError("variable", name))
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
	if !key.IsInt() {
		key.LentName().Pin()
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
		case *term.Rational:
			bytes += int64((t.Value().Num().BitLen() + t.Value().Denom().BitLen()) / 8)
		case term.String:
			bytes += int64(len(t))
		}
		bytes += entryBytes
		return true
	})
	return bytes
}
