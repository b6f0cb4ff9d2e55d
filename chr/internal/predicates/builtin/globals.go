package builtin

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installGlobals(m *core.Machine) {
	m.Define("b_setval", 2, setTrailed)
	m.Define("nb_setval", 2, func(m *core.Machine, a []heap.Word) bool {
		SetValue(m, globalKey(m, a[0]), m.Keep(a[1]))
		return true
	})
	m.Define("nb_linkval", 2, func(m *core.Machine, a []heap.Word) bool {
		SetValue(m, globalKey(m, a[0]), a[1])
		return true
	})
	m.DefineReentrant("b_getval", 2, getValue)
	m.DefineReentrant("nb_getval", 2, getValue)
	m.DefineNondet("nb_current", 2, currentValue)
	m.Define("nb_delete", 1, func(m *core.Machine, a []heap.Word) bool {
		SetValue(m, globalKey(m, a[0]), 0)
		return true
	})
	m.Define("get_flag", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], counter(m, a[0])) })
	m.Define("set_flag", 2, func(m *core.Machine, a []heap.Word) bool { return SetCounter(m, a[0], a[1]) })
	m.Define("flag", 3, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], counter(m, a[0])) && SetCounter(m, a[0], m.Deref(a[2]))
	})
}

// A global variable is five consecutive roots of the heap: its name, the value from nb_setval/2,
// the value from b_setval/2, and two counts that say which is newer. Each nb_setval/2
// adds one to currentEpoch, and b_setval/2 copies that to trailedEpoch. The trailed
// value counts only while the two are equal. So backtracking cannot bring back a value
// from before the last nb_setval/2.
const (
	keyRoot = iota
	lastingValue
	currentEpoch
	trailedValue
	trailedEpoch
	globalRoots
)

// globalKey checks the name of a global variable, without keeping it for good as NeedAtom does.
func globalKey(m *core.Machine, name heap.Word) heap.Word {
	if !name.IsAtom() {
		m.NeedAtom(name)
	}
	return name
}

// rootToChange returns the first root of a global variable, creating it if need be.
func rootToChange(m *core.Machine, key heap.Word) int {
	if m.Observer != nil {
		m.Observer.ChangingValue(key)
	}
	s := stateOf(m)
	root, ok := s.globals[key]
	if ok {
		return root
	}
	if len(s.globals) >= s.sweepAt {
		s.sweep(m)
	}
	if last := len(s.freeRoots) - 1; last >= 0 {
		root, s.freeRoots = s.freeRoots[last], s.freeRoots[:last]
	} else {
		m.Charge(entryBytes)
		for range globalRoots {
			root = m.NewGlobal() - (globalRoots - 1)
		}
		m.LinkGlobal(root+currentEpoch, heap.Int(0))
	}
	m.LinkGlobal(root+keyRoot, key)
	s.globals[key] = root
	return root
}

// sweep frees the roots and the names of the variables that have no value. Backtracking cannot
// give them one, and the epoch of a root goes on rising under its next name.
func (s *state) sweep(m *core.Machine) {
	for key, root := range s.globals {
		if ValueOf(m, key) == 0 {
			delete(s.globals, key)
			m.LinkGlobal(root+keyRoot, 0)
			s.freeRoots = append(s.freeRoots, root)
		}
	}
	s.sweepAt = 2*len(s.globals) + 8
}

func setTrailed(m *core.Machine, a []heap.Word) bool {
	root := rootToChange(m, globalKey(m, a[0]))
	if epoch := m.Global(root + currentEpoch); m.Global(root+trailedEpoch) != epoch {
		m.SetGlobal(root+trailedEpoch, epoch)
	}
	m.SetGlobal(root+trailedValue, a[1])
	return true
}

// SetValue gives a global variable or a counter a value that survives backtracking, without
// copying it. The value 0 deletes it.
func SetValue(m *core.Machine, key, value heap.Word) {
	root := rootToChange(m, key)
	m.LinkGlobal(root+lastingValue, value)
	m.LinkGlobal(root+currentEpoch, heap.Int(m.Global(root+currentEpoch).Int()+1))
	m.LinkGlobal(root+trailedValue, 0)
}

// ValueOf returns the value of a global variable or a counter, or 0 if it has none.
func ValueOf(m *core.Machine, key heap.Word) heap.Word {
	root, ok := stateOf(m).globals[key]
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
	name := globalKey(m, a[0])
	value := ValueOf(m, name)
	if value != 0 {
		return m.Unify(a[1], value)
	}
	switch m.AskHook(undefinedGlobal, name) {
	case "retry":
		if value = ValueOf(m, name); value != 0 {
			return m.Unify(m.Argument(1), value)
		}
	case "fail":
		return false
	}
	panic(term.ExistenceError("variable", m.Export(name, nil)))
}

func currentValue(m *core.Machine, a []heap.Word) core.Redo {
	try := func(m *core.Machine, a []heap.Word, name heap.Word) bool {
		value := ValueOf(m, name)
		return value != 0 && m.Unify(a[0], name) && m.Unify(a[1], value)
	}
	if !a[0].IsVar() {
		return m.Done(a[0].IsAtom() && try(m, a, a[0]))
	}
	return each(slices.DeleteFunc(Keys(m), func(key heap.Word) bool { return !key.IsAtom() }), try)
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
	return cmp.Or(ValueOf(m, counterKey(m, key)), integer(0))
}

// SetCounter is set_flag/2. It deletes a counter that is set to 0, which it is to begin with.
func SetCounter(m *core.Machine, key, value heap.Word) bool {
	if key = counterKey(m, key); !value.IsAtom() {
		value = m.Arith.Eval(&m.Heap, value)
	}
	if value == integer(0) {
		value = 0
	}
	SetValue(m, key, value)
	return true
}
