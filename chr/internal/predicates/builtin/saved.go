package builtin

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file lets a snapshot read and replace the global variables and counters.

// Revertible implements core.Revertible.
func (*state) Revertible() {}

// Global is a global variable.
type Global struct {
	Name term.Atom
	// Value is 0 if it has been deleted.
	Value heap.Word
	// Initial says that the program made it while it was loading.
	Initial bool
}

// Globals returns, by name, the global variables that have a value or are initial.
func Globals(m *core.Machine) (globals []Global) {
	for _, name := range slices.SortedFunc(maps.Keys(stateOf(m).globals), byName) {
		if g := (Global{name, valueOf(m, name), initialOf(m)[name]}); g.Value != 0 || g.Initial {
			globals = append(globals, g)
		}
	}
	return globals
}

// NoteInitial is called before a load. The function that it returns is called
// afterwards, and marks the global variables that the load made as Initial.
func NoteInitial(m *core.Machine) (done func()) {
	firstNew := 0
	for _, root := range stateOf(m).globals {
		firstNew = max(firstNew, root+1)
	}
	return func() {
		names := initial{}
		for name, root := range stateOf(m).globals {
			if initialOf(m)[name] || root >= firstNew && valueOf(m, name) != 0 {
				names[name] = true
			}
		}
		m.SetExtension(initialKey, names)
	}
}

// initial holds the names of the initial variables. It is replaced and never modified.
type initial map[term.Atom]bool

var initialKey = core.NewKey()

func initialOf(m *core.Machine) initial {
	names, _ := m.Extension(initialKey).(initial)
	return names
}

// Clone implements core.Extension.
func (names initial) Clone(*core.Machine) core.Extension { return names }

// Revertible implements core.Revertible.
func (initial) Revertible() {}

// SetGlobal gives a variable a value, without copying it, until backtracking.
// The value 0 deletes the variable.
func SetGlobal(m *core.Machine, name term.Atom, value heap.Word) {
	root := rootOf(m, name)
	m.SetGlobal(root+lastingValue, value)
	m.SetGlobal(root+trailedEpoch, 0)
	m.SetGlobal(root+trailedValue, 0)
}

// Counters returns the key and then the value of each counter of flag/3.
func Counters(m *core.Machine) (words []heap.Word) {
	var pairs [][2]heap.Word
	for key, value := range stateOf(m).counters {
		if !key.IsInt() {
			key = m.NewBlank(key.Name(), key.Arity())
		}
		pairs = append(pairs, [2]heap.Word{key, m.Import(value, nil)})
	}
	slices.SortFunc(pairs, func(a, b [2]heap.Word) int { return m.Compare(a[0], b[0]) })
	for _, pair := range pairs {
		words = append(words, pair[:]...)
	}
	return words
}

// SetCounter is set_flag/2.
func SetCounter(m *core.Machine, key, value heap.Word) { setCounter(m, key, value) }

// ClearCounters sets every counter to 0.
func ClearCounters(m *core.Machine) {
	counters := stateOf(m).counters
	for _, value := range counters {
		m.Charge(-treeBytes(value))
	}
	clear(counters)
}
