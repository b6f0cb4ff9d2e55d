// Package builtin defines the built-in predicates that need neither the
// machine's insides, the loader nor streams. Each file covers one topic; what
// is better written as clauses is in lib/.
//
// Errors and the order of solutions follow SWI-Prolog 9. The answers recorded
// in testdata are the reference.
package builtin

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Install defines the built-ins in module system.
func Install(m *core.Machine) {
	m.SetExtension(stateKey, newState())
	for _, install := range []func(*core.Machine){
		installCompounds, installDicts, installVariables, installHashes, installAttributes,
		installLists, installSorting, installIntegers,
		installConversions, installConcatenation, installSubtext, installCharTypes, installPatterns,
		installGlobals, installFlags, installModules, installReflection, installSystem, installDates, installFiles, installHelp,
		installUnsupported,
	} {
		install(m)
	}
}

// state is what the built-ins keep for one machine.
type state struct {
	// globals has the first root in the heap of each global variable, by its name, and of each
	// counter of flag/3, by its counterKey. freeRoots may be used again, and sweepAt is the number
	// of entries at which those without a value are next looked for.
	globals   map[heap.Word]int
	freeRoots []int
	sweepAt   int
	// flags holds the Prolog flags that differ from defaultFlags.
	flags     map[term.Atom]term.Term
	flagRules map[term.Atom]flagRule
	clocks    clocks
	// residueRoot is the root of the heap that call_residue_vars/2 collects in.
	residueRoot int
	// lastResort is what Machine.Unknown was before the flag unknown was first
	// set, and nil until then.
	lastResort func(*core.Machine, *core.Module, term.Indicator) *core.Proc
}

var stateKey = core.NewKey()

// entryBytes is charged to the memory limit for each entry of a map in state.
const entryBytes = 64

func newState() *state {
	return &state{
		globals:   map[heap.Word]int{},
		flags:     map[term.Atom]term.Term{},
		flagRules: map[term.Atom]flagRule{},
	}
}

func stateOf(m *core.Machine) *state { return m.Extension(stateKey).(*state) }

// Clone implements core.Extension.
func (s *state) Clone(*core.Machine) core.Extension {
	twin := *s
	twin.globals, twin.freeRoots, twin.flags = maps.Clone(s.globals), slices.Clone(s.freeRoots), maps.Clone(s.flags)
	twin.flagRules = maps.Clone(s.flagRules)
	return &twin
}

func atom(name string) heap.Word { return heap.Atom(term.Intern(name)) }

func integer(n int) heap.Word { return heap.Int(int64(n)) }

// each tries the items in turn, and leaves no choice point after the last.
func each[T any](items []T, try func(m *core.Machine, a []heap.Word, item T) bool) core.Redo {
	if len(items) == 0 {
		return nil
	}
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		item := items[0]
		items = items[1:]
		return try(m, a, item), len(items) > 0
	}
}

// eachRow unifies the arguments with each row of trees in turn.
func eachRow(rows [][]term.Term) core.Redo {
	return each(rows, func(m *core.Machine, a []heap.Word, row []term.Term) bool {
		for i, t := range row {
			if !m.Unify(a[i], m.Import(t, nil)) {
				return false
			}
		}
		return true
	})
}
