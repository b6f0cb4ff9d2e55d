package builtin

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// This file lets a snapshot read and replace the global variables and counters. A variable is
// initial if the program has set it while it was loading, as by :- nb_setval(count, 0).

// Revertible implements core.Revertible.
func (*state) Revertible() {}

// Keys returns, in order, the keys of the global variables and counters that have a value or are
// initial. That of a variable is its name. That of a counter is a functor or an integer.
func Keys(m *core.Machine) (keys []heap.Word) {
	for key := range stateOf(m).globals {
		if ValueOf(m, key) != 0 && !IsInitial(m, key) {
			keys = append(keys, key)
		}
	}
	keys = slices.AppendSeq(keys, maps.Keys(initialOf(m)))
	slices.SortFunc(keys, CompareKeys)
	return keys
}

// CompareKeys puts variables before counters, and each in the standard order.
func CompareKeys(a, b heap.Word) int {
	rank := func(key heap.Word) int {
		return slices.Index([]heap.Word{heap.TagAtom, heap.TagInt, heap.TagHeader}, key.Tag())
	}
	switch {
	case a.Tag() != b.Tag():
		return rank(a) - rank(b)
	case a.IsInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.IsAtom():
		return cmp.Or(byName(a.LentAtom(), b.LentAtom()), cmp.Compare(a, b))
	}
	return cmp.Or(a.Arity()-b.Arity(), byName(a.LentName(), b.LentName()), cmp.Compare(a, b))
}

// IsInitial reports whether a global variable is initial.
func IsInitial(m *core.Machine, key heap.Word) bool { return initialOf(m)[key] }

// SetInitial makes global variables initial.
func SetInitial(m *core.Machine, keys ...heap.Word) {
	names := initial{}
	maps.Copy(names, initialOf(m))
	for _, key := range keys {
		names[heap.Atom(key.Atom())] = true
	}
	m.SetExtension(initialKey, names)
}

// NoteInitial is called before a load. The function that it returns is called
// afterwards, and makes the global variables that the load has set initial.
func NoteInitial(m *core.Machine) (done func()) {
	epochs := map[heap.Word]heap.Word{}
	for key, root := range stateOf(m).globals {
		epochs[key] = m.Global(root + currentEpoch)
	}
	return func() {
		var made []heap.Word
		for key, root := range stateOf(m).globals {
			if key.IsAtom() && epochs[key] != m.Global(root+currentEpoch) && ValueOf(m, key) != 0 {
				made = append(made, key)
			}
		}
		SetInitial(m, made...)
	}
}

// initial holds the names of the initial variables. It is replaced and never modified.
type initial map[heap.Word]bool

var initialKey = core.NewKey()

func initialOf(m *core.Machine) initial {
	names, _ := m.Extension(initialKey).(initial)
	return names
}

// Clone implements core.Extension.
func (names initial) Clone(*core.Machine) core.Extension { return names }

// Revertible implements core.Revertible.
func (initial) Revertible() {}
